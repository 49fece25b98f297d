"""Three kinds of interval for a Poisson slope, as the counts become overdispersed."""

import functools
from dataclasses import dataclass

import numpy as np

from ..api import GLM
from ..inference.hypotheses import critical_value
from ..numerics.arrays import Array
from ..numerics.printing import Table
from ..simulation.many import fit_many
from . import marks
from .controls import slider
from .intervals import DATA_SETS, SHOWN, interval_marks
from .marks import Axis, Caption, Panel, View
from .widget import Widget

INTERCEPT, SLOPE, REPLICATES = 2.0, 0.5, 4000
DISPERSIONS = [1, 1.5, 2, 3, 5, 8]
KINDS = {"Poisson": "ink", "quasi-Poisson": "blue", "sandwich": "green"}


def coverage_explorer() -> Widget:
    """The same simulated data sets, with a 95% interval of each kind."""
    return Widget(
        "coverage",
        "Poisson, quasi-Poisson and sandwich intervals for a slope, and how often each is right",
        _scene,
        [
            slider("n", "Rows n", [10, 20, 50, 100, 400], 100),
            slider("dispersion", "True dispersion φ", DISPERSIONS, 1),
        ],
        invitation="Drag the orange dot to the right, to make the counts more variable.",
        steps=[],
        telling={"dispersion": 5},
        phone=[[0], [1, 2, 3]],
    )


@dataclass(frozen=True)
class Intervals:
    """One kind of 95% interval for the slope, in every data set."""

    slope: Array
    half: Array

    @property
    def coverage(self) -> float:
        """The share that hold the true slope."""
        return float(np.mean(np.abs(self.slope - SLOPE) <= self.half))


@functools.cache
def _intervals(n: int, dispersion: float) -> dict[str, Intervals]:
    """All three kinds have the same estimate, so one fit of each data set serves them all."""
    x = np.linspace(-1, 1, n)
    model = GLM(np.column_stack([np.ones(n), x]), np.ones(n), "poisson")
    truth = np.broadcast_to(model.mean([INTERCEPT, SLOPE]), (REPLICATES, n))
    Y = model.family.draw(np.random.default_rng(0), truth, model.weights, dispersion)
    fits = fit_many(model, Y)
    slope, se, mu = fits.coef[:, 1], fits.se[:, 1], np.exp(fits.coef @ model.X.T)

    pearson = np.sum((Y - mu) ** 2 / mu, axis=1) / (n - 2)
    # The slope's row of I⁻¹Xᵀ is se² times x, once x is centred at its weighted mean.
    centred = x - (mu @ x / mu.sum(axis=1))[:, None]
    sandwich = se**2 * np.linalg.norm((Y - mu) * centred, axis=1)
    z, t = (np.sqrt(critical_value(0.95, 1, df)) for df in (None, n - 2))
    halves = [z * se, t * se * np.sqrt(pearson), z * sandwich]
    return {kind: Intervals(slope, half) for kind, half in zip(KINDS, halves, strict=True)}


def _scene(n: int, dispersion: float) -> View:
    found = _intervals(n, dispersion)
    reach = 6 * np.mean(_intervals(n, 1)["Poisson"].half[:SHOWN])  # the same for every φ
    across = Axis("slope", (SLOPE - reach, SLOPE + reach))
    lanes: list[Panel] = []
    for kind, colour in KINDS.items():
        drawn = interval_marks(found[kind].slope, found[kind].half, SLOPE, colour)
        if lanes:
            lanes.append(Panel(kind, across, Axis("", DATA_SETS.limits, {}), drawn, 200))
        else:
            lanes.append(Panel(kind, across, DATA_SETS, drawn, 236))

    rates = {kind: one.coverage for kind, one in found.items()}
    cells = [f"{r:.3f} ± {np.sqrt(r * (1 - r) / REPLICATES):.3f}" for r in rates.values()]
    table = Table([f"in {REPLICATES:,} data sets", *KINDS], [["coverage", *cells]])
    return View([_rates(n, dispersion), *lanes], Caption(_words(dispersion, rates), table))


def _rates(n: int, dispersion: float) -> Panel:
    drawn = [
        marks.horizontal(0.95, "grey thin"),
        marks.segments(dispersion, 0.41, dispersion, 1, "orange thin", name="φ"),
    ]
    for (kind, colour), shape in zip(KINDS.items(), ["dot", "diamond", "triangle"], strict=True):
        rates = [_intervals(n, phi)[kind].coverage for phi in DISPERSIONS]
        tips = [f"{kind}: {rate:.1%}" for rate in rates]
        drawn.append(
            marks.line(DISPERSIONS, rates, colour, shape=shape, name=kind, label=kind, texts=tips)
        )
    drawn.append(marks.knob(DISPERSIONS, 0.41, "dispersion", DISPERSIONS.index(dispersion)))
    across = Axis("φ = variance / mean", (0.88, 9), {phi: f"{phi:g}" for phi in DISPERSIONS}, True)
    up = Axis("coverage", (0.35, 1), {rate: f"{rate:.0%}" for rate in (0.5, 0.65, 0.8, 0.95)})
    return Panel("How often they hold the truth", across, up, drawn, 360)


def _words(dispersion: float, rates: dict[str, float]) -> str:
    if dispersion == 1:
        words = "The Poisson model is true, so its intervals miss about one time in twenty."
    else:
        words = (
            "The estimates vary more, but the Poisson intervals keep their width, so "
            f"{1 - rates['Poisson']:.0%} of them miss."
        )
    quasi, sandwich = rates["quasi-Poisson"], rates["sandwich"]
    words += f" Quasi-Poisson misses in {1 - quasi:.0%}, and the sandwich in {1 - sandwich:.0%}."
    if sandwich < 0.92:
        words += " The sandwich needs more rows."
    return words
