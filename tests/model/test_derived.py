"""A derived model, a subclass and a pickle keep nothing that has stopped being true."""

import pickle
import re

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import glmteach as gt
from glmteach.families import Binomial, Gamma, NegativeBinomial, Poisson

from ..common import ROOT, with_intercept

RECIPES = re.findall(
    r"(?s)```python\n(.*?)```", (ROOT / "docs" / "contributing.md").read_text(encoding="utf-8")
)


def recipe(word):
    space = {}
    exec(next(code for code in RECIPES if word in code), space)
    return space


def test_the_recipe_for_a_family_gives_fits_residuals_and_simulations():
    space = recipe("class Geometric")
    fit = space["fit"].update(tol=1e-13)  # since the two start from different means
    known = fit.update(family=NegativeBinomial(shape=1))  # the same law, by another route
    assert_allclose([*fit.coef, *fit.se, fit.aic], [*known.coef, *known.se, known.aic], rtol=1e-7)
    assert_allclose(fit.residuals("quantile"), known.residuals("quantile"), atol=1e-7)
    assert_allclose(space["simulation"].coef.std(axis=0), fit.se, rtol=0.1)
    replicates = [space["simulation"].refit(k).residuals("quantile", seed=k) for k in range(10)]
    assert stats.kstest(np.concatenate(replicates), "norm").pvalue > 0.01


def test_the_recipe_for_a_family_gives_no_aic_for_counts_that_are_not_whole():
    family, polio = recipe("class Geometric")["Geometric"](), gt.load("polio")
    with pytest.warns(gt.FitWarning, match="quasipoisson"):
        fit = gt.glm("cases ~ time", polio.assign(cases=polio["cases"] + 0.3), family=family)
    assert np.isnan(fit.aic)


def test_a_deviance_that_is_nan_at_zero_is_blamed_and_not_the_model():
    (code,) = (code for code in RECIPES if "class Geometric" in code)
    with pytest.raises(
        gt.InputError, match="unit_deviance of the geometric family is NaN at y = 0"
    ):
        exec(code.replace("xlogy(y, y / mu)", "y * np.log(y / mu)"), {})


def test_the_recipe_for_a_method_reaches_the_estimate():
    fit = recipe("def damped_step")["fit"]
    assert fit.converged and fit.trace[-1].note == "damped_step"
    assert (abs(fit.coef - fit.update(method="auto").coef) < 0.01 * fit.se).all()


def test_a_derived_model_equals_one_made_afresh():
    X, y = with_intercept(range(6)), np.array([0, 0, 0, 1, 1, 1.0])
    model = gt.GLM.from_formula("y ~ x", {"x": X[:, 1], "y": y}, "binomial")
    other = np.array([1, 0, 1, 0, 1, 0.0])
    model.fit(penalty="firth").summary()
    assert model.separation is not None and model.deviance([0, 1]) > 0  # so that caches are full
    keep = np.arange(6) != 2
    pairs = [
        (model.with_response(other), gt.GLM(X, other, "binomial")),
        (
            model.with_design(X[:, :1], ("a",), X[:, 1]),
            gt.GLM(X[:, :1], y, "binomial", None, None, X[:, 1]),
        ),
        (model.with_rows(keep, X[keep], model.names), gt.GLM(X[keep], y[keep], "binomial")),
    ]
    for derived, fresh in pairs:
        beta = np.ones(len(fresh.names))
        assert (derived.separation is None) == (fresh.separation is None)
        assert_allclose(derived.score(beta), fresh.score(beta))
        assert_allclose(derived.orthonormal.deviance(beta), fresh.orthonormal.deviance(beta))
    assert pairs[1][0].formula is None and pairs[2][0].formula is None


@pytest.mark.parametrize("options", [{}, {"penalty": "firth"}, {"family": "negative_binomial"}])
def test_a_pickle_holds_no_cache(options):
    fit = gt.glm("breaks ~ wool + tension", gt.load("yarn"), **options)
    before = len(pickle.dumps(fit))
    fit.summary(), fit.leverage, fit.model.score(fit.coef), fit.trace[1].score
    again = pickle.dumps(fit)
    assert len(again) == before and b"_latest" not in again and b"_orthonormal" not in again


@pytest.mark.parametrize(
    ("parent", "formula", "table", "options"),
    [
        (Poisson, "cases ~ time", "polio", {"penalty": "firth"}),
        (Poisson, "cases ~ time", "polio", {"weights": "month"}),
        (Binomial, "HG ~ NV", "endometrial", {"penalty": "firth"}),
        (Binomial, "cbind(killed, exposed - killed) ~ log_dose", "beetles", {}),
        (Gamma, "duration ~ age", "hospital", {"weights": "age"}),
        (NegativeBinomial, "cases ~ time", "polio", {}),
    ],
)
def test_a_subclass_that_changes_nothing_changes_nothing(parent, formula, table, options):
    mine = type("Mine", (parent,), {"name": "mine"})
    a, b = (gt.glm(formula, gt.load(table), kind(), **options) for kind in (mine, parent))
    assert_allclose([*a.coef, *a.se, a.aic], [*b.coef, *b.se, b.aic])
    assert_allclose(a.residuals("quantile"), b.residuals("quantile"))
    assert_allclose(gt.simulate(a, n_sim=5).coef, gt.simulate(b, n_sim=5).coef, rtol=1e-5)


def test_a_subclass_with_another_variance_gets_nothing_that_was_for_its_parents():
    class Doubled:
        def variance(self, mu):
            return 2 * super().variance(mu)

        def variance_prime(self, mu):
            return 2 * super().variance_prime(mu)

        def unit_deviance(self, y, mu):
            return super().unit_deviance(y, mu) / 2

    polio, wide = gt.load("polio"), type("Wide", (Doubled, Poisson), {})()
    fit = gt.glm("cases ~ time", polio, wide)
    assert np.isnan(fit.aic)
    for attempt in (
        lambda: fit.update(penalty="firth"),
        lambda: fit.residuals("quantile"),
        lambda: gt.simulate(fit, n_sim=2),
        lambda: fit.update(family=type("Wider", (Doubled, NegativeBinomial), {})()),
    ):
        pytest.raises(gt.InputError, attempt)
