"""A whole fit: the loop once and, for method="auto", again wherever that was not enough."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from ..control.options import DEFAULTS, STEPS, Options
from ..control.safeguards import SAFEGUARDS
from ..control.starts import constant_mean
from ..control.stopping import Ending, Reason, deviance_noise
from ..errors import InputError
from ..model import Model
from ..numerics.arrays import Array, Mask, lazy, quietly
from ..rows import Rows
from ..solver import climb
from ..trace import Iterate, Trace, record
from .barrier import BarrierPath, follow_barrier
from .uphill import best_length, uphill_step
from .verdict import verdict

IRLS_ITERATION_LIMIT = 25  # method="auto" gives IRLS as many iterations as R does
SAME_PEAK = 1e-4  # two searches whose deviances differ by a smaller fraction have agreed


@quietly
def maximise(
    model: Model, options: Options = DEFAULTS, start: ArrayLike | None = None
) -> tuple[Trace, str, str]:
    """The trace, the status and the message of a fit."""
    search = Search(model, options)
    may_restart = options.method == "auto" and options.safeguard is not None
    ending = search.climb_plainly(start, IRLS_ITERATION_LIMIT if may_restart else options.max_iter)
    if ending.reason is Reason.NO_START and not may_restart:
        fault = model.invalid_means(model.response.at_starting_means())
        raise InputError(
            f"start=None begins from the responses, but {fault}. "
            "Use start='mean', or give starting coefficients."
        )

    first_ending = None
    if may_restart and search.needs_restart(ending):
        first_ending, ending = ending, search.restart()
    if may_restart and (higher := search.higher_maximum(ending)) is not None:
        search.go_to(higher, "jump")
        ending = search.climb_uphill()
    trace = Trace(search.iterates)
    return trace, *verdict(trace, ending, first_ending, lambda: search.barrier)


class Search:
    """Several runs of the loop that share one trace and one limit on the iterations."""

    def __init__(self, model: Model, options: Options) -> None:
        self.model, self.options = model, options
        self.iterates: list[Iterate] = []

    @property
    def iterations_left(self) -> int:
        return self.options.max_iter + 1 - len(self.iterates)

    def climb_plainly(self, start: ArrayLike | None, limit: int) -> Ending:
        """The first run, with the user's method and safeguard."""
        method = "irls" if self.options.method == "auto" else self.options.method
        options = replace(self.options, method=method, max_iter=min(limit, self.options.max_iter))
        safeguard = SAFEGUARDS[options.safeguard]
        self.iterates, ending = climb(self.model, start, STEPS[method], safeguard, options)
        return ending

    def climb_uphill(self, limit: float = np.inf) -> Ending:
        """Go on from the last iterate with Newton's step, made to go uphill."""
        steps = int(min(limit, self.iterations_left))
        options = replace(self.options, method="newton", max_iter=steps)
        more, ending = climb(self.model, self.iterates[-1], uphill_step, best_length, options)
        self.iterates += more[1:]
        return ending

    def go_to(self, orthonormal_beta: Array, event: str) -> None:
        """Add an iterate that no step led to."""
        self.iterates.append(record(self.model, orthonormal_beta, "newton", event))

    def needs_restart(self, ending: Ending) -> bool:
        """Has IRLS failed, on a problem that may have a solution, with iterations to spare?"""
        if ending.reason is Reason.NO_START:
            return True
        if ending.reason is Reason.RULE or not self.iterations_left:
            return False
        return ending.reason is Reason.INVALID or self.model.separation is None

    def restart(self) -> Ending:
        """Newton's method from the constant mean, and then along a barrier if a wall stops it."""
        model = self.model
        self.go_to(constant_mean(model.orthonormal), "restart" if self.iterates else "start")
        ending = self.climb_uphill(IRLS_ITERATION_LIMIT if model.region.walls(model.y) else np.inf)
        if ending.reason is Reason.RULE or model.separation is not None or self.barrier is None:
            return ending
        for beta in self.barrier.betas[: self.iterations_left]:
            self.go_to(beta, "barrier")
        return Ending(Reason.WALL) if self.barrier.touching.any() else self.climb_uphill()

    def higher_maximum(self, ending: Ending) -> Array | None:
        """Coefficients above the maximum just found. A concave likelihood has none."""
        orthonormal, last = self.model.orthonormal, self.iterates[-1]
        if ending.to_go == np.inf or self.iterations_left < 2 or self.model.region.canonical:
            return None
        assert last.orthonormal_beta is not None
        rows = orthonormal.rows(last.orthonormal_beta)
        if not convex_rows(rows).any():
            return None
        second = Search(self.model, Options(method="fisher"))
        second.climb_plainly("mean", IRLS_ITERATION_LIMIT)
        smooth = all(it.step_size in (None, 1) for it in self.iterates + second.iterates)
        margin = SAME_PEAK * last.deviance + deviance_noise(orthonormal, rows)
        if not smooth or abs(second.iterates[-1].deviance - last.deviance) > margin:
            second.restart()
        seen = [it for it in self.iterates + second.iterates if it.beta is not None]
        best = min(seen, key=lambda it: it.deviance)
        return best.orthonormal_beta if best.deviance < last.deviance - margin else None

    @lazy
    def barrier(self) -> BarrierPath | None:
        """The way to the maximum over the closed region, where rows can touch its edge."""
        return follow_barrier(self.model.orthonormal)


def convex_rows(rows: Rows) -> Mask:
    """The rows whose own log-likelihood is convex here."""
    return rows.curvature < -1e-9 * rows.weight
