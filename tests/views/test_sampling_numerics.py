"""On the same responses, the sampling explorer's estimates and verdicts are the package's,
and its responses have their distributions.

GLMTEACH_REPLICATES sets the number of data sets at each setting of the thorough sweep.
"""

import json
import os
import warnings

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import glmteach as gt
from glmteach import views
from glmteach.views.replicates import wald_quantile
from glmteach.views.truths import TRUTHS

from ..browser import needs_browser
from ..common import sliced, with_intercept
from .pages import html_of, opened

pytestmark = needs_browser
REPLICATES = int(os.environ.get("GLMTEACH_REPLICATES", 400))
MORE_LAWS = ["poisson, identity", "negative_binomial, identity", "gamma, identity"]
DATA_SETS = """(root, [settings, count]) => {
    const {source} = root.widget.update(settings);
    source.grow(count, () => true);
    return JSON.stringify(source.z.slice(0, count).map((z, k) => ({
        y: source.responses(k), status: source.status[k], covers: source.covers[k],
        slope: source.beta + source.se * z, margin: source.se * source.margin(k), se: source.se,
        leftMean: source.fitted(k)[0][1],
    })));
}"""


@pytest.fixture(scope="module")
def explorer(page):
    return opened(page, html_of(views.sampling_explorer()))


def data_sets(explorer, count, **settings):
    return pd.DataFrame(json.loads(explorer.root.evaluate(DATA_SETS, [settings, count])))


def compare(explorer, name, n, m, count):
    ours, truth = data_sets(explorer, count, truth=name, n=n, m=m), TRUTHS[name]
    model = truth.model(n, m)
    with warnings.catch_warnings(action="ignore", category=gt.FitWarning):
        many = gt.fit_many(model, list(ours["y"]))
    assert list(ours["status"]) == list(many.status)
    assert_allclose(ours["se"], truth.se(n, m), 1e-9)
    margins = wald_quantile(model.family.fixed_dispersion, n - 2) * many.se[:, 1]
    elsewhere = 0
    for k in np.flatnonzero(many.converged):
        one = ours.iloc[k]
        intercept, slope = many.coef[k]
        # Where scoring is slow, the package's usual rule stops up to 0.001 errors from the top.
        slack = 2e-3 * many.se[k]
        if truth.link == "cauchit" and abs(one.slope - slope) > slack[1]:  # it can have two maxima
            ours_at = [model.link.g(one.leftMean), one.slope]
            alone = model.with_response(np.array(one.y, dtype=float))
            assert alone.deviance(ours_at) <= many.deviance[k] + 1e-9
            elsewhere += 1
            continue
        assert abs(one.slope - slope) <= slack[1], one.y
        low, high = np.sort(model.link.h(intercept + slack[0] * np.array([-1, 1])))
        assert low - 1e-15 <= one.leftMean <= high + 1e-15, one.y
        assert one.margin == pytest.approx(margins[k], rel=2e-3)
        assert one.covers == (abs(one.slope - truth.beta[1]) <= one.margin)
    assert elsewhere <= 1 + count // 1000


@pytest.mark.parametrize("name", sliced(TRUTHS, 4))
def test_the_smallest_samples(explorer, name):
    compare(explorer, name, 10, 1, 25)


@pytest.mark.thorough
@pytest.mark.parametrize(("n", "m"), [(10, 1), (10, 2), (15, 1), (30, 1), (20, 5), (400, 100)])
@pytest.mark.parametrize("name", TRUTHS)
def test_every_truth(explorer, name, n, m):
    compare(explorer, name, n, m, REPLICATES)


@pytest.mark.parametrize("name", ["binomial, logit", "binomial, cloglog", "binomial, log"])
def test_a_data_set_at_the_edge_of_having_an_mle(explorer, name):
    """Ten outcomes, with every pattern that has at most two changes from 0 to 1 or back."""
    ours = data_sets(explorer, 10_000, truth=name, n=10, m=1)
    ours = ours[~ours["y"].map(tuple).duplicated()]
    ours = ours[[np.count_nonzero(np.diff(y)) <= 2 for y in ours["y"]]]
    with warnings.catch_warnings(action="ignore", category=gt.FitWarning):
        many = gt.fit_many(TRUTHS[name].model(10, 1), list(ours["y"]))
    assert list(ours["status"]) == list(many.status) and "no_mle" in many.status


@pytest.mark.parametrize(
    ("name", "beta", "phi"),
    [
        ("poisson, log", [0, 1], 1),
        ("poisson, identity", [6, 14], 1),
        ("binomial, logit", [-1, 2], 1),
        ("gamma, log", [1, 1], 0.5),
    ],
)
def test_lesson_10s_experiments_are_drawn_number_for_number(explorer, name, beta, phi):
    model = gt.GLM(with_intercept(np.linspace(0, 1, 10)), np.ones(10), *name.split(", "))
    with warnings.catch_warnings(action="ignore", category=gt.FitWarning):
        sim = gt.simulate(model, beta, 10_000, phi, seed=1)
    ours = data_sets(explorer, 10_000, truth=name, n=10, m=1)
    assert_allclose(list(ours["y"]), sim.responses(), 1e-9)
    assert list(ours["status"]) == list(sim.status)
    assert ours["covers"].mean() == sim.coverage().iloc[1]["of_all"]


@pytest.mark.parametrize("m", sliced([5, 1, 100], 3))
@pytest.mark.parametrize("name", [name for name in TRUTHS if name.endswith(", log")] + MORE_LAWS)
def test_the_draws_have_their_distribution_and_are_independent(explorer, name, m):
    truth = TRUTHS[name]
    Y = np.array(list(data_sets(explorer, 3000, truth=name, n=10, m=m, round=1)["y"]))
    explorer.results([{"round": 0}], "() => 0")
    mu = truth.model(10, m).mean(truth.beta)
    assert fits_its_law(Y, truth, mu, m) and not fits_its_law(Y, truth, mu * 1.1, m)


def fits_its_law(Y, truth, mu, m):
    """By the probability integral transform, which is randomised for counts."""
    phi, k = truth.dispersion, truth.shape or 1
    law = {
        "gaussian": lambda: stats.norm(mu, np.sqrt(phi / m)),
        "gamma": lambda: stats.gamma(m / phi, scale=mu * phi / m),
        "exponential": lambda: stats.gamma(m, scale=mu / m),
        "inverse_gaussian": lambda: stats.invgauss(mu * phi / m, scale=m / phi),
        "binomial": lambda: stats.binom(m, mu),
        "quasibinomial": lambda: stats.binom(m, mu),
        "poisson": lambda: stats.poisson(m * mu),
        "quasipoisson": lambda: stats.nbinom(m * mu / (phi - 1), 1 / phi),
        "negative_binomial": lambda: stats.nbinom(m * k, k / (k + mu)),
    }[truth.family]()
    if hasattr(law.dist, "pmf"):
        totals = np.rint(m * Y)
        u = law.cdf(totals) - np.random.default_rng(0).random(Y.shape) * law.pmf(totals)
    else:
        u = law.cdf(Y)
    u = u.ravel()
    in_tails = int((np.abs(u - 0.5) > 0.498).sum())
    p_values = [
        stats.kstest(u, "uniform").pvalue,
        stats.binomtest(in_tails, len(u), 0.004).pvalue,
        stats.pearsonr(u[1:], u[:-1]).pvalue,
    ]
    return min(p_values) > 1e-4
