"""What the browser computes is what the package computes, wherever a reader can go."""

import itertools

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import optimize, stats

import glmteach as gt
from glmteach import views
from glmteach.api import fit_quietly
from glmteach.control.options import Options
from glmteach.views import separation

from ..browser import needs_browser
from ..common import counts, sliced, with_intercept
from .pages import html_of, opened

pytestmark = needs_browser


def test_the_likelihood_explorer(page):
    model = counts()
    betas = list(itertools.product(np.linspace(1.1, 2.7, 9), np.linspace(-0.2, 1.4, 9)))
    states = [{"intercept": a, "slope": b} for a, b in betas]
    reader = opened(page, html_of(views.likelihood_explorer()))
    found = reader.results(states, "r => [r.numbers, r.byRow, r.words]")
    for beta, (numbers, pulls, words) in zip(betas, found, strict=True):
        score = model.score(beta)
        assert_allclose(numbers, [model.loglik(beta), model.deviance(beta), *score], 1e-9, 1e-8)
        assert_allclose(pulls, model.rows(beta).pull[:, None] * model.X, 1e-12, 1e-12)
        # It gives no advice on a coefficient that is about the best for the other.
        gains = score**2 / (2 * np.diag(model.expected_information(beta)))
        for name, u, gain in zip(["intercept", "slope"], score, gains, strict=True):
            advised = gain >= 0.005 or gain == gains.max()
            assert (f"higher {name}" in words) == (advised and u > 0)
            assert (f"lower {name}" in words) == (advised and u < 0)


@pytest.mark.parametrize("link", sliced(["log", "identity"], 2))
def test_the_newton_explorer(page, link):
    model = gt.GLM.from_formula("cases ~ 1", gt.load("polio"), link=link)
    means, best = np.arange(25, 601) / 100, model.link.g(model.y.mean())
    states = [{"link": link, "start": mean} for mean in means]
    wanted = "r => [r.ending, r.path.map(at => [at.beta, at.U, at.J, at.height])]"
    found = opened(page, html_of(views.newton_explorer())).results(states, wanted)
    for mean, (ending, path) in zip(means, found, strict=True):
        options = Options("newton", None, "absolute", 1e-300, 8)
        trace = fit_quietly(model, options, [model.link.g(mean)]).trace
        errors, path = np.abs(trace.path[:, 0] - best), np.array(path)
        arrival = np.flatnonzero(errors < 1e-12)
        expected = "arrived" if arrival.size else "limit" if trace[-1].valid else "invalid"
        assert (ending, len(path) - 1) == (expected, min([len(trace) - 1, *arrival])), mean
        assert_allclose(path[:, 0], trace.path[: len(path), 0], 1e-10, 1e-12)
        fall = (model.deviance([best]) - trace[0].deviance) / 2
        assert_allclose(path[0, 1:], [*trace[0].score, trace[0].information.item(), fall], 1e-8)


@pytest.mark.parametrize("link", sliced(["logit", "probit", "cloglog"], 3))
def test_the_separation_explorer(page, link):
    places = [*(np.arange(5, 96) / 10), 4.001, 4.99, 4.999, 5.001, 5.002, 5.005, 5.01, 5.05]
    states = [{"link": link, "place": place} for place in places]
    wanted = "r => [r.verdict, r.path.map(at => at.beta), r.numbers, r.heights[12]]"
    found = opened(page, html_of(views.separation_explorer())).results(states, wanted)
    for place, (verdict, path, numbers, (slope, height)) in zip(places, found, strict=True):
        x = [*separation.FAILURES, place, *separation.SUCCESSES]
        model = gt.GLM(with_intercept(x), np.repeat([0, 1], 5), "binomial", link)
        fit = fit_quietly(model)
        assert fit.converged if verdict == "finite" else f"({verdict} separation)" in fit.message
        assert len(path) == fit.n_iter, place
        assert_allclose(path, fit.trace.path[1:], 1e-5)
        assert_allclose(numbers[1:], [fit.se.iloc[1], fit.p_value.iloc[1]], 1e-6)
        least = optimize.minimize_scalar(lambda b, m=model, s=slope: m.deviance([b, s]), (-7, -5))
        assert height == pytest.approx(-least.fun / 2, abs=1e-6)


def test_firths_fit_in_the_separation_explorer(page):
    places = [*(np.arange(5, 96) / 10), 4.999, 5.001]
    widget = opened(page, html_of(views.separation_explorer(firth=True)))
    found = widget.results([{"place": place} for place in places], "r => r.penalised")
    for place, result in zip(places, found, strict=True):
        x = [*separation.FAILURES, place, *separation.SUCCESSES]
        model = gt.GLM(with_intercept(x), np.repeat([0, 1], 5), "binomial")
        fit = model.fit(penalty="firth", tol=1e-13)
        wanted = [fit.coef.iloc[1], fit.se.iloc[1], fit.p_value.iloc[1], fit.deviance]
        assert_allclose(result["numbers"], wanted, 1e-4)
        for slope, height in result["heights"][6::11]:
            eta = np.linspace(-10 * slope - 3, 3, 4000)[:, None] + slope * np.array(x)
            w = stats.logistic.pdf(eta)
            det = np.linalg.det(np.einsum("ri,ij,ik->rjk", w, model.X, model.X)).clip(1e-300)
            each = stats.logistic.logcdf(eta * (2 * model.y - 1)).sum(axis=1) + np.log(det) / 2
            assert height == pytest.approx(each.max(), abs=0.01), (place, slope)


def test_the_three_tests(page):
    settings = list(itertools.product(range(21), np.linspace(-4, 4, 17)))
    states = [{"successes": s, "null": null} for s, null in settings]
    found = opened(page, html_of(views.three_tests())).results(
        states, "r => [r.exists, r.values, r.p]"
    )
    for (successes, null), (exists, values, p) in zip(settings, found, strict=True):
        model = gt.GLM([[1]], [successes / 20], "binomial", weights=[20])
        fit = fit_quietly(model)
        wald = fit.wald_test([1], null).statistic if fit.converged else np.nan
        score = model.score([null]).item() ** 2 / model.expected_information([null]).item()
        assert exists == fit.converged
        assert_allclose(values, [wald, model.deviance([null]), score], 1e-5, 1e-9)
        assert_allclose(p, stats.chi2.sf(values, 1), 1e-10, 1e-300)
