"""Step control: what to do when the full step leaves the valid region or raises the deviance."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .algebra import solve
from .arrays import Array
from .errors import SingularError
from .model import GLM
from .stopping import deviance_noise


class Move(NamedTuple):
    """Where a step lands, its length as a fraction of the full step, and any damping."""

    point: Array
    step_size: float = 1.0
    damping: float = 0.0


def no_worse_than(model: GLM, beta: Array) -> Callable[[Array], bool]:
    """A test that a trial point has valid means and, rounding apart, no higher deviance."""
    rows, deviance = model.rows(beta), model.deviance(beta)

    def acceptable(trial: Array) -> bool:
        rise = model.deviance(trial) - deviance if np.isfinite(trial).all() else np.inf
        return rise <= 0 or (rise < np.inf and rise <= deviance_noise(model, rows))

    return acceptable


def halving(model: GLM, beta: Array, step: Callable[[GLM, Array], Array]) -> Move | None:
    """Halve the step until it is acceptable. None if no part of it is."""
    acceptable = no_worse_than(model, beta)
    full = step(model, beta)
    if acceptable(full):
        return Move(full)
    if not model.score(beta) @ (full - beta) > 0:
        return None  # it points downhill, as Newton's step can where J is not positive definite
    fraction = 0.5
    while not np.array_equal(trial := beta + fraction * (full - beta), beta):
        if acceptable(trial):
            return Move(trial, fraction)
        fraction /= 2
    return None


def damping(
    model: GLM, beta: Array, step: Callable[[GLM, Array], Array], observed: bool
) -> Move | None:
    """Levenberg-Marquardt: add λ·identity to the information until the step is acceptable.

    A large λ shortens the step and turns it towards the score. The columns of X are orthonormal
    here, so in the user's basis the term added is λXᵀX, and units do not matter.
    """
    acceptable = no_worse_than(model, beta)
    score = model.score(beta)
    information = (model.observed_information if observed else model.expected_information)(beta)
    try:
        full = step(model, beta)
        if acceptable(full):
            return Move(full)
    except SingularError:
        full = np.full_like(beta, np.inf)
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
    return best
