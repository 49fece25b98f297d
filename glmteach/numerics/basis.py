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
    basis = quick_whitener(X, np.ones(len(X)))
    if basis is not None:
        return basis
    scale = np.abs(X).max(axis=0)
    scale[scale == 0] = 1
    triangle = np.linalg.qr(X / scale, mode="r")
    lengths = np.linalg.norm(triangle, axis=0)
    lengths[lengths == 0] = 1
    triangle /= lengths
    if null_space(triangle, RANK_TOLERANCE).size:
        raise RankError(_dependences(triangle, names, len(X)))
    return np.linalg.inv(triangle) / (scale * lengths)[:, None]


def _dependences(triangle: Array, names: Sequence[str], n: int) -> str:
    """Go through the columns in order, and say which earlier ones each redundant one repeats."""
    kept: list[int] = []
    findings, redundant = [], []
    floor = RANK_TOLERANCE * np.linalg.norm(triangle, 2)
    for j, name in enumerate(names):
        _, values, directions = np.linalg.svd(triangle[:, [*kept, j]])
        if np.count_nonzero(values > floor) > len(kept):
            kept.append(j)
            continue
        shares = np.abs(directions[-1, :-1])
        partners = [names[i] for i, share in zip(kept, shares, strict=True) if share > 1e-7]
        cause = f"is a combination of {quoted(partners)}" if partners else "is zero in every row"
        findings.append(f"'{name}' {cause}")
        redundant.append(name)
    few = f" There are {len(names)} columns but only {n} rows." if n < len(names) else ""
    return (
        f"The columns of X are linearly dependent, so the coefficients are not identified: "
        f"{listed(findings, 4)}.{few} Remove {quoted(redundant)}, or the term it comes from. "
        "If these are powers of a variable far from zero, centre the variable first."
    )
