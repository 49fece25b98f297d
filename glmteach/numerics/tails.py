"""Five functions of a link, in forms that stay accurate where μ rounds to 0 or 1.

A Poisson or binomial model needs them only when some fitted mean is extreme.
"""

from abc import ABC, abstractmethod
from typing import Any, ClassVar

import numpy as np
from scipy import special

from .arrays import Array, ratio


class General:
    """The five as they are defined, for any link. The subclasses rearrange them for one link."""

    def __init__(self, link: Any) -> None:
        self.link = link

    def log_mean(self, eta: Array) -> Array:
        return np.log(self.link.h(eta))

    def log_complement(self, eta: Array) -> Array:
        return np.log1p(-self.link.h(eta))

    def slope_over_mean(self, eta: Array) -> Array:
        return ratio(self.link.h_prime(eta), self.link.h(eta))

    def slope_over_complement(self, eta: Array) -> Array:
        complement = 1 - self.link.h(eta)
        return np.where(complement > 0, self.link.h_prime(eta) / complement, 0.0)

    def curvature_over_slope(self, eta: Array) -> Array:
        return ratio(self.link.h_double_prime(eta), self.link.h_prime(eta))


class Log(General):
    def log_mean(self, eta: Array) -> Array:
        return eta

    def log_complement(self, eta: Array) -> Array:
        return log_one_minus_exp(eta)

    def slope_over_mean(self, eta: Array) -> Array:
        return np.ones_like(eta)

    def slope_over_complement(self, eta: Array) -> Array:
        return 1 / np.expm1(-eta)

    def curvature_over_slope(self, eta: Array) -> Array:
        return np.ones_like(eta)


class Logit(General):
    def log_mean(self, eta: Array) -> Array:
        return np.minimum(eta, 0) - np.log1p(np.exp(-np.abs(eta)))

    def slope_over_mean(self, eta: Array) -> Array:
        return self.link.h(-eta)

    def curvature_over_slope(self, eta: Array) -> Array:
        return -np.tanh(eta / 2)


class Probit(General):
    def log_mean(self, eta: Array) -> Array:
        return special.log_ndtr(eta)

    def slope_over_mean(self, eta: Array) -> Array:
        return np.sqrt(2 / np.pi) / special.erfcx(-eta / np.sqrt(2))

    def curvature_over_slope(self, eta: Array) -> Array:
        return -eta


class Cauchit(General):
    def log_mean(self, eta: Array) -> Array:
        smaller = self.link.h(-np.abs(eta))
        return np.where(eta > 0, np.log1p(-smaller), np.log(smaller))

    def curvature_over_slope(self, eta: Array) -> Array:
        return -2 * eta / (1 + eta**2)


class CLogLog(General):
    def log_mean(self, eta: Array) -> Array:
        # Below −40, log μ equals η to the last digit, and exp(η) would go on to underflow.
        return np.where(eta < -40, eta, log_one_minus_exp(-np.exp(eta)))

    def log_complement(self, eta: Array) -> Array:
        return -np.exp(eta)

    def slope_over_mean(self, eta: Array) -> Array:
        return 1 / special.exprel(np.exp(eta))

    def slope_over_complement(self, eta: Array) -> Array:
        # Kept finite, so that a row with y = 1 can multiply it by 1 − y = 0.
        return np.exp(np.minimum(eta, 300))

    def curvature_over_slope(self, eta: Array) -> Array:
        return 1 - self.slope_over_complement(eta)


class Tails:
    """Gives every link the five as methods, which a user's own link may override."""

    tail_forms: ClassVar[type[General]] = General

    def __init_subclass__(cls) -> None:
        own = vars(cls)
        if "h" in own and "tail_forms" not in own:  # the parent's forms are for another h
            cls.tail_forms = General
        if "bend" in own and "curvature_over_slope" not in own:
            cls.curvature_over_slope = own["bend"]  # type: ignore[method-assign]

    def log_mean(self, eta: Array) -> Array:
        """log μ."""
        return self.tail_forms(self).log_mean(eta)

    def log_complement(self, eta: Array) -> Array:
        """log(1 − μ)."""
        return self.tail_forms(self).log_complement(eta)

    def slope_over_mean(self, eta: Array) -> Array:
        """h′/μ."""
        return self.tail_forms(self).slope_over_mean(eta)

    def slope_over_complement(self, eta: Array) -> Array:
        """h′/(1 − μ)."""
        return self.tail_forms(self).slope_over_complement(eta)

    def curvature_over_slope(self, eta: Array) -> Array:
        """h″/h′."""
        return self.tail_forms(self).curvature_over_slope(eta)

    bend = curvature_over_slope  # its name in release 0.1.0


class Mirrored(Tails, ABC):
    """Where 1 − h(η) = h(−η), the lower tail gives the upper one."""

    @abstractmethod
    def h_prime(self, eta: Array) -> Array:
        """dμ/dη."""

    def h_double_prime(self, eta: Array) -> Array:
        """d²μ/dη², for a user's link that defines h″/h′ in its place."""
        return self.h_prime(eta) * self.curvature_over_slope(eta)

    def log_complement(self, eta: Array) -> Array:
        return self.log_mean(-eta)

    def slope_over_complement(self, eta: Array) -> Array:
        return self.slope_over_mean(-eta)


def log_one_minus_exp(x: Array) -> Array:
    """log(1 − eˣ), by whichever of two forms keeps its digits."""
    return np.where(x < -1, np.log1p(-np.exp(x)), np.log(-np.expm1(x)))


def cauchy_quantile(mu: Array) -> Array:
    """tan(π(μ − ½)), infinite at 0 and 1, and NaN beyond them."""
    inside = np.tan(np.pi * (mu - 0.5)) + 0 * np.sqrt(mu * (1 - mu))
    return np.where(mu == 0, -np.inf, np.where(mu == 1, np.inf, inside))
