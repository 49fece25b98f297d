"""What is worked out from a model's parts and kept, and the models that are derived from it.

A derived model starts as a copy, and a copy has no caches. So it can keep nothing that is stale.
"""

import copy
import functools
from collections.abc import Callable
from typing import Any, Self, TypeVar

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..checks.inputs import as_coefficients
from ..checks.region import Region
from ..checks.separation import Separation, find_separation
from ..errors import InputError, in_rows
from ..families import Family
from ..links import Link
from ..numerics.arrays import Array, Cached, Mask, frozen, is_whole, lazy, quietly
from ..numerics.basis import orthonormal_basis
from ..rows import Rows
from .response import Response

AnyModel = TypeVar("AnyModel", bound="Derived")
Value = TypeVar("Value")


class Derived(Cached):
    """The base of `Model`, whose `__init__` sets these parts and says what they are."""

    X: Array
    y: Array
    weights: Array
    offset: Array
    family: Family
    link: Link
    names: tuple[str, ...]
    index: pd.Index
    region: Region
    basis: Array
    trials: Array | None = None  # of cbind(successes, failures), which weights then multiply
    remembers = False  # only the solver's copy does, since a user may write into a result

    def with_response(self, y: Array) -> Self:
        """The same design with other responses, each the mean of `weights` observations."""
        if y.shape[-1:] != self.y.shape:
            raise InputError(f"y has the shape {y.shape}. Give one for each of {len(self.y)} rows.")
        twin = copy.copy(self)
        twin.y, twin.trials = frozen(y.copy()), None
        return twin

    def with_design(self, X: Array, names: tuple[str, ...], offset: Array) -> Self:
        """The same responses with another design, which may have no columns, and offset."""
        twin = self._for_another_design()
        twin.X, twin.names, twin.offset = frozen(X), names, frozen(offset)
        twin.basis = orthonormal_basis(X, names)
        return twin

    def with_rows(self, keep: Mask, X: Array, names: tuple[str, ...]) -> Self:
        """Some of the rows, with this design for them."""
        twin = self.with_design(X, names, self.offset[keep])
        twin.y, twin.weights, twin.index = self.y[keep], self.weights[keep], self.index[keep]
        twin.trials = None if self.trials is None else self.trials[keep]
        return twin

    def with_family(self, family: Family) -> Self:
        """The same data and link under another family."""
        twin, columns = copy.copy(self), copy.copy(self.orthonormal)
        twin.family = columns.family = family
        twin.region = columns.region = Region(family, self.link)
        # A fit has a model for each shape that it tries. They share what the shape cannot change.
        twin._orthonormal = columns
        if "separation" in vars(self) and family.mean_range == self.family.mean_range:
            twin.separation = self.separation
        return twin

    def _for_another_design(self) -> Self:
        """A copy without whatever describes the columns of X, such as a subclass's formula."""
        return copy.copy(self)

    @property
    def orthonormal(self) -> Self:
        """The same model on the orthonormal columns X·basis, where the solver works."""
        return self._orthonormal

    @lazy
    def _orthonormal(self) -> Any:
        twin = self._for_another_design()
        twin.X = frozen((self.basis.T @ self.X.T).T)  # stored by column, which makes XᵀWX faster
        twin.basis, twin.remembers = np.eye(len(self.names)), True
        return twin

    @lazy
    def copies(self) -> Array:
        """In a fit's `loglik`, a row stands for this many equal rows, as it does in R."""
        trials = self.trials
        if trials is not None and is_whole(trials) and is_whole(trials * self.y):
            return self.weights / trials
        return self.family.row_copies(self.y, self.weights)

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

    def rows_at(self, eta: Array) -> Rows:
        """The rows that the steps use at these linear predictors."""
        return self.response.at(eta)

    def forget(self) -> None:
        """Free the memory that the latest evaluation holds."""
        self.orthonormal._latest.clear()

    @lazy
    def _latest(self) -> dict[str, tuple[bytes, Any]]:
        return {}

    @lazy
    def response(self) -> Response:
        """The part of the model that does not involve X."""
        return Response(self.region, self.y, self.weights, self.offset)

    @lazy
    def has_intercept(self) -> bool:
        """Is some column of X constant?"""
        return any(np.ptp(column) == 0 for column in self.X.T)

    @lazy
    def separation(self) -> Separation | None:
        """The direction in which the likelihood rises for ever, if there is one."""
        y, (low, high) = self.y, self.region.mean_range
        if y.min() < low or y.max() > high:
            # Identical rows act through their mean, which can be past the limit when some are not.
            key = np.column_stack([self.X, self.offset])
            group = np.unique(key, axis=0, return_inverse=True)[1].ravel()
            y = (np.bincount(group, self.weights * y) / np.bincount(group, self.weights))[group]
        return find_separation(self.X, self.region.runaway_signs(y))


def remember_latest(
    compute: Callable[[AnyModel, Array], Value],
) -> Callable[[AnyModel, ArrayLike], Value]:
    """Check β, and keep the latest result, since a step asks for several things at one β."""
    name, quiet = compute.__name__, quietly(compute)

    @functools.wraps(compute)
    def remembered(model: AnyModel, beta: ArrayLike) -> Value:
        latest = model._latest.get(name)
        plain = type(beta) is np.ndarray and beta.dtype == float and beta.ndim == 1
        if not (latest and plain and latest[0] == beta.tobytes()):  # type: ignore[union-attr]
            vector = as_coefficients("beta", beta, model.names)
            latest = vector.tobytes(), quiet(model, vector)
            if model.remembers:
                model._latest[name] = latest
        return latest[1]

    return remembered
