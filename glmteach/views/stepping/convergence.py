"""The size of each step on a log scale, where fast convergence bends downward."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ...numerics.arrays import Array
from .. import marks
from ..marks import Axis, Mark, Panel
from .climbs import Climb

NOISE = 1e-11  # a change that is a smaller fraction of the value is mostly rounding


class Convergence:
    """One series for each fit. A fit that is alone shows what it lowers too, and its shape."""

    def __init__(self, climbs: Sequence[Climb]) -> None:
        alone = len(climbs) == 1
        self.series = [
            (one.colour, one.shape, "‖Δβ‖" if alone else "", _changes(one.fit.trace.path))
            for one in climbs
        ]
        if alone:
            trace = climbs[0].fit.trace
            watched = "deviance"
            if trace[0].criterion:
                watched = trace[0].criterion[0] if trace[0].shape is None else "2ℓ"
            objective = np.array([[it.objective] for it in trace])
            self.series.append(("ink", "diamond", f"|Δ {watched}|", _changes(objective)))
            shapes = np.array([[it.shape] for it in trace], dtype=float)
            if trace[0].model.family.estimates_shape or np.ptp(shapes) > 0:
                self.series.append(("orange", "triangle", "|Δ shape|", _changes(shapes)))
        sizes = np.concatenate([values for *_, values in self.series])
        sizes = sizes[sizes > 0] if (sizes > 0).any() else np.ones(1)
        limits = (min(sizes.min(), sizes.max() / 10) / 5, 5 * sizes.max())
        self.y = Axis(
            "change in one step" if alone else "length of the step, ‖Δβ‖", limits, log=True
        )
        last = max(one.fit.n_iter for one in climbs)
        ticks = {float(k): f"{k}" for k in range(1, last + 1)} if last < 8 else None
        self.x = Axis("iteration", (0.4, max(last, 1) + 0.6), ticks)

    def panel(self, k: int) -> Panel:
        """The series as far as iteration k."""
        drawn: list[Mark] = []
        for j, (colour, shape, label, values) in enumerate(self.series):
            x, y = np.arange(1, len(values) + 1), np.maximum(values, self.y.limits[0] / 1000)
            shown: dict[str, Any] = {"upto": min(k, len(x)), "name": f"series {j}", "label": label}
            if len(x) <= 30:
                shown["shape"] = shape
            drawn.append(marks.line(x, y, colour, **shown))
        if all(np.isnan(values[:k]).all() for *_, values in self.series):
            drawn.append(marks.note("each step adds a point", "bottom left"))
        return Panel("Convergence", self.x, self.y, drawn, 310, 320)


def _changes(values: Array) -> Array:
    """The length of each change from row to row, to two digits. 0 if it is only rounding."""
    sizes = np.linalg.norm(np.diff(values, axis=0), axis=1)
    sizes[sizes <= NOISE * np.linalg.norm(values[1:], axis=1)] = 0
    sizes[~np.isfinite(values[1:] + values[:-1]).all(axis=1)] = np.nan
    return np.array([float(f"{size:.2g}") for size in sizes.clip(max=1e100)])
