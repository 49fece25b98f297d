"""Run a student's own step for the stepper."""

import contextlib
import sys
import warnings
from collections.abc import Iterator
from typing import Any

import numpy as np

from ..api import Fit
from ..errors import InputError, listed
from ..numerics.printing import printable
from .checker import SHEETS, exercises
from .judging.calling import watched
from .judging.compare import NotAttempted, Wrong
from .judging.steps import Step

UNWRITTEN = "There is nothing to show yet. Write your function above, and run its cell."


@contextlib.contextmanager
def own_code() -> Iterator[None]:
    """Print what goes wrong in a block that runs your function, and let the sheet go on.

    An endless loop is stopped too.

    >>> with own_code():
    ...     raise NotImplementedError
    There is nothing to show yet. Write your function above, and run its cell.
    """
    theirs = sys._getframe(2).f_globals  # frame 1 is contextlib's, and frame 2 has the `with`
    try:
        # The stepper's caption says how a fit ended, so a warning would say it twice.
        with warnings.catch_warnings(action="ignore"), watched(theirs):
            yield
    except NotAttempted:
        print(UNWRITTEN)
    except Wrong as fault:
        print(printable(f"This cannot be shown. {fault}"))


def side_by_side(exercise: str, step: Any) -> dict[str, Fit]:
    """The arguments of `stepper` that show your step beside the right one.

    Use it as in `gt.stepper(**gt.exercises.side_by_side("3.2", scoring))`. If your step is wrong,
    the model and the start are ones at which it is wrong.
    """
    tasks = {name: task for sheet in SHEETS for name, task in exercises(sheet).items()}
    steps = {name: task for name, task in tasks.items() if isinstance(task, Step)}
    if not isinstance(exercise, str) or exercise not in steps:
        raise InputError(f"Give the id of an exercise that is a step, in quotes: {listed(steps)}.")
    task = steps[exercise]
    with warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"):
        try:
            model, beta = task.parting(step) or next(task.all_starts())
            theirs = task.path(step, model, beta)
        except NotAttempted:
            raise InputError(UNWRITTEN) from None
        except Wrong as fault:
            raise InputError(f"This cannot be shown. {fault}") from None
        ours = task.path(task.right, model, beta)
        return {
            "fit": model.follow(theirs, "your step", task.penalty),
            "beside": model.follow(ours, "the right step", task.penalty),
        }
