"""One step of each method: from the current β to the next.

U is the score, J the observed information and I the expected information.
`solve(A, b)` is A⁻¹b, and `as_coefficients` checks that β has a number for each column of X.
"""

from .checks.inputs import as_coefficients
from .model import Model
from .numerics.algebra import solve, weighted_least_squares
from .numerics.arrays import Array


def newton_step(model: Model, beta: Array) -> Array:
    """Newton-Raphson: β + J⁻¹U."""
    beta = as_coefficients("beta", beta, model.names)
    return beta + solve(model.observed_information(beta), model.score(beta))


def fisher_step(model: Model, beta: Array) -> Array:
    """Fisher scoring: β + I⁻¹U."""
    beta = as_coefficients("beta", beta, model.names)
    return beta + solve(model.expected_information(beta), model.score(beta))


def irls_step(model: Model, beta: Array) -> Array:
    """IRLS: regress the working response on X, with the working weights."""
    z, w = model.working_response(beta), model.working_weights(beta)
    return weighted_least_squares(model.X, z, w)
