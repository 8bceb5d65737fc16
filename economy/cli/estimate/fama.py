"""`economy estimate fama`."""

import argparse

import pandas as pd
from scipy import stats

from economy.analysis.currency import fama
from economy.cli import common
from economy.cli.estimate import currencies

_FIGURES = ("slope", "slope_se", "constant", "constant_se", "r_squared", "observations")


def configure(parser: argparse.ArgumentParser) -> None:
    currencies.add_quotes(parser)


def run(options: argparse.Namespace) -> None:
    changes, gaps = currencies.quotes_of(options)
    rows = {}
    for name in changes:
        result = fama(changes[name], gaps[name], options.lags)
        both = pd.concat([changes[name], gaps[name]], axis=1).dropna().to_numpy()
        plain = stats.linregress(both[:, 1], both[:, 0]).stderr
        print(f"{name}: {result.summary()}\nThe slope's plain least-squares error is {plain:.4f}.")
        rows[name] = {figure: getattr(result, figure) for figure in _FIGURES} | {"slope_ols_se": plain}
    table = pd.DataFrame.from_dict(rows, orient="index").rename_axis("currency")
    table.attrs["description"] = f"Fama regressions, Newey-West errors with {options.lags} lags"
    common.write_out(options, table)
