"""Move one point until the maximum likelihood estimate vanishes.

browser/separation.js draws the same panels in the page.
"""

import functools

import numpy as np
from scipy.special import expit, log_expit

from ..api import GLM, Fit, fit_quietly
from ..numerics.arrays import Array
from ..numerics.printing import Table
from . import marks
from .controls import menu, slider
from .marks import Axis, Caption, Mark, Panel, View
from .widget import Widget

FAILURES, SUCCESSES = [1, 2, 3, 4], [5, 6, 7, 8, 9]
PLACES, FIRST = [2, 3, 4.5, 4.9, 5, 5.001, 5.01, 5.1, 5.5, 6, 7, 8], 8
SLOPES = np.linspace(0, np.sqrt(12), 29) ** 2
WORDS = {
    "finite": "A failure lies to the right of a success, so the two groups overlap. "
    "The MLE is finite.",
    "quasi-complete": "No MLE exists. The failures and the successes meet at one x, and do not "
    "overlap: quasi-complete separation.",
    "complete": "No MLE exists. Every failure lies to the left of every success: complete "
    "separation. The log-likelihood rises towards zero.",
}


def separation_explorer(firth: bool = False) -> Widget:
    """Ten binary outcomes. One failure lies among the successes, until the reader moves it.

    With `firth`, the link is the logit, and Firth's fit is drawn beside the ordinary one.
    """
    links = [] if firth else [menu("link", "Link", ["logit", "probit", "cloglog"])]
    given = {"failures": FAILURES, "successes": SUCCESSES, "first": FIRST, "verdicts": WORDS}
    return Widget(
        "separation",
        "Binary data with the fitted curve, the log-likelihood of the slope, and the iterations",
        functools.partial(_scene, firth=firth),
        [*links, slider("place", "x of the moving failure", PLACES, FIRST)],
        given={**given, "firth": bool(firth)},
        telling={"place": 4.5},
    )


def _model(place: float, link: str) -> GLM:
    X = np.column_stack([np.ones(10), [*FAILURES, place, *SUCCESSES]])
    return GLM(X, np.repeat([0, 1], 5), "binomial", link, names=["(Intercept)", "x"])


def _scene(place: float, firth: bool, link: str = "logit") -> View:
    model, first = _model(place, link), _model(FIRST, link)
    fit = fit_quietly(model)
    look, label = ("blue", "the fit") if fit.converged else ("red", "last iterate (no estimate)")
    before = "" if place == FIRST else f"with the failure at {FIRST}"
    layers = [
        _lines(fit_quietly(first), _profile(first), "grey thin", before),
        _lines(fit, _profile(model), look, label),
    ]
    tops = [marks.note("no maximum", "bottom right")]
    if fit.converged:
        tops = [marks.dots(fit.coef["x"], -fit.deviance / 2, "ink", shape="star", label="MLE")]

    verdict = "finite" if fit.converged else "quasi-complete" if place == 5 else "complete"
    words, header = WORDS[verdict], ["slope", "standard error", "Wald p-value", "deviance"]
    table = Table([*header, "iterations"], [[*_cells(fit), str(fit.n_iter)]])
    if firth:
        cured, label = fit_quietly(model, penalty="firth"), "Firth's fit, and ℓ + ½ log det I"
        layers.append(_lines(cured, _penalised_profile(model), "purple dashed", label))
        tops.append(marks.dots(cured.coef["x"], cured.penalised_loglik, "purple", shape="star"))
        words += f" Firth's slope is {cured.coef['x']:.2f}."
        table = Table(["", *header], [["MLE", *_cells(fit)], ["Firth", *_cells(cured)]])

    data, hill, steps = (list(lines) for lines in zip(*layers, strict=True))
    data += [marks.dots(place, 0, "orange", 8), marks.dots(model.X[:, 1], model.y, "ink")]
    hill += [marks.horizontal(0, "grey thin"), *tops]
    steps.append(marks.dots(steps[1].x, steps[1].y, look, 3.5))
    outcome = Axis("outcome, probability", (-0.12, 1.12))
    height = Axis("ℓ at the best intercept", (-8, 0.6))
    slope = Axis("slope", (0, 10 * np.ceil(fit.coef["x"] / 9.5)))
    panels = [
        Panel("The fitted curve", Axis("x", (0, 10)), outcome, data, 380),
        Panel("The log-likelihood", Axis("slope", (0, 12)), height, hill, 320),
        Panel("The iterations", Axis("iteration", (0, 26)), slope, steps, 300),
    ]
    return View(panels, Caption(words, table))


def _lines(fit: Fit, profile: Array, look: str, label: str) -> list[Mark]:
    """One fit's line in each of the three panels."""
    x, slopes = np.linspace(0, 10, 500), fit.trace.path[1:, 1]
    mean = fit.model.link.h(fit.coef["(Intercept)"] + fit.coef["x"] * x)
    return [
        marks.line(x, mean, look, label=label),
        marks.line(SLOPES, profile, look),
        marks.line(1 + np.arange(len(slopes)), slopes, look),
    ]


def _profile(model: GLM) -> Array:
    """ℓ at each of SLOPES, with the best intercept. For 0/1 data it is minus half the deviance."""
    ones, x = model.X[:, :1], model.X[:, 1]
    models = [GLM(ones, model.y, "binomial", model.link, offset=slope * x) for slope in SLOPES]
    return np.array([-fit_quietly(one).deviance / 2 for one in models])


def _penalised_profile(model: GLM) -> Array:
    """The same for ℓ + ½ log det I. That is not concave, so the intercept is sought on a grid."""
    x, heights = model.X[:, 1], []
    for slope in SLOPES:
        eta = np.linspace(-10 * slope - 3, 3, 2000)[:, None] + slope * x
        information = np.einsum("ki,ij,il->kjl", expit(eta) * expit(-eta), model.X, model.X)
        loglik = log_expit((2 * model.y - 1) * eta).sum(axis=1)
        heights.append(np.max(loglik + np.linalg.slogdet(information).logabsdet / 2))
    return np.array(heights)


def _cells(fit: Fit) -> list[str]:
    if not fit.converged:
        return ["none", "none", "none", f"{fit.deviance:.3f}"]
    return [f"{one:.3f}" for one in (fit.coef["x"], fit.se["x"], fit.p_value["x"], fit.deviance)]
