"""The log-likelihood from above: a map that zooms in as the steps get shorter."""

import functools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ...numerics.arrays import Array
from .. import marks
from ..hills import clear_of
from ..marks import Axis, Mark, Panel
from .climbs import Climb
from .plane import Plane
from .quadratic import Quadratic

CLOSEST = 0.02  # in standard errors: the map zooms no closer than to an ellipse of this radius
ZOOM_AT = 2  # a window is kept until it is this many times too large
TURN = np.linspace(0, 2 * np.pi, 49)
CIRCLE = np.column_stack([np.cos(TURN), np.sin(TURN)])


@dataclass(frozen=True)
class Window:
    """The lower left and the upper right corner, and what does not move between them."""

    corners: Array
    backdrop: list[Mark]


class Above:
    """`quadratics` has that of the step to each iterate which will be shown."""

    def __init__(
        self,
        plane: Plane,
        climbs: Sequence[Climb],
        quadratics: Mapping[int, Quadratic | None],
        title: str,
    ) -> None:
        self.plane, self.climbs, self.title = plane, climbs, title
        self.places = [plane.place(climb.path) for climb in climbs]
        firsts = [places[np.isfinite(places[:, 0])][:1] for places in self.places]
        self.reach = 30 * self._distances(np.concatenate(firsts)).max(initial=3)
        self.windows: dict[int, Window] = {}
        self.panel = functools.cache(self._panel)  # several views share each
        window = None
        for k, quadratic in quadratics.items():
            window = self.windows[k] = self._window(k, quadratic, window)

    def _distances(self, places: Array) -> Array:
        return np.asarray(np.abs((places - self.plane.top) / self.plane.se).max(axis=1))

    def _window(self, k: int, quadratic: Quadratic | None, before: Window | None) -> Window:
        """It is kept from the step before, if that fits well enough."""
        plane, places = self.plane, self._ends(k)
        low, high = places.min(axis=0), places.max(axis=0)
        rim = self._rim(k, quadratic)
        usual = max(((high - low) / plane.se).max(), CLOSEST)
        if rim is not None and (np.ptp(rim, axis=0) / plane.se).max() < 12 * usual:
            low, high = np.minimum(low, rim.min(axis=0)), np.maximum(high, rim.max(axis=0))
        if plane.summit.name:  # the summit should look like one, and not sit in a corner
            room = (high - low) / 6
            low, high = np.minimum(low, plane.top - room), np.maximum(high, plane.top + room)
        errors = (high - low) / plane.se
        least = max(errors.max() / 2, 1)
        if plane.summit.name:  # every window has one shape, so a zoom distorts nothing
            least = max(errors.max(), 2 * CLOSEST)
        size = 1.15 * plane.se * np.maximum(errors, least)
        if before is not None:
            left, right = before.corners
            holds = (left <= low).all() and (high <= right).all()
            if holds and (right - left < ZOOM_AT * size).any():
                return before
        corners = (low + high) / 2 + np.outer([-0.5, 0.5], size)
        depth = plane.summit.falls(plane.betas(self._origin(k)[None]))[0]
        if len(self.climbs) > 1:
            depth = np.nanmax(plane.summit.falls(plane.betas(places)), initial=0)
        return Window(corners, plane.contours(corners, max(depth, CLOSEST**2 / 2)))

    def _ends(self, k: int) -> Array:
        """Where each step to k begins and ends, short of any wild excursion, and the summit.

        With no summit the map holds the path so far and a little more, and so zooms out.
        """
        first, last = (max(k - 1, 0), k) if self.plane.summit.name else (0, 2 * k + 1)
        both = zip(self.climbs, self.places, strict=True)
        places = np.concatenate([path[climb.reached(first) : last + 1] for climb, path in both])
        places = places[self._distances(places) <= self.reach]
        if self.plane.summit.name or not len(places):
            return np.vstack([places, self.plane.top])
        return places

    def _origin(self, k: int) -> Array:
        """Where the step to k began. A step from starting means began nowhere, so take the top."""
        place = self.places[0][self.climbs[0].reached(k - 1) if k else 0]
        return place if np.isfinite(place).all() else self.plane.top

    def _rim(self, k: int, quadratic: Quadratic | None) -> Array | None:
        """The quadratic's contour through the origin of the step, if it is an ellipse."""
        if quadratic is None or not quadratic.has_top:
            return None
        to_axes = self.plane.to_axes / self.plane.se[:, None]
        centre = self.plane.place(quadratic.peak)
        try:
            root = np.linalg.cholesky(to_axes @ np.linalg.solve(quadratic.curvature, to_axes.T))
        except ValueError:
            return None
        radius = np.linalg.norm(np.linalg.solve(root, (self._origin(k) - centre) / self.plane.se))
        if self.climbs[0].at(k - 1).beta is None:
            radius /= 2
        if self.plane.summit.name:
            radius = max(radius, CLOSEST * np.sqrt(self.plane.summit.dispersion))
        return np.asarray(centre + radius * (CIRCLE @ root.T) * self.plane.se)

    def _panel(self, k: int, upto: int, quadratic: Quadratic | None) -> Panel:
        """The window of the step to k, with the paths as far as iterate `upto`."""
        window = self.windows[max(j for j in self.windows if j <= max(k, min(self.windows)))]
        if k > 0 and k not in self.windows:
            window = self._window(k, quadratic, window)
        drawn, (low, high), top = list(window.backdrop), window.corners, self.plane.top
        if (rim := self._rim(k, quadratic)) is not None:
            drawn = clear_of(drawn, rim, high - low)
            drawn.append(marks.line(rim[:, 0], rim[:, 1], "ink dashed"))
        if quadratic is not None:
            peak = self.plane.place(quadratic.peak)
            drawn.append(marks.dots(peak[0], peak[1], "ink", shape="cross"))
        if self.plane.summit.name:
            drawn.append(marks.dots(top[0], top[1], "ink", shape="star", name="summit"))
        for j, (climb, places) in reversed(
            list(enumerate(zip(self.climbs, self.places, strict=True)))
        ):
            drawn += _path(climb, _entering(places, low, high), climb.reached(upto) + 1, j == 0)

        now, here = self.climbs[0].at(upto), self.places[0][self.climbs[0].reached(upto)]
        zoom = np.ptp(self.windows[min(self.windows)].corners[:, 1]) / (high - low)[1]
        if zoom >= 2 and self.plane.summit.name:
            drawn.append(marks.note(f"zoom × {float(f'{zoom:.1g}'):,.0f}", "top right"))
        if upto == 0:  # the first picture names its two points
            above = 0.075 * (high - low)[1]
            drawn.append(marks.text(here[0], here[1] + above, "start", "ink bold"))
            if self.plane.summit.name:
                drawn.append(marks.text(top[0], top[1] - above, self.plane.summit.name, "ink bold"))
        if now.beta is None:
            drawn.append(marks.note("step 1 lands on this map", "bottom left"))
        elif not now.valid:
            drawn.append(marks.note("invalid means", "bottom left", "red"))
        elif (here < low).any() or (here > high).any():
            drawn.append(marks.note("off the chart", "bottom left", "red"))
        x, y = (Axis(self.plane.labels[j], (low[j], high[j]), zooms=True) for j in (0, 1))
        return Panel(self.title, x, y, drawn, 380, 320)


def _entering(places: Array, low: Array, high: Array) -> Array:
    """A path from the step that enters the window. Earlier ones would cross it as stray lines."""
    first = int(((low <= places) & (places <= high)).all(axis=1).argmax())
    return np.where(np.arange(len(places))[:, None] < first - 1, np.nan, places)


def _path(climb: Climb, places: Array, upto: int, first: bool) -> list[Mark]:
    """A path with a marker at each iterate, and a large one at the last that is shown."""
    name, look, (x, y) = climb.name, climb.colour, places.T
    drawn = [
        marks.line(x, y, look, upto=upto, name=f"path {name}"),
        marks.dots(x, y, look, 3.5, climb.shape, upto=upto, name=f"iterates {name}"),
    ]
    if first:
        drawn.append(marks.traveller(x, y, f"{look} open", upto, "now", size=10))
    return drawn
