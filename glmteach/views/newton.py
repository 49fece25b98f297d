"""Newton's method in one parameter: the tangent to the score, the parabola on the likelihood."""

import numpy as np
from matplotlib.figure import Figure

from ..api import GLM, fit_quietly
from ..control.options import Options
from ..datasets import load
from ..drawing.parts import key, note, span
from ..drawing.style import GREY, INK, METHODS, RED
from ..numerics.printing import Table
from .draggable import Draggable
from .frames import Caption, Painter, menu, slider
from .surface import invalid_patch

STEPS = 8
START_MEANS = [0.25, 0.3, 0.4, 0.5, 0.75, 1, 1.5, 2, 2.5, 3, 4, 6]


def newton_explorer() -> Draggable:
    """One Poisson mean for all 168 polio counts, fitted by unguarded Newton steps."""
    cases = load("polio")["cases"]
    return Draggable(
        "newton",
        {"total": int(cases.sum()), "n": len(cases), "steps": STEPS},
        "Newton's method in one parameter: a tangent to the score, a parabola on the likelihood",
        _scene,
        [
            menu("link", "Parameter", {"β = log μ": "log", "β = μ": "identity"}),
            slider("start", "Starting mean", START_MEANS, 0.5),
            slider("k", "Iteration", range(STEPS + 1), 0),
        ],
    )


def _scene(figure: Figure, link: str, start: float) -> Painter:
    model = GLM.from_formula("cases ~ 1", load("polio"), "poisson", link)
    first, best = model.link.g(np.array([start, model.y.mean()]))
    fit = fit_quietly(model, Options("newton", None, "absolute", 1e-300, STEPS), [first])
    path = fit.trace.path[:, 0]
    limits = span(path, best - 0.5, best + 0.5, margin=0.12)
    grid = np.linspace(*limits, 400)
    valid, seen = (
        grid[model.region.holds(grid)],
        [*path[model.region.holds(path)], best - 0.5, best + 0.5],
    )

    gradient, hill = figure.subplots(1, 2)
    for axes, f, title, label in (
        (gradient, lambda b: model.score([b])[0], "Follow the tangent to zero", "score U(β)"),
        (hill, lambda b: model.loglik([b]), "Go to the top of the parabola", "log-likelihood ℓ(β)"),
    ):
        axes.plot(valid, [f(b) for b in valid], color=INK)
        axes.axvline(best, color=GREY, linestyle=":")
        if valid[0] > grid[0]:
            axes.axvspan(grid[0], 0, facecolor="#EEEEEE", hatch="//")
        heights = [f(b) for b in seen]
        if axes is hill:  # leave room for the top of each parabola
            heights += [
                f(b) + model.score([b])[0] ** 2 / (2 * model.observed_information([b])[0, 0])
                for b in seen[:-2]
            ]
        axes.set(
            title=title, xlabel="β", ylabel=label, xlim=limits, ylim=span(heights, margin=0.15)
        )
    gradient.axhline(0, color=GREY, linewidth=1)
    look = {**METHODS["newton"], "linestyle": ""}
    entries = [
        {**look, "label": "iterates"},
        {"color": RED, "linestyle": "--", "label": "approximation"},
    ]
    entries.append({"color": GREY, "linestyle": ":", "label": "maximum"})
    key(figure, entries + [invalid_patch()] * bool(valid[0] > grid[0]))

    def paint(k: int) -> Caption:
        at = min(k, len(path) - 1)
        beta, done = path[at], [b for b in path[: at + 1] if model.region.holds(b)]
        gradient.plot(done, [model.score([b])[0] for b in done], **look)
        hill.plot(done, [model.loglik([b]) for b in done], **look)
        note(gradient, f"iteration {k}", "upper right")
        if not fit.trace[at].valid:
            for axes in (gradient, hill):
                axes.axvline(beta, color=RED)
            return Caption(
                f"Step {at} lands at β = {beta:.3f}. A Poisson mean must be positive, so there is "
                "no likelihood there, and no next step. Start nearer, or use the logarithm."
            )
        u, j = model.score([beta])[0], model.observed_information([beta])[0, 0]
        height, gap = model.loglik([beta]), grid - beta
        gradient.plot(grid, u - j * gap, "--", color=RED)
        hill.plot(grid, height + u * gap - j * gap**2 / 2, "--", color=RED)
        for axes, y in ((gradient, 0), (hill, height + u**2 / (2 * j))):
            axes.plot(beta + u / j, y, "+", color=RED, markersize=15, markeredgewidth=2)
        error = f"{abs(beta - best):.1e}" if abs(beta - best) > 1e-12 else "under 1e-12"
        numbers = [f"{beta:z.6f}", f"{u:z.3f}", f"{j:.3f}", f"{beta + u / j:z.6f}", error]
        return Caption(
            "Both crosses mark the same next iterate, β + U/J.",
            Table(["iteration", "β", "U", "J", "β + U/J", "error in β"], [[str(k), *numbers]]),
        )

    return paint
