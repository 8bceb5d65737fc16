"""`economy estimate fama`."""

import argparse

import pandas as pd

from economy.analysis.currency import fama
from economy.cli import common
from economy.cli.estimate import currencies

_FIGURES = ("slope", "slope_se", "constant", "constant_se", "r_squared", "observations", "slope_ols_se")


def configure(parser: argparse.ArgumentParser) -> None:
    currencies.add_quotes(parser)


def run(options: argparse.Namespace) -> None:
    changes, gaps = currencies.quotes_of(options)
    results = {name: fama(changes[name], gaps[name], options.lags) for name in changes}
    for name, result in results.items():
        print(f"{name}: {result.summary()}\nThe slope's plain least-squares error is {result.slope_ols_se:.4f}.")
    if options.out is None:
        return
    rows = {name: {figure: getattr(result, figure) for figure in _FIGURES} for name, result in results.items()}
    table = pd.DataFrame.from_dict(rows, orient="index").rename_axis("currency")
    table.attrs["description"] = f"Fama regressions, Newey-West errors with {options.lags} lags"
    common.write_out(options, table)
