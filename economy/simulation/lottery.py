"""The compiled Calvo lottery: one draw for every firm in every period.

A draw is a hash of (key, period, firm), by the SplitMix64 mixer of Steele, Lea and Flood (2014). It does not depend
on the order of the work, so any number of threads resets the same firms.
"""

import numpy as np

from economy.simulation.jit import compiled

BLOCK = 4096  # firms that go through all periods together, inside the fastest cache

_GOLDEN = np.uint64(0x9E3779B97F4A7C15)
_MIX_1, _MIX_2 = np.uint64(0xBF58476D1CE4E5B9), np.uint64(0x94D049BB133111EB)
_PERIOD_STRIDE = np.uint64(0xA545F491)  # odd, and above the number of pairs of firms, so no counter repeats
_LANES = 4  # separate tallies, so that neighbours in one cohort do not wait for each other


@compiled()
def draw_lotteries(
    before: np.ndarray,
    after: np.ndarray,
    start: int,
    stop: int,
    key: np.uint64,
    first_period: int,
    keep_below: np.uint32,
    counts: np.ndarray,
    tracked: np.ndarray,
) -> None:
    """Take firms `start` to `stop` from their cohorts `before` to those `after`, one period per row of `counts`.

    `start` is a multiple of BLOCK. The last columns of `counts` are the new cohorts, one a period. Each period adds the
    size of every cohort to `counts`, and writes the cohort of each of the first firms to `tracked`.
    """
    periods, cohorts = counts.shape
    words = np.empty(BLOCK // 2, dtype=np.uint64)
    draws = words.view(np.uint32)
    tallies = np.zeros((_LANES, cohorts), dtype=np.int32)
    for first in range(start, stop, BLOCK):
        size = min(BLOCK, stop - first)
        cohort = after[first : first + size]
        for firm in range(size):
            cohort[firm] = before[first + firm]
        for period in range(periods):
            state = key + (np.uint64(first_period + period) * _PERIOD_STRIDE + np.uint64(first // 2)) * _GOLDEN
            for pair in range((size + 1) // 2):
                state += _GOLDEN
                word = (state ^ (state >> np.uint64(30))) * _MIX_1
                word = (word ^ (word >> np.uint64(27))) * _MIX_2
                words[pair] = word ^ (word >> np.uint64(31))
            newest = np.uint32(cohorts - periods + period)
            for firm in range(size):
                cohort[firm] = max(cohort[firm], newest * np.uint32(draws[firm] >= keep_below))
            for group in range(size // _LANES):
                for lane in range(_LANES):
                    tallies[lane, cohort[np.uint64(group * _LANES + lane)]] += 1
            for firm in range(size - size % _LANES, size):
                tallies[0, cohort[firm]] += 1
            for lane in range(_LANES):
                for column in range(newest + 1):
                    counts[period, column] += tallies[lane, column]
                    tallies[lane, column] = 0
            for firm in range(min(size, tracked.shape[1] - first)):
                tracked[period, first + firm] = cohort[firm]


@compiled()
def renumber(cohort: np.ndarray, numbers: np.ndarray) -> None:
    """Replace each firm's cohort by its new number, in place."""
    for firm in range(len(cohort)):
        cohort[firm] = numbers[cohort[firm]]
