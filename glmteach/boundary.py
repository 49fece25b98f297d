"""A maximum on the edge of the valid region, such as a fitted probability of exactly 1.

Halved steps jam against an edge, wherever the maximum is. To tell the two cases apart we maximise
ℓ + τ Σ log(distance to the edge) for ever smaller τ. A row is on the edge if its distance
keeps shrinking with τ.
"""

from dataclasses import dataclass

import numpy as np

from .arrays import Array, Mask
from .errors import SingularError
from .model import GLM
from .starts import constant_mean
from .stopping import deviance_noise
from .uphill import line_search, uphill_direction


@dataclass(frozen=True)
class BarrierPath:
    """The maximum for each τ, and the rows that end on the edge."""

    points: list[Array]
    touching: Mask
    deviance: float


def gaps(model: GLM, eta: Array) -> Array:
    """Each row's distance from the nearest wall that it can touch."""
    nearest = np.full_like(eta, np.inf)
    for inward, end, rows in model.region.walls(model.y):
        nearest[rows] = np.minimum(nearest, inward * (eta - end))[rows]
    return nearest


def near_wall(model: GLM, eta: Array, within: float = 1e-10) -> bool:
    """Is some row all but on a wall, compared with the size of η?"""
    size = np.abs(eta).max() + np.abs(model.offset).max()
    return model.region.bounded and bool(gaps(model, eta).min() < within * size)


def follow_barrier(model: GLM) -> BarrierPath | None:
    """Follow the maximum as τ falls. None if no row can touch an edge, or if the way is lost."""
    if not model.region.walls(model.y):
        return None
    point, points = constant_mean(model), []
    tau = 0.1 * model.deviance(point) / len(model.y) or 1e-3
    for _ in range(14):
        centre = _maximise(model, point, tau)
        if centre is None:
            return None
        before, point = gaps(model, model.rows(point).eta), centre
        eta = model.rows(point).eta
        points.append(point)
        touching = gaps(model, eta) < before / 2
        # Go on until the deviance is settled, but not so far that rounding decides the gaps.
        settled = tau < 1e-10 * min(model.deviance(point), model.weights.min())
        if len(points) > 2 and (settled or near_wall(model, eta, 1e-12)):
            break
        tau /= 30
    if touching.any():
        # The path ends in a straight line. Follow it as near to the edge as stays valid.
        share = (gaps(model, eta)[touching] / (before - gaps(model, eta))[touching]).min()
        ahead = [point + (1 - left) * share * (point - points[-2]) for left in (1, 1e-2, 1e-3)]
        points[-1] = min(ahead, key=model.deviance)
    return BarrierPath(points, touching, model.deviance(points[-1]))


def _maximise(model: GLM, point: Array, tau: float) -> Array | None:
    """Newton's method on the log-likelihood plus the barrier."""
    walls = model.region.walls(model.y)

    def cost(trial: Array) -> float:
        if model.deviance(trial) == np.inf:
            return np.inf
        eta = model.rows(trial).eta
        barrier = sum(np.log(inward * (eta[near] - end)).sum() for inward, end, near in walls)
        return model.deviance(trial) - 2 * tau * float(barrier)

    for _ in range(100):
        rows = model.rows(point)
        push, stiffness = np.zeros_like(rows.eta), np.zeros_like(rows.eta)
        for _, end, near in walls:
            push[near] += tau / (rows.eta[near] - end)
            stiffness[near] += tau / (rows.eta[near] - end) ** 2
        pull, noise = rows.pull + push, deviance_noise(model, rows)
        try:
            direction = uphill_direction(model.X, pull, rows.curvature + stiffness, stiffness)
        except SingularError:
            return None
        gain = float(pull @ (model.X @ direction))
        move = line_search(cost, point, direction, noise)
        if move is None:
            return point if gain < 100 * noise else None
        point = move.point
        if gain < 1e-3 * tau:
            return point
    return point if gain < 100 * noise else None
