"""Roots of small dense systems whose unknowns are mostly logarithms."""

from collections.abc import Callable

import numpy as np

from economy.solvers.lapack import lapack

Map = Callable[[np.ndarray], np.ndarray]

_CONVERGED = 1e-10  # one more Newton step from here reaches rounding error
_LONGEST_STEP = 2.0  # in logs: a factor of about 7
_SHORTEST_ADVANCE = 1e-4
_CLOSING_IN = (
    1e-4  # a step that shrinks the residuals by this factor is so near the root that its Jacobian still serves
)


def newton(residual: Map, jacobian: Map, start: np.ndarray, iterations: int = 60) -> tuple[np.ndarray, bool]:
    """Damped Newton. Returns the best point and whether it is a root."""
    point, gaps, closing_in = start, residual(start), False
    for _ in range(iterations):
        size = gaps @ gaps
        if not np.isfinite(size):
            break
        if not closing_in:
            factors, pivots, singular = lapack.dgetrf(jacobian(point))
        step = lapack.dgetrs(factors, pivots, -gaps)[0]
        if size < _CONVERGED**2:
            return (point if singular or np.abs(step).max() > 1e3 * _CONVERGED else point + step), True
        if singular or not np.isfinite(longest := np.abs(step).max()):
            break
        length = min(1.0, _LONGEST_STEP / longest)
        for _ in range(20):
            trial = residual(point + length * step)
            if trial @ trial < size:
                break
            length /= 2
        else:
            if not closing_in:
                break
            closing_in = False
            continue
        point, gaps, closing_in = point + length * step, trial, trial @ trial < _CLOSING_IN**2 * size
    return point, False


def continuation(
    solve: Callable[[np.ndarray, float], tuple[np.ndarray, bool]], start: np.ndarray
) -> tuple[np.ndarray, bool]:
    """Follow the root of `solve(start, done)` as `done` goes from 0 to 1."""
    point, done, advance = start, 0.0, 0.25
    while done < 1 and advance > _SHORTEST_ADVANCE:
        target = min(1.0, done + advance)
        trial, found = solve(point, target)
        if found:
            point, done, advance = trial, target, 1.5 * advance
        else:
            advance /= 3
    return point, done == 1
