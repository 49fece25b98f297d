"""What lesson 09 says about estimates of the dispersion, and about one influential patient."""

import numpy as np
import pytest
from scipy import stats

import glmteach as gt

HOSPITAL = gt.load("hospital").set_index("id")


def fitted(table):
    return gt.glm("duration ~ age + temp1", table.reset_index(), "gamma", "log")


def estimates_with_a_wrong_record(duration):
    fit = fitted(HOSPITAL.assign(duration=[duration, *HOSPITAL["duration"].iloc[1:]]))
    return [fit.estimate_dispersion(method) for method in ("pearson", "deviance", "ml")]


def test_a_tiny_stay_inflates_the_other_estimates_and_a_huge_one_inflates_pearsons():
    pearson, *others = estimates_with_a_wrong_record(0.001)
    assert min(others) > 2 * pearson
    pearson, *others = estimates_with_a_wrong_record(300)
    assert pearson > 2 * max(others)


def test_two_copies_of_a_patient_move_the_fit_further_and_hide_each_other():
    others = [patient for patient in HOSPITAL.index if patient != 7]
    none, once, twice = (fitted(HOSPITAL.loc[others + extra]) for extra in ([], [7], [7, 7]))
    assert ((twice.coef - none.coef).abs() > (once.coef - none.coef).abs()).all()
    assert twice.cooks_distance.max() < once.cooks_distance.max() / 2


def test_the_prediction_interval_would_cover_if_the_dispersion_were_known():
    fit, x, rng = fitted(HOSPITAL), np.array([1, 40, 98.6]), np.random.default_rng(0)
    phi, spread = fit.dispersion, np.sqrt(x @ fit.cov().to_numpy() @ x)
    sim = gt.simulate(fit.model, fit.coef, 2000, phi, seed=2)
    ratios = np.exp(rng.normal(0, spread, 400_000)) * rng.gamma(1 / phi, phi, 400_000)
    ends = np.outer(np.quantile(ratios, [0.025, 0.975]), np.exp(sim.coef @ x))
    lower, upper = stats.gamma(1 / phi, scale=phi * np.exp(x @ fit.coef)).cdf(ends)
    assert np.mean(upper - lower) == pytest.approx(0.95, abs=0.004)
