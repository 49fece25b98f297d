"""Move β, and watch the curve, the log-likelihood and the score."""

import numpy as np
from matplotlib.figure import Figure

from ..api import GLM
from ..datasets import load
from ..drawing.parts import note
from ..drawing.style import BLUE, GREY, INK, RED
from ..numerics.printing import Table
from .explorer import Explorer, sweep
from .frames import Caption, Painter, slider

SLOPES = np.round(np.arange(-0.2, 1.45, 0.05), 2).tolist()
INTERCEPTS = np.round(np.arange(1.3, 2.45, 0.05), 2).tolist()


def likelihood_explorer() -> Explorer:
    """Poisson regression with the log link on the `counts` table, with β in the reader's hands."""
    slope = slider("slope", "Slope β₁", SLOPES, 0.0)
    return Explorer(
        "The fitted curve, the log-likelihood and the score as the slope moves",
        _scene,
        [slider("intercept", "Intercept β₀", INTERCEPTS, 1.9), slope],
        sweep(slope, [-0.2, 0.0, 0.2, 0.4, 0.55, 0.65, 0.8, 1.0, 1.2, 1.4]),
        size=(10.5, 3.6),
    )


def _scene(figure: Figure, intercept: float) -> Painter:
    model = GLM.from_formula("y ~ x", load("counts"), "poisson", "log")
    x, grid = model.X[:, 1], np.linspace(SLOPES[0] - 0.1, SLOPES[-1] + 0.1, 120)
    curve, hill, gradient = figure.subplots(1, 3)
    curve.plot(x, model.y, "o", color=INK, zorder=3)
    curve.set(
        title="Mean exp(β₀ + β₁x)", xlabel="x", ylabel="count", ylim=(0, 30), xlim=(-1.25, 1.25)
    )
    hill.plot(grid, [model.loglik([intercept, b]) for b in grid], color=INK)
    hill.axhline(model.loglik(model.fit().coef), color=GREY, linestyle=":")
    note(hill, "dotted: the best over both", color="#555555")
    hill.set(title="Log-likelihood", xlabel="slope β₁", ylabel="ℓ", ylim=(-62, -10))
    gradient.plot(grid, [model.score([intercept, b])[1] for b in grid], color=INK)
    gradient.axhline(0, color=GREY, linewidth=1)
    gradient.set(
        title="Its gradient, the score", xlabel="slope β₁", ylabel="∂ℓ/∂β₁", ylim=(-90, 60)
    )

    def paint(slope: float) -> Caption:
        beta, fine = [intercept, slope], np.linspace(-1.2, 1.2, 60)
        height, score = model.loglik(beta), model.score(beta)
        curve.plot(fine, np.exp(intercept + slope * fine), color=BLUE)
        curve.vlines(x, model.mean(beta), model.y, color=GREY, linewidth=1)
        hill.plot(
            slope + np.array([-0.25, 0.25]), height + score[1] * np.array([-0.25, 0.25]), color=RED
        )
        hill.plot(slope, height, "o", color=BLUE, markersize=9)
        gradient.plot(slope, score[1], "o", color=RED, markersize=9)
        advice = [
            f"{'raising' if u > 0 else 'lowering'} the {name}"
            for name, u in zip(("intercept", "slope"), score, strict=True)
        ]
        numbers = [f"{value:z.2f}" for value in (height, model.deviance(beta), *score)]
        return Caption(
            f"From here, the log-likelihood rises by {advice[0]} or {advice[1]} a little.",
            Table(
                ["β", "ℓ", "deviance", "∂ℓ/∂β₀", "∂ℓ/∂β₁"],
                [[f"({intercept:.2f}, {slope:z.2f})", *numbers]],
            ),
        )

    return paint
