"""Every public method on the two new kinds of fit, and their batches against single fits."""

import warnings

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import glmteach as gt
from glmteach.api import fit_quietly
from glmteach.families import NegativeBinomial

from ..common import with_intercept

TABLE = {"x": [0, 1, 2, 3, 4, 5, 6, 7], "y": [0, 5, 1, 9, 2, 30, 4, 21]}


def by_hand(fit):
    """What each member must be, from the estimate alone. InputError stands for a refusal."""
    X, y, beta = with_intercept(TABLE["x"]), np.array(TABLE["y"]), fit.coef.to_numpy()
    mu, k, firth = np.exp(X @ beta), fit.shape or np.inf, fit.penalty
    law = stats.poisson if firth else lambda mean: stats.nbinom(k, k / (k + mean))
    V, height = mu + mu**2 / k, law(mu).logpmf(y).sum()
    cov = np.linalg.inv(X.T * mu**2 / V @ X)
    se, hat, r = np.sqrt(np.diag(cov)), mu**2 / V * np.diag(X @ cov @ X.T), (y - mu) / np.sqrt(V)

    def deviance(means):
        return 2 * (law(y + 1e-300).logpmf(y) - law(means).logpmf(y)).sum()

    def at_shape(shape):
        return stats.nbinom(shape, shape / (shape + mu)).logpmf(y).sum()

    bend = firth or (2 * height - at_shape(k + 1e-3) - at_shape(k - 1e-3)) / 1e-6
    values = {
        "se": se,
        "statistic": beta / se,
        "p_value": 2 * stats.norm.sf(np.abs(beta / se)),
        "fitted": mu,
        "deviance": deviance(mu),
        "null_deviance": deviance(y.mean() + (0.5 / 8 if firth else 0)),
        "loglik": np.nan if firth else height,
        "aic": np.nan if firth else 6 - 2 * height,
        "bic": np.nan if firth else 3 * np.log(8) - 2 * height,
        "penalised_loglik": height - np.linalg.slogdet(cov)[1] / 2 if firth else np.nan,
        "shape_se": None if firth else bend**-0.5,
        "dispersion": 1,
        "df_resid": 6,
        "exact": False,
        "leverage": hat,
        "cooks_distance": r**2 * hat / (1 - hat) ** 2 / 2,
    }
    sandwich = cov @ (X.T * (r * mu / np.sqrt(V) / (1 - hat)) ** 2 @ X) @ cov
    calls = [
        ("cov", lambda f: f(), cov),
        ("cov", lambda f: f("HC3"), gt.InputError if firth else sandwich),
        ("cov_root", lambda f: np.linalg.norm(fit.model.basis @ f(), axis=1), se),
        ("conf_int", lambda f: f()["upper"], beta + stats.norm.ppf(0.975) * se),
        ("wald_test", lambda f: f("x").statistic, (beta[1] / se[1]) ** 2),
        ("confidence_ellipsoid", lambda f: f("x").half_lengths, stats.norm.ppf(0.975) * se[1]),
        ("predict", lambda f: f(TABLE)["se"], mu * np.sqrt(np.diag(X @ cov @ X.T))),
        ("residuals", lambda f: f("pearson"), r),
        ("residuals", lambda f: (f() ** 2).sum(), deviance(mu)),
        ("residuals", lambda f: f("working"), y / mu - 1),
        ("residuals", lambda f: stats.norm.cdf(f("quantile")) <= law(mu).cdf(y), True),
        ("residuals", lambda f: stats.norm.cdf(f("quantile")) >= law(mu).cdf(y - 1), True),
        ("estimate_dispersion", lambda f: f(), r @ r / 6),
        ("estimate_dispersion", lambda f: f("ml"), gt.InputError),
        ("update", lambda f: f().coef, beta),
        ("summary", lambda f: ("Firth" if firth else "Shape: ") in str(f()), True),
        ("plot", lambda f: f().figure.axes[0].lines[1].get_ydata()[[0, -1]], mu[[0, -1]]),
        ("plot_diagnostics", lambda f: f().png[1:4] == b"PNG", True),
    ]
    return values, calls


@pytest.mark.parametrize(
    "options", [{"family": "negative_binomial"}, {"penalty": "firth"}], ids=str
)
def test_every_public_member_is_right_or_refuses(options):
    fit = gt.glm("y ~ x", TABLE, **options)
    values, calls = by_hand(fit)
    for name, value in values.items():
        if value is None:
            assert getattr(fit, name) is None
        else:
            assert_allclose(getattr(fit, name), value, rtol=1e-5, err_msg=name)
    for name, call, expected in calls:
        if expected is gt.InputError:
            pytest.raises(gt.InputError, call, getattr(fit, name))
        else:
            assert_allclose(call(getattr(fit, name)), expected, rtol=1e-5, err_msg=name)
    record = {"coef", "shape", "model", "trace", "rows", "status", "message", "penalty", "n_iter"}
    record.add("cause")
    guards = {"converged", "warned", "require_inference", "require_spread"}
    public = {name for name in dir(fit) if name[0] != "_"}
    assert public == {*values, *(name for name, *_ in calls), *record, *guards}

    widget = gt.stepper(fit)
    widget.controls["k"].value = 1
    assert ("with the penalty" if fit.penalty else "Shape") in widget.frame.caption.text


@pytest.mark.parametrize(
    ("family", "beta", "weights"),
    [
        ("binomial", [0, 2], None),
        ("binomial", [-3, 1], np.arange(12) + 1),
        ("poisson", [-2, 1], None),
        (NegativeBinomial(4), [1, 1], None),
        (NegativeBinomial(0.5), [-0.5, 1], None),
        (NegativeBinomial(1), [2, 0], np.arange(12) % 3 + 1),
    ],
    ids=str,
)
def test_a_batch_gives_what_single_fits_give(family, beta, weights):
    X, shaped = with_intercept(np.linspace(-1, 1.3, 12) ** 3), not isinstance(family, str)
    given = {"weights": weights, "offset": np.arange(12) % 2 / 3}
    truth, penalty = gt.GLM(X, np.ones(12), family, **given), None if shaped else "firth"
    model = gt.GLM(X, np.ones(12), "negative_binomial" if shaped else family, **given)
    with warnings.catch_warnings(action="ignore", category=gt.FitWarning):
        sim = gt.simulate(model, beta, 10, truth=truth, penalty=penalty)
    errors = sim.standard_errors("observed")
    for k in range(len(sim)):
        fit = sim.refit(k)
        assert sim.status[k] == fit.status
        if fit.converged:
            found = [*sim.coef[k], *sim.se[k], sim.deviance[k], *errors[k] ** 2]
            expected = [*fit.coef, *fit.se, fit.deviance, *np.diag(fit.cov("observed"))]
            assert_allclose(found, expected, rtol=1e-4, atol=1e-5)
        if shaped and fit.status != "no_mle":
            poisson = fit_quietly(fit.model.with_family(NegativeBinomial(1e15)))
            gain = 2 * (fit.loglik - poisson.loglik)
            assert_allclose(
                [sim.shape[k], sim.lr_against_poisson[k]], [fit.shape, gain], 1e-4, 1e-6
            )
        elif not shaped:
            at_truth = fit.model.loglik(beta) + np.log(np.linalg.det(sim.expected_information)) / 2
            assert sim.lr_statistic[k] == pytest.approx(
                2 * (fit.penalised_loglik - at_truth), abs=1e-6
            )


def test_a_simulation_from_a_fit_keeps_its_shape_or_penalty():
    fit = gt.glm("breaks ~ tension", gt.load("yarn"), "negative_binomial")
    sim = gt.simulate(fit, n_sim=300)
    mu = fit.fitted.to_numpy()
    assert ((sim.responses() - mu) ** 2).mean() == pytest.approx(
        np.mean(mu + mu**2 / fit.shape), 0.05
    )
    assert np.std(sim.shape) > 1
    with pytest.raises(gt.InputError, match="estimated shape"):
        sim.lr_statistic.mean()
    firth = gt.glm("y ~ x", {"x": [1, 2, 3, 4], "y": [0, 0, 1, 1]}, "binomial", penalty="firth")
    assert gt.simulate(firth, n_sim=300).n_failed == 0
