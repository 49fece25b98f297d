"""When to stop, and whether the place where we stopped is a maximum."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from scipy.linalg import lapack

from .algebra import gram, whitener
from .arrays import Array, quietly, ratio
from .model import GLM
from .rows import Rows

if TYPE_CHECKING:
    from .trace import Iterate

EPSILON = float(np.finfo(float).eps)
AIM = 1e-3  # stop="auto" goes on until fewer standard errors than this are left to go
CLOSE_ENOUGH = 1e-2  # whatever the rule, "converged" means fewer than this
STEADY = 0.25  # near a maximum, a further step changes the weights by less than this fraction


def change(rule: str, old: Iterate, new: Iterate) -> float:
    """The quantity that a stopping rule compares with `tol`."""
    if rule in ("deviance", "auto"):
        return abs(new.deviance - old.deviance) / (abs(new.deviance) + 0.1)
    if old.beta is None or new.beta is None:
        return np.inf
    step = new.beta - old.beta
    if rule == "relative":
        return float(np.linalg.norm(step) / np.linalg.norm(old.beta)) if step.any() else 0.0
    return float(np.abs(step).sum())


def magnitude(model: GLM, rows: Rows) -> float:
    """The size of the numbers that a deviance or a score is a difference of."""
    mu = np.minimum(np.abs(rows.mu), model.region.mean_range[1] - rows.mu)
    sizes = rows.weight * (rows.eta**2 + model.offset**2) + rows.times_m(
        ratio(mu**2, rows.variance)
    )
    return float(sizes[np.isfinite(sizes)].sum())


def deviance_noise(model: GLM, rows: Rows) -> float:
    """How much rounding alone can change the deviance."""
    return 8 * EPSILON * (model.total_deviance(rows) + magnitude(model, rows))


def pearson_dispersion(model: GLM, rows: Rows) -> float:
    """1 where the family fixes φ, else Pearson's statistic over n − p (NaN if that is 0)."""
    if model.family.fixed_dispersion:
        return 1.0
    n, p = model.X.shape
    return float(rows.pearson @ rows.pearson) / (n - p) if n > p else np.nan


@quietly
def distance_to_go(model: GLM, point: Array) -> float:
    """How many standard errors a Newton step from `point` would move: the Newton decrement.

    Infinite unless the likelihood curves down in every direction, and is near enough to a
    quadratic for that step to be believed. `point` is in the orthonormal basis.
    """
    inner = model.orthonormal
    X, rows = inner.X, inner.rows(point)
    metric = _metric(rows)
    basis = whitener(X, metric)
    score = basis.T @ (X.T @ rows.pull)
    observed = gram(X, rows.curvature, basis)
    if not np.isfinite(observed).all() or not lapack.dsyev(observed, compute_v=False)[0][0] > 1e-10:
        return np.inf
    step = lapack.dposv(observed, score)[1]
    shift = X @ (basis @ step)

    # On the way to infinity or to an edge the decrement is small too, but the weights never settle.
    ahead = inner.response.at(rows.eta + 2 * shift)
    if inner.region.bounded and not _clear_of_edges(inner, ahead.eta):
        return np.inf
    every_row_steady = (np.abs(ahead.weight - rows.weight) <= STEADY * rows.weight).all()
    if not (every_row_steady or gram(X, np.abs(_metric(ahead) - metric), basis).trace() < STEADY):
        return np.inf
    # Rows whose weight is lost in rounding can hide a separation from that test.
    if not metric.max() * (basis * basis).sum() < 1e8 and model.separation is not None:
        return np.inf

    decrement = max(float(score @ step), float(rows.weight @ shift**2))
    dispersion = pearson_dispersion(inner, rows)
    # An estimate of φ can be inflated by one row in a far tail. The deviance then is not.
    if not inner.family.fixed_dispersion:
        dispersion = float(np.minimum(dispersion, inner.deviance(point)))
    if decrement < AIM**2 * dispersion:
        return float(np.sqrt(decrement / dispersion))
    if decrement <= (16 * EPSILON) ** 2 * magnitude(inner, rows):
        return 0.0  # an exact fit: what is left is rounding
    return float(np.sqrt(decrement / dispersion)) if dispersion > 0 else np.finfo(float).max


def _metric(rows: Rows) -> Array:
    """Weights that are positive wherever a row has either kind of information."""
    return np.maximum(rows.weight, np.abs(rows.curvature))


def _clear_of_edges(model: GLM, eta: Array) -> bool:
    """Is η valid, and further from any wall than rounding could put it?"""
    blur = 500 * EPSILON * float(np.abs(eta).max() + np.abs(model.offset).max())
    walls = model.region.walls(model.y)
    return bool(model.region.holds(eta).all()) and all(
        (inward * (eta[rows] - end) > blur).all() for inward, end, rows in walls
    )
