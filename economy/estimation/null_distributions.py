"""P-values from a statistic's values on simulated random walks of the sample's own length."""

from collections.abc import Callable

import numpy as np

DRAWS = 10_000  # a p-value of 0.05 is then known to 0.002
LONGEST = 300  # periods; longer samples are as close to the limiting distribution as the draws can tell
_BATCH = 500


def on_random_walks(statistic: Callable[[np.ndarray], np.ndarray], periods: int, series: int) -> np.ndarray:
    """`statistic` maps walks, by draw, period and series, to one row per draw. The draws are always the same."""
    generator = np.random.default_rng(0)
    batches = (generator.standard_normal((_BATCH, periods, series)) for _ in range(DRAWS // _BATCH))
    return np.concatenate([statistic(steps.cumsum(axis=1)) for steps in batches])


def p_value(beyond: np.ndarray) -> float:
    """The share of draws at least as extreme as the data, which count as one more."""
    return (1 + int(beyond.sum())) / (1 + len(beyond))
