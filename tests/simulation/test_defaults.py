"""What simulate and the quantile residuals do unless told, and what a replicate's fit keeps."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import glmteach as gt


@pytest.mark.parametrize("seed", [0, 1, 42, 123])
def test_the_default_draws_are_not_those_that_made_the_data(seed):
    rng = np.random.default_rng(seed)
    x = rng.uniform(0, 10, 300)
    fit = gt.glm("y ~ x", {"x": x, "y": rng.binomial(1, 0.5, 300)}, "binomial")
    assert abs(np.corrcoef(fit.residuals("quantile"), x)[0, 1]) < 0.25
    assert np.corrcoef(fit.residuals("quantile", seed=seed), x)[0, 1] > 0.4

    rng = np.random.default_rng(seed)
    x = rng.normal(size=30)
    line = gt.glm("y ~ x", {"x": x, "y": 1 + x + rng.normal(size=30)}, "gaussian")
    assert np.mean(gt.simulate(line, n_sim=2000).wald_statistic) == pytest.approx(56 / 26, abs=0.3)


def test_the_defaults_repeat_and_a_replicates_residuals_are_not_its_own_draws():
    x = np.linspace(-1, 1, 400)
    fit = gt.glm("y ~ x", {"x": x, "y": np.arange(400) % 2}, "binomial")
    first = gt.simulate(fit, n_sim=3)
    assert_array_equal(first.coef, gt.simulate(fit, n_sim=3).coef)
    residuals = first.refit(0).residuals("quantile")
    assert_array_equal(residuals, first.refit(0).residuals("quantile"))
    assert residuals.std() == pytest.approx(1, abs=0.12)


@pytest.mark.parametrize(
    ("formula", "table", "options"),
    [
        ("cases ~ time", "polio", {"subset": "time > 20"}),
        ("cases ~ time", "polio", {"family": "negative_binomial"}),
        ("cbind(killed, exposed - killed) ~ log_dose", "beetles", {"family": "binomial"}),
        ("HG ~ NV + EH", "endometrial", {"family": "binomial", "penalty": "firth"}),
    ],
)
def test_update_of_a_replicate_keeps_its_responses(formula, table, options):
    replicate = gt.simulate(gt.glm(formula, gt.load(table), **options), n_sim=5, seed=1).refit(3)
    assert_allclose(replicate.update().coef, replicate.coef, rtol=1e-5)
    smaller = replicate.update(". ~ 1")
    assert_array_equal(smaller.model.y, replicate.model.y)
    assert_array_equal(smaller.update(formula).model.y, replicate.model.y)
    assert gt.lr_test(smaller, replicate).statistic > 0
    assert not np.array_equal(replicate.update(data=gt.load(table)).model.y, replicate.model.y)


@pytest.mark.parametrize(
    "changes", [{"formula": "month ~ ."}, {"weights": "month"}, {"formula": ". ~ . + late"}]
)
def test_a_replicate_refuses_a_change_under_which_its_responses_do_not_hold(changes):
    polio = gt.load("polio").assign(late=lambda d: d.month.where(d.time > 9))
    replicate = gt.simulate(gt.glm("cases ~ time", polio), n_sim=1, seed=1).refit(0)
    if "late" in changes.get("formula", ""):  # fewer rows are fine
        with pytest.warns(gt.FitWarning):
            assert_array_equal(replicate.update(**changes).model.y, replicate.model.y[9:])
    else:
        with pytest.raises(gt.InputError, match="simulated responses"):
            replicate.update(**changes)


def test_an_argument_that_is_given_overrides_the_fits():
    fit = gt.glm("y ~ 1", pd.DataFrame({"y": [1] * 9 + [0] * 11}), "binomial", penalty="firth")
    plain = gt.simulate(fit, n_sim=20, penalty=None)
    p = plain.responses().mean(axis=1)
    assert_allclose(plain.coef[:, 0], np.log(p / (1 - p)), atol=1e-5)
    line = gt.glm("breaks ~ wool", gt.load("yarn"), "gaussian")
    spread = gt.simulate(line, n_sim=200, dispersion=1).responses().std(axis=0).mean()
    assert spread == pytest.approx(1, abs=0.05)


def test_the_truth_may_be_a_fit():
    data = {"y": [0, 9, 1, 14, 3, 30, 2, 21, 55, 8], "x": range(10)}
    poisson, wide = gt.glm("y ~ x", data), gt.glm("y ~ x", data, "negative_binomial")
    drawn = gt.simulate(poisson, truth=wide, n_sim=4000, seed=1).responses()
    assert_allclose(drawn.var(axis=0), wide.fitted + wide.fitted**2 / wide.shape, rtol=0.2)
