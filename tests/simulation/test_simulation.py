"""Many fits at once agree with one at a time, and the simulations have the law they claim."""

import tracemalloc

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import glmteach as gt
from glmteach.api import fit_quietly
from glmteach.numerics import progress

from .. import oracle, sweep
from ..common import with_intercept

pytestmark = pytest.mark.filterwarnings("ignore:.*replicates have no ordinary maximum")
each_pair = pytest.mark.parametrize(("family", "link"), oracle.PAIRS)


def design(family, link, n=12, m=1):
    x = np.linspace(0, 1, n)
    low, high = oracle.G[link](np.array([0.2, 0.85] if "binomial" in family else [0.5, 3]))
    offset = (high - low) * np.sin(9 * x) / 100
    model = gt.GLM(with_intercept(x), np.ones(n), family, link, m * (1 + np.arange(n) % 2), offset)
    return model, np.array([low, high - low])


def assert_agrees(result, model, Y):
    fits = [fit_quietly(model.with_response(y)) for y in Y]
    assert result.status.tolist() == [fit.status for fit in fits]
    for k, fit in enumerate(fits):
        if fit.converged:
            assert_allclose((result.coef[k] - fit.coef) / fit.se, 0, atol=1e-5)
            assert_allclose(result.se[k], fit.se, rtol=1e-5)
        else:
            assert np.isnan(result.coef[k]).all() and np.isnan(result.se[k]).all()


@each_pair
@pytest.mark.parametrize("count", [10, pytest.param(60, marks=pytest.mark.thorough)])
def test_small_samples_agree_with_single_fits(family, link, count):
    model, beta = design(family, link, n=7)
    sim = gt.simulate(
        model, beta, count, dispersion=1 if "poisson" in family or "binomial" in family else 0.5
    )
    assert_agrees(sim, model, sim.responses())
    assert_array_equal(gt.fit_many(model, sim.responses()).coef, sim.coef)


@pytest.mark.filterwarnings("ignore:Y holds non-integer")
@pytest.mark.parametrize("seed", range(66))
def test_hostile_designs_agree_with_single_fits(seed):
    model, _ = sweep.problem(seed)
    Y = np.array([model.y, *(np.random.default_rng(k).permutation(model.y) for k in range(3))])
    assert_agrees(gt.fit_many(model, Y), model, Y)


def test_every_binary_outcome_of_a_design_with_ties():
    model = gt.GLM(with_intercept([0, 0, 1, 1, 2, 2, 3]), np.ones(7), "binomial")
    Y = (np.arange(128)[:, None] >> np.arange(7) & 1).astype(float)
    with pytest.warns(
        gt.FitWarning,
        match=r"128 replicates have no ordinary maximum \(\d+ converged and \d+ no_mle",
    ) as caught:
        result = gt.fit_many(model, Y)
    assert len(caught) == 1 and sum(result.counts.values()) == 128
    assert_agrees(result, model, Y)


@pytest.mark.parametrize(
    ("family", "dispersion"),
    [
        ("gaussian", 0.3),
        ("poisson", 1),
        ("quasipoisson", 2.5),
        ("binomial", 1),
        ("quasibinomial", 2.5),
        ("gamma", 0.3),
        ("exponential", 1),
        ("inverse_gaussian", 0.3),
    ],
)
def test_draws_have_the_models_moments_whatever_the_chunk_size(family, dispersion):
    model, beta = design(family, "log", m=20)
    sim = gt.simulate(model, beta, 3000, dispersion, seed=4)
    Y, mu = sim.responses(), model.mean(beta)
    standard = (Y - mu) / np.sqrt(dispersion * model.family.variance(mu) / model.weights)
    assert abs(standard.mean()) < 4 / np.sqrt(Y.size)
    assert abs((standard**2).mean() - 1) < 4 * (standard**2).std() / np.sqrt(Y.size)
    for size in (1, 7):
        other = gt.simulate(model, beta, 30, dispersion, seed=4, chunk_size=size)
        assert_array_equal(other.responses(), Y[:30])
        assert_allclose(other.coef, sim.coef[:30], rtol=1e-10)
    assert not np.array_equal(gt.simulate(model, beta, 30, dispersion, seed=5).responses(), Y[:30])


@pytest.mark.parametrize(
    ("family", "link", "dispersion"), [("poisson", "identity", 1), ("gamma", "log", 0.4)]
)
def test_each_replicates_statistics_are_those_of_its_own_fit(family, link, dispersion):
    model, beta = design(family, link, m=10)
    sim = gt.simulate(model, beta, 9, dispersion, chunk_size=4)
    for k in (0, 5, 8):
        fit = sim.refit(k)
        own, error = fit.model, (fit.coef - beta).to_numpy()
        assert_allclose(sim.score[k], own.score(beta, dispersion))
        assert_allclose(sim.observed_information[k], own.observed_information(beta, dispersion))
        for kind in ("expected", "observed", "sandwich"):
            assert_allclose(sim.standard_errors(kind)[k], np.sqrt(np.diag(fit.cov(kind))))
        phi, score = fit.dispersion, own.score(beta)
        assert sim.wald_statistic[k] == pytest.approx(error @ np.linalg.solve(fit.cov(), error))
        assert sim.lr_statistic[k] == pytest.approx(
            2 * (own.loglik(fit.coef, phi) - own.loglik(beta, phi))
        )
        assert sim.score_statistic[k] == pytest.approx(
            score @ np.linalg.solve(own.expected_information(beta), score) / phi
        )


def test_least_squares_is_unbiased_and_its_t_intervals_are_exact():
    sim = gt.simulate(*design("gaussian", "identity", n=5), 20_000, dispersion=3)
    bias, coverage = sim.bias(), sim.coverage(0.9)
    assert (bias["bias"].abs() < 4 * bias["mc_error"]).all()
    assert_allclose(
        bias["sd"], np.sqrt(np.diag(np.linalg.inv(sim.expected_information))), rtol=0.02
    )
    assert ((coverage["coverage"] - 0.9).abs() < 4 * coverage["mc_error"]).all()
    assert_allclose(coverage["mc_error"], np.sqrt(0.09 / 20_000), rtol=0.05)


def test_failures_are_counted_in_the_summaries():
    sim = gt.simulate(*design("binomial", "logit", n=6), 400)
    coverage = sim.coverage()
    assert sim.n_failed > 50 and (coverage["failed"] == sim.n_failed).all()
    assert_allclose(coverage["of_all"], coverage["coverage"] * (1 - sim.n_failed / 400))
    assert sim.refit(int(np.argmin(sim.converged))).status == "no_mle"


def test_overdispersion_breaks_the_poisson_interval_and_the_sandwich_mends_it():
    sim = gt.simulate(*design("poisson", "log", n=300, m=3), 2000, dispersion=4)
    # The interval is half as wide as it should be, so it covers P(|Z| < 0.98).
    assert_allclose(sim.coverage()["coverage"], 0.673, atol=0.04)
    assert_allclose(sim.coverage(cov="sandwich")["coverage"], 0.95, atol=0.02)


def test_under_a_wrong_link_the_estimate_aims_at_the_fit_to_the_true_means():
    (model, _), (truth, beta) = (
        design("poisson", "log", m=500),
        design("poisson", "identity", m=500),
    )
    sim = gt.simulate(model, beta, 2000, truth=truth)
    assert_allclose(
        model.X.T @ (model.weights * (truth.mean(beta) - model.mean(sim.target))), 0, atol=1e-6
    )
    assert (sim.bias()["bias"].abs() < 4 * sim.bias()["mc_error"]).all()


def test_working_memory_does_not_grow_with_the_replicates():
    model, beta = design("poisson", "log", n=400)
    peaks = []
    for n_sim in (500, 5000):
        tracemalloc.start()
        gt.simulate(model, beta, n_sim)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert (
        peaks[1] - peaks[0] < 4500 * 100
    )  # the results; the responses would take 3,200 bytes each


def test_progress_is_reported_for_every_replicate(monkeypatch):
    bars = []

    class Bar(progress.tqdm):
        def __init__(self, **options):
            super().__init__(**options | {"disable": False})
            bars.append(self)

    monkeypatch.setattr(progress, "tqdm", Bar)
    gt.simulate(*design("binomial", "logit", n=6), 100, chunk_size=30)
    assert [(bar.n, bar.total) for bar in bars] == [(100, 100)]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda model, beta: gt.simulate(model, beta, 10**12), "limit is 2 GB. Ask for at most"),
        (lambda model, beta: gt.simulate(model, beta, 0), "n_sim"),
        (lambda model, beta: gt.simulate(model, [-1, 0]), "outside the valid region"),
        (lambda model, beta: gt.simulate(model, [1e30, 0]), "Cannot draw"),
        (lambda model, beta: gt.simulate(model, beta, dispersion=0.5), "1 or more"),
        (lambda model, beta: gt.simulate(model, beta, seed=-1), "seed"),
        (lambda model, beta: gt.fit_many(model.fit(), beta), "Use fit.model"),
        (lambda model, beta: gt.simulate(*design("binomial", "logit"), dispersion=2), "group size"),
        (
            lambda model, beta: gt.simulate(model, beta, truth=design("gaussian", "identity")[0]),
            "impossible",
        ),
        (lambda model, beta: gt.fit_many(model, np.ones((12, 3))), "Transpose"),
        (
            lambda model, beta: gt.fit_many(model, [np.ones(12), np.arange(12) - 1]),
            r"Y\[1\].* row 0",
        ),
    ],
)
def test_bad_requests(call, message):
    with pytest.raises(gt.InputError, match=message):
        call(*design("poisson", "identity"))
