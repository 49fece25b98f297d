"""The Wald, likelihood-ratio and score tests on one log-likelihood curve.

browser/hypotheses.js draws the same panels in the page.
"""

import numpy as np
from scipy.special import chdtrc

from ..api import GLM, Fit, fit_quietly
from ..inference.hypotheses import critical_value
from ..numerics.arrays import Array
from ..numerics.printing import Table
from . import marks
from .controls import slider
from .marks import Axis, Caption, Panel, View
from .widget import Widget

TRIALS, ACROSS = 20, (-4.5, 4.5)
GRID = np.linspace(*ACROSS, 150)
CRITICAL = round(critical_value(0.95, 1, None), 4)
LOOKS = {"Wald": "green dashed", "likelihood ratio": "ink", "score": "purple dotted"}


def three_tests() -> Widget:
    """Test a value of the log odds, given some successes in 20 trials."""
    null = slider("null", "Null value of the log odds", np.arange(-1, 4.1, 0.25).tolist(), 0.0)
    return Widget(
        "hypotheses",
        "Three tests as three drops on the log-likelihood, and their statistics as the null moves",
        _scene,
        [slider("successes", f"Successes in {TRIALS}", range(10, TRIALS + 1), 16), null],
        given={"trials": TRIALS, "critical": CRITICAL, "looks": LOOKS},
    )


def _statistics(fit: Fit, null: float) -> list[float]:
    """In the order of LOOKS. With no estimate there is no standard error, so Wald's is NaN."""
    model, wald = fit.model, ((fit.coef.iloc[0] - null) / fit.se.iloc[0]) ** 2
    score = model.score([null]).item() ** 2 / model.expected_information([null]).item()
    # The model is saturated, so the deviance is twice the fall from the supremum.
    return [wald, max(model.deviance([null]), 0), score]


def _scene(successes: int, null: float) -> View:
    fit = fit_quietly(GLM([[1]], [successes / TRIALS], "binomial", weights=[TRIALS]))
    values, curves = _statistics(fit, null), np.array([_statistics(fit, b) for b in GRID]).T
    compared = [
        marks.horizontal(CRITICAL, "red thin", label="5% critical value"),
        marks.vertical(null, "grey thin"),
        marks.dots(null, 28, "orange", 8),
    ]
    for (name, look), curve, value in zip(LOOKS.items(), curves, values, strict=True):
        compared += [marks.line(GRID, curve, look, label=name), marks.dots(null, value, look, 5)]
    across, up = Axis("null value", ACROSS), Axis("statistic", (0, 30))
    panels = [
        _data(successes, TRIALS * fit.model.mean([null]).item()),
        _hill(fit, null, curves),
        Panel("The three statistics", across, up, compared, 390),
    ]

    if fit.converged:
        words = (
            f"The estimate is {fit.coef.iloc[0]:z.3f}. The Wald test fits a parabola there. The "
            "score test fits one at the null value. The likelihood ratio uses the curve itself."
        )
    else:
        words = (
            "With no failures the likelihood rises for ever, so there is no estimate and no Wald "
            "test. The other two tests do not need an estimate."
        )
    rows = [["statistic"], ["p-value"]]
    for value, p in zip(values, chdtrc(1, values), strict=True):
        rows[0].append("none" if np.isnan(value) else f"{value:.2f}")
        rows[1].append("none" if np.isnan(p) else f"{p:.1e}" if p < 0.001 else f"{p:.3f}")
    return View(panels, Caption(words, Table(["test", *LOOKS], rows)))


def _data(successes: int, expected: float) -> Panel:
    won, lost = np.arange(successes), np.arange(successes, TRIALS)
    drawn = [
        marks.boxes(0.2, won + 0.08, 0.8, won + 0.92, "blue solid"),
        marks.boxes(0.2, lost + 0.08, 0.8, lost + 0.92, "grey"),
        marks.horizontal(expected, "ink thin dashed", label="expected under the null"),
        marks.dots(0.5, successes, "orange", 8),
    ]
    return Panel("The data", Axis("", (0, 1), {}), Axis("successes", (0, TRIALS + 1)), drawn, 150)


def _hill(fit: Fit, null: float, curves: Array) -> Panel:
    wald, ratio, score = _statistics(fit, null)
    U, I = fit.model.score([null]).item(), fit.model.expected_information([null]).item()
    height, top, gap = -ratio / 2, np.clip(null + U / I, -4.4, 4.4), GRID - null
    drawn = [
        marks.horizontal(0, "grey thin"),
        marks.vertical(null, "grey thin"),
        marks.line(GRID, -curves[0] / 2, LOOKS["Wald"]),
        marks.line(GRID, -curves[1] / 2, LOOKS["likelihood ratio"]),
        marks.line(GRID, height + U * gap - I * gap**2 / 2, LOOKS["score"]),
        marks.segments(null, height, top, height, "purple thin"),
        marks.segments(null - 0.07, 0, null - 0.07, -wald / 2, "green thick"),
        marks.segments(null + 0.07, 0, null + 0.07, height, "ink thick"),
        marks.segments(top, height, top, height + score / 2, "purple thick"),
        marks.dots(null, -15, "orange", 8),
    ]
    if fit.converged:
        drawn.append(marks.dots(fit.coef.iloc[0], 0, "ink", shape="star"))
    across, up = Axis("log odds β", ACROSS), Axis("ℓ − its maximum", (-16, 4))
    return Panel("Statistic = 2 × the height of its bar", across, up, drawn, 460)
