"""Move one point until the maximum likelihood estimate vanishes."""

from functools import partial
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from ..api import GLM, Fit, fit_quietly
from ..drawing.parts import key, note
from ..drawing.style import BLUE, GREY, INK, ORANGE, PURPLE, RED
from ..numerics.printing import Table
from .draggable import Draggable
from .frames import Caption, Painter, menu, slider

FAILURES, SUCCESSES = [1, 2, 3, 4], [5, 6, 7, 8, 9]
PLACES = [3, 4.5, 5, 5.001, 5.01, 5.1, 5.5, 6, 7, 8]


def separation_explorer(firth: bool = False) -> Draggable:
    """Ten binary outcomes. One failure lies among the successes, until the reader moves it.

    With `firth`, the link is the logit, and Firth's fit is drawn beside the ordinary one.
    """
    links = [] if firth else [menu("link", "Link", ["logit", "probit", "cloglog"])]
    return Draggable(
        "separation",
        {"failures": FAILURES, "successes": SUCCESSES, "firth": bool(firth)},
        "Binary data with the fitted curve, the log-likelihood of the slope, and the iterations",
        partial(_scene, firth=firth),
        [*links, slider("place", "x of the moving failure", PLACES, PLACES[-1])],
        size=(10.5, 3.6),
    )


def _scene(figure: Figure, firth: bool, link: str = "logit") -> Painter:
    data, hill, steps = figure.subplots(1, 3)
    data.plot(FAILURES + SUCCESSES, [0] * 4 + [1] * 5, "o", color=INK, zorder=3)
    data.set(
        title="The fitted curve",
        xlabel="x",
        ylabel="outcome, probability",
        xlim=(0, 10),
        ylim=(-0.08, 1.08),
    )
    hill.axhline(0, color=GREY, linewidth=1)
    hill.set(title="The log-likelihood", xlabel="slope", ylabel="ℓ at the best intercept")
    hill.set(xlim=(0, 12), ylim=(-8, 0.6))
    steps.set(
        title="The iterations",
        xlabel="iteration",
        ylabel="slope",
        xlim=(0, 26),
        ylim=(0, 30),
    )

    def draw_fit(place: float, **look: Any) -> Fit:
        x, y = np.array([*FAILURES, place, *SUCCESSES]), np.repeat([0, 1], 5)
        model = GLM(
            np.column_stack([np.ones(10), x]), y, "binomial", link, names=["(Intercept)", "x"]
        )
        fit, fine = fit_quietly(model), np.linspace(0, 10, 500)
        look["color"] = BLUE if fit.converged else RED
        data.plot(fine, model.link.h(fit.coef.iloc[0] + fit.coef.iloc[1] * fine), **look)
        slopes = np.linspace(0, np.sqrt(12), 30) ** 2
        hill.plot(slopes, [_profile(model, b) for b in slopes], **look)
        steps.plot(fit.trace.path[:, 1], marker="o", markersize=4, **look)
        if firth:
            cured, look["color"] = fit_quietly(model, penalty="firth"), PURPLE
            data.plot(fine, model.link.h(cured.coef.iloc[0] + cured.coef.iloc[1] * fine), **look)
            hill.plot(cured.coef["x"], cured.penalised_loglik, "*", color=PURPLE, markersize=13)
            steps.plot(cured.trace.path[:, 1], **look)
        return fit

    # A reader who has only this picture must see the estimate vanish too.
    faint: dict[str, Any] = {"linestyle": "--", "linewidth": 1.2}
    draw_fit(4.5, **faint)
    moving = {"color": ORANGE, "marker": "o", "markersize": 11, "markeredgecolor": INK}
    key(
        figure,
        [
            {**moving, "linestyle": "", "label": "the moving failure"},
            {**faint, "color": RED, "label": "with that failure at x = 4.5: no MLE"},
            *[{"color": PURPLE, "label": "Firth's fits"}] * bool(firth),
        ],
    )

    def paint(place: float) -> Caption:
        fit = draw_fit(place)
        data.plot(place, 0, **moving, zorder=4)
        if fit.converged:
            hill.plot(fit.coef["x"], -fit.deviance / 2, "*", color=INK, markersize=13)
        else:
            note(hill, "no maximum: ℓ keeps rising", "lower right", RED)
        return _caption(fit)

    return paint


def _profile(model: GLM, slope: float) -> float:
    """The log-likelihood at this slope. For 0/1 responses it is minus half the deviance."""
    return (
        -fit_quietly(
            model.with_design(model.X[:, :1], model.names[:1], slope * model.X[:, 1])
        ).deviance
        / 2
    )


def _caption(fit: Fit) -> Caption:
    if not fit.converged:
        return Caption(fit.message)
    cells = [
        f"{value:.3f}" for value in (fit.coef["x"], fit.se["x"], fit.p_value["x"], fit.deviance)
    ]
    return Caption(
        "A failure lies to the right of a success, so no cut separates them: the MLE is finite.",
        Table(["slope", "standard error", "Wald p-value", "deviance"], [cells]),
    )
