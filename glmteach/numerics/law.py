"""What a family can say beyond its variance and deviance. The defaults are a quasi-family's."""

from typing import Any

import numpy as np

from ..errors import InputError
from .arrays import Array


class Law:
    """The optional half of `Family`. A family sets what it knows, and nothing asks for its type."""

    name: Any
    has_trials = False  # is y a proportion of m trials, as from cbind(successes, failures)?
    quasi_name: str | None = None  # for whole counts: the family to use if they are not whole
    limit_name: str | None = None  # the family that this one becomes at an infinite shape
    firth_link: str | None = None  # the link under which Firth's penalty applies
    stable_forms: str | None = None  # the name of a variant of `Rows` that keeps more digits

    @property
    def estimates_shape(self) -> bool:
        """Does a fit have to estimate `count_shape`?"""
        return False

    @property
    def count_shape(self) -> float | None:
        """The negative binomial's shape. None for any other family."""
        return None

    def at(self, shape: Any) -> Any:
        """This family, at one value of a shape that is being estimated."""
        raise InputError(f"The {self.name} family has no shape. Use family='negative_binomial'.")

    def has_likelihood(self, y: Array, m: Array) -> bool:
        """Does the family give these responses a probability or a density?"""
        return type(self).saturated_loglik is not Law.saturated_loglik  # if it has its own

    def saturated_loglik(self, y: Array, m: Array, dispersion: float) -> Array:
        """Each row's log-likelihood at μ = y. Zero makes the log-likelihood a quasi-likelihood."""
        return np.zeros_like(y)

    def row_copies(self, y: Array, m: Array) -> Array:
        """For a fit's `loglik`: how many equal rows, of weight m / copies, each row stands for."""
        return np.ones_like(m)

    def ml_dispersion(self, deviance: float, m: Array) -> float:
        """The φ that maximises the likelihood."""
        raise InputError(
            f"The {self.name} family has no likelihood for the dispersion. "
            "Use the 'pearson' or the 'deviance' estimate."
        )

    def draw(self, rng: np.random.Generator, mu: Array, m: Array, dispersion: float) -> Array:
        """One random response for each element of `mu`."""
        raise InputError(f"The {self.name} family cannot be simulated. Give it a draw method.")

    def distribution(self, mu: Array, m: Array, dispersion: float) -> Any:
        """For quantile residuals: the scipy distribution of y or, if it is discrete, of m·y."""
        raise InputError(
            f"Quantile residuals need a distribution, and the {self.name} family has none. Use "
            "the 'deviance' or the 'pearson' residuals, or give it a distribution method."
        )

    def author_of(self, name: str) -> type:
        """The class from which this family has an attribute."""
        return next(kind for kind in type(self).__mro__ if name in vars(kind))

    def still_holds(self, name: str) -> bool:
        """Was this attribute written for the variance that the family has?

        It was not if a subclass has changed the variance, and inherits its parent's draws, say.
        """
        author: Any = self.author_of(name)
        if not hasattr(author, "variance") or issubclass(author, self.author_of("variance")):
            return True
        family: Any = self
        if self.estimates_shape:
            family = self.at(1.0)
        mu = np.array([0.2, 0.45, 0.7])
        written_for = author.variance(family, mu)  # None in an abstract class
        return written_for is None or np.allclose(written_for, family.variance(mu), 1e-12, 0)
