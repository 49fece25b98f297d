"""Choose the best of several useless covariates, and then test it."""

import functools

import numpy as np
from scipy import special

from ..api import GLM
from ..numerics.arrays import Array
from ..numerics.printing import Table
from ..simulation.many import fit_many
from . import marks
from .controls import menu, slider
from .intervals import DATA_SETS, interval_marks
from .marks import Axis, Caption, Panel, View
from .widget import Widget

ROWS, REPLICATES, CANDIDATES = 50, 2000, range(1, 21)
TESTED_ON = ["the same data", "new data"]
COEFFICIENT = Axis("coefficient", (-0.45, 0.45))


def selection_explorer() -> Widget:
    """The p-value and the interval of the covariate that was chosen for its small p-value."""
    return Widget(
        "selection",
        "The best of several useless covariates: its intervals and p-values in many data sets",
        _scene,
        [menu("data", "Test it on", TESTED_ON), slider("candidates", "Covariates", CANDIDATES, 1)],
        invitation=f"Drag the orange dot to try more covariates. None affects the {ROWS} counts.",
        steps=[],
        telling={"candidates": 10},
    )


@functools.cache
def _slopes(data: str) -> tuple[Array, Array]:
    """The slope of each covariate alone, and its standard error: a column for each data set."""
    rng = np.random.default_rng(0)
    X = rng.normal(size=(ROWS, max(CANDIDATES)))
    Y = rng.poisson(5, (len(TESTED_ON), REPLICATES, ROWS))[TESTED_ON.index(data)].astype(float)
    fits = [fit_many(GLM(np.column_stack([np.ones(ROWS), x]), np.ones(ROWS)), Y) for x in X.T]
    return np.array([one.coef[:, 1] for one in fits]), np.array([one.se[:, 1] for one in fits])


def _p_value(slope: Array, se: Array) -> Array:
    return 2 * special.ndtr(-np.abs(slope / se))


def _scene(data: str, candidates: int) -> View:
    best = _p_value(*_slopes("the same data"))[:candidates].argmin(axis=0)
    slope, se = (values[best, np.arange(REPLICATES)] for values in _slopes(data))
    p = _p_value(slope, se)
    rate = np.mean(p < 0.05)

    if candidates == 1:
        words = "With one covariate there is no choice, and the test is wrong about 5% of the time."
    elif data == "new data":
        words = "The new data played no part in the choice, so the test is correct again."
    else:
        words = (
            f"The best of {candidates} is chosen for lying far from zero, and so in {rate:.0%} of "
            "the data sets a useless covariate has p < 0.05."
        )
    error = np.sqrt(rate * (1 - rate) / REPLICATES)
    header = ["covariates tried", f"share of {REPLICATES:,} data sets with p < 0.05"]
    chosen = interval_marks(slope, 1.96 * se, 0, "blue")
    return View(
        [
            _search(data, candidates, int(best[0])),
            Panel("The choice in 20 sets", COEFFICIENT, DATA_SETS, chosen, 300),
            _histogram(p),
        ],
        Caption(words, Table(header, [[str(candidates), f"{rate:.3f} ± {error:.3f}"]])),
    )


def _search(data: str, candidates: int, best: int) -> Panel:
    """The covariates that were tried in the first data set, and the interval that is reported."""
    slope, se = (values[:candidates, 0] for values in _slopes("the same data"))
    place, half = np.arange(1, candidates + 1), 1.96 * se
    tips = [f"Covariate {k}: p = {p:.3f}" for k, p in zip(place, _p_value(slope, se), strict=True)]
    # With new data, the chosen covariate gets a second interval, beside its first.
    x = place[best] + (0.45 if data == "new data" else 0)
    y, error = (values[best, 0] for values in _slopes(data))
    entry, ends = f"the best, tested on {data}", (y - 1.96 * error, y + 1.96 * error)
    look = "red thick" if _p_value(y, error) < 0.05 else "blue"
    drawn = [
        marks.horizontal(0, "ink thin dashed"),
        marks.segments(place, slope - half, place, slope + half, "grey", label="95% interval"),
        marks.dots(place, slope, "grey", 3.5, texts=tips),
        marks.line(x, ends, look, name="best"),
        marks.dots(x, y, "blue", 5, name="estimate", label=entry),
        marks.tips(x, y, [f"Reported: p = {_p_value(y, error):.3f}"]),
        marks.text(place[best], 0.41, "best", "blue"),
        marks.knob(CANDIDATES, -0.39, "candidates", candidates - 1),
    ]
    across = Axis("covariate", (-0.5, 21.5), {k: str(k) for k in (1, 5, 10, 15, 20)})
    return Panel("The search in data set 1", across, COEFFICIENT, drawn, 400)


def _histogram(p: Array) -> Panel:
    counts, edges = np.histogram(p, 20, (0, 1))
    share, middle = counts / len(p), edges[:-1] + 0.025
    tips = [
        f"p from {low:.2f} to {low + 0.05:.2f}: {count} data sets"
        for low, count in zip(edges[:-1], counts, strict=True)
    ]
    drawn = [
        marks.bars(middle[:1], share[:1], "red solid", 0.044, name="rejected"),
        marks.bars(middle[1:], share[1:], "blue solid", 0.044, name="others"),
        marks.horizontal(0.05, "ink dotted", label="a correct test"),
        marks.text(0.06, max(share[0], 0.1), f"{share[0]:.0%} have p < 0.05", "red start"),
        marks.tips(middle, share, tips),
    ]
    up = Axis("share of the sets", (0, 0.7), {k / 5: f"{k / 5:.0%}" for k in range(4)})
    return Panel("Its p-value in all sets", Axis("p-value", (0, 1)), up, drawn, 300)
