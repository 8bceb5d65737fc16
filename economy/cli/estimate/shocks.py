"""`economy estimate shocks`."""

import argparse

from economy.cli import common
from economy.cli.estimate import shared
from economy.estimation.method_of_moments import MomentEstimates, shock_processes


def configure(parser: argparse.ArgumentParser) -> None:
    shared.add_data(parser)
    shared.add_series(parser, "SHOCK")
    shared.add_world(parser, required=False)
    add_settings(parser)


def add_settings(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--hp", type=shared.smoothing, metavar="SMOOTHING", help="HP-filter first; 1600 for quarters")
    parser.add_argument("--lags", type=common.count, help="of the Newey-West errors (default: 4 for 100 periods)")
    parser.add_argument(
        "--min-correlation", type=float, default=0.0, metavar="R", help="fix smaller correlations at zero"
    )
    shared.add_results(parser)


def run(options: argparse.Namespace) -> None:
    shared.check_results(options)
    world = shared.optional_world_of(options)
    data = shared.series_of(options)
    report(
        options, shock_processes(data, world, hp=options.hp, lags=options.lags, min_correlation=options.min_correlation)
    )


def report(options: argparse.Namespace, result: MomentEstimates) -> None:
    covariances = result.innovation_covariances.rename_axis(None)
    text = covariances.to_string(float_format=lambda number: f"{number:.3e}")
    shared.report(options, result, *([] if covariances.empty else ["", "The innovations' second moments", text]))
