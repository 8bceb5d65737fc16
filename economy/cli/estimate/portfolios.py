"""`economy estimate portfolios`."""

import argparse

from economy.analysis.currency import interest_sorted_portfolios
from economy.cli import common
from economy.cli.estimate import currencies


def configure(parser: argparse.ArgumentParser) -> None:
    currencies.add_quotes(parser)
    currencies.add_periods_per_year(parser)
    parser.add_argument("--portfolios", type=common.count, default=6, help="how many to form (default: 6)")


def run(options: argparse.Namespace) -> None:
    changes, gaps = currencies.quotes_of(options)
    settings = {"portfolios": options.portfolios, "periods_per_year": options.periods_per_year}
    currencies.report(options, interest_sorted_portfolios(changes, gaps, options.lags, **settings))
