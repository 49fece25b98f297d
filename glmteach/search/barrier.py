"""A maximum on the edge of the valid region, such as a fitted probability of exactly 1.

Halved steps jam against an edge, wherever the maximum is. To tell the two cases apart we maximise
ℓ + τ Σ log(distance to the edge) for ever smaller τ. A row is on the edge if its distance
keeps shrinking with τ. The model here is on orthonormal columns.
"""

from dataclasses import dataclass

import numpy as np

from ..control.starts import constant_mean
from ..control.stopping import deviance_noise, gaps, near_wall
from ..errors import SingularError
from ..model import Model
from ..numerics.arrays import Array, Mask
from .uphill import line_search, uphill_direction


@dataclass(frozen=True)
class BarrierPath:
    """The maximum for each τ, and the rows that end on the edge."""

    betas: list[Array]
    touching: Mask
    deviance: float


def follow_barrier(model: Model) -> BarrierPath | None:
    """Follow the maximum as τ falls. None if no row can touch an edge, or if the way is lost."""
    if not model.region.walls(model.y):
        return None
    beta, betas = constant_mean(model), []
    tau = 0.1 * model.deviance(beta) / len(model.y) or 1e-3
    for _ in range(14):
        centre = _maximise(model, beta, tau)
        if centre is None:
            return None
        before, beta = gaps(model, model.rows(beta).eta), centre
        eta = model.rows(beta).eta
        betas.append(beta)
        touching = gaps(model, eta) < before / 2
        # Go on until the deviance is settled, but not so far that rounding decides the gaps.
        settled = tau < 1e-10 * min(model.deviance(beta), model.weights.min())
        if len(betas) > 2 and (settled or near_wall(model, eta, 1e-12)):
            break
        tau /= 30
    if touching.any():
        # The path ends in a straight line. Follow it as near to the edge as stays valid.
        share = (gaps(model, eta)[touching] / (before - gaps(model, eta))[touching]).min()
        ahead = [beta + (1 - left) * share * (beta - betas[-2]) for left in (1, 1e-2, 1e-3)]
        betas[-1] = min(ahead, key=model.deviance)
    return BarrierPath(betas, touching, model.deviance(betas[-1]))


def _maximise(model: Model, beta: Array, tau: float) -> Array | None:
    """Newton's method on the log-likelihood plus the barrier."""
    walls = model.region.walls(model.y)

    def cost(trial: Array) -> float:
        if model.deviance(trial) == np.inf:
            return np.inf
        eta = model.rows(trial).eta
        barrier = sum(np.log(inward * (eta[near] - end)).sum() for inward, end, near in walls)
        return model.deviance(trial) - 2 * tau * float(barrier)

    for _ in range(100):
        rows = model.rows(beta)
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
        move = line_search(cost, beta, direction, noise)
        if move is None:
            return beta if gain < 100 * noise else None
        beta = move.beta
        if gain < 1e-3 * tau:
            return beta
    return beta if gain < 100 * noise else None
