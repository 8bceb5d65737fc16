"""The likelihood, its maximum, and the posterior mode."""

import warnings
from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Any

import attrs
import numpy as np

from economy.errors import ArgumentError, CalibrationError, EconomyWarning, SolutionError
from economy.estimation.likelihood import search
from economy.estimation.likelihood.diagnosis import checked_state_space
from economy.estimation.likelihood.history import History
from economy.estimation.likelihood.observables import Sample, sample_of
from economy.estimation.likelihood.priors import Prior
from economy.estimation.likelihood.state_space import StateSpace
from economy.estimation.likelihood.unknowns import Unknown, unknown
from economy.estimation.results import Estimates
from economy.estimation.samples import span
from economy.world import World

_FLAT = 1e-5  # an eigenvalue of the information, scaled to a unit diagonal, that differences cannot tell from 0
_NO_SLOPE = 1e-6  # in any one period's log density, against the rounding of a difference quotient


@attrs.frozen(kw_only=True, eq=False, repr=False, slots=False)
class Fit(Estimates):
    """Estimates from the likelihood. `log_prior` is 0 without priors."""

    log_likelihood: float
    log_prior: float
    converged: bool
    _sample: Sample

    @cached_property
    def history(self) -> History:
        """The shocks that explain the data in the estimated world."""
        return History(self._sample, StateSpace(self.world, self._sample.names))


def log_likelihood(data: Any, world: World, *, demean: bool = True) -> float:
    """The exact Gaussian log-likelihood of `data` in the linearised `world`.

    Each column is named after a variable and holds its logarithm, per period; `NAME.growth` holds the growth of the
    undetrended variable. NaN is a missing value. With `demean`, each column's mean stands for its steady state.
    """
    sample = sample_of(data, world, demean)
    space = checked_state_space(sample, world)
    return float(space.log_densities(sample.deviations(space.measured.steady)).sum())


def maximum_likelihood(data: Any, world: World, parameters: Iterable[str], *, demean: bool = True) -> Fit:
    """Estimate the named `parameters`, starting from the world's values. `data` is as for `log_likelihood`."""
    if isinstance(parameters, Mapping) or not isinstance(parameters, Iterable):
        raise ArgumentError("parameters must be a list of names; set starting values with world.change")
    names = [parameters] if isinstance(parameters, str) else list(parameters)
    sample = sample_of(data, world, demean)
    problem = _Problem(sample, world, [unknown(world, name) for name in names], {})
    checked_state_space(sample, problem.world_at(problem.start))
    return problem.fit("maximum likelihood")


def posterior_mode(data: Any, world: World, priors: Mapping[str, Prior], *, demean: bool = True) -> Fit:
    """Maximise the likelihood times `priors`, one for each parameter to estimate. Errors are Laplace's."""
    if not isinstance(priors, Mapping) or not all(isinstance(each, Prior) for each in priors.values()):
        raise ArgumentError("priors must map parameters to priors, as in {'nontradable.calvo': Prior.beta(0.75, 0.1)}")
    sample = sample_of(data, world, demean)
    problem = _Problem(sample, world, [unknown(world, name, prior) for name, prior in priors.items()], priors)
    checked_state_space(sample, problem.world_at(problem.start))
    return problem.fit("posterior mode")


class _Problem:
    """A *point* holds the position of each unknown."""

    def __init__(self, sample: Sample, world: World, unknowns: list[Unknown], priors: Mapping[str, Prior]) -> None:
        self.sample, self.world, self.unknowns, self.priors = sample, world, unknowns, priors
        self.names = [each.name for each in unknowns]
        if not unknowns:
            raise ArgumentError("name at least one parameter to estimate")
        if twice := [name for name in self.names if self.names.count(name) > 1]:
            raise ArgumentError(f"the parameter {twice[0]} is named twice; keep one")
        self.start = np.array([each.position(each.start) for each in unknowns])

    def values(self, point: np.ndarray) -> dict[str, float]:
        return {each.name: each.value(position) for each, position in zip(self.unknowns, point, strict=True)}

    def world_at(self, point: np.ndarray) -> World:
        return self.world.change(self.values(point))

    def terms(self, point: np.ndarray) -> np.ndarray | None:
        """Each period's log density, and last the prior's. None where the world has no unique stable solution."""
        values = self.values(point)
        try:
            with np.errstate(all="ignore"):
                space = StateSpace(self.world.change(values), self.sample.names)
                space.require_regular()
                densities = space.log_densities(self.sample.deviations(space.measured.steady))
        except (ArgumentError, CalibrationError, SolutionError, np.linalg.LinAlgError):
            return None
        densities = np.append(densities, sum(prior.log_density(values[name]) for name, prior in self.priors.items()))
        return densities if np.isfinite(densities).all() else None

    def fit(self, method: str) -> Fit:
        self._require_influence()
        point, converged = search.climb(self.terms, self.start)
        covariance, doubts = self._covariance(point)
        if not converged:
            doubts.insert(0, "the search stopped while still climbing; start again from these estimates")
        for doubt in doubts:
            warnings.warn(doubt, EconomyWarning, stacklevel=3)
        terms = self.terms(point)
        assert terms is not None
        likelihood, prior = float(terms[:-1].sum()), float(terms[-1])
        heights = f"log-likelihood {likelihood:.3f}" + (f", log prior {prior:.3f}" if self.priors else "")
        observed = f"{', '.join(self.sample.names)}{', demeaned' if self.sample.demean else ''}"
        return Fit(
            method=method,
            observations=len(self.sample.table),
            notes=(
                heights,
                f"observed {span(self.sample.table)}: {observed}",
                *(f"prior of {name}: {prior}" for name, prior in self.priors.items()),
                *doubts,
            ),
            values=self.values(point),
            covariance=covariance,
            bounds={each.name: (each.low, each.high) for each in self.unknowns},
            base=self.world,
            log_likelihood=likelihood,
            log_prior=prior,
            converged=converged,
            sample=self.sample,
        )

    def _require_influence(self) -> None:
        """Refuse, before the search, a parameter that cannot move or on which the data have nothing to say."""
        space = StateSpace(self.world_at(self.start), self.sample.names)
        here = np.append(space.log_densities(self.sample.deviations(space.measured.steady)), 0.0)
        if self.terms(self.start) is None:
            raise ArgumentError("the data have no finite density at the starting values; check their units")
        for name, axis in zip(self.names, np.eye(len(self.names)), strict=True):
            nearby = [
                terms
                for step in (0.1, -0.1, 1e-4, -1e-4)
                if (terms := self.terms(self.start + step * axis)) is not None
            ]
            if not nearby:
                self.world_at(self.start + 1e-4 * axis).solve()  # raises the reason
            if not self.priors and all(
                np.abs(each - here).max() < _NO_SLOPE * 1e-3 * (1 + np.abs(here).max()) for each in nearby
            ):
                raise ArgumentError(f"the likelihood of these observables does not depend on {name}; leave it out")

    def _covariance(self, point: np.ndarray) -> tuple[np.ndarray, list[str]]:
        """The inverse of the information, with NaN and a reason for each estimate that has no standard error."""
        steps, peak = search.difference_steps(self.terms, point), search.height(self.terms, point)
        reasons = {}
        for each, axis, step in zip(self.unknowns, np.eye(len(point)), steps, strict=True):
            for sign, edge in ((-1, each.low), (1, each.high)):
                if search.height(self.terms, point + 2 * sign * step * axis) == -np.inf:
                    reasons[each.name] = "lies next to values at which the world has no unique stable solution"
                elif search.height(self.terms, point + 5 * sign * axis) > peak - search.NEGLIGIBLE:
                    reasons[each.name] = f"runs to the edge of its range, {edge:g}"
        free = np.array([name not in reasons for name in self.names])
        covariance = np.full((len(point), len(point)), np.nan)
        if free.any():
            information = search.information(self.terms, point, free, steps)
            if flat := _flat(information, [name for name in self.names if name not in reasons]):
                raise ArgumentError(
                    f"the likelihood has no single peak in {', '.join(flat)}, so these data do not pin "
                    f"{'them' if len(flat) > 1 else 'it'} down; estimate fewer parameters, or give them priors"
                )
            slopes = np.array([each.slope(each.value(at)) for each, at in zip(self.unknowns, point, strict=True)])[free]
            covariance[np.ix_(free, free)] = np.outer(slopes, slopes) * np.linalg.inv(information)
        return covariance, [
            f"{name} {reason}: it has no standard error, and the others' take it as known"
            for name, reason in reasons.items()
        ]


def _flat(information: np.ndarray, names: list[str]) -> list[str]:
    """The parameters along which the peak does not bend down."""
    bends = np.isfinite(information).all(axis=0) & (np.diag(information) > 0)
    if not bends.all():
        return [name for name, fine in zip(names, bends, strict=True) if not fine]
    scales = np.sqrt(np.diag(information))
    strengths, directions = np.linalg.eigh(information / np.outer(scales, scales))
    weights = np.abs(directions[:, strengths < _FLAT]).max(axis=1, initial=0.0)
    return [name for name, weight in zip(names, weights, strict=True) if weight > 0.1]
