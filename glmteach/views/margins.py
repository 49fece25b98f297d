"""Iterative proportional fitting of the admissions table, one margin at a time."""

import functools
import itertools

import numpy as np
from numpy.typing import ArrayLike

from ..datasets import load
from ..numerics.arrays import Array
from ..numerics.printing import Table
from . import marks
from .controls import menu, slider
from .marks import Axis, Caption, Mark, Panel, View
from .widget import Widget

DEPARTMENTS, SEXES, OUTCOMES = list("ABCDEF"), ["men", "women"], ["admitted", "rejected"]
# Each margin, and the axis of the table that it adds over.
MARGINS = {"department × sex": 2, "department × outcome": 1, "sex × outcome": 0}
# The caption explains a scaling by the first total of its margin, which adds up these cells.
EXAMPLES = [
    ("men who applied to A", [0, 1]),
    ("applicants admitted by A", [0, 2]),
    ("men admitted", [0, 4, 8, 12, 16, 20]),
]
EXACT = 1e-10
# A cell is one unit wide and high. Its place is that of its top left corner.
BODY, FOOT = -np.arange(6), -6.25
ROWS = Axis("", (-7.3, 1.5), {})


def margin_fitter() -> Widget:
    """Start from equal cells, and scale the table to match each observed margin in turn."""
    return Widget(
        "margins",
        "The fitted admissions table and its three margins, beside the observed counts",
        _scene,
        [
            menu("margins", "Match", {"all three margins": 3, "two margins": 2}),
            slider("k", "Scalings", range(10), 0),
        ],
        invitation="Press Forward to scale the cells, so that one set of totals becomes exact.",
        telling={"k": 3},
        presses=0,
    )


@functools.cache
def _observed() -> Array:
    """The counts, by department, sex and outcome."""
    return load("admissions")["count"].to_numpy(dtype=float).reshape(6, 2, 2)


def _fitted(margins: int, k: int) -> Array:
    y = _observed()
    mu = np.full(y.shape, y.mean())
    for axis in itertools.islice(itertools.cycle(list(MARGINS.values())[:margins]), k):
        mu = mu * y.sum(axis, keepdims=True) / mu.sum(axis, keepdims=True)
    return mu


def _errors(mu: Array, margin: str) -> Array:
    """Of each fitted total, as a share of the observed one."""
    axis = MARGINS[margin]
    return (mu.sum(axis) / _observed().sum(axis) - 1).ravel()


def _scene(margins: int, k: int) -> View:
    y, mu = _observed(), _fitted(margins, k)
    drawn = [
        [*_headings(SEXES), *_totals(mu, "department × sex", *_places(2, BODY))],
        [*_headings(OUTCOMES), *_totals(mu, "department × outcome", *_places(2, BODY))],
        [*_cells(mu), *_totals(mu, "sex × outcome", *_places(4, FOOT))],
    ]
    if k and not _settled(margins, k):
        matched = (k - 1) % margins
        (x, top), (_, cells) = _places(4, BODY), EXAMPLES[matched]
        drawn[2].append(_outline(x[cells], top[cells]))
        drawn[matched].append(_outline(0, FOOT if matched == 2 else 0))

    worst = [np.abs(_errors(mu, margin)).max() for margin in MARGINS]
    verdicts = ["exact" if error < EXACT else f"out by up to {_percent(error)}" for error in worst]
    whole = Axis(f"sex × outcome: {verdicts[2]}", (-0.34, 4.02), {})
    first, second = (Axis(verdict, (-0.24, 2.02), {}) for verdict in verdicts[:2])
    panels = [
        Panel("The fitted table", whole, ROWS, drawn[2], 480, 320),
        Panel("Department × sex", first, ROWS, drawn[0], 260, 320),
        Panel("Department × outcome", second, ROWS, drawn[1], 260, 320),
    ]
    row = [f"{2 * np.sum(y * np.log(y / mu)):.2f}", _percent(max(worst))]
    return View(panels, Caption(_words(margins, k), Table(["deviance", "largest error"], [row])))


def _settled(margins: int, k: int) -> bool:
    """Was the fit exact before scaling k?"""
    return margins == 2 and k > 2


def _percent(error: float) -> str:
    return f"{error:.2%}" if error < 0.1 else f"{error:.0%}"


def _places(columns: int, tops: ArrayLike) -> tuple[Array, Array]:
    x, top = np.meshgrid(np.arange(columns, dtype=float), np.asarray(tops, dtype=float))
    return x.ravel(), top.ravel()


def _headings(columns: list[str]) -> list[Mark]:
    return [
        marks.text(np.arange(len(columns)) + 0.5, 0.4, columns),
        marks.text(-0.13, BODY - 0.5, DEPARTMENTS, "ink bold"),
    ]


def _outline(x: ArrayLike, top: ArrayLike) -> Mark:
    """A line round each of these cells."""
    across = np.add.outer(x, [0.01, 0.99, 0.99, 0.01, 0.01, np.nan])
    up = np.add.outer(top, [0, 0, -1, -1, 0, np.nan])
    return marks.line(across.ravel(), up.ravel(), "ink", label="the example below")


def _cells(mu: Array) -> list[Mark]:
    """Each fitted count, over a bar of that length. A dot marks the observed count."""
    (x, top), y = _places(4, BODY), _observed()
    bar, dot = (x + 0.04 + counts.ravel() / 580 for counts in (mu, y))
    names = itertools.product(DEPARTMENTS, SEXES, OUTCOMES)
    tips = [f"{', '.join(name)}: {n:.0f} observed" for name, n in zip(names, y.flat, strict=True)]
    return [
        marks.text([1, 3], 1.1, SEXES, "ink bold"),
        *_headings([*OUTCOMES, *OUTCOMES]),
        marks.text(-0.17, FOOT - 0.5, "all", "ink bold"),
        marks.text(x + 0.05, top - 0.36, [f"{mean:.1f}" for mean in mu.flat], "ink start"),
        marks.boxes(x + 0.04, top - 0.9, bar, top - 0.7, "blue solid", name="μ", label="fitted"),
        marks.dots(dot, top - 0.8, "ink", 2.6, label="observed"),
        marks.tips(x + 0.3, top - 0.5, tips),
    ]


def _totals(mu: Array, margin: str, x: Array, top: Array) -> list[Mark]:
    """A margin's fitted and observed totals, coloured by how far apart they are."""
    errors, axis = _errors(mu, margin), MARGINS[margin]
    pairs = zip(mu.sum(axis).flat, _observed().sum(axis).flat, strict=True)
    # Four digits and a decimal would not fit in a cell on a slide.
    texts = [f"{fitted:.{0 if fitted >= 1000 else 1}f} / {seen:.0f}" for fitted, seen in pairs]
    tips = ["Exact" if abs(error) < EXACT else f"Out by {error:+.2%}" for error in errors]
    kinds = np.digitize(np.abs(errors), [EXACT, 0.01])
    looks = {"exact": "green", "within 1%": "red pale", "further out": "red"}
    drawn = []
    for kind, (label, look) in enumerate(looks.items()):
        left, up = x[kinds == kind], top[kinds == kind]
        drawn.append(marks.boxes(left + 0.02, up - 0.95, left + 0.98, up - 0.05, look, label=label))
    if margin != "sex × outcome":
        drawn.append(marks.text(1, 1.1, "fitted / observed", "grey"))
    return [*drawn, marks.text(x + 0.5, top - 0.5, texts), marks.tips(x + 0.5, top - 0.5, tips)]


def _words(margins: int, k: int) -> str:
    if k == 0:
        return "We start with the same fitted count in every cell, so all three margins are wrong."
    if _settled(margins, k):
        return (
            "Both margins were exact already, so each cell is multiplied by 1. The sex × outcome "
            "totals stay wrong, because that term is not in this model."
        )
    matched = (k - 1) % margins
    (margin, axis), (who, _) = list(MARGINS.items())[matched], EXAMPLES[matched]
    before, seen = _fitted(margins, k - 1).sum(axis)[0, 0], _observed().sum(axis)[0, 0]
    words = (
        f"Scaling {k} matches {margin}. For example, there are {seen:.0f} {who} and "
        f"the fit had {before:.1f}, so their cells were multiplied by {seen / before:.4f}."
    )
    if k == 1:
        return words
    if np.abs(_errors(_fitted(margins, k), list(MARGINS)[matched - 1])).max() < EXACT:
        return f"{words} The margin before it is still exact."
    return f"{words} The margin before it is no longer exact."
