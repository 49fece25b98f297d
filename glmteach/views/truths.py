"""The true models from which the sampling explorer draws, for n values of x from 0 to 1."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..api import GLM
from ..drawing.parts import span
from ..families import NegativeBinomial
from ..numerics.arrays import Array
from .sending import rounded, row_formulas

SEED = 1  # as in lesson 10
LEFT_SIDES = {"identity": "μ", "sqrt": "√μ", "inverse": "1/μ", "inverse_squared": "1/μ²"}


@dataclass(frozen=True)
class Truth:
    """A family and a link, the true means at x = 0 and x = 1, and the true dispersion.

    A negative binomial has a `shape`, which its fits take as known.
    """

    family: str
    link: str
    means: tuple[float, float]
    dispersion: float = 1
    shape: float | None = None

    def model(self, n: int, m: int) -> GLM:
        """The design, with responses that are never used."""
        family = NegativeBinomial(self.shape) if self.shape else self.family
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

    @property
    def text(self) -> str:
        """The model in symbols, such as "logit μ = −1 + 2x"."""
        (intercept, slope), family = self.beta, self.model(3, 1).family
        sign = "+" if slope > 0 else "−"
        times = f"{abs(slope):.3g}" if abs(slope) != 1 else ""
        line = f"{intercept:z.3g} {sign} {times}x".replace("-", "−").removeprefix("0 + ")
        text = f"{LEFT_SIDES.get(self.link, f'{self.link} μ')} = {line}"
        if self.shape:
            return f"{text}, shape {self.shape}"
        return text if family.fixed_dispersion else f"{text}, φ = {self.dispersion:g}"

    def for_browser(self) -> dict[str, Any]:
        """What browser/refit.js and browser/random.js need."""
        model = self.model(3, 1)
        return {
            **row_formulas(model),
            "text": self.text,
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
# Where the likelihood need not be concave, there is little noise, so that it has one maximum.
RISKS = 1 / (1 + np.e), 1 / (1 + 1 / np.e)
FEW, MANY, POSITIVE = (1, np.e), (6, 20), (np.e, np.e**2)


def _truths() -> Iterator[Truth]:
    for family in ("binomial", "quasibinomial"):  # a 0/1 outcome allows no dispersion but 1
        for link in ("logit", "probit", "cloglog", "cauchit", "log", "identity"):
            yield Truth(family, link, RISKS)
    for family, dispersion in (("poisson", 1), ("quasipoisson", 1.5)):
        for link, means in (("log", FEW), ("identity", MANY), ("sqrt", MANY)):
            yield Truth(family, link, means, dispersion)
    for link, means, shape in (("log", FEW, 2), ("identity", MANY, 10), ("sqrt", MANY, 10)):
        yield Truth("negative_binomial", link, means, shape=shape)
    for family, dispersion, links in (
        ("gamma", 0.5, ["log", "inverse"]),
        ("gamma", 0.1, ["identity"]),
        ("exponential", 1, ["log", "inverse"]),
        ("inverse_gaussian", 0.02, ["log", "inverse_squared", "inverse", "identity"]),
        ("gaussian", 1, ["identity", "log", "inverse"]),
    ):
        for link in links:
            yield Truth(family, link, POSITIVE, dispersion)


TRUTHS = {f"{truth.family}, {truth.link}": truth for truth in _truths()}
