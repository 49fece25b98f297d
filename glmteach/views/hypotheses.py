"""The Wald, likelihood-ratio and score tests on one log-likelihood curve."""

import numpy as np
from matplotlib.figure import Figure
from scipy.special import chdtrc

from ..api import GLM, fit_quietly
from ..drawing.parts import key, note
from ..drawing.style import GREY, INK, ORANGE, PURPLE, RED
from ..inference.hypotheses import critical_value
from ..numerics.printing import Table, p_value
from .draggable import Draggable
from .frames import Caption, Painter, slider

TRIALS = 20
LOOKS = {
    "Wald": {"color": ORANGE, "linestyle": "--"},
    "likelihood ratio": {"color": INK, "linestyle": "-"},
    "score": {"color": PURPLE, "linestyle": "-."},
}


def three_tests() -> Draggable:
    """Test a value of the log odds, given some successes in 20 trials."""
    null = slider("null", "Null value of the log odds", np.arange(-1, 4.1, 0.25).tolist(), 0.0)
    return Draggable(
        "hypotheses",
        {"trials": TRIALS, "critical": round(critical_value(0.95, 1, None), 4)},
        "Three tests as three drops on the log-likelihood, and their statistics as the null moves",
        _scene,
        [slider("successes", f"Successes in {TRIALS}", range(10, TRIALS + 1), 16), null],
    )


def _scene(figure: Figure, successes: int) -> Painter:
    model = GLM([[1]], [successes / TRIALS], "binomial", weights=[TRIALS])
    fit, grid = fit_quietly(model), np.linspace(-1.5, 5, 200)
    estimate, se = fit.coef.iloc[0], fit.se.iloc[0]

    def slope_and_information(beta: float) -> tuple[float, float]:
        return model.score([beta])[0], model.expected_information([beta])[0, 0]

    def statistics(beta: float) -> list[float]:
        u, information = slope_and_information(beta)
        # The model is saturated, so the deviance is twice the fall from the supremum.
        return [((estimate - beta) / se) ** 2, model.deviance([beta]), u**2 / information]

    curves = np.array([statistics(beta) for beta in grid]).T
    hill, compared = figure.subplots(1, 2, width_ratios=[1.25, 1])
    for curve, (name, look) in zip(curves, LOOKS.items(), strict=True):
        compared.plot(grid, curve, **look)
        if name != "score":
            hill.plot(grid, -curve / 2, **look)
    hill.axhline(0, color=GREY, linewidth=1)
    hill.set(
        title="Statistic = 2 × the height of its bar",
        xlabel="log odds β",
        ylabel="ℓ(β) − its maximum",
    )
    hill.set(xlim=(-1.5, 5), ylim=(-16, 4), yticks=[-16, -12, -8, -4, 0, 4])
    line = {"color": GREY, "linestyle": ":"}
    compared.axhline(critical_value(0.95, 1, None), **line)
    compared.set(title="They agree near the estimate", xlabel="null value", ylabel="statistic")
    compared.set(xlim=(-1.5, 5), ylim=(0, 30))
    key(
        figure,
        [
            *({**look, "label": name} for name, look in LOOKS.items()),
            {**line, "label": "5% critical value"},
        ],
    )
    if not fit.converged:
        note(hill, "no maximum, so no Wald test", "lower right", RED)

    def paint(null: float) -> Caption:
        wald, ratio, score = values = statistics(null)
        u, information = slope_and_information(null)
        gap, height = grid - null, -ratio / 2
        hill.plot(grid, height + u * gap - information * gap**2 / 2, **LOOKS["score"])
        hill.plot(null, height, "o", color=INK)
        hill.plot([null, null + u / information], [height, height], ":", color=PURPLE, linewidth=1)
        bars = [
            (null - 0.05, -wald / 2, 0),
            (null + 0.05, height, 0),
            (null + u / information, height, height + score / 2),
        ]
        for (x, bottom, top), value, look in zip(bars, values, LOOKS.values(), strict=True):
            hill.vlines(x, bottom, top, color=look["color"], linewidth=4)
            compared.plot(null, value, "o", color=look["color"], markersize=9)
        compared.axvline(null, color=GREY, linewidth=1)
        words = (
            f"The estimate is {estimate:z.3f}. Wald's parabola is fitted there, the score test's "
            "at the null value, and the likelihood ratio uses the curve itself."
            if fit.converged
            else "With no failures the likelihood rises for ever, so there is no estimate and no "
            "Wald test. The other two tests need only its supremum, or the null value."
        )
        rows = [
            ["statistic", *("-" if np.isnan(v) else f"{v:z.2f}" for v in values)],
            ["p-value", *(p_value(float(chdtrc(1, max(v, 0)))) for v in values)],
        ]
        return Caption(words, Table(["", *LOOKS], rows))

    return paint
