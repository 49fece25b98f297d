"""The front door: `GLM` is a model that can fit itself, and `Fit` gathers what can be done next."""

from __future__ import annotations

import copy
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import pandas as pd
from numpy.typing import ArrayLike

from .checks.inputs import as_choice, as_level
from .control.methods import Step
from .control.options import DEFAULTS, Options
from .control.own import UnsavedStep, name_of
from .errors import InputError, argument_names, counted, lists_its_arguments, require_known
from .families import Family
from .inference import hypotheses, prediction
from .inference.estimate import Estimate
from .inference.profile import profile_limits
from .inference.summary import Summary
from .links import Link
from .search import OwnSearch, Result, maximise, message_of, objective_of, search_for
from .specification import Specification

if TYPE_CHECKING:  # a fit that draws nothing does not load matplotlib
    from .drawing.picture import Picture

PENALTIES = (None, "firth")


class GLM(Specification):
    """A generalized linear model: y has mean μ = h(Xβ + offset) and variance φV(μ)/m.

    `X` is the whole design, intercept included. `weights` are the group sizes m, and `y` is then
    the group mean; rows of weight zero are left out. `family` and `link` are names or objects,
    and `link=None` is R's default for the family. The arguments are copied, never changed.
    Dependent columns raise RankError, unless `aliased="drop"`, which leaves out the later ones.

    >>> model = GLM([[1, 0], [1, 1], [1, 2]], [1, 3, 4], family="poisson")
    >>> model.score([0, 0])
    array([5., 8.])
    >>> model.expected_information([0, 0])
    array([[3., 3.],
           [3., 5.]])
    """

    def __repr__(self) -> str:
        n, p = self.X.shape
        return f"<GLM: {self.family}, {self.link}, {n} rows, {counted(p, 'coefficient')}>"

    @lists_its_arguments
    def fit(
        self,
        method: str | Step = "auto",
        start: str | ArrayLike | None = None,
        safeguard: str | None = "halving",
        stop: str = "auto",
        tol: float = 1e-8,
        max_iter: int = 100,
        penalty: str | None = None,
    ) -> Fit:
        """Maximise the likelihood, keep every iterate, and warn unless a maximum was reached.

        - `method`: "newton", "fisher", "irls", or "auto": IRLS, with a restart if that fails.
          Or a step of your own: a function of this model and β that returns the next β.
        - `start`: None for R's starting means, "ols", "mean", or one number per coefficient.
        - `safeguard`: "halving", "damping" (Levenberg-Marquardt) or None.
        - `stop`: "deviance", "relative", "absolute", or "auto": R's rule, and at a maximum.
        - `penalty`: "firth" adds ½ log det I, for a logistic or a log-linear Poisson model.

        >>> model = GLM([[1, 0], [1, 1], [1, 2]], [1, 3, 4], family="poisson")
        >>> model.fit("newton", start=[0, 0.5]).trace[1].beta.round(3)
        array([0.308, 0.638])
        """
        options = Options.checked(method, safeguard, stop, tol, max_iter)
        penalty = as_choice("penalty", penalty, PENALTIES)
        found = maximise(self, options, start, penalty)
        choices = {**vars(options), "start": copy.deepcopy(start), "penalty": penalty}
        return _fit_of(self, found, choices).warned()

    @lists_its_arguments
    def follow(self, path: ArrayLike, name: str = "your loop", penalty: str | None = None) -> Fit:
        """A fit from the iterates of a loop of your own, one to a row, with the start first.

        Its status is judged from the last row. `name` is what the trace calls the loop. Give
        `penalty="firth"` if the loop climbs the penalised likelihood.

        >>> model = GLM([[1, 0], [1, 1], [1, 2]], [1, 3, 4], family="poisson")
        >>> path = [[0, 0.5]]
        >>> for _ in range(100):
        ...     path.append(path[-1] + 0.05 * model.score(path[-1]))
        >>> model.follow(path).status
        'converged'
        """
        if not (isinstance(name, str) and name):
            raise InputError(f"name must be text, such as 'gradient ascent', not {name!r:.60}.")
        penalty = as_choice("penalty", penalty, PENALTIES)
        found = OwnSearch(search_for(objective_of(self, penalty))).follow(path, name)
        return _fit_of(self, found, {"penalty": penalty}).warned()


MODEL_ARGUMENTS, FIT_ARGUMENTS = argument_names(GLM.from_formula), argument_names(GLM.fit)


@dataclass(frozen=True, eq=False, repr=False)
class Fit(Estimate):
    """A fitted model.

    `status` is "converged", "no_mle", "boundary" or "not_converged", and `message` explains it.
    Unless it is "converged", `coef` is only the last iterate, standard errors and p-values are
    NaN, and intervals and tests are refused. With "no_mle", `lr_test` and profile intervals work.
    """

    model: GLM
    _choices: dict[str, Any] = field(default_factory=dict)  # what `GLM.fit` was given

    def __getstate__(self) -> dict[str, Any]:
        state = super().__getstate__()
        if callable(step := self._choices.get("method")):
            state["_choices"] = {**self._choices, "method": UnsavedStep(name_of(step))}
        return state

    def update(self, formula: str | None = None, **changes: Any) -> Fit:
        """A new fit, with any arguments of `glm` replaced. A dot in `formula` is what was there.

        >>> from glmteach import load
        >>> fit = glm("breaks ~ wool * tension", load("yarn"))
        >>> fit.update(". ~ . - wool:tension", family="quasipoisson").model.formula.text
        'breaks ~ wool + tension'
        """
        require_known(changes, [*MODEL_ARGUMENTS, *FIT_ARGUMENTS])
        replaced = {name: changes.pop(name) for name in MODEL_ARGUMENTS if name in changes}
        old, model = self.model, self.model.updated(formula, replaced)
        choices = dict(self._choices)
        same_scale = model.names == old.names and model.link.name == old.link.name
        if not (same_scale or isinstance(choices.get("start"), str)):
            choices["start"] = None  # those numbers were for other coefficients
        return model.fit(**(choices | changes))

    def summary(self) -> Summary:
        """The coefficient table and the deviances, laid out as in R."""
        return Summary(self)

    @lists_its_arguments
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

    @lists_its_arguments
    def wald_test(
        self, A: ArrayLike, value: ArrayLike | None = None, cov: str = "expected"
    ) -> hypotheses.TestResult:
        """Test Aβ = value (zero unless given). `A` is a matrix, a row, or coefficient names.

        Labels go by name: `{"x": 1, "z": -1}` as `A` tests that two coefficients are equal.
        """
        return hypotheses.wald_test(self, A, value, cov)

    @lists_its_arguments
    def confidence_ellipsoid(
        self, A: ArrayLike | None = None, level: float = 0.95, cov: str = "expected"
    ) -> hypotheses.Ellipsoid:
        """The values of β, or of Aβ, that the Wald test does not reject."""
        return hypotheses.ellipsoid(self, A, as_level(level), cov)

    @lists_its_arguments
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

    @lists_its_arguments
    def plot(self, against: str | None = None) -> Picture:
        """The data, with the fitted mean and its 95% band, against one covariate.

        `against` names it. A factor of a few levels gets a curve for each, and any other covariate
        is held at a typical value, which the picture states.
        """
        from .drawing.curve import fitted_curve

        return fitted_curve(self, against)

    def plot_diagnostics(self) -> Picture:
        """Four panels: residuals, their normal quantiles, their spread, and influence."""
        from .drawing.diagnostics import diagnostics

        return diagnostics(self)


def fit_quietly(
    model: GLM,
    options: Options = DEFAULTS,
    start: ArrayLike | None = None,
    penalty: str | None = None,
) -> Fit:
    """Fit with no warning: the result's status and message say how it went."""
    return _fit_of(model, maximise(model, options, start, penalty), {"penalty": penalty})


def _fit_of(model: GLM, found: Result, choices: dict[str, Any]) -> Fit:
    fitted = model if found.last.shape is None else found.last.model  # which has the last shape
    assert isinstance(fitted, GLM)
    message, penalty = message_of(found), choices["penalty"]
    return Fit(fitted, found.trace, found.status, message, penalty, choices, cause=found.cause)


def glm(
    formula: str,
    data: pd.DataFrame | Mapping[str, Any],
    family: str | Family = "poisson",
    link: str | Link | None = None,
    weights: str | ArrayLike | None = None,
    offset: str | ArrayLike | None = None,
    subset: str | ArrayLike | None = None,
    aliased: str = "error",
    **options: Any,
) -> Fit:
    """Build a model from a formula and fit it. `options` go to `GLM.fit`.

    `subset` is True for the rows to fit, as in `data.age > 40`. `aliased="drop"` leaves out
    columns that are combinations of earlier ones, as R does for an empty cell.

    >>> from glmteach import load
    >>> fit = glm("cases ~ time", load("polio"), family="poisson", link="log")
    >>> fit.status, fit.n_iter, round(fit.deviance, 2)
    ('converged', 5, 333.55)
    """
    require_known(options, [*MODEL_ARGUMENTS, *FIT_ARGUMENTS])
    model = GLM.from_formula(formula, data, family, link, weights, offset, subset, aliased)
    return model.fit(**options)
