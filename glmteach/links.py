"""Links: η = g(μ), its inverse μ = h(η), and the first two derivatives of h."""

from abc import ABC, abstractmethod

import numpy as np
from scipy import special

from .arrays import Array, ratio


class Link(ABC):
    """A link function. To define your own, write the four abstract methods.

    >>> class LogLog(Link):
    ...     def g(self, mu):
    ...         return -np.log(-np.log(mu))
    ...     def h(self, eta):
    ...         return np.exp(-np.exp(-eta))
    ...     def h_prime(self, eta):
    ...         return np.exp(-eta) * self.h(eta)
    ...     def h_double_prime(self, eta):
    ...         return (np.exp(-eta) - 1) * self.h_prime(eta)
    >>> LogLog()
    LogLog link
    """

    mean_range = (-np.inf, np.inf)  # the values that h can take

    @property
    def name(self) -> str:
        """What summaries call this link."""
        return type(self).__name__

    def __repr__(self) -> str:
        return f"{self.name} link"

    @abstractmethod
    def g(self, mu: Array) -> Array:
        """The linear predictor that gives the mean `mu`."""

    @abstractmethod
    def h(self, eta: Array) -> Array:
        """The mean that the linear predictor `eta` gives."""

    @abstractmethod
    def h_prime(self, eta: Array) -> Array:
        """dμ/dη."""

    @abstractmethod
    def h_double_prime(self, eta: Array) -> Array:
        """d²μ/dη²."""

    # Far in a tail, μ rounds to 0 or 1. Poisson and binomial models therefore use the five
    # quantities below, which a link may override with formulas that stay accurate there.

    def log_mean(self, eta: Array) -> Array:
        """log μ."""
        return np.log(self.h(eta))

    def log_complement(self, eta: Array) -> Array:
        """log(1 − μ)."""
        return np.log1p(-self.h(eta))

    def slope_over_mean(self, eta: Array) -> Array:
        """h′/μ."""
        return ratio(self.h_prime(eta), self.h(eta))

    def slope_over_complement(self, eta: Array) -> Array:
        """h′/(1 − μ)."""
        complement = 1 - self.h(eta)
        return np.where(complement > 0, self.h_prime(eta) / complement, 0.0)

    def bend(self, eta: Array) -> Array:
        """h″/h′."""
        return ratio(self.h_double_prime(eta), self.h_prime(eta))


class Identity(Link):
    """η = μ: effects add."""

    name = "identity"

    def g(self, mu: Array) -> Array:
        return mu

    def h(self, eta: Array) -> Array:
        return eta

    def h_prime(self, eta: Array) -> Array:
        return np.ones_like(eta)

    def h_double_prime(self, eta: Array) -> Array:
        return np.zeros_like(eta)


class Log(Link):
    """η = log μ: effects multiply."""

    name = "log"
    mean_range = (0.0, np.inf)

    def g(self, mu: Array) -> Array:
        return np.log(mu)

    def h(self, eta: Array) -> Array:
        return np.exp(eta)

    h_prime = h_double_prime = h

    def log_mean(self, eta: Array) -> Array:
        return eta

    def log_complement(self, eta: Array) -> Array:
        return np.where(eta < -1, np.log1p(-np.exp(eta)), np.log(-np.expm1(eta)))

    def slope_over_mean(self, eta: Array) -> Array:
        return np.ones_like(eta)

    def slope_over_complement(self, eta: Array) -> Array:
        return 1 / np.expm1(-eta)

    bend = slope_over_mean


class Sqrt(Link):
    """η = √μ, for η > 0."""

    name = "sqrt"
    mean_range = (0.0, np.inf)

    def g(self, mu: Array) -> Array:
        return np.sqrt(mu)

    def h(self, eta: Array) -> Array:
        return eta**2

    def h_prime(self, eta: Array) -> Array:
        return 2 * eta

    def h_double_prime(self, eta: Array) -> Array:
        return np.full_like(eta, 2.0)


class Inverse(Link):
    """η = 1/μ."""

    name = "inverse"

    def g(self, mu: Array) -> Array:
        return 1 / mu

    def h(self, eta: Array) -> Array:
        return 1 / eta

    def h_prime(self, eta: Array) -> Array:
        return -1 / eta**2

    def h_double_prime(self, eta: Array) -> Array:
        return 2 / (eta**2 * eta)


class InverseSquared(Link):
    """η = 1/μ², for η > 0."""

    name = "inverse_squared"
    mean_range = (0.0, np.inf)

    def g(self, mu: Array) -> Array:
        return 1 / mu**2

    def h(self, eta: Array) -> Array:
        return 1 / np.sqrt(eta)

    def h_prime(self, eta: Array) -> Array:
        return -0.5 * self.h(eta) / eta

    def h_double_prime(self, eta: Array) -> Array:
        return 0.75 * self.h(eta) / eta**2


class Symmetric(Link):
    """h is a distribution function with 1 − h(η) = h(−η), so one tail gives the other."""

    mean_range = (0.0, 1.0)

    def log_complement(self, eta: Array) -> Array:
        return self.log_mean(-eta)

    def slope_over_complement(self, eta: Array) -> Array:
        return self.slope_over_mean(-eta)

    def h_double_prime(self, eta: Array) -> Array:
        return self.h_prime(eta) * self.bend(eta)


class Logit(Symmetric):
    """η = log(μ/(1 − μ)): effects multiply the odds."""

    name = "logit"

    def g(self, mu: Array) -> Array:
        return np.log(mu / (1 - mu))

    def h(self, eta: Array) -> Array:
        return 1 / (1 + np.exp(-eta))

    def h_prime(self, eta: Array) -> Array:
        return self.h(eta) * self.h(-eta)

    def log_mean(self, eta: Array) -> Array:
        return np.minimum(eta, 0) - np.log1p(np.exp(-np.abs(eta)))

    def slope_over_mean(self, eta: Array) -> Array:
        return self.h(-eta)

    def bend(self, eta: Array) -> Array:
        return -np.tanh(eta / 2)


class Probit(Symmetric):
    """μ = Φ(η), the standard normal distribution function."""

    name = "probit"

    def g(self, mu: Array) -> Array:
        return special.ndtri(mu)

    def h(self, eta: Array) -> Array:
        return special.ndtr(eta)

    def h_prime(self, eta: Array) -> Array:
        return np.exp(-(eta**2) / 2) / np.sqrt(2 * np.pi)

    def log_mean(self, eta: Array) -> Array:
        return special.log_ndtr(eta)

    def slope_over_mean(self, eta: Array) -> Array:
        return np.sqrt(2 / np.pi) / special.erfcx(-eta / np.sqrt(2))

    def bend(self, eta: Array) -> Array:
        return -eta


class Cauchit(Symmetric):
    """μ = 1/2 + arctan(η)/π, the Cauchy distribution function."""

    name = "cauchit"

    def g(self, mu: Array) -> Array:
        inside = np.tan(np.pi * (mu - 0.5)) + 0 * np.sqrt(mu * (1 - mu))  # NaN beyond [0, 1]
        return np.where(mu == 0, -np.inf, np.where(mu == 1, np.inf, inside))

    def h(self, eta: Array) -> Array:
        return np.arctan2(1, -eta) / np.pi

    def h_prime(self, eta: Array) -> Array:
        return 1 / (np.pi * (1 + eta**2))

    def bend(self, eta: Array) -> Array:
        return -2 * eta / (1 + eta**2)


class CLogLog(Link):
    """η = log(−log(1 − μ)): μ is the chance that a Poisson count of mean exp(η) is not 0."""

    name = "cloglog"
    mean_range = (0.0, 1.0)

    def g(self, mu: Array) -> Array:
        return np.log(-np.log1p(-mu))

    def h(self, eta: Array) -> Array:
        return -np.expm1(-np.exp(eta))

    def h_prime(self, eta: Array) -> Array:
        return np.exp(eta - np.exp(eta))

    def h_double_prime(self, eta: Array) -> Array:
        return self.h_prime(eta) * self.bend(eta)

    def log_mean(self, eta: Array) -> Array:
        # Below −40, log μ equals η to the last digit, and exp(η) would go on to underflow.
        return np.where(eta < -40, eta, Log().log_complement(-np.exp(eta)))

    def log_complement(self, eta: Array) -> Array:
        return -np.exp(eta)

    def slope_over_mean(self, eta: Array) -> Array:
        return 1 / special.exprel(np.exp(eta))

    def slope_over_complement(self, eta: Array) -> Array:
        # Kept finite, so that a row with y = 1 can multiply it by 1 − y = 0.
        return np.exp(np.minimum(eta, 300))

    def bend(self, eta: Array) -> Array:
        return 1 - self.slope_over_complement(eta)


LINKS: dict[str, Link] = {
    link.name: link
    for link in (
        Identity(),
        Log(),
        Logit(),
        Probit(),
        CLogLog(),
        Cauchit(),
        Sqrt(),
        Inverse(),
        InverseSquared(),
    )
}
