"""The 17 fits of the course's data agree with R."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import glmteach as gt

from ..common import SEASONAL, cases, counts, model_of

each_case = pytest.mark.parametrize("case", cases("reference"), ids=lambda case: case["name"])


def table_of(case):
    table = gt.load(case["name"].partition("-")[0])
    if "annual_temp" in table:
        heat = table["annual_temp"] - table["annual_temp"].min()
        table["temp"] = 10 * heat / heat.max()
    return table


@each_case
def test_every_expected_field(case):
    fit, expect = model_of(case).fit(), dict(case["expect"])
    assert fit.status == expect.pop("outcome")
    assert np.abs((fit.coef - expect.pop("coef")) / expect["se"]).max() < 1e-3
    ours = {
        "se_sandwich": np.sqrt(np.diag(fit.cov("sandwich"))),
        "pearson_residuals": fit.residuals("pearson"),
        "deviance_residuals": fit.residuals("deviance"),
        "se_fitted": fit.predict()["se"],
    }
    for field, value in expect.items():
        found = ours[field] if field in ours else getattr(fit, field)
        # R's stopping rule leaves up to 1e-4 standard errors, to which a deviance is blind.
        rtol = 1e-8 if field in ("deviance", "null_deviance", "aic", "df_resid") else 2e-4
        assert_allclose(found, value, rtol=rtol, atol=rtol * np.mean(np.abs(value)), err_msg=field)


@each_case
@pytest.mark.parametrize("method", ["auto", "irls", "fisher"])
def test_the_path_is_rs(case, method):
    fit = gt.glm(case["formula"], table_of(case), case["family"], case["link"], method=method)
    assert fit.n_iter == case["R"]["n_iter"]
    assert fit.trace[0].beta is None
    assert_allclose([it.beta for it in fit.trace[1:]], case["R"]["path"], rtol=1e-8)


@each_case
def test_rs_standard_errors_come_from_the_last_but_one_iterate(case):
    fit = model_of(case).fit()
    before, last = fit.trace[-2], fit.trace[-1]
    dispersion = 1.0
    if not fit.model.family.fixed_dispersion:
        dispersion = before.working_weights @ last.rows.working_residual**2 / fit.df_resid
    se = np.sqrt(dispersion * np.diag(np.linalg.inv(before.information)))
    assert_allclose(se, case["R"]["se"], rtol=1e-7)


def test_the_published_digits():
    polio = gt.glm(f"cases ~ time + {SEASONAL}", gt.load("polio"))
    assert (polio.n_iter, f"{polio.coef['time']:.6f} {polio.aic:.2f}") == (5, "-0.004799 557.90")
    stay = gt.glm("duration ~ age + temp1", gt.load("hospital"), "Gamma", "LOG")
    assert stay.n_iter == 6
    assert stay.coef.round(6).tolist() == [-28.654096, 0.0149, 0.306624]
    assert stay.dispersion == pytest.approx(0.2690233, abs=1e-7)


SCORING = [[7.451389, 4.937500], [7.451632, 4.935314]]
PATHS = {"fisher": SCORING, "irls": SCORING, "newton": [[7.405843, 4.990947], [7.450329, 4.937759]]}


@pytest.mark.parametrize("method", PATHS)
def test_the_paths_from_7_5(method):
    model, step = counts("identity"), getattr(gt, f"{method}_step")
    first = step(model, [7, 5])
    assert_allclose([first, step(model, first)], PATHS[method], atol=5e-7, rtol=0)
    fit = model.fit(method, start=[7, 5], tol=1e-14)
    assert_allclose(fit.trace.path[:3], [[7, 5], *PATHS[method]], atol=5e-7, rtol=0)
    assert_allclose(fit.coef, [7.451633, 4.935300], atol=5e-7, rtol=0)
