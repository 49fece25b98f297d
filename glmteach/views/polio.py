"""Build a model of the polio counts, a term at a time."""

import functools
from collections.abc import Iterable

import numpy as np
import pandas as pd

from ..api import GLM, Fit, fit_quietly
from ..datasets import load
from ..numerics.printing import Table
from . import marks
from .controls import menu, tick
from .marks import Axis, Caption, Panel, View
from .widget import Widget

TERMS = {
    "trend": ("trend", "time"),
    "annual": ("12-month wave", "cos(2*pi*time/12) + sin(2*pi*time/12)"),
    "half_yearly": ("6-month wave", "cos(2*pi*time/6) + sin(2*pi*time/6)"),
    "temperature": ("temperature", "temp"),
}
YEARS = Axis("year", (1969.7, 1984.4), {year: str(year) for year in range(1970, 1985, 4)})
# On this scale the curve, which stays low, is not flattened by the few large counts.
CASES = Axis("cases (√ scale)", (-0.15, 4), {y**0.5: str(y) for y in (0, 1, 2, 5, 10)})


def polio_builder() -> Widget:
    """Tick terms and choose the link; see the curve, the residuals, the deviance and the AIC."""
    ticks = [tick(name, label.capitalize(), name == "trend") for name, (label, _) in TERMS.items()]
    return Widget(
        "polio",
        "The monthly polio counts with a fitted curve, its residuals, and what each term explains",
        _scene,
        [*ticks, menu("link", "Link", ["log", "identity", "sqrt"])],
        invitation="Tick a term to put it in the model. Point at a month to find its residual.",
        telling={"annual": True, "half_yearly": True},
    )


def formula_of(names: Iterable[str]) -> str:
    """The formula with these of the TERMS."""
    return " + ".join(["cases ~ 1", *(TERMS[name][1] for name in TERMS if name in names)])


@functools.cache
def _polio() -> pd.DataFrame:
    polio = load("polio")
    heat = polio["annual_temp"] - polio["annual_temp"].min()
    return polio.assign(temp=10 * heat / heat.max())


@functools.cache
def _fit(names: frozenset[str], link: str) -> Fit:
    return fit_quietly(GLM.from_formula(formula_of(names), _polio(), "poisson", link))


def _scene(link: str, **ticked: bool) -> View:
    names, polio = frozenset(name for name in TERMS if ticked[name]), _polio()
    fit = _fit(names, link)
    year, residual = 1970 + (polio["time"].to_numpy() - 0.5) / 12, fit.residuals().to_numpy()
    far = np.abs(residual) > 2
    tips = [
        f"Month {month} of {when}: count {cases}"
        for month, when, cases in zip(polio["month"], polio["year"], polio["cases"], strict=True)
    ]
    counts = [
        marks.dots(year, np.sqrt(fit.model.y), "ink faint", 2.5, texts=tips, linked=True),
        marks.line(year, np.sqrt(fit.fitted), "blue", name="mean", label="fitted mean"),
    ]
    residuals = [
        marks.boxes(-np.inf, -2, np.inf, 2, "grey pale"),
        marks.horizontal(0, "grey thin"),
        marks.dots(year, residual, "ink faint", 2.2, name="residuals", texts=tips, linked=True),
        marks.dots(year[far], residual[far], "red open", 4.5, label="beyond ±2"),
    ]
    header = ["coefficients", "deviance", "df", "AIC", "residuals beyond ±2"]
    row = [str(len(fit.coef)), f"{fit.deviance:.2f}", str(fit.df_resid), f"{fit.aic:.2f}"]
    return View(
        [
            Panel("Monthly cases and the fitted mean", YEARS, CASES, counts, 460),
            Panel("What is left over", YEARS, Axis("deviance residual", (-3, 7)), residuals, 310),
            _terms(names, link),
        ],
        Caption(_words(names, link), Table(header, [[*row, f"{far.sum()} of {len(far)}"]])),
    )


def _fall(name: str, names: frozenset[str], link: str) -> float:
    """How far one term lowers the deviance, when the other ticked terms are in the model."""
    return _fit(names - {name}, link).deviance - _fit(names | {name}, link).deviance


def _terms(names: frozenset[str], link: str) -> Panel:
    drawn = []
    for row, (name, (label, _)) in enumerate(TERMS.items()):
        fall = _fall(name, names, link)
        look, entry = ("blue solid", "in the model") if name in names else ("grey", "left out")
        tip = f"Given the other ticked terms,\nit lowers the deviance by {fall:.2f}"
        drawn += [
            marks.boxes(0, -row - 0.85, fall, -row - 0.5, look, name=name, label=entry),
            marks.text(0.7, -row - 0.27, f"{label}: {fall:.1f}", "ink start"),
            marks.tips([fall / 2, fall], -row - 0.68, [tip, tip]),
        ]
    across, up = Axis("fall in deviance", (0, 28)), Axis("", (-len(TERMS), 0), {})
    return Panel("What each term explains", across, up, drawn, 250)


def _words(names: frozenset[str], link: str) -> str:
    fit, unused = _fit(names, link), [name for name in TERMS if name not in names]
    if not fit.converged:
        words = "The best fit is on the boundary: one month has a fitted mean of zero."
    elif unused:
        best = max(unused, key=lambda name: _fall(name, names, link))
        fall = _fall(best, names, link)
        which = "The best term to add" if len(unused) > 1 else "The one term left"
        words = f"{which} is the {TERMS[best][0]}, which lowers the deviance by {fall:.1f}."
    else:
        words = "Every term is in, and the largest residuals are still far outside the band."
    if any(iterate.event == "restart" for iterate in fit.trace):
        words += " The first step gave invalid means, so the solver started again."
    if "temperature" in names:
        words += " The temperatures are illustrative: conclude nothing about polio from them."
    return words
