"""Firth's method, against its definition and the cases that have a closed form."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import optimize, stats

import glmteach as gt
from glmteach.cures.firth import Penalised
from glmteach.inference.profile import Profile

from .. import oracle, sweep_cures
from ..common import counts, failing, sliced, with_intercept

cancer = gt.GLM.from_formula("HG ~ NV + PI + EH", gt.load("endometrial"), "binomial")


def by_definition(model, beta):
    return model.loglik(beta) + np.linalg.slogdet(model.expected_information(beta))[1] / 2


@pytest.mark.parametrize(("model", "beta"), [(cancer, [1, 2, 0, -1.0]), (counts(), [0.3, 1.0])])
def test_the_adjusted_score_and_information_are_derivatives(model, beta):
    twin, beta = Penalised(model), np.array(beta)
    assert_allclose(
        twin.score(beta), oracle.gradient(lambda b: by_definition(model, b), beta), 1e-6
    )
    assert_allclose(twin.observed_information(beta), -oracle.gradient(twin.score, beta), 1e-6)


@pytest.mark.parametrize("method", ["auto", "newton", "fisher", "irls"])
@pytest.mark.parametrize("safeguard", ["halving", "damping", None])
def test_a_half_is_added_to_each_cell_of_a_saturated_model(method, safeguard):
    options = {"method": method, "safeguard": safeguard, "penalty": "firth"}
    X = with_intercept([0, 1])
    odds = gt.GLM(X, [0, 1], "binomial", weights=[7, 1]).fit(**options)
    assert_allclose(odds.coef, np.log([0.5 / 7.5, 3 * 15]), rtol=1e-6)
    rates = gt.GLM(X, [0, 12], offset=np.log([4, 2])).fit(**options)
    assert_allclose(rates.fitted, [0.5, 12.5], rtol=1e-6)


def test_a_zero_beside_a_huge_count():
    fit = gt.GLM(with_intercept([0, 1]), [0, 10**9]).fit(penalty="firth")
    assert (np.abs(fit.coef - np.log([0.5, 2 * 10**9 + 1])) < 1e-5 * fit.se).all()


def test_the_trace_has_both_deviances():
    fit = cancer.fit(penalty="firth")
    frame = fit.trace.to_frame()[1:]
    assert_allclose(frame["deviance"], [cancer.deviance(beta) for beta in fit.trace.path[1:]])
    heights = np.array([by_definition(cancer, beta) for beta in fit.trace.path[1:]])
    assert_allclose(frame["penalised deviance"], -2 * heights)
    assert (np.diff(heights) > -1e-12).all() and np.abs(fit.trace[-1].score).max() < 1e-4
    assert fit.penalised_loglik == pytest.approx(heights[-1])
    assert (
        "limit of 2 iterations"
        in failing(cancer, "not_converged", penalty="firth", max_iter=2).message
    )


def test_tests_keep_the_larger_models_penalty():
    fit = cancer.fit(penalty="firth")

    def statistic(value):
        def cost(others):
            return -by_definition(cancer, np.insert(others * [1, 0.01, 1], 1, value))

        return 2 * (fit.penalised_loglik + optimize.minimize(cost, [3, -3, -2]).fun)

    test = gt.lr_test(fit.update(". ~ . - NV"), fit)
    assert test.statistic == pytest.approx(statistic(0)) == gt.drop1(fit).loc["NV", "change"]
    with pytest.raises(gt.InputError, match="the other has none"):
        gt.lr_test(fit.update(". ~ . - NV", penalty=None), fit)


def test_a_profile_is_of_the_penalised_likelihood():
    fit = gt.GLM(with_intercept([0, 1]), [0, 0.5], "binomial", weights=[7, 4]).fit(penalty="firth")
    for limit in fit.conf_int(method="profile").iloc[1]:
        best = optimize.minimize_scalar(
            lambda a, b=limit: -by_definition(fit.model, [a, b]), (-3, -2)
        )
        assert 2 * (fit.penalised_loglik + best.fun) == pytest.approx(stats.chi2(1).ppf(0.95), 1e-5)


def test_the_higher_of_two_maxima_is_kept():
    x = np.array([-1.5, -1, -0.8, -0.5, -0.2, 0.2, 0.5, 0.8, 1, 1.5, 30])
    model = gt.GLM(with_intercept(x), x > 0, "binomial")
    plain, auto = (model.fit(method, penalty="firth") for method in ("irls", "auto"))
    grid = max(by_definition(model, [a, b]) for a in (-0.2, 0, 0.2) for b in np.arange(0, 8, 0.05))
    assert plain.penalised_loglik + 0.1 < grid <= auto.penalised_loglik
    assert "another, lower maximum" in auto.message
    assert_allclose(gt.fit_many(model, [model.y], penalty="firth").coef[0], auto.coef, atol=1e-5)


@pytest.mark.parametrize(
    ("family", "link"),
    [
        ("binomial", "probit"),
        ("quasibinomial", None),
        ("negative_binomial", None),
        ("poisson", "sqrt"),
    ],
)
def test_other_models_are_refused(family, link):
    model = gt.GLM([1, 1, 1], [0, 1, 1], family, link)
    for call in (model.fit, lambda **o: gt.fit_many(model, [model.y], **o)):
        with pytest.raises(gt.InputError, match="penalty='firth' is for"):
            call(penalty="firth")


def test_the_remedy_for_separation_can_be_typed():
    assert "penalty='firth'" in failing(cancer, "no_mle").message


@pytest.mark.thorough
@pytest.mark.parametrize("seed", range(24))
def test_a_slice_of_the_sweep(seed):
    assert sweep_cures.JUDGES["firth"](seed) == ("converged", None)


@pytest.mark.parametrize("seed", sliced([None, *range(6)], 4))
def test_the_quick_profile_limits_are_those_of_a_whole_search(seed, monkeypatch):
    if seed is None:
        fit = gt.glm("HG ~ NV + PI + EH", gt.load("endometrial"), "binomial", penalty="firth")
    else:
        rng = np.random.default_rng(seed)
        data = {"x": rng.standard_t(2, 12), "z": rng.normal(size=12), "y": rng.integers(2, size=12)}
        fit = gt.glm("y ~ x + z", data, ["binomial", "poisson"][seed % 2], penalty="firth")
    quick = fit.conf_int(method="profile")
    monkeypatch.setattr(Profile, "quick_limit", lambda *arguments: None)
    np.testing.assert_allclose(quick, fit.conf_int(method="profile"), rtol=1e-5)
