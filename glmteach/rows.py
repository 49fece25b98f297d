"""What each row of the data contributes to the log-likelihood and its derivatives, for φ = 1.

η = Xβ + offset, where the offset is known, and θ is the natural parameter of lesson 01.
A method marked `@lazy` is read like an attribute, `rows.mu`, and is computed once.
"""

import numpy as np

from .families import Family
from .links import Link
from .numerics.arrays import Array, lazy, ratio


class Rows:
    """The responses y, which are means of m observations, at the linear predictors η."""

    def __init__(
        self, family: Family, link: Link, y: Array, m: Array, offset: Array, eta: Array
    ) -> None:
        self.family, self.link = family, link
        self.y, self.m, self.offset, self.eta = y, m, offset, eta

    @lazy
    def mu(self) -> Array:
        """μ = h(η)."""
        return self.link.h(self.eta)

    @lazy
    def slope(self) -> Array:
        """dμ/dη = h′(η)."""
        return self.link.h_prime(self.eta)

    @lazy
    def variance(self) -> Array:
        """V(μ)."""
        return self.family.variance(self.mu)

    @lazy
    def residual(self) -> Array:
        """y − μ."""
        return self.y - self.mu

    @lazy
    def theta_prime(self) -> Array:
        """dθ/dη = h′(η)/V(μ), which is constant for the canonical link."""
        return self.slope / self.variance

    @lazy
    def pull(self) -> Array:
        """dℓ/dη = m(y − μ)h′(η)/V(μ). The score adds these up: lesson 02."""
        return self.m * self.residual * self.theta_prime

    @lazy
    def weight(self) -> Array:
        """The working weight m·h′(η)²/V(μ). The expected information adds these up: lesson 03."""
        return self.m * self.slope * self.theta_prime

    @lazy
    def curvature(self) -> Array:
        """−d²ℓ/dη² = weight − m(y − μ)d²θ/dη². The observed information adds these up."""
        theta_double_prime = (
            self.link.h_double_prime(self.eta) / self.variance
            - self.family.variance_prime(self.mu) * self.theta_prime**2
        )
        return self.weight - self.m * self.residual * theta_double_prime

    @lazy
    def working_residual(self) -> Array:
        """(y − μ)g′(μ), where g′(μ) = 1/h′(η)."""
        return self.residual / self.slope

    @lazy
    def working_response(self) -> Array:
        """z = η − offset + (y − μ)g′(μ), which IRLS regresses on X: lesson 06."""
        return self.eta - self.offset + self.working_residual

    @lazy
    def pearson(self) -> Array:
        """(y − μ)/√(V(μ)/m), with 0/0 as 0. The squares add up to Pearson's statistic."""
        return ratio(self.residual, np.sqrt(self.variance / self.m))

    @lazy
    def deviance(self) -> Array:
        """Each row's share of the deviance."""
        return self.m * self.family.unit_deviance(self.y, self.mu)
