"""Move β, and watch the curve, the log-likelihood, the score and each row's pull."""

import functools

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..api import GLM
from ..datasets import load
from ..drawing.plots import contours
from ..drawing.style import BLUE, GREY, INK, ORANGE, PURPLE
from ..errors import InputError
from ..numerics.arrays import Array
from ..numerics.printing import Table
from .draggable import Draggable
from .frames import Caption, Painter, slider

SLOPES = np.round(np.arange(-0.2, 1.45, 0.05), 2).tolist()
INTERCEPTS = np.round(np.arange(1.3, 2.45, 0.05), 2).tolist()


def likelihood_explorer(intercept: float = 1.9, pulls: bool = True) -> Draggable:
    """Poisson regression with the log link on the `counts` table, with β in the reader's hands.

    It opens on a flat curve with this `intercept`. The third panel shows each row's pull or, with
    `pulls=False`, the log-likelihood as the slope alone moves.
    """
    if intercept not in INTERCEPTS:
        raise InputError(f"intercept must be 1.3, 1.35 and so on up to 2.4, not {intercept!r}.")
    model = GLM.from_formula("y ~ x", load("counts"), "poisson", "log")
    saturated = round(model.loglik([0, 0]) + model.deviance([0, 0]) / 2, 8)
    given = {"x": model.X[:, 1].tolist(), "y": model.y.tolist(), "saturated": saturated}
    return Draggable(
        "likelihood",
        {**given, "pulls": bool(pulls)},
        "A curve over nine counts, and its β on the log-likelihood with the score as an arrow",
        functools.partial(_scene, model=model, pulls=pulls),
        [
            slider("intercept", "Intercept β₀", INTERCEPTS, intercept),
            slider("slope", "Slope β₁", SLOPES, 0.0),
        ],
        size=(10.5, 3.6),
    )


def _scene(figure: Figure, intercept: float, model: GLM, pulls: bool) -> Painter:
    x, best = model.X[:, 1], model.fit().coef
    curve, plane, third = figure.subplots(1, 3)
    curve.plot(x, model.y, "o", color=INK, zorder=3)
    curve.set(title="The mean, exp(β₀ + β₁x)", xlabel="x", ylabel="count")
    curve.set(xlim=(-1.3, 1.3), ylim=(0, 30))
    contours(plane, model, (1, 2.8), (-0.3, 1.5))
    plane.plot(*best, "*", color=INK, markersize=13)
    plane.set(title="ℓ, and the way up", aspect=1)
    if pulls:
        third.axhline(0, color=GREY, linewidth=1)
        third.set_xticks([*range(1, 10), 11], [*"123456789", "sum"])
        third.set(title="Each row's pull on the slope", xlabel="row", ylabel="(y − μ)x")
        third.set(xlim=(0, 12), ylim=(-34, 34))
    else:
        third.plot(SLOPES, [model.loglik([intercept, b]) for b in SLOPES], color=INK)
        third.axhline(model.loglik(best), color=GREY, linestyle="--")
        third.set(title="ℓ at this intercept", xlabel="slope β₁", ylabel="ℓ", ylim=(-62, -10))

    def paint(slope: float) -> Caption:
        beta, fine = np.array([intercept, slope]), np.linspace(-1.3, 1.3, 60)
        height, score = model.loglik(beta), model.score(beta)
        curve.plot(fine, np.exp(intercept + slope * fine), color=BLUE)
        curve.vlines(x, model.mean(beta), model.y, color=GREY, linewidth=1)
        _draw_score(plane, beta, score)
        if pulls:
            heights = np.append(model.rows(beta).pull * x, score[1])
            third.vlines([*range(1, 10), 11], 0, heights, color=PURPLE, linewidth=9)
        else:
            third.plot(slope, height, "o", color=BLUE, markersize=9)
        first, second = ("higher" if u > 0 else "lower" for u in score)
        numbers = [f"{value:z.2f}" for value in (height, model.deviance(beta), *score)]
        return Caption(
            f"From here, ℓ rises with a {first} intercept, or with a {second} slope.",
            Table(
                ["β", "ℓ", "deviance", "∂ℓ/∂β₀", "∂ℓ/∂β₁"],
                [[f"({intercept:.2f}, {slope:z.2f})", *numbers]],
            ),
        )

    return paint


def _draw_score(plane: Axes, beta: Array, score: Array) -> None:
    """An arrow in proportion to the score near the top, and never too long for the panel."""
    reach = 0.7 * score / (np.linalg.norm(score) + 15)
    plane.arrow(*beta, *reach, color=PURPLE, width=0.02, length_includes_head=True, zorder=3)
    plane.plot(*beta, "o", color=ORANGE, markeredgecolor=INK, markersize=11, zorder=4)
