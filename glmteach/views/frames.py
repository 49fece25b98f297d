"""The renderer behind every widget: from the settings of the controls to a picture and a caption.

A scene is a function `scene(figure, **settings)`. It draws what stays put while the last control
moves, and returns a function of that control's value, which draws the rest and gives the caption.
"""

import functools
import threading
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from matplotlib.artist import Artist
from matplotlib.figure import Figure

from ..drawing.picture import new_figure, snapshot
from ..drawing.style import drawing
from ..numerics.printing import Table, escaped

DPI = 192  # two pixels for each of the page's, so that a dense screen shows them sharp
# JupyterLab may run a widget's callback in a thread beside a cell, which is unsafe for matplotlib.
_ONE_AT_A_TIME = threading.RLock()


@dataclass(frozen=True)
class Control:
    """A "slider", "menu" or "tick" box. `options` maps what the user reads to the value."""

    name: str
    label: str
    options: Mapping[str, Any]
    value: Any
    kind: str = "slider"

    def text(self, value: Any) -> str:
        """What the user reads for this value."""
        return next(text for text, option in self.options.items() if option == value)


def slider(name: str, label: str, values: Iterable[Any], value: Any) -> Control:
    """A slider over numbers."""
    return Control(name, label, {f"{v:z.10g}": v for v in values}, value)


def menu(name: str, label: str, options: Iterable[str] | Mapping[str, Any]) -> Control:
    """A menu that starts at its first option. No value may be None, which shows as a blank."""
    choices = options if isinstance(options, Mapping) else {word: word for word in options}
    return Control(name, label, choices, next(iter(choices.values())), "menu")


def tick(name: str, label: str, value: bool) -> Control:
    """A tick box."""
    return Control(name, label, {"no": False, "yes": True}, value, "tick")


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
class Frame:
    """One state of a widget."""

    png: bytes
    caption: Caption


Painter = Callable[[Any], Caption]
Scene = Callable[..., Painter]


class Renderer:
    """Makes frames, and remembers the recent ones."""

    def __init__(self, scene: Scene, controls: list[Control], size: tuple[float, float]) -> None:
        self.scene, self.controls, self.size = scene, controls, size
        self.width = round(96 * size[0])  # on the page, in pixels
        self._stage = functools.lru_cache(2)(self._set_stage)
        self._frame = functools.lru_cache(256)(self._paint)

    def frame(self, settings: Mapping[str, Any]) -> Frame:
        """The frame for these settings. A control that is not named has its first value."""
        with _ONE_AT_A_TIME:
            return self._frame(*(settings.get(c.name, c.value) for c in self.controls))

    def _set_stage(self, *values: Any) -> tuple[Figure, Any, Painter]:
        figure = new_figure(*self.size, DPI)
        painter = self.scene(
            figure, **{c.name: v for c, v in zip(self.controls, values, strict=False)}
        )
        figure.canvas.draw()
        for axes in figure.axes:
            axes.set_autoscale_on(False)
        return figure, figure.canvas.copy_from_bbox(figure.bbox), painter  # type: ignore[attr-defined]

    def _paint(self, *values: Any) -> Frame:
        # Axes and tick labels take most of the time to draw, so they are pasted from a copy.
        with drawing():
            figure, background, painter = self._stage(*values[:-1])
            figure.canvas.restore_region(background)  # type: ignore[attr-defined]
            fixed = set(_artists(figure))
            try:
                caption = painter(values[-1])
                for artist in sorted(_artists(figure), key=Artist.get_zorder):
                    if artist not in fixed:
                        figure.draw_artist(artist)
                return Frame(snapshot(figure), caption)
            finally:
                for artist in set(_artists(figure)) - fixed:
                    artist.remove()


def _artists(figure: Figure) -> list[Artist]:
    return [artist for axes in figure.axes for artist in axes.get_children()]
