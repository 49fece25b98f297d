"""Pieces that several figures share."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from ..errors import InputError, unknown
from ..specification import Specification
from .style import INK, plain

MOST_POINTS = 2000


def span(*values: Any, margin: float = 0.07) -> tuple[float, float]:
    """Axis limits that hold all the finite values, with a margin."""
    flat = np.concatenate([np.ravel(v) for v in values]).astype(float)
    flat = flat[np.abs(flat) < 1e300]
    low, high = (flat.min(), flat.max()) if flat.size else (0.0, 1.0)
    room = margin * (high - low) if high - low > 1e-12 * abs(high) else 0.1 * abs(high) or 1.0
    return float(low - room), float(high + room)


def thinned(n: int, most: int = MOST_POINTS) -> Any:
    """The positions of at most so many of n rows, evenly spread."""
    return np.linspace(0, n - 1, min(n, most)).round().astype(int)


def note(axes: Axes, text: str, corner: str = "upper left", color: str = INK) -> None:
    """A few words in a corner of a panel."""
    vertical, horizontal = corner.split()
    x, y = (0.03 if horizontal == "left" else 0.97), (0.97 if vertical == "upper" else 0.03)
    box = {"facecolor": "white", "alpha": 0.85, "edgecolor": "none", "pad": 2}
    align: dict[str, Any] = {"ha": horizontal, "va": "top" if vertical == "upper" else "bottom"}
    axes.text(
        x, y, text, transform=axes.transAxes, color=color, size=11, bbox=box, zorder=9, **align
    )


class DataPanel:
    """The responses against one covariate, ready for fitted values to be laid over them."""

    def __init__(
        self, model: Specification, against: str | None = None, most: int = MOST_POINTS
    ) -> None:
        if model.formula:
            table = model.formula.table[model.present]
            used = table[model.formula.covariates]
            self.y_label = model.formula.response_name
            if model.formula.trials is not None:
                self.y_label = "proportion"
        else:
            table = pd.DataFrame(model.X, columns=model.names, copy=False)
            used, self.y_label = table.loc[:, np.ptp(model.X, axis=0) > 0], "y"
        if against is not None and against not in table.columns:
            raise unknown("column for against", against, table.columns)
        numeric = [name for name in used if pd.api.types.is_numeric_dtype(used[name])]
        numeric.sort(key=lambda name: used[name].nunique() <= 2)  # indicators last
        name = against or next(iter([*numeric, *used]), None)
        column = pd.Series(np.arange(len(table))) if name is None else table[name]
        self.x_label, self.levels = str(name or "row"), None
        if not pd.api.types.is_numeric_dtype(column):
            if not isinstance(column.dtype, pd.CategoricalDtype):  # which has an order of its own
                column = column.astype(str)
            codes, levels = pd.factorize(column, sort=True, use_na_sentinel=False)
            column, self.levels = pd.Series(codes), pd.Index([str(level) for level in levels])
        x = column.to_numpy(dtype=float)
        order = np.argsort(x, kind="stable")
        self.rows = order[thinned(len(x), most)]
        self.x, self.y, self.n = x[self.rows], model.y[self.rows], len(x)
        # A line is honest only if the mean is a function of this covariate, as in a time series.
        gaps = np.diff(x[order])
        series = len(x) > 2 and gaps[0] > 0 and np.allclose(gaps, gaps[0]) and name is not None
        self.alone = list(used) in ([], [name]) and np.ptp(model.offset) == 0
        self.joined = self.levels is None and bool(self.alone or series)

    def label(self, axes: Axes, y_label: str) -> None:
        """Set up the horizontal axis."""
        shown = f" ({len(self.x):,} of {self.n:,} rows)" if len(self.x) < self.n else ""
        axes.set(
            xlabel=plain(f"{self.x_label}{shown}"), ylabel=plain(y_label, 26), xlim=span(self.x)
        )
        if self.levels is not None:
            ticks = range(0, len(self.levels), 1 + len(self.levels) // 7)
            axes.set_xticks(ticks, [plain(self.levels[i], 10) for i in ticks])
        else:
            axes.locator_params(axis="x", nbins=5)


def require_fit(fit: object, caller: str) -> None:
    """A model in place of its fit is the likely slip."""
    if not hasattr(fit, "trace"):
        raise InputError(
            f"{caller} needs a fit, not a {type(fit).__name__}. Call model.fit() first."
        )
