"""A table or an update fits other models behind the user's back. Each must be the one meant."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import glmteach as gt

PLOTS = pd.DataFrame(
    {
        "y": [12, 15, 7, 9, 20, 26, 11, 10, 14, 19, 6, 12, 25, 31, 13, 9],
        "a": list("ppqq" * 4),
        "b": list("uuuuvvvv" * 2),
        "block": ["one"] * 8 + ["two"] * 8,
        "x": np.arange(16) % 5,
    }
)


@pytest.mark.parametrize(
    ("full", "term", "without"),
    [
        ("y ~ 0 + a:b + block", "block", "y ~ 0 + a:b"),
        ("y ~ 0 + block + a:b", "block", "y ~ 0 + a:b"),
        ("y ~ 0 + x + a:b + block", "block", "y ~ 0 + x + a:b"),
    ],
)
@pytest.mark.parametrize("family", ["poisson", "gamma"])
def test_a_dropped_term_does_not_take_the_constant_with_it(full, term, without, family):
    large, small = (gt.glm(formula, PLOTS, family, "log") for formula in (full, without))
    row = gt.drop1(large).loc[term]
    assert row["df"] == 1
    assert_allclose(row["change"], small.deviance - large.deviance, rtol=1e-6)


def test_that_change_is_as_in_r():
    row = gt.drop1(gt.glm("y ~ 0 + a:b + block", PLOTS)).loc["block"]
    assert_allclose(row[["change", "p_value"]], [1.5120553, 0.21882574], rtol=1e-6)


@pytest.mark.parametrize("lost", ["east", "north", "west"])
@pytest.mark.parametrize("options", [{}, {"penalty": "firth"}, {"family": "quasipoisson"}])
def test_anova_fits_again_although_a_level_goes_with_the_missing_rows(lost, options):
    sites = PLOTS.assign(site=np.repeat(["east", "north", "south", "west"], 4))
    sites["x"] = sites["x"].mask(sites["site"] == lost)

    def table(data):
        return gt.anova(*(gt.glm(f, data, **options) for f in ("y ~ site", "y ~ site + x")))

    with pytest.warns(gt.FitWarning):
        assert_allclose(table(sites), table(sites.dropna()), rtol=1e-6)


def test_update_says_how_to_use_a_column_that_was_added_later():
    data = pd.DataFrame({"y": [2, 3, 6, 7, 8, 9, 10, 12, 11, 9], "x": range(1, 11)})
    fit = gt.glm("y ~ x", data)
    data["x2"] = data.x**2
    for changes in ({"formula": ". ~ . + x2"}, {"weights": "x2"}, {"subset": "x2 > 1"}):
        with pytest.raises(gt.InputError, match="data="):
            fit.update(**changes)
    assert_allclose(fit.update(". ~ . + x2", data=data).deviance, 0.57216866, rtol=1e-6)  # from R


@pytest.mark.parametrize(
    "response",
    [
        "cbind(dead, alive = 20 - dead)",
        "cbind(d = dead, 20 - dead)",
        "cbind(b = dead, a = 20 - dead)",
    ],
)
def test_the_columns_of_cbind_may_have_names(response):
    data = {"dose": [0, 1, 2, 3, 4], "dead": [2, 5, 9, 14, 18]}
    fit = gt.glm(f"{response} ~ dose", data, "binomial")
    assert_allclose(fit.coef, [-2.2358163, 1.0572762], rtol=1e-6)  # from R
