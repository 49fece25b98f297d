"""The front door: `GLM` is a model that can fit itself, and `Fit` gathers what can be done next."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import pandas as pd
from numpy.typing import ArrayLike

from .checks.inputs import as_choice, as_family, as_level
from .control.options import DEFAULTS, Options
from .errors import InputError
from .families import Family
from .inference import hypotheses, prediction
from .inference.estimate import Estimate
from .inference.profile import profile_limits
from .inference.summary import Summary
from .links import Link
from .model import Model
from .rescue.search import maximise

if TYPE_CHECKING:  # a fit that draws nothing does not load matplotlib
    from .drawing.picture import Picture


class GLM(Model):
    """A generalized linear model: y has mean μ = h(Xβ + offset) and variance φV(μ)/m.

    `X` is the whole design, intercept included. `weights` are the group sizes m, and `y` is then
    the group mean; rows of weight zero are left out. `family` and `link` are names or objects,
    and `link=None` is R's default for the family. The arguments are copied, never changed.

    >>> model = GLM([[1, 0], [1, 1], [1, 2]], [1, 3, 4], family="poisson")
    >>> model.score([0, 0])
    array([5., 8.])
    >>> model.expected_information([0, 0])
    array([[3., 3.],
           [3., 5.]])
    """

    @classmethod
    def from_formula(
        cls,
        formula: str,
        data: pd.DataFrame | Mapping[str, Any],
        family: str | Family = "poisson",
        link: str | Link | None = None,
        weights: str | ArrayLike | None = None,
        offset: str | ArrayLike | None = None,
    ) -> GLM:
        """Build the model from an R formula. `weights` and `offset` may name columns of `data`."""
        from .formula import Formula

        parsed = Formula(formula, data, as_family(family), weights, offset)
        model = cls(parsed.X, parsed.y, family, link, parsed.weights, parsed.offset, parsed.names)
        model.formula = parsed
        return model

    def __repr__(self) -> str:
        n, p = self.X.shape
        return f"<GLM: {self.family}, {self.link}, {n} rows, {p} coefficient{'s' * (p > 1)}>"

    def fit(
        self,
        method: str = "auto",
        start: str | ArrayLike | None = None,
        safeguard: str | None = "halving",
        stop: str = "auto",
        tol: float = 1e-8,
        max_iter: int = 100,
    ) -> Fit:
        """Maximise the likelihood, keep every iterate, and warn unless a maximum was reached.

        - `method`: "newton", "fisher", "irls", or "auto": IRLS, with a restart if that fails.
        - `start`: None for R's starting means, "ols", "mean", or one number per coefficient.
        - `safeguard`: "halving", "damping" (Levenberg-Marquardt) or None.
        - `stop`: "deviance", "relative", "absolute", or "auto": R's rule, and at a maximum.

        >>> model = GLM([[1, 0], [1, 1], [1, 2]], [1, 3, 4], family="poisson")
        >>> model.fit("newton", start=[0, 0.5]).trace[1].beta.round(3)
        array([0.308, 0.638])
        """
        options = Options.checked(method, safeguard, stop, tol, max_iter)
        return fit_quietly(self, options, start).warned()


@dataclass(frozen=True, eq=False, repr=False)
class Fit(Estimate):
    """A fitted model.

    `status` is "converged", "no_mle", "boundary" or "not_converged", and `message` explains it.
    Unless it is "converged", `coef` is only the last iterate, standard errors and p-values are
    NaN, and intervals and tests are refused.
    """

    model: GLM

    def summary(self) -> Summary:
        """The coefficient table and the deviances, laid out as in R."""
        return Summary(self)

    def conf_int(
        self, level: float = 0.95, method: str = "wald", cov: str = "expected"
    ) -> pd.DataFrame:
        """Confidence intervals by "wald" or "profile": a DataFrame with lower and upper."""
        level = as_level(level)
        if as_choice("method", method, ("wald", "profile")) == "wald":
            limits = hypotheses.wald_limits(self, level, cov)
        elif cov != "expected":
            raise InputError("Profile intervals use no covariance. Leave out cov, or use 'wald'.")
        else:
            limits = profile_limits(self, level)
        return pd.DataFrame(limits, index=self.model.names, columns=["lower", "upper"])

    def wald_test(
        self, A: ArrayLike, value: ArrayLike | None = None, cov: str = "expected"
    ) -> hypotheses.TestResult:
        """Test Aβ = value (zero unless given). `A` is a matrix, a row, or coefficient names."""
        return hypotheses.wald_test(self, A, value, cov)

    def confidence_ellipsoid(
        self, A: ArrayLike | None = None, level: float = 0.95, cov: str = "expected"
    ) -> hypotheses.Ellipsoid:
        """The values of β, or of Aβ, that the Wald test does not reject."""
        return hypotheses.ellipsoid(self, A, as_level(level), cov)

    def predict(
        self,
        new: Any = None,
        scale: str = "response",
        level: float = 0.95,
        offset: ArrayLike | None = None,
    ) -> pd.DataFrame:
        """The mean ("response") or η ("link"): a DataFrame with fit, se, lower and upper.

        `new` is a table for a model made from a formula, and rows of X otherwise. The interval is
        for the mean, not for a new response. It is built for η and mapped through h.
        """
        scale = as_choice("scale", scale, ("response", "link"))
        return prediction.predict(self, new, scale, as_level(level), offset)

    def plot_diagnostics(self) -> Picture:
        """Four panels: residuals, their normal quantiles, their spread, and influence."""
        from .drawing.diagnostics import diagnostics

        return diagnostics(self)


def fit_quietly(model: GLM, options: Options = DEFAULTS, start: ArrayLike | None = None) -> Fit:
    """Fit with no warning: the result's status and message say how it went."""
    return Fit(model, *maximise(model, options, start))


def glm(
    formula: str,
    data: pd.DataFrame | Mapping[str, Any],
    family: str | Family = "poisson",
    link: str | Link | None = None,
    weights: str | ArrayLike | None = None,
    offset: str | ArrayLike | None = None,
    **options: Any,
) -> Fit:
    """Build a model from a formula and fit it. `options` go to `GLM.fit`.

    >>> from glmteach import load
    >>> fit = glm("cases ~ time", load("polio"), family="poisson", link="log")
    >>> fit.status, fit.n_iter, round(fit.deviance, 2)
    ('converged', 5, 333.55)
    """
    return GLM.from_formula(formula, data, family, link, weights, offset).fit(**options)
