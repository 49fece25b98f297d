"""Inputs that trouble GLM software: the 28 on file, and a second input of each kind."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import optimize, stats

import glmteach as gt

from .. import oracle, sweep
from ..common import SEASONAL, cases, failing, model_of, sliced, with_intercept

ERRORS = {"rank_deficient": gt.RankError, "invalid_input": gt.InputError}


@pytest.mark.parametrize("case", cases("hard"), ids=lambda case: case["name"])
def test_case_on_file(case):
    expect = case["expect"]
    if expect["outcome"] in ERRORS:
        with pytest.raises(ERRORS[expect["outcome"]]):
            model_of(case).fit()
        return
    model = model_of(case)
    fit = model.fit() if expect["outcome"] == "converged" else failing(model, expect["outcome"])
    assert fit.status == expect["outcome"]
    if "coef" in expect:
        assert np.abs((fit.coef - expect["coef"]) / expect["se"]).max() < 0.01
        assert_allclose(fit.se, expect["se"], rtol=1e-3)
    for field in {"deviance", "null_deviance", "aic"} & set(expect):
        assert getattr(fit, field) == pytest.approx(
            expect[field], rel=1e-6, abs=1e-9 * (not expect[field])
        )


x = np.linspace(0, 1, 24)
wave = np.sin(37 * x)
mixed = (np.arange(24) * 7 % 24 < 6 + 12 * x).astype(float)
tallies = np.array([0, 1, 0, 0, 2, 0, 0, 1, 1, 0, 2, 1, 3, 2, 4, 6, 5, 9, 8, 12, 15, 14, 21, 26.0])
doses, trials = np.array([-4, -3, -2, -1, 0, 1, 2, 3, 4, 45.0]), np.array([9000] * 9 + [1])
Z = with_intercept(x)


def solvable(family, link, y, Z=Z, X=None, **extras):
    return gt.GLM(Z if X is None else X, y, family, link, **extras), Z


# The oracle judges each on Z, a well-scaled design with the same column space.
SOLVABLE = {
    "no valid first step": lambda: solvable(
        "gamma", "inverse", np.where(x == 1, 0.05, np.exp(4 * x + wave))
    ),
    "bounded link, interior": lambda: solvable("binomial", "identity", np.roll(mixed, 1)),
    "responses of many orders": lambda: solvable("exponential", "log", 10 ** (7 * wave)),
    "smallest responses dominate": lambda: solvable(
        "gamma", "identity", (1 + 9 * x) * 10 ** (-5.0 * (wave > 0.9)) * (1.3 + wave)
    ),
    "responses that cannot start": lambda: solvable(
        "gaussian", "sqrt", np.where(x == 0, 0, (1 + 3 * x) ** 2 + 3 * wave)
    ),
    "unequal groups with leverage": lambda: solvable(
        "binomial",
        "cloglog",
        [0.5, 0, 0.02, 1, 0.9],
        with_intercept([-30, -1, 0, 0.2, 25]),
        weights=[2, 50, 500, 5, 10],
    ),
    "one distant zero": lambda: solvable(
        "quasipoisson", "log", [*np.rint(np.exp(1 + 6 * x)), 0], with_intercept([*x, 60])
    ),
    "far point, cloglog": lambda: solvable(
        "binomial", "cloglog", [*mixed, 1], with_intercept([*x, 1e4])
    ),
    "very far point, probit": lambda: solvable(
        "binomial", "probit", [*mixed, 1], with_intercept([*x, 1e9])
    ),
    "far zero whose mean underflows": lambda: solvable(
        "poisson", "log", [*tallies, 0], with_intercept([*x, -1e4])
    ),
    "raw years": lambda: solvable(
        "gamma", "log", 2 + wave, np.vander(x, 5, True), np.vander(1998 + np.arange(24.0), 5, True)
    ),
    "timestamps": lambda: solvable(
        "poisson", "sqrt", tallies + 2, X=with_intercept(1.7e12 + 1000 * np.arange(24))
    ),
    "tiny responses": lambda: solvable("gaussian", "inverse", 1e-12 * (2 + x + wave / 2)),
    "huge responses": lambda: solvable("inverse_gaussian", "identity", 1e13 * (2 + x + wave)),
    "huge counts": lambda: solvable("poisson", "log", np.rint(1e12 * np.exp(x) + 1e6 * wave)),
    "large offsets, probit": lambda: solvable("binomial", "probit", mixed, offset=60 + 40 * wave),
    "large offsets, Poisson": lambda: solvable("poisson", "log", tallies, offset=300 * wave),
    "offset outside the region": lambda: solvable(
        "poisson", "identity", tallies + 1, offset=-50 * x**3
    ),
    "survey weights": lambda: solvable("binomial", "cloglog", mixed, weights=1e6 * (1.1 + wave)),
    "saturated table": lambda: solvable(
        "binomial", "probit", [0.1, 0.5, 0.99], np.tril(np.ones((3, 3))), weights=[10, 8, 100]
    ),
    "exact fit": lambda: solvable("gamma", "log", np.exp(1 + x)),
    "success deep in the cloglog tail": lambda: solvable(
        "binomial",
        "cloglog",
        np.append(np.rint(9000 * oracle.H["cloglog"](-doses[:-1])) / 9000, 1),
        with_intercept(doses),
        weights=trials,
    ),
    "failure beyond underflow, probit": lambda: solvable(
        "binomial",
        "probit",
        np.append(np.rint(9000 * oracle.H["probit"](1.5 * doses[:-1])) / 9000, 0),
        with_intercept(doses),
        weights=trials * [*[50] * 9, 1],
    ),
    "overlap by a hair": lambda: solvable(
        "binomial", "logit", [0, 0, 1, 0, 1, 1], with_intercept([1, 2, 3, 3 + 1e-6, 4, 5])
    ),
}


@pytest.mark.parametrize("kind", SOLVABLE)
def test_second_input_with_an_mle(kind):
    model, plain = SOLVABLE[kind]()
    fit = model.fit()
    assert fit.converged and np.isfinite(fit.coef).all()
    assert sweep.objection(fit, plain) is None


def test_second_seasonal_model_with_no_valid_start():
    model = gt.GLM.from_formula(
        f"cases ~ {SEASONAL} + sqrt(time)", gt.load("polio"), "quasipoisson", "identity"
    )
    fit = model.fit()
    assert "started again" in fit.message
    assert sweep.objection(fit, model.X / np.abs(model.X).max(axis=0)) is None


rare = (np.arange(24) >= 21).astype(float)
year = 1998 + np.arange(24.0)
NO_MLE = {
    "complete, probit": ("binomial", "probit", [x, wave], x + wave > 0.5, [0, 1, 2], range(24)),
    "complete, cauchit": ("binomial", "cauchit", [x], x > 0.5, [0, 1], range(24)),
    "rare indicator": (
        "quasibinomial",
        "cloglog",
        [x, rare],
        mixed * (1 - rare),
        [2],
        [21, 22, 23],
    ),
    "tie at the cut": ("binomial", "logit", [[1, 2, 3, 3, 4]], [0, 0, 0, 1, 1], [0, 1], [0, 1, 4]),
    "tie at a timestamp": (
        "binomial",
        "logit",
        [1.7e9 + np.array([1, 3, 3, 4])],
        [0, 0, 1, 1],
        [0, 1],
        [0, 3],
    ),
    "zeros in the reference level": (
        "poisson",
        "log",
        [1 - rare],
        tallies * (1 - rare),
        [0, 1],
        [21, 22, 23],
    ),
    "zeros beside raw years": (
        "quasipoisson",
        "log",
        [year, year**2, year**3, rare],
        tallies * (1 - rare),
        [4],
        [21, 22, 23],
    ),
    "zeros, inverse link": ("poisson", "inverse", [rare], tallies * (1 - rare), [1], [21, 22, 23]),
    "zeros, relative risk": ("binomial", "log", [rare], mixed * (1 - rare), [1], [21, 22, 23]),
    "a level with a negative mean": (
        "gaussian",
        "log",
        [rare],
        [*(2 + wave[:21]), 1, -2, 0.5],
        [1],
        [21, 22, 23],
    ),
    "nothing but zeros": ("poisson", "log", [x], 0 * x, [0, 1], range(24)),
}


@pytest.mark.parametrize("kind", NO_MLE)
@pytest.mark.parametrize("method", ["auto", "newton", "irls"])
def test_second_input_with_no_mle(kind, method):
    family, link, columns, y, runaway, rows = NO_MLE[kind]
    model = gt.GLM(with_intercept(*columns), y, family, link)
    fit = failing(model, "no_mle", method=method, start=None if method == "auto" else "mean")
    assert [j for j, name in enumerate(model.names) if f"'{name}'" in fit.message] == runaway
    assert np.flatnonzero(model.separation.rows).tolist() == list(rows)
    assert f"rows {rows[0]}" in fit.message
    summary = str(fit.summary())
    assert summary.startswith("PROBLEM (no_mle)") and "Pr(>" not in summary
    assert fit.se.isna().all() and fit.p_value.isna().all()


def test_separation_in_a_large_table_and_its_cure_by_one_row():
    rng = np.random.default_rng(1)
    X = with_intercept(*rng.normal(size=(3, 20_000)), np.arange(20_000) % 4000 == 7)
    y = (rng.random(20_000) < 0.4) | (X[:, 4] == 1)
    assert (
        "rows 7, 4007, 8007, 12007 and 16007" in failing(gt.GLM(X, y, "binomial"), "no_mle").message
    )
    y[7] = False
    assert gt.GLM(X, y, "binomial").fit().converged


# Family, link, responses, the row on the edge, and η along that edge for a slope b.
EDGES = {
    "identity Poisson": ("poisson", "identity", tallies, 0, lambda b: b * x),
    "sqrt Poisson": ("poisson", "sqrt", np.rint(20 * x**5), 0, lambda b: b * x),
    "identity binomial": (
        "binomial",
        "identity",
        np.maximum(mixed, x > 0.6),
        23,
        lambda b: 1 - b * (1 - x),
    ),
}


@pytest.mark.parametrize("kind", EDGES)
def test_second_input_on_the_boundary(kind):
    family, link, y, row, edge = EDGES[kind]
    fit = failing(gt.GLM(Z, y, family, link), "boundary")
    assert f"row {row} is at the limit" in fit.message

    def deviance(slope):
        eta = np.clip(edge(slope), 1e-100, 1 - 1e-15 if family == "binomial" else np.inf)
        return oracle.deviance(family, link, y, np.ones(24), eta)

    best = optimize.minimize_scalar(
        deviance, bounds=(0, 1 if family == "binomial" else 50), options={"xatol": 1e-10}
    )
    assert fit.deviance == pytest.approx(best.fun, rel=1e-7)


@pytest.mark.parametrize("link", ["identity", "sqrt"])
def test_a_level_of_zeros_is_a_boundary_where_the_link_can_reach_zero(link):
    fit = failing(gt.GLM(with_intercept(rare), tallies * (1 - rare), "poisson", link), "boundary")
    assert "rows 21, 22 and 23" in fit.message
    assert fit.fitted[0] == pytest.approx(tallies[:21].mean())


def test_a_flat_ridge_is_not_called_converged():
    model = gt.GLM(with_intercept([-1, 0, 0, 1]), [0, 3, 5, 0], "poisson", "identity")
    assert "flat in some direction" in failing(model, "not_converged").message


def test_a_lower_local_maximum_is_left_for_a_higher_one():
    # One row wants the intercept at 0, and two want it at -40.
    model = gt.GLM(np.ones(3), [0.5] * 3, "binomial", "cauchit", [2] * 3, offset=[0, 40, 40])
    poor, good = model.fit("irls", [0]), model.fit(start=[0])
    assert poor.converged and good.deviance < poor.deviance - 1
    assert "another, lower maximum" in good.message


@pytest.mark.parametrize(
    ("columns", "finding"),
    [
        ([x, wave, 3 * x - wave / 7], "'x3' is a combination of 'x1' and 'x2'"),
        ([0 * x, x], "'x1' is zero in every row"),
        ([0 * x + 7], "'x1' is a combination of 'x0'"),
        ([1.7e9 + 60 * x, 1.7e9 + 60 * x + tallies, tallies], "'x3' is a combination of"),
        (np.random.default_rng(0).normal(size=(24, 24)), "25 columns but only 24 rows"),
    ],
)
def test_second_input_of_deficient_rank(columns, finding):
    with pytest.raises(gt.RankError, match=finding):
        gt.GLM(with_intercept(*columns), tallies + 1, "gamma", "log")


def test_second_input_with_rows_of_weight_zero():
    padded = gt.GLM(
        with_intercept([*x, 1e300, np.nan]),
        [*(2 + wave), -1, np.nan],
        "inverse_gaussian",
        "log",
        [*np.ones(24), 0, 0],
    )
    fit, plain = padded.fit(), gt.GLM(Z, 2 + wave, "inverse_gaussian", "log").fit()
    for field in ("coef", "se", "df_resid", "aic", "null_deviance", "leverage"):
        assert_allclose(getattr(fit, field), getattr(plain, field))
    assert "2 rows of weight zero" in str(fit.summary())


def test_second_input_without_an_intercept():
    fit = gt.GLM(x, mixed, "binomial", "probit", offset=wave).fit()
    assert fit.null_deviance == pytest.approx(
        oracle.deviance("binomial", "probit", mixed, np.ones(24), wave)
    )


def test_second_input_for_aic_with_group_means():
    m = 1 + np.arange(24) % 3
    fit = gt.GLM(Z, tallies / m, "poisson", weights=m).fit()
    assert fit.aic == pytest.approx(4 - 2 * stats.poisson.logpmf(tallies, m * fit.fitted).sum())


@pytest.mark.parametrize("first", sliced(range(0, 660, 66), 5))
def test_a_slice_of_the_sweep(first):
    verdicts = {seed: sweep.judge(seed) for seed in range(first, first + 66)}
    assert {seed: v for seed, v in verdicts.items() if v[1] or v[0] == "not_converged"} == {}


def test_the_oracle_objects_to_a_false_claim_of_convergence():
    early = failing(gt.GLM(Z, tallies), "not_converged", max_iter=2)
    assert "optimiser gains" in sweep.objection(
        gt.Fit(early.model, early.trace, "converged", ""), Z
    )
