"""Independent simulated samples of a solution."""

from collections.abc import Iterable, Iterator

import attrs
import numpy as np

from economy.analysis.series import Combinations
from economy.errors import SolutionError
from economy.limits import MAX_SEED, require_memory, whole_number
from economy.simulation.innovations import innovations_for
from economy.solution import Solution
from economy.solvers.pruned import Pruned

MAX_SAMPLES = 10_000_000


def sample_seeds(seed: int, samples: int) -> list[int]:
    """A seed for each sample. More samples extend the list, and another `seed` gives unrelated ones."""
    sequence = np.random.SeedSequence(whole_number("seed", seed, 0, MAX_SEED))
    return (sequence.generate_state(whole_number("samples", samples, 1, MAX_SAMPLES), np.uint64) >> 1).tolist()


def simulated(
    solution: Solution, series: Combinations, seeds: Iterable[int], periods: int, burn_in: int
) -> Iterator[np.ndarray]:
    """For each seed, the `series` by period along `solution.simulate(periods=burn_in + periods, seed=seed)`."""
    equilibrium, length = solution._equilibrium, burn_in + periods
    require_memory(length * len(equilibrium.steady) * 48, f"a sample of {length:,} periods", "use fewer periods")
    draws = (innovations_for(equilibrium, None, length, seed) for seed in seeds)
    if solution.order > 1:
        yield from (series.along(solution._path(innovations))[burn_in:] for innovations in draws)
        return
    # At first order the series have their own law of motion, which spares computing all the other variables.
    law = Pruned(attrs.evolve(equilibrium.policy, linear=series.law_of_motion(equilibrium.policy.linear)))
    for innovations in draws:
        with np.errstate(all="ignore"):
            path = law.path(innovations.all())[0][burn_in:, : len(series.units)]
        if not np.isfinite(path).all():
            raise SolutionError("the path overflows; use smaller shocks")
        yield path
