"""The loops that lessons 18 and 19 print, and their claims, on data chosen to break them."""

import numpy as np
import pandas as pd
import pytest
from scipy import special

import glmteach as gt

from ...common import with_intercept
from .printed import code_cells, functions_of

pytestmark = pytest.mark.filterwarnings("ignore::glmteach.errors.FitWarning")


def shape_by_the_lessons_loop(X, y):
    names = functions_of(18, X=X, y=y, poisson=gt.GLM(X, y, "poisson").fit())
    (loop,) = [source for source in code_cells(18) if "k = shape_step(" in source]
    exec(loop, names)
    return names["k"]


def test_the_loop_for_the_shape_finds_it_or_says_what_to_do():
    X, rng = with_intercept(np.linspace(-1, 1, 200)), np.random.default_rng(0)
    y = rng.negative_binomial(4, 0.4, 200)
    expected = gt.GLM(X, y, "negative_binomial").fit().shape
    assert shape_by_the_lessons_loop(X, y) == pytest.approx(expected, rel=1e-4)
    with pytest.raises(RuntimeError, match="smaller shape"):
        shape_by_the_lessons_loop(X, rng.negative_binomial(0.1, 0.02, 200))
    with pytest.raises(RuntimeError, match="use the Poisson"):
        shape_by_the_lessons_loop(X, rng.binomial(8, 0.5, 200))


def test_the_slope_depends_on_the_shape_only_when_the_mean_is_wrong():
    x, rng = np.linspace(0, 1, 400), np.random.default_rng(0)
    gaps = []
    for log_mean in (1 + 5 * x, 1 + 5 * x**4):
        y = rng.poisson(np.exp(log_mean) * rng.gamma(3, 1 / 3, 400))
        families = [gt.families.NegativeBinomial(shape=shape) for shape in (1, 10)]
        fits = [gt.GLM(with_intercept(x), y, family).fit() for family in families]
        gaps.append(abs(fits[0].coef.iloc[1] - fits[1].coef.iloc[1]))
    assert gaps[0] < 0.1 and gaps[1] > 0.5


def test_firths_loop_finds_the_higher_of_two_maxima_and_says_so(capsys):
    lesson = functions_of(19)
    X, y = with_intercept(np.array([*range(1, 10), 50])), np.repeat([0, 1], [4, 6])
    assert lesson["climb"](np.zeros(2), X, y)[1] == pytest.approx(0.039, abs=0.001)
    assert lesson["firth_fit"](X, y)[1] == pytest.approx(0.997, abs=0.001)
    assert "different heights" in capsys.readouterr().out


def test_firths_loop_converges_where_the_whole_step_would_oscillate():
    beta = functions_of(19)["firth_fit"](np.ones((1, 1)), np.ones(1))
    assert special.expit(beta) == pytest.approx([0.75], abs=1e-5)


def test_firths_loop_refuses_dependent_columns():
    x = np.linspace(0.1, 0.9, 8)
    with pytest.raises(gt.errors.RankError):
        functions_of(19)["firth_fit"](with_intercept(x, 3 * x), np.tile([0, 1], 4))


def test_firths_loop_climbs_as_high_as_the_package_with_far_rows():
    lesson, rng = functions_of(19), np.random.default_rng(1)
    for _ in range(40):
        X = with_intercept(*rng.standard_cauchy((rng.integers(1, 4), rng.integers(8, 30))))
        y = rng.binomial(1, special.expit(X[:, 1:].sum(axis=1)))
        best = gt.GLM(X, y, "binomial").fit(penalty="firth").coef.to_numpy()
        ours, theirs = (lesson["penalised"](b, X, y) for b in (lesson["firth_fit"](X, y), best))
        assert ours > theirs - 1e-6


def test_an_infinite_shape_can_hide_overdispersion_at_small_means():
    counts = [0, 0, 0, 0, 1, 5] * 5 + [990, 1010, 1000, 970, 1030] * 2
    data = pd.DataFrame({"group": ["small"] * 30 + ["large"] * 10, "y": counts})
    with pytest.warns(gt.FitWarning):
        assert gt.glm("y ~ group", data, "negative_binomial").status == "boundary"
    assert gt.glm("y ~ group", data, "quasipoisson").dispersion > 2
