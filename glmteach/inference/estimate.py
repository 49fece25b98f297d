"""The result of a fit. It never changes, and computes each thing when first asked."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd
from scipy import special

from ..checks.inputs import as_choice
from ..control.stopping import pearson_dispersion, quick_root
from ..errors import InputError, warn
from ..model import Model
from ..numerics.algebra import gram, whitener
from ..numerics.arrays import Array, lazy, quietly
from ..rows import Rows
from ..trace import Trace
from .criteria import aic, null_deviance


@dataclass(frozen=True, eq=False, repr=False)
class Estimate:
    """The end of a search, with the numbers that follow from it alone. `Fit` adds the rest."""

    model: Model
    trace: Trace
    status: str
    message: str

    def __repr__(self) -> str:
        return f"<Fit: {self.model.family}, {self.model.link}. {self.message}>"

    def warned(self) -> Self:
        """This fit, after a FitWarning if it is not at an ordinary maximum."""
        if not self.converged:
            warn(self.message)
        return self

    @property
    def converged(self) -> bool:
        """Is the last iterate a maximum inside the valid region?"""
        return self.status == "converged"

    @property
    def n_iter(self) -> int:
        """The number of iterates after the start."""
        return len(self.trace) - 1

    @property
    def coef(self) -> pd.Series:
        """The estimate of β."""
        return self._by_name(self.trace.path[-1], "coef")

    @property
    def se(self) -> pd.Series:
        """Standard errors, from the expected information at the estimate."""
        return self._by_name(self._se, "se")

    @property
    @quietly
    def statistic(self) -> pd.Series:
        """coef / se: z where the dispersion is known, t where it is estimated."""
        return self._by_name(self.trace.path[-1] / self._se, "statistic")

    @property
    def p_value(self) -> pd.Series:
        """Two-sided Wald p-values for each coefficient being zero."""
        left = -np.abs(self.statistic.to_numpy())
        known = self.model.family.fixed_dispersion
        tail = special.ndtr(left) if known else special.stdtr(self.df_resid, left)
        return self._by_name(2 * tail, "p_value")

    @property
    def fitted(self) -> pd.Series:
        """The fitted means, by row label."""
        return self._by_row(self.rows.mu, "fitted")

    @property
    def deviance(self) -> float:
        """The deviance at the estimate."""
        return self.trace[-1].deviance

    @lazy
    def null_deviance(self) -> float:
        """The deviance with only the offset and, if the model has one, an intercept."""
        return null_deviance(self.model)

    @lazy
    def aic(self) -> float:
        """Akaike's criterion as R computes it. NaN where there is no likelihood."""
        return aic(self.model, self.deviance)

    @lazy
    def dispersion(self) -> float:
        """1 where the family fixes φ, else the Pearson estimate."""
        return pearson_dispersion(self.model, self.rows)

    @property
    def df_resid(self) -> int:
        """n − p."""
        return len(self.model.y) - len(self.model.names)

    def estimate_dispersion(self, method: str = "pearson") -> float:
        """Estimate φ by "pearson", "deviance" or "ml", even where the family fixes it at 1."""
        method = as_choice("method", method, ("pearson", "deviance", "ml"))
        self.require_inference("An estimate of the dispersion")
        if not self.df_resid:
            raise InputError("There are as many coefficients as rows. Drop a term to estimate φ.")
        if method == "ml":
            return self.model.family.ml_dispersion(self.deviance, self.model.weights)
        total = self.deviance if method == "deviance" else self.rows.pearson @ self.rows.pearson
        return float(total) / self.df_resid

    def cov(self, kind: str = "expected") -> pd.DataFrame:
        """The estimate's covariance: I⁻¹ ("expected"), J⁻¹ ("observed") or "sandwich" (HC0)."""
        root = self.model.basis @ self.cov_root(kind)
        return pd.DataFrame(root @ root.T, index=self.model.names, columns=self.model.names)

    def residuals(self, kind: str = "deviance") -> pd.Series:
        """The "deviance", "pearson", "working" or "response" residuals."""
        kind = as_choice("kind", kind, ("deviance", "pearson", "working", "response"))
        rows = self.rows
        if kind == "deviance":
            values = np.sign(rows.residual) * np.sqrt(np.maximum(rows.deviance, 0))
        elif kind == "pearson":
            values = rows.pearson
        else:
            values = rows.working_residual if kind == "working" else rows.residual
        return self._by_row(values, f"{kind}_residual")

    @property
    @quietly
    def leverage(self) -> pd.Series:
        """The diagonal of the hat matrix of the last weighted regression."""
        white = self.model.orthonormal.X @ self._whitener
        hat = self.rows.weight * np.einsum("ij,ij->i", white, white)
        return self._by_row(np.where(hat > 1 - 1e-10, 1.0, hat), "leverage")

    @property
    @quietly
    def cooks_distance(self) -> pd.Series:
        """About how far the estimate moves without each row. NaN for a row of leverage 1."""
        hat, p = self.leverage.to_numpy(), len(self.model.names)
        distance = (self.rows.pearson / (1 - hat)) ** 2 * hat / (self.dispersion * p)
        return self._by_row(np.where(hat < 1, distance, np.nan), "cooks_distance")

    @lazy
    def rows(self) -> Rows:
        """What each row contributes at the last iterate."""
        return self.trace[-1].rows

    def require_inference(self, what: str) -> None:
        """Raise InputError unless the estimate is an ordinary maximum and φ is available."""
        if not self.converged:
            raise InputError(f"{what} needs a converged fit, and this one is not. {self.message}")
        if np.isnan(self.dispersion):
            raise InputError(
                f"{what} needs the dispersion, which cannot be estimated from as many "
                "coefficients as rows. Drop a term, or add data."
            )

    def cov_root(self, kind: str = "expected") -> Array:
        """L such that LLᵀ is the covariance in the orthonormal basis, where nothing cancels."""
        kind = as_choice("covariance", kind, ("expected", "observed", "sandwich"))
        self.require_inference("A covariance, interval or test")
        X, white = self.model.orthonormal.X, self._whitener
        if kind == "expected":
            return white * np.sqrt(self.dispersion)
        middle = self.rows.curvature if kind == "observed" else self.rows.pull**2
        values, vectors = np.linalg.eigh(gram(X, middle, white))
        if kind == "observed":
            return np.asarray(white @ vectors * np.sqrt(self.dispersion / values))
        return np.asarray(white @ vectors * np.sqrt(np.maximum(values, 0)))

    @lazy
    def _whitener(self) -> Array:
        orthonormal, last = self.model.orthonormal, self.trace[-1]
        beta = last.orthonormal_beta
        # The stopping rule has usually just formed this very matrix.
        root = quick_root(orthonormal, beta) if beta is not None and last.valid else None
        return whitener(orthonormal.X, last.working_weights) if root is None else root

    @lazy
    def _se(self) -> Array:
        if not self.converged:
            return np.full(len(self.model.names), np.nan)
        root = self.model.basis @ self._whitener
        return np.asarray(np.hypot.reduce(np.abs(root), axis=1) * np.sqrt(self.dispersion))

    def _by_name(self, values: Array, name: str) -> pd.Series:
        return pd.Series(values, index=self.model.names, name=name, copy=True)

    def _by_row(self, values: Array, name: str) -> pd.Series:
        return pd.Series(values, index=self.model.index, name=name, copy=True)
