"""Where the iterations begin. Coefficients here are those of `model.orthonormal`."""

import dataclasses

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import solve_triangular

from ..checks.inputs import as_choice, as_coefficients
from ..errors import InputError, NoValidCoefficients
from ..model import Model
from ..numerics.algebra import weighted_least_squares
from ..numerics.arrays import Array, frozen, quietly
from ..trace import Iterate, record

Start = Iterate | ArrayLike | None  # coefficients, or None for means close to the responses


def first_iterate(model: Model, start: Start, method: str) -> Iterate:
    """Iterate 0: R's starting means, what the user asked for, or where an earlier run ended."""
    if isinstance(start, Iterate):
        return start
    if start is None:
        deviance = model.total_deviance(model.response.at_starting_means())
        return Iterate(model, None, None, deviance, method, "start")
    if isinstance(start, str):
        return record(model, _named_start(model, start), method, "start")
    beta = as_coefficients("start", start, model.names)
    model.rows(beta, "start")
    return at_coefficients(model, beta, method)


def at_coefficients(model: Model, beta: Array, method: str) -> Iterate:
    """A start at these coefficients of the user's own columns."""
    first = record(model, solve_triangular(model.basis, beta), method, "start")
    return dataclasses.replace(first, beta=frozen(beta))  # as typed, with no rounding


def first_regression(start: Iterate) -> Array:
    """From starting means there is no β to step from, so every method begins by regressing."""
    rows = start.rows
    return weighted_least_squares(start.model.orthonormal.X, rows.working_response, rows.weight)


def _named_start(model: Model, start: str) -> Array:
    orthonormal = model.orthonormal
    if as_choice("start", start, ("ols", "mean")) == "mean":
        beta = constant_mean(orthonormal)
    else:
        rows = model.response.at_starting_means()
        if model.total_deviance(rows) < np.inf:
            beta = orthonormal.X.T @ (rows.eta - model.offset)  # least squares, as XᵀX = identity
            rows = orthonormal.response.at(orthonormal.X @ beta + model.offset)
        if model.total_deviance(rows) == np.inf:
            raise InputError(
                f"start='ols' is outside the valid region: {model.invalid_means(rows)}. "
                "Use start='mean'."
            )
    return beta


@quietly
def constant_mean(orthonormal: Model) -> Array:
    """Valid coefficients that give every row about the same mean."""
    y, m, (low, high) = orthonormal.y, orthonormal.weights, orthonormal.region.mean_range
    # The plain average may be on the edge (all counts zero) or beyond it (a Gaussian log link).
    averages = [m @ v / m.sum() for v in (y, np.abs(y), orthonormal.family.starting_means(y, m))]
    middle = orthonormal.region.some_means()[1]
    levels = orthonormal.link.g(np.array([mu for mu in (*averages, middle) if low < mu < high]))
    level = float(levels[np.isfinite(levels)][0])
    beta = orthonormal.X.T @ (level - orthonormal.offset)
    if orthonormal.deviance(beta) == np.inf:
        beta = _squeeze_inside(orthonormal, level)
    return beta


def _squeeze_inside(orthonormal: Model, level: float) -> Array:
    """With an offset or no intercept, a constant mean may be out of reach. Find any valid β."""
    from scipy.optimize import linprog

    X, offset, region = orthonormal.X, orthonormal.offset, orthonormal.region
    ends = [(sign, end) for sign, end in ((1, region.low), (-1, region.high)) if np.isfinite(end)]
    room = min((abs(level - end) for _, end in ends), default=1.0)
    # With no finite end the trouble is overflow, so keep η below the level, or else above it.
    for walls in [ends] if ends else [[(-1, level + 1)], [(1, level - 1)]]:
        # Maximise the least distance from a wall, in units of `room`, up to 1.
        matrix = np.vstack([np.column_stack([-sign * X, np.ones(len(X))]) for sign, _ in walls])
        limits = np.concatenate([sign * (offset - end) / room for sign, end in walls])
        bounds = [(None, None)] * X.shape[1] + [(None, 1)]
        answer = linprog([0] * X.shape[1] + [-1], matrix, limits, bounds=bounds).x
        if answer is not None and orthonormal.deviance(room * answer[:-1]) < np.inf:
            return np.asarray(room * answer[:-1])
    family, y = orthonormal.family, orthonormal.y
    broken = np.isnan(family.unit_deviance(y, np.full_like(y, region.some_means()[0])))
    if broken.any():
        raise NoValidCoefficients(
            f"unit_deviance of the {family} is NaN at y = {y[broken][0]:g}. Correct that method. "
            "For y times a logarithm, use scipy.special.xlogy, which gives 0 where y is 0."
        )
    raise NoValidCoefficients(
        f"No coefficients were found that give every row a valid mean for the "
        f"{orthonormal.family} with the {orthonormal.link}. Add an intercept, check that the "
        "offset is on the scale of the link, or choose another link."
    )
