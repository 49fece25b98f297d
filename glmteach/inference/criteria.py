"""The null deviance, log-likelihood, AIC and BIC, by R's conventions. See docs/methods.md."""

import numpy as np

from ..control.options import DEFAULTS
from ..errors import NoValidCoefficients
from ..model import Model
from ..search import maximise
from ..search.ordinary import OrdinarySearch


def null_deviance(model: Model, penalty: str | None = None) -> float:
    """The deviance of the intercept and offset, or of the offset alone if there is no intercept."""
    y, m = model.y, model.weights
    if not model.has_intercept:
        return model.total_deviance(model.response.at(model.offset))
    constant = model.with_design(np.ones((len(y), 1)), ("(Intercept)",), model.offset)
    if penalty:
        found = maximise(constant, penalty=penalty)
        return found.last.deviance if found.status == "converged" else np.nan
    if not model.offset.any():
        return max(float(m @ model.family.unit_deviance(y, np.full_like(y, m @ y / m.sum()))), 0.0)
    try:
        found = OrdinarySearch(constant, DEFAULTS).run()  # which keeps the model's shape
    except NoValidCoefficients:  # no intercept makes this offset valid
        return np.inf
    return np.nan if found.status == "not_converged" else found.last.deviance


def aic(model: Model, deviance: float, price: float = 2.0) -> float:
    """−2 log-likelihood, and a price for each parameter, an estimated dispersion or shape too."""
    parameters = len(model.names)
    if not model.family.fixed_dispersion:
        parameters += 1
    if model.family.estimates_shape:
        parameters += 1
    return price * parameters - 2 * loglik(model, deviance)


def loglik(model: Model, deviance: float) -> float:
    """The log-likelihood of a fit with this deviance. NaN where there is no likelihood."""
    family, y, m, copies = model.family, model.y, model.weights, model.copies
    has_likelihood = family.has_likelihood(y, m) and family.still_holds("saturated_loglik")
    if not has_likelihood or deviance == np.inf:
        return np.nan
    dispersion = 1.0 if family.fixed_dispersion else deviance / copies.sum()
    if dispersion == 0:
        return np.inf
    saturated = copies @ family.saturated_loglik(y, m / copies, dispersion)
    return float(saturated - deviance / (2 * dispersion))
