"""The check of a user's own link or family."""

from typing import Any

import numpy as np

from ..errors import InputError
from ..families import Family
from ..links import Link
from ..numerics.arrays import Array, quietly


@quietly
def check_derivatives(family: Family, link: Link, mu: Array) -> None:
    """Test a user's own link or family by finite differences: a slip there would be silent."""
    if type(family).__module__ == Family.__module__ and type(link).__module__ == Link.__module__:
        return
    if family.estimates_shape:
        if not family.still_holds("count_shape"):
            raise InputError(
                f"{type(family).__name__} has a variance of its own, and a shape can be estimated "
                f"only for μ + μ²/shape. Give one, as in {type(family).__name__}(shape=2)."
            )
        family = family.at(1.0)
    eta, y = link.g(mu), mu[[1, 2, 0]]

    def slope(f: Any, x: Array) -> Array:
        step = 1e-6 * (np.abs(x) + np.ptp(x))
        return (f(x + step) - f(x - step)) / (2 * step)

    claims = {
        f"h of the {link} is not the inverse of g": (link.h(eta), mu),
        f"h_prime of the {link} is not the derivative of h": (
            link.h_prime(eta),
            slope(link.h, eta),
        ),
        f"h_double_prime of the {link} is not the derivative of h_prime": (
            link.h_double_prime(eta),
            slope(link.h_prime, eta),
        ),
        f"variance_prime of the {family} is not the derivative of variance": (
            family.variance_prime(mu),
            slope(family.variance, mu),
        ),
        f"unit_deviance of the {family} does not have the slope -2(y - mu)/V(mu)": (
            slope(lambda mean: family.unit_deviance(y, mean), mu),
            -2 * (y - mu) / family.variance(mu),
        ),
        f"unit_deviance of the {family} is not 0 at mu = y": (family.unit_deviance(y, y), 0 * y),
    }
    for fault, (given, expected) in claims.items():
        if not np.allclose(given, expected, rtol=1e-4, atol=1e-7):
            raise InputError(
                f"{fault}: at the means {mu.round(4)} it gives {np.round(given, 4)} where "
                f"{np.round(expected, 4)} is expected. Correct that method."
            )


def require_own(family: Family, method: str) -> None:
    """Refuse a method that a subclass has inherited from a family with another variance."""
    if not family.still_holds(method):
        raise InputError(
            f"{type(family).__name__} has a variance of its own, so the {method} that it inherits "
            f"from {family.author_of(method).__name__} does not apply. Give it a {method} method."
        )
