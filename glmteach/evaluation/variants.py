"""The quantities of `Rows`, rearranged for accuracy and for speed.

For counts and proportions, nothing divides by a mean that has rounded to 0 or 1. The arrays may
have a leading axis, so the same code serves one fit and ten thousand.
"""

import numpy as np

from ..families import Family, NegativeBinomial
from ..links import Link, Log, Logit
from ..numerics.arrays import Array, lazy, product, ratio
from ..rows import Rows


class FixedParts:
    """What the rows share at every β: the responses, their logarithms, the family and the link."""

    def __init__(self, family: Family, link: Link, y: Array, m: Array, offset: Array) -> None:
        self.family, self.link, self.y, self.m, self.offset = family, link, y, m, offset
        self.grouped = bool((m != 1).any())

    @lazy
    def y_log_y(self) -> Array:
        """y log y, which is 0 at y = 0."""
        return _x_log_x(self.y)

    @lazy
    def entropy(self) -> Array:
        """−y log y − (1 − y) log(1 − y)."""
        return -self.y_log_y - _x_log_x(1 - self.y)


def _x_log_x(x: Array) -> Array:
    """Several times faster than scipy's xlogy, which matters to a simulation."""
    return x * np.log(x + (x == 0))


class Variant(Rows):
    """Rows that share their logarithms of y with those at other values of η."""

    def __init__(self, given: FixedParts, eta: Array) -> None:
        super().__init__(given.family, given.link, given.y, given.m, given.offset, eta)
        self.fixed = given

    def times_m(self, values: Array) -> Array:
        """Multiply by the group sizes, unless they are all 1."""
        return self.m * values if self.fixed.grouped else values


class UngroupedRows(Variant):
    """Any family, where every m is 1. Leaving that factor out saves a simulation a tenth."""

    @lazy
    def pull(self) -> Array:
        return self.residual * self.theta_prime

    @lazy
    def weight(self) -> Array:
        return self.slope * self.theta_prime

    @lazy
    def deviance(self) -> Array:
        return self.family.unit_deviance(self.y, self.mu)


class CountRows(Variant):
    """V = μ, where dθ/dη = h′/μ comes straight from the link."""

    @lazy
    def theta_prime(self) -> Array:
        return self.link.slope_over_mean(self.eta)

    @lazy
    def weight(self) -> Array:
        return self.times_m(self.mu * self.theta_prime * self.theta_prime)

    @lazy
    def curvature(self) -> Array:
        over_mean, over_slope = self.theta_prime, self.link.curvature_over_slope(self.eta)
        return self.times_m(over_mean * (self.y * (over_mean - over_slope) + self.mu * over_slope))

    @lazy
    def working_residual(self) -> Array:
        return (ratio(self.y, self.mu) - 1) / self.theta_prime

    @lazy
    def deviance(self) -> Array:
        total = self.y * self.link.log_mean(self.eta)  # in place from here on, for speed
        total -= self.fixed.y_log_y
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


class NegativeBinomialRows(Variant):
    """V = μ/q with q = k/(k + μ), so the Poisson's forms gain a factor q."""

    family: NegativeBinomial

    @lazy
    def q(self) -> Array:
        return 1 / (1 + self.mu / self.family.k)

    @lazy
    def theta_prime(self) -> Array:
        return self.link.slope_over_mean(self.eta) * self.q

    @lazy
    def weight(self) -> Array:
        return self.times_m(self.mu * self.theta_prime * self.link.slope_over_mean(self.eta))

    @lazy
    def curvature(self) -> Array:
        over_mean = self.link.slope_over_mean(self.eta)
        gap = self.link.curvature_over_slope(self.eta) - over_mean
        of_counts = self.y * (over_mean * self.mu * self.q / self.family.k - gap)
        return self.times_m(self.theta_prime * (of_counts + self.mu * (gap + self.theta_prime)))

    @lazy
    def working_residual(self) -> Array:
        return (ratio(self.y, self.mu) - 1) / self.link.slope_over_mean(self.eta)


class ProportionRows(Variant):
    """ℓ = m{y log μ + (1 − y) log(1 − μ)}, differentiated through h′/μ and h′/(1 − μ)."""

    @lazy
    def slope_over_mean(self) -> Array:
        return self.link.slope_over_mean(self.eta)

    @lazy
    def slope_over_complement(self) -> Array:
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
        return self.times_m(
            self.y * self.slope_over_mean - (1 - self.y) * self.slope_over_complement
        )

    @lazy
    def weight(self) -> Array:
        return self.times_m(self.slope_over_mean * self.slope_over_complement)

    @lazy
    def curvature(self) -> Array:
        if type(self.link) is Logit:  # canonical, and far out the difference below has no digits
            return self.weight
        over_slope = self.link.curvature_over_slope(self.eta)
        of_successes = self.y * self.slope_over_mean * (self.slope_over_mean - over_slope)
        of_failures = (
            (1 - self.y) * self.slope_over_complement * (self.slope_over_complement + over_slope)
        )
        return self.times_m(of_successes + of_failures)

    @lazy
    def working_residual(self) -> Array:
        return ratio(self.y, self.slope_over_complement) - ratio(1 - self.y, self.slope_over_mean)

    @lazy
    def deviance(self) -> Array:
        log_mu = self.link.log_mean(self.eta)
        loglik = product(self.y, log_mu) + product(1 - self.y, self.log_complement)
        return self.times_m(-2 * (loglik + self.fixed.entropy))


VARIANTS: dict[str, type[Variant]] = {
    "counts": CountRows,
    "negative_binomial": NegativeBinomialRows,
    "proportions": ProportionRows,
}


def variant_for(family: Family, link: Link) -> type[Variant] | None:
    """The variant that equals the textbook's formulas for this family, if there is one.

    A user's subclass with a variance or a deviance of its own has none.
    """

    forms, author = family.stable_forms, family.author_of("stable_forms")
    formulas = ("variance", "variance_prime", "unit_deviance")
    if forms is None or any(getattr(type(family), f) is not getattr(author, f) for f in formulas):
        return None
    if forms == "counts" and type(link) is Log:
        return LogLinearRows
    return VARIANTS[forms]
