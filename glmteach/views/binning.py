"""The residuals of 0/1 outcomes show nothing one by one, and show a wrong curve once averaged."""

import functools

import numpy as np
from scipy.special import ndtr

from ..api import GLM, Fit, fit_quietly
from ..datasets import load
from ..numerics.printing import Table
from . import marks
from .controls import Control, menu
from .marks import Axis, Caption, Panel, View
from .widget import Widget

GROUPS = {"one for each row": 3020, "100": 100, "30": 30, "10": 10, "3": 3}
ARSENIC = Axis(
    "arsenic (hundreds of µg/l)", (0.48, 10), {x: f"{x:g}" for x in (0.5, 1, 2, 4, 8)}, log=True
)


def residual_binner() -> Widget:
    """The wells' residuals, averaged in groups of similar arsenic, for two models."""
    return Widget(
        "binner",
        "The share who switched wells, and the average residual, in groups of similar arsenic",
        _scene,
        [
            menu("term", "Term", ["arsenic", "log(arsenic)"]),
            Control("groups", "Groups", GROUPS, GROUPS["one for each row"]),
        ],
        invitation="Press Forward to average the households in fewer and larger groups.",
        telling={"groups": 10},
    )


@functools.cache
def _fit(term: str) -> Fit:
    wells = load("wells").sort_values("arsenic", kind="stable")
    formula = f"switched ~ distance + {term} + education"
    return fit_quietly(GLM.from_formula(formula, wells, "binomial"))


def _scene(term: str, groups: int) -> View:
    fit = _fit(term)
    columns = np.column_stack([np.sort(load("wells")["arsenic"]), fit.model.y, fit.fitted])
    parts = np.array_split(columns, groups)
    x, seen, fitted = np.transpose([part.mean(axis=0) for part in parts])
    se = np.array([np.sqrt(part[:, 2] @ (1 - part[:, 2])) / len(part) for part in parts])
    z = (seen - fitted) / se
    far, single = np.abs(z) > 2, groups == len(columns)

    size, look, tips = 1.5, "faint", []
    if not single:
        size, look = 4, ""
        tips = [
            f"{len(part)} households: {share:.0%} switched, {mean:.0%} fitted"
            for part, share, mean in zip(parts, seen, fitted, strict=True)
        ]
    # A mark glides only between views with the same groups, so its name holds their number.
    shares = [
        marks.dots(x, seen, f"ink {look}", size, label="observed", texts=tips, linked=True),
        marks.dots(x, fitted, f"blue {look}", size, label="fitted", name=f"fitted {groups}"),
    ]
    if not single:
        shares.insert(0, marks.segments(x, seen, x, fitted, "grey thin", name=f"gaps {groups}"))
    residuals = [
        marks.boxes(-np.inf, -2, np.inf, 2, "grey pale", label="within 2 standard errors"),
        marks.horizontal(0, "grey thin"),
        marks.dots(x, z, f"ink {look}", size, name=f"z {groups}", texts=tips, linked=True),
        marks.dots(x[far], z[far], "red open", 2 * size, label="outside the band"),
    ]
    if single:
        words = (
            "Each household switched or did not, so its residual lies in one of two clouds "
            "whether the model is right or wrong."
        )
    else:
        words = (
            f"Each dot averages about {len(columns) / groups:.0f} households of similar arsenic. "
            "If the model is right, about one large group in twenty is outside the grey band."
        )
        j = np.abs(z).argmax()
        if 2 * ndtr(-abs(z[j])) < 0.05 / groups:  # Bonferroni, since it is the worst of them all
            words += (
                f" The model misfits near an arsenic of {x[j]:.1f}: {seen[j]:.0%} switched "
                f"there, and it expects {fitted[j]:.0%}."
            )
    cells = [f"{fit.deviance:.1f}", f"{groups}", f"{far.sum()}", f"{np.abs(z).max():.1f}"]
    share, residual = Axis("share who switched", (-0.05, 1.05)), Axis("binned residual", (-6, 6))
    return View(
        [
            Panel("Observed and fitted", ARSENIC, share, shares, 480),
            Panel("Their difference, in standard errors", ARSENIC, residual, residuals, 480),
        ],
        Caption(
            words, Table(["deviance", "groups", "outside the band", "furthest from 0"], [cells])
        ),
    )
