"""Each formula of the revision page passes the test of the equation that it repeats."""

import re

import nbformat
import numpy as np
import pytest
from scipy import stats

from ..common import ROOT
from .equations import algorithms, inference, theory  # noqa: F401 (they fill CHECKS)
from .equations.latex import holds
from .equations.worlds import CHECKS, slope

CELLS = nbformat.read(ROOT / "notebooks" / "revision.ipynb", 4).cells
FORMULAS = [
    pair
    for cell in CELLS
    for pair in zip(
        cell.metadata.get("equations", []), re.findall(r"\$\$(.*?)\$\$", cell.source), strict=True
    )
]


def other_form(latex):
    """A Gamma response of shape 3, whose parameter θ is its scale."""
    world = {"θ": 0.7, "E(y)": stats.gamma.mean(3, scale=0.7)}
    world["Var(y)"] = stats.gamma.var(3, scale=0.7)
    for name, f in {"b": lambda t: -1 / t, "c": lambda t: -3 * np.log(t)}.items():
        world[f"{name}'("] = lambda t, f=f: slope(f, t)
        world[f"{name}''("] = lambda t, f=f: slope(lambda u: slope(f, u), t)
    holds(latex, world)


@pytest.mark.parametrize(("number", "latex"), FORMULAS, ids=[number for number, _ in FORMULAS])
def test_a_formula(number, latex):
    (other_form if number == "other" else CHECKS[number])(latex)
