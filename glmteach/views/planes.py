"""The log-likelihood of two coefficients in one window: its contours, and where it has none."""

from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.path import Path
from scipy.spatial import HalfspaceIntersection

from ..api import GLM
from ..numerics.arrays import Array, lazy, quietly
from . import marks
from .hills import hill
from .marks import Mark

Window = tuple[tuple[float, float], tuple[float, float]]
GRID, MARGIN = 81, 0.03  # the grid reaches a little beyond the window
DEPTHS = np.array([0.5, *(k * 10.0**power for power in range(15) for k in (2, 5, 10))])


class Plane:
    """A place p has η = `design` @ p + offset, and the maximum is at `top`.

    Inside this class a place is given as shares of the window, from 0 to 1.
    """

    def __init__(
        self, model: GLM, design: Array, top: Array, dispersion: float, window: Window
    ) -> None:
        self.model, self.dispersion, self.window = model, dispersion, window
        self.corner, self.size = np.array(window)[:, 0], np.ptp(window, axis=1)
        self.design, self.offset = design * self.size, design @ self.corner + model.offset
        self.top = (top - self.corner) / self.size

    def holds(self, place: Array) -> bool:
        """Is this place in the window?"""
        return bool((np.abs((place - self.corner) / self.size - 0.5) <= 0.5).all())

    @lazy
    def _walls(self) -> Array:
        """The valid shares s have a @ s + b < 0, for each row (a, b). Four rows are the grid's."""
        region, rows = self.model.region, np.column_stack([self.design, self.offset])
        walls = [np.array([[-1, 0, 0], [0, -1, 0], [1, 0, -1], [0, 1, -1]]) - [0, 0, MARGIN]]
        for sign, end in ((-1, region.low), (1, region.high)):
            if np.isfinite(end):
                walls.append(sign * (rows - [0, 0, end]))
        stacked = np.concatenate(walls)
        lengths = np.hypot(*stacked[:, :2].T)
        return np.unique(stacked[lengths > 0] / lengths[lengths > 0, None], axis=0)

    @quietly
    def _fall(self, along: Array) -> Array:
        """ℓ below its top, on the grid. Beyond a wall η is held at it, so contours run up to it."""
        at_top = self.design @ self.top + self.offset
        low, high = self.model.region.low, self.model.region.high
        inside = [np.where(np.isinf(end), end, end + 1e-9 * (at_top - end)) for end in (low, high)]

        def deviances(places: Array) -> Array:
            eta = np.clip(places @ self.design.T + self.offset, *inside)
            return np.asarray(self.model.response.at(eta).deviance.sum(axis=1))

        grid = [deviances(np.column_stack([along, np.full(GRID, up)])) for up in along]
        return np.asarray((np.array(grid) - deviances(self.top[None])) / (2 * self.dispersion))

    @quietly
    def _made_valid(self, places: Array) -> Array:
        """Each invalid place is moved towards the top, as far as the wall."""
        normals, room = self._walls[:, :2], -self._walls @ [*self.top, 1]
        excess = ((places - self.top) @ normals.T / room).max(axis=1, initial=1)
        return np.asarray(self.top + (places - self.top) / excess[:, None])

    @lazy
    def _shapes(self) -> list[tuple[Mark, Array]]:
        """Each mark of the backdrop, and its places."""
        along = np.linspace(-MARGIN, 1 + MARGIN, GRID)
        fall = self._fall(along)
        least, most = np.quantile(np.nan_to_num(fall, nan=1e300), [0.003, 0.75])
        depths = DEPTHS[(least <= DEPTHS) & (most >= DEPTHS)][:7]
        shapes = []
        for mark in hill(along, along, fall, depths):
            places = np.column_stack([mark.x, mark.y])
            valid = self._made_valid(places)
            if mark.kind != "text" or np.allclose(valid, places):
                shapes.append((mark, valid))
        corners = HalfspaceIntersection(self._walls, self.top).intersections
        if (np.abs(np.abs(corners - 0.5) - 0.5 - MARGIN) > 1e-9).any():
            clockwise = corners[np.argsort(-np.arctan2(*(corners - self.top).T[::-1]))]
            frame = [[-1, -1], [2, -1], [2, 2], [-1, 2], [np.nan, np.nan]]
            grey = marks.area(0, 0, "grey", label="invalid means")
            shapes.append((grey, np.concatenate([frame, clockwise])))
        return shapes

    def backdrop(self) -> list[Mark]:
        """The contours and the invalid region, for a panel whose limits are the window."""
        moved = [(mark, self.corner + self.size * at) for mark, at in self._shapes]
        return [replace(mark, x=at[:, 0], y=at[:, 1]) for mark, at in moved]

    def for_browser(self) -> dict[str, Any]:
        """The same, in ten-thousandths of the window."""
        sent: dict[str, Any] = {"x": self.window[0], "y": self.window[1]}
        sent |= {"contours": [], "labels": [], "invalid": []}
        for mark, places in self._shapes:
            if mark.kind == "text":
                sent["labels"].append([_rings(places)[0], mark.texts[0]])
            elif mark.kind == "line":
                sent["contours"].append(_rings(places))
            elif mark.label:
                sent["invalid"] = _rings(places)
        return sent


def _rings(places: Array) -> list[list[int]]:
    """x, y, x, y and so on for each run between gaps, less the places that lie along a line."""
    rings = []
    for run in np.split(places, np.flatnonzero(np.isnan(places[:, 0]))):
        whole = np.floor(10_000 * run[~np.isnan(run[:, 0])] + 0.50137)
        if len(whole) > 12:
            path = Path(whole)
            path.simplify_threshold = 10
            whole = np.asarray(path.cleaned(simplify=True).vertices)[:-1]  # the last is a full stop
        if len(whole):
            rings.append(whole.astype(int).ravel().tolist())
    return rings
