"""Means for new rows, with standard errors by the delta method."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..checks import inputs
from ..errors import InputError, in_rows, quoted, warn
from ..model import Model
from ..numerics.arrays import Array, quietly
from .estimate import Estimate
from .hypotheses import critical_value, reference_df


@quietly
def predict(
    fit: Estimate, new: Any, scale: str, level: float, offset: ArrayLike | None
) -> pd.DataFrame:
    """See `Fit.predict`."""
    model, region, beta = fit.model, fit.model.region, fit.trace[-1].orthonormal_beta
    if beta is None:
        raise InputError(f"This fit has no coefficients to predict from. {fit.message}")
    if new is None and offset is None:
        X, shift, labels = model.orthonormal.X, model.offset, model.index
    else:
        X, shift, labels = _new_rows(model, new, offset)
        X = X @ model.basis
    eta: Array = X @ beta + shift
    se, quantile = np.full_like(eta, np.nan), np.nan
    if not fit.converged:
        warn(f"These predictions are from the last iterate, and have no intervals. {fit.message}")
    elif not np.isnan(fit.dispersion):
        se = np.linalg.norm(X @ fit.cov_root(), axis=1)
        quantile = np.sqrt(critical_value(level, 1, reference_df(fit)))
    centre, lower, upper = eta, eta - quantile * se, eta + quantile * se

    if scale == "response":
        invalid = ~region.holds(eta) & ~np.isnan(eta)
        if invalid.any():
            warn(
                f"The model gives no valid mean in {in_rows(labels[invalid])}, so the prediction "
                "is NaN there. Predict nearer the data, or use a link that keeps the mean in range."
            )
        eta = np.where(invalid, np.nan, eta)
        across_pole = (not region.monotone) & (lower <= 0) & (upper >= 0)
        ends = model.link.h(np.clip([lower, upper], region.low, region.high)) + 0 * eta
        centre, se = model.link.h(eta), np.abs(model.link.h_prime(eta)) * se + 0 * eta
        lower = np.where(across_pole, -np.inf, ends.min(axis=0))
        upper = np.where(across_pole, np.inf, ends.max(axis=0))
    return pd.DataFrame({"fit": centre, "se": se, "lower": lower, "upper": upper}, index=labels)


def _new_rows(model: Model, new: Any, offset: ArrayLike | None) -> tuple[Array, Array, pd.Index]:
    """The design, offset and labels of the rows to predict. Missing values give NaN."""
    if new is None:
        raise InputError("An offset is for new rows. Give `new` as well, or leave out `offset`.")
    if model.formula:
        X, shift, labels = model.formula.new_rows(new, offset_given=offset is not None)
        needs_offset = model.formula.offset_by_value
    else:
        if isinstance(new, pd.DataFrame) and set(model.names) <= set(map(str, new.columns)):
            new = new.rename(columns=str)[list(model.names)]
        elif isinstance(new, pd.DataFrame) and set(model.names) & set(map(str, new.columns)):
            raise InputError(f"new lacks some columns of X. It needs {quoted(model.names)}.")
        X, p = inputs.as_numbers("new", new), len(model.names)
        X = X.reshape(-1, 1) if p == 1 and X.ndim < 2 else np.atleast_2d(X)
        if X.shape[1:] != (p,):
            raise InputError(
                f"new has shape {X.shape}, but needs a column for each of {quoted(model.names)}. "
                "Give whole rows of the design, intercept included."
            )
        labels = new.index if isinstance(new, pd.DataFrame) else pd.RangeIndex(len(X))
        shift, needs_offset = np.zeros(len(X)), bool(model.offset.any())
    if offset is not None:
        given = inputs.as_numbers("offset", offset)
        shift = shift + (
            inputs.as_vector("offset", given, len(X), "new row") if given.ndim else given
        )
    elif needs_offset:
        raise InputError("The model has an offset, so the new rows need one. Give offset=...")
    infinite = np.isinf(X).any(axis=1) | np.isinf(shift)
    if infinite.any():
        raise InputError(f"new is infinite in {in_rows(labels[infinite])}. Correct those rows.")
    return X, shift, labels
