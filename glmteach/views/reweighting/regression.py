"""The weighted regression at one iterate, and what is said of each of its stages."""

from enum import Enum

import numpy as np

from ...api import Fit
from ...numerics.algebra import weighted_least_squares
from ...numerics.arrays import Array
from ...numerics.printing import Table, number
from ..marks import Caption
from ..sending import coefficient_cells


class Stage(Enum):
    """One press each. The curve that follows a regression is the next iteration's first."""

    CURVE = "the curve"
    Z = "z"
    WEIGHTS = "the weights"
    LINE = "the regression"


STAGES = [stage.value for stage in Stage]


class Regression:
    """`beta` is its result, in the orthonormal basis, or NaN if the weights leave it none.

    `z` has the offset added back, so that it lies on the scale of η.
    """

    def __init__(self, fit: Fit, k: int) -> None:
        self.fit, self.k, self.iterate = fit, k, fit.trace[k]
        rows, self.model = self.iterate.rows, self.iterate.model
        self.y, self.mu, self.eta, self.w = rows.y, rows.mu, rows.eta, rows.weight
        self.equal_weights = np.ptp(self.w) < 1e-9 * self.w.max()
        self.z = rows.working_response + self.model.offset
        try:
            X, z = self.model.orthonormal.X, np.where(self.w > 0, rows.working_response, 0)
            self.beta = weighted_least_squares(X, z, self.w)
        except ValueError:
            self.beta = np.full(len(self.model.names), np.nan)

    def reaches(self, k: int) -> bool:
        """Is its result iterate number k?"""
        wanted = self.fit.trace[k].orthonormal_beta
        if wanted is None:
            return False
        return bool(np.linalg.norm(self.beta - wanted) <= 1e-6 * (np.linalg.norm(wanted) + 1e-9))

    def caption(self, stage: Stage, before: "Regression | None") -> Caption:
        """`before` is the regression of the iteration before, if there was one."""
        if stage is Stage.CURVE:
            words = self._of_curve(before)
        elif stage is Stage.Z:
            words = self._of_z()
        elif stage is Stage.WEIGHTS:
            words = self._of_weights()
        else:
            words = self._of_line()
        return Caption(f"Part {STAGES.index(stage.value) + 1} of 4. {words}", self._table(stage))

    def _of_curve(self, before: "Regression | None") -> str:
        if self.iterate.beta is None:
            return "The starting means (rings) follow the data, so there is no line yet."
        if self.k == 0:
            return "We start from a guess: means μ on the left, and η = g(μ) on the right."
        if before is not None and before.reaches(self.k):
            return "The curve follows the regression: μ = h(η). New means give new tangents."
        return f"This iterate is not the last regression's result ({self.iterate.note})."

    def _of_z(self) -> str:
        z = "z + offset" if self.model.offset.any() else "z"
        words = f"Each y goes along the link's tangent at its own mean: {z} = η + (y − μ)g′(μ)."
        if self.model.link.name == "identity":
            words += f" This link is its own tangent, so {z} = y."
        elif np.ptp(self.mu) <= 1e-9 * np.abs(self.mu).max():
            words += " The means are equal, so one tangent serves all."
        if self.fit.penalty:
            words += " Here y has Firth's adjustment."
        return words

    def _of_weights(self) -> str:
        least, most = (number(w, 3) for w in (self.w.min(), self.w.max()))
        if self.equal_weights:
            words = f"Every weight is {most}, because every z has the same variance."
        else:
            words = "A noisy z counts for less: w = m/(V(μ)g′(μ)²). "
            words += f"The weights run from {least} to {most}."
        later = self.fit.trace[-1].rows.weight
        if self.w.max() < 1.25 * self.w.min() and later.max() > 2 * later.min():
            words += " They are alike now, and will differ as the means move."
        return words

    def _of_line(self) -> str:
        if np.isnan(self.beta).any():
            return "Too few rows have any weight left, so this regression has no solution."
        if self.k == self.fit.n_iter and not self.fit.converged and not self.reaches(self.k):
            return f"The fit stopped before this regression. {self.fit.message}"
        if self.reaches(self.k) and self.fit.status != "no_mle":
            return "The regression returns the β that it started from, so IRLS has converged."
        if self.equal_weights:
            return "The weights are equal, so ordinary least squares fits z."
        return "Weighted least squares fits z, and keeps closest to the large circles."

    def _table(self, stage: Stage) -> Table:
        result = None
        if stage is Stage.LINE and np.isfinite(self.beta).all():
            result = self.model.basis @ self.beta
        rows = [
            ["this iterate", *self._cells(self.iterate.beta)],
            ["the regression", *self._cells(result)],
        ]
        measure = "penalised deviance" if self.fit.penalty else "deviance"
        return Table(["", *self.model.names, measure], rows)

    def _cells(self, beta: Array | None) -> list[str]:
        if beta is None:
            return ["-"] * (len(self.model.names) + 1)
        deviance = self.model.deviance(beta)
        cells = coefficient_cells(beta, self.model.X)
        return [*cells, number(deviance, 6) if np.isfinite(deviance) else "invalid"]
