"""The fast path: IRLS on a batch of replicates at once.

It takes the same steps and stops by the same rule as the default fit, but only while nothing needs
care. A replicate that needs a safeguard, or whose status is in any doubt, is left unsettled.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..checks.region import Region
from ..control.options import Options
from ..control.stopping import MOST_WEIGHT_CHANGE, STOP_WITHIN
from ..evaluation.response import Response
from ..families import Family
from ..model import Model
from ..numerics.algebra import gram
from ..numerics.arrays import Array, Mask, quietly
from ..rows import Rows
from ..search.driver import IRLS_ITERATION_LIMIT
from ..search.ordinary import SAME_PEAK, convex_rows

UNSETTLED, CONVERGED, NO_MLE, BOUNDARY = -1, 0, 1, 2
STATUSES = ("converged", "no_mle", "boundary", "not_converged")


@dataclass
class BatchFits:
    """Results for some replicates, in the orthonormal basis. NaN where there is no estimate."""

    code: NDArray[np.int8]
    orthonormal_beta: Array
    inverse: Array  # (XᵀWX)⁻¹
    deviance: Array
    dispersion: Array
    shape: Array
    gain: Array  # twice the rise in log-likelihood from the Poisson to the estimated shape

    @classmethod
    def empty(cls, size: int, p: int) -> "BatchFits":
        """Fits of which nothing is settled yet."""
        shapes = [(size, p), (size, p, p), *[(size,)] * 4]
        return cls(np.full(size, UNSETTLED, np.int8), *(np.full(s, np.nan) for s in shapes))


def invert(matrices: Array) -> Array:
    """Invert a stack of small matrices by Gauss-Jordan. NaN for any not positive definite.

    numpy's own inverse would raise for the whole stack, and is slower for tiny matrices.
    """
    a = matrices.transpose(1, 2, 0).copy()
    for j in range(len(a)):
        pivot = np.where(a[j, j] > 0, a[j, j], np.nan)
        column, a[:, j], a[j, j] = a[:, j].copy(), 0, 1
        column[j] = 0
        a[j] /= pivot
        a -= column[:, None] * a[j]
    return a.transpose(2, 0, 1)


def times(matrices: Array, vectors: Array) -> Array:
    """Each matrix times its vector."""
    return np.einsum("rij,rj->ri", matrices, vectors)


def dot(left: Array, right: Array) -> Array:
    """The inner product of each pair of rows."""
    return np.einsum("ri,ri->r", left, right)


class Batch:
    """What the replicates share: the design, in its orthonormal basis, the family and the link."""

    def __init__(self, model: Model) -> None:
        self.model = model = model.orthonormal
        self.X, (n, p) = np.ascontiguousarray(model.X), model.X.shape
        self._XT, self._ones = np.ascontiguousarray(model.X.T), np.ones(n)
        # With the products xᵢxⱼ laid out once, every replicate's XᵀWX is one matrix product.
        small = n * p * p < 4e6
        self._products = (self.X[:, :, None] * self.X[:, None]).reshape(n, -1) if small else None
        self._has_offset = bool(model.offset.any())
        self._canonical = model.region.canonical

    def response(self, Y: Array, family: Family | None = None) -> Response:
        """A response for each row of Y. `family` is the model's, at other shapes."""
        region = self.model.region if family is None else Region(family, self.model.link)
        return Response(region, Y, self.model.weights, self.model.offset)

    def eta(self, betas: Array) -> Array:
        """The linear predictors of each replicate."""
        return betas @ self._XT + self.model.offset if self._has_offset else betas @ self._XT

    def grams(self, weights: Array) -> Array:
        """XᵀWX for each row of weights."""
        if self._products is None:
            return np.array([gram(self.X, w) for w in weights])
        return (weights @ self._products).reshape(-1, *self.X.shape[1:] * 2)

    def leverages(self, weights: Array, inverses: Array) -> Array:
        """The diagonal of each replicate's hat matrix."""
        if self._products is None:
            return weights * np.array([dot(self.X @ inverse, self.X) for inverse in inverses])
        return weights * (inverses.reshape(len(inverses), -1) @ self._products.T)

    def first_regression(self, rows: Rows) -> Array:
        """The first step from the starting means."""
        z_times_w = rows.weight * (rows.eta - self.model.offset) + rows.pull
        return times(invert(self.grams(rows.weight)), z_times_w @ self.X)

    def deviances(self, rows: Rows) -> Array:
        """Each replicate's deviance, or NaN if it has an invalid mean."""
        total, region = rows.deviance @ self._ones, self.model.region
        valid = np.isfinite(total)
        if region.bounded:
            valid &= region.holds(rows.eta).all(axis=1)
        return np.where(valid, total, np.nan)

    @quietly
    def fit(self, Y: Array) -> BatchFits:
        """Fit each row of Y, as far as plain IRLS can."""
        response = self.response(Y)
        rows = response.at_starting_means()
        fits, convex = self._climb(response, rows, self.first_regression(rows))
        if convex.any():
            # As in a single fit, scoring from the constant mean must reach the same maximum.
            Y, m = Y[convex], self.model.weights
            level = self.model.link.g(Y @ m / m.sum())
            start = (level[:, None] - self.model.offset) @ self.X
            response = self.response(Y)
            second, _ = self._climb(response, response.at(self.eta(start)), start, from_beta=True)
            agreed = np.abs(second.deviance / fits.deviance[convex] - 1) < SAME_PEAK
            fits.code[np.flatnonzero(convex)[~agreed]] = UNSETTLED
        return fits

    def _climb(
        self, response: Response, start: Rows, beta: Array, from_beta: bool = False
    ) -> tuple[BatchFits, Mask]:
        """Iterate from `beta`, which is the start itself or else the first step from it.

        Also says which replicates ended with a row whose log-likelihood is convex.
        """
        fits, convex = BatchFits.empty(*beta.shape), np.zeros(len(beta), dtype=bool)
        which = np.arange(len(beta))
        before, old_weight = self.deviances(start), start.weight
        for k in range(0 if from_beta else 1, IRLS_ITERATION_LIMIT + 1):
            rows = response.at(self.eta(beta))
            deviance, information = self.deviances(rows), self.grams(rows.weight)
            inverse, score = invert(information), rows.pull @ self.X
            # A NaN fails every comparison, and so drops out here.
            going = np.einsum("rii->r", information) * np.einsum("rii->r", inverse) < 1e7
            # Starting means lie closer to the data than any β can, so the first step may rise.
            allowance = np.inf if k == 1 and not from_beta else 1e-13 * before
            going &= deviance <= before + allowance
            slow = going & (np.abs(deviance - before) < Options.tol * (deviance + 0.1)) & (k > 0)
            if slow.any():
                dispersion = self._dispersions(rows)
                decrement = self._decrements(rows, old_weight, inverse, score)
                scale = (
                    dispersion
                    if self.model.family.fixed_dispersion
                    else np.minimum(dispersion, deviance)
                )
                done = slow & (decrement < STOP_WITHIN**2 * scale)
                at = which[done]
                fits.code[at], fits.orthonormal_beta[at], fits.inverse[at] = (
                    CONVERGED,
                    beta[done],
                    inverse[done],
                )
                fits.deviance[at], fits.dispersion[at] = deviance[done].clip(0), dispersion[done]
                if not self._canonical:
                    convex[at] = convex_rows(rows)[done].any(axis=1)
                going &= ~done
            if k > 5:
                separated = going & self._separates(beta, response.y)
                fits.code[which[separated]] = NO_MLE
                going &= ~separated
            beta, before, old_weight = beta + times(inverse, score), deviance, rows.weight
            if not going.any():
                break
            if not going.all():
                which, beta, before, old_weight = (
                    a[going] for a in (which, beta, before, old_weight)
                )
                response = response.subset(going)
        return fits, convex

    def _dispersions(self, rows: Rows) -> Array:
        (n, p), size = self.X.shape, len(rows.eta)
        if self.model.family.fixed_dispersion:
            return np.ones(size)
        return dot(rows.pearson, rows.pearson) / (n - p if n > p else np.nan)

    def _decrements(self, rows: Rows, old_weight: Array, inverse: Array, score: Array) -> Array:
        """The Newton decrement, or NaN where a single fit might not believe it."""
        step = times(inverse if self._canonical else invert(self.grams(rows.curvature)), score)
        decrement = dot(step, score)
        change = old_weight / rows.weight
        steady = ((change >= 1 - MOST_WEIGHT_CHANGE) & (change <= 1 + MOST_WEIGHT_CHANGE)).all(
            axis=1
        )
        if not self._canonical or self.model.region.bounded:
            shift = step @ self._XT
            decrement = np.maximum(decrement, dot(rows.weight, shift * shift))
            if self.model.region.bounded:
                blur = 1e-9 * np.abs(rows.eta).max(axis=1, keepdims=True)
                ahead, holds = rows.eta + 2 * shift, self.model.region.holds
                steady &= (holds(ahead - blur) & holds(ahead + blur)).all(axis=1)
        return np.where(steady, decrement, np.nan)

    def _separates(self, beta: Array, Y: Array) -> Mask:
        """Does β itself put every row clearly on its own side? That proves complete separation."""
        margins = self.model.region.runaway_signs(Y) * (beta @ self._XT)
        return margins.min(axis=1) > 1e-5 * np.abs(margins).max(axis=1)
