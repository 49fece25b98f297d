"""The controls of `inside_irls`, and its own examples."""

import functools

import numpy as np

from ...api import GLM, Fit, fit_quietly
from ...control.options import Options
from ...datasets import load
from ...drawing.parts import require_fit
from ...errors import InputError
from ...numerics.arrays import quietly
from ..controls import Control, menu, slider, spread_out
from ..marks import View
from ..widget import Widget
from .regression import STAGES, Stage
from .scene import Scene

REGRESSIONS = 6  # of each example
MOST_SENT = 12  # iterates of a user's fit in the page
EXAMPLES = {
    "beetles: binomial, logit": ("cbind(killed, exposed - killed) ~ log_dose", "binomial", "logit"),
    "counts: Poisson, log": ("y ~ x", "poisson", "log"),
    "counts: Poisson, identity": ("y ~ x", "poisson", "identity"),
    "hospital: Gamma, log": ("duration ~ age", "gamma", "log"),
}
STARTS = {"a constant mean": "mean", "the responses, as in R": None}


@quietly
def inside_irls(fit: Fit | None = None, against: str | None = None) -> Widget:
    """Each IRLS iteration in four presses: z, the weights, the regression, and the new curve.

    With no `fit` there is a menu of examples. `against` names the covariate that a fit's data are
    plotted against.
    """
    if fit is None:
        if against is not None:
            raise InputError("against names a covariate of your own fit. Give that fit too.")
        iterations = list(range(REGRESSIONS))
        menus = [menu("example", "Data", EXAMPLES.keys()), menu("start", "Start", STARTS.keys())]
        scene_of = functools.cache(_example)
    else:
        require_fit(fit, "inside_irls")
        iterations = [k for k, iterate in enumerate(fit.trace) if iterate.valid]
        if not iterations:
            raise InputError(f"This fit has no valid means to regress from. {fit.message}")
        menus, own = [], Scene(fit, against, _some(iterations))
        scene_of = functools.cache(lambda: own)

    def view(k: int, stage: str, **example: str) -> View:
        return scene_of(**example).view(k, Stage(stage))

    stage = Control("stage", "Stage", {name: name for name in STAGES}, STAGES[0])
    return Widget(
        "irls",
        "One IRLS iteration: the data, the tangents that give z, and the weighted regression",
        view,
        [*menus, slider("k", "Iteration", iterations, iterations[0]), stage],
        invitation="Press Forward for each part of an iteration. Point at a dot to follow its row.",
        steps=["k", "stage"],
        telling={"k": iterations[min(1, len(iterations) - 1)], "stage": STAGES[-1]},
        phone=[[0, 1], [2]],
        sent={"k": _some(iterations)},
        presses=3 * len(STAGES) - 1,
    )


def _some(iterations: list[int]) -> list[int]:
    return [iterations[j] for j in sorted(spread_out(len(iterations) - 1, MOST_SENT))]


def _example(example: str, start: str) -> Scene:
    formula, family, link = EXAMPLES[example]
    model = GLM.from_formula(formula, load(example.partition(":")[0]), family, link)
    options = Options("irls", None, "absolute", float(np.finfo(float).tiny), REGRESSIONS)
    return Scene(fit_quietly(model, options, STARTS[start]), None, range(REGRESSIONS))
