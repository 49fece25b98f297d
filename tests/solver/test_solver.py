"""Every start, safeguard and stopping rule, and what the trace records."""

import dataclasses

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import glmteach as gt

from ..common import SEASONAL, cases, counts, failing, with_intercept

METHODS = ["newton", "fisher", "irls"]
each_method = pytest.mark.parametrize("method", METHODS)


@each_method
@pytest.mark.parametrize("start", [None, "ols", "mean", [2, 1], {"x": 1, "(Intercept)": 2}])
@pytest.mark.parametrize("safeguard", ["halving", "damping", None])
@pytest.mark.parametrize("stop", ["auto", "deviance", "relative", "absolute"])
def test_every_combination_reaches_the_mle(method, start, safeguard, stop):
    fit = counts("sqrt").fit(method, start, safeguard, stop)
    assert_allclose(fit.coef, cases("reference")[11]["expect"]["coef"], atol=1e-4)
    assert {it.method for it in fit.trace} == {method}


def test_the_starts():
    model = counts()
    assert_allclose(model.fit().trace[0].mu, model.y + 0.1)
    assert_allclose(model.fit(start="mean").trace[0].beta, [np.log(8), 0], atol=1e-14)
    assert_allclose(
        model.fit(start="ols").trace[0].beta, np.linalg.lstsq(model.X, np.log(model.y + 0.1))[0]
    )
    grouped = gt.GLM([1, 1], [0, 0.5], "binomial", weights=[3, 4])
    assert_allclose(grouped.fit().trace[0].mu, [0.5 / 4, 2.5 / 5])


@each_method
def test_an_unguarded_fit_is_the_step_repeated_even_through_an_overshoot(method):
    model, step = counts(), getattr(gt, f"{method}_step")
    trace = model.fit(method, [0, 0], safeguard=None).trace
    assert trace[1].deviance > trace[0].deviance
    for old, new in zip(trace, trace[1:], strict=False):
        assert_allclose(new.beta, step(model, old.beta), rtol=1e-9)


@pytest.mark.parametrize("method", ["newton", "auto"])
def test_with_no_safeguard_a_bad_step_ends_the_fit_and_stays(method):
    model = gt.GLM.from_formula(f"cases ~ time + {SEASONAL}", gt.load("polio"), link="identity")
    fit = failing(model, "not_converged", method=method, safeguard=None)
    assert fit.n_iter == 1 and fit.trace[1].mu.min() < 0 and not fit.trace[1].valid
    assert "left the valid region" in fit.message and "start='mean'" in fit.message


def test_halving_takes_the_longest_acceptable_fraction():
    model = counts("identity")
    start = np.array([20.0, 1.0])
    trace = model.fit("newton", start).trace
    step, size = gt.newton_step(model, start) - start, trace[1].step_size
    assert size < 1
    assert_allclose(trace[1].beta, start + size * step)
    assert model.deviance(start + 2 * size * step) > trace[0].deviance
    assert (np.diff([it.deviance for it in trace]) <= 1e-12).all()


@each_method
def test_damping_adds_a_multiple_of_xtx(method):
    model = counts()
    old, new = model.fit(method, [0, 0], "damping").trace[:2]
    assert new.damping > 0 and new.deviance < old.deviance
    damped = old.information + new.damping * model.X.T @ model.X
    assert_allclose(new.beta - old.beta, np.linalg.solve(damped, old.score))


def test_textbook_newton_does_not_go_uphill_where_j_is_indefinite_but_damping_does():
    model = gt.GLM(np.ones(4), [1, 2, 3, 2], "gamma", "identity")
    fit = failing(model, "not_converged", method="newton", start=[5])
    assert "not positive definite" in fit.message
    assert model.fit("newton", [5], "damping").coef.iloc[0] == pytest.approx(2)


RULES = {
    "deviance": lambda a, b: abs(a.deviance - b.deviance) / (abs(b.deviance) + 0.1),
    "relative": lambda a, b: np.linalg.norm(b.beta - a.beta) / np.linalg.norm(a.beta),
    "absolute": lambda a, b: np.abs(b.beta - a.beta).sum(),
}


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("tol", [1e-3, 1e-6, 1e-9])
def test_a_rule_stops_the_first_time_that_it_is_met(rule, tol):
    trace = counts("identity").fit("fisher", [4, 0], stop=rule, tol=tol).trace
    met = [RULES[rule](a, b) < tol for a, b in zip(trace, trace[1:], strict=False)]
    assert met == [False] * (len(met) - 1) + [True]


def test_a_rule_met_far_from_the_maximum_is_not_convergence():
    x = np.linspace(0, 1, 12)
    model = gt.GLM(with_intercept(x), 1e-9 * (2 + 3 * x + np.sin(20 * x)), "gaussian", "log")
    assert (
        "stopping rule was met at iteration 1"
        in failing(model, "not_converged", stop="deviance").message
    )
    assert model.fit().converged
    polio = gt.GLM.from_formula("cases ~ time", gt.load("polio"))
    loose, best = failing(polio, "not_converged", stop="deviance", tol=0.1), polio.fit()
    assert (abs(loose.coef - best.coef) / best.se).max() > 0.05
    assert "standard errors still to go" in loose.message


@pytest.mark.parametrize("method", ["auto", *METHODS])
def test_max_iter_is_kept(method):
    fit = failing(counts(), "not_converged", method=method, max_iter=2)
    assert fit.n_iter == 2 and "max_iter" in fit.message


def test_a_restart_is_in_the_trace_and_the_message():
    fit = gt.glm(f"cases ~ time + {SEASONAL}", gt.load("polio"), link="identity")
    assert "started again" in fit.message
    assert [it.event for it in fit.trace[:4]] == ["start", "step", "restart", "step"]
    assert [it.method for it in fit.trace[1:4]] == ["irls", "newton", "newton"]
    assert "restart from the constant mean" in repr(fit.trace)


@each_method
def test_an_iterate_has_the_models_quantities(method):
    model = gt.GLM.from_formula(
        "deaths ~ age + offset(log(person_years))", gt.load("doctors"), "gamma", "log"
    )
    it = model.fit(method, "mean").trace[2]
    information = model.observed_information if method == "newton" else model.expected_information
    assert_allclose(it.information, information(it.beta))
    assert_allclose(it.score, model.score(it.beta))
    assert_allclose(it.eta, model.X @ it.beta + model.offset)
    assert_allclose(it.working_response, model.X @ it.beta + (model.y - it.mu) / it.mu)
    assert_allclose(it.working_weights, 1)
    assert it.deviance == pytest.approx(model.deviance(it.beta))


def test_the_table_keeps_a_coefficient_called_deviance():
    model = counts()
    fit = gt.GLM(model.X, model.y, names=["deviance", "how"]).fit()
    frame = fit.trace.to_frame()
    assert list(frame) == ["deviance", "how", "deviance_", "step_size", "how_"]
    assert_array_equal(frame.iloc[-1, :2].astype(float), fit.coef)
    assert fit.trace._repr_html_().count("<tr>") == len(fit.trace) + 1


def test_results_cannot_be_changed():
    fit = counts().fit()
    coef = fit.coef
    coef["x"] = 0
    assert fit.coef["x"] != 0
    with pytest.raises(ValueError, match="read-only"):
        fit.trace[1].beta[0] = 0
    with pytest.raises(dataclasses.FrozenInstanceError):
        fit.status = "no_mle"


def test_a_bare_step_refuses_a_system_that_rounding_would_decide():
    year = np.arange(1995.0, 2021)
    model = gt.GLM(with_intercept(year, year**2, year**3), year % 7)
    with pytest.raises(gt.InputError, match="centre the columns"):
        gt.fisher_step(model, np.zeros(4))


@pytest.mark.parametrize("safeguard", ["halving", "damping"])
def test_a_safeguard_makes_real_progress_where_scoring_swings_ever_wider(safeguard):
    y = [20, 2, 1, 1, 1, 1, 1, 2, 22]
    model = gt.GLM(with_intercept(np.arange(-4, 5)), y, "poisson", "identity")
    failing(model, "not_converged", method="fisher", start=[5.7, 0.1], safeguard=None)
    assert model.fit("fisher", start=[5.7, 0.1], safeguard=safeguard, max_iter=10).converged
