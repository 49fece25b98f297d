"""The log-likelihood from the side: its height along the line of one step."""

import numpy as np

from ...drawing.parts import span
from ...numerics.arrays import Array
from .. import marks
from ..marks import Axis, Mark, Panel
from .climbs import Climb
from .plane import axis_label
from .quadratic import Quadratic
from .summit import Summit

SHORTEST = 0.002  # in standard errors. Along a shorter line, the changes in ℓ are mostly rounding.
PLACES = 41


class Side:
    """The line of the step to iterate k. A place t on it is 0 at the old iterate."""

    def __init__(self, summit: Summit, climb: Climb, k: int, quadratic: Quadratic | None) -> None:
        self.summit, self.climb, self.quadratic = summit, climb, quadratic
        self.k = k = climb.reached(k)
        self.start, self.model = climb.path[max(k - 1, 0)], climb.at(max(k - 1, 0)).model
        step = climb.path[k] - self.start
        self.line, self.end = step, 1.0
        self.seen = summit.length(step) >= SHORTEST
        if not self.seen:  # then any line through the iterate will do
            self.start = climb.path[k] if climb.at(k).beta is not None else summit.beta
            self.line, self.end, self.quadratic = summit.beta - self.start, 0.0, None
            if not summit.length(self.line) >= 5 * SHORTEST:
                self.line = 5 * SHORTEST * summit.root[:, 0]

        self.aim = 1.0
        if self.quadratic is not None:
            bend = self.line @ self.quadratic.curvature @ self.line
            self.aim = (self.quadratic.peak - self.start) @ self.quadratic.curvature @ step / bend
        far = float(np.clip(np.nan_to_num(self.aim), 1, 8))
        self.t = far * np.linspace(-0.4 if self.seen else -2, 2, PLACES)
        betas = self.start + np.outer([*self.t, 0, self.end], self.line)
        self.hill, self.ends = np.split(-summit.falls(betas, self.model), [PLACES])

    def _parabola(self, t: Array) -> Array:
        assert self.quadratic is not None
        falls = self.quadratic.falls(self.start + np.outer(np.append(0, t), self.line))
        return np.asarray(self.ends[0] + (falls[0] - falls[1:]) / self.summit.dispersion)

    def _x(self, t: Array | float) -> Array:
        """With one coefficient, the line is its own axis."""
        if len(self.line) > 1:
            return np.asarray(t)
        return np.asarray(self.model.basis[0, 0] * (self.start[0] + t * self.line[0]))

    def _axes(self) -> tuple[Axis, Axis]:
        tops = [np.nan_to_num(self.hill, nan=-np.inf).max()]
        if self.quadratic is not None:
            tops.append(self._parabola(np.array([min(self.aim, self.t[-1])]))[0])
        shown = [*tops, *self.ends] if self.seen else self.hill
        low, high = span(shown, margin=0)
        if self.seen and np.isfinite(self.ends[0]):  # a wild landing would flatten the rest
            low = max(low, self.ends[0] - 4 * (high - self.ends[0]))
        low, high = span(low, high, margin=0)
        label = "ℓ minus its maximum" if self.summit.name else "ℓ minus its best value"
        y = Axis(label, (1.3 * low - 0.3 * high, 1.2 * high - 0.2 * low))
        if len(self.line) == 1:
            return Axis(axis_label(self.model.names[0]), span(self._x(self.t), margin=0)), y
        ends = (self.t[0], self.t[-1])
        if not self.seen:
            return Axis("along a line through it", ends, {0.0: f"iterate {self.k}"}), y
        return Axis(f"position along step {self.k}", ends, {0.0: "before", 1.0: "after"}), y

    def panel(self, title: str, quadratic: bool, shown: int) -> Panel:
        """The hill, perhaps with the quadratic, and the iterate that has the number `shown`."""
        x = self._x(self.t)
        across, up = self._axes()
        floor = up.limits[0] - np.ptp(up.limits)
        known = np.isfinite(self.hill)
        drawn = [
            marks.band(x[known], floor, self.hill[known].clip(floor), "blue pale", name="ground"),
            marks.line(x, self.hill.clip(floor), "grey", name="hill"),
        ]
        if quadratic and self.quadratic is not None:
            top, height = self._x(self.aim), self._parabola(np.array([self.aim]))
            drawn += [
                marks.line(x, self._parabola(self.t), "ink dashed"),
                marks.dots(top, height, "ink", shape="cross"),
                *self._names(height[0], np.ptp(up.limits)),
            ]
        if len(self.line) == 1 and self.summit.name:
            top = self.model.basis[0, 0] * self.summit.beta
            drawn.append(marks.dots(top, 0, "ink", shape="star"))
        moved = shown >= self.k
        if self.climb.at(shown).beta is not None:
            drawn += self._iterate(moved)
        if moved and not self.seen and self.k and self.climb.at(self.k - 1).beta is not None:
            drawn.append(marks.note("the step is too short to see", "top right"))
        return Panel(title, across, up, drawn, 310, 320)

    def _names(self, height: float, tall: float) -> list[Mark]:
        """The higher curve is named over its top, and the other under its own."""
        j = np.nan_to_num(self.hill, nan=-np.inf).argmax()
        x = self._x(np.clip([self.t[j], self.aim], *span(self.t, margin=-0.25)))
        shifts = [0.08, -0.24] if height < self.hill[j] + 0.02 * tall else [-0.24, 0.08]
        y = [self.hill[j], height] + tall * np.array(shifts)
        return [marks.text(x[0], y[0], "the hill", "grey"), marks.text(x[1], y[1], "the quadratic")]

    def _iterate(self, moved: bool) -> list[Mark]:
        """It climbs along the hill, on a route of its own so that it stops exactly."""
        route = np.linspace(0, self.end, 9)
        known = np.isfinite(self.hill)
        heights = np.full(len(route), np.nan)
        if known.any():
            heights = np.interp(route, self.t[known], self.hill[known])
        heights[[0, -1]] = self.ends
        x, colour, upto = self._x(route), self.climb.colour, len(route) if moved else 1
        shape, name = self.climb.shape, f"step {self.k}"
        return [
            marks.dots(x[0], heights[0], colour, 3.5, shape),
            marks.traveller(x, heights, colour, upto, name, size=3.5, shape=shape),
            marks.traveller(x, heights, f"{colour} open", upto, f"ring of {name}", size=10),
        ]
