"""Identities that hold for every family and link, on random problems."""

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import stats

import glmteach as gt
from glmteach.api import fit_quietly
from glmteach.control.options import Options
from glmteach.families import FAMILIES
from glmteach.links import LINKS

from .. import oracle
from ..common import with_intercept

EVERY_PAIR = [(family, link) for family in FAMILIES for link in LINKS]
every_pair = pytest.mark.parametrize(("family", "link"), EVERY_PAIR)
sensible_pairs = pytest.mark.parametrize(("family", "link"), oracle.PAIRS)


def seeded(test):
    return settings(max_examples=8, derandomize=True, deadline=None, database=None)(
        given(seed=st.integers(0, 2**32))(test)
    )


def problem(family, link, seed):
    """A model with weights and an offset, and a β whose means suit every family and link."""
    rng = np.random.default_rng(seed)
    n, p = rng.integers(15, 30), rng.integers(2, 5)
    X, m = with_intercept(*rng.uniform(-1, 1, (p - 1, n))), rng.integers(20, 60, n)
    low, high = oracle.G[link](np.array([0.3, 0.7]))
    beta = np.append((low + high) / 2, rng.uniform(-1, 1, p - 1) * (high - low) / (3 * p))
    offset = rng.uniform(-1, 1, n) * (high - low) / 10
    y = oracle.draw(rng, family, oracle.H[link](X @ beta + offset), m, 0.3)
    return gt.GLM(X, y, family, link, m, offset), beta


def close(a, b, rtol=1e-6):
    assert_allclose(a, b, rtol=rtol, atol=rtol * np.abs(np.asarray(b)).max())


def exact_fit(model):
    fit = fit_quietly(model, Options(tol=1e-14))
    assume(fit.converged)
    return fit


@every_pair
@seeded
def test_score_and_observed_information_are_derivatives(family, link, seed):
    model, beta = problem(family, link, seed)
    close(model.score(beta, 0.7), oracle.gradient(lambda b: model.loglik(b, 0.7), beta))
    close(
        model.observed_information(beta, 0.7), -oracle.gradient(lambda b: model.score(b, 0.7), beta)
    )
    eta = model.X @ beta + model.offset
    close(model.deviance(beta), oracle.deviance(family, link, model.y, model.weights, eta), 1e-10)


@every_pair
@seeded
def test_expected_information_is_the_curvature_at_the_expected_response(family, link, seed):
    model, beta = problem(family, link, seed)
    mu = oracle.H[link](model.X @ beta + model.offset)

    def loglik(b):
        return -oracle.deviance(family, link, mu, model.weights, model.X @ b + model.offset) / 2

    hessian = oracle.gradient(lambda b: oracle.gradient(loglik, b, 1e-4), beta, 1e-4)
    close(model.expected_information(beta), -hessian, 1e-5)


@every_pair
@seeded
def test_scoring_equals_irls(family, link, seed):
    model, beta = problem(family, link, seed)
    close(gt.irls_step(model, beta), gt.fisher_step(model, beta), 1e-10)


@sensible_pairs
@seeded
def test_newton_equals_scoring_just_for_canonical_links(family, link, seed):
    model, beta = problem(family, link, seed)
    gap = np.abs(gt.newton_step(model, beta) - gt.fisher_step(model, beta)).max()
    assert (gap < 1e-11) == ((family, link) in oracle.CANONICAL)


@pytest.mark.parametrize("step", ["newton_step", "fisher_step", "irls_step"])
@seeded
def test_least_squares_takes_one_step(step, seed):
    model, beta = problem("gaussian", "identity", seed)
    root = np.sqrt(model.weights)
    answer = np.linalg.lstsq(model.X * root[:, None], (model.y - model.offset) * root)[0]
    close(getattr(gt, step)(model, 1000 * beta), answer, 1e-9)


@sensible_pairs
@seeded
def test_grouped_data_give_the_estimate_of_the_raw_data(family, link, seed):
    model, beta = problem(family, link, seed)
    m = model.weights.astype(int)
    group = np.repeat(np.arange(len(m)), m)
    y = oracle.draw(
        np.random.default_rng(seed), family, model.mean(beta)[group], np.ones(m.sum()), 0.05
    )
    raw = gt.GLM(model.X[group], y, family, link, offset=model.offset[group])
    grouped = gt.GLM(model.X, np.bincount(group, y) / m, family, link, m, model.offset)
    close(exact_fit(grouped).coef, exact_fit(raw).coef)


@sensible_pairs
@seeded
def test_reordering_rows_or_rescaling_a_column_gives_the_same_fit(family, link, seed):
    model, _ = problem(family, link, seed)
    rng = np.random.default_rng(seed)
    order, scale = rng.permutation(len(model.y)), 10 ** rng.uniform(-12, 12, len(model.names))
    y, m, offset = model.y[order], model.weights[order], model.offset[order]
    fit, other = (
        exact_fit(model),
        exact_fit(gt.GLM(model.X[order] * scale, y, family, link, m, offset)),
    )
    close(other.coef * scale, fit.coef)
    close(other.se * scale, fit.se)
    close(other.fitted, fit.fitted.iloc[order])


DENSITIES = {
    "gaussian": lambda y, mu, m, phi: stats.norm.logpdf(y, mu, np.sqrt(phi / m)),
    "poisson": lambda y, mu, m, phi: stats.poisson.logpmf(np.rint(m * y), m * mu),
    "binomial": lambda y, mu, m, phi: stats.binom.logpmf(np.rint(m * y), m, mu),
    "gamma": lambda y, mu, m, phi: stats.gamma.logpdf(y, m / phi, scale=mu * phi / m),
    "exponential": lambda y, mu, m, phi: stats.gamma.logpdf(y, m, scale=mu / m),
    "inverse_gaussian": lambda y, mu, m, phi: stats.invgauss.logpdf(y, mu * phi / m, scale=m / phi),
}


def test_no_family_is_left_out_of_these_tests():
    assert oracle.LINKS_OF.keys() == FAMILIES.keys()
    assert DENSITIES.keys() == {name for name in FAMILIES if not name.startswith("quasi")}


@pytest.mark.parametrize("family", DENSITIES)
@seeded
def test_the_loglik_is_the_log_density(family, seed):
    model, beta = problem(family, "log", seed)
    phi = 1.0 if model.family.fixed_dispersion else 0.4
    density = DENSITIES[family](model.y, model.mean(beta), model.weights, phi)
    close(model.loglik(beta, phi), density.sum(), 1e-10)
