"""The data, with the fitted mean and its 95% band."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from ..errors import InputError
from ..inference.estimate import Estimate
from ..inference.prediction import in_basis, means_at
from ..numerics.arrays import Array, Mask
from .parts import DataPanel, span
from .picture import Picture, panels, show
from .style import BLUE, GREEN, GREY, INK, ORANGE, PURPLE, RED, drawing, plain

LOOKS = [(BLUE, "o"), (RED, "^"), (GREEN, "s"), (ORANGE, "D"), (PURPLE, "v"), (INK, "P")]
GRID = 600  # enough for a seasonal curve over many years


@dataclass
class Curve:
    """The fitted means at some places `x`, and the rows of the data that they describe."""

    x: Array
    means: pd.DataFrame
    rows: Mask
    joined: bool
    label: str = ""


@drawing()
def fitted_curve(fit: Estimate, against: str | None) -> Picture:
    """See `Fit.plot`."""
    if fit.trace[-1].beta is None:
        raise InputError(f"This fit has no coefficients, and so no curve. {fit.message}")
    model, data = fit.model, DataPanel(fit.model, against)
    y, offset, y_label = model.y, model.offset, data.y_label
    if np.ptp(offset) > 0 and model.link.name == "log":  # rates can share a curve; counts cannot
        y, offset, y_label = y / np.exp(offset), np.zeros(len(y)), f"{y_label} per unit of exposure"
    curves, held = _curves(fit, data, offset)

    figure, axes = panels(size=(8.5, 4.6))
    for k, curve in enumerate(curves):
        colour, marker = LOOKS[k]
        # Side by side, where the bars of several groups would hide each other.
        aside = 0.0 if curve.joined else 0.1 * (k - (len(curves) - 1) / 2) * _least_gap(curve.x)
        shown = curve.rows[data.rows]
        dots: dict[str, Any] = {"color": colour if len(curves) > 1 else GREY, "alpha": 0.6}
        dots["markersize"] = 6 if len(data.x) < 60 else 3.5
        axes.plot(data.x[shown] + aside, y[data.rows][shown], marker, **dots)
        _draw_means(axes, curve, aside, colour)
    data.label(axes, y_label)
    axes.set_ylim(_limits(y, curves))
    if not curves[0].joined and len(curves[0].x) <= 12:
        axes.set_xlim(span(curves[0].x, margin=0.5 / len(curves[0].x)))
    if len(curves) > 1:
        lines, _ = axes.get_legend_handles_labels()
        figure.legend(lines, [plain(c.label, 24) for c in curves], loc="outside right center")

    title = f"The fitted mean, with its 95% {'band' if curves[0].joined else 'intervals'}"
    if not fit.converged:
        title = "The last iterate, which is not an ordinary maximum"
    conditions = f"at {', '.join(held)}" if held else ""
    axes.set_title(f"{title}\n{plain(conditions, 70)}".strip())
    return show(figure, f"{y_label} against {data.x_label}. {title} {conditions}".strip() + ".")


def _curves(fit: Estimate, data: DataPanel, offset: Array) -> tuple[list[Curve], list[str]]:
    """The curves, and what is held fixed along them. Failing those, each row's own mean."""
    model = fit.model
    if model.formula and data.x_label in model.formula.covariates:
        found = _of_formula(fit, data, offset)
        if found is not None:
            return found
    everyone, varying = np.ones(len(model.y), dtype=bool), np.ptp(model.X, axis=0) > 0
    if not model.formula and data.joined and varying.sum() == 1 and np.ptp(offset) == 0:
        x, X = np.linspace(data.x[0], data.x[-1], GRID), np.tile(model.X[0], (GRID, 1))
        X[:, varying] = x[:, None]
        means = means_at(fit, X @ model.basis, np.full(GRID, offset[0]), "response", 0.95)
        return [Curve(x, means, everyone, joined=True)], []
    means = means_at(fit, model.orthonormal.X[data.rows], offset[data.rows], "response", 0.95)
    return [Curve(data.x, means, everyone, data.joined)], []


def _of_formula(
    fit: Estimate, data: DataPanel, offset: Array
) -> tuple[list[Curve], list[str]] | None:
    model, name = fit.model, data.x_label
    assert model.formula is not None
    table = model.formula.table[model.present]
    others = [other for other in model.formula.covariates if other != name]
    most = min(len(LOOKS), len(table) // 2)
    few = [other for other in others if 1 < table[other].nunique() <= most]
    group = few[0] if few else None
    typical = {column: _typical(table[column]) for column in table if column != name}
    held = [f"{other} = {_shown(typical[other])}" for other in others if other != group]
    if held and data.joined:
        return None  # in a series, the other covariates move with time and cannot be held
    if np.ptp(offset) > 0:
        held.append(f"offset = {_shown(np.median(offset))}")

    groups = [("", np.ones(len(table), dtype=bool), typical)]
    if group is not None:
        groups = [
            (f"{group} = {_shown(v)}", (table[group] == v).to_numpy(), typical | {group: v})
            for v in table[group].drop_duplicates().sort_values()
        ]
    for x, values, joined in _places(table[name], data):
        try:
            designs = [
                model.formula.new_rows(pd.DataFrame({**fixed, name: values}), False)[0]
                for _, _, fixed in groups
            ]
        except InputError:  # as for factor(x), which has no value between its levels
            continue
        curves, shift = [], np.full(len(x), np.median(offset))
        for X, (label, rows, _) in zip(designs, groups, strict=True):
            means = means_at(fit, in_basis(model, X)[0], shift, "response", 0.95)
            curves.append(Curve(x, means, rows, joined, label))
        return curves, held
    return None


def _places(column: pd.Series, data: DataPanel) -> list[tuple[Array, Any, bool]]:
    """Where to compute the mean, best first: the positions, the values, and whether to join."""
    seen = column.dropna().drop_duplicates()
    if data.levels is not None:
        positions = data.levels.get_indexer(pd.Index(seen.astype(str)))
        return [(positions.astype(float), seen.to_numpy(), False)]
    seen = seen.sort_values()
    observed = seen.to_numpy(dtype=float), seen.to_numpy(), False
    grid = np.linspace(observed[0][0], observed[0][-1], GRID)
    return [(grid, grid, True), observed] if len(seen) > 2 else [observed]


def _typical(column: pd.Series) -> Any:
    """A value that occurs, so that it is also a level: the middle one, or the commonest."""
    if column.isna().all():
        return np.nan
    if pd.api.types.is_numeric_dtype(column):
        return column.dropna().sort_values().iloc[(column.count() - 1) // 2]
    return column.mode().iloc[0]


def _shown(value: Any) -> str:
    return f"{value:.4g}" if isinstance(value, float) else str(value)


def _least_gap(x: Array) -> float:
    gaps = np.diff(np.unique(x))
    return float(gaps.min()) if len(gaps) else 1.0


def _draw_means(axes: Axes, curve: Curve, aside: float, colour: str) -> None:
    x = curve.x + aside
    mean, lower, upper = np.clip(curve.means[["fit", "lower", "upper"]].to_numpy().T, -1e300, 1e300)
    if curve.joined:
        axes.fill_between(x, lower, upper, color=colour, alpha=0.18, linewidth=0)
        axes.plot(x, mean, color=colour, label="mean")
    else:
        few = len(x) <= 40
        axes.vlines(x, lower, upper, color=colour, alpha=0.5, linewidth=3 if few else 1)
        axes.plot(x, mean, "_", color=colour, markersize=14 if few else 5, mew=2.5, label="mean")


def _limits(y: Array, curves: list[Curve]) -> tuple[float, float]:
    """Room for the bands, unless they run so far that the data would be a flat line."""
    low, high = span(y, margin=0.6)
    fitted = [curve.means[["fit", "lower", "upper"]].clip(low, high) for curve in curves]
    return span(y, *fitted)
