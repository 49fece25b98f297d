"""Newton's method in one parameter: the tangent to the score, the parabola on the likelihood.

browser/newton.js draws the same panels in the page.
"""

import numpy as np

from ..api import GLM, fit_quietly
from ..control.options import Options
from ..datasets import load
from ..numerics.arrays import Array
from ..numerics.printing import Table
from . import marks
from .controls import menu, slider
from .marks import Axis, Caption, Mark, Panel, View
from .widget import Widget

STEPS, FLOOR = 8, 1e-12  # below the floor, the digits of an error are rounding
START_MEANS = [0.25, 0.3, 0.4, 0.5, 0.75, 1, 1.5, 2, 2.5, 3, 4, 6]
LIMITS = {
    "log": {"beta": (-1.7, 3.2), "U": (-900, 350), "height": (-520, 260)},
    "identity": {"beta": (-1.6, 6.4), "U": (-250, 800), "height": (-520, 260)},
}
TITLES = [
    ("U", "Follow the tangent to zero", "score U"),
    ("height", "Go to the parabola's top", "ℓ − its maximum"),
]


def newton_explorer() -> Widget:
    """One Poisson mean for all 168 polio counts, fitted by unguarded Newton steps."""
    cases = load("polio")["cases"]
    return Widget(
        "newton",
        "Newton's method in one parameter: a tangent to the score, a parabola on the likelihood",
        _scene,
        [
            menu("link", "Parameter", {"β = log μ": "log", "β = μ": "identity"}),
            slider("start", "Starting mean", START_MEANS, 0.5),
            slider("k", "Iteration", range(STEPS + 1), 0),
        ],
        given={"total": int(cases.sum()), "n": len(cases), "steps": STEPS, "limits": LIMITS},
    )


def _scene(link: str, start: float, k: int) -> View:
    model = GLM.from_formula("cases ~ 1", load("polio"), "poisson", link)
    first, best = model.link.g(np.array([start, model.y.mean()]))
    fit = fit_quietly(model, Options("newton", None, "absolute", 1e-300, STEPS), [first])
    path = fit.trace.path[:, 0]
    (arrived,) = np.nonzero(np.abs(path - best) < FLOOR)
    if arrived.size:
        path = path[: arrived[0] + 1]
    k, errors = min(k, len(path) - 1), np.abs(path - best)

    def at(betas: Array) -> Array:
        """Rows of U, of J and of ℓ minus its maximum. They are NaN where a mean is invalid."""
        found = np.full((3, len(betas)), np.nan)
        for j in np.flatnonzero(model.region.holds(betas)):
            one = betas[j : j + 1]
            height = model.loglik(one) - model.loglik([best])
            found[:, j] = model.score(one).item(), model.observed_information(one).item(), height
        return found

    grid = np.linspace(*LIMITS[link]["beta"], 240)
    curves, iterates = at(grid), at(path)
    # An invalid iterate has no tangent, so the one that led there stays.
    invalid = np.isnan(iterates[0, k])
    touch = k - 1 if invalid else k
    (U, J, height), gap = iterates[:, touch], grid - path[touch]
    # For each panel: its row of `at`, what replaces that curve, and the height of its cross.
    tangent = 0, U - J * gap, 0
    parabola = 2, height + U * gap - J * gap**2 / 2, height + U**2 / (2 * J)
    panels = []
    for (part, title, label), (row, guess, top) in zip(TITLES, [tangent, parabola], strict=True):
        drawn = [
            marks.horizontal(0, "grey thin"),
            marks.line(grid, curves[row], "ink"),
            marks.dots(path[0], iterates[row, 0], "orange", 8),
            *_iterates(path, iterates[row], k),
            marks.line(grid, guess, "red dashed", label="tangent and parabola"),
            marks.dots(path[touch] + U / J, top, "red", shape="cross"),
            marks.vertical(best, "ink thin dotted", label="MLE"),
        ]
        if link == "identity":
            drawn.append(marks.boxes(-np.inf, -np.inf, 0, np.inf, "grey", label="invalid means"))
        if invalid:
            drawn.append(marks.vertical(path[k], "red"))
        held = [*LIMITS[link][part], 1.1 * np.nan_to_num(iterates[row, k])]
        across, up = Axis("β", LIMITS[link]["beta"]), Axis(label, (min(held), max(held)))
        panels.append(Panel(title, across, up, drawn, 360))

    numbers = [f"{U:z.2f}", f"{J:.2f}", f"{path[k] + U / J:z.6f}"]
    if invalid:
        numbers = ["none", "none", "none"]
    header = ["k", "β", "U", "J", "β + U/J", "error"]
    table = Table(header, [[str(k), f"{path[k]:z.6f}", *numbers, _written(errors[k])]])
    words = _words(path - best, k)
    if np.isnan(iterates[0, -1]):
        words = (
            f"Step {len(path) - 1} lands at β = {path[-1]:.3f}. A Poisson mean must be positive, "
            "so there is no likelihood there, and no next step."
        )
    return View([*panels, _errors(errors, k)], Caption(words, table))


def _iterates(x: Array, y: Array, k: int) -> list[Mark]:
    label = "iterates (pale: still to come)"
    return [
        marks.dots(x[: k + 1], y[: k + 1], "newton", shape="triangle", label=label),
        marks.dots(x[k + 1 :], y[k + 1 :], "newton faint", shape="triangle"),
    ]


def _errors(errors: Array, k: int) -> Panel:
    x, y = np.arange(len(errors), dtype=float), np.maximum(errors, 1e-16)
    drawn = [marks.line(x, y, "newton faint"), *_iterates(x, y, k)]
    ticks = {1: "1", 1e-4: "1e-4", 1e-8: "1e-8", 1e-12: "1e-12", 1e-16: "1e-16"}
    across, up = (
        Axis("iteration", (-0.5, STEPS + 0.5)),
        Axis("error", (1e-17, 100), ticks, log=True),
    )
    return Panel("The error in β", across, up, drawn, 280)


def _written(error: float) -> str:
    return f"under {FLOOR}" if error < FLOOR else f"{error:.1e}"


def _words(gaps: Array, k: int) -> str:
    """What the step from iterate k does. `gaps` has each iterate minus the MLE."""
    if k == len(gaps) - 1:
        return f"After {k} steps the error is {_written(abs(gaps[k]))}."
    now, after = gaps[k : k + 2]
    if abs(after) < FLOOR:
        place = "It is the MLE, to twelve decimal places."
    elif now * after > 0:
        place = "It is nearer to the MLE, and on the same side."
    elif abs(after) < abs(now):
        place = "It is past the MLE, but nearer to it."
    else:
        place = "It is past the MLE, and further away: an overshoot."
    return f"Both crosses mark the next iterate, β + U/J. {place}"
