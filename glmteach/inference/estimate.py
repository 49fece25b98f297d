"""The result of a fit. It never changes, and computes each thing when first asked."""

from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np
import pandas as pd
from scipy import special

from ..checks.derivatives import require_own
from ..checks.inputs import NO_SEED, SEED_OF_RESIDUALS, as_choice, as_generator, or_else
from ..control.stopping import EPSILON, deviance_noise, magnitude, pearson_dispersion, quick_root
from ..cures.negative_binomial import shape_derivatives
from ..errors import InputError, in_rows, lists_its_arguments, warn
from ..numerics.algebra import gram, whitener
from ..numerics.arrays import Array, Cached, lazy, quietly
from ..numerics.printing import printable
from ..rows import Rows
from ..search import Cause
from ..specification import Specification
from ..trace import Trace
from .criteria import aic, loglik, null_deviance
from .residuals import quantile_residuals

COVARIANCES = ("expected", "observed", "sandwich", "HC3")
LEVERAGE_ONE = 1 - 1e-10

NO_PENALISED_SANDWICH = (
    "The sandwich estimates the spread of the ordinary score, which Firth's estimate does not "
    "solve. Use cov='expected' or a profile interval, or leave out the penalty."
)


def leverage_warning(where: str, kind: str) -> str:
    """What rows of leverage 1 do to a sandwich."""
    effect = "HC3 is 0/0, and so NaN" if kind == "HC3" else "the sandwich is too small, or even 0"
    return (
        f"The leverage is 1 in {where}. Such a row is fitted exactly whatever its response, so "
        f"{effect}. Use cov='expected', give one row for each observation, or merge small levels."
    )


@dataclass(frozen=True, eq=False, repr=False)
class Estimate(Cached):
    """The end of a search, with the numbers that follow from it alone. `Fit` adds the rest."""

    model: Specification
    trace: Trace
    status: str
    message: str
    penalty: str | None = None
    cause: Cause | None = field(default=None, kw_only=True)

    def __setstate__(self, state: dict[str, Any]) -> None:
        if "cause" not in state:
            state = {**state, "cause": _cause_in_0_3_0(state["message"])}
        super().__setstate__(state)

    def __repr__(self) -> str:
        penalty = ", Firth's penalty" if self.penalty else ""
        return printable(f"<Fit: {self.model.family}, {self.model.link}{penalty}. {self.message}>")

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
        """coef / se: z where the dispersion is known, t where it is estimated. NaN if `exact`."""
        se = self._se * np.nan if self.exact else self._se
        return self._by_name(self.trace.path[-1] / se, "statistic")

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
        return null_deviance(self.model, self.penalty)

    @lazy
    def aic(self) -> float:
        """Akaike's criterion as R computes it. NaN with no likelihood, or with a penalty."""
        return np.nan if self.penalty else aic(self.model, self.deviance)

    @lazy
    def bic(self) -> float:
        """Schwarz's criterion: `aic` with the log of the number of rows in place of 2."""
        price = np.log(len(self.model.y))
        return np.nan if self.penalty else float(aic(self.model, self.deviance, price))

    @lazy
    def loglik(self) -> float:
        """The log-likelihood at the estimate, as in `aic`, and NaN where that is.

        As in R, a whole count of weight m is m copies of that count. `model.loglik` takes it as a
        mean of m counts, so the two then differ by a constant.
        """
        return np.nan if self.penalty else loglik(self.model, self.deviance)

    @lazy
    def penalised_loglik(self) -> float:
        """ℓ + ½ log det I, which Firth's method maximises. NaN for any other fit."""
        return loglik(self.model, self.trace[-1].objective) if self.penalty else np.nan

    @property
    def shape(self) -> float | None:
        """The negative binomial's shape: infinite with no overdispersion. None for others."""
        return self.trace[-1].shape

    @lazy
    def shape_se(self) -> float | None:
        """The shape's standard error, from its observed information. NaN if it was given."""
        if self.shape is None:
            return None
        if not (self.converged and self.model.family.estimates_shape):
            return np.nan
        return float(1 / np.sqrt(shape_derivatives(self.model, self.rows.mu, self.shape)[1]))

    @lazy
    def exact(self) -> bool:
        """Is φ estimated from residuals that are only rounding? Then nothing can be tested."""
        model, rows, beta = self.model, self.rows, self.trace[-1].beta
        if model.family.fixed_dispersion or beta is None or not self.df_resid:
            return False
        cancelled = rows.weight @ (np.abs(model.X) @ np.abs(beta)) ** 2
        pearson = self.dispersion * self.df_resid
        return bool(pearson <= (100 * EPSILON) ** 2 * (magnitude(model, rows) + cancelled))

    @lazy
    def dispersion(self) -> float:
        """1 where the family fixes φ, else the Pearson estimate."""
        return pearson_dispersion(self.model, self.rows)

    @property
    def df_resid(self) -> int:
        """n − p."""
        return len(self.model.y) - len(self.model.names)

    @lists_its_arguments
    def estimate_dispersion(self, method: str = "pearson") -> float:
        """Estimate φ by "pearson", "deviance" or "ml", even where the family fixes it at 1."""
        method = as_choice("method", method, ("pearson", "deviance", "ml"))
        self.require_inference("An estimate of the dispersion")
        if not self.df_resid:
            raise InputError("There are as many coefficients as rows. Drop a term to estimate φ.")
        if method == "ml":
            require_own(self.model.family, "ml_dispersion")
            return self.model.family.ml_dispersion(self.deviance, self.model.weights)
        total = self.deviance if method == "deviance" else self.rows.pearson @ self.rows.pearson
        return float(total) / self.df_resid

    @lists_its_arguments
    def cov(self, kind: str = "expected") -> pd.DataFrame:
        """The estimate's covariance: I⁻¹ ("expected"), J⁻¹ ("observed"), "sandwich" or "HC3".

        "sandwich" is HC0. "HC3" divides each row's score by 1 − leverage, for small samples.
        """
        root = self.model.basis @ self.cov_root(kind)
        return pd.DataFrame(root @ root.T, index=self.model.names, columns=self.model.names)

    @lists_its_arguments
    def residuals(self, kind: str = "deviance", seed: Any = NO_SEED) -> pd.Series:
        """The "deviance", "pearson", "working", "response" or "quantile" residuals.

        Quantile residuals of a discrete response are randomised, from `seed`. With none given they
        come from a fixed stream that is not that of `seed=0`, nor of any seed that made your data.
        """
        kind = as_choice("kind", kind, ("deviance", "pearson", "working", "response", "quantile"))
        rows = self.rows
        if kind == "quantile":
            if self.status == "not_converged":
                self.require_inference("A quantile residual")
            self.require_spread("A quantile residual")
            rng = as_generator(or_else(seed, SEED_OF_RESIDUALS))
            values = quantile_residuals(self.model, rows, self.dispersion, rng)
        elif kind == "deviance":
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
        return self._by_row(np.where(hat > LEVERAGE_ONE, 1.0, hat), "leverage")

    @property
    @quietly
    def cooks_distance(self) -> pd.Series:
        """About how far the estimate moves without each row. NaN for a row of leverage 1."""
        hat, p = self.leverage.to_numpy(), len(self.model.names)
        distance = (self.rows.pearson / (1 - hat)) ** 2 * hat / (self.dispersion * p)
        return self._by_row(np.where(hat < 1, distance, np.nan), "cooks_distance")

    @lazy
    def rows(self) -> Rows:
        """What each row contributes at the last iterate, with no adjustment for a penalty."""
        last = self.trace[-1]
        return self.model.response.at(last.eta) if self.penalty else last.rows

    def require_inference(self, what: str) -> None:
        """Raise InputError unless the estimate is an ordinary maximum and φ is available."""
        if not self.converged:
            raise InputError(f"{what} needs a converged fit, and this one is not. {self.message}")
        self._require_dispersion(what)

    def require_spread(self, what: str) -> None:
        """Raise InputError unless φ is known, or estimated from more than rounding."""
        self._require_dispersion(what)
        if self.exact or self._deviance_is_rounding:
            raise InputError(
                f"{what} needs the dispersion, but the fit is exact: its residuals are 0, apart "
                "from rounding. Check that the response varies, and is not computed from the terms."
            )

    @lazy
    def _deviance_is_rounding(self) -> bool:
        """For tiny residuals the deviance is Pearson's statistic, unless rounding has spoilt it."""
        if self.model.family.fixed_dispersion:
            return False
        pearson = self.dispersion * self.df_resid
        if self.status == "no_mle":  # the residuals may all be on their way to 0
            return self.deviance < 1e-7
        tiny = pearson < 1e3 * deviance_noise(self.model, self.rows)
        return tiny and abs(self.deviance - pearson) > 1e-2 * pearson

    def _require_dispersion(self, what: str) -> None:
        if np.isnan(self.dispersion):
            raise InputError(
                f"{what} needs the dispersion, which cannot be estimated from as many "
                "coefficients as rows. Drop a term, or add data."
            )

    def cov_root(self, kind: str = "expected") -> Array:
        """L such that LLᵀ is the covariance in the orthonormal basis, where nothing cancels."""
        kind = as_choice("covariance", kind, COVARIANCES)
        self.require_inference("A covariance, interval or test")
        X, white = self.model.orthonormal.X, self._whitener
        if kind == "expected":
            return white * np.sqrt(self.dispersion)
        middle = self.rows.curvature if kind == "observed" else self._squared_scores(kind)
        if np.isnan(middle).any():
            return white * np.nan
        values, vectors = np.linalg.eigh(gram(X, middle, white))
        if kind == "observed":
            return np.asarray(white @ vectors * np.sqrt(self.dispersion / values))
        return np.asarray(white @ vectors * np.sqrt(np.maximum(values, 0)))

    def _squared_scores(self, kind: str) -> Array:
        """The middle of the sandwich."""
        if self.penalty:
            raise InputError(NO_PENALISED_SANDWICH)
        hat = self.leverage.to_numpy()
        if (hat == 1).any():
            warn(leverage_warning(in_rows(self.model.index[hat == 1]), kind))
        return (self.rows.pull / (np.where(hat < 1, 1 - hat, np.nan) if kind == "HC3" else 1)) ** 2

    @lazy
    def _whitener(self) -> Array:
        orthonormal, last = self.model.orthonormal, self.trace[-1]
        beta = last.orthonormal_beta
        if self.penalty:
            return whitener(orthonormal.X, self.rows.weight)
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


def _cause_in_0_3_0(message: str) -> Cause | None:
    """That release pickled only the message. Two causes say more than the status does."""
    if message.startswith("The counts are not overdispersed"):
        return Cause.INFINITE_SHAPE
    return Cause.ONLY_ZEROS if "exists: every count is 0" in message else None
