"""The sampling distribution of an estimate, built from one data set at a time."""

import functools
from typing import Any

import numpy as np
from scipy.special import ndtri

from ..api import Fit
from ..drawing.parts import require_fit, span
from ..numerics.arrays import Array
from ..numerics.printing import Table
from ..simulation import simulate
from . import marks
from .controls import Control, menu, slider
from .marks import Axis, Caption, Mark, Panel, View
from .replicates import COUNTS, Replicates, affordable, wald_quantile
from .truths import SEED, TRUTHS, stream_of
from .waiting import Waiting

ROWS, GROUPS = [10, 15, 20, 25, 30, 50, 100, 200, 400], [1, 2, 5, 20, 100]
USUAL_N = 20
# In standard errors: a bar's width, and half the histogram's. The raw scale has room for n = 10.
BAR, REACH, RAW_REACH = 0.4, 4.6, 4.2
TITLE = "One data set and its fit, and the estimates of many against their normal approximation"


def sampling_explorer(fit: Fit | None = None) -> Waiting:
    """Draw data sets from a known truth, fit each, and collect the estimates in a histogram.

    The truths are lesson 10's, for any family, link, number of rows n and group size m. Or give a
    fit as the truth, to see the replicates of `simulate(fit)`: 10,000, or fewer if that is slow.
    """
    return _of_truths() if fit is None else _of_fit(fit)


def _of_truths() -> Waiting:
    truths = {name: truth.for_browser() for name, truth in TRUTHS.items()}
    quantiles = {n: [round(wald_quantile(f, n - 2), 10) for f in (False, True)] for n in ROWS}

    def scene(truth: str, m: int, n: int, scale: str, drawn: int) -> View:
        chosen = TRUTHS[truth]
        reach = RAW_REACH * chosen.se(ROWS[0], 1)
        return _view(_drawn(truth, n, m), 1, "slope", scale, drawn, reach, chosen.limits)

    controls = [
        menu("truth", "Family and link", TRUTHS.keys()),
        slider("m", "Group size m", GROUPS, 1),
        slider("n", "Rows n", ROWS, USUAL_N),
    ]
    given = {"truths": truths, "ns": ROWS, "ms": GROUPS, "usualN": USUAL_N}
    given |= {"quantiles": quantiles, "stream": stream_of(SEED)}
    return _explorer(scene, controls, COUNTS[-1], given)


@functools.lru_cache(4)
def _drawn(name: str, n: int, m: int) -> Replicates:
    truth = TRUTHS[name]
    draw = functools.partial(simulate, truth.model(n, m), truth.beta)
    return Replicates(affordable(lambda count: draw(count, truth.dispersion, SEED)))


def _of_fit(fit: Fit) -> Waiting:
    require_fit(fit, "The sampling explorer")
    replicates = Replicates(affordable(lambda count: simulate(fit, n_sim=count)), fit.penalty)
    names, varies = fit.model.names, np.ptp(fit.model.X, axis=0) > 0
    first = int(varies.argmax())
    saved = replicates.for_browser(first)

    def scene(coefficient: str, scale: str, drawn: int) -> View:
        j = names.index(coefficient)
        reach = REACH * replicates.se[j]
        return _view(replicates, j, "estimate", scale, drawn, reach, tuple(saved["limits"]))

    choice = Control("coefficient", "Coefficient", {n: n for n in names}, names[first], "menu")
    return _explorer(scene, [choice], len(replicates.sim), {"saved": saved})


def _explorer(scene: Any, controls: list[Control], most: int, given: dict[str, Any]) -> Waiting:
    scale = menu("scale", "Scale", ["raw", "standardised"])
    drawn = slider("drawn", "Data sets", [1, 11, most], most)
    sizes = {"most": most, "bar": BAR, "reach": REACH, "rawReach": RAW_REACH}
    given = {**given, **sizes, "opening": {"drawn": 1}}
    return Waiting("sampling", TITLE, scene, [*controls, scale, drawn], given=given)


def _view(
    replicates: Replicates,
    j: int,
    noun: str,
    scale: str,
    drawn: int,
    reach: float,
    limits: tuple[float, float],
) -> View:
    """The first `drawn` replicates of coefficient j. The raw scale has `reach` on each side."""
    sim, beta, se = replicates.sim, replicates.sim.target[j], replicates.se[j]
    drawn, name = min(drawn, len(sim)), sim.model.names[j]
    used = sim.converged[:drawn]
    z, left_out = replicates.z[:drawn, j][used], drawn - int(used.sum())
    if scale == "raw":
        axis, centre, unit = Axis(f"coefficient of {name}", (beta - reach, beta + reach)), beta, se
    else:
        axis, centre, unit = Axis("error / standard error", (-REACH, REACH)), 0, 1
    histogram = _histogram(z, axis, centre, unit, noun)
    no_mle = int((sim.status[:drawn] == "no_mle").sum())
    others = f", and {left_out - no_mle:,} no ordinary one" if left_out > no_mle else ""
    words = (
        f"Data sets drawn and fitted: {drawn:,}, each of {len(sim.model.y):,} rows, from the "
        f"{sim.model.family} with the {sim.model.link}. Of these, {no_mle:,} have no MLE{others}."
    )
    cells = ["", "", ""]
    if len(z) > 1:
        rate = replicates.covers[:drawn, j][used].mean()
        covered = f"{rate:.3f} ± {np.sqrt(rate * (1 - rate) / len(z)):.3f}"
        cells = [f"{beta + se * z.mean():.3g}", f"{se * z.std(ddof=1):.3g}", covered]
    rows = [
        [f"{len(z):,}", f"{left_out:,}", *cells],
        ["by theory", "", f"{beta:.3g}", f"{se:.3g}", "0.950"],
    ]
    return View(
        [_data_panel(replicates, drawn, limits), histogram, _quantiles(z, noun)],
        Caption(words, Table([f"{noun}s", "left out", "mean", "SD", "coverage"], rows)),
    )


def _data_panel(replicates: Replicates, drawn: int, limits: tuple[float, float]) -> Panel:
    x, data = replicates.x, replicates.data

    def means(values: Array, look: str, label: str) -> Mark:
        if data.joined:
            return marks.line(x, values, look, label=label)
        return marks.dots(x, values, look, 2.5, label=label)

    (y, fitted), *others = [replicates.data_set(k) for k in range(min(drawn, 11))]
    shapes = [
        *(means(mu, "blue thin faint", "other fits") for _, mu in others),
        marks.dots(x, y, "ink", 4 if len(x) <= 50 else 2),
        means(replicates.truth, "purple dashed", "the truth"),
        means(fitted, "orange thick", "this fit"),
    ]
    across = Axis(replicates.x_label, span(x))
    if data.levels is not None:
        across = marks.levels(replicates.x_label, list(data.levels))
    return Panel("Data set 1 and its fit", across, Axis(data.y_label, limits), shapes, 320)


def _histogram(z: Array, axis: Axis, centre: float, unit: float, noun: str) -> Panel:
    """An error of z standard errors stands at `centre + unit * z`."""
    bars, counts = np.unique(np.floor(z / BAR + 0.5), return_counts=True)
    along = np.linspace(-5, 5, 101)
    normal = len(z) * BAR * np.exp(-(along**2) / 2) / np.sqrt(2 * np.pi)
    shapes = [
        marks.bars(centre + unit * BAR * bars, counts, "blue", 0.94 * unit * BAR),
        marks.vertical(centre, "purple dashed"),
        marks.line(centre + unit * along, normal, "ink", label="normal theory"),
    ]
    if beyond := np.count_nonzero(np.abs(unit * z) > np.ptp(axis.limits) / 2):
        shapes.append(marks.note(f"{beyond:,} off the chart", "top right"))
    up = Axis("data sets", (0, max(8, 1.15 * max([normal.max(), *counts]))))
    return Panel(f"The {noun} of each data set", axis, up, shapes, 440)


def _quantiles(z: Array, noun: str) -> Panel:
    normal = ndtri((np.arange(len(z)) + 0.5) / len(z))
    shapes = [marks.line([-5, 5], [-5, 5], "ink"), marks.dots(normal, np.sort(z), "blue", 2.5)]
    across, up = Axis("normal quantile", (-3.5, 3.5)), Axis(f"{noun}'s error / SE", (-5, 5))
    return Panel("Normal if on the line", across, up, shapes, 240)
