"""The negative binomial: its formulas, its statuses and its weights."""

import mpmath
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import glmteach as gt
from glmteach.evaluation import variants
from glmteach.families import NegativeBinomial
from glmteach.numerics import mixture
from glmteach.rows import Rows

from .. import sweep_cures
from ..common import failing, with_intercept

yarn = gt.load("yarn")


def model_of(y, *columns, **options):
    X = with_intercept(*columns) if columns else np.ones(len(y))
    return gt.GLM(X, y, "negative_binomial", **options)


@pytest.mark.parametrize("k", [1e-4, 0.7, 14.5, 300, 1e9])
@pytest.mark.parametrize(("y", "mu"), [(0, 2.5), (3, 1e-9), (2, 5), (1, 1e12), (1e12, 1.1e12)])
def test_the_rearranged_formulas_keep_their_digits(y, mu, k):
    def loglik(mu, k):
        choose = mpmath.loggamma(y + k) - mpmath.loggamma(k) - mpmath.loggamma(y + 1)
        return choose + k * mpmath.log(k / (k + mu)) + (y and y * mpmath.log(mu / (k + mu)))

    with mpmath.workdps(80):
        mean, shape = mpmath.mpf(mu), mpmath.mpf(k)
        _, first, second = mpmath.diffs(lambda s: loglik(mean, s), shape, 2)
        top = loglik(mpmath.mpf(y), shape)
        expected = [top, 2 * (top - loglik(mean, shape)), first, -second]
    given = np.array([y], dtype=float), np.array([mu], dtype=float), k
    functions = mixture.unit_deviance, mixture.shape_score, mixture.shape_curvature
    found = [mixture.saturated_loglik(given[0], k), *(f(*given) for f in functions)]
    assert_allclose(np.ravel(found), np.array(expected, dtype=float), rtol=1e-9, atol=1e-60)


@pytest.mark.parametrize("link", ["log", "sqrt", "identity"])
def test_the_variant_of_the_rows_is_the_textbooks(link):
    link, y = gt.links.LINKS[link], np.array([0.0, 1, 7])
    given = NegativeBinomial(1.5), link, y, np.array([1.0, 2, 3]), 0 * y
    textbook = Rows(*given, link.g(np.array([0.4, 3, 5])))
    variant = variants.NegativeBinomialRows(variants.FixedParts(*given), textbook.eta)
    for name in ("pull", "weight", "curvature", "working_response"):
        assert_allclose(getattr(variant, name), getattr(textbook, name), 1e-12, err_msg=name)


@pytest.mark.parametrize("method", ["auto", "newton", "fisher", "irls"])
@pytest.mark.parametrize("start", [None, "mean"])
def test_every_method_climbs_to_the_same_shape(method, start):
    fit = gt.glm("breaks ~ wool * tension", yarn, "negative_binomial", method=method, start=start)
    assert fit.shape == pytest.approx(12.0822, rel=1e-5) == fit.trace[-1].shape
    heights = [iterate.model.loglik(iterate.beta) for iterate in fit.trace]
    assert_allclose(fit.trace.to_frame()["−2 loglik"], -2 * np.array(heights))
    assert (np.diff(heights) > -1e-9).all() and fit.trace[0].shape != fit.shape


def test_a_known_shape_is_an_ordinary_family():
    free = gt.glm("breaks ~ tension", yarn, "negative_binomial")
    known = free.update(family=NegativeBinomial(free.shape), tol=1e-13)
    assert_allclose([*known.coef, *known.se], [*free.coef, *free.se], rtol=1e-6)
    assert known.aic == pytest.approx(free.aic - 2) and np.isnan(known.shape_se)
    assert {iterate.shape for iterate in known.trace} == {free.shape}
    for shape in (0, -1, np.inf, "2"):
        with pytest.raises(gt.InputError, match="shape must be"):
            NegativeBinomial(shape)
    with pytest.raises(gt.InputError, match="not known yet"):
        model_of([1, 5]).loglik([0])


@pytest.mark.parametrize("y", [[3, 4, 5, 4], [0, 2, 0, 2], [7, 7], [10**12, 10**12 + 10**5]])
def test_counts_that_are_not_overdispersed_have_no_finite_shape(y):
    fit = failing(model_of(y), "boundary")
    assert fit.shape == np.inf and np.isnan(fit.shape_se) and "family='poisson'" in fit.message
    assert fit.coef.item() == pytest.approx(np.log(np.mean(y)), abs=1e-9)
    assert fit.update(family="poisson").converged


def test_a_finite_shape_is_found_where_the_poisson_is_a_lower_maximum():
    fit = model_of([0, 0, 0, 9, 1, 12, 500], [0, 0, 0, 0, 0, 0, 1]).fit()
    poisson = fit.update(family="poisson")
    assert ((fit.model.y - poisson.fitted) ** 2 - fit.model.y).sum() < 0
    assert fit.loglik > poisson.loglik + 5 and fit.trace[-1].event == "jump"


def test_weights_are_copies_of_a_count_or_else_group_sizes():
    m = np.arange(54) % 3 + 1
    weighted = gt.glm("breaks ~ wool", yarn, "negative_binomial", weights=m)
    repeated = gt.glm("breaks ~ wool", yarn.loc[yarn.index.repeat(m)], "negative_binomial")
    for name in ("coef", "se", "shape", "shape_se", "aic"):
        assert_allclose(getattr(weighted, name), getattr(repeated, name), rtol=1e-6)
    with pytest.raises(gt.InputError, match="Repeat each row"):
        gt.simulate(weighted)
    # The total of four counts has four times their shape.
    totals = gt.glm("breaks ~ wool", yarn, "negative_binomial")
    means = gt.glm("I(breaks / 4) ~ wool", yarn, "negative_binomial", weights=[4] * 54)
    assert_allclose(
        4 * np.array([means.shape, means.shape_se]), [totals.shape, totals.shape_se], 1e-6
    )
    assert means.aic == pytest.approx(totals.aic)
    assert "m copies" in str(weighted.summary()) and "a mean of m" in str(means.summary())


def test_a_level_of_zeros_has_no_estimate_but_has_a_test():
    y, level = [0, 0, 0, 2, 19, 5, 40], [1, 1, 1, 0, 0, 0, 0]
    fit, rest, null = (
        failing(model_of(y, level), "no_mle"),
        model_of(y[3:]).fit(),
        model_of(y).fit(),
    )
    assert fit.shape == pytest.approx(rest.shape, rel=1e-5) and np.isnan(fit.shape_se)
    assert gt.lr_test(null, fit).statistic == pytest.approx(2 * (rest.loglik - null.loglik))
    assert "every count is 0" in failing(model_of([0, 0, 0]), "no_mle").message


@pytest.mark.thorough
def test_a_profile_estimates_the_shape_again():
    y, level = [0, 0, 0, 2, 19, 5, 40], [1, 1, 1, 0, 0, 0, 0]
    limits = failing(model_of(y, level), "no_mle").conf_int(method="profile").to_numpy()
    assert limits[1, 0] == -np.inf and limits[1, 1] < 0
    top, shapes = model_of(y[3:]).fit().loglik, np.geomspace(0.01, 100, 2000)[:, None]
    for mu in np.exp(limits[0]):
        best = stats.nbinom(shapes, shapes / (shapes + mu)).logpmf(y[3:]).sum(axis=1).max()
        assert 2 * (top - best) == pytest.approx(stats.chi2(1).ppf(0.95), rel=1e-4)


def test_fits_are_compared_by_likelihood_even_at_an_infinite_shape():
    y, x = [3, 4, 5, 30, 31, 29], [0, 0, 0, 1, 1, 1]
    small, large = model_of(y).fit(), failing(model_of(y, x), "boundary")
    assert gt.lr_test(small, large).statistic == pytest.approx(2 * (large.loglik - small.loglik))
    with pytest.raises(gt.InputError, match="halve its p-value"):
        gt.lr_test(small.update(family="poisson"), large)
    with pytest.raises(gt.InputError, match="not nested"):
        gt.lr_test(small.update(family=NegativeBinomial(small.shape)), large)


@pytest.mark.thorough
@pytest.mark.parametrize("seed", range(24))
def test_a_slice_of_the_sweep(seed):
    assert sweep_cures.JUDGES["negative_binomial"](seed)[1] is None
