"""The words in which a widget says what to draw: a view has panels, and a panel has marks.

browser/scene.js draws a view in the page, and still.py draws it as a picture.

A mark's `look` is a colour and any of the other words, such as "blue thin dashed":

    colours  ink grey blue red green orange purple, or a method's: newton fisher irls
    lines    thin thick dashed dotted
    areas    pale solid, height for layers that add up, or paper to hide what is under them
    dots     open, or large for a heavier outline
    text     start end (otherwise it is centred), bold
    any      faint

Every mark also takes `label`, its entry in the legend, and `name`. When the view changes, a mark
glides to the mark of the same name. One with no name fades. `upto` shows only so many of a mark's
first places, so that a path is stored once, and draws itself as that number grows.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..errors import unknown
from ..numerics.arrays import Array
from ..numerics.printing import Table, escaped

LOOKS = [
    *("ink", "grey", "blue", "red", "green", "orange", "purple", "newton", "fisher", "irls"),
    *("thin", "thick", "dashed", "dotted", "pale", "solid", "height", "paper"),
    *("open", "large", "start", "end", "bold", "faint"),
]
SHAPES = ["dot", "triangle", "square", "diamond", "cross", "star"]


@dataclass(frozen=True, eq=False)
class Mark:
    """Made by the functions below. NaN in `x` or `y` ends a line or an area, and starts another."""

    kind: str
    x: Array
    y: Array
    look: str
    label: str = ""
    name: str = ""
    texts: Sequence[str] = ()  # one for each place: a tip, or the text to write
    shape: str = ""
    size: Array | None = None
    linked: bool = False
    control: str = ""
    upto: int | None = None

    def __post_init__(self) -> None:
        # The page would ignore a misspelt word, and draw nothing for a misspelt colour.
        for word in self.look.split():
            if word not in LOOKS:
                raise unknown("look", word, LOOKS)
        if self.shape and self.shape not in SHAPES:
            raise unknown("shape", self.shape, SHAPES)


@dataclass(frozen=True)
class Axis:
    """`ticks` maps values to their text, where round numbers will not do. {} hides the axis.

    If it `zooms`, all the marks move with the axis from one view's limits to the next's.
    """

    label: str
    limits: tuple[float, float]
    ticks: Mapping[float, str] | None = None
    log: bool = False
    zooms: bool = False


@dataclass(frozen=True)
class Panel:
    """Later marks lie over earlier ones. Panels share a row while their widths total 1040 or less.

    Every view of a widget has the same number of panels, with the same sizes.
    """

    title: str
    x: Axis
    y: Axis
    marks: Sequence[Mark]
    width: int = 340
    height: int = 300


@dataclass(frozen=True)
class Caption:
    """The words and numbers under a picture."""

    text: str
    table: Table | None = None

    def html(self) -> str:
        """The caption as HTML in which everything stays text."""
        table = f'<div style="overflow-x:auto">{self.table.html()}</div>' if self.table else ""
        words = f'<p style="margin:0.3em 0;line-height:1.4">{escaped(self.text)}</p>'
        return f'<div class="mathjax_ignore tex2jax_ignore">{words}{table}</div>'


@dataclass(frozen=True)
class View:
    """What a widget shows for one setting of its controls.

    A step forward to this view passes through each list of panels in `via`. `readout` replaces the
    words beside the Forward button. `key` has marks for the legend alone, so that it can stay put.
    """

    panels: Sequence[Panel]
    caption: Caption
    via: Sequence[Sequence[Panel]] = ()
    readout: str = ""
    key: Sequence[Mark] = ()

    @property
    def legend(self) -> list[Mark]:
        """The first mark with each label."""
        firsts: dict[str, Mark] = {}
        for marks in (self.key, *(panel.marks for panel in self.panels)):
            for mark in marks:
                if mark.label:
                    firsts.setdefault(mark.label, mark)
        return list(firsts.values())


def levels(label: str, names: Sequence[str]) -> Axis:
    """An axis of categories, which stand at 0, 1, 2 and so on."""
    return Axis(label, (-0.6, len(names) - 0.4), dict(enumerate(map(str, names))))


def line(x: ArrayLike, y: ArrayLike, look: str, **more: Any) -> Mark:
    """A line through the places. With `shape`, each has a marker too, and may have `texts`."""
    return _mark("line", x, y, look, **more)


def segments(
    x0: ArrayLike, y0: ArrayLike, x1: ArrayLike, y1: ArrayLike, look: str, **more: Any
) -> Mark:
    """Separate straight lines, such as intervals or residuals."""
    x0, y0, x1, y1 = _alike(x0, y0, x1, y1)
    return line(_pieces(x0, x1), _pieces(y0, y1), look, **more)


def horizontal(y: float, look: str, **more: Any) -> Mark:
    """A line right across the panel."""
    return line([-np.inf, np.inf], y, look, **more)


def vertical(x: float, look: str, **more: Any) -> Mark:
    """A line from the bottom of the panel to its top."""
    return line(x, [-np.inf, np.inf], look, **more)


def arrow(start: ArrayLike, end: ArrayLike, look: str, **more: Any) -> Mark:
    """An arrow from one (x, y) to another."""
    x, y = np.column_stack([np.asarray(start), np.asarray(end)])
    return _mark("arrow", x, y, look, **more)


def area(x: ArrayLike, y: ArrayLike, look: str, **more: Any) -> Mark:
    """The inside of an outline."""
    return _mark("area", x, y, look, **more)


def band(x: ArrayLike, low: ArrayLike, high: ArrayLike, look: str, **more: Any) -> Mark:
    """The area between two curves."""
    x, low, high = _alike(x, low, high)
    return area(np.append(x, x[::-1]), np.append(low, high[::-1]), look, **more)


def boxes(
    x0: ArrayLike, y0: ArrayLike, x1: ArrayLike, y1: ArrayLike, look: str, **more: Any
) -> Mark:
    """Rectangles. An infinite side lies at the edge of the panel."""
    x0, y0, x1, y1 = _alike(x0, y0, x1, y1)
    return area(_pieces(x0, x1, x1, x0), _pieces(y0, y0, y1, y1), look, **more)


def bars(x: ArrayLike, height: ArrayLike, look: str, width: float = 0.8, **more: Any) -> Mark:
    """Bars that stand on 0, centred at x."""
    middle = np.asarray(x, dtype=float)
    return boxes(middle - width / 2, 0, middle + width / 2, height, look, **more)


def dots(
    x: ArrayLike, y: ArrayLike, look: str, size: ArrayLike = 4, shape: str = "dot", **more: Any
) -> Mark:
    """Markers: a "dot" of radius `size`, or a "triangle", "square", "diamond", "cross" or "star".

    Pointing at one shows its entry of `texts`. If it is `linked`, that also rings the place with
    the same position in every other linked mark, and joins those in one panel.
    """
    radii = np.atleast_1d(np.asarray(size, dtype=float))
    return _mark("dots", x, y, look, size=radii, shape=shape, **more)


def traveller(x: ArrayLike, y: ArrayLike, look: str, upto: int, name: str, **more: Any) -> Mark:
    """One marker, at place number `upto` of a route. It goes along the route as that changes."""
    return replace(dots(x, y, look, upto=upto, name=name, **more), kind="traveller")


def knob(x: ArrayLike, y: ArrayLike, control: str, chosen: int) -> Mark:
    """An orange dot that the reader drags to set a control. There is a place for each option."""
    radii = np.full(np.broadcast(x, y).shape, 2.0)
    radii[chosen] = 8
    return dots(x, y, "orange", radii, name=control, control=control)


def tips(x: ArrayLike, y: ArrayLike, texts: Sequence[str], **more: Any) -> Mark:
    """Unseen places that show their text when pointed at, such as the tops of bars."""
    return _mark("tips", x, y, "", texts=texts, **more)


def text(x: ArrayLike, y: ArrayLike, words: str | Sequence[str], look: str = "ink") -> Mark:
    """Words centred on a place, or on each of several. Over `boxes` they make a table."""
    return _mark("text", x, y, look, texts=[words] if isinstance(words, str) else list(words))


def note(words: str, corner: str = "top left", look: str = "ink") -> Mark:
    """A few words in a corner: "top" or "bottom", and "left" or "right"."""
    up, across = corner.split()
    x, side = {"left": (0.025, "start"), "right": (0.975, "end")}[across]
    return _mark("note", x, {"top": 0.95, "bottom": 0.05}[up], f"{look} {side}", texts=[words])


def _mark(kind: str, x: ArrayLike, y: ArrayLike, look: str, **more: Any) -> Mark:
    across, up = _alike(x, y)
    return Mark(kind, across, up, look, **more)


def _alike(*values: ArrayLike) -> Sequence[Array]:
    return np.broadcast_arrays(*(np.atleast_1d(np.asarray(v, dtype=float)) for v in values))


def _pieces(*corners: ArrayLike) -> Array:
    """The first of each list of corners, then a gap, then the second of each, and so on."""
    return np.column_stack(_alike(*corners, np.nan)).ravel()
