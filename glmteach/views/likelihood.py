"""Move β, and watch the curve, the log-likelihood, the score and each row's pull.

browser/likelihood.js draws the same panels in the page.
"""

import functools

import numpy as np

from ..api import GLM
from ..datasets import load
from ..errors import InputError
from ..numerics.arrays import Array
from ..numerics.printing import Table
from . import marks
from .controls import slider
from .hills import clear_of, hill
from .marks import Axis, Caption, Mark, Panel, View
from .widget import Widget

SLOPES = np.round(np.arange(-0.2, 1.45, 0.05), 2).tolist()
INTERCEPTS = np.round(np.arange(1.3, 2.45, 0.05), 2).tolist()
NEAR = 0.005  # a rise in ℓ that is not worth a move
INTERCEPT, SLOPE = Axis("intercept β₀", (1, 2.8)), Axis("slope β₁", (-0.3, 1.5))


def likelihood_explorer(intercept: float = 1.9, pulls: bool = True) -> Widget:
    """Poisson regression with the log link on the `counts` table, with β in the reader's hands.

    It opens on a flat curve with this `intercept`. The third panel shows each row's pull or, with
    `pulls=False`, the log-likelihood as the slope alone moves.
    """
    if intercept not in INTERCEPTS:
        raise InputError(f"intercept must be 1.3, 1.35 and so on up to 2.4, not {intercept!r}.")
    model = _model()
    saturated = round(model.loglik([0, 0]) + model.deviance([0, 0]) / 2, 8)
    given = {"x": model.X[:, 1].tolist(), "y": model.y.tolist(), "saturated": saturated}
    best_slope = max(SLOPES, key=lambda slope: model.loglik([intercept, slope]))
    return Widget(
        "likelihood",
        "A curve over nine counts, and its β on the log-likelihood with the score as an arrow",
        functools.partial(_scene, pulls=pulls),
        [
            slider("intercept", "Intercept β₀", INTERCEPTS, intercept),
            slider("slope", "Slope β₁", SLOPES, 0.0),
        ],
        given={**given, "pulls": bool(pulls)},
        telling={} if pulls else {"slope": best_slope},
    )


@functools.cache
def _model() -> GLM:
    return GLM.from_formula("y ~ x", load("counts"), "poisson", "log")


def _scene(intercept: float, slope: float, pulls: bool) -> View:
    model, beta = _model(), np.array([intercept, slope])
    fit, height, score = model.fit(), model.loglik(beta), model.score(beta)
    reach = 0.7 * score / (np.linalg.norm(score) + 15)  # in proportion near the top
    way = "the score U" if pulls else "the steepest way up"
    size = np.ptp([INTERCEPT.limits, SLOPE.limits], axis=1)
    plane = [
        *clear_of(_contours(), np.linspace(beta, beta + reach, 9), size),
        marks.dots(fit.coef.iloc[0], fit.coef.iloc[1], "ink", shape="star", label="MLE"),
        marks.arrow(beta, beta + reach, "purple thick", label=way),
        marks.dots(intercept, slope, "orange", 8),
    ]
    if not pulls:
        plane.insert(0, marks.vertical(intercept, "ink thin dotted"))
    third = _pulls(beta) if pulls else _slice(beta, fit.loglik)

    words = _words(fit.loglik - height, score, np.diag(model.expected_information(beta)))
    numbers = [f"{value:z.2f}" for value in (height, model.deviance(beta), *score)]
    row = [f"({intercept:.2f}, {slope:z.2f})", *numbers]
    return View(
        [_data(beta), Panel("The log-likelihood", INTERCEPT, SLOPE, plane, 304), third],
        Caption(words, Table(["β", "ℓ", "deviance", "∂ℓ/∂β₀", "∂ℓ/∂β₁"], [row])),
    )


def _words(gap: float, score: Array, curvatures: Array) -> str:
    if gap < NEAR:
        return f"This is the maximum, or very near it: ℓ is less than {NEAR} below its top."
    first, second = ("higher" if u > 0 else "lower" for u in score)
    gains = score**2 / (2 * curvatures)  # from moving one coefficient alone
    if gains.min() >= NEAR:
        advice = f"It rises with a {first} intercept, or with a {second} slope."
    elif gains[0] < gains[1]:
        advice = f"The intercept is about the best for this slope. Try a {second} slope."
    else:
        advice = f"The slope is about the best for this intercept. Try a {first} intercept."
    return f"ℓ is {gap:.2f} below its maximum. {advice}"


@functools.cache
def _contours() -> list[Mark]:
    model = _model()
    across, up = np.linspace(0.95, 2.85, 50), np.linspace(-0.35, 1.55, 50)
    deviances = np.array([[model.deviance([a, b]) for a in across] for b in up])
    return hill(across, up, (deviances - model.fit().deviance) / 2, [0.5, 2, 5, 10, 20, 40])


def _data(beta: Array) -> Panel:
    model, fine = _model(), np.linspace(-1.3, 1.3, 60)
    x = model.X[:, 1]
    # Rows with the same x stand side by side, so that each residual can be seen.
    apart = x + 0.07 * np.array([i - np.flatnonzero(x == at).mean() for i, at in enumerate(x)])
    drawn = [
        marks.line(fine, np.exp(beta[0] + beta[1] * fine), "blue"),
        marks.segments(apart, model.mean(beta), apart, model.y, "grey thin"),
        marks.dots([0, 1], np.exp([beta[0], beta.sum()]), "orange", 8),
        marks.dots(apart, model.y, "ink"),
    ]
    across, up = Axis("x", (-1.3, 1.3), {-1: "−1", 0: "0", 1: "1"}), Axis("count", (0, 27))
    return Panel("The mean, exp(β₀ + β₁x)", across, up, drawn, 330)


def _pulls(beta: Array) -> Panel:
    model = _model()
    by_row = model.rows(beta).pull[:, None] * model.X
    on_intercept, on_slope = np.vstack([by_row, by_row.sum(axis=0)]).T
    ticks = {float(row): str(row) for row in range(1, 10)} | {11: "sum"}
    x, width = np.array(list(ticks)), np.append(np.full(9, 0.38), 0.7)
    drawn = [
        marks.horizontal(0, "grey thin"),
        marks.boxes(x - width, 0, x, on_intercept, "grey solid", label="pull, y − μ"),
        marks.boxes(x, 0, x + width, on_slope, "purple solid", label="pull × x"),
    ]
    reach = max(28, 1.05 * np.abs([on_intercept, on_slope]).max())
    across, up = Axis("row", (0.3, 12), ticks), Axis("pull", (-reach, reach))
    return Panel("Each row's pull", across, up, drawn, 366)


def _slice(beta: Array, best: float) -> Panel:
    model, slopes = _model(), np.linspace(*SLOPE.limits, 60)
    drawn = [
        marks.horizontal(best, "grey thin dashed", label="the largest ℓ of all"),
        marks.line(slopes, [model.loglik([beta[0], slope]) for slope in slopes], "ink"),
        marks.dots(beta[1], model.loglik(beta), "blue", 6),
    ]
    return Panel("Along the dotted line", SLOPE, Axis("log-likelihood ℓ", (-62, -10)), drawn, 366)
