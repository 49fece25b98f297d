"""The one driver of every fit. `Search.run` is the plan, and a subclass supplies its parts."""

from dataclasses import replace

import numpy as np

from ..control.methods import METHODS, Method
from ..control.options import Options
from ..control.safeguards import SAFEGUARDS
from ..control.starts import Start
from ..control.stopping import Ending, Reason, distance_to_go, reason_to_stop
from ..errors import InputError
from ..model import Model
from ..numerics.arrays import Array, lazy, quietly
from ..solver import climb
from ..trace import Iterate, Trace, record
from .barrier import BarrierPath, follow_barrier
from .result import Result, verdict
from .uphill import best_length, uphill_step

IRLS_ITERATION_LIMIT = 25  # method="auto" gives IRLS as many iterations as R does


class Search:
    """Runs of the loop that share one trace, and one limit on the iterations.

    The objective is the deviance of `model`. As it stands, a search runs the loop once and judges
    the end. Coefficients here are those of `model.orthonormal`.
    """

    uphill = Method("newton", uphill_step)  # for every run after the first

    def __init__(self, model: Model, options: Options) -> None:
        self.model, self.options = model, options
        self.may_rescue = options.method == "auto" and options.safeguard is not None
        self.iterates: list[Iterate] = []
        self.ending = Ending(Reason.NO_START)

    @quietly
    def run(self, start: Start = None) -> Result:
        """The user's method or, for "auto", IRLS, a rescue if it fails, and a look elsewhere."""
        options = self.options
        if options.method == "auto":
            limit = IRLS_ITERATION_LIMIT if self.may_rescue else options.max_iter
            options = replace(options, method="irls", max_iter=min(options.max_iter, limit))
        self.first_run(start, options)
        if self.may_rescue:
            if self.has_failed():
                self.rescue()
            self.look_higher()
        return self.result()

    # The parts of the plan, which a subclass may replace.

    def first_run(self, start: Start, options: Options) -> None:
        """Run the loop as the user asked."""
        self.climb_from(start, METHODS[options.method], options)

    def stop(self, old: Iterate, new: Iterate, options: Options) -> Ending | None:
        """The stopping rule."""
        return reason_to_stop(old, new, options)

    def to_go(self, beta: Array) -> float:
        """How many standard errors a maximum is from here. Infinite unless one is near."""
        return distance_to_go(self.model, beta)

    def has_failed(self) -> bool:
        """Does the first run need a rescue, with iterations to spare?"""
        return False

    def rescue(self) -> None:
        """Go on to a maximum by some safer way."""

    def higher_point(self) -> Array | None:
        """Coefficients above the maximum just found, if other starts lead to any."""
        return None

    def look_higher(self) -> None:
        """Jump to a higher point, if there is one, and climb from there."""
        if self.iterations_left >= 2 and (higher := self.higher_point()) is not None:
            self.go_to(higher, "jump")
            self.climb_uphill()

    def as_trace(self, iterates: list[Iterate]) -> Trace:
        """The iterates as the user gets them."""
        return Trace(iterates)

    def result(self) -> Result:
        """Judge the end."""
        return verdict(self.as_trace(self.iterates), self.ending, lambda: self.barrier)

    # The tools that those parts use.

    @property
    def iterations_left(self) -> int:
        return self.options.max_iter + 1 - len(self.iterates)

    def climb_from(self, start: Start, method: Method, options: Options) -> None:
        """Begin the trace, with the user's safeguard."""
        model, safeguard = self.model, SAFEGUARDS[options.safeguard]
        self.iterates, self.ending = climb(model, start, method, safeguard, self.stop, options)
        if self.ending.reason is Reason.NO_START and not self.may_rescue:
            fault = model.invalid_means(model.response.at_starting_means())
            raise InputError(
                f"start=None begins from the responses, but {fault}. "
                "Use start='mean', or give starting coefficients."
            )

    def climb_uphill(self, limit: float = np.inf) -> None:
        """Go on from the last iterate with Newton's step, made to go uphill."""
        options = replace(self.options, max_iter=int(min(limit, self.iterations_left)))
        last = self.iterates[-1]
        more, self.ending = climb(self.model, last, self.uphill, best_length, self.stop, options)
        self.iterates += more[1:]

    def go_to(self, beta: Array, event: str) -> None:
        """Add an iterate that no step led to."""
        self.iterates.append(record(self.model, beta, "newton", event))

    @lazy
    def barrier(self) -> BarrierPath | None:
        """The way to the maximum over the closed region, where rows can touch its edge."""
        return follow_barrier(self.model.orthonormal)
