"""When to stop, and whether the place where we stopped is a maximum."""

from collections.abc import Callable
from enum import Enum, auto
from typing import NamedTuple

import numpy as np
from scipy.linalg import lapack

from ..evaluation.derived import remember_latest
from ..model import Model
from ..numerics.algebra import gram, quick_whitener, whitener
from ..numerics.arrays import Array, quietly, ratio
from ..rows import Rows
from ..trace import Iterate
from .options import Options

EPSILON = float(np.finfo(float).eps)
STOP_WITHIN = 1e-3  # stop="auto" goes on until fewer standard errors than this are left to go
CONVERGED_WITHIN = 1e-2  # whatever the rule, "converged" means fewer than this
MOST_WEIGHT_CHANGE = 0.25  # near a maximum, a further step changes a weight by under this fraction


class Reason(Enum):
    """Why a run of iterations ended."""

    RULE = auto()
    LIMIT = auto()
    INVALID = auto()
    SINGULAR = auto()
    STUCK = auto()
    WALL = auto()
    NO_START = auto()
    SETTLED = auto()  # a user's step no longer moves
    FOLLOWED = auto()  # a user's path has no more rows


class Ending(NamedTuple):
    """The reason and, if the rule was met, how many standard errors from a maximum that was."""

    reason: Reason
    to_go: float = np.inf


Rule = Callable[[Iterate, Iterate, Options], Ending | None]


def reason_to_stop(old: Iterate, new: Iterate, options: Options) -> Ending | None:
    """None if the iterations should go on after the step from `old` to `new`."""
    model, beta, rule = new.model, new.orthonormal_beta, options.stop
    if beta is None or not new.valid:
        return Ending(Reason.INVALID)
    orthonormal = model.orthonormal
    met = change(rule, old, new) < options.tol
    if rule == "auto" and not met and new.deviance > old.deviance:
        # With huge counts, rounding alone keeps the deviance changing by more than tol.
        met = new.deviance - old.deviance <= deviance_noise(orthonormal, orthonormal.rows(beta))
    if met:
        to_go = distance_to_go(model, beta)
        if rule != "auto" or to_go < STOP_WITHIN or (to_go == np.inf and model.separation):
            return Ending(Reason.RULE, to_go)
    shortened = new.step_size is not None and new.step_size < 1
    if shortened and near_wall(orthonormal, orthonormal.rows(beta).eta):
        return Ending(Reason.WALL)
    return None


def close_enough(to_go: float, before: float, tol: float) -> bool:
    """The rule for a method that converges linearly, where a small change proves little.

    `to_go` and `before` are in standard errors. If they no longer fall, the rest is rounding.
    """
    return to_go < STOP_WITHIN and (to_go < 100 * tol or to_go >= before)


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


def magnitude(model: Model, rows: Rows) -> float:
    """The size of the numbers that a deviance or a score is a difference of."""
    mu = np.minimum(np.abs(rows.mu), model.region.mean_range[1] - rows.mu)
    sizes = rows.weight * (rows.eta**2 + model.offset**2) + rows.m * ratio(mu**2, rows.variance)
    return float(sizes[np.isfinite(sizes)].sum())


def deviance_noise(model: Model, rows: Rows) -> float:
    """How much rounding alone can change the deviance."""
    return 8 * EPSILON * (model.total_deviance(rows) + magnitude(model, rows))


def pearson_dispersion(model: Model, rows: Rows) -> float:
    """1 where the family fixes φ, else Pearson's statistic over n − p (NaN if that is 0)."""
    if model.family.fixed_dispersion:
        return 1.0
    n, p = model.X.shape
    return float(rows.pearson @ rows.pearson) / (n - p) if n > p else np.nan


@remember_latest
def quick_root(model: Model, beta: Array) -> Array | None:
    """T with TTᵀ = I⁻¹ for φ = 1, unless I is badly conditioned. The standard errors reuse it."""
    return quick_whitener(model.X, model.rows(beta).weight)


@quietly
def distance_to_go(model: Model, beta: Array) -> float:
    """How many standard errors a Newton step from `beta` would move: the Newton decrement.

    Infinite unless the likelihood curves down in every direction, and is near enough to a
    quadratic for that step to be believed. `beta` is in the orthonormal basis.
    """
    orthonormal = model.orthonormal
    X, rows = orthonormal.X, orthonormal.rows(beta)
    basis = quick_root(orthonormal, beta) if model.region.canonical else None
    if basis is not None:  # J is I, which this basis turns into the identity
        metric = rows.weight
        step = score = basis.T @ (X.T @ rows.pull)
    else:
        metric = _metric(rows)
        basis = whitener(X, metric)
        score, observed = basis.T @ (X.T @ rows.pull), gram(X, rows.curvature, basis)
        if not (np.isfinite(observed).all() and lapack.dsyev(observed, False)[0][0] > 1e-10):
            return np.inf
        step = lapack.dposv(observed, score)[1]
    shift = X @ (basis @ step)

    # On the way to infinity or to an edge the decrement is small too, but the weights never settle.
    ahead = orthonormal.response.at(rows.eta + 2 * shift)
    if orthonormal.region.bounded and not _clear_of_edges(orthonormal, ahead.eta):
        return np.inf
    every_row_steady = (
        np.abs(ahead.weight - rows.weight) <= MOST_WEIGHT_CHANGE * rows.weight
    ).all()
    if not (
        every_row_steady
        or gram(X, np.abs(_metric(ahead) - metric), basis).trace() < MOST_WEIGHT_CHANGE
    ):
        return np.inf
    # Rows whose weight is lost in rounding can hide a separation from that test.
    if not metric.max() * (basis * basis).sum() < 1e8 and model.separation is not None:
        return np.inf

    decrement = max(float(score @ step), float(rows.weight @ shift**2))
    dispersion = pearson_dispersion(orthonormal, rows)
    # An estimate of φ can be inflated by one row in a far tail. The deviance then is not.
    if not orthonormal.family.fixed_dispersion:
        dispersion = float(np.minimum(dispersion, orthonormal.deviance(beta)))
    if decrement < STOP_WITHIN**2 * dispersion:
        return float(np.sqrt(decrement / dispersion))
    if decrement <= (16 * EPSILON) ** 2 * magnitude(orthonormal, rows):
        return 0.0  # an exact fit: what is left is rounding
    return float(np.sqrt(decrement / dispersion)) if dispersion > 0 else np.finfo(float).max


def gaps(model: Model, eta: Array) -> Array:
    """Each row's distance from the nearest wall that it can touch."""
    nearest = np.full_like(eta, np.inf)
    for inward, end, rows in model.region.walls(model.y):
        nearest[rows] = np.minimum(nearest, inward * (eta - end))[rows]
    return nearest


def near_wall(model: Model, eta: Array, within: float = 1e-10) -> bool:
    """Is some row all but on a wall, compared with the size of η?"""
    size = np.abs(eta).max() + np.abs(model.offset).max()
    return model.region.bounded and bool(gaps(model, eta).min() < within * size)


def _metric(rows: Rows) -> Array:
    """Weights that are positive wherever a row has either kind of information."""
    return np.maximum(rows.weight, np.abs(rows.curvature))


def _clear_of_edges(model: Model, eta: Array) -> bool:
    """Is η valid, and further from any wall than rounding could put it?"""
    blur = 500 * EPSILON * float(np.abs(eta).max() + np.abs(model.offset).max())
    walls = model.region.walls(model.y)
    return bool(model.region.holds(eta).all()) and all(
        (inward * (eta[rows] - end) > blur).all() for inward, end, rows in walls
    )
