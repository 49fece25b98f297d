"""The sampling explorer as the package computes it, for `frame` and the still picture."""

import numpy as np
from scipy.special import ndtri

from ..numerics.arrays import Array
from ..numerics.printing import Table
from . import marks
from .marks import Axis, Caption, Mark, Panel, View
from .replicates import Replicates

BAR, REACH = 0.4, 4.6  # in standard errors: a bar's width, and half the histogram's


def sampling_view(
    replicates: Replicates, j: int, drawn: int, raw: Axis | None, limits: tuple[float, float]
) -> View:
    """The first `drawn` replicates of coefficient j, on a `raw` axis or else standardised.

    `limits` are those of the responses' axis.
    """
    sim, beta, se = replicates.sim, replicates.sim.target[j], replicates.se[j]
    drawn = min(drawn, len(sim))
    used = sim.converged[:drawn]
    z, left_out = replicates.z[:drawn, j][used], drawn - int(used.sum())
    no_mle = int((sim.status[:drawn] == "no_mle").sum())
    words = (
        f"Data sets drawn and fitted: {drawn:,}, each of {len(sim.model.y):,} rows, from the "
        f"{sim.model.family} with the {sim.model.link}."
    )
    if no_mle:
        words += f" With no MLE: {no_mle:,}."
    if left_out > no_mle:
        words += f" With no ordinary maximum: {left_out - no_mle:,}."
    cells = ["", "", ""]
    if len(z) > 1:
        rate = replicates.covers[:drawn, j][used].mean()
        covered = f"{rate:.3f} ± {np.sqrt(rate * (1 - rate) / len(z)):.3f}"
        cells = [f"{beta + se * z.mean():#.3g}", f"{se * z.std(ddof=1):#.3g}", covered]
    rows = [
        ["drawn", f"{len(z):,}", f"{left_out:,}", *cells],
        ["theory", "", "", f"{beta:#.3g}", f"{se:#.3g}", "0.950"],
    ]
    lost = f"{left_out:,} left out" if left_out > no_mle else f"{no_mle:,} with no MLE"
    notes = [marks.note(lost, "top left", "red bold")] if left_out else []
    if raw:
        histogram = _histogram(z, raw, beta, se, notes)
    else:
        histogram = _histogram(z, Axis("error / SD", (-REACH, REACH)), 0, 1, notes)
    return View(
        [_data_panel(replicates, drawn, limits), histogram, _quantiles(z)],
        Caption(words, Table(["", "estimates", "left out", "mean", "SD", "coverage"], rows)),
    )


def _data_panel(replicates: Replicates, drawn: int, limits: tuple[float, float]) -> Panel:
    data, good = replicates.data, replicates.sim.converged
    y, fitted = replicates.data_set(0)
    others = [replicates.data_set(k)[1] for k in range(1, min(drawn, 11)) if good[k]]
    shapes = [
        *(data.curve(mu, "blue thin faint", label="other fits") for mu in others),
        marks.dots(data.x, y, "ink", data.radius),
        data.curve(fitted, "orange thick" if good[0] else "red thick", label="this fit"),
        data.curve(replicates.truth, "purple dashed", label="the truth"),
    ]
    title = "Data set 1 and its fit" if good[0] else "Data set 1: left out"
    return Panel(title, data.axis, Axis(data.y_label, limits), shapes, 310, 320)


def _histogram(z: Array, axis: Axis, centre: float, unit: float, notes: list[Mark]) -> Panel:
    """An error of z standard errors stands at `centre + unit * z`."""
    bars, counts = np.unique(np.floor(z / BAR + 0.5), return_counts=True)
    along = np.linspace(-5, 5, 101)
    normal = len(z) * BAR * np.exp(-(along**2) / 2) / np.sqrt(2 * np.pi)
    shapes = [
        marks.bars(centre + unit * BAR * bars, counts, "blue", 0.94 * unit * BAR),
        marks.vertical(centre, "purple dashed"),
        marks.line(centre + unit * along, normal, "ink", label="normal theory"),
        *notes,
    ]
    if beyond := counts[np.abs(unit * BAR * bars) > np.ptp(axis.limits) / 2].sum():
        shapes.append(marks.note(f"{beyond:,} off the chart", "top right"))
    up = Axis("data sets", (0, max(7, 1.2 * max([normal.max(), *counts]))))
    return Panel("The estimate of each data set", axis, up, shapes, 460, 320)


def _quantiles(z: Array) -> Panel:
    normal = ndtri((np.arange(len(z)) + 0.5) / len(z))
    shapes = [marks.line([-5, 5], [-5, 5], "ink"), marks.dots(normal, np.sort(z), "blue", 2.5)]
    across, up = Axis("normal quantile", (-3.5, 3.5)), Axis("error / SD", (-5, 5))
    return Panel("Normal if on the line", across, up, shapes, 230, 320)
