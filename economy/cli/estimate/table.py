"""`economy estimate table`."""

import argparse

from economy.cli import common
from economy.cli.estimate import shared


def configure(parser: argparse.ArgumentParser) -> None:
    shared.add_data(parser)
    shared.add_series(parser)
    common.add_outputs(parser, plot=False)


def run(options: argparse.Namespace) -> None:
    common.check_outputs(options)
    data = shared.series_of(options)
    gaps = ", ".join(f"{count:,} in {name}" for name, count in data.isna().sum().items() if count)
    print(f"{len(data):,} rows, {data.index[0]} to {data.index[-1]}; missing values: {gaps or 'none'}")
    print(data.to_string(max_rows=12, na_rep=".", float_format=lambda number: f"{number:.10g}"))
    common.write_out(options, data)
