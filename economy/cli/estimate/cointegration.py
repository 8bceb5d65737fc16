"""`economy estimate cointegration`."""

import argparse

from economy.cli import common
from economy.cli.estimate import shared
from economy.estimation.johansen import cointegration


def configure(parser: argparse.ArgumentParser) -> None:
    shared.add_data(parser)
    shared.add_series(parser)
    parser.add_argument("--lags", type=common.count, default=1, help="lagged differences (default: 1)")
    parser.add_argument(
        "--no-drift", action="store_false", dest="drift", help="a constant in the long-run relation only"
    )
    common.add_outputs(parser, plot=False)


def run(options: argparse.Namespace) -> None:
    common.check_outputs(options)
    shared.report_findings(options, cointegration(shared.series_of(options), lags=options.lags, drift=options.drift))
