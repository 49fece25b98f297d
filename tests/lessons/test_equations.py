"""Every numbered equation, computed as it is printed and compared with an independent route."""

import re

import numpy as np
import pytest

from ..common import EQUATIONS, numbered_equations, sliced
from .equations import algorithms, beyond, further, inference, theory  # noqa: F401 (fill CHECKS)
from .equations.worlds import CHECKS

DEFINITIONS = {"1.8"}
# Typing slips, as changes to the LaTeX. The first that applies to an equation is planted in it.
SLIPS = [
    (r" - ", " + "),
    (r"\^\{-1\}", ""),
    (r"(?<!chi)\^2", ""),
    (r" \+ ", " - "),
    (r"1\.96", "1.64"),
    (r"\\sqrt|(?<=int )U\\,", ""),
    (r"(=|arrow|approx) ", r"\1 2"),
]


def untested(numbers):
    return sorted(set(numbers) - CHECKS.keys() - DEFINITIONS)


def test_every_equation_has_a_test_and_every_test_an_equation():
    assert untested(EQUATIONS) == []
    assert CHECKS.keys() | DEFINITIONS <= EQUATIONS.keys()


def test_a_new_equation_without_a_test_is_noticed():
    found = numbered_equations("Then\n\n$$U = 0. \\tag{2.99}$$\n\nand $$x = 1$$.")
    assert untested(number for number, _ in found) == ["2.99"]


@pytest.mark.parametrize("number", CHECKS)
def test_equation(number):
    CHECKS[number](EQUATIONS[number])


@pytest.mark.parametrize("number", sliced(CHECKS, 10))
def test_a_planted_error_is_found(number):
    latex = re.sub(r"&&.*?(?=\\\\|$)", "", EQUATIONS[number], flags=re.DOTALL)
    slip = next(slip for slip in SLIPS if re.search(slip[0], latex))
    with pytest.raises(AssertionError), np.errstate(all="ignore"):
        CHECKS[number](re.sub(*slip, latex, count=1))
