"""The loop that every method runs: start, step, safeguard, stop. Each iterate is kept.

An `Iterate` holds β and the deviance there. A `Method` holds a step: one from `steps.py`, or your
own. Ours run on `model.orthonormal`, the same model after the columns of X are made orthonormal.
That gives the same path, and linear systems that keep their digits.

A safeguard returns a `Move`, with the fraction of the step that it took or the damping that it
added. If it finds no usable step, as when the step cannot be computed, it returns an `Ending`.
"""

from .control.methods import Method
from .control.options import Options
from .control.safeguards import Safeguard
from .control.starts import Start
from .control.stopping import Ending, Reason, Rule
from .model import Model
from .trace import Iterate


def climb(
    model: Model, start: Start, method: Method, safeguard: Safeguard, stop: Rule, options: Options
) -> tuple[list[Iterate], Ending]:
    """Go up the log-likelihood. Returns the iterates, and why they ended."""
    # 1. Start.
    old = method.start(model, start)
    if not old.valid:
        return [], Ending(Reason.NO_START)
    iterates = [old]

    for _ in range(options.max_iter):
        # 2. Step. This is step(model, β), or from starting means, which have no β, a regression.
        proposal = method.propose(old)

        # 3. Safeguard. Shorten a step that gives invalid means or a higher deviance, or give up.
        move = safeguard(old, proposal)
        if isinstance(move, Ending):
            return iterates, move
        new = method.record(old, move)
        iterates.append(new)

        # 4. Stop, once the deviance (or β) changes by less than options.tol, or a mean is invalid.
        if ending := stop(old, new, options):
            return iterates, ending
        old = new

    return iterates, Ending(Reason.LIMIT)
