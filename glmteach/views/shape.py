"""Negative binomial fits of the polio counts, for a shape that the reader chooses."""

import functools

import numpy as np

from ..api import GLM, Fit, fit_quietly
from ..datasets import load
from ..families import NegativeBinomial
from ..numerics.arrays import Array
from ..numerics.printing import Table
from . import marks
from .controls import slider
from .marks import Axis, Caption, Panel, View
from .polio import formula_of
from .widget import Widget

SHAPES = [0.25, 0.35, 0.5, 0.7, 1, 1.4, 1.8, 2.4, 3, 5, 10, 20, 50, 100, 300, 1000]
COUNTS = ["0", "1", "2", "3", "4", "5", "6+"]


def shape_explorer() -> Widget:
    """Choose the shape k; see the expected counts, the log-likelihood and the trend's interval."""
    return Widget(
        "shape",
        "The log-likelihood of the shape, how often each count occurs, and the trend's interval",
        _scene,
        [slider("shape", "Shape k", SHAPES, SHAPES[-1])],
        invitation="Drag the orange dot to the left. A smaller shape k means more variable counts.",
        steps=[],
        telling={"shape": 1.8},
    )


@functools.cache
def _poisson() -> Fit:
    formula = formula_of(["trend", "annual", "half_yearly"])
    return fit_quietly(GLM.from_formula(formula, load("polio"), "poisson"))


@functools.cache
def _fit(shape: float) -> Fit:
    model = _poisson().model
    return fit_quietly(GLM(model.X, model.y, NegativeBinomial(shape=shape), names=model.names))


def _scene(shape: float) -> View:
    from scipy import stats

    fit, poisson = _fit(shape), _poisson()
    law = stats.nbinom(shape, shape / (shape + fit.fitted.to_numpy()))
    expected = np.array([*(np.sum(law.pmf(count)) for count in range(6)), np.sum(law.sf(5))])
    seen = np.bincount(np.minimum(fit.model.y, 6).astype(int)).astype(float)

    if max(_fit(k).loglik for k in SHAPES) - fit.loglik < 1:
        verdict = "This is near the best shape. It expects about as many large counts as there are."
    elif expected[0] < seen[0]:
        verdict = (
            "This shape is too large: the model expects too few zeros, and too few large counts."
        )
    else:
        verdict = "This shape is too small: the model expects too many zeros."
    trend, error = fit.coef["time"] / poisson.coef["time"], fit.se["time"] / poisson.se["time"]
    change = (
        f"The trend is {1 - trend:.0%} weaker than in the Poisson fit, and its standard error "
        f"{error - 1:.0%} larger."
    )
    if trend > 0.99:
        change = "The fit is almost the same as the Poisson fit."
    header = ["k", "ℓ", f"expected zeros ({seen[0]:.0f} seen)", "trend", "standard error"]
    row = [f"{shape:g}", f"{fit.loglik:.2f}", f"{expected[0]:.1f}"]
    row += [f"{fit.coef['time']:.5f}", f"{fit.se['time']:.5f}"]
    return View(
        [_likelihood(shape), _months(seen, expected), _trend(fit)],
        Caption(f"{verdict} {change}", Table(header, [row])),
    )


def _likelihood(shape: float) -> Panel:
    fine = np.geomspace(0.2, 1300, 48)
    heights = [_fit(k).loglik for k in SHAPES]
    drawn = [
        marks.horizontal(_poisson().loglik, "grey dashed", label="the Poisson model"),
        marks.line(fine, [_fit(k).loglik for k in fine], "ink"),
        marks.knob(SHAPES, heights, "shape", SHAPES.index(shape)),
    ]
    across = Axis("shape k", (0.17, 1500), {k: f"{k:g}" for k in (0.3, 1, 3, 10, 100, 1000)}, True)
    return Panel("The log-likelihood", across, Axis("ℓ at the best β", (-300, -248)), drawn, 390)


def _months(seen: Array, expected: Array) -> Panel:
    places = np.arange(len(COUNTS))
    tips = [
        f"Months with {count}: {months:.0f} seen, {mean:.1f} expected"
        for count, months, mean in zip(COUNTS, seen, expected, strict=True)
    ]
    look = {"shape": "dot", "name": "expected", "label": "expected with this k"}
    drawn = [
        marks.bars(places, seen, "grey", label="observed"),
        marks.tips(places, seen, tips),
        marks.line(places, expected, "blue", texts=tips, **look),
    ]
    across = marks.levels("cases in a month", COUNTS)
    return Panel("Observed and expected", across, Axis("months", (0, 115)), drawn, 360)


def _trend(fit: Fit) -> Panel:
    drawn = [marks.horizontal(0, "grey thin"), marks.note("95% intervals", "top right", "grey")]
    for place, (one, colour) in enumerate([(_poisson(), "grey"), (fit, "blue")]):
        low, high = 1000 * one.conf_int().loc["time"].to_numpy()
        trend = 1000 * one.coef["time"]
        tip = f"{trend:.1f}, from {low:.1f} to {high:.1f}"
        drawn += [
            marks.segments(place, low, place, high, f"{colour} thick", name=f"{colour} interval"),
            marks.dots(place, trend, colour, 6, texts=[tip], name=f"{colour} estimate"),
        ]
    across, up = marks.levels("", ["Poisson", "this k"]), Axis("coefficient × 1000", (-13, 6))
    return Panel("The trend", across, up, drawn, 230)
