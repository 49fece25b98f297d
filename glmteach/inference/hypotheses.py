"""Wald, likelihood-ratio and score tests, and the intervals and ellipsoids of the Wald test."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import special

from ..checks import inputs
from ..errors import InputError, quoted, unknown
from ..numerics.algebra import null_space, whitener
from ..numerics.arrays import Array, frozen
from ..numerics.printing import number, p_value
from .estimate import Estimate


@dataclass(frozen=True)
class TestResult:
    """A statistic, its degrees of freedom and its p-value.

    The statistic is χ² on `df` where the dispersion is known. Where it is estimated, the
    statistic is divided by `df` and is F on `df` and `df_resid`.
    """

    __test__ = False  # not for pytest to collect

    name: str
    statistic: float
    df: int
    df_resid: int | None
    p_value: float

    def __repr__(self) -> str:
        known = self.df_resid is None
        law, df = ("chi-squared", self.df) if known else ("F", f"{self.df} and {self.df_resid}")
        p = p_value(self.p_value)
        return (
            f"{self.name} test: {law} = {number(self.statistic, 4)} on {df} df, "
            f"p {p.replace('<', '< ') if '<' in p else '= ' + p}"
        )


@dataclass(frozen=True, eq=False)
class Ellipsoid:
    """A confidence region. Column j of `axes` is a unit vector, along which it reaches
    `half_lengths[j]` from `centre`.
    """

    centre: Array
    axes: Array
    half_lengths: Array
    level: float

    def contains(self, value: ArrayLike) -> bool:
        """Is this point in the region?"""
        point = inputs.as_vector("value", value, len(self.centre), "dimension of the ellipsoid")
        return bool(np.linalg.norm((point - self.centre) @ self.axes / self.half_lengths) <= 1)

    def boundary(self, points: int = 200) -> Array:
        """Points round a two-dimensional ellipse, one per row."""
        if len(self.centre) != 2:
            raise InputError(
                "Only an ellipse can be drawn. Give confidence_ellipsoid two rows in A."
            )
        angle = np.linspace(0, 2 * np.pi, points)
        circle = np.column_stack([np.cos(angle), np.sin(angle)])
        return np.asarray(self.centre + circle * self.half_lengths @ self.axes.T)


def reference_df(fit: Estimate) -> int | None:
    """The degrees of freedom of the dispersion estimate, or None if the dispersion is known."""
    return None if fit.model.family.fixed_dispersion else fit.df_resid


def critical_value(level: float, df: int, df_resid: int | None) -> float:
    """The largest Wald statistic (on the χ² scale) that a region of this level allows."""
    if df_resid is None:
        return float(special.chdtri(df, 1 - level))
    return df * float(special.fdtri(df, df_resid, level))


def _result(name: str, chi_squared: float | Array, df: int, df_resid: int | None) -> TestResult:
    value = max(float(chi_squared), 0.0)
    if df_resid is None:
        return TestResult(name, value, df, None, float(special.chdtrc(df, value)))
    return TestResult(
        name, value / df, df, df_resid, float(special.fdtrc(df, df_resid, value / df))
    )


def wald_limits(fit: Estimate, level: float, cov: str) -> Array:
    """Estimate ± quantile × standard error."""
    se = np.linalg.norm(fit.model.basis @ fit.cov_root(cov), axis=1)
    reach = np.sqrt(critical_value(level, 1, reference_df(fit))) * se
    return np.asarray(fit.trace.path[-1][:, None] + np.outer(reach, [-1, 1]))


def wald_test(fit: Estimate, A: ArrayLike, value: ArrayLike | None, cov: str) -> TestResult:
    """(Aβ − ζ)ᵀ(A·cov·Aᵀ)⁻¹(Aβ − ζ)."""
    centre, root = _combinations(fit, A, cov)
    if value is not None:
        zeta = inputs.as_numbers("value", value)
        zeta = np.full(len(centre), zeta) if zeta.ndim == 0 else zeta
        zeta = inputs.as_vector("value", zeta, len(centre), "row of A")
        inputs.require_finite("value", zeta, pd.RangeIndex(len(zeta)))
        centre = centre - zeta
    standardised = centre @ whitener(root.T, np.ones(root.shape[1]))
    return _result("Wald", standardised @ standardised, len(centre), reference_df(fit))


def ellipsoid(fit: Estimate, A: ArrayLike | None, level: float, cov: str) -> Ellipsoid:
    """The region's axes are the eigenvectors of A·cov·Aᵀ."""
    centre, root = _combinations(fit, np.eye(len(fit.model.names)) if A is None else A, cov)
    axes, spreads, _ = np.linalg.svd(root, full_matrices=False)
    axes = axes * np.sign(axes[np.abs(axes).argmax(axis=0), np.arange(len(axes))])
    radius = np.sqrt(critical_value(level, len(centre), reference_df(fit)))
    return Ellipsoid(frozen(centre), frozen(axes), frozen(radius * spreads), level)


def _combinations(fit: Estimate, A: Any, cov: str) -> tuple[Array, Array]:
    """Aβ at the estimate, and a square root of its covariance."""
    names = fit.model.names
    words = [A] if isinstance(A, str) else A
    if isinstance(words, list | tuple | pd.Index) and all(isinstance(w, str) for w in words):
        for word in words:
            if word not in names:
                raise unknown("coefficient", word, names)
        A = np.eye(len(names))[[names.index(word) for word in words]]
    elif isinstance(A, pd.Series | pd.DataFrame) and set(A.axes[-1]) == set(names):
        A = A[list(names)]
    matrix = np.atleast_2d(inputs.as_numbers("A", A))
    if matrix.shape[1:] != (len(names),) or not matrix.size or not np.isfinite(matrix).all():
        raise InputError(
            f"A must hold finite numbers, with a row per hypothesis and a column for each of "
            f"{quoted(names)}, but has shape {matrix.shape}. You can also give coefficient names."
        )
    root = matrix @ fit.model.basis @ fit.cov_root(cov)
    lengths = np.linalg.norm(root, axis=1)
    if not lengths.all() or null_space(root.T / lengths, 1e-13).size:
        raise InputError(
            "The covariance of Aβ is singular: the rows of A are linearly dependent, or the fit "
            "is exact. Remove any row that is zero or repeats others."
        )
    return matrix @ fit.trace.path[-1], root


def lr_test(small: Estimate, large: Estimate) -> TestResult:
    """The likelihood-ratio test of `small` within `large`: the fall in deviance, over φ."""
    df = _extra_coefficients(small, large)
    small.require_inference("The likelihood-ratio test")
    large.require_inference("The likelihood-ratio test")
    fall = (small.deviance - large.deviance) / large.dispersion
    if fall < -1e-3:
        raise InputError(
            "The larger model has the higher deviance, so it is at a poor local maximum. "
            "Fit it again, starting from the smaller model's estimate."
        )
    return _result("Likelihood-ratio", fall, df, reference_df(large))


def score_test(small: Estimate, large: Estimate) -> TestResult:
    """Rao's test of `small` within `large`: UᵀI⁻¹U of the large model at the small one's estimate.

    Where the dispersion is known, the large model need not have an MLE.
    """
    df = _extra_coefficients(small, large)
    small.require_inference("The score test")
    if not large.model.family.fixed_dispersion:
        large.require_inference("The score test")
    X = large.model.orthonormal.X
    score = whitener(X, small.rows.weight).T @ (X.T @ small.rows.pull)
    return _result("Score", score @ score / large.dispersion, df, reference_df(large))


def _extra_coefficients(small: Estimate, large: Estimate) -> int:
    """How many more coefficients `large` has, once it is certain that the models are nested."""
    if not (hasattr(small, "trace") and hasattr(large, "trace")):
        raise InputError("The test compares two fits. Call .fit() on each model first.")
    a, b = small.model, large.model
    if (a.family.name, a.link.name) != (b.family.name, b.link.name):
        raise InputError(
            f"The models are not nested: one has the {a.family} and {a.link}, the other the "
            f"{b.family} and {b.link}. Use the same for both, or compare them by AIC."
        )
    labelled = a.formula and b.formula and len(a.formula.dropped) + len(b.formula.dropped)
    same = np.array_equal(a.y, b.y) and np.array_equal(a.weights, b.weights)
    if not same or (labelled and not a.index.equals(b.index)):
        raise InputError(
            f"The models are not fitted to the same rows: their responses or weights differ "
            f"({len(a.y)} and {len(b.y)} rows). Drop rows with missing values first, and fit "
            "both to that table."
        )
    df = len(b.names) - len(a.names)
    if df <= 0:
        raise InputError(
            f"The first model must be nested in the second, but they have {len(a.names)} and "
            f"{len(b.names)} coefficients. Give the smaller model first."
        )
    # Every η of the small model must be one that the large model can give.
    needed, span = np.column_stack([a.orthonormal.X, a.offset - b.offset]), b.orthonormal.X
    missed = np.linalg.norm(needed - span @ np.linalg.lstsq(span, needed)[0], axis=0)
    sizes = np.append(np.ones(len(a.names)), np.linalg.norm(a.offset) + np.linalg.norm(b.offset))
    blur = 1e-14 * sum(np.linalg.norm(np.abs(m.X).max(axis=0)[:, None] * m.basis) for m in (a, b))
    outside = missed > (1e-9 + blur * np.sqrt(len(a.y))) * sizes
    if outside.any():
        name = [*a.names, "the offset"][int(outside.argmax())]
        raise InputError(
            f"The models are not nested: the larger one cannot reproduce '{name}' of the smaller. "
            "Add that term to the larger model, or compare the two by AIC."
        )
    return df
