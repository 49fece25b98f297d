"""What lesson 11 says about choosing between tests."""

import numpy as np
from scipy import stats

import glmteach as gt


def levels(m, mu):
    """How often the 5% likelihood-ratio and score tests reject a true binomial mean, exactly."""
    s = np.arange(m + 1)
    ratio = 2 * (stats.binom.logpmf(s, m, s / m) - stats.binom.logpmf(s, m, mu))
    score = (s - m * mu) ** 2 / (m * mu * (1 - mu))
    return [stats.binom.pmf(s, m, mu) @ (one > stats.chi2(1).ppf(0.95)) for one in (ratio, score)]


def test_in_ten_trials_neither_test_always_keeps_its_level():
    ratio, score = levels(10, 0.5)
    assert score < 0.05 < ratio
    ratio, score = levels(10, 0.3)
    assert ratio < 0.05 < score


def test_a_test_for_a_bend_finds_one_more_often_than_the_test_of_fit():
    beetles = gt.load("beetles").eval("dose = log_dose - 1.8")
    formula, exposed = "cbind(killed, exposed - killed) ~ dose", beetles["exposed"].to_numpy()
    truth = gt.glm(formula, beetles, "binomial", "cloglog").fitted
    Y = np.random.default_rng(0).binomial(exposed, truth, (1000, 8)) / exposed
    line, cubic = (
        gt.fit_many(gt.glm(formula + terms, beetles, "binomial").model, Y).deviance
        for terms in ("", " + I(dose^2) + I(dose^3)")
    )
    of_fit = np.mean(line > stats.chi2(6).ppf(0.95))
    assert np.mean(line - cubic > stats.chi2(2).ppf(0.95)) > of_fit + 0.1


def test_with_the_same_counts_the_test_of_fit_fails_when_there_are_many_rows():
    rng, rejected = np.random.default_rng(0), {}
    for n in (8, 1000):
        Y = rng.poisson(5, (1000, n))
        deviances = gt.fit_many(gt.GLM(np.ones((n, 1)), Y[0], "poisson"), Y).deviance
        rejected[n] = np.mean(deviances > stats.chi2(n - 1).ppf(0.95))
    assert rejected[8] < 0.08 and rejected[1000] > 0.2
