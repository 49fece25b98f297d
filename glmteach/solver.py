"""The loop that every method runs: start, step, safeguard, stop. Each iterate is kept.

An `Iterate` holds β and the deviance there. `model.orthonormal` is the same model after the columns
of X are made orthonormal, and `orthonormal_beta` is β for those columns. `proposal` and `move.beta`
are too, and `record` turns them back into a β for X.

A safeguard returns a `Move`, with the fraction of the step that it took or the damping that it
added. If it finds no usable step, as when the proposal is None, it returns an `Ending`.
"""

from collections.abc import Callable

from numpy.typing import ArrayLike

from .control.options import Options
from .control.safeguards import Safeguard
from .control.starts import first_iterate, first_regression
from .control.stopping import Ending, Reason, reason_to_stop
from .errors import SingularError
from .model import Model
from .numerics.arrays import Array
from .trace import Iterate, record

Start = Iterate | ArrayLike | None  # coefficients, or None for means close to the responses
Step = Callable[[Model, Array], Array]  # newton_step, fisher_step or irls_step


def climb(
    model: Model, start: Start, step: Step, safeguard: Safeguard, options: Options
) -> tuple[list[Iterate], Ending]:
    """Go up the log-likelihood. Returns the iterates, and why they ended."""
    # Orthonormal columns give the same path as X, and linear systems that keep their digits.
    orthonormal = model.orthonormal

    # 1. Start.
    old = first_iterate(model, start, options.method)
    if not old.valid:
        return [], Ending(Reason.NO_START)
    iterates = [old]

    for _ in range(options.max_iter):
        # 2. Step. Starting means have no β, so the first step from them is a weighted regression.
        beta = old.orthonormal_beta
        try:
            proposal = first_regression(old) if beta is None else step(orthonormal, beta)
        except SingularError:
            proposal = None

        # 3. Safeguard. Shorten a step that gives invalid means or a higher deviance, or give up.
        move = safeguard(old, proposal)
        if isinstance(move, Ending):
            return iterates, move
        new = record(model, move.beta, options.method, "step", move.step_size, move.damping)
        iterates.append(new)

        # 4. Stop, once the deviance (or β) changes by less than options.tol, or a mean is invalid.
        if ending := reason_to_stop(old, new, options):
            return iterates, ending
        old = new

    return iterates, Ending(Reason.LIMIT)
