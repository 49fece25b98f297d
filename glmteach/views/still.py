"""A view as a picture, for a reader with no scripts and for `frame.png`."""

import functools
import threading
from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.collections import CircleCollection, LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import FancyArrowPatch, Patch, PathPatch
from matplotlib.path import Path
from matplotlib.patheffects import withStroke
from matplotlib.text import Text
from matplotlib.transforms import (
    Bbox,
    BboxTransformTo,
    IdentityTransform,
    ScaledTranslation,
    TransformedBbox,
)

from ..drawing import style
from ..drawing.picture import new_figure, show
from ..numerics.arrays import Array
from .marks import Caption, Mark, Panel, View
from .placing import margin, places, rows, ticks

WIDTH = 1008  # of the picture on the page, in pixels
RIGHT, TOP, BOTTOM = 14, 30, 48  # round each plot
COLOURS = {
    "ink": style.INK,
    "paper": "white",
    "grey": style.GREY,
    "blue": style.BLUE,
    "red": style.RED,
    "green": style.GREEN,
    "orange": style.ORANGE,
    "purple": style.PURPLE,
    **{method: look["color"] for method, look in style.METHODS.items()},
}
# matplotlib's marker, and its width in points.
SHAPES = {
    "dot": ("o", 6),
    "triangle": ("^", 9),
    "square": ("s", 9),
    "diamond": ("D", 6),
    "cross": ("+", 12),
    "star": ("*", 15),
}
# JupyterLab may run a control's callback in a thread beside a cell, which is unsafe for matplotlib.
_ONE_AT_A_TIME = threading.RLock()


class Frame:
    """One state of a widget. Its picture is drawn when it is first asked for."""

    def __init__(self, view: View) -> None:
        self.view = view

    @property
    def caption(self) -> Caption:
        """The words and the table."""
        return self.view.caption

    @functools.cached_property
    def png(self) -> bytes:
        """The picture."""
        with _ONE_AT_A_TIME, style.drawing():
            return show(figure_of(self.view), self.caption.text).png

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Frame) and (self.caption, self.png) == (other.caption, other.png)

    def __hash__(self) -> int:
        return hash(self.png)


def figure_of(view: View) -> Figure:
    """The panels, laid out as in the page, over their legend."""
    grid = [[view.panels[k] for k in row] for row in rows(view.panels)]
    scale = min(1.2, WIDTH / max(sum(panel.width for panel in row) for row in grid))
    entries = [_entry(mark) for mark in view.legend]
    columns = _columns([mark.label for mark in view.legend])
    legend = 6 + 24 * int(np.ceil(len(entries) / columns))
    height = legend + scale * sum(row[0].height for row in grid)
    figure = new_figure(WIDTH / 96, height / 96)
    figure.set_layout_engine("none")

    top = height
    for row in grid:
        left = (WIDTH - scale * sum(panel.width for panel in row)) / 2
        for panel in row:
            room = 1.2 * margin(panel)
            wide, tall = scale * panel.width - room - RIGHT, scale * panel.height - TOP - BOTTOM
            corner = ((left + room) / WIDTH, (top - TOP - tall) / height)
            _Plot(figure, (*corner, wide / WIDTH, tall / height)).draw(panel, wide, tall)
            left += scale * panel.width
        top -= scale * row[0].height
    if entries:
        figure.legend(
            handles=entries, loc="lower center", ncols=columns, columnspacing=1.3, borderaxespad=0
        )
    return figure


def _columns(labels: list[str]) -> int:
    """The most columns in which the legend fits."""
    widths = [62 + 8 * min(len(label), 50) for label in labels]
    for count in range(len(labels), 1, -1):
        if sum(column.max() for column in np.array_split(widths, count)) <= WIDTH:
            return count
    return 1


def _plain(words: str, room: float = 400) -> str:
    """Text cut to fit so many pixels, and never read as mathematics."""
    letters = max(int(room / 8), 4)
    fitted = words if len(words) <= letters else f"{words[: letters - 1]}…"
    return fitted.replace("$", r"\$")


class _Plot:
    """A box of the figure. Its ticks are known, and matplotlib's axes would double the time."""

    def __init__(self, figure: Figure, bounds: tuple[float, float, float, float]) -> None:
        self.figure = figure
        self.box = TransformedBbox(Bbox.from_bounds(*bounds), figure.transFigure)
        self.shares = BboxTransformTo(self.box)

    def _add(self, artist: Artist) -> None:
        artist.set_clip_box(self.box)
        self.figure.add_artist(artist)

    def _write(self, x: float, y: float, words: str, by: tuple[float, float], **font: Any) -> None:
        """Text that is moved `by` so many pixels from its place."""
        shift = ScaledTranslation(by[0] / 96, by[1] / 96, self.figure.dpi_scale_trans)
        self.figure.add_artist(Text(x, y, words, transform=self.shares + shift, **font))

    def draw(self, panel: Panel, wide: float, tall: float) -> None:
        self._draw_axes(panel, wide, tall)
        for mark in panel.marks:
            x, y = (shares[: mark.upto] for shares in places(panel, mark))
            if mark.kind == "traveller":
                mark, x, y = replace(mark, kind="dots"), x[-1:], y[-1:]
            self._draw_mark(mark, x, y)

    def _draw_axes(self, panel: Panel, wide: float, tall: float) -> None:
        across, up = ticks(panel.x), ticks(panel.y)
        parts = [part[:12] for _, words in across for part in words.split("\n")]
        longest = max(map(len, parts), default=0)
        across = across[:: 1 + int(len(across) * (8 * longest + 6) / (wide + 40))]
        strokes: list[Any] = []
        if panel.x.ticks != {}:
            strokes += [[(0, 0), (1, 0)], *([(at, 0), (at, -4 / tall)] for at, _ in across)]
        if panel.y.ticks != {}:
            strokes += [[(0, 0), (0, 1)], *([(0, at), (-4 / wide, at)] for at, _ in up)]
        frame = LineCollection(strokes, colors=style.INK, linewidths=0.8, transform=self.shares)
        self.figure.add_artist(frame)

        for at, words in across:
            self._write(at, 0, _tick(words), (0, -8), size=10, ha="center", va="top")
        for at, words in up:
            self._write(0, at, _tick(words), (-7, 0), size=10, ha="right", va="center_baseline")
        size = min(13, 1.3 * (wide + 30) / max(len(panel.title), 1))
        self._write(0, 1, _plain(panel.title), (0, 9), size=size)
        label, middle = _plain(panel.x.label, wide + 50), {"size": 11, "ha": "center"}
        self._write(0.5, 0, label, (0, 8 - BOTTOM), **middle)
        label, left = _plain(panel.y.label, tall + 50), (12 - 1.2 * margin(panel), 0)
        self._write(0, 0.5, label, left, rotation=90, va="center", **middle)

    def _draw_mark(self, mark: Mark, x: Array, y: Array) -> None:
        # With one zorder for all, later marks lie over earlier ones.
        look: dict[str, Any] = {**_look(mark), "zorder": 1, "transform": self.shares}
        words = mark.look.split()
        points = np.column_stack([x, y])
        if mark.kind == "area":
            known = np.isfinite(x + y)
            codes = np.where(np.append(False, known[:-1]), Path.LINETO, Path.MOVETO)
            if known.any():
                self._add(PathPatch(Path(points[known], codes[known]), **look))
        elif mark.kind == "line" or (mark.kind == "dots" and mark.shape != "dot"):
            self._add(Line2D(x, y, **look))
        elif mark.kind == "dots":
            assert mark.size is not None
            dots = CircleCollection(
                np.pi * (0.8 * mark.size) ** 2, offsets=points, offset_transform=self.shares
            )
            dots.set(facecolor=look["markerfacecolor"], edgecolor=look["color"], zorder=1)
            dots.set(alpha=look["alpha"], linewidth=1.5 if "open" in words else 0)
            dots.set_transform(IdentityTransform())
            self._add(dots)
        elif mark.kind == "arrow":
            look |= {"arrowstyle": "->", "mutation_scale": 12, "shrinkA": 0, "shrinkB": 0}
            self._add(FancyArrowPatch(tuple(points[0]), tuple(points[1]), **look))
        elif mark.kind in ("text", "note"):
            side = "left" if "start" in words else "right" if "end" in words else "center"
            font: dict[str, Any] = {"size": 10, "weight": "bold" if "bold" in words else "normal"}
            font |= {"color": look["color"], "alpha": look["alpha"], "ha": side, "va": "center"}
            font |= {"path_effects": [withStroke(linewidth=2.5, foreground="white")], "zorder": 1}
            for across, up, written in zip(x, y, mark.texts, strict=True):
                if 0 <= across <= 1 and 0 <= up <= 1:
                    self._write(across, up, _plain(written), (0, 0), **font)


def _tick(words: str) -> str:
    return "\n".join(_plain(part, 112) for part in words.split("\n"))


def _look(mark: Mark) -> dict[str, Any]:
    """matplotlib's keywords for what browser/widget.css does with the same words."""
    words = mark.look.split()

    def chosen(options: dict[str, Any], otherwise: Any) -> Any:
        return next((options[word] for word in words if word in options), otherwise)

    colour, alpha = chosen(COLOURS, style.INK), chosen({"faint": 0.6}, 1)
    if mark.kind == "area":
        alpha *= chosen({"pale": 0.13, "height": 0.05, "solid": 1, "paper": 1}, 0.3)
        return {"facecolor": colour, "alpha": alpha, "linewidth": 0}
    look = {"color": colour, "alpha": alpha, "linewidth": chosen({"thin": 0.9, "thick": 3.2}, 1.8)}
    look["linestyle"] = "" if mark.kind == "dots" else chosen({"dashed": "--", "dotted": ":"}, "-")
    if mark.shape:
        look["marker"], look["markersize"] = SHAPES[mark.shape]
        hollow = "open" in words or mark.shape in ("square", "cross")
        look["markerfacecolor"] = "none" if hollow else colour
        look["markeredgewidth"] = chosen({"large": 3.2}, 1.8) if hollow else 0
    return look


def _entry(mark: Mark) -> Patch | Line2D:
    if mark.kind == "area":
        return Patch(label=_plain(mark.label), **_look(mark))
    return Line2D([], [], label=_plain(mark.label), **_look(mark))
