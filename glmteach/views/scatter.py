"""The data against one covariate, as marks, with the means that some coefficients give."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from ..drawing.parts import DataPanel, span
from ..errors import InputError
from ..inference.prediction import in_basis
from ..numerics.arrays import Array
from ..specification import Specification
from . import marks
from .marks import Axis, Mark

SMOOTH = 60  # places on a curve, where the data have too few


class Scatter:
    """At most `most` rows are drawn. Coefficients are those of the orthonormal basis."""

    def __init__(self, model: Specification, against: str | None, most: int) -> None:
        data = DataPanel(model, against, most)
        self.model, self.rows, self.x, self.y = model, data.rows, data.x, data.y
        self.y_label, self.radius = data.y_label, 4.0 if len(data.x) < 60 else 2.5
        label, whole = data.x_label, len(data.x) == data.n
        if not whole:
            label += f" ({len(data.x):,} of {data.n:,} rows)"
        self.axis = Axis(label, span(data.x))
        if data.levels is not None:
            self.axis = marks.levels(label, list(data.levels))
        # A line through some of the rows of a series would show waves that are not there.
        self.joined = data.joined and (whole or data.alone)
        self.bold = "thick" if data.alone else ""  # a series has too many turns for a thick line
        self._X, self._offset = model.orthonormal.X[self.rows], model.offset[self.rows]
        self.along = self.x
        if self.joined and data.alone and np.diff(self.x).max(initial=0) > np.ptp(self.x) / SMOOTH:
            self._fill_gaps(data.x_label)

    def _fill_gaps(self, name: str) -> None:
        model, along = self.model, np.linspace(self.x[0], self.x[-1], SMOOTH)
        if name not in (model.formula.covariates if model.formula else model.names):
            return
        if model.formula:
            try:
                X = in_basis(model, model.formula.new_rows(pd.DataFrame({name: along}), False)[0])[
                    0
                ]
            except InputError:  # as for factor(x), which has no value between its levels
                self.joined = False
                return
        else:
            X = np.tile(model.X[0], (SMOOTH, 1))
            X[:, model.names.index(name)] = along
            X = X @ model.basis
        self.along, self._X, self._offset = along, X, np.full(SMOOTH, model.offset[0])

    def eta(self, beta: Array) -> Array:
        """The linear predictor at each place in `along`."""
        return np.asarray(self._X @ beta + self._offset)

    def mu(self, beta: Array) -> Array:
        """The mean at each place in `along`."""
        return self.model.link.h(self.eta(beta))

    def curve(self, heights: Array, look: str, **more: Any) -> Mark:
        """A height for each place in `along`: a line where that is honest, and else a ring each."""
        if self.joined:
            return marks.line(self.along, heights, look, **more)
        return marks.dots(self.along, heights, f"{look} open", self.radius, **more)

    def limits(self, means: Iterable[Array]) -> tuple[float, float]:
        """Room for the means and the data, less any few rows that would flatten the means."""
        moving = np.clip(np.concatenate([[], *means]), *span(self.y, margin=0.5))
        everything = span(self.y, moving)
        bulk = span(np.quantile(self.y, [0.05, 0.95]), moving)
        if len(self.y) >= 40 and np.ptp(bulk) < 0.6 * np.ptp(everything):
            seen = self.y[(bulk[0] <= self.y) & (self.y <= bulk[1])]
            return span(bulk, span(seen, margin=0.03), margin=0)  # so that no dot is cut
        return everything

    def data(self, limits: tuple[float, float]) -> list[Mark]:
        """The responses. Those that are off the chart stand at its edge, and are counted."""
        drawn = [marks.dots(self.x, self.y, "grey", self.radius, label="data")]
        edge = np.clip(self.y, *span(limits, margin=-0.02))
        off = (self.y < limits[0]) | (self.y > limits[1])
        if off.any():
            texts = [f"{self.y_label} {y:.4g}" for y in self.y[off]]
            label = f"{off.sum()} off the chart"
            drawn.append(
                marks.dots(self.x[off], edge[off], "grey open", 3, texts=texts, label=label)
            )
        return drawn
