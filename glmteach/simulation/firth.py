"""Firth's method on a batch of replicates at once. `cures/firth.py` has the formulas."""

from collections.abc import Iterator

import numpy as np

from ..cures.firth import adjusted
from ..evaluation.response import Response
from ..numerics.arrays import Array, quietly
from ..rows import Rows
from ..search.driver import IRLS_ITERATION_LIMIT
from ..search.firth import HIGH_LEVERAGE, MOST_PUSHED, PLAIN_STEPS, PUSH, SAME_HEIGHT
from .batch import CONVERGED, Batch, BatchFits, dot, invert, times

MOST_HALVINGS = 30


class FirthBatch(Batch):
    """Newton's method, from the starts that a single fit tries. The highest maximum is kept."""

    @quietly
    def fit(self, Y: Array) -> BatchFits:
        rows = self.response(Y).at_starting_means()
        first = self.first_regression(rows)
        found, best = self._ascend(Y, first)
        beta = found.copy()
        for start in self._other_starts(Y, first, found):
            other, height = self._ascend(Y, start, found)
            higher = height < best - SAME_HEIGHT
            beta[higher], best[higher] = other[higher], height[higher]

        fits, done = BatchFits.empty(*beta.shape), np.isfinite(best)
        rows = self.response(Y).at(self.eta(beta))
        fits.code[done], fits.dispersion[done] = CONVERGED, 1.0
        fits.orthonormal_beta[done], fits.inverse[done] = beta[done], self._inverse(rows)[done]
        fits.deviance[done] = self.deviances(rows)[done]
        return fits

    def penalised_deviances(self, rows: Rows) -> Array:
        """D − log det I, up to a constant. NaN where it cannot be computed."""
        sign, log_det = np.linalg.slogdet(self.grams(rows.weight))
        return np.where(sign > 0, self.deviances(rows) - log_det, np.nan)

    def _other_starts(self, Y: Array, beta: Array, found: Array) -> Iterator[Array]:
        response = self.response(Y)
        rows = response.at(self.eta(found))
        inverse = self._inverse(rows)
        leverage, each = self.leverages(rows.weight, inverse), np.arange(len(Y))
        for rank, i in enumerate(np.argsort(-leverage, axis=1)[:, :MOST_PUSHED].T):
            direction = times(inverse, self.X[i])
            push = np.copysign(PUSH, rows.residual[each, i]) / dot(direction, self.X[i])
            wanted = (leverage[each, i] > HIGH_LEVERAGE) | (rank == 0)
            if wanted.any():
                yield found + np.where(wanted, push, np.nan)[:, None] * direction
        for k in range(2, max(PLAIN_STEPS) + 1):
            rows = response.at(self.eta(beta))
            beta = beta + times(invert(self.grams(rows.weight)), rows.pull @ self.X)
            if k in PLAIN_STEPS:
                yield beta

    def _ascend(self, Y: Array, beta: Array, known: Array | None = None) -> tuple[Array, Array]:
        """The maxima and their penalised deviances. NaN if none was reached, or a known one."""
        ends, heights = np.full_like(beta, np.nan), np.full(len(beta), np.nan)
        which, response = np.arange(len(beta)), self.response(Y)
        here = self.penalised_deviances(response.at(self.eta(beta)))
        for _ in range(2 * IRLS_ITERATION_LIMIT):
            step, decrement = self._steps(response.at(self.eta(beta)))
            done = decrement < 1e-12
            ends[which[done]], heights[which[done]] = beta[done], here[done]
            going = ~done & np.isfinite(step).all(axis=1) & np.isfinite(here)
            if known is not None:  # no need to finish a second climb to the same point
                gap = beta + step - known[which]
                going &= ~((decrement < 1e-2) & (dot(gap, gap) < 1e-2 * dot(step, step)))
            if not going.any():
                break
            which, response = which[going], response.subset(going)
            beta, here = self._halve(response, beta[going], step[going], here[going])
        return ends, heights

    def _steps(self, rows: Rows) -> tuple[Array, Array]:
        """Newton's step and decrement. If J is not positive definite, IRLS's step and NaN."""
        X, inverse = self.X, self._inverse(rows)
        leverage = self.leverages(rows.weight, inverse)
        y, m = adjusted(rows, leverage)
        score = (m * (y - rows.mu)) @ X
        fixed_leverages = self.grams(rows.weight * m / rows.m)
        slope = self.model.family.variance_prime(rows.mu)
        parts = np.stack([inverse @ self.grams(rows.weight * slope * x) for x in X.T], axis=1)
        flat = (*parts.shape[:2], -1)
        crossed = parts.reshape(flat) @ parts.swapaxes(2, 3).reshape(flat).swapaxes(1, 2)
        change = self.grams(leverage * slope**2) - crossed
        newton = times(invert(fixed_leverages - change / 2), score)
        step = np.where(np.isnan(newton), times(invert(fixed_leverages), score), newton)
        return step, dot(newton, score)

    def _halve(
        self, response: Response, beta: Array, step: Array, here: Array
    ) -> tuple[Array, Array]:
        new, there = beta + step, np.full_like(here, np.nan)
        worse = np.ones(len(beta), dtype=bool)
        for k in range(MOST_HALVINGS):
            new[worse] = beta[worse] + step[worse] / 2**k
            there[worse] = self.penalised_deviances(response.subset(worse).at(self.eta(new[worse])))
            worse = ~(there <= here + 1e-11 * (1 + np.abs(here)))
            if not worse.any():
                break
        return new, np.where(worse, np.nan, there)

    def _inverse(self, rows: Rows) -> Array:
        """I⁻¹, or NaN where it is too badly conditioned for this fast path."""
        information = self.grams(rows.weight)
        inverse = invert(information)
        inverse[~(np.einsum("rii->r", information) * np.einsum("rii->r", inverse) < 1e9)] = np.nan
        return inverse
