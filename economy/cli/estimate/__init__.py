"""`economy estimate METHOD`. Each method is a module here with `configure(parser)` and `run(options)`."""

import argparse
from importlib import import_module
from types import ModuleType

METHODS = {
    "likelihood": "maximum likelihood or the posterior mode of a linearised world",
}


def _module(method: str) -> ModuleType:
    return import_module(f"{__name__}.{method.replace('-', '_')}")


def configure(parser: argparse.ArgumentParser) -> None:
    methods = parser.add_subparsers(dest="method", metavar="METHOD", required=True)
    for name, summary in METHODS.items():
        _module(name).configure(methods.add_parser(name, help=summary, description=summary, allow_abbrev=False))


def run(options: argparse.Namespace) -> int | None:
    return _module(options.method).run(options)
