"""Times the package and its peers on the same work, and prints the tables of docs/performance.md."""

import argparse
import sys

import against_dynare
import against_mesa
import against_numpy
import octave
import report
import scaling
from measure import BenchmarkError, Figure, Race

NEEDING_DYNARE = {
    "first-response": against_dynare.first_response,
    "resolve": against_dynare.resolve,
    "third-order": against_dynare.third_order,
    "pruned": against_dynare.pruned,
    "foresight": against_dynare.foresight,
}
BENCHMARKS = {
    **NEEDING_DYNARE,
    "numpy": against_numpy.firm_period,
    "mesa": against_mesa.period,
    "growth": scaling.growth,
    "threads": scaling.threads,
    "memory": scaling.memory,
    "whole-jobs": scaling.whole_jobs,
}


def main() -> int:
    """A missed target is reported. Only a failure, or a disagreement between the sides, is an error."""
    parser = argparse.ArgumentParser(prog="scripts/benchmark", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"any of {', '.join(BENCHMARKS)} (default: all)")
    names = parser.parse_args().names or list(BENCHMARKS)
    if unknown := [name for name in names if name not in BENCHMARKS]:
        parser.error(f"there is no benchmark {unknown[0]!r}; choose from {', '.join(BENCHMARKS)}")
    results: list[Race | Figure] = []
    failed = False
    for name in names:
        if name in NEEDING_DYNARE and not octave.is_installed():
            print(
                f"{name}: skipped; it needs octave-cli, mkoctfile, and Dynare in {octave.DYNARE} or $DYNARE",
                file=sys.stderr,
            )
            continue
        print(f"{name} ...", file=sys.stderr)
        try:
            results.extend(BENCHMARKS[name]())
        except BenchmarkError as error:
            print(f"{name} failed: {error}", file=sys.stderr)
            failed = True
    print(report.markdown(results))
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
