"""What lessons 15 to 17 say in words, tried on data other than theirs."""

import numpy as np
import pytest
from scipy import special, stats

import glmteach as gt


def test_the_deviance_of_a_rare_outcome_accepts_a_bad_model():
    x, rng = np.linspace(-2, 2, 1000), np.random.default_rng(0)
    y = rng.binomial(1, special.expit(x**2 - 5))
    bad, right = (
        gt.glm(f"y ~ {terms}", {"x": x, "y": y}, "binomial") for terms in ("x", "x + I(x^2)")
    )
    assert gt.lr_test(bad, right).p_value < 1e-6
    assert bad.deviance < bad.df_resid / 2


@pytest.mark.parametrize(
    ("family", "link", "offset", "same"),
    [
        ("poisson", "log", False, True),
        ("gaussian", "identity", False, True),
        ("poisson", "log", True, False),
        ("poisson", "identity", False, False),
        ("gamma", "log", False, False),
    ],
)
def test_equal_groups_make_the_order_irrelevant_only_in_some_models(family, link, offset, same):
    rng = np.random.default_rng(0)
    data = {"a": np.repeat(list("pq"), 12), "b": np.tile(list("rst"), 8)}
    data |= {"y": rng.poisson(rng.uniform(5, 40, 24)), "o": np.zeros(24)}
    if offset:
        data["o"] = rng.normal(size=24)
    first, second = (
        gt.anova(gt.glm(f"y ~ {terms} + offset(o)", data, family, link)).loc["a", "change"]
        for terms in ("a + b", "b + a")
    )
    assert np.isclose(first, second, rtol=1e-5) == same


def test_pearsons_test_is_the_score_test_of_independence():
    y = np.random.default_rng(0).integers(3, 40, (3, 4))
    cells = {"y": y.ravel(), "a": np.repeat(list("pqr"), 4), "b": np.tile(list("stuv"), 3)}
    small, saturated = (gt.glm(f"y ~ {terms}", cells, tol=1e-13) for terms in ("a + b", "a * b"))
    pearson = stats.chi2_contingency(y).statistic
    assert gt.score_test(small, saturated).statistic == pytest.approx(pearson)


def test_pooling_with_no_confounding_moves_a_common_odds_ratio_towards_one():
    rng = np.random.default_rng(0)
    for _ in range(200):
        shares, baseline = rng.dirichlet(np.ones(4)), rng.normal(0, 2, 4)
        common = rng.normal(0, 2)
        women, men = (shares @ special.expit(baseline + shift) for shift in (0, common))
        assert 0 < (special.logit(men) - special.logit(women)) / common < 1


def test_the_f_test_rejects_too_often_for_small_counts():
    yarn = gt.load("yarn")
    counts = np.random.default_rng(1).negative_binomial(0.7 / 2.76, 1 / 3.76, (5000, 2, 3, 9))
    full = counts.mean(3, keepdims=True)
    wool, tension = full.mean(2, keepdims=True), full.mean(1, keepdims=True)
    additive = wool * tension / wool.mean(1, keepdims=True)
    fall = 2 * (special.xlogy(counts, full) - special.xlogy(counts, additive)).sum((1, 2, 3))
    df = len(yarn) - 6
    pearson = ((counts - full) ** 2 / np.where(full > 0, full, 1)).sum((1, 2, 3))
    assert np.mean(stats.f(2, df).sf(fall / 2 / (pearson / df)) < 0.05) > 0.1


def test_the_standardised_difference_at_berkeley_depends_on_the_weights():
    table = gt.load("admissions").sort_values(["department", "sex", "outcome"])
    y = table["count"].to_numpy().reshape(6, 2, 2)
    applied = y.sum(2)
    women, men = (y[:, :, 0] / applied).T
    assert 0 < np.average(women - men, weights=applied[:, 0]) < 0.005
    assert np.average(women - men, weights=applied[:, 1]) > 0.05
