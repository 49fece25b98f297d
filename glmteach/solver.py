"""The loop: start, step, safeguard, stop. Every iterate goes into the trace."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from . import inputs, safeguards, stopping
from .algebra import weighted_least_squares
from .arrays import Array, Mask, frozen, lazy, quietly
from .boundary import BarrierPath, follow_barrier, near_wall
from .errors import InputError, SingularError
from .fit import Fit
from .model import GLM
from .rows import Rows
from .safeguards import Move
from .starts import constant_mean, starting_point, starting_rows
from .steps import fisher_step, irls_step, newton_step
from .trace import Iterate, Trace
from .uphill import uphill_move
from .verdict import Ending, verdict

STEPS = {"newton": newton_step, "fisher": fisher_step, "irls": irls_step}
PATIENCE = 25  # method="auto" gives IRLS as many iterations as R does
SAME_PEAK = 1e-4  # two searches whose deviances differ by a smaller fraction have agreed


@dataclass(frozen=True)
class Options:
    """The arguments of `GLM.fit`, apart from the start."""

    method: str = "auto"
    safeguard: str | None = "halving"
    stop: str = "auto"
    tol: float = 1e-8
    max_iter: int = 100

    @classmethod
    def checked(cls, method: Any, safeguard: Any, stop: Any, tol: Any, max_iter: Any) -> Self:
        """Options from a user's arguments."""
        return cls(
            inputs.as_choice("method", method, ("auto", *STEPS)),
            inputs.as_choice("safeguard", safeguard, ("halving", "damping", None)),
            inputs.as_choice("stop", stop, ("auto", "deviance", "relative", "absolute")),
            inputs.as_positive("tol", tol),
            inputs.as_count("max_iter", max_iter),
        )


DEFAULTS = Options()


@quietly
def maximise(model: GLM, options: Options = DEFAULTS, start: ArrayLike | None = None) -> Fit:
    """Fit the model without warning: the result's status and message say how it went."""
    search = Search(model, options)
    automatic = options.method == "auto"
    may_restart = automatic and options.safeguard is not None

    if search.begin(start):
        ending = search.climb(search.textbook_move, PATIENCE if may_restart else options.max_iter)
    elif may_restart:
        ending = Ending.NO_START
    else:
        fault = model.invalid_means(starting_rows(model))
        raise InputError(
            f"start=None begins from the responses, but {fault}. "
            "Use start='mean', or give starting coefficients."
        )

    first_ending = None
    if may_restart and search.needs_restart(ending):
        first_ending, ending = ending, search.rescue()
    if may_restart and (higher := search.higher_ground(ending)) is not None:
        search.method = "newton"
        search.record(higher, "jump")
        ending = search.climb(search.rescue_move, search.iterations_left)
    trace = Trace(search.iterates)
    status, message = verdict(trace, ending, first_ending, search.to_go, lambda: search.barrier)
    return Fit(model, trace, status, message)


class Search:
    """A fit in progress."""

    def __init__(self, model: GLM, options: Options) -> None:
        self.model, self.inner, self.options = model, model.orthonormal, options
        self.method = "irls" if options.method == "auto" else options.method
        self.iterates: list[Iterate] = []
        self.to_go = np.inf  # standard errors from a maximum, when the stopping rule was last met

    def begin(self, start: ArrayLike | None) -> bool:
        """Record iterate 0, if it is valid."""
        if start is not None:
            beta, point = starting_point(self.model, start)
            deviance = self.inner.deviance(point)
            first = Iterate(self.model, frozen(beta), point, deviance, self.method, "start")
        else:
            deviance = self.model.total_deviance(starting_rows(self.model))
            first = Iterate(self.model, None, None, deviance, self.method, "start")
        if first.valid:
            self.iterates.append(first)
        return first.valid

    def climb(self, move_from: Callable[[Array], Move | None], limit: int) -> Ending:
        """Take up to `limit` steps, and say why they ended."""
        for _ in range(min(limit, self.iterations_left)):
            old = self.iterates[-1]
            try:
                move = first_regression(old) if old.point is None else move_from(old.point)
            except SingularError:
                return Ending.SINGULAR
            if move is None:
                return Ending.STUCK
            new = self.record(move.point, "step", move.step_size, move.damping)
            if not new.valid:
                return Ending.INVALID
            if self.finished(old, new):
                return Ending.RULE
            if move.step_size < 1 and near_wall(self.inner, self.inner.rows(move.point).eta):
                return Ending.WALL
        return Ending.LIMIT

    def textbook_move(self, point: Array) -> Move | None:
        """The chosen method's step, under the chosen safeguard."""
        step = STEPS[self.method]
        if self.options.safeguard == "halving":
            return safeguards.halving(self.inner, point, step)
        if self.options.safeguard == "damping":
            return safeguards.damping(self.inner, point, step, observed=self.method == "newton")
        return Move(step(self.inner, point))

    def finished(self, old: Iterate, new: Iterate) -> bool:
        """Is the stopping rule met?"""
        assert new.point is not None
        rule = self.options.stop
        met = stopping.change(rule, old, new) < self.options.tol
        if rule == "auto" and not met and new.deviance > old.deviance:
            # With huge counts, rounding alone keeps the deviance changing by more than tol.
            met = new.deviance - old.deviance <= stopping.deviance_noise(self.inner, new.rows)
        if not met:
            return False
        self.to_go = stopping.distance_to_go(self.model, new.point)
        if rule != "auto" or self.to_go < stopping.AIM:
            return True
        return self.to_go == np.inf and self.model.separation is not None

    def needs_restart(self, ending: Ending) -> bool:
        """Has IRLS failed, on a problem that may have a solution, with iterations to spare?"""
        if ending is Ending.NO_START:
            return True
        if ending is Ending.RULE or not self.iterations_left:
            return False
        return ending is Ending.INVALID or self.model.separation is None

    def rescue(self) -> Ending:
        """Newton's method from the constant mean, and then along a barrier if a wall stops it."""
        self.method = "newton"
        self.record(constant_mean(self.inner), "restart" if self.iterates else "start")
        has_walls = bool(self.inner.region.walls(self.inner.y))
        ending = self.climb(self.rescue_move, PATIENCE if has_walls else self.iterations_left)
        if ending is Ending.RULE or self.model.separation is not None or self.barrier is None:
            return ending
        for point in self.barrier.points[: self.iterations_left]:
            self.record(point, "barrier")
        if self.barrier.touching.any():
            return Ending.WALL
        return self.climb(self.rescue_move, self.iterations_left)

    def higher_ground(self, ending: Ending) -> Array | None:
        """A point above the maximum just found. Only a likelihood that is not concave has one."""
        last = self.iterates[-1]
        if ending is not Ending.RULE or self.to_go == np.inf or self.iterations_left < 2:
            return None
        assert last.point is not None
        rows = self.inner.rows(last.point)
        if not bends_up(rows).any():
            return None
        second = Search(self.model, Options(method="fisher"))
        second.begin("mean")
        second.climb(second.textbook_move, PATIENCE)
        smooth = all(it.step_size in (None, 1) for it in self.iterates + second.iterates)
        margin = SAME_PEAK * last.deviance + stopping.deviance_noise(self.inner, rows)
        if not smooth or abs(second.iterates[-1].deviance - last.deviance) > margin:
            second.rescue()
        seen = [it for it in self.iterates + second.iterates if it.point is not None]
        best = min(seen, key=lambda it: it.deviance)
        return best.point if best.deviance < last.deviance - margin else None

    def rescue_move(self, point: Array) -> Move | None:
        """Newton's step, made to go uphill, with a search for its length."""
        return uphill_move(self.inner, point)

    @lazy
    def barrier(self) -> BarrierPath | None:
        """The way to the maximum over the closed region, where rows can touch its edge."""
        return follow_barrier(self.inner)

    @property
    def iterations_left(self) -> int:
        return self.options.max_iter + 1 - len(self.iterates)

    def record(
        self, point: Array, event: str, step_size: float | None = None, damping: float = 0.0
    ) -> Iterate:
        """Add an iterate to the trace."""
        self.to_go = np.inf
        beta, deviance = frozen(self.model.basis @ point), self.inner.deviance(point)
        iterate = Iterate(self.model, beta, point, deviance, self.method, event, step_size, damping)
        self.iterates.append(iterate)
        return iterate


def bends_up(rows: Rows) -> Mask:
    """The rows whose own log-likelihood is convex here."""
    return rows.curvature < -1e-9 * rows.weight


def first_regression(start: Iterate) -> Move:
    """From starting means there is no β to step from, so every method begins by regressing."""
    rows = start.rows
    z = rows.eta - start.model.offset + rows.working_residual
    return Move(weighted_least_squares(start.model.orthonormal.X, z, rows.weight))
