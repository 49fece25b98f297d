"""How a search ended. `messages` puts it into words."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum

from ..control.stopping import CONVERGED_WITHIN, Ending, Reason
from ..trace import Iterate, Trace
from .barrier import BarrierPath


class Cause(Enum):
    """Why a fit has its status. Pickled fits hold these values."""

    MAXIMUM = "maximum"
    SEPARATION = "separation"
    ONLY_ZEROS = "only zeros"
    EDGE = "edge"
    INFINITE_SHAPE = "infinite shape"
    UNFINISHED = "unfinished"
    SHAPE_AT_EDGE = "shape at edge"
    SHAPE_NOT_FOUND = "shape not found"


STATUSES = {
    Cause.MAXIMUM: "converged",
    Cause.SEPARATION: "no_mle",
    Cause.ONLY_ZEROS: "no_mle",
    Cause.EDGE: "boundary",
    Cause.INFINITE_SHAPE: "boundary",
    Cause.UNFINISHED: "not_converged",
    Cause.SHAPE_AT_EDGE: "not_converged",
    Cause.SHAPE_NOT_FOUND: "not_converged",
}


@dataclass(frozen=True)
class Result:
    """The trace and the cause, with what a message needs to explain them."""

    trace: Trace
    cause: Cause
    ending: Ending = Ending(Reason.RULE)  # of the last run of the loop
    before_restart: Ending | None = None  # of IRLS, if the search then started again
    edge: BarrierPath | None = None  # the way to a maximum on the edge of the valid region
    best: "Result | None" = None  # where a user's algorithm should have arrived
    untested: bool = False  # was a user's step first called at the maximum?

    @property
    def status(self) -> str:
        """One of "converged", "no_mle", "boundary" and "not_converged"."""
        return STATUSES[self.cause]

    @property
    def last(self) -> Iterate:
        """The last iterate."""
        return self.trace[-1]


def verdict(trace: Trace, ending: Ending, barrier: Callable[[], BarrierPath | None]) -> Result:
    """Decide the cause. `barrier` is called only if the cheaper tests leave it open."""
    last = trace[-1]
    if ending.to_go < CONVERGED_WITHIN:
        return Result(trace, Cause.MAXIMUM, ending)
    if last.model.separation is not None:
        return Result(trace, Cause.SEPARATION, ending)
    path = barrier()
    # Without concavity, the barrier may find a lower peak than the iterations were climbing.
    if path and path.touching.any() and (last.beta is None or as_low(path.deviance, last.deviance)):
        return Result(trace, Cause.EDGE, ending, edge=path)
    return Result(trace, Cause.UNFINISHED, ending)


def as_low(deviance: float, other: float) -> bool:
    """Is a deviance no higher than another, apart from the barrier's own error?"""
    return deviance <= other * (1 + 1e-6) + 1e-9
