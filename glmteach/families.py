"""Families: the variance function, the deviance, and the density of a mean of m responses.

`xlogy(a, b)` is a·log b, and 0 where a is 0. `gammaln(k + 1)` is log k!.
"""

import copy
import numbers
from abc import ABC, abstractmethod
from typing import Any, Self

import numpy as np
import scipy  # which loads scipy.stats only when it is used
from scipy.special import gammaln, xlogy

from .errors import InputError
from .numerics import laws, mixture
from .numerics.arrays import Array, Mask, is_whole
from .numerics.law import Law


class Family(Law, ABC):
    """An exponential dispersion family, in which y has mean μ and variance φV(μ)/m.

    To define your own, write the three abstract methods and set the attributes that differ.
    That is enough for a quasi-likelihood fit. AIC needs `saturated_loglik` too, simulation
    needs `draw`, and quantile residuals need `distribution`. `Law` describes those.

    >>> class NegativeBinomial2(Family):
    ...     default_link, mean_range, fixed_dispersion = "log", (0, np.inf), True
    ...     def variance(self, mu):
    ...         return mu + mu**2 / 2
    ...     def variance_prime(self, mu):
    ...         return 1 + mu
    ...     def unit_deviance(self, y, mu):
    ...         return 2 * (xlogy(y, y / mu) - (y + 2) * np.log((y + 2) / (mu + 2)))
    >>> NegativeBinomial2()
    NegativeBinomial2 family
    """

    default_link = "identity"
    mean_range = (-np.inf, np.inf)
    fixed_dispersion = False  # True where φ = 1 is part of the model
    support = "inside the range of its mean"

    @property
    def name(self) -> str:
        """What summaries call this family."""
        return type(self).__name__

    def __repr__(self) -> str:
        return f"{self.name} family"

    @abstractmethod
    def variance(self, mu: Array) -> Array:
        """V(μ)."""

    @abstractmethod
    def variance_prime(self, mu: Array) -> Array:
        """dV/dμ."""

    @abstractmethod
    def unit_deviance(self, y: Array, mu: Array) -> Array:
        """Twice the log-likelihood lost by giving y the mean μ and not y, with m = φ = 1."""

    def in_support(self, y: Array) -> Mask:
        """Which responses are possible."""
        low, high = self.mean_range
        return (low <= y) & (y <= high)

    def starting_means(self, y: Array, m: Array) -> Array:
        """The responses, nudged off the ends of the range, where a link may be infinite."""
        low, high = self.mean_range
        return y + 0.1 * (y == low) - 0.1 * (y == high)


class Gaussian(Family):
    """V(μ) = 1."""

    name = "gaussian"

    def variance(self, mu: Array) -> Array:
        return np.ones_like(mu)

    def variance_prime(self, mu: Array) -> Array:
        return np.zeros_like(mu)

    def unit_deviance(self, y: Array, mu: Array) -> Array:
        return (y - mu) ** 2

    def saturated_loglik(self, y: Array, m: Array, dispersion: float) -> Array:
        return -np.log(2 * np.pi * dispersion / m) / 2

    def ml_dispersion(self, deviance: float, m: Array) -> float:
        return deviance / len(m)

    def draw(self, rng: np.random.Generator, mu: Array, m: Array, dispersion: float) -> Array:
        return rng.normal(mu, np.sqrt(dispersion / m))

    def distribution(self, mu: Array, m: Array, dispersion: float) -> Any:
        return scipy.stats.norm(mu, np.sqrt(dispersion / m))


class Counts(Family):
    """V(μ) = μ: what the Poisson and the quasi-Poisson share."""

    default_link = "log"
    mean_range = (0.0, np.inf)
    support = "0 or more"
    stable_forms = "counts"

    def variance(self, mu: Array) -> Array:
        return mu

    def variance_prime(self, mu: Array) -> Array:
        return np.ones_like(mu)

    def unit_deviance(self, y: Array, mu: Array) -> Array:
        return 2 * (xlogy(y, y) - xlogy(y, mu) - (y - mu))

    def starting_means(self, y: Array, m: Array) -> Array:
        return y + 0.1

    def draw(self, rng: np.random.Generator, mu: Array, m: Array, dispersion: float) -> Array:
        return laws.draw_counts(rng, mu, m, dispersion)  # negative binomial if φ > 1


class Poisson(Counts):
    """V(μ) = μ and φ = 1. The group total m·y is a Poisson count."""

    name = "poisson"
    fixed_dispersion = True
    quasi_name, firth_link = "quasipoisson", "log"

    def has_likelihood(self, y: Array, m: Array) -> bool:
        return is_whole(m * y) or is_whole(y)  # a group total, or m copies of one count

    def saturated_loglik(self, y: Array, m: Array, dispersion: float) -> Array:
        total = m * y
        return xlogy(total, total) - total - gammaln(total + 1)

    def row_copies(self, y: Array, m: Array) -> Array:
        return np.ones_like(m) if is_whole(m * y) and not is_whole(y) else m

    def distribution(self, mu: Array, m: Array, dispersion: float) -> Any:
        return scipy.stats.poisson(m * mu)


class QuasiPoisson(Counts):
    """V(μ) = μ, with the dispersion estimated. It has no density."""

    name = "quasipoisson"


class NegativeBinomial(Family):
    """V(μ) = μ + μ²/k: a Poisson count whose mean is itself random, and Gamma with shape k.

    With no `shape`, a fit estimates it. Lesson 18 derives the formulas.
    """

    name = "negative_binomial"
    default_link = "log"
    mean_range = (0.0, np.inf)
    fixed_dispersion = True
    support = "0 or more"
    quasi_name, stable_forms = "quasipoisson", "negative_binomial"
    limit_name = "poisson"

    def __init__(self, shape: float | None = None) -> None:
        if not (shape is None or (isinstance(shape, numbers.Real) and 0 < shape < np.inf)):
            raise InputError(f"shape must be a finite number above 0, not {shape!r}.")
        self.shape, self.estimated = None if shape is None else float(shape), shape is None

    def __repr__(self) -> str:
        return super().__repr__() + ("" if self.estimated else f" of shape {self.shape:.12g}")

    @property
    def estimates_shape(self) -> bool:
        return self.estimated

    @property
    def count_shape(self) -> float | None:
        return self.shape

    def at(self, shape: Any) -> Self:
        """This family, at one value of a shape that is being estimated."""
        twin = copy.copy(self)
        twin.shape = shape
        return twin

    @property
    def k(self) -> float:
        """The shape, for the formulas."""
        if self.shape is None:
            raise InputError(
                "The shape of this negative binomial is not known yet. Fit the model and use "
                "fit.model, or give one: family=glmteach.families.NegativeBinomial(shape=2)."
            )
        return self.shape

    def variance(self, mu: Array) -> Array:
        return mu + mu**2 / self.k

    def variance_prime(self, mu: Array) -> Array:
        return 1 + 2 * mu / self.k

    def unit_deviance(self, y: Array, mu: Array) -> Array:
        # 2[y log(y/μ) − (y + k) log{(y + k)/(μ + k)}]
        return mixture.unit_deviance(y, mu, self.k)

    starting_means = Counts.starting_means
    has_likelihood = Poisson.has_likelihood

    def row_copies(self, y: Array, m: Array) -> Array:
        return Poisson().row_copies(y, m)

    def saturated_loglik(self, y: Array, m: Array, dispersion: float) -> Array:
        copies = self.row_copies(y, m)
        size = m / copies  # the total of that many counts has the shape size·k
        return copies * mixture.saturated_loglik(size * y, size * self.k)

    def draw(self, rng: np.random.Generator, mu: Array, m: Array, dispersion: float) -> Array:
        if dispersion != 1:
            raise InputError("The shape sets a negative binomial's variance. Leave out dispersion.")
        if self.k > 1e9 * mu.max():  # the Poisson, to more digits than k/(k + μ) can hold
            return rng.poisson(m * mu) / m
        return rng.negative_binomial(m * self.k, self.k / (self.k + mu)) / m

    def distribution(self, mu: Array, m: Array, dispersion: float) -> Any:
        if self.k > 1e9 * mu.max():
            return scipy.stats.poisson(m * mu)
        return scipy.stats.nbinom(m * self.k, self.k / (self.k + mu))


class Proportions(Family):
    """V(μ) = μ(1 − μ): what the binomial and the quasi-binomial share."""

    default_link = "logit"
    mean_range = (0.0, 1.0)
    support = "a proportion from 0 to 1 (give successes / trials, and the trials as weights)"
    has_trials, stable_forms = True, "proportions"

    def variance(self, mu: Array) -> Array:
        return mu * (1 - mu)

    def variance_prime(self, mu: Array) -> Array:
        return 1 - 2 * mu

    def unit_deviance(self, y: Array, mu: Array) -> Array:
        return 2 * (xlogy(y, y) - xlogy(y, mu) + xlogy(1 - y, 1 - y) - xlogy(1 - y, 1 - mu))

    def starting_means(self, y: Array, m: Array) -> Array:
        return (m * y + 0.5) / (m + 1)

    def draw(self, rng: np.random.Generator, mu: Array, m: Array, dispersion: float) -> Array:
        return laws.draw_proportions(rng, mu, m, dispersion)  # beta-binomial if φ > 1


class Binomial(Proportions):
    """V(μ) = μ(1 − μ) and φ = 1. y is the proportion of successes in m trials."""

    name = "binomial"
    fixed_dispersion = True
    quasi_name, firth_link = "quasibinomial", "logit"

    def has_likelihood(self, y: Array, m: Array) -> bool:
        return is_whole(y) or (is_whole(m * y) and is_whole(m))

    def saturated_loglik(self, y: Array, m: Array, dispersion: float) -> Array:
        yes, no = m * y, m * (1 - y)
        log_choose = gammaln(m + 1) - gammaln(yes + 1) - gammaln(no + 1)
        return log_choose + xlogy(yes, y) + xlogy(no, 1 - y)

    def row_copies(self, y: Array, m: Array) -> Array:
        return np.ones_like(m) if is_whole(m) else m  # single outcomes with a survey's weights

    def distribution(self, mu: Array, m: Array, dispersion: float) -> Any:
        return scipy.stats.binom(np.rint(m), mu)


class QuasiBinomial(Proportions):
    """V(μ) = μ(1 − μ), with the dispersion estimated. It has no density."""

    name = "quasibinomial"


class Positive(Family):
    """A family of continuous responses above zero."""

    mean_range = (0.0, np.inf)
    support = "above 0"

    def in_support(self, y: Array) -> Mask:
        return y > 0

    def row_copies(self, y: Array, m: Array) -> Array:
        return m  # as in R


class Gamma(Positive):
    """V(μ) = μ². The shape is m/φ."""

    name = "gamma"
    default_link = "inverse"

    def variance(self, mu: Array) -> Array:
        return mu**2

    def variance_prime(self, mu: Array) -> Array:
        return 2 * mu

    def unit_deviance(self, y: Array, mu: Array) -> Array:
        relative = y / mu
        return 2 * (relative - 1 - np.log(relative))

    def saturated_loglik(self, y: Array, m: Array, dispersion: float) -> Array:
        shape = m / dispersion
        return shape * np.log(shape) - shape - gammaln(shape) - np.log(y)

    def ml_dispersion(self, deviance: float, m: Array) -> float:
        return laws.gamma_dispersion(deviance, m)

    def draw(self, rng: np.random.Generator, mu: Array, m: Array, dispersion: float) -> Array:
        return rng.gamma(m / dispersion, mu * dispersion / m)

    def distribution(self, mu: Array, m: Array, dispersion: float) -> Any:
        return scipy.stats.gamma(m / dispersion, scale=mu * dispersion / m)


class Exponential(Gamma):
    """The Gamma family with φ = 1."""

    name = "exponential"
    fixed_dispersion = True


class InverseGaussian(Positive):
    """V(μ) = μ³."""

    name = "inverse_gaussian"
    default_link = "inverse_squared"

    def variance(self, mu: Array) -> Array:
        return mu**2 * mu  # numpy squares quickly, and cubes slowly

    def variance_prime(self, mu: Array) -> Array:
        return 3 * mu**2

    def unit_deviance(self, y: Array, mu: Array) -> Array:
        return (y / mu - 1) ** 2 / y

    def saturated_loglik(self, y: Array, m: Array, dispersion: float) -> Array:
        return -(np.log(2 * np.pi * dispersion / m) + 3 * np.log(y)) / 2

    ml_dispersion = Gaussian.ml_dispersion

    def draw(self, rng: np.random.Generator, mu: Array, m: Array, dispersion: float) -> Array:
        return rng.wald(mu, m / dispersion)

    def distribution(self, mu: Array, m: Array, dispersion: float) -> Any:
        return scipy.stats.invgauss(mu * dispersion / m, scale=m / dispersion)


BY_NAME: dict[str, Family] = {
    family.name: family
    for family in (
        Gaussian(),
        Poisson(),
        Binomial(),
        Gamma(),
        InverseGaussian(),
        Exponential(),
        QuasiPoisson(),
        QuasiBinomial(),
        NegativeBinomial(),
    )
}
# Those that can be evaluated as they are, with no shape to estimate first.
FAMILIES = {name: family for name, family in BY_NAME.items() if not family.estimates_shape}
