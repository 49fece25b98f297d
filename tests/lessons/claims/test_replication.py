"""What lesson 08 says about the unit of replication."""

import numpy as np
import pytest
from scipy import stats

import glmteach as gt

from ...common import SEASONAL, with_intercept


@pytest.fixture(scope="module")
def monthly():
    return gt.glm(f"cases ~ time + {SEASONAL}", gt.load("polio"), "poisson")


def coverage(X, Y, slope):
    many = gt.fit_many(gt.GLM(X, Y[0], "quasipoisson"), Y)
    margin = stats.t(len(X) - X.shape[1]).ppf(0.975) * many.se[:, 1]
    return np.mean(np.abs(many.coef[:, 1] - slope) < margin)


def coverages(fit, memory):
    """From months and from yearly totals, when a hidden factor carries over from month to month."""
    rng = np.random.default_rng(0)
    hidden = rng.normal(size=(5000, 168))
    for t in range(1, 168):
        hidden[:, t] = memory * hidden[:, t - 1] + np.sqrt(1 - memory**2) * hidden[:, t]
    Y = rng.poisson(fit.fitted.to_numpy() * np.exp(0.7 * hidden - 0.7**2 / 2))
    years, totals = with_intercept(12 * np.arange(14)), Y.reshape(-1, 14, 12).sum(axis=2)
    return coverage(fit.model.X, Y, fit.coef["time"]), coverage(years, totals, fit.coef["time"])


def test_yearly_totals_repair_a_correlation_that_lasts_for_months(monthly):
    months, years = coverages(monthly, 0.6)
    assert months < 0.85 and years > 0.92


def test_yearly_totals_do_not_repair_one_that_lasts_for_years(monthly):
    assert coverages(monthly, 0.97)[1] < 0.75


def test_the_totals_of_a_seasonal_model_have_its_trend(monthly):
    totals = monthly.fitted.to_numpy().reshape(14, 12).sum(axis=1)
    assert np.diff(np.log(totals)) == pytest.approx(12 * monthly.coef["time"])


def test_with_fourteen_years_the_sandwiches_find_useless_yearly_covariates(monthly):
    alarms = []
    for values in np.random.default_rng(0).normal(size=(800, 14)):
        X = np.column_stack([monthly.model.X, values.repeat(12)])
        fit = gt.GLM(X, monthly.model.y).fit()
        u = (fit.model.y - fit.fitted.to_numpy()) * (X @ fit.cov().to_numpy()[-1])
        clustered = np.sum(u.reshape(14, 12).sum(axis=1) ** 2)
        newey_west = u @ u + 2 * sum((1 - k / 13) * u[k:] @ u[:-k] for k in range(1, 13))
        alarms.append(abs(fit.coef.iloc[-1]) > 1.96 * np.sqrt([clustered, newey_west]))
    assert np.mean(alarms, axis=0) == pytest.approx([1 / 6, 1 / 5], abs=0.04)
