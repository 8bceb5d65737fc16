"""Sylvester equations with Kronecker powers, by the doubling method of Smith (1968)."""

import math

import numpy as np

from economy.errors import SolutionError

_NEGLIGIBLE = 1e-17  # the terms left out of the series, against its sum
_DOUBLINGS = 40  # far more than roots just outside the unit-root margin need


def along_leading_axes(tensor: np.ndarray, matrix: np.ndarray) -> np.ndarray:
    """Contract `matrix[old, new]` with each axis of `tensor` but the last."""
    for axis in range(tensor.ndim - 1):
        before, size, after = tensor.shape[:axis], tensor.shape[axis], tensor.shape[axis + 1 :]
        stacked = tensor.reshape(math.prod(before), size, math.prod(after))
        tensor = (matrix.T @ stacked).reshape(*before, matrix.shape[1], *after)
    return tensor


def squared(matrix: np.ndarray) -> np.ndarray:
    """The square, less entries so small that later products would underflow, which is very slow."""
    square = matrix @ matrix
    square[np.abs(square) < 1e-50] = 0.0
    return square


class Sylvester:
    """Solves X + K X (T ⊗ ... ⊗ T) = D without forming the Kronecker product.

    X and D are tensors whose last axis is the row of K. X is the sum over n of (-K)^n D (T^n ⊗ ... ⊗ T^n), which
    converges when the roots of K lie inside the unit circle and those of T inside or on it. Each step doubles the
    number of terms summed, in a few real matrix products.
    """

    def __init__(self, k: np.ndarray, t: np.ndarray) -> None:
        self._k, self._t = k, t

    def solve(self, d: np.ndarray) -> np.ndarray:
        x, k, t = d, -self._k, self._t
        for _ in range(_DOUBLINGS):
            if np.linalg.norm(k) * np.linalg.norm(t) ** (d.ndim - 1) < _NEGLIGIBLE:
                return x
            x = x + along_leading_axes(x, t) @ k.T
            k, t = squared(k), squared(t)
        raise SolutionError(f"there is no solution of order {d.ndim - 1}: a stable and an unstable root meet at 1")
