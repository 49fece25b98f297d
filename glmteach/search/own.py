"""A user's own algorithm gets no rescue, and is judged by where it ends."""

from dataclasses import replace
from typing import Any

import numpy as np

from ..control.methods import Method
from ..control.options import DEFAULTS, Options
from ..control.own import iterates_of
from ..control.starts import Start
from ..control.stopping import CONVERGED_WITHIN, Ending, Reason
from ..errors import InputError
from ..numerics.arrays import quietly
from ..trace import Iterate
from .driver import Search
from .result import Cause, Result, verdict

STILL = 1e-12  # a step that changes the linear predictors by a smaller fraction has not moved
SAME_HEIGHT = 1e-3  # in deviance


class OwnSearch(Search):
    """It takes its objective and its stopping rule from `ours`, the search that the model needs."""

    def __init__(self, ours: Search, method: Method | None = None) -> None:
        if ours.model.family.estimates_shape:
            raise InputError(
                "Your own algorithm moves only the coefficients, and this model also has a shape "
                "to estimate. Give the shape, as in "
                "family=glmteach.families.NegativeBinomial(shape=model.fit().shape)."
            )
        super().__init__(ours.model, ours.options)
        self.ours, self.method, self.idle_steps = ours, method, 0

    @quietly
    def follow(self, path: Any, name: str) -> Result:
        """Judge the iterates of a loop that has already run."""
        self.iterates, self.ending = iterates_of(self.model, path, name), Ending(Reason.FOLLOWED)
        return self.result()

    def first_run(self, start: Start, options: Options) -> None:
        assert self.method is not None
        self.climb_from(start, self.method, options)

    def stop(self, old: Iterate, new: Iterate, options: Options) -> Ending | None:
        """Our rule waits for a maximum, which a step with a bug may never reach."""
        self.idle_steps = self.idle_steps + 1 if _has_not_moved(old, new) else 0
        ending = self.ours.stop(old, new, options)
        # A step that moves one coefficient at a time may rest until the right one has its turn.
        if ending is None and self.idle_steps > len(self.model.names):
            return Ending(Reason.SETTLED)
        return ending

    def result(self) -> Result:
        last = self.iterates[-1]
        beta = last.orthonormal_beta if last.valid else None
        ending = Ending(self.ending.reason, np.inf if beta is None else self.ours.to_go(beta))
        found = verdict(self.ours.as_trace(self.iterates), ending, lambda: self.barrier)
        if found.cause is Cause.MAXIMUM:
            return replace(found, untested=self._began_at_maximum())
        best = type(self.ours)(self.model, DEFAULTS).run()
        # Separation and an edge are facts about the data, and a wrong step must not hide in them.
        if not self._is_on_the_way(found.cause, best):
            found = replace(found, cause=Cause.UNFINISHED)
        return replace(found, best=best)

    def _began_at_maximum(self) -> bool:
        first = next(it.orthonormal_beta for it in self.iterates if it.beta is not None)
        if self.method is None or first is None:
            return False
        return self.ours.to_go(first) < CONVERGED_WITHIN

    def _is_on_the_way(self, cause: Cause, best: Result) -> bool:
        """Has it all but reached the highest likelihood, or is there a sign that it would?"""
        last = self.iterates[-1]
        if not last.valid or last.beta is None:
            return False
        if last.deviance <= best.last.deviance + SAME_HEIGHT:
            return True
        if cause is Cause.EDGE:
            return self.ending.reason is Reason.WALL  # halving has jammed, as it does for ours
        earlier = [it.deviance for it in self.iterates[:-1] if it.beta is not None]
        return bool(earlier) and last.deviance < min(earlier) * (1 - 1e-6)


def _has_not_moved(old: Iterate, new: Iterate) -> bool:
    before, after = old.orthonormal_beta, new.orthonormal_beta
    if before is None or after is None:
        return False
    return bool(np.linalg.norm(after - before) <= STILL * np.linalg.norm(before))
