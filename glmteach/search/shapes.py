"""A whole negative binomial fit: the start, the search among other shapes, and the verdict.

The likelihood can have several maxima in the shape k. One may be at k = ∞, which is the Poisson.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..control.options import Options
from ..control.starts import Start, constant_mean, first_iterate
from ..control.stopping import Reason
from ..cures.negative_binomial import (
    alternate,
    at_shape,
    grouping,
    loglik,
    shape_derivatives,
    shape_of,
    with_shape,
)
from ..model import Model
from ..numerics.arrays import Array, lazy
from ..trace import Iterate, Trace, record
from .barrier import follow_barrier
from .driver import Search
from .ordinary import OrdinarySearch
from .result import Cause, Result, verdict

TIGHT = Options(tol=1e-12)
GRID_RATIO = 3.0  # between one shape that is tried and the next
LEAST_EXCESS = 1e-5  # standard errors of overdispersion; less is rounding, or an exact tie
SAME_HEIGHT = 1e-7  # in −2ℓ


class ShapeSearch(Search):
    """Start from the Poisson fit, and alternate. The objective is −2ℓ, and the rescue a profile."""

    def __init__(self, model: Model, options: Options) -> None:
        super().__init__(model, options)
        self.profile = ShapeProfile(model)
        self.settled = False  # did the first run end at a maximum in the shape?

    def first_run(self, start: Start, options: Options) -> None:
        if not self.model.y.any():
            self.found = Result(self.profile.poisson.trace, Cause.ONLY_ZEROS)
        elif (first := self._first_iterate(start, options.method)) is None:
            self.found = self.profile.at_infinity()
            self.settled = self.found.status != "not_converged"
        else:
            self._alternate(first, options)
        self.iterates = list(self.found.trace)

    def has_failed(self) -> bool:
        hopeless = self.found.cause is Cause.ONLY_ZEROS
        return not self.settled and not hopeless and self.iterations_left > 0

    def rescue(self) -> None:
        if best := self.profile.best_above(self.found.last.objective, settled=False):
            self._end_at(best, "search")
        elif self.found.status != "no_mle":
            self.found = Result(self.found.trace, Cause.SHAPE_NOT_FOUND)

    def look_higher(self) -> None:
        objective = self.found.last.objective
        if self.settled and (best := self.profile.best_above(objective, settled=True)):
            self._end_at(best, "jump")

    def result(self) -> Result:
        return self.found

    def _first_iterate(self, start: Start, method: str) -> Iterate | None:
        """The user's β, or else the Poisson's, with the shape by moments. None if that is ∞."""
        shape, poisson = self.profile.first_shape, self.profile.poisson
        model, beta = with_shape(self.model, shape), poisson.last.orthonormal_beta
        if start is not None:
            first = first_iterate(model, start, method)
        else:
            if beta is None or poisson.status not in ("converged", "no_mle"):
                beta = constant_mean(model.orthonormal)
            first = record(model, beta, method, "start")
        return None if shape == np.inf else at_shape(first, shape)

    def _alternate(self, first: Iterate, options: Options) -> None:
        iterates, ending = alternate(first, options)
        model = iterates[-1].model
        self.found = verdict(Trace(iterates), ending, lambda: follow_barrier(model.orthonormal))
        self.settled = ending.reason is Reason.RULE and self.found.status != "not_converged"
        if self.settled:
            self.profile.known.append(shape_of(model))
        elif self.found.cause is Cause.EDGE:
            self.found = Result(self.found.trace, Cause.SHAPE_AT_EDGE)

    def _end_at(self, best: Result, event: str) -> None:
        """Add the profile's best point to the trace, and take its verdict."""
        end = replace(best.last, event=event, step_size=None, damping=0.0)
        cause = Cause.SHAPE_NOT_FOUND if best.cause is Cause.UNFINISHED else best.cause
        # Only a fit that ends badly needs to say how the profile's own last fit went.
        restart = best.before_restart if cause in (Cause.EDGE, Cause.SEPARATION) else None
        trace = Trace([*self.iterates, end])
        self.found = Result(trace, cause, before_restart=restart, edge=best.edge)


def moment_shape(copies: Array, size: Array, y: Array, mu: Array) -> Array:
    """The k that matches the squared residuals. Infinite unless ℓ rises as k comes down from ∞."""
    excess = (copies * (size * (y - mu) ** 2 - y)).sum(axis=-1)
    spread = np.sqrt(2 * (copies * mu**2).sum(axis=-1))  # of the excess, for Poisson counts
    return np.where(excess > LEAST_EXCESS * spread, spread**2 / 2 / excess, np.inf)


def shape_grid(rows: float, largest: float) -> Array:
    """Powers of GRID_RATIO, from below any estimate to where the counts are all but Poisson."""
    ends = np.log([1e-3 / rows, 1e3 * max(largest, 1)]) / np.log(GRID_RATIO)
    return GRID_RATIO ** np.arange(np.floor(ends[0]), np.ceil(ends[1]) + 1)


class ShapeProfile:
    """The profile likelihood of the shape: at each k, a whole ordinary fit of β."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.known: list[float] = []  # maxima that need not be found again
        self._latest: Array | None = None

    def fit(self, shape: float) -> Result:
        """The fit at one shape. It starts from the one before, if that was an ordinary maximum."""
        model = with_shape(self.model, shape)
        found = OrdinarySearch(model, TIGHT).run(self._latest)
        if found.status != "converged" and self._latest is not None:
            found = OrdinarySearch(model, TIGHT).run()
        self._latest = found.last.beta if found.status == "converged" else None
        kept = found.trace if shape == np.inf else found.trace[-1:]
        return replace(found, trace=Trace([at_shape(iterate, shape) for iterate in kept]))

    @lazy
    def poisson(self) -> Result:
        """The fit at k = ∞."""
        self._latest = None
        return self.fit(np.inf)

    @lazy
    def first_shape(self) -> float:
        """The estimate by moments, from the Poisson fit."""
        return float(moment_shape(*grouping(self.model), self.model.y, self.poisson.last.mu))

    def at_infinity(self) -> Result:
        """The Poisson fit, as the result."""
        if self.poisson.status == "converged":
            return Result(self.poisson.trace, Cause.INFINITE_SHAPE)
        return self.poisson

    def slope(self, shape: float) -> float:
        """The derivative of the profile log-likelihood with respect to log k."""
        return shape * shape_derivatives(self.model, self.fit(shape).last.mu, shape)[0]

    def best_above(self, objective: float, settled: bool) -> Result | None:
        """The highest maximum, unless it is no higher than a settled one with this −2ℓ."""
        from scipy.optimize import brentq

        found = [self.at_infinity()] if self.first_shape == np.inf else []
        for low, high in self._brackets(objective):
            if not any(low <= shape <= high for shape in self.known):
                try:
                    found.append(self.fit(brentq(self.slope, low, high, xtol=1e-10 * low)))
                except ValueError:  # rounding has changed the sign of a slope that is all but 0
                    found += [self.fit(low), self.fit(high)]
        best = min(found, key=lambda result: result.last.objective, default=None)
        margin = (SAME_HEIGHT + 1e-11 * abs(objective)) * (1 if settled else -1)
        return best if best and best.last.objective < objective - margin else None

    def _brackets(self, objective: float) -> Iterator[tuple[float, float]]:
        """Pairs of shapes between which the slope turns from up to down.

        Both the saturated log-likelihood and the least deviance rise with k. Together they bound
        ℓ, so that most of the grid needs no fit.
        """
        model, least_deviance, rising_at = self.model, 0.0, None
        grid = list(shape_grid(model.weights.sum(), model.y.max()))
        if self.first_shape < np.inf and self.first_shape > grid[-1] / 10:
            grid.append(10 * self.first_shape)
        for shape in grid:
            bound = least_deviance - 2 * loglik(model, model.y, shape * GRID_RATIO)
            if rising_at is None and bound > objective + 1e-3:
                continue
            found = self.fit(shape)
            if found.status != "not_converged":
                least_deviance = found.last.deviance
            slope = shape_derivatives(model, found.last.mu, shape)[0]
            if rising_at is not None and slope <= 0:
                yield rising_at, shape
            rising_at = shape if slope > 0 else None
