"""Links: η = g(μ), its inverse μ = h(η), and the first two derivatives of h.

Whatever comes from `tails` can be skipped. That file has the same formulas, rearranged to keep
their digits when a mean is very close to 0 or 1.
"""

from abc import ABC, abstractmethod

import numpy as np
from scipy import special

from .numerics import tails
from .numerics.arrays import Array


class Link(tails.Tails, ABC):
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
    tail_forms = tails.Log

    def g(self, mu: Array) -> Array:
        return np.log(mu)

    def h(self, eta: Array) -> Array:
        return np.exp(eta)

    def h_prime(self, eta: Array) -> Array:
        return np.exp(eta)

    def h_double_prime(self, eta: Array) -> Array:
        return np.exp(eta)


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


class Symmetric(tails.Mirrored, Link):
    """h is a distribution function with 1 − h(η) = h(−η)."""

    mean_range = (0.0, 1.0)


class Logit(Symmetric):
    """η = log(μ/(1 − μ)): effects multiply the odds."""

    name = "logit"
    tail_forms = tails.Logit

    def g(self, mu: Array) -> Array:
        return np.log(mu / (1 - mu))

    def h(self, eta: Array) -> Array:
        return 1 / (1 + np.exp(-eta))

    def h_prime(self, eta: Array) -> Array:
        return self.h(eta) * self.h(-eta)  # μ(1 − μ)

    def h_double_prime(self, eta: Array) -> Array:
        return (1 - 2 * self.h(eta)) * self.h_prime(eta)


class Probit(Symmetric):
    """μ = Φ(η), the standard normal distribution function."""

    name = "probit"
    tail_forms = tails.Probit

    def g(self, mu: Array) -> Array:
        return special.ndtri(mu)  # the inverse of Φ

    def h(self, eta: Array) -> Array:
        return special.ndtr(eta)  # Φ

    def h_prime(self, eta: Array) -> Array:
        return np.exp(-(eta**2) / 2) / np.sqrt(2 * np.pi)

    def h_double_prime(self, eta: Array) -> Array:
        return -eta * self.h_prime(eta)


class Cauchit(Symmetric):
    """μ = 1/2 + arctan(η)/π, the Cauchy distribution function."""

    name = "cauchit"
    tail_forms = tails.Cauchit

    def g(self, mu: Array) -> Array:
        return tails.cauchy_quantile(mu)  # tan(π(μ − 1/2))

    def h(self, eta: Array) -> Array:
        return np.arctan2(1, -eta) / np.pi  # 1/2 + arctan(η)/π

    def h_prime(self, eta: Array) -> Array:
        return 1 / (np.pi * (1 + eta**2))

    def h_double_prime(self, eta: Array) -> Array:
        return -2 * eta / (np.pi * (1 + eta**2) ** 2)


class CLogLog(Link):
    """η = log(−log(1 − μ)): μ is the chance that a Poisson count of mean exp(η) is not 0."""

    name = "cloglog"
    mean_range = (0.0, 1.0)
    tail_forms = tails.CLogLog

    def g(self, mu: Array) -> Array:
        return np.log(-np.log1p(-mu))  # log1p(x) is log(1 + x)

    def h(self, eta: Array) -> Array:
        return -np.expm1(-np.exp(eta))  # expm1(x) is exp(x) − 1

    def h_prime(self, eta: Array) -> Array:
        return np.exp(eta - np.exp(eta))

    def h_double_prime(self, eta: Array) -> Array:
        return self.h_prime(eta) - np.exp(2 * eta - np.exp(eta))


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
