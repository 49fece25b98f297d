"""What fit.plot() draws is what fit.predict() gives."""

import warnings

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import glmteach as gt
from glmteach.families import FAMILIES

from ..common import with_intercept


def drawn(fit, **options):
    """The axes, the lines of the data, and the lines of the means."""
    axes = fit.plot(**options).figure.axes[0]
    return axes, axes.lines[0::2], axes.lines[1::2]


@pytest.mark.parametrize(
    "options", [{"family": name} for name in FAMILIES] + [{"penalty": "firth"}], ids=str
)
def test_the_curve_and_its_band_are_the_predictions(options):
    data = gt.load("hospital")
    binary = options.get("family") in ("binomial", "quasibinomial")
    response = "I(duration > 7)" if binary else "duration"
    fit = gt.glm(f"{response} ~ log(age) + temp1 + sex", data, **options)
    axes, dots, means = drawn(fit, against="age")
    assert f"temp1 = {data.temp1.median():g}" in axes.get_title("left")
    for sex, points, line, band in zip(
        sorted(set(data.sex)), dots, means, axes.collections, strict=True
    ):
        x, y = line.get_data()
        expected = fit.predict({"age": x, "temp1": data.temp1.median(), "sex": sex})
        assert_allclose(y, expected["fit"])
        edges = band.get_paths()[0].vertices
        assert_allclose(
            np.unique(edges[edges[:, 0] == x[0], 1]), expected.loc[0, ["lower", "upper"]]
        )
        assert sorted(points.get_xdata()) == sorted(data.age[data.sex == sex])


def test_counts_with_an_exposure_are_drawn_as_rates():
    data = gt.load("doctors")
    fit = gt.glm("deaths ~ age + offset(log(person_years))", data)
    axes, (dots,), _ = drawn(fit)
    assert_allclose(sorted(dots.get_ydata()), sorted(data.deaths / data.person_years))
    assert "exposure" in axes.get_ylabel()


def test_a_factor_keeps_its_order_and_an_empty_cell_has_no_mean():
    yarn = gt.load("yarn")
    yarn["tension"] = pd.Categorical(yarn.tension, ["low", "medium", "high"])
    data = yarn[(yarn.wool == "A") | (yarn.tension != "high")]
    axes, _, means = drawn(gt.glm("breaks ~ tension * wool", data, aliased="drop"))
    assert [label.get_text() for label in axes.get_xticklabels()] == ["low", "medium", "high"]
    cells = data.groupby(["wool", "tension"], observed=False).breaks.mean().unstack()
    assert_allclose([line.get_ydata() for line in means], cells)


def test_columns_that_move_together_get_each_rows_own_mean():
    x = np.array([0, 0.3, 1, 1.2, 2.5, 3, 4.4])
    fit = gt.GLM(with_intercept(x, x**2), [2, 3, 6, 9, 12, 8, 3]).fit()
    _, _, (marks,) = drawn(fit)
    assert marks.get_linestyle() == "None"
    assert_allclose(marks.get_ydata(), fit.fitted)


def test_a_fit_with_no_maximum_says_so_and_names_stay_text():
    data = {"$x^$": [1, 2, 3, 4], "y": [0, 0, 1, 1]}
    with warnings.catch_warnings(action="ignore"):
        fit = gt.glm("y ~ `$x^$`", data, "binomial")
    assert "not an ordinary maximum" in fit.plot().alt
    with pytest.raises(gt.InputError, match="The choices are"):
        fit.plot(against="z")
