"""Firth's method: maximise ℓ(β) + ½ log det I(β), which has a finite maximum for any data.

The gradient of that is the ordinary score of adjusted data. With h the leverage of a row, add h/2
to its count, and for a proportion also add h to its trials. So the loop and its steps stay as they
are. Only the rows change, and the deviance that the safeguard watches.
"""

from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from ..errors import InputError
from ..evaluation.derived import remember_latest
from ..evaluation.response import Response
from ..links import LINKS
from ..model import Model
from ..numerics.algebra import gram, whitener
from ..numerics.arrays import Array, Mask
from ..rows import Rows


def adjusted(rows: Rows, leverage: Array) -> tuple[Array, Array]:
    """The responses and the group sizes, after the leverages have been added."""
    m = rows.m + leverage if rows.family.has_trials else rows.m
    return (rows.m * rows.y + leverage / 2) / m, m


class Penalised(Model):
    """A model whose deviance is D(β) − log det I(β), and whose rows are the adjusted data.

    I is formed from `columns`, which are orthonormal; that changes log det I by `constant`. A
    smaller model made from this one keeps them, so that a test has one penalty on both sides.
    """

    separation = None

    def __init__(self, model: Model) -> None:
        require_penalty_applies(model)
        super().__init__(
            model.X, model.y, model.family, model.link, model.weights, model.offset,
            model.names, model.index,
        )  # fmt: skip
        self.columns = model.orthonormal.X
        self.constant = -2 * float(np.log(np.abs(model.basis.diagonal())).sum())

    def with_rows(self, keep: Mask, X: Array, names: tuple[str, ...]) -> Self:
        twin = super().with_rows(keep, X, names)
        twin.columns = self.columns[keep]
        return twin

    def rows_at(self, eta: Array) -> Rows:
        return self._adjust(eta)[0]

    @remember_latest
    def _rows_and_deviance(self, beta: Array) -> tuple[Rows, float]:
        return self._adjust(self.X @ beta + self.offset)

    def _adjust(self, eta: Array) -> tuple[Rows, float]:
        rows = self.response.at(eta)
        Q, log_det = self.hat_root(rows)
        leverage = (Q * Q).sum(axis=1)
        y, m = adjusted(rows, leverage)
        deviance = self.total_deviance(rows) - log_det
        new = Response(self.region, y, m, self.offset).at(eta)
        return new, deviance if np.isfinite(deviance) else np.inf

    def hat_root(self, rows: Rows) -> tuple[Array, float]:
        """Q such that QQᵀ is the hat matrix, and log det I."""
        root = whitener(self.columns, rows.weight)  # triangular, and root·rootᵀ = I⁻¹
        Q = np.sqrt(rows.weight)[:, None] * (self.columns @ root)
        return Q, -2 * float(np.log(np.abs(root.diagonal())).sum())

    def observed_information(self, beta: ArrayLike, dispersion: float = 1.0) -> Array:
        return self.curvature(beta, self.X) / dispersion

    def curvature(self, beta: ArrayLike, X: Array) -> Array:
        """Minus the second derivatives, along these columns. IRLS has only the first term."""
        adjusted_rows = self.rows(beta)
        fixed_leverages = gram(X, adjusted_rows.weight)
        rows = self.response.at(adjusted_rows.eta)
        Q, _ = self.hat_root(rows)
        A = self.family.variance_prime(rows.mu)[:, None] * X  # d log w/dβ
        crossed = (Q.T @ (column[:, None] * A) for column in Q.T)
        change = gram(A, (Q * Q).sum(axis=1)) - sum(part.T @ part for part in crossed)
        return fixed_leverages - change / 2


def penalty_applies(model: Model) -> bool:
    """Is this a logistic or a log-linear Poisson model, whatever its classes are called?"""
    family, mu = model.family, model.region.some_means()
    if not (family.firth_link and family.fixed_dispersion and family.still_holds("firth_link")):
        return False
    return np.allclose(model.link.g(mu), LINKS[family.firth_link].g(mu), rtol=1e-12, atol=0)


def require_penalty_applies(model: Model) -> None:
    """Raise InputError for any other model."""
    if not penalty_applies(model):
        raise InputError(
            "penalty='firth' is for family='binomial' with the logit link, and for "
            f"family='poisson' with the log link. This model has the {model.family} and the "
            f"{model.link}. Change those, or leave out the penalty."
        )
