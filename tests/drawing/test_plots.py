"""The diagnostic plot and the histogram draw what they say."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import glmteach as gt
from glmteach import views


def has_line(axes, x, y):
    wanted = np.column_stack([x, y])
    lines = [line.get_xydata() for line in axes.lines]
    return any(d.shape == wanted.shape and np.allclose(d, wanted, 0, 1e-6) for d in lines)


def test_the_diagnostic_plot_draws_the_residuals_and_the_influence():
    fit = gt.glm("duration ~ age + temp1", gt.load("hospital"), "gamma", "log")
    picture = fit.plot_diagnostics()
    trend, _, _, influence = picture.figure.axes
    standardised = fit.residuals() / np.sqrt(fit.dispersion * (1 - fit.leverage))
    assert has_line(trend, np.log(fit.fitted), standardised)
    assert has_line(influence, fit.leverage, fit.cooks_distance) and "row 6" in picture.alt


def test_a_rows_name_is_not_read_as_mathematics():
    table = pd.DataFrame({"x": np.arange(9.0), "$y$": gt.load("counts")["y"]})
    table.index = [f"$\\x{i}$" for i in range(9)]
    assert "row $\\x" in gt.glm("`$y$` ~ x", table).plot_diagnostics().alt


def test_a_histogram_counts_what_it_does_not_show():
    _, axes = views.panels()
    views.histogram(axes, [0.1, 0.2, 9, np.nan], stats.norm, (-1, 1), bins=2)
    assert axes.texts[0].get_text() == "1 left out\n1 off the chart"
    assert axes.patches[0].get_data().values == pytest.approx([0, 2 / 3])
