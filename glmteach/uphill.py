"""Newton's method made to go uphill from anywhere. Only method="auto" uses it, as a rescue."""

from collections.abc import Callable

import numpy as np

from .algebra import gram, whitener
from .arrays import Array
from .errors import SingularError
from .model import GLM
from .safeguards import Move
from .stopping import deviance_noise


def uphill_direction(X: Array, pull: Array, curvature: Array, weight: Array) -> Array:
    """J⁻¹U with J's eigenvalues made positive, so that it never heads for a saddle."""
    metric = np.maximum(weight, np.abs(curvature))
    basis = whitener(X, metric + 1e-26 * metric.max() + 1e-200)
    observed, score = gram(X, curvature, basis), basis.T @ (X.T @ pull)
    if not (np.isfinite(observed).all() and np.isfinite(score).all()):
        raise SingularError("The information overflows.")
    values, vectors = np.linalg.eigh(observed)
    return basis @ vectors @ (vectors.T @ score / np.maximum(np.abs(values), 1e-8))


def line_search(
    cost: Callable[[Array], float], point: Array, direction: Array, noise: float
) -> Move | None:
    """The best of the steps 2ᵏ·direction, found by halving or doubling. None if all are worse."""

    def at(size: float) -> float:
        trial = point + size * direction
        return cost(trial) if np.isfinite(trial).all() else np.inf

    size, ceiling = 1.0, cost(point) + noise
    while not (best := at(size)) <= ceiling:
        size /= 2
        if size == 0 or np.array_equal(point + size * direction, point):
            return None
    # Far from the maximum, the first acceptable step can be much too long or much too short.
    for factor in (0.5, 2.0) if size == 1 else (0.5,):
        while size < 1000 and (value := at(size * factor)) < best - noise:
            size, best = size * factor, value
    return Move(point + size * direction, size)


def uphill_move(model: GLM, point: Array) -> Move | None:
    """One step of the rescue."""
    rows = model.rows(point)
    direction = uphill_direction(model.X, rows.pull, rows.curvature, rows.weight)
    return line_search(model.deviance, point, direction, deviance_noise(model, rows))
