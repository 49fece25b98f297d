"""One step of each method: from the current β to the next."""

from .algebra import solve, weighted_least_squares
from .arrays import Array
from .inputs import as_coefficients
from .model import GLM


def newton_step(model: GLM, beta: Array) -> Array:
    """Newton-Raphson: β + J⁻¹U."""
    beta = as_coefficients("beta", beta, model.names)
    return beta + solve(model.observed_information(beta), model.score(beta))


def fisher_step(model: GLM, beta: Array) -> Array:
    """Fisher scoring: β + I⁻¹U."""
    beta = as_coefficients("beta", beta, model.names)
    return beta + solve(model.expected_information(beta), model.score(beta))


def irls_step(model: GLM, beta: Array) -> Array:
    """IRLS: regress the working response on X, with the working weights."""
    z, w = model.working_response(beta), model.working_weights(beta)
    return weighted_least_squares(model.X, z, w)
