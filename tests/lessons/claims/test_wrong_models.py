"""Lesson 13's remarks on designs that it does not simulate."""

import numpy as np
import pytest

import glmteach as gt

from ...common import with_intercept


def coverages(X, Y, slope):
    """How often the quasi-Poisson and the sandwich interval hold the second coefficient."""
    coef = gt.fit_many(gt.GLM(X, np.ones(len(X))), Y).coef
    mu = np.exp(coef @ X.T)
    inverse = np.linalg.inv(np.einsum("ri,ij,ik->rjk", mu, X, X))
    quasi = inverse[:, 1, 1] * np.sum((Y - mu) ** 2 / mu, axis=1) / (len(X) - X.shape[1])
    sandwich = np.sum(((Y - mu) * (inverse[:, 1] @ X.T)) ** 2, axis=1)
    return [np.mean((coef[:, 1] - slope) ** 2 < 1.96**2 * v) for v in (quasi, sandwich)]


def test_the_sandwich_fails_for_a_group_of_three_in_a_large_sample():
    X = with_intercept(np.repeat([0, 1], [297, 3]))
    Y = np.random.default_rng(2).poisson(np.exp(X @ [2, 0.5]), (1000, 300))
    quasi, sandwich = coverages(X, Y, 0.5)
    assert quasi > 0.93 and sandwich < 0.85


def test_quasi_poisson_is_too_wide_for_the_least_overdispersed_rows():
    X = with_intercept(np.repeat([0, 1, 0], 100), np.repeat([0, 0, 1], 100))
    rng = np.random.default_rng(2)
    Y = rng.poisson(np.exp(X @ [0, 0.3, 3]) * rng.exponential(size=(1000, 300)))
    quasi, sandwich = coverages(X, Y, 0.3)
    assert quasi > 0.99 and sandwich == pytest.approx(0.95, abs=0.025)


def test_dependence_makes_the_intervals_too_wide_for_an_alternating_covariate():
    X, rng = with_intercept(np.tile([-1, 1], 84)), np.random.default_rng(2)
    hidden = rng.normal(size=(2000, 168))
    for t in range(1, 168):
        hidden[:, t] = 0.9 * hidden[:, t - 1] + np.sqrt(1 - 0.9**2) * hidden[:, t]
    Y = rng.poisson(np.exp(X @ [0.3, -0.4] + 0.7 * hidden - 0.7**2 / 2))
    assert min(coverages(X, Y, -0.4)) > 0.97


def test_the_sandwich_and_the_usual_errors_nearly_agree_for_the_wrong_link():
    X = with_intercept(np.linspace(-1, 1, 400))
    truth = gt.GLM(X, np.ones(400), "poisson", "identity")
    sim = gt.simulate(gt.GLM(X, np.ones(400)), [8, 7], 200, seed=2, truth=truth)
    ratios = np.mean(sim.standard_errors("sandwich") / sim.se, axis=0)
    assert ratios == pytest.approx([1, 1], abs=0.1)


def test_leaving_out_a_balanced_covariate_keeps_the_groups_target():
    group, other = np.repeat([0, 1], 10), np.tile(np.linspace(0, 2, 10), 2)
    truth = gt.GLM(with_intercept(group, other), np.ones(20))
    sim = gt.simulate(gt.GLM(with_intercept(group), np.ones(20)), [1, 0.4, 1], 1, truth=truth)
    assert sim.target[1] == pytest.approx(0.4) and sim.target[0] > 2
