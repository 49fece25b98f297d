"""Each press of `inside_irls` shows one part of an iteration, with the textbook's numbers."""

import numpy as np
import pytest

import glmteach as gt
from glmteach import views

from ..browser import needs_browser
from ..common import counts
from .pages import has_mark, html_of, marks_of, opened

X, Y = gt.load("counts").to_numpy().T
ETA = np.polyval(np.polyfit(X, np.log(8) + (Y - 8) / 8, 1), X)  # after one step from a flat start
MU = np.exp(ETA)
Z = ETA + (Y - MU) / MU
SLOPE, INTERCEPT = np.polyfit(X, Z, 1, w=np.sqrt(MU))


def view(stage, k=1):
    return views.inside_irls().view(example="counts: Poisson, log", k=k, stage=stage)


def test_each_y_goes_from_its_mean_along_the_tangent_to_its_z():
    assert not marks_of(view("the curve").panels[2], name="z 1")
    now = view("z")
    (_, link, regression), ((_, link_before, regression_before),) = now.panels, now.via
    for panel, x, y in [
        (link_before, MU, ETA),
        (link, Y, Z),
        (regression_before, X, ETA),
        (regression, X, Z),
    ]:
        (dots,) = marks_of(panel, name="z 1")
        assert dots.x == pytest.approx(x) and dots.y == pytest.approx(y)
    assert link.y.limits == regression.y.limits


def test_the_weights_come_next_as_areas():
    assert np.ptp(marks_of(view("z").panels[2], name="weights 1")[0].size) == 0
    areas = marks_of(view("the weights").panels[2], name="weights 1")[0].size ** 2
    assert areas / areas[0] == pytest.approx(MU / MU[0])


def test_the_line_is_fitted_and_only_then_does_the_curve_follow():
    along = np.linspace(-1, 1, 60)
    line, fitted = INTERCEPT + SLOPE * along, view("the regression")
    assert not has_mark(view("the weights").panels[2], along, line)
    assert has_mark(fitted.panels[2], along, line)
    assert float(fitted.caption.table.rows[1][2]) == pytest.approx(SLOPE, abs=1e-5)
    assert not has_mark(fitted.panels[0], along, np.exp(line))
    assert has_mark(view("the curve", k=2).panels[0], along, np.exp(line))


def test_a_fit_with_weights_an_offset_and_two_covariates_gets_its_own_iterates():
    table = gt.load("hospital").assign(m=np.arange(1, 26), o=np.linspace(0, 1, 25))
    fit = gt.glm("duration ~ age + temp1", table, "gamma", "log", weights="m", offset="o")
    widget, order = (
        views.inside_irls(fit, against="temp1"),
        np.argsort(table["temp1"], kind="stable"),
    )
    now = widget.view(k=1, stage="the regression")
    eta = fit.trace[1].eta
    z = (eta + table["duration"] / np.exp(eta) - 1).to_numpy()
    assert has_mark(now.panels[2], table["temp1"][order], z[order])
    assert "offset" in now.panels[2].y.label
    result = [float(cell) for cell in now.caption.table.rows[1][1:4]]
    assert result == pytest.approx(fit.trace[2].beta, rel=1e-5)
    assert "The curve follows" in widget.view(k=2).caption.text


def test_an_iterate_that_no_regression_gave_is_called_so():
    widget = views.inside_irls(counts("identity").fit("newton", start=[7, 5]))
    assert "not the last regression's result (Newton-Raphson)" in widget.view(k=1).caption.text


@pytest.mark.filterwarnings("ignore::glmteach.errors.FitWarning")
def test_only_a_fit_that_converged_is_said_to_have():
    separated = gt.glm("y ~ x", {"x": np.arange(6), "y": [0, 0, 0, 1, 1, 1]}, "binomial")
    for fit in (counts().fit(), counts().fit(max_iter=1), separated):
        words = views.inside_irls(fit).view(k=fit.n_iter, stage="the regression").caption.text
        assert ("has converged" in words) == fit.converged


def test_the_caption_says_whether_the_weights_differ_now_or_later():
    def said(example, k, stage):
        return views.inside_irls().view(example=example, k=k, stage=stage).caption.text

    assert "will differ" in said("beetles: binomial, logit", 0, "the weights")
    assert "will differ" not in said("beetles: binomial, logit", 1, "the weights")
    assert "will differ" not in said("hospital: Gamma, log", 0, "the weights")
    assert "ordinary least squares" in said("hospital: Gamma, log", 1, "the regression")


def test_slips_are_named():
    with pytest.raises(gt.InputError, match=r"model.fit\(\)"):
        views.inside_irls(counts())
    with pytest.raises(gt.InputError, match="Give that fit"):
        views.inside_irls(against="x")


@needs_browser
def test_pointing_at_a_row_rings_it_in_every_panel(page):
    reader = opened(page, html_of(views.inside_irls()) * 2)  # a second copy must not interfere
    reader.press("Forward")
    box = reader.root.locator(".gt-panel").first.locator(".gt-mark.grey").bounding_box()
    page.mouse.move(box["x"] + 4, box["y"] + box["height"] - 4)  # the lowest dose
    tip = reader.root.locator(".gt-tip:visible").inner_text()
    mu, y = 291 / 481, 6 / 59
    z = np.log(mu / (1 - mu)) + (y - mu) / (mu * (1 - mu))
    assert tip == f"y {y:.3g}, μ {mu:.3g}, z −{-z:.3g}, weight {59 * mu * (1 - mu):.3g}"
    rings = [
        ring.get_attribute("d").count("m-10") for ring in reader.root.locator(".gt-ring").all()
    ]
    assert rings == [2, 3, 2]
    page.mouse.move(0, 0)
    assert not reader.root.locator(".gt-ring").first.get_attribute("d")
