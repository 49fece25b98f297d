"""Is there a direction in which the likelihood rises for ever? Then there is no MLE.

A row with y = 0 in a logistic or log-linear model fits better the lower its η goes, and a row with
y = 1 the higher. Call the way it wants to go its sign s; other rows have s = 0. There is no MLE if
some d ≠ 0 has s·xᵀd ≥ 0 in the rows with a sign, and xᵀd = 0 in the rest. Finding such a d is a
linear programme. It covers complete and quasi-complete separation, and a level with only zeros.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..errors import InputError
from ..numerics.algebra import null_space, whitener
from ..numerics.arrays import Array, Mask

ROUNDING = 1e-12  # a margin smaller than this, for unit vectors x and d, is zero
CLEARLY = 1e-7  # the linear programme works to 1e-9, so it cannot be trusted with much less


@dataclass(frozen=True)
class Separation:
    """A direction d for β, the rows that gain along it, and the coefficients left undetermined."""

    direction: Array
    rows: Mask
    coefficients: Mask
    signs: Array


def find_separation(X: Array, signs: Array) -> Separation | None:
    """The separation that involves the most rows, or None if there is none."""
    if not signs.any():
        return None
    A, to_beta, rounding = _standardised(X)
    A, free = _unit_rows(A * np.where(signs < 0, -1, 1)[:, None]), signs != 0
    round_basis = whitener(A, np.ones(len(A)))
    # A round basis suits the solver, but for nearly collinear columns it blurs exact zeros.
    bases = [round_basis] if np.isfinite(round_basis).all() else []
    if not bases or np.linalg.cond(round_basis) > 1e3:
        bases.append(np.eye(A.shape[1]))
    for basis in bases:
        found, gaining = _widest_direction(_unit_rows(A @ basis), free)
        if not gaining.any():
            continue
        # The solver has tolerances, so its answer counts only if it holds for the data as given.
        found, slack = basis @ found, null_space(A[~gaining], rounding)
        for d in (slack @ (slack.T @ found), found):
            margins, zero = A @ d, rounding * np.linalg.norm(d)
            rows = margins > zero
            if rows.any() and (margins >= -zero).all() and not (rows & ~free).any():
                loose = np.column_stack([null_space(A[~rows], rounding), d / np.linalg.norm(d)])
                loose[np.abs(loose) < 1e-6] = 0
                moving = np.abs(to_beta @ loose) > 1e-9 * (np.abs(to_beta) @ np.abs(loose))
                return Separation(to_beta @ d, rows, moving.any(axis=1), signs)
    return None


def open_sides(X: Array, separation: Separation) -> Mask:
    """For each coefficient, can it go to −∞, and to +∞, with no loss of likelihood?"""
    A, to_beta, _ = _standardised(X)
    A = _unit_rows(A * np.where(separation.signs < 0, -1, 1)[:, None])
    found = np.zeros((X.shape[1], 2), dtype=bool)
    for j in np.flatnonzero(separation.coefficients):
        for end, side in enumerate((-1, 1)):
            aim = side * to_beta[j] / np.linalg.norm(to_beta[j])
            found[j, end] = aim @ _best_direction(A, separation.signs != 0, aim) > CLEARLY
    return found


def _standardised(X: Array) -> tuple[Array, Array, float]:
    """X centred and scaled, the matrix that takes a direction back to β, and the rounding in X.

    This changes no sign of xᵀd. Medians keep one far point from flattening the rest.
    """
    constant = (X[0] == X).all(axis=0)
    centre = np.zeros(X.shape[1])
    if constant.any():  # only an intercept can make up for centring
        centre = np.where(constant, 0, np.quantile(X, 0.5, axis=0, method="lower"))
    centred = X - centre
    scale = np.array([np.median(np.abs(column[column != 0])) for column in centred.T])
    to_beta = np.diag(1 / scale)
    to_beta[constant] -= centre / scale / X[0, constant, None]
    return centred / scale, to_beta, max(ROUNDING, 4e-16 * float(np.abs(centre / scale).max()))


def _unit_rows(matrix: Array) -> Array:
    lengths = np.linalg.norm(matrix, axis=1, keepdims=True)
    return np.asarray(matrix / np.where(lengths > 0, lengths, 1))


def _widest_direction(A: Array, free: Mask) -> tuple[Array, Mask]:
    """Add up solutions, each of which gains on rows that the earlier ones left at zero."""
    total, gaining = np.zeros(A.shape[1]), np.zeros(len(A), dtype=bool)
    while (free & ~gaining).any():
        d = _best_direction(A, free, A[free & ~gaining].sum(axis=0))
        new = free & ~gaining & (A @ d > CLEARLY)
        if not new.any():
            break
        total, gaining = total + d, gaining | new
    return total, gaining


def _best_direction(A: Array, free: Mask, objective: Array) -> Array:
    """Maximise objective·d over the unit box, with Ad ≥ 0 in the free rows and 0 in the others."""
    # Few constraints bind, so start with a sample, and add those that the answer breaks.
    used = np.zeros(len(A), dtype=bool)
    used[:: 1 + len(A) // 1000] = True
    while True:
        walls = np.vstack([-A[used], A[used & ~free]])
        d = _linear_programme(objective, walls)
        breach = np.where(used, 0, np.where(free, -(A @ d), np.abs(A @ d)))
        if breach.max() <= ROUNDING:
            return np.asarray(d)
        used[np.argsort(-breach)[: min(500, np.count_nonzero(breach > ROUNDING))]] = True


def _linear_programme(objective: Array, walls: Array) -> Array:
    """The best d in the unit box with walls·d ≤ 0. There is always one, since d = 0 is allowed."""
    from scipy.optimize import linprog

    options: Any = {"primal_feasibility_tolerance": 1e-9, "dual_feasibility_tolerance": 1e-9}
    presolve = len(objective) < 50  # on 400 dense columns, it takes nine tenths of the time
    zeros = np.zeros(len(walls))
    attempts: Any = [("highs", presolve), ("highs", not presolve), ("highs-ipm", False)]
    for method, with_presolve in attempts:
        options["presolve"] = with_presolve
        answer = linprog(-objective, walls, zeros, bounds=(-1, 1), method=method, options=options)
        if answer.status == 0 and answer.x is not None:
            return answer.x
    raise InputError(
        "The linear programme that looks for separation has failed, so it is not known whether a "
        "maximum likelihood estimate exists. Centre and scale the columns, or use fewer terms."
    )
