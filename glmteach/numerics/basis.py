"""An orthonormal basis for the columns of X, and the check that they are independent.

All three steps give the same fitted means in any basis. The solver therefore iterates on Q = XT,
where raw years or timestamps cause no trouble, and reports β = Tγ.
"""

from collections.abc import Sequence

import numpy as np

from ..errors import RankError, listed, quoted
from .algebra import null_space, quick_whitener
from .arrays import Array, quietly

# A dependence shows as a singular value near 1e-16, and a quartic in the raw year as 1e-11.
RANK_TOLERANCE = 1e-13


@quietly
def orthonormal_basis(X: Array, names: Sequence[str]) -> Array:
    """The triangular T that gives XT orthonormal columns. Raises RankError if there is none."""
    if not names:
        return np.empty((0, 0))
    basis = quick_whitener(X, np.ones(len(X))) if len(X) >= len(names) else None
    if basis is not None:
        return basis
    triangle, lengths = _unit_triangle(X)
    if len(X) < len(names) or null_space(triangle, RANK_TOLERANCE).size:
        found = dependences(X) or {len(names) - 1: list(range(len(names) - 1))}
        remedy = f"Remove {quoted(names[j] for j in found)}."
        raise RankError(f"{describe(X, names, found)} {remedy}{centring(X, found)}")
    return np.linalg.inv(triangle) / lengths[:, None]


def _unit_triangle(X: Array) -> tuple[Array, Array]:
    """The R of X = QR, with columns of length 1, and the lengths that they had."""
    scale = np.abs(X).max(axis=0)
    scale[scale == 0] = 1
    triangle = np.linalg.qr(X / scale, mode="r")
    lengths = np.linalg.norm(triangle, axis=0)
    lengths[lengths == 0] = 1
    return triangle / lengths, scale * lengths


@quietly
def dependences(X: Array) -> dict[int, list[int]]:
    """Each column that is a combination of earlier ones, with those columns. By Gram-Schmidt."""
    if len(X) >= X.shape[1] and quick_whitener(X, np.ones(len(X))) is not None:
        return {}
    kept: list[int] = []
    triangle, found = _unit_triangle(X)[0], {}
    floor, size = RANK_TOLERANCE * np.linalg.norm(triangle, 2), len(triangle)
    Q, recipes = np.zeros((size, size)), np.zeros((size, size))  # Q[i] = recipes[i]·(kept columns)
    for j, column in enumerate(triangle.T):
        k, rest = len(kept), column
        for _ in range(2):  # the second pass removes the rounding of the first
            rest = rest - (Q[:k] @ rest) @ Q[:k]
        shares = np.append(-(Q[:k] @ column) @ recipes[:k, :k], 1)
        length, total = np.linalg.norm(rest), np.linalg.norm(shares)
        if k < size and length > floor * total:
            Q[k], recipes[k, : k + 1] = rest / length, shares / length
            kept.append(j)
        else:
            found[j] = [kept[i] for i in np.flatnonzero(np.abs(shares[:k]) > 1e-7 * total)]
    return found


def describe(X: Array, names: Sequence[str], found: dict[int, list[int]]) -> str:
    """Say what `dependences` found."""
    findings = [
        f"'{names[j]}' is a combination of {quoted([names[i] for i in partners], 6)}"
        if partners
        else f"'{names[j]}' is zero in every row"
        for j, partners in found.items()
    ]
    few = ""
    if len(X) < len(names):
        few = f" There are {len(names)} columns but only {len(X)} rows."
    return (
        "The columns of X are linearly dependent, so the coefficients are not identified: "
        f"{listed(findings, 4)}.{few}"
    )


@quietly
def centring(X: Array, found: dict[int, list[int]]) -> str:
    """Advice for columns such as the powers of a year, which are dependent only by rounding."""
    far = (np.ptp(X, axis=0) > 0) & (np.abs(X.mean(axis=0)) > 5 * X.std(axis=0))
    likely = any(far[j] and far[partners].sum() > 1 for j, partners in found.items())
    if likely:
        return " If these are powers of a variable far from zero, centre the variable first."
    return ""
