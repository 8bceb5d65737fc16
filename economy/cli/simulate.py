"""`economy simulate`."""

import argparse
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from economy.cli import common
from economy.errors import SimulationStoppedError
from economy.run import Run
from economy.tables import headline, path_table


def configure(parser: argparse.ArgumentParser) -> None:
    common.add_world(parser)
    parser.add_argument("--periods", type=common.count, help="default: 200, or the length of --shocks")
    parser.add_argument(
        "--firms", type=common.firm_count, default=1000, help="per sector, or 'continuum' (default: 1000)"
    )
    parser.add_argument("--seed", type=common.count, default=0, help="default: 0")
    parser.add_argument("--track", type=common.count, default=20, help="firms per sector to follow (default: 20)")
    parser.add_argument(
        "--order", type=common.count, help="of expectations: 1, 2 or 3 (default: 2, or 3 with recursive utility)"
    )
    parser.add_argument("--shocks", metavar="FILE", help="a table of innovations, one column per shock")
    parser.add_argument(
        "--threads", type=common.count, default=1, help="for the lotteries; results do not depend on it"
    )
    common.add_variables(parser)
    common.add_outputs(parser)


def run(options: argparse.Namespace) -> None:
    common.check_outputs(options)
    world = common.world_of(options)
    for name in options.variables or ():
        world.variables[name]
    shocks = None
    if options.shocks is not None:
        from economy.files.data import read_innovations

        shocks = read_innovations(options.shocks, list(world.shocks))
    settings = {name: getattr(options, name) for name in ("periods", "firms", "seed", "track", "order", "threads")}
    try:
        result = world.simulate(**settings, shocks=shocks, progress=True)
    except SimulationStoppedError as error:
        if error.run is not None:
            _report(options, error.run)
        raise
    _report(options, result)


def _report(options: argparse.Namespace, result: Run) -> None:
    if options.out is not None and Path(options.out).suffix.lower() == ".h5":
        result.save(options.out, overwrite=options.overwrite)
        _summarise(result, options.variables)
        print(f"wrote {options.out}")
    else:
        _summarise(result, options.variables)
        common.write_out(options, _wide_table(result))

    def draw() -> Any:
        from economy.plots import plot

        return plot(result, options.variables)

    common.write_plot(options, draw)


def _wide_table(result: Run) -> pd.DataFrame:
    parts = {"": result.aggregates, "linear.": result.linear, "shocks.": result.shocks}
    units = {prefix + name: unit for prefix, table in parts.items() for name, unit in table.units.items()}
    return path_table(np.hstack(list(parts.values())), units, result.aggregates.attrs["description"])


def _summarise(result: Run, variables: list[str] | None) -> None:
    names = variables or [*headline(result.aggregates.columns)[:7], *(f"{name}.dispersion" for name in result.firms)]
    actual, linear = 100 * result.aggregates[names], 100 * result.linear[names]
    label = "firms" if result.firms else "run"
    summary = {
        f"mean, {label}": actual.mean(),
        "mean, linear": linear.mean(),
        f"s.d., {label}": actual.std(ddof=0),
        "s.d., linear": linear.std(ddof=0),
        "RMS gap": np.sqrt(((actual - linear) ** 2).mean()),
    }
    print(
        f"{result.world_name}: {result.periods:,} periods, {result.aggregates.attrs['description']}, seed {result.seed}"
    )
    print(f"sample moments, {common.percent_note(result.aggregates, names)}")
    common.print_table(pd.DataFrame(summary))
