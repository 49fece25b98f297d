"""Lesson 14's remarks on the link with natural deaths, which is taken from its cell."""

import nbformat
import numpy as np
import pytest
from scipy import special

import glmteach as gt

from ...common import ROOT


def natural_deaths(old="", new=""):
    cells = nbformat.read(ROOT / "notebooks" / "14_your_own_data.ipynb", 4).cells
    (source,) = [cell.source for cell in cells if cell.source.startswith("class NaturalDeaths")]
    names = {"gt": gt, "special": special, "np": np}
    exec(source.replace(old, new), names)
    return names["NaturalDeaths"]()


def beetles(link):
    formula = "cbind(killed, exposed - killed) ~ log_dose"
    return gt.glm(formula, gt.load("beetles"), "binomial", link)


def test_twice_the_natural_deaths_explain_almost_as_much_as_the_cloglog_link():
    links = [natural_deaths(), natural_deaths("0.05", "0.1"), "cloglog"]
    once, twice, cloglog = (beetles("logit").deviance - beetles(link).deviance for link in links)
    assert once / cloglog == pytest.approx(0.5, abs=0.06) and 0.85 < twice / cloglog < 1


def test_the_lowest_dose_has_less_weight_than_with_the_logit():
    own, logit = (beetles(link).trace[-1].working_weights for link in (natural_deaths(), "logit"))
    assert own[0] < logit[0] / 2


def test_a_wrong_derivative_is_refused():
    with pytest.raises(gt.InputError, match="h_prime"):
        beetles(natural_deaths("return (1 - self.c) * ", "return "))
