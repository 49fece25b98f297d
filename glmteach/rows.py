"""What each row contributes to the likelihood, as a function of its linear predictor.

`Rows` has the textbook formulas, for φ = 1. Its subclasses give the same quantities for
counts and proportions, rearranged so that nothing divides by a mean that has rounded to 0 or 1.
The arrays may have a leading axis, so the same code serves one fit and ten thousand.
"""

import numpy as np

from .arrays import Array, Mask, lazy, product, ratio
from .families import Family, QuasiBinomial, QuasiPoisson
from .links import Link, Log


class Response:
    """The responses y and group sizes m under a family and link: all that does not depend on β."""

    def __init__(self, family: Family, link: Link, y: Array, m: Array) -> None:
        self.family, self.link, self.y, self.m = family, link, y, m
        self.grouped = bool((m != 1).any())

    def at(self, eta: Array) -> "Rows":
        """The rows' contributions at these linear predictors."""
        if isinstance(self.family, QuasiPoisson):
            return (LogLinearRows if type(self.link) is Log else CountRows)(self, eta)
        if isinstance(self.family, QuasiBinomial):
            return ProportionRows(self, eta)
        return Rows(self, eta)

    def subset(self, keep: Mask) -> "Response":
        """Some of the replicates, with the logarithms that have already been taken."""
        part = Response(self.family, self.link, self.y[keep], self.m)
        for name in vars(self).keys() - vars(part).keys():
            setattr(part, name, getattr(self, name)[keep])
        return part

    @lazy
    def y_log_y(self) -> Array:
        """y log y, which is 0 at y = 0."""
        return x_log_x(self.y)

    @lazy
    def entropy(self) -> Array:
        """−y log y − (1 − y) log(1 − y)."""
        return -self.y_log_y - x_log_x(1 - self.y)


def x_log_x(x: Array) -> Array:
    """Several times faster than scipy's xlogy, which matters to a simulation."""
    return x * np.log(x + (x == 0))


class Rows:
    """The rows of a model at one value of η."""

    def __init__(self, response: Response, eta: Array) -> None:
        self.response, self.eta = response, eta
        self.family, self.link, self.y = response.family, response.link, response.y

    def times_m(self, values: Array) -> Array:
        """A mean of m responses counts m times."""
        return self.response.m * values if self.response.grouped else values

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
        """dℓ/dη = m(y − μ)h′/V. The score is Xᵀ times this."""
        return self.times_m(self.residual * self.theta_prime)

    @lazy
    def weight(self) -> Array:
        """The working weight m·h′²/V. The expected information is Xᵀ diag(this) X."""
        return self.times_m(self.slope * self.theta_prime)

    @lazy
    def curvature(self) -> Array:
        """−d²ℓ/dη² = weight − m(y − μ)θ″. The observed information is Xᵀ diag(this) X."""
        theta_double_prime = (
            self.link.h_double_prime(self.eta) / self.variance
            - self.family.variance_prime(self.mu) * self.theta_prime**2
        )
        return self.weight - self.times_m(self.residual * theta_double_prime)

    @lazy
    def working_residual(self) -> Array:
        """(y − μ)g′(μ)."""
        return self.residual / self.slope

    @lazy
    def pearson(self) -> Array:
        """(y − μ)/√(V/m), whose squares add up to Pearson's statistic."""
        return ratio(self.residual, np.sqrt(self.variance / self.response.m))

    @lazy
    def deviance(self) -> Array:
        """Each row's share of the deviance."""
        return self.times_m(self.family.unit_deviance(self.y, self.mu))


class CountRows(Rows):
    """V = μ, where dθ/dη = h′/μ comes straight from the link."""

    @lazy
    def theta_prime(self) -> Array:
        return self.link.slope_over_mean(self.eta)

    @lazy
    def weight(self) -> Array:
        return self.times_m(self.mu * self.theta_prime * self.theta_prime)

    @lazy
    def curvature(self) -> Array:
        a, bend = self.theta_prime, self.link.bend(self.eta)
        return self.times_m(a * (self.y * (a - bend) + self.mu * bend))

    @lazy
    def working_residual(self) -> Array:
        return (ratio(self.y, self.mu) - 1) / self.theta_prime

    @lazy
    def deviance(self) -> Array:
        total = self.y * self.link.log_mean(self.eta)  # in place from here on, for speed
        total -= self.response.y_log_y
        total += self.residual
        total *= -2
        return self.times_m(total)


class LogLinearRows(CountRows):
    """Counts with the log link, where dθ/dη = 1. Leaving that factor out saves time."""

    @lazy
    def pull(self) -> Array:
        return self.times_m(self.residual)

    @lazy
    def weight(self) -> Array:
        return self.times_m(self.mu)


class ProportionRows(Rows):
    """ℓ = m{y log μ + (1 − y) log(1 − μ)}, differentiated with a = h′/μ and b = h′/(1 − μ)."""

    @lazy
    def a(self) -> Array:
        return self.link.slope_over_mean(self.eta)

    @lazy
    def b(self) -> Array:
        return self.link.slope_over_complement(self.eta)

    @lazy
    def log_complement(self) -> Array:
        return self.link.log_complement(self.eta)

    @lazy
    def variance(self) -> Array:
        return self.mu * np.exp(self.log_complement)

    @lazy
    def residual(self) -> Array:
        return self.y * np.exp(self.log_complement) - (1 - self.y) * self.mu

    @lazy
    def pull(self) -> Array:
        return self.times_m(self.y * self.a - (1 - self.y) * self.b)

    @lazy
    def weight(self) -> Array:
        return self.times_m(self.a * self.b)

    @lazy
    def curvature(self) -> Array:
        a, b, bend = self.a, self.b, self.link.bend(self.eta)
        return self.times_m(self.y * a * (a - bend) + (1 - self.y) * b * (b + bend))

    @lazy
    def working_residual(self) -> Array:
        return ratio(self.y, self.b) - ratio(1 - self.y, self.a)

    @lazy
    def deviance(self) -> Array:
        log_mu = self.link.log_mean(self.eta)
        loglik = product(self.y, log_mu) + product(1 - self.y, self.log_complement)
        return self.times_m(-2 * (loglik + self.response.entropy))
