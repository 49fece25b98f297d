"""Is there a direction in which the likelihood rises for ever? Then there is no MLE.

A row with y = 0 in a logistic or log-linear model fits better the lower its η goes, and a row with
y = 1 the higher. Call the way it wants to go its sign s; other rows have s = 0. There is no MLE if
some d ≠ 0 has s·xᵀd ≥ 0 in the rows with a sign, and xᵀd = 0 in the rest. Finding such a d is a
linear programme. It covers complete and quasi-complete separation, and a level with only zeros.
"""

from dataclasses import dataclass

import numpy as np

from .algebra import null_space, whitener
from .arrays import Array, Mask

ROUNDING = 1e-12  # a margin smaller than this, for unit vectors x and d, is zero
CLEARLY = 1e-7  # the linear programme works to 1e-9, so it cannot be trusted with much less


@dataclass(frozen=True)
class Separation:
    """A direction d for β, the rows that gain along it, and the coefficients left undetermined."""

    direction: Array
    rows: Mask
    coefficients: Mask


def find_separation(X: Array, signs: Array) -> Separation | None:
    """The separation that involves the most rows, or None if there is none."""
    if not signs.any():
        return None
    # Scaling rows or columns changes no sign. Medians keep one far point from flattening the rest.
    scale = np.array([np.median(np.abs(column[column != 0])) for column in X.T])
    A = _unit_rows(X / scale * np.where(signs < 0, -1, 1)[:, None])
    free = signs != 0
    round_basis = whitener(A, np.ones(len(A)))
    # A round basis suits the solver, but for nearly collinear columns it blurs exact zeros.
    collinear = not np.linalg.cond(round_basis) < 1e5
    for basis in [round_basis, np.eye(len(scale))][: 1 + collinear]:
        if not np.isfinite(basis).all():
            continue
        found, gaining = _widest_direction(_unit_rows(A @ basis), free)
        if not gaining.any():
            continue
        # The solver has tolerances, so its answer counts only if it holds for the data as given.
        found, slack = basis @ found, null_space(A[~gaining], ROUNDING)
        for d in (slack @ (slack.T @ found), found):
            margins, zero = A @ d, ROUNDING * np.linalg.norm(d)
            rows = margins > zero
            if rows.any() and (margins >= -zero).all() and not (rows & ~free).any():
                loose = np.abs(null_space(A[~rows], ROUNDING)).max(axis=1, initial=0)
                loose = np.maximum(loose, np.abs(d) / np.linalg.norm(d))
                return Separation(d / scale, rows, loose > 1e-6)
    return None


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
    from scipy.optimize import linprog

    # Few constraints bind, so start with a sample, and add those that the answer breaks.
    used = np.zeros(len(A), dtype=bool)
    used[:: 1 + len(A) // 1000] = True
    options = {"primal_feasibility_tolerance": 1e-9, "dual_feasibility_tolerance": 1e-9}
    while True:
        walls = np.vstack([-A[used], A[used & ~free]])
        d = linprog(-objective, walls, np.zeros(len(walls)), bounds=(-1, 1), options=options).x  # type: ignore[call-overload]
        if d is None:
            return np.zeros_like(objective)
        breach = np.where(used, 0, np.where(free, -(A @ d), np.abs(A @ d)))
        if breach.max() <= ROUNDING:
            return np.asarray(d)
        used[np.argsort(-breach)[: min(500, np.count_nonzero(breach > ROUNDING))]] = True
