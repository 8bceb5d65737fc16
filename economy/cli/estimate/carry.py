"""`economy estimate carry`."""

import argparse

from economy.analysis.currency import carry_returns
from economy.cli.estimate import currencies


def configure(parser: argparse.ArgumentParser) -> None:
    currencies.add_quotes(parser)
    currencies.add_periods_per_year(parser)


def run(options: argparse.Namespace) -> None:
    changes, gaps = currencies.quotes_of(options)
    currencies.report(options, carry_returns(changes, gaps, options.lags, periods_per_year=options.periods_per_year))
