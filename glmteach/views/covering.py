"""Three kinds of interval for a Poisson slope, as the counts become overdispersed."""

import numpy as np
from matplotlib.figure import Figure

from ..api import GLM
from ..drawing.parts import note
from ..drawing.style import BLUE, INK, RED
from ..inference.hypotheses import critical_value
from ..numerics.printing import Table
from ..simulation.sampling import run
from .explorer import Explorer
from .frames import Caption, Painter, slider
from .player import sweep

TRUTH, REPLICATES, SHOWN = np.array([2.0, 0.5]), 4000, 40
KINDS = {
    "Poisson": ("poisson", "expected"),
    "quasi-Poisson": ("quasipoisson", "expected"),
    "sandwich": ("poisson", "sandwich"),
}


def coverage_explorer() -> Explorer:
    """The same simulated data sets, with a 95% interval of each kind."""
    dispersion = slider("dispersion", "True dispersion φ", [1, 1.5, 2, 3, 5, 8], 1)
    return Explorer(
        "Intervals for a slope from 40 data sets: Poisson, quasi-Poisson and sandwich",
        _scene,
        [
            slider("n", "Rows n", [10, 20, 50, 100, 400], 100),
            dispersion,
        ],
        {f"{n} rows": sweep(dispersion, [1, 2, 3, 8], n=n) for n in (100, 10)},
        size=(10.5, 3.7),
    )


def _scene(figure: Figure, n: int) -> Painter:
    X = np.column_stack([np.ones(n), np.linspace(-1, 1, n)])
    models = {name: GLM(X, np.ones(n), family) for name, (family, _) in KINDS.items()}
    reach = 12 * np.sqrt(np.linalg.inv(models["Poisson"].expected_information(TRUTH))[1, 1])
    lanes = figure.subplots(1, 3, sharey=True)
    for axes, name in zip(lanes, KINDS, strict=True):
        axes.axvline(TRUTH[1], color=INK, linewidth=1)
        axes.set(title=name, xlabel="slope", xlim=(TRUTH[1] - reach, TRUTH[1] + reach))
    lanes[0].set(ylabel="data set", ylim=(0, SHOWN + 6))

    def paint(dispersion: float) -> Caption:
        cells, place = [], np.arange(1, SHOWN + 1)
        for axes, (name, (_, cov)) in zip(lanes, KINDS.items(), strict=True):
            sim = run(models[name], TRUTH, REPLICATES, dispersion, seed=0)
            df = None if models[name].family.fixed_dispersion else n - 2
            half = np.sqrt(critical_value(0.95, 1, df)) * sim.standard_errors(cov)[:SHOWN, 1]
            slope = sim.coef[:SHOWN, 1]
            misses = np.abs(slope - TRUTH[1]) > half
            for rows, color, width in ((~misses, BLUE, 1.2), (misses, RED, 3.2)):
                ends = (slope - half)[rows], (slope + half)[rows]
                axes.hlines(place[rows], *ends, color=color, linewidth=width)
            note(axes, f"{misses.sum()} of {SHOWN} miss", color=RED)
            rate = sim.coverage(cov=cov).iloc[1]
            cells.append(f"{rate['coverage']:.3f} ± {rate['mc_error']:.3f}")
        return Caption(
            f"Variance / mean = {dispersion:g}. Thick intervals miss the true slope. "
            f"Rates are over {REPLICATES:,} data sets ({sim.n_failed} with no estimate), "
            "± one Monte Carlo error.",
            Table(["", *KINDS], [["coverage", *cells]]),
        )

    return paint
