"""The model: data, a family and a link, and the log-likelihood with its derivatives."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from . import inputs
from .algebra import gram
from .arrays import Array, frozen, lazy, quietly
from .basis import orthonormal_basis
from .errors import InputError, in_rows
from .families import Family
from .links import Link
from .region import Region
from .rows import Response, Rows

if TYPE_CHECKING:
    from .existence import Separation
    from .fit import Fit
    from .formula import Formula


class GLM:
    """A generalized linear model: y has mean μ = h(Xβ + offset) and variance φV(μ)/m.

    `X` is the whole design, intercept included. `weights` are the group sizes m, and `y` is then
    the group mean; rows of weight zero are left out. `family` and `link` are names or objects,
    and `link=None` is R's default for the family. The arguments are copied, never changed.

    >>> model = GLM([[1, 0], [1, 1], [1, 2]], [1, 3, 4], family="poisson")
    >>> model.score([0, 0])
    array([5., 8.])
    >>> model.expected_information([0, 0])
    array([[3., 3.],
           [3., 5.]])
    """

    formula: Formula | None = None
    _latest: tuple[bytes, Rows, float] | None = None

    def __init__(
        self,
        X: ArrayLike,
        y: ArrayLike,
        family: str | Family = "poisson",
        link: str | Link | None = None,
        weights: ArrayLike | None = None,
        offset: ArrayLike | None = None,
        names: Any = None,
    ) -> None:
        self.family = inputs.as_family(family)
        self.link = inputs.as_link(self.family.default_link if link is None else link)
        self.region = Region(self.family, self.link)
        inputs.check_derivatives(self.family, self.link, self.region.some_means())

        design = inputs.as_design(X)
        n, each = len(design), "row of X"
        self.names = inputs.column_names(names, X, design)
        response = inputs.as_vector("y", y, n, each)
        m = np.ones(n) if weights is None else inputs.as_vector("weights", weights, n, each)
        shift = np.zeros(n) if offset is None else inputs.as_vector("offset", offset, n, each)
        labels = inputs.row_labels(n, X=X, y=y, weights=weights, offset=offset)

        inputs.require_finite("weights", m, labels)
        inputs.require(m >= 0, "weights is negative", m, labels, "Give group sizes, 0 or more.")
        self.present = m > 0
        if not self.present.any():
            raise InputError("weights is zero in every row, so no rows are left. Give group sizes.")
        if not self.present.all():
            design, response, m, shift = (a[self.present] for a in (design, response, m, shift))
            labels = labels[self.present]
        if not np.isfinite(design).all():
            for name, column in zip(self.names, design.T, strict=True):
                inputs.require_finite(f"The column '{name}' of X", column, labels)
        inputs.require_finite("offset", shift, labels)
        inputs.check_response(self.family, response, m, labels)

        self.X, self.y, self.weights, self.offset = map(frozen, (design, response, m, shift))
        self.index = labels
        self.basis = frozen(orthonormal_basis(design, self.names))

    @classmethod
    def from_formula(
        cls,
        formula: str,
        data: pd.DataFrame | Mapping[str, Any],
        family: str | Family = "poisson",
        link: str | Link | None = None,
        weights: str | ArrayLike | None = None,
        offset: str | ArrayLike | None = None,
    ) -> GLM:
        """Build the model from an R formula. `weights` and `offset` may name columns of `data`."""
        from .formula import Formula

        parsed = Formula(formula, data, inputs.as_family(family), weights, offset)
        model = cls(parsed.X, parsed.y, family, link, parsed.weights, parsed.offset, parsed.names)
        model.formula = parsed
        return model

    def __repr__(self) -> str:
        n, p = self.X.shape
        return f"<GLM: {self.family}, {self.link}, {n} rows, {p} coefficient{'s' * (p > 1)}>"

    def deviance(self, beta: ArrayLike) -> float:
        """Twice the log-likelihood lost against μ = y, for φ = 1. Infinite if β is invalid."""
        return self._evaluate(beta)[1]

    def loglik(self, beta: ArrayLike, dispersion: float = 1.0) -> float:
        """The log-likelihood ℓ(β), constants included. Minus infinity if β is invalid."""
        phi = inputs.as_positive("dispersion", dispersion)
        saturated = self.family.saturated_loglik(self.y, self.weights, phi).sum()
        return float(saturated - self.deviance(beta) / (2 * phi))

    def score(self, beta: ArrayLike, dispersion: float = 1.0) -> Array:
        """U(β), the gradient of the log-likelihood."""
        return self.X.T @ self.rows(beta).pull / inputs.as_positive("dispersion", dispersion)

    def observed_information(self, beta: ArrayLike, dispersion: float = 1.0) -> Array:
        """J(β), minus the matrix of second derivatives of the log-likelihood."""
        phi = inputs.as_positive("dispersion", dispersion)
        return gram(self.X, self.rows(beta).curvature) / phi

    def expected_information(self, beta: ArrayLike, dispersion: float = 1.0) -> Array:
        """I(β) = XᵀWX/φ, the expectation of J(β)."""
        return gram(self.X, self.rows(beta).weight) / inputs.as_positive("dispersion", dispersion)

    def mean(self, beta: ArrayLike) -> Array:
        """μ = h(Xβ + offset)."""
        return self.rows(beta).mu.copy()

    def working_weights(self, beta: ArrayLike) -> Array:
        """The diagonal of W: m·h′(η)²/V(μ)."""
        return self.rows(beta).weight.copy()

    def working_response(self, beta: ArrayLike) -> Array:
        """z = η − offset + (y − μ)g′(μ)."""
        rows = self.rows(beta)
        return rows.eta - self.offset + rows.working_residual

    def fit(
        self,
        method: str = "auto",
        start: str | ArrayLike | None = None,
        safeguard: str | None = "halving",
        stop: str = "auto",
        tol: float = 1e-8,
        max_iter: int = 100,
    ) -> Fit:
        """Maximise the likelihood, keep every iterate, and warn unless a maximum was reached.

        - `method`: "newton", "fisher", "irls", or "auto": IRLS, with a restart if that fails.
        - `start`: None for R's starting means, "ols", "mean", or one number per coefficient.
        - `safeguard`: "halving", "damping" (Levenberg-Marquardt) or None.
        - `stop`: "deviance", "relative", "absolute", or "auto": R's rule, and at a maximum.

        >>> model = GLM([[1, 0], [1, 1], [1, 2]], [1, 3, 4], family="poisson")
        >>> model.fit("newton", start=[0, 0.5]).trace[1].beta.round(3)
        array([0.308, 0.638])
        """
        from .solver import Options, maximise

        return maximise(
            self, Options.checked(method, safeguard, stop, tol, max_iter), start
        ).warned()

    def rows(self, beta: ArrayLike, argument: str = "beta") -> Rows:
        """What each row contributes at β. Raises InputError if β is outside the valid region."""
        rows, deviance = self._evaluate(beta)
        if deviance == np.inf:
            raise InputError(
                f"{argument} is outside the valid region: {self.invalid_means(rows)}. "
                f"Choose a {argument} whose means are nearer the data."
            )
        return rows

    def invalid_means(self, rows: Rows) -> str:
        """Say which rows have a mean that is not allowed."""
        outside = ~self.region.holds(rows.eta) & np.isfinite(rows.eta)
        if outside.any():
            return (
                f"the linear predictor must lie between {self.region.low:g} and "
                f"{self.region.high:g}, and gives an invalid mean in {in_rows(self.index[outside])}"
            )
        extreme = ~(rows.deviance < np.finfo(float).max / len(self.y))
        return f"the mean is invalid or too extreme to compute in {in_rows(self.index[extreme])}"

    @quietly
    def total_deviance(self, rows: Rows) -> float:
        """Add up the rows' deviances, or give infinity if any mean is invalid."""
        total = float(rows.deviance.sum())
        valid = abs(total) < np.inf and (
            not self.region.bounded or self.region.holds(rows.eta).all()
        )
        return max(total, 0.0) if valid else np.inf

    def _evaluate(self, beta: ArrayLike) -> tuple[Rows, float]:
        # A step asks for several quantities at one β, so the latest rows are kept.
        latest = self._latest
        if latest is None or type(beta) is not np.ndarray or latest[0] != _key(beta):
            vector = inputs.as_coefficients("beta", beta, self.names)
            rows = self._rows_at(vector)
            latest = self._latest = _key(vector), rows, self.total_deviance(rows)
        return latest[1:]

    @quietly
    def _rows_at(self, beta: Array) -> Rows:
        return self.response.at(self.X @ beta + self.offset)

    def _with(self, **changes: Any) -> GLM:
        """A copy with some attributes replaced. Nothing is checked again."""
        twin = object.__new__(type(self))
        derived = ("_latest", "response", "orthonormal", "separation", "has_intercept")
        vars(twin).update({k: v for k, v in vars(self).items() if k not in derived}, **changes)
        return twin

    def _on(self, X: Array, names: tuple[str, ...], offset: Array) -> GLM:
        """The same responses with another design and offset."""
        return self._with(X=X, names=names, offset=offset, basis=orthonormal_basis(X, names))

    @lazy
    def response(self) -> Response:
        """The part of the model that does not involve X."""
        return Response(self.family, self.link, self.y, self.weights)

    @lazy
    def orthonormal(self) -> GLM:
        """The same model on the orthonormal columns X·basis, where the solver works."""
        return self._with(X=self.X @ self.basis, basis=np.eye(len(self.names)))

    @lazy
    def has_intercept(self) -> bool:
        """Is some column of X constant?"""
        return any(np.ptp(column) == 0 for column in self.X.T)

    @lazy
    def separation(self) -> Separation | None:
        """The direction in which the likelihood rises for ever, if there is one."""
        from .existence import find_separation

        y, (low, high) = self.y, self.region.mean_range
        if y.min() < low or y.max() > high:
            # Identical rows act through their mean, which can be past the limit when some are not.
            key = np.column_stack([self.X, self.offset])
            group = np.unique(key, axis=0, return_inverse=True)[1].ravel()
            y = (np.bincount(group, self.weights * y) / np.bincount(group, self.weights))[group]
        return find_separation(self.X, self.region.escape(y))


def _key(beta: Array) -> bytes:
    return beta.tobytes() if beta.dtype == float and beta.ndim == 1 else b""


def glm(
    formula: str,
    data: pd.DataFrame | Mapping[str, Any],
    family: str | Family = "poisson",
    link: str | Link | None = None,
    weights: str | ArrayLike | None = None,
    offset: str | ArrayLike | None = None,
    **options: Any,
) -> Fit:
    """Build a model from a formula and fit it. `options` go to `GLM.fit`.

    >>> from glmteach import load
    >>> fit = glm("cases ~ time", load("polio"), family="poisson", link="log")
    >>> fit.status, fit.n_iter, round(fit.deviance, 2)
    ('converged', 5, 333.55)
    """
    return GLM.from_formula(formula, data, family, link, weights, offset).fit(**options)
