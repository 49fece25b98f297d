"""Profile intervals: the values of a coefficient that the likelihood-ratio test does not reject."""

import numpy as np
from scipy.optimize import brentq

from ..errors import InputError, listed, warn
from ..numerics.arrays import Array
from ..rescue.search import maximise
from .estimate import Estimate
from .hypotheses import critical_value


def profile_limits(fit: Estimate, level: float) -> Array:
    """Where the deviance, minimised over the other coefficients, is up by φ × the χ² quantile."""
    fit.require_inference("A profile interval")
    cutoff = np.sqrt(critical_value(level, 1, None))
    names = fit.model.names
    limits = np.array(
        [[_limit(fit, j, side, cutoff) for side in (-1, 1)] for j in range(len(names))]
    )
    open_ended = [
        f"'{name}'" for name, pair in zip(names, limits, strict=True) if not np.isfinite(pair).all()
    ]
    if open_ended:
        warn(
            f"The profile interval of {listed(open_ended)} lacks a limit. An infinite limit means "
            "that the likelihood does not fall far enough within a million standard errors, and "
            "NaN that a fit on the way failed. Try a lower level, or fewer terms."
        )
    return limits


def profile_deviance(fit: Estimate, j: int, value: float) -> float:
    """The least deviance with coefficient j held at `value`. NaN if that fit fails."""
    model = fit.model
    if len(model.names) == 1:
        return model.deviance([value])
    # Start where the quadratic approximation puts the other coefficients.
    root, beta = model.basis @ fit.cov_root(), fit.trace.path[-1]
    guess = np.delete(beta + root @ root[j] * (value - beta[j]) / (root[j] @ root[j]), j)
    others = model.names[:j] + model.names[j + 1 :]
    held = model._copy_with_design(
        np.delete(model.X, j, axis=1), others, model.offset + value * model.X[:, j]
    )
    try:
        trace, status, _ = maximise(held, start=guess if held.deviance(guess) < np.inf else None)
    except InputError:  # no coefficients are valid with this one held so far out
        return np.inf
    return np.nan if status == "not_converged" else trace[-1].deviance


def _limit(fit: Estimate, j: int, side: int, cutoff: float) -> float:
    estimate, se = fit.trace.path[-1][j], fit.se.iloc[j]
    if not se > 1e-14 * abs(estimate):
        return float(estimate)  # an exact fit

    def excess(distance: float) -> float:
        rise = profile_deviance(fit, j, estimate + side * distance * se) - fit.deviance
        # Capped, since the root finder needs finite values beyond the valid region too.
        return float(np.sqrt(np.clip(rise / fit.dispersion, 0, 1e4)) - cutoff)

    near, far = 0.0, cutoff
    while (beyond := excess(far)) < 0:
        near, far = far, 2 * far
        if far > 2e6:
            return side * np.inf
    for _ in range(10):  # a failed fit further out need not hide a limit nearer in
        if not np.isnan(beyond):
            break
        middle = (near + far) / 2
        if (value := excess(middle)) < 0:
            near = middle
        else:
            far, beyond = middle, value
    try:
        return float(estimate + side * se * brentq(excess, near, far, xtol=1e-7 * min(far, 1)))
    except ValueError:  # brentq met a NaN
        return np.nan
