"""`economy list`."""

import argparse

from economy.files.calibration import read_calibration, shipped


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--paths", action="store_true", help="print each calibration's file, to copy it from")


def run(options: argparse.Namespace) -> None:
    calibrations = shipped()
    width = max(map(len, calibrations))
    for name, path in calibrations.items():
        print(f"{name:{width}}  {path if options.paths else read_calibration(name)['description']}")
