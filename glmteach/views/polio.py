"""Build a model of the polio counts, a term at a time."""

import numpy as np
from matplotlib.figure import Figure

from ..api import GLM, fit_quietly
from ..datasets import load
from ..drawing.parts import note
from ..drawing.style import BLUE, GREY, RED
from ..numerics.printing import Table
from .explorer import Explorer
from .frames import Caption, Painter, menu, tick
from .player import stop

TERMS = {
    "trend": ("Trend", "time"),
    "annual": ("12-month wave", "cos(2*pi*time/12) + sin(2*pi*time/12)"),
    "half_yearly": ("6-month wave", "cos(2*pi*time/6) + sin(2*pi*time/6)"),
    "temperature": ("Temperature (illustrative)", "temp"),
}


def polio_builder() -> Explorer:
    """Tick terms and choose the link; see the curve, the residuals, the deviance and the AIC."""
    both = {"annual": True, "half_yearly": True}
    tours = {
        "Trend": stop(),
        "Trend and 12-month wave": stop(annual=True),
        "Trend and 6-month wave": stop(half_yearly=True),
        "Trend and both waves": stop(**both),
        "Everything": stop(**both, temperature=True),
        "Both waves, identity link": stop(**both, link="identity"),
    }
    return Explorer(
        "The monthly polio counts with a fitted curve, and the residuals",
        _scene,
        [
            *(tick(name, label, name == "trend") for name, (label, _) in TERMS.items()),
            menu("link", "Link", ["log", "identity", "sqrt"]),
        ],
        tours,
        size=(10.5, 4.4),
    )


def _scene(figure: Figure, **ticked: bool) -> Painter:
    polio = load("polio")
    heat = polio["annual_temp"] - polio["annual_temp"].min()
    polio["temp"] = 10 * heat / heat.max()
    formula = " + ".join(["cases ~ 1", *(TERMS[name][1] for name in TERMS if ticked[name])])
    year = 1970 + (polio["time"] - 0.5) / 12

    counts, residuals = figure.subplots(2, 1, sharex=True, height_ratios=[3, 2])
    counts.plot(year, polio["cases"], "o", color=GREY, markersize=4)
    counts.set(
        title="Monthly polio cases and the fitted mean", ylabel="cases", xlim=(1969.9, 1984.1)
    )
    residuals.axhspan(-2, 2, color="#EEEEEE")
    residuals.set(xlabel="year", ylabel="deviance\nresidual", ylim=(-4, 7), yticks=[-2, 0, 2, 4, 6])

    def paint(link: str) -> Caption:
        fit = fit_quietly(GLM.from_formula(formula, polio, "poisson", link))
        color, residual = BLUE if fit.converged else RED, fit.residuals()
        counts.plot(year, fit.fitted, color=color)
        residuals.vlines(year, 0, residual, color=color, linewidth=1.5)
        if not fit.converged:
            note(counts, f"status: {fit.status}", "upper right", RED)
        words = (
            fit.message if "restart" in {it.event for it in fit.trace} or not fit.converged else ""
        )
        if ticked["temperature"]:
            words += " The temperatures are illustrative: conclude nothing about polio from them."
        cells = [f"{fit.deviance:.2f}", str(fit.df_resid), f"{fit.aic:.2f}"]
        cells.append(f"{np.count_nonzero(np.abs(residual) > 2)} of {len(year)}")
        header = ["coefficients", "deviance", "df", "AIC", "residuals beyond ±2"]
        return Caption(words.strip() or fit.message, Table(header, [[str(len(fit.coef)), *cells]]))

    return paint
