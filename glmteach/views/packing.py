"""Every view of a widget as data for browser/scene.js. What recurs is stored once."""

import json
import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..numerics.arrays import Array
from .marks import Axis, Mark, Panel, View
from .placing import margin, places, rows, ticks

GRID = 2000  # a place is a whole number of these parts of its axis, as in scene.js


class Store:
    """A list of distinct values, which refer to each other by their positions in it."""

    def __init__(self) -> None:
        self.values: list[Any] = []
        self._positions: dict[str, int] = {}
        self._axes: dict[str, int] = {}
        self._marks: dict[tuple[Any, ...], int] = {}

    def add(self, value: Any) -> int:
        """The position of this value."""
        key = json.dumps(value)
        if key not in self._positions:
            self._positions[key] = len(self.values)
            self.values.append(value)
        return self._positions[key]

    def view(self, view: View) -> dict[str, Any]:
        table = view.caption.table
        legend = [[mark.kind, mark.look, mark.label, mark.shape] for mark in view.legend]
        return {
            "panels": [self.panel(panel) for panel in view.panels],
            "via": [[self.panel(panel) for panel in panels] for panels in view.via],
            "words": self.add(view.caption.text),
            "table": self.add([table.header, *table.rows] if table else []),
            "legend": self.add(legend),
            "readout": view.readout,
        }

    def panel(self, panel: Panel) -> int:
        marks = [self.mark(panel, mark) for mark in panel.marks]
        axes = {"x": self.axis(panel.x), "y": self.axis(panel.y)}
        return self.add({"title": panel.title, **axes, "marks": marks})

    def axis(self, axis: Axis) -> int:
        if repr(axis) not in self._axes:  # finding ticks is slow
            placed = [[_whole(np.array([at]))[0], words] for at, words in ticks(axis)]
            about = {"label": axis.label, "ticks": placed, "hidden": axis.ticks == {}}
            if axis.zooms:
                digits = 4 - math.floor(math.log10(axis.limits[1] - axis.limits[0]))
                about["limits"] = [round(float(end), digits) + 0.0 for end in axis.limits]
            self._axes[repr(axis)] = self.add(about)
        return self._axes[repr(axis)]

    def mark(self, panel: Panel, mark: Mark) -> int:
        key = (mark, *panel.x.limits, panel.x.log, *panel.y.limits, panel.y.log)
        if key not in self._marks:
            self._marks[key] = self._new_mark(panel, mark)
        return self._marks[key]

    def _new_mark(self, panel: Panel, mark: Mark) -> int:
        x, y = (self.add(_differences(_whole(shares))) for shares in places(panel, mark))
        packed: dict[str, Any] = {"kind": mark.kind, "look": mark.look, "x": x, "y": y}
        for extra in ("name", "shape", "linked", "control"):
            if getattr(mark, extra):
                packed[extra] = getattr(mark, extra)
        if mark.upto is not None:
            packed["upto"] = mark.upto
        if len(mark.texts):
            packed["texts"] = self.add(list(mark.texts))
        if mark.size is not None:
            packed["size"] = self.add(np.round(np.nan_to_num(mark.size) + 1e-6, 1).tolist())
        return self.add(packed)


def pack(views: Sequence[View]) -> dict[str, Any]:
    """The views in order, the store that they refer to, and the sizes of their panels."""
    store, first = Store(), views[0].panels
    if len({tuple((one.width, one.height) for one in view.panels) for view in views}) > 1:
        raise ValueError("Every view of a widget must have as many panels, of the same sizes.")
    sizes = []
    for k, panel in enumerate(first):
        distinct = {repr(view.panels[k].y): view.panels[k] for view in views}
        sizes.append([panel.width, panel.height, max(map(margin, distinct.values()))])
    packed = [store.view(view) for view in views]
    return {"sizes": sizes, "rows": rows(first), "views": packed, "store": store.values}


def _differences(values: list[int | None]) -> list[int | None]:
    """Each number less the one before, which has fewer digits. A gap stays a gap."""
    found: list[int | None] = []
    last = 0
    for value in values:
        if value is None:
            found.append(None)
        else:
            found.append(value - last)
            last = value
    return found


def _whole(shares: Array) -> list[int | None]:
    # Exact halves are common, and processors differ in their last digit. So the cut is elsewhere.
    rounded = np.floor(GRID * shares + 0.50137).tolist()
    return [None if math.isnan(value) else int(value) for value in rounded]
