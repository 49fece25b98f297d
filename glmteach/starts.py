"""Where the iterations begin. Coefficients here are those of `model.orthonormal`."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import solve_triangular

from .arrays import Array, quietly
from .errors import InputError
from .inputs import as_choice, as_coefficients
from .model import GLM
from .rows import Response, Rows


@quietly
def starting_rows(model: GLM, response: Response | None = None) -> Rows:
    """R's start: means close to the responses, or NaN where invalid. No β need give them."""
    response = response or model.response
    mu = model.family.starting_means(response.y, model.weights)
    low, high = model.region.mean_range
    if not (low < mu.min() and mu.max() < high):
        return response.at(np.where((low < mu) & (mu < high), model.link.g(mu), np.nan))
    rows = response.at(model.link.g(mu))
    vars(rows)["mu"] = mu  # no need to compute h(g(μ))
    return rows


def starting_point(model: GLM, start: str | ArrayLike) -> tuple[Array, Array]:
    """The start that the user asked for, as β and in the orthonormal basis."""
    inner = model.orthonormal
    if not isinstance(start, str):
        beta = as_coefficients("start", start, model.names)
        model.rows(beta, "start")
        return beta, solve_triangular(model.basis, beta)
    if as_choice("start", start, ("ols", "mean")) == "mean":
        point = constant_mean(inner)
    else:
        rows = starting_rows(model)
        if model.total_deviance(rows) < np.inf:
            point = inner.X.T @ (rows.eta - model.offset)  # least squares, as XᵀX = identity
            rows = inner.response.at(inner.X @ point + model.offset)
        if model.total_deviance(rows) == np.inf:
            raise InputError(
                f"start='ols' is outside the valid region: {model.invalid_means(rows)}. "
                "Use start='mean'."
            )
    return model.basis @ point, point


@quietly
def constant_mean(inner: GLM) -> Array:
    """Valid coefficients that give every row about the same mean."""
    y, m, (low, high) = inner.y, inner.weights, inner.region.mean_range
    # The plain average may be on the edge (all counts zero) or beyond it (a Gaussian log link).
    averages = [m @ v / m.sum() for v in (y, np.abs(y), inner.family.starting_means(y, m))]
    middle = inner.region.some_means()[1]
    levels = inner.link.g(np.array([mu for mu in (*averages, middle) if low < mu < high]))
    level = float(levels[np.isfinite(levels)][0])
    point = inner.X.T @ (level - inner.offset)
    if inner.deviance(point) == np.inf:
        point = _squeeze_inside(inner, level)
    return point


def _squeeze_inside(inner: GLM, level: float) -> Array:
    """With an offset or no intercept, a constant mean may be out of reach. Find any valid β."""
    from scipy.optimize import linprog

    X, offset, region = inner.X, inner.offset, inner.region
    ends = [(sign, end) for sign, end in ((1, region.low), (-1, region.high)) if np.isfinite(end)]
    room = min((abs(level - end) for _, end in ends), default=1.0)
    # With no finite end the trouble is overflow, so keep η below the level, or else above it.
    for walls in [ends] if ends else [[(-1, level + 1)], [(1, level - 1)]]:
        # Maximise the least distance from a wall, in units of `room`, up to 1.
        matrix = np.vstack([np.column_stack([-sign * X, np.ones(len(X))]) for sign, _ in walls])
        limits = np.concatenate([sign * (offset - end) / room for sign, end in walls])
        bounds = [(None, None)] * X.shape[1] + [(None, 1)]
        answer = linprog([0] * X.shape[1] + [-1], matrix, limits, bounds=bounds).x
        if answer is not None and inner.deviance(room * answer[:-1]) < np.inf:
            return np.asarray(room * answer[:-1])
    raise InputError(
        f"No coefficients were found that give every row a valid mean for the {inner.family} "
        f"with the {inner.link}. Add an intercept, check that the offset is on the scale of the "
        "link, or choose another link."
    )
