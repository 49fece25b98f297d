"""The model: the log-likelihood of β and its derivatives, as sums over the rows.

`gram(X, w)` is XᵀWX for W = diag(w). `as_positive` checks an argument and returns it.
A β is *valid* if the family allows every mean that it gives: a Poisson mean must be positive.
"""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .checks.inputs import as_positive
from .checks.region import Region
from .errors import InputError
from .evaluation.derived import Derived, remember_latest
from .families import Family
from .links import Link
from .numerics.algebra import gram
from .numerics.arrays import Array, frozen
from .numerics.basis import orthonormal_basis
from .rows import Rows


class Model(Derived):
    """y has mean μ = h(Xβ + offset) and variance φV(μ)/m. `GLM` checks these parts, and fits."""

    def __init__(
        self, X: Array, y: Array, family: Family, link: Link, m: Array, offset: Array,
        names: tuple[str, ...], index: pd.Index,
    ) -> None:  # fmt: skip
        self.X, self.y, self.offset = frozen(X), frozen(y), frozen(offset)
        self.weights = frozen(m)  # the group sizes
        self.family, self.link = family, link
        self.names, self.index = names, index  # the labels of the columns, and of the rows
        self.region = Region(family, link)  # the η that give a valid mean
        self.basis = frozen(orthonormal_basis(X, names))  # X·basis has orthonormal columns

    @remember_latest  # so that a step's score and information share their work
    def _rows_and_deviance(self, beta: Array) -> tuple[Rows, float]:
        eta = self.X @ beta + self.offset
        # Rows(family, link, y, weights, offset, eta), rearranged if a mean is extreme or n is huge.
        rows = self.response.at(eta)
        return rows, self.total_deviance(rows)  # rows.deviance.sum(), if every mean is valid

    def rows(self, beta: ArrayLike, argument: str = "beta") -> Rows:
        """What each row contributes at β. Raises InputError if β is outside the valid region."""
        rows, deviance = self._rows_and_deviance(beta)
        if deviance == np.inf:
            raise InputError(
                f"{argument} is outside the valid region: {self.invalid_means(rows)}. "
                f"Choose a {argument} whose means are nearer the data."
            )
        return rows

    def mean(self, beta: ArrayLike) -> Array:
        """μ = h(Xβ + offset)."""
        return self.rows(beta).mu.copy()

    def deviance(self, beta: ArrayLike) -> float:
        """Twice the log-likelihood lost against μ = y, for φ = 1. Infinite if β is invalid."""
        _, deviance = self._rows_and_deviance(beta)
        return deviance

    def loglik(self, beta: ArrayLike, dispersion: float = 1.0) -> float:
        """The log-likelihood ℓ(β), constants included. Minus infinity if β is invalid."""
        phi = as_positive("dispersion", dispersion)
        saturated = self.family.saturated_loglik(self.y, self.weights, phi).sum()
        return float(saturated - self.deviance(beta) / (2 * phi))

    def score(self, beta: ArrayLike, dispersion: float = 1.0) -> Array:
        """U(β) = Σ m(y − μ)h′(η)x/(φV(μ)), the gradient of the log-likelihood."""
        phi = as_positive("dispersion", dispersion)
        return self.X.T @ self.rows(beta).pull / phi

    def observed_information(self, beta: ArrayLike, dispersion: float = 1.0) -> Array:
        """J(β), minus the matrix of second derivatives of the log-likelihood."""
        phi = as_positive("dispersion", dispersion)
        return gram(self.X, self.rows(beta).curvature) / phi

    def expected_information(self, beta: ArrayLike, dispersion: float = 1.0) -> Array:
        """I(β) = XᵀWX/φ, the expectation of J(β)."""
        phi = as_positive("dispersion", dispersion)
        return gram(self.X, self.rows(beta).weight) / phi

    def working_weights(self, beta: ArrayLike) -> Array:
        """The diagonal of W: m·h′(η)²/V(μ)."""
        return self.rows(beta).weight.copy()

    def working_response(self, beta: ArrayLike) -> Array:
        """z = η − offset + (y − μ)g′(μ)."""
        return self.rows(beta).working_response.copy()
