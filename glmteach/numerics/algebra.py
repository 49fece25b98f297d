"""The linear algebra under the fit. No n-by-n matrix is ever formed."""

import numpy as np
from scipy.linalg import lapack

from ..errors import SingularError
from .arrays import Array, quietly

ROWS_AT_A_TIME = 2048  # rows at a time: the temporary copy stays in the processor's cache


def gram(X: Array, w: Array, basis: Array | None = None) -> Array:
    """XᵀWX for W = diag(w), with X replaced by X·basis if a basis is given."""
    if len(X) <= ROWS_AT_A_TIME:
        return _gram_of_block(X, w, basis)
    blocks = [slice(i, i + ROWS_AT_A_TIME) for i in range(0, len(X), ROWS_AT_A_TIME)]
    return np.sum([_gram_of_block(X[rows], w[rows], basis) for rows in blocks], axis=0)


def _gram_of_block(X: Array, w: Array, basis: Array | None) -> Array:
    columns = X.T if basis is None else basis.T @ X.T
    return (columns * w) @ columns.T


def solve(matrix: Array, vector: Array) -> Array:
    """Solve a square system, and refuse where rounding would decide the answer."""
    *_, solution, reciprocal_condition, _, _, _ = lapack.dgesvx(matrix, vector[:, None])
    if not (reciprocal_condition > 1e-14 and np.isfinite(solution).all()):
        raise SingularError(
            "This step cannot be computed: its linear system is singular or overflows. Either "
            "some fitted means are extreme, or columns of X are nearly collinear. Start nearer "
            "the data, centre the columns, or call model.fit(), which copes with both."
        )
    return solution[:, 0]


@quietly
def weighted_least_squares(X: Array, z: Array, w: Array) -> Array:
    """The β that minimises Σ w(z − Xβ)², from the normal equations."""
    return solve(gram(X, w), X.T @ (w * z))


def quick_whitener(X: Array, w: Array) -> Array | None:
    """`whitener` by Cholesky, or None where that would lose more than about six digits."""
    matrix = gram(X, w)
    triangle, failed = lapack.dpotrf(matrix)
    if failed:
        return None
    inverse = lapack.dtrtri(triangle)[0]
    inflation = matrix.diagonal() * (inverse * inverse).sum(axis=1)
    return inverse if inflation.max() < 1e6 else None


@quietly
def whitener(X: Array, w: Array) -> Array:
    """The triangular T with Tᵀ(XᵀWX)T = identity, so that (XᵀWX)⁻¹ = TTᵀ. NaN if there is none."""
    inverse = quick_whitener(X, w)
    if inverse is not None:
        return inverse
    order = np.argsort(-w)  # QR is accurate for wildly different weights if heavy rows lead
    triangle = np.linalg.qr(X[order] * np.sqrt(w[order])[:, None], mode="r")
    inverse, failed = lapack.dtrtri(triangle)
    return np.full_like(inverse, np.nan) if failed else inverse


def null_space(matrix: Array, tolerance: float) -> Array:
    """Orthonormal columns spanning the directions that `matrix` sends to (nearly) zero."""
    if not len(matrix):
        return np.eye(matrix.shape[1])
    _, values, directions = np.linalg.svd(np.linalg.qr(matrix, mode="r"))
    return directions[np.count_nonzero(values > tolerance * values[0]) :].T
