"""Means for new rows, with standard errors by the delta method."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..checks import inputs
from ..checks.labels import as_pandas, has_row_labels, in_order, is_unlabelled
from ..errors import InputError, in_rows, quoted, warn
from ..numerics.arrays import Array, Mask, quietly
from ..specification import Specification
from .estimate import Estimate
from .hypotheses import critical_value, reference_df


@quietly
def predict(
    fit: Estimate, new: Any, scale: str, level: float, offset: ArrayLike | None
) -> pd.DataFrame:
    """See `Fit.predict`."""
    model = fit.model
    if fit.trace[-1].beta is None:
        raise InputError(f"This fit has no coefficients to predict from. {fit.message}")
    if new is None and offset is None:
        X, shift, labels = model.orthonormal.X, model.offset, model.index
    else:
        X, shift, labels = _new_rows(model, new, offset)
        X, lost = in_basis(model, X)
        if lost.any():
            warn(
                f"The data say nothing about the mean in {in_rows(labels[lost])}, which needs a "
                "column that was dropped as aliased, so the prediction is NaN there."
            )
    if not fit.converged:
        warn(f"These predictions are from the last iterate, and have no intervals. {fit.message}")
    table = means_at(fit, X, shift, scale, level).set_axis(labels)
    invalid = table["fit"].isna().to_numpy() & ~np.isnan(X.sum(axis=1) + shift)
    if invalid.any():
        warn(
            f"The model gives no valid mean in {in_rows(labels[invalid])}, so the prediction "
            "is NaN there. Predict nearer the data, or use a link that keeps the mean in range."
        )
    return table


def in_basis(model: Specification, X: Array) -> tuple[Array, Mask]:
    """New rows in the orthonormal basis, and those that cannot be estimated, which are NaN."""
    if model.aliasing is None:
        return X @ model.basis, np.zeros(len(X), dtype=bool)
    lost = model.aliasing.cannot_estimate(X)
    incomplete = lost | np.isnan(X).any(axis=1)
    return np.where(incomplete[:, None], np.nan, X[:, model.aliasing.kept] @ model.basis), lost


@quietly
def means_at(fit: Estimate, X: Array, shift: Array, scale: str, level: float) -> pd.DataFrame:
    """The table of `predict`, for rows in the orthonormal basis. An invalid mean is NaN."""
    model, region, beta = fit.model, fit.model.region, fit.trace[-1].orthonormal_beta
    assert beta is not None
    eta: Array = X @ beta + shift
    se, quantile = np.full_like(eta, np.nan), np.nan
    if fit.converged and not np.isnan(fit.dispersion):
        se = np.linalg.norm(X @ fit.cov_root(), axis=1)
        quantile = np.sqrt(critical_value(level, 1, reference_df(fit)))
    centre, lower, upper = eta, eta - quantile * se, eta + quantile * se

    if scale == "response":
        eta = np.where(region.holds(eta), eta, np.nan)
        across_pole = (not region.monotone) & (lower <= 0) & (upper >= 0)
        ends = model.link.h(np.clip([lower, upper], region.low, region.high)) + 0 * eta
        centre, se = model.link.h(eta), np.abs(model.link.h_prime(eta)) * se + 0 * eta
        lower = np.where(across_pole, -np.inf, ends.min(axis=0))
        upper = np.where(across_pole, np.inf, ends.max(axis=0))
    return pd.DataFrame({"fit": centre, "se": se, "lower": lower, "upper": upper})


def _new_rows(
    model: Specification, new: Any, offset: ArrayLike | None
) -> tuple[Array, Array, pd.Index]:
    """The design, offset and labels of the rows to predict. Missing values give NaN."""
    if new is None:
        raise InputError("An offset is for new rows. Give `new` as well, or leave out `offset`.")
    labelled, new = has_row_labels(new), as_pandas("new", new)
    names = (model.aliasing or model).names
    if isinstance(new, pd.Series) and (model.formula or len(names) > 1 or names[0] in new.index):
        labelled = new.name is not None
        new = pd.DataFrame([dict(new)], index=[new.name if labelled else 0])
    if model.formula:
        X, shift, labels = model.formula.new_rows(new, offset_given=offset is not None)
        needs_offset = model.formula.offset_by_value
    else:
        X, labels = _new_design(names, new)
        shift, needs_offset = np.zeros(len(X)), bool(model.offset.any())
    if offset is not None:
        given = inputs.as_numbers("offset", offset)
        if given.ndim:
            given = inputs.as_vector("offset", given, len(X), "new row")
        if isinstance(offset, pd.Series | pd.DataFrame) and labelled:
            given = given[in_order("offset", offset.index, labels, "the rows of new")]
        elif isinstance(offset, pd.Series | pd.DataFrame):
            labels = offset.index
        shift = shift + given
    elif needs_offset:
        raise InputError("The model has an offset, so the new rows need one. Give offset=...")
    infinite = np.isinf(X).any(axis=1) | np.isinf(shift)
    if infinite.any():
        raise InputError(f"new is infinite in {in_rows(labels[infinite])}. Correct those rows.")
    return X, shift, labels


def _new_design(names: tuple[str, ...], new: Any) -> tuple[Array, pd.Index]:
    """Rows of X, for a model that was made from arrays. Labelled columns go by name."""
    p = len(names)
    if isinstance(new, Mapping):
        from ..formula.design import as_table

        new = as_table("new", new)
    if isinstance(new, pd.DataFrame):
        if set(names) <= set(map(str, new.columns)):
            new = new.rename(columns=str)[list(names)]
        elif not is_unlabelled(new.columns, names):
            raise InputError(
                f"new lacks some columns of X. It needs {quoted(names)}. To match the columns by "
                "position, pass new.to_numpy()."
            )
    X = inputs.as_numbers("new", new)
    X = X.reshape(-1, 1) if p == 1 and X.ndim < 2 else np.atleast_2d(X)
    if X.shape[1:] != (p,):
        raise InputError(
            f"new has shape {X.shape}, but needs a column for each of {quoted(names)}. "
            "Give whole rows of the design, intercept included."
        )
    return X, new.index if isinstance(new, pd.DataFrame | pd.Series) else pd.RangeIndex(len(X))
