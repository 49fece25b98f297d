"""Two cut points divide a hidden scale of lung damage into the miners' three grades."""

import functools

import numpy as np
from scipy import special

from ..datasets import load
from ..numerics.arrays import Array
from ..numerics.printing import Table
from . import marks
from .controls import slider
from .marks import Axis, Caption, Mark, Panel, View
from .widget import Widget

SLOPE = 2.6  # lesson 20's estimate, rounded. It stays fixed while the cut points move.
LOWER = [8.7, 9.2, 9.7, 10.2, 10.7]
UPPER = [9.6, 10.1, 10.6, 11.1, 11.6]
COLOURS = {"normal": "grey", "mild": "blue", "severe": "red"}
SHAPES = {"normal": "dot", "mild": "triangle", "severe": "square"}
SCALE = (1.0, 16.0)
LOWER_DOT, UPPER_DOT = 0.275, 0.335  # heights above the density, far enough apart for a finger


def cut_point_explorer() -> Widget:
    """Choose a group of miners and two cut points; see the three probabilities as areas."""
    years = _miners()[0].tolist()
    return Widget(
        "cuts",
        "Two cut points divide a hidden scale into three grades, whose areas are probabilities",
        _scene,
        [
            slider("lower", "Lower cut", LOWER, 9.7),
            slider("upper", "Upper cut", UPPER, 10.6),
            slider("years", "Years", years, years[0]),
        ],
        invitation="Press Forward for longer exposure, or drag a cut point's orange dot.",
        telling={"years": 33.5},
        phone=[[0], [1]],
    )


@functools.cache
def _miners() -> tuple[Array, Array]:
    """Each group's years, and its count of each grade."""
    table = load("miners")
    return table["years"].to_numpy(float), table[list(COLOURS)].to_numpy(float)


def _probabilities(years: Array, lower: float, upper: float) -> Array:
    """A row for each exposure, and a column for each grade."""
    centre = SLOPE * np.log(years)
    above_lower, above_upper = special.expit(centre - lower), special.expit(centre - upper)
    return np.column_stack([1 - above_lower, above_lower - above_upper, above_upper])


def _scene(lower: float, upper: float, years: float) -> View:
    exposures, counts = _miners()
    group = exposures.tolist().index(years)
    mu, sizes = _probabilities(exposures, lower, upper), counts.sum(axis=1, keepdims=True)
    if lower < upper:
        deviance = 2 * special.xlogy(counts, counts / (sizes * mu)).sum()
        words = (
            f"Each probability is an area under the curve. With these cut points, the deviance "
            f"of all eight groups is {deviance:.1f}."
        )
    else:
        words = (
            "The cut points have crossed, so mild disease has a negative probability. "
            "This is not valid."
        )
    rows = [
        ["probability", *(f"{share:.3f}" for share in mu[group])],
        ["observed share", *(f"{share:.3f}" for share in counts[group] / sizes[group])],
    ]
    table = Table([f"after {years:g} years", *COLOURS], rows)
    return View([_hidden(lower, upper, years), _curves(lower, upper, years)], Caption(words, table))


def _hidden(lower: float, upper: float, years: float) -> Panel:
    centre = SLOPE * np.log(years)

    def density(damage: Array) -> Array:
        return special.expit(damage - centre) * special.expit(centre - damage)

    def area(grade: str, start: float, end: float) -> Mark:
        damage = np.linspace(start, end, 8 if grade == "mild" else 30)
        return marks.band(damage, 0, density(damage), COLOURS[grade], name=grade)

    whole = np.linspace(*SCALE, 76)
    drawn = [area("normal", SCALE[0], lower), area("severe", upper, SCALE[1])]
    if lower < upper:
        drawn.append(area("mild", lower, upper))
    drawn += [
        marks.line(whole, density(whole), "ink", name="density"),
        marks.segments(lower, 0, lower, LOWER_DOT, "ink thin", name="lower line"),
        marks.segments(upper, 0, upper, UPPER_DOT, "ink thin", name="upper line"),
        marks.text(LOWER[0] - 0.5, LOWER_DOT, "lower cut", "ink end"),
        marks.text(UPPER[-1] + 0.5, UPPER_DOT, "upper cut", "ink start"),
        marks.knob(LOWER, LOWER_DOT, "lower", LOWER.index(lower)),
        marks.knob(UPPER, UPPER_DOT, "upper", UPPER.index(upper)),
    ]
    across, up = Axis("hidden damage s", SCALE), Axis("density", (0, 0.36))
    return Panel("The curve slides, and the cuts stay", across, up, drawn, 560)


def _curves(lower: float, upper: float, years: float) -> Panel:
    exposures, counts = _miners()
    shares = counts / counts.sum(axis=1, keepdims=True)
    fine = np.linspace(3, 55, 27)
    mu = _probabilities(fine, lower, upper)
    drawn = [marks.horizontal(0, "grey thin"), marks.vertical(years, "orange thin", name="group")]
    for j, (grade, colour) in enumerate(COLOURS.items()):
        tips = [f"{row[j]:.0f} of {row.sum():.0f} {grade}" for row in counts]
        drawn += [
            marks.line(fine, mu[:, j], colour, name=f"{grade} curve"),
            marks.dots(exposures, shares[:, j], colour, 4, SHAPES[grade], texts=tips, label=grade),
        ]
    across, up = Axis("years at the coal face", (0, 56)), Axis("share of the group", (-0.3, 1.05))
    return Panel("The areas, beside the data", across, up, drawn, 440)
