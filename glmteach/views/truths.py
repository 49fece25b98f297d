"""The true models from which the sampling explorer draws, for n values of x from 0 to 1."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..api import GLM
from ..drawing.parts import span
from ..families import NegativeBinomial
from ..numerics.arrays import Array
from .sending import rounded, row_formulas

SEED = 1  # as in lesson 10
SHAPE = 2  # of the negative binomial, which its fits take as known


@dataclass(frozen=True)
class Truth:
    """A family and a link, the true means at x = 0 and x = 1, and the true dispersion."""

    family: str
    link: str
    means: tuple[float, float]
    dispersion: float = 1

    def model(self, n: int, m: int) -> GLM:
        """The design, with responses that are never used."""
        family = NegativeBinomial(SHAPE) if self.family == "negative_binomial" else self.family
        X = np.column_stack([np.ones(n), np.linspace(0, 1, n)])
        return GLM(X, np.ones(n), family, self.link, np.full(n, m), names=["(Intercept)", "x"])

    @property
    def beta(self) -> Array:
        """The true intercept and slope."""
        left, right = self.model(3, 1).link.g(np.array(self.means, dtype=float))
        return np.array([left, right - left]).round(12)

    def se(self, n: int, m: int) -> float:
        """The slope's standard error, by the theory."""
        information = self.model(n, m).expected_information(self.beta, self.dispersion)
        return float(np.sqrt(np.linalg.inv(information)[1, 1]))

    @property
    def limits(self) -> tuple[float, float]:
        """An axis that holds nearly every response."""
        family, means = self.model(3, 1).family, np.array(self.means, dtype=float)
        reach = 3.5 * np.sqrt(self.dispersion * family.variance(means))
        return span(np.clip([means - reach, means + reach], *family.mean_range))

    def for_browser(self) -> dict[str, Any]:
        """What browser/refit.js and browser/random.js need."""
        model = self.model(3, 1)
        return {
            **row_formulas(model),
            "ends": self.beta.cumsum().round(12).tolist(),
            "dispersion": self.dispersion,
            "fixed": model.family.fixed_dispersion,
            "limits": rounded(self.limits, 3),
        }


def stream_of(seed: int) -> dict[str, str]:
    """The state in which numpy's generator starts, for browser/random.js."""
    return {name: str(value) for name, value in np.random.PCG64(seed).state["state"].items()}


# Lesson 10 has four truths: logit μ = −1 + 2x; log μ = x and μ = 6 + 14x for counts; and
# log μ = 1 + x for the Gamma. Each other family and link joins the same two means as one of these.
_RISKS = 1 / (1 + np.e), 1 / (1 + 1 / np.e)
_FEW, _MANY, _POSITIVE = (1, np.e), (6, 20), (np.e, np.e**2)
TRUTHS = {
    f"{truth.family}, {truth.link}": truth
    for truth in [
        *(Truth("binomial", link, _RISKS) for link in ("logit", "probit", "cloglog")),
        *(Truth("binomial", link, _RISKS) for link in ("cauchit", "log", "identity")),
        Truth("poisson", "log", _FEW),
        *(Truth("poisson", link, _MANY) for link in ("identity", "sqrt")),
        Truth("negative_binomial", "log", _FEW),
        *(Truth("negative_binomial", link, _MANY) for link in ("identity", "sqrt")),
        *(Truth("gamma", link, _POSITIVE, 0.5) for link in ("log", "inverse", "identity")),
        *(Truth("exponential", link, _POSITIVE) for link in ("log", "inverse")),
        *(
            Truth("inverse_gaussian", link, _POSITIVE, 0.02)
            for link in ("log", "inverse_squared", "inverse", "identity")
        ),
        *(Truth("gaussian", link, _POSITIVE) for link in ("identity", "log", "inverse")),
    ]
}
