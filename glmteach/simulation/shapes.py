"""The negative binomial with an estimated shape, on a batch of replicates at once.

It follows `search/shapes.py`, for the log link with no weights. Anything else is left unsettled,
and so is a replicate whose likelihood may have a second maximum.
"""

import numpy as np

from ..cures.negative_binomial import LONGEST_STEP
from ..families import Poisson
from ..links import Log
from ..model import Model
from ..numerics import mixture
from ..numerics.arrays import Array, Mask, quietly
from ..search.driver import IRLS_ITERATION_LIMIT
from ..search.shapes import GRID_RATIO, moment_shape, shape_grid
from .batch import BOUNDARY, CONVERGED, Batch, BatchFits, dot, invert, times


class ShapeBatch(Batch):
    """Newton's step for β and Newton's step for log k, in turn."""

    def __init__(self, model: Model) -> None:
        super().__init__(model.with_family(Poisson()))

    @quietly
    def fit(self, Y: Array) -> BatchFits:
        fits, ones = BatchFits.empty(len(Y), self.X.shape[1]), self.model.weights
        if type(self.model.link) is not Log or (ones != 1).any():
            return fits
        poisson = super().fit(Y)
        which = np.flatnonzero(poisson.code == CONVERGED)
        if not len(which):
            return fits
        Y, k = Y[which], np.full((len(which), 1), np.inf)
        beta = self._fit_at(Y, poisson.orthonormal_beta[which], k)
        mu = np.exp(self.eta(beta))
        k, at_infinity = moment_shape(ones, ones, Y, mu)[:, None], self._loglik(Y, mu, k)
        self._alternate(Y, beta, k)
        mu = np.exp(self.eta(beta))
        height = self._loglik(Y, mu, k)
        sure = (height >= at_infinity) & ~self._may_have_another(Y, beta, k[:, 0], height)

        fits.code[which[sure]] = BOUNDARY
        fits.shape[which[sure]] = k[sure, 0]
        fits.gain[which[sure]] = 2 * (height - at_infinity)[sure]
        if (done := sure & (k[:, 0] < np.inf)).any():
            at, Y, mu, k = which[done], Y[done], mu[done], k[done]
            fits.code[at], fits.orthonormal_beta[at], fits.dispersion[at] = CONVERGED, beta[done], 1
            fits.inverse[at] = invert(self.grams(mu / (1 + mu / k)))
            fits.deviance[at] = mixture.unit_deviance(Y, mu, k).sum(axis=1)
        return fits

    def _alternate(self, Y: Array, betas: Array, shapes: Array) -> None:
        """Move the finite shapes and their β to a maximum, in place. NaN if they do not settle."""
        going = shapes[:, 0] < np.inf
        for _ in range(2 * IRLS_ITERATION_LIMIT):
            if not going.any():
                return
            y, k = Y[going], shapes[going]
            betas[going], decrement = self._step(y, betas[going], k)
            mu = np.exp(self.eta(betas[going]))
            slope = k * mixture.shape_score(y, mu, k).sum(axis=1, keepdims=True)
            curvature = k**2 * mixture.shape_curvature(y, mu, k).sum(axis=1, keepdims=True) - slope
            step = np.where(curvature > 0, slope / curvature, np.sign(slope))
            shapes[going] = k * np.exp(np.clip(step, -LONGEST_STEP / 2, LONGEST_STEP / 2))
            going[going] = ~((curvature[:, 0] > 0) & (decrement + dot(step, slope) < 1e-11))
        shapes[going] = np.nan

    def _step(self, Y: Array, beta: Array, k: Array | float) -> tuple[Array, Array]:
        """Newton's step for β, shortened so that no η moves by more than 1. Also its decrement."""
        mu = np.exp(self.eta(beta))
        q = 1 / (1 + mu / k)
        score = ((Y - mu) * q) @ self.X
        step = times(invert(self.grams(mu * q * q * (1 + Y / k))), score)
        longest = np.abs(step @ self.X.T).max(axis=1, keepdims=True)
        return beta + step / np.maximum(longest, 1), dot(step, score)

    def _fit_at(self, Y: Array, beta: Array, k: Array | float) -> Array:
        """β for a fixed shape. NaN if it does not settle."""
        for _ in range(IRLS_ITERATION_LIMIT):
            beta, decrement = self._step(Y, beta, k)
            if not (decrement > 1e-6).any():
                break
        return np.where(decrement[:, None] <= 1e-6, beta, np.nan)

    def _loglik(self, Y: Array, mu: Array, k: Array) -> Array:
        return (mixture.saturated_loglik(Y, k) - mixture.unit_deviance(Y, mu, k) / 2).sum(axis=1)

    def _may_have_another(self, Y: Array, beta: Array, found: Array, height: Array) -> Mask:
        """At some shape that the bound does not rule out, does ℓ slope away from the maximum?"""
        doubt, least_deviance, beta = np.isnan(height), np.zeros(len(Y)), beta.copy()
        values, places = np.unique(Y, return_inverse=True)
        for k in shape_grid(Y.shape[1], Y.max()):
            saturated = mixture.saturated_loglik(values, k * GRID_RATIO)[places.reshape(Y.shape)]
            open_ = ~doubt & (saturated.sum(axis=1) - least_deviance / 2 > height - 1e-3)
            if open_.any():
                y = Y[open_]
                beta[open_] = self._fit_at(y, beta[open_], k)
                mu = np.exp(self.eta(beta[open_]))
                least_deviance[open_] = mixture.unit_deviance(y, mu, k).sum(axis=1)
                slope = mixture.shape_score(y, mu, k).sum(axis=1)
                doubt[open_] = ~(slope * np.sign(found[open_] - k) >= 0)
        return doubt
