"""Step control: what to do when the full step leaves the valid region or raises the deviance.

A safeguard is given the current iterate and the step's proposal, which is None if the step could
not be computed. Coefficients here are those of `model.orthonormal`.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..errors import SingularError
from ..model import Model
from ..numerics.algebra import solve
from ..numerics.arrays import Array
from ..trace import Iterate
from .stopping import Ending, Reason, deviance_noise


class Move(NamedTuple):
    """Where a step lands, its length as a fraction of the full step, and any damping."""

    beta: Array
    step_size: float = 1.0
    damping: float = 0.0


Safeguard = Callable[[Iterate, Array | None], Move | Ending]


def unguarded(old: Iterate, full: Array | None) -> Move | Ending:
    """Take the full step, wherever it leads."""
    return Ending(Reason.SINGULAR) if full is None else Move(full)


def no_worse_than(model: Model, beta: Array) -> Callable[[Array], bool]:
    """A test that a trial β has valid means and, rounding apart, no higher deviance."""
    rows, deviance = model.rows(beta), model.deviance(beta)

    def acceptable(trial: Array) -> bool:
        rise = model.deviance(trial) - deviance if np.isfinite(trial).all() else np.inf
        return rise <= 0 or (rise < np.inf and rise <= deviance_noise(model, rows))

    return acceptable


def halving(old: Iterate, full: Array | None) -> Move | Ending:
    """Halve the step until it is acceptable."""
    model, beta = old.model.orthonormal, old.orthonormal_beta
    if beta is None or full is None:  # starting means have no β to fall back towards
        return unguarded(old, full)
    acceptable = no_worse_than(model, beta)
    if acceptable(full):
        return Move(full)
    if not model.score(beta) @ (full - beta) > 0:
        return Ending(Reason.STUCK)  # downhill, as Newton's step can be if J is indefinite
    fraction = 0.5
    while not np.array_equal(trial := beta + fraction * (full - beta), beta):
        if acceptable(trial):
            return Move(trial, fraction)
        fraction /= 2
    return Ending(Reason.STUCK)


def damping(old: Iterate, full: Array | None) -> Move | Ending:
    """Levenberg-Marquardt: add λ·identity to the information until the step is acceptable.

    A large λ shortens the step and turns it towards the score. The columns of X are orthonormal
    here, so in the user's basis the term added is λXᵀX, and units do not matter.
    """
    model, beta = old.model.orthonormal, old.orthonormal_beta
    if beta is None:
        return unguarded(old, full)
    acceptable = no_worse_than(model, beta)
    if full is None:
        full = np.full_like(beta, np.inf)
    elif acceptable(full):
        return Move(full)
    observed, score = old.uses_observed, model.score(beta)
    information = (model.observed_information if observed else model.expected_information)(beta)
    extra = 1e-3 * max(float(np.abs(information).max()), 1e-300)
    best, lowest = None, np.inf
    while extra < 1e300:
        try:
            change = solve(information + extra * np.eye(len(beta)), score)
        except SingularError:
            change = np.full_like(beta, np.inf)
        trial = beta + change
        if np.array_equal(trial, beta):
            break
        # The first acceptable λ may barely gain anything, so go on for as long as it helps.
        if score @ change > 0 and acceptable(trial) and model.deviance(trial) < lowest:
            shrinkage = np.linalg.norm(change) / np.linalg.norm(full - beta)
            best, lowest = Move(trial, float(shrinkage), extra), model.deviance(trial)
        elif best is not None:
            break
        extra *= 4
    return best or Ending(Reason.STUCK)


SAFEGUARDS: dict[str | None, Safeguard] = {"halving": halving, "damping": damping, None: unguarded}
