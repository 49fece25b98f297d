"""What lessons 00 to 03 say in words, tried on data other than theirs."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import glmteach as gt

from ...common import with_intercept

COUNTS = gt.load("counts")
X, Y = with_intercept(COUNTS["x"].to_numpy()), COUNTS["y"].to_numpy()


def test_polio_has_three_months_that_its_poisson_model_almost_never_gives():
    polio = gt.load("polio")
    means = gt.glm("cases ~ time", polio).fitted
    assert (polio["cases"] >= 8).sum() == 3 and stats.poisson.sf(7, means).sum() < 0.03


@pytest.mark.filterwarnings("ignore:The counts .* are non-integer")  # means without their weights
@pytest.mark.parametrize("family", ["gaussian", "poisson", "gamma", "inverse_gaussian"])
@pytest.mark.parametrize("link", ["log", "sqrt"])
def test_grouping_keeps_the_estimate_only_with_the_weights(family, link):
    groups = COUNTS.groupby("x", as_index=False).agg(y=("y", "mean"), m=("y", "size"))
    whole = gt.glm("y ~ x", COUNTS, family, link)
    weighted = gt.glm("y ~ x", groups, family, link, weights="m")
    assert np.allclose(weighted.coef, whole.coef, atol=1e-4)
    assert weighted.deviance < 0.9 * whole.deviance
    assert not np.allclose(gt.glm("y ~ x", groups, family, link).coef, whole.coef, atol=1e-3)


def test_rows_with_different_offsets_are_not_replicates():
    rows = COUNTS.assign(o=np.arange(9) % 3)
    groups = rows.groupby("x").agg(y=("y", "mean"), o=("o", "mean"), m=("y", "size"))
    whole = gt.GLM(X, Y, "poisson", "log", offset=rows["o"]).fit()
    design = with_intercept(groups.index.to_numpy())
    grouped = gt.GLM(design, groups["y"], "poisson", "log", groups["m"], groups["o"]).fit()
    assert np.abs(whole.coef.to_numpy() - grouped.coef.to_numpy()).max() > 0.1


@pytest.mark.parametrize(("link", "scale"), [("identity", 1), ("sqrt", 1), ("inverse", 0.02)])
def test_a_poisson_power_link_matches_the_total_but_an_offset_can_stop_it(link, scale):
    m = np.arange(1, 10)

    def gap(design, offset=None):
        return abs(m @ (Y - gt.GLM(design, Y, "poisson", link, m, offset).fit().fitted))

    assert gap(X) < 1e-3 and gap(X[:, 1:] + 2) < 1e-3  # it needs no intercept
    assert gap(X, scale * (np.arange(9) % 3)) > 0.1
    assert gap(X, scale * X[:, 1]) < 1e-3


def test_the_canonical_link_matches_the_total_however_bad_the_fit_if_it_has_an_intercept():
    y = np.array([40, 50, 0, 1, 0, 0, 60, 45, 55])
    fit = gt.GLM(X, y, "poisson", "log").fit()
    assert fit.deviance > 200 and fit.fitted.sum() == pytest.approx(y.sum())
    assert abs(gt.GLM(X[:, 1:] + 2, y, "poisson", "log").fit().fitted.sum() - y.sum()) > 1


def test_only_the_information_identity_needs_the_right_variances_and_uncorrelated_rows():
    """All the rows share one random factor of mean 1, so the mean is right and nothing else is."""
    beta, factors = np.array([7.0, 3.0]), [0.5, 1.5]
    models = [gt.GLM(X, factor * X @ beta, "gamma", "identity") for factor in factors]
    scores = np.array([model.score(beta, 0.25) for model in models])
    observed = np.mean([model.observed_information(beta, 0.25) for model in models], axis=0)
    expected = models[0].expected_information(beta, 0.25)
    assert np.allclose(scores.mean(axis=0), 0) and np.allclose(observed, expected)
    assert scores[:, 0].var() > 5 * expected[0, 0]


def test_j_need_not_be_positive_definite_where_i_is():
    model = gt.GLM(X, Y, "gamma", "identity")
    assert np.linalg.eigvalsh(model.observed_information([20, 0])).min() < 0
    assert np.linalg.eigvalsh(model.expected_information([20, 0])).min() > 0


def test_at_a_wrong_beta_more_rows_do_not_bring_j_to_i():
    model = gt.GLM.from_formula("y ~ x", pd.concat([COUNTS] * 100), "poisson", "identity")
    assert (
        model.observed_information([15, 3])[0, 0] < 0.6 * model.expected_information([15, 3])[0, 0]
    )


def test_the_last_dose_says_more_about_the_slope_than_the_dose_of_largest_working_weight():
    fit = gt.glm("cbind(killed, exposed - killed) ~ log_dose", gt.load("beetles"), "binomial")
    design, w = fit.model.X, fit.model.rows(fit.coef).weight

    def variance_without(row):
        kept = np.where(np.arange(8) == row, 0, w)
        return np.linalg.inv(design.T @ (kept[:, None] * design))[1, 1]

    assert w.argmin() == 7 and variance_without(7) > variance_without(w.argmax())
