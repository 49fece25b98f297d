"""A view as a picture, for a reader with no scripts and for `frame.png`."""

import functools
import threading
from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, PathPatch
from matplotlib.path import Path
from matplotlib.patheffects import withStroke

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
            _draw_panel(figure.add_axes((*corner, wide / WIDTH, tall / height)), panel, wide, tall)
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


def _draw_panel(axes: Axes, panel: Panel, wide: float, tall: float) -> None:
    size = min(13, 1.3 * (wide + 30) / max(len(panel.title), 1))
    axes.set_title(_plain(panel.title), y=1, size=size)
    axes.set_xlabel(_plain(panel.x.label, wide + 50), size=11)
    axes.set_ylabel(_plain(panel.y.label, tall + 50), size=11)
    across, up = ticks(panel.x), ticks(panel.y)
    longest = max((len(part[:12]) for _, words in across for part in words.split("\n")), default=0)
    across = across[:: 1 + int(len(across) * (8 * longest + 6) / (wide + 40))]
    for axis, marks in ((axes.xaxis, across), (axes.yaxis, up)):
        texts = ["\n".join(_plain(part, 112) for part in words.split("\n")) for _, words in marks]
        axis.set_ticks([at for at, _ in marks], texts, size=10)
    axes.spines["bottom"].set_visible(panel.x.ticks != {})
    axes.spines["left"].set_visible(panel.y.ticks != {})
    axes.set(xlim=(0, 1), ylim=(0, 1))
    for order, mark in enumerate(panel.marks):
        x, y = (shares[: mark.upto] for shares in places(panel, mark))
        if mark.kind == "traveller":
            mark, x, y = replace(mark, kind="dots"), x[-1:], y[-1:]
        _draw_mark(axes, mark, x, y, order=1 + order / len(panel.marks))


def _draw_mark(axes: Axes, mark: Mark, x: Array, y: Array, order: float) -> None:
    look, words = _look(mark), mark.look.split()
    if mark.kind == "area":
        known = np.isfinite(x + y)
        follows = np.append(False, known[:-1])
        codes = np.where(follows, Path.LINETO, Path.MOVETO)[known]
        if known.any():
            outline = Path(np.column_stack([x, y])[known], codes)
            axes.add_artist(PathPatch(outline, zorder=order, **look))
    elif mark.kind == "line" or (mark.kind == "dots" and mark.shape != "dot"):
        axes.add_artist(Line2D(x, y, zorder=order, **look))
    elif mark.kind == "dots":
        assert mark.size is not None
        fill = {"facecolors": look["markerfacecolor"], "edgecolors": look["color"]}
        edge = 1.5 if "open" in words else 0
        areas = (1.6 * mark.size) ** 2
        axes.scatter(x, y, areas, alpha=look["alpha"], linewidths=edge, zorder=order, **fill)
    elif mark.kind == "arrow":
        head = {"arrowstyle": "->", "shrinkA": 0, "shrinkB": 0, "color": look["color"]}
        head["linewidth"] = look["linewidth"]
        drawn = axes.annotate("", (x[1], y[1]), (x[0], y[0]), arrowprops=head, zorder=order)
        assert drawn.arrow_patch is not None
        drawn.set_annotation_clip(False)
        drawn.arrow_patch.set_clip_box(axes.bbox)
    elif mark.kind in ("text", "note"):
        side = "left" if "start" in words else "right" if "end" in words else "center"
        font: dict[str, Any] = {"size": 10, "weight": "bold" if "bold" in words else "normal"}
        font |= {"color": look["color"], "alpha": look["alpha"], "ha": side, "va": "center"}
        halo = [withStroke(linewidth=2.5, foreground="white")]
        for across, up, written in zip(x, y, mark.texts, strict=True):
            if 0 <= across <= 1 and 0 <= up <= 1:
                axes.text(across, up, _plain(written), path_effects=halo, zorder=order, **font)


def _look(mark: Mark) -> dict[str, Any]:
    """matplotlib's keywords for what browser/widget.css does with the same words."""
    words = mark.look.split()

    def chosen(options: dict[str, Any], otherwise: Any) -> Any:
        return next((options[word] for word in words if word in options), otherwise)

    colour, alpha = chosen(COLOURS, style.INK), chosen({"faint": 0.45}, 1)
    if mark.kind == "area":
        alpha *= chosen({"pale": 0.13, "height": 0.05, "solid": 1, "paper": 1}, 0.3)
        return {"facecolor": colour, "alpha": alpha, "linewidth": 0}
    look = {"color": colour, "alpha": alpha, "linewidth": chosen({"thin": 0.9, "thick": 3.2}, 1.8)}
    look["linestyle"] = "" if mark.kind == "dots" else chosen({"dashed": "--", "dotted": ":"}, "-")
    if mark.shape:
        look["marker"], look["markersize"] = SHAPES[mark.shape]
        hollow = "open" in words or mark.shape in ("square", "cross")
        look["markerfacecolor"] = "none" if hollow else colour
        look["markeredgewidth"] = 1.8 if hollow else 0
    return look


def _entry(mark: Mark) -> Patch | Line2D:
    if mark.kind == "area":
        return Patch(label=_plain(mark.label), **_look(mark))
    return Line2D([], [], label=_plain(mark.label), **_look(mark))
