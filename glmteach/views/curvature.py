"""The slope and curvature of the log-likelihood at the truth, from one data set to the next."""

import functools

import numpy as np

from ..numerics.arrays import Array
from ..numerics.printing import Table
from . import marks
from .controls import menu, slider
from .marks import Axis, Caption, Mark, Panel, View
from .widget import Widget

MEAN, REPLICATES, SHOWN = 4, 2000, 20
BETA = {"identity": Axis("β = μ", (0.6, 8.4)), "log": Axis("β = log μ", (-0.15, 2.4))}


def curvature_explorer() -> Widget:
    """n Poisson counts of mean 4, drawn again and again."""
    return Widget(
        "curvature",
        "One data set's log-likelihood near the truth, and the U and J of many data sets",
        _scene,
        [
            menu("link", "Parameter", {"β = μ": "identity", "β = log μ": "log"}),
            slider("n", "Rows n", [2, 5, 20, 100], 2),
            slider("draw", "Data set", range(1, SHOWN + 1), 1),
        ],
        invitation=f"Press Forward to draw new counts. Their true mean is always {MEAN}.",
        telling={"draw": 4},
        presses=0,
    )


class DataSets:
    """Many sets of n counts, with U, J and I at the true β. Each depends only on a set's total."""

    def __init__(self, link: str, n: int) -> None:
        self.link, self.n = link, n
        counts = np.random.default_rng(0).poisson(MEAN, (REPLICATES, n))
        self.first_counts, self.total = counts[:SHOWN, :5].copy(), counts.sum(axis=1)
        if link == "identity":
            self.truth, self.I = float(MEAN), n / MEAN
            self.U, self.J = self.total / MEAN - n, self.total / MEAN**2
        else:
            self.truth, self.I = float(np.log(MEAN)), float(n * MEAN)
            self.U, self.J = self.total - self.I, np.full(REPLICATES, self.I)

    def heights(self, beta: Array) -> Array:
        """ℓ(β) − ℓ(truth), with a row for each data set that can be shown."""
        mu = beta if self.link == "identity" else np.exp(beta)
        return np.outer(self.total[:SHOWN], np.log(mu / MEAN)) - self.n * (mu - MEAN)


_data_sets = functools.cache(DataSets)


def _scene(link: str, n: int, draw: int) -> View:
    sets, k = _data_sets(link, n), draw - 1
    mean, J = sets.total[k] / n, sets.J[k]
    if link == "log":
        words = "With this parameter every data set bends in the same way, so J always equals I."
    elif mean == MEAN:
        words = f"Their mean is exactly {MEAN}, so U is zero and J equals I."
    else:
        side, bend = ("above", "more") if mean > MEAN else ("below", "less")
        words = (
            f"Their mean is {side} {MEAN}, so ℓ bends {bend} than it does on average: "
            f"J is {J / sets.I:g} times I."
        )
    counts = ", ".join(map(str, sets.first_counts[k]))
    opening = f"The counts are {counts}." if n <= 5 else f"The {n} counts begin {counts}."
    row = [f"{mean:.2f}", f"{sets.U[k]:z.2f}", f"{J:g}", f"{sets.I:g}"]
    row += [f"{sets.J.mean():.2f}", f"{sets.U.var():.2f}"]
    header = ["sample mean", "U", "J", "I", "mean of J", "variance of U"]
    return View(
        [_slope(sets, k), _bend(sets, k), _cloud(sets, k)],
        Caption(f"{opening} {words}", Table(header, [row])),
    )


def _curves(beta: Array, heights: Array, k: int) -> list[Mark]:
    """A line through row k of the heights, over faint ones through all. NaN parts the rows."""
    x = np.tile(np.append(beta, np.nan), SHOWN)
    y = np.column_stack([heights, np.full(SHOWN, np.nan)]).ravel()
    return [
        marks.line(x, y, "grey thin faint", name="others", label="other data sets"),
        marks.line(beta, heights[k], "ink", name="ℓ", label="this one"),
    ]


def _slope(sets: DataSets, k: int) -> Panel:
    # A narrow curve soon leaves the panel, so its points are spent near the truth.
    (low, high), reach = BETA[sets.link].limits, 7 / np.sqrt(sets.I)
    beta = np.linspace(max(low, sets.truth - reach), min(high, sets.truth + reach), 41)
    ends, mean = beta[[0, -1]], sets.total[k] / sets.n
    best = np.array([mean if sets.link == "identity" else np.log(mean)])
    tip = f"The maximum, where μ is the sample mean: {mean:.2f}"
    drawn = [
        marks.vertical(sets.truth, "ink thin dotted", label="true β"),
        *_curves(beta, sets.heights(beta), k),
        marks.line(ends, sets.U[k] * (ends - sets.truth), "purple", name="U", label="slope U"),
        marks.dots(best, sets.heights(best)[k], "ink", shape="star", name="top", texts=[tip]),
    ]
    up = Axis("ℓ(β) − ℓ(truth)", (-6, 4.5))
    return Panel("The slope at the true β is U", BETA[sets.link], up, drawn, 360)


def _bend(sets: DataSets, k: int) -> Panel:
    """With the tangent subtracted, the curves differ only in how they bend."""
    gap = np.linspace(-0.7, 0.7, 25) / np.sqrt(sets.I)
    beta = sets.truth + gap
    bends = sets.heights(beta) - np.outer(sets.U[:SHOWN], gap)
    drawn = [
        marks.vertical(sets.truth, "ink thin dotted"),
        *_curves(beta, bends, k),
        marks.line(beta, -sets.I * gap**2 / 2, "blue", name="I", label="curvature I"),
        marks.line(beta, -sets.J[k] * gap**2 / 2, "red dashed", name="J", label="curvature J"),
    ]
    across = Axis(BETA[sets.link].label, (beta[0], beta[-1]))
    up = Axis("ℓ minus its tangent", (-0.35, 0.03))
    return Panel("Close up: the curvature J", across, up, drawn, 360)


def _cloud(sets: DataSets, k: int) -> Panel:
    """One dot for each total, with an area in proportion to the sets that have it."""
    x, y = sets.U / np.sqrt(sets.I), sets.J / sets.I
    totals, first, sharing = np.unique(sets.total, return_index=True, return_counts=True)
    tips = [
        f"A total of {t}: {count} of the sets" for t, count in zip(totals, sharing, strict=True)
    ]
    drawn = [
        marks.dots(x[first], y[first], "grey faint", 0.6 * np.sqrt(sharing), texts=tips),
        marks.horizontal(1, "blue"),
        marks.dots(x[k], y[k], "red", 6, name="here", texts=["This data set"]),
        marks.note(f"{REPLICATES:,} data sets", "top left", "grey"),
    ]
    return Panel(
        "J is I on average", Axis("U / √I", (-4.8, 4.8)), Axis("J / I", (0, 3)), drawn, 280
    )
