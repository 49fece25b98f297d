"""aliased="drop", subset=, test= and bic: against R, and for the fits that R's glm lacks."""

import pickle
import warnings

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import glmteach as gt

from ..common import cases, with_intercept
from ..formula.against_r import tables

CASES = cases("aliased")
DATA = pd.DataFrame(CASES["data"])
KINDS = [{}, {"family": "negative_binomial"}, {"penalty": "firth"}, {"family": "quasipoisson"}]


def close(ours, theirs):
    assert_allclose(np.array(ours, dtype=float), np.array(theirs, dtype=float), 2e-5, 1e-7)


@pytest.mark.parametrize("case", CASES["fits"], ids=lambda c: f"{c['formula']}, {c['subset']}")
def test_a_fit_and_its_tables_are_as_in_r(case):
    options = {"subset": case["subset"], "aliased": "drop", "tol": 1e-12}
    fit = gt.glm(case["formula"], DATA, case["family"], case["link"], **options)
    coef = pd.Series(case["coef"], case["names"], dtype=float)
    assert list(fit.coef.index) == list(coef.dropna().index)
    close(fit.coef, coef.dropna())
    close(fit.se, case["se"])
    for name in ("deviance", "df_resid", "aic", "bic"):
        close(getattr(fit, name), case[name])
    for name in coef.index[coef.isna()]:
        assert name in " ".join(str(fit.summary()).split())

    for test in ("Chisq", "F"):
        with warnings.catch_warnings(action="ignore"):
            table = gt.anova(fit, test=test).iloc[1:]
        close(table["df"], case["anova"]["df"])
        close(table["change"], case["anova"]["change"])
        close(table["p_value"], case["anova"][test])
    table = gt.drop1(fit)
    assert list(table.index) == case["drop1"]["terms"]
    close(table["df"], case["drop1"]["df"])
    close(table["deviance"], case["drop1"]["deviance"])


def test_the_generated_formulas_keep_their_columns_or_get_rs_rank():
    generated = cases("formulas")
    data, _ = tables(generated)
    kept = dropped = 0
    for case in generated["formulas"][::4]:
        with warnings.catch_warnings(record=True) as said:
            warnings.simplefilter("always")
            try:
                model = gt.GLM.from_formula(case["formula"], data, "gaussian", aliased="drop")
            except gt.InputError:
                continue
        if "rank" not in case or any("where R" in str(one.message) for one in said):
            continue
        if np.linalg.cond(model.X / np.linalg.norm(model.X, axis=0)) < 1e7:  # R's own threshold
            assert len(model.names) == case.get("whole", case)["rank"], case["formula"]
            kept, dropped = kept + 1, dropped + (model.aliasing is not None)
    assert kept > 80 and dropped > 5


@pytest.mark.parametrize("kind", KINDS, ids=str)
def test_dropping_equals_the_model_written_without_the_column(kind):
    fit = gt.glm("count ~ x + z + total + a", DATA, aliased="drop", subset=DATA.z > -1, **kind)
    plain = gt.glm("count ~ x + z + a", DATA[DATA.z > -1], **kind)
    for one in (fit, fit.update(), pickle.loads(pickle.dumps(fit))):
        pd.testing.assert_series_equal(one.coef, plain.coef)
        close([one.aic, one.bic, *one.se], [plain.aic, plain.bic, *plain.se])
        close(one.predict(DATA), plain.predict(DATA))
    close(fit.conf_int(method="profile"), plain.conf_int(method="profile"))
    close(gt.drop1(fit).loc["a"], gt.drop1(plain).loc["a"])
    assert gt.drop1(fit).loc["x", "df"] == 0  # total takes its place
    close(gt.anova(fit, test="Chisq").loc["a"], gt.anova(plain, test="Chisq").loc["a"])


@pytest.mark.parametrize("kind", KINDS, ids=str)
def test_the_mean_of_an_empty_cell_is_not_predicted(kind):
    fit = gt.glm("count ~ a * b", DATA, aliased="drop", **kind)
    new = pd.DataFrame({"a": ["p", "q", "r", "p"], "b": ["u", "w", "w", "v"]})
    with pytest.warns(gt.FitWarning, match="nothing about the mean in rows 0 and 1"):
        found = fit.predict(new)
    assert found.isna().all(axis=1).tolist() == [True, True, False, False]
    with pytest.raises(gt.InputError, match="aq:bw"):
        fit.wald_test("aq:bw")


def test_the_default_refuses_and_offers_to_drop():
    X = with_intercept(DATA.x, DATA.z, DATA.total)
    for make in (lambda **o: gt.GLM(X, DATA["count"], **o), gt.GLM.from_formula):
        given = ("count ~ a * b", DATA) if make == gt.GLM.from_formula else ()
        with pytest.raises(gt.RankError, match="aliased='drop'"):
            make(*given)
        assert make(*given, aliased="drop").fit().converged


@pytest.mark.parametrize(
    ("subset", "said"),
    [
        ([0, 1, 2], "True or False for each of the 35 rows"),
        ((DATA.x > 1).astype(int), "True or False"),
        (DATA.x > 99, "no rows are left"),
        ((DATA.x > 1)[::-1], "labels|order"),
        ("xx > 1", "xx"),
    ],
)
def test_a_subset_that_could_mean_two_things_is_refused(subset, said):
    with pytest.raises(gt.InputError, match=said):
        gt.glm("count ~ x", DATA, subset=subset)


def test_update_keeps_or_replaces_the_subset_and_tests_need_the_same_one():
    fit = gt.glm("count ~ x", DATA, subset=DATA.z > 0)
    assert fit.update(". ~ . + z").model.index.equals(DATA.index[DATA.z > 0])
    assert len(fit.update(subset=None).model.y) == len(DATA)
    with pytest.raises(gt.InputError, match="same rows"):
        gt.anova(fit, gt.glm("count ~ x + z", DATA))


def test_bic_counts_the_shape_and_is_nan_with_no_likelihood():
    wide = gt.glm("count ~ x", DATA, "negative_binomial")
    close(wide.bic, 3 * np.log(len(DATA)) - 2 * wide.loglik)
    assert np.isnan(gt.glm("count ~ x", DATA, penalty="firth").bic)


def test_f_with_a_known_dispersion_warns_and_another_test_is_refused():
    fit = gt.glm("count ~ a", DATA)
    with pytest.warns(gt.FitWarning, match="known dispersion"):
        close(gt.drop1(fit, test="F")["statistic"], gt.drop1(fit)["statistic"] / 2)
    with pytest.raises(gt.InputError, match="'Chisq' and 'F'"):
        gt.anova(fit, test="Rao")
