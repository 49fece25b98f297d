"""Newton's method made to go uphill from anywhere. Only method="auto" uses it, as a rescue."""

from collections.abc import Callable

import numpy as np

from ..control.safeguards import Move, unguarded
from ..control.stopping import Ending, Reason, deviance_noise
from ..errors import SingularError
from ..model import Model
from ..numerics.algebra import gram, whitener
from ..numerics.arrays import Array
from ..trace import Iterate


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
    cost: Callable[[Array], float], beta: Array, direction: Array, noise: float
) -> Move | None:
    """The best of the steps 2ᵏ·direction, found by halving or doubling. None if all are worse."""

    def at(size: float) -> float:
        trial = beta + size * direction
        return cost(trial) if np.isfinite(trial).all() else np.inf

    size, ceiling = 1.0, cost(beta) + noise
    while not (best := at(size)) <= ceiling:
        size /= 2
        if size == 0 or np.array_equal(beta + size * direction, beta):
            return None
    # Far from the maximum, the first acceptable step can be much too long or much too short.
    for factor in (0.5, 2.0) if size == 1 else (0.5,):
        while size < 1000 and (value := at(size * factor)) < best - noise:
            size, best = size * factor, value
    return Move(beta + size * direction, size)


def uphill_step(model: Model, beta: Array) -> Array:
    """The rescue's step, for the loop in `solver`."""
    rows = model.rows(beta)
    return beta + uphill_direction(model.X, rows.pull, rows.curvature, rows.weight)


def best_length(old: Iterate, full: Array | None) -> Move | Ending:
    """The rescue's safeguard, which may lengthen a step as well as shorten it."""
    model, beta = old.model.orthonormal, old.orthonormal_beta
    if beta is None or full is None:
        return unguarded(old, full)
    noise = deviance_noise(model, model.rows(beta))
    return line_search(model.deviance, beta, full - beta, noise) or Ending(Reason.STUCK)
