"""The sampling distribution of an estimate, built from one data set at a time."""

import functools
from collections.abc import Callable
from typing import Any

import numpy as np

from ..api import Fit
from ..drawing.parts import require_fit
from ..errors import InputError
from ..simulation import Simulation, simulate
from .controls import Control, menu, slider
from .marks import Axis, View
from .replicates import COUNTS, Replicates, affordable, wald_quantile
from .sampling_picture import BAR, REACH, sampling_view
from .truths import SEED, TRUTHS, stream_of
from .waiting import Waiting

ROWS, GROUPS = [10, 15, 20, 25, 30, 50, 100, 200, 400], [1, 2, 5, 20, 100]
USUAL_N = 20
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
        slope, reach = chosen.beta[1], REACH * chosen.se(ROWS[0], 1)  # room for the smallest n
        raw = Axis("slope", (slope - reach, slope + reach)) if scale == "raw" else None
        return sampling_view(_drawn(truth, n, m), 1, drawn, raw, chosen.limits)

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
    replicates = Replicates(affordable(functools.partial(_simulate, fit)), fit.penalty)
    names, varies = fit.model.names, np.ptp(fit.model.X, axis=0) > 0
    first = int(varies.argmax())
    saved = replicates.for_browser(first)

    def scene(coefficient: str, scale: str, drawn: int) -> View:
        j = names.index(coefficient)
        beta, reach = replicates.sim.target[j], REACH * replicates.se[j]
        raw = Axis(f"coefficient of {coefficient}", (beta - reach, beta + reach))
        return sampling_view(replicates, j, drawn, raw if scale == "raw" else None, saved["limits"])

    choice = Control("coefficient", "Coefficient", {n: n for n in names}, names[first], "menu")
    return _explorer(scene, [choice], len(replicates.sim), {"saved": saved})


def _simulate(fit: Fit, count: int) -> Simulation:
    try:
        return simulate(fit, n_sim=count)
    except InputError:
        if not fit.model.family.name.startswith("quasi"):
            raise
    simulate(fit, n_sim=1, dispersion=1)  # this raises, unless the dispersion was at fault
    raise InputError(
        f"The package has no distribution for these responses with the fit's dispersion, "
        f"{fit.dispersion:.3g}, so it cannot draw them. To draw with a dispersion of 1, fit again "
        f"with family={fit.model.family.name.removeprefix('quasi')!r}."
    )


def _explorer(
    scene: Callable[..., View], controls: list[Control], most: int, given: dict[str, Any]
) -> Waiting:
    scale = menu("scale", "Scale", ["raw", "standardised"])
    drawn = slider("drawn", "Data sets", [1, 11, most], most)
    sizes = {"most": most, "bar": BAR, "reach": REACH}
    given = {**given, **sizes, "opening": {"drawn": 1}}
    return Waiting("sampling", TITLE, scene, [*controls, scale, drawn], given=given)
