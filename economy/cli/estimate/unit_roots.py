"""`economy estimate unit-roots`."""

import argparse

from economy.cli import common
from economy.cli.estimate import shared
from economy.estimation.unit_root_tests import unit_roots


def configure(parser: argparse.ArgumentParser) -> None:
    shared.add_data(parser)
    shared.add_series(parser)
    parser.add_argument("--no-trend", action="store_false", dest="trend", help="a constant only")
    parser.add_argument("--lags", type=common.count, help="lagged differences (default: chosen by BIC)")
    common.add_outputs(parser, plot=False)


def run(options: argparse.Namespace) -> None:
    common.check_outputs(options)
    shared.report_findings(options, unit_roots(shared.series_of(options), trend=options.trend, lags=options.lags))
