"""Four widgets compute in the page. Python draws their still pictures, which must say the same."""

import re

import numpy as np
import pytest
from scipy import stats

import glmteach as gt
from glmteach import views

from ..browser import needs_browser
from ..common import sliced
from .pages import has_mark, html_of, marks_of, opened

CASES = {
    "slice": (lambda: views.likelihood_explorer(1.4, pulls=False), {"slope": 1.05}),
    "pulls": (views.likelihood_explorer, {"intercept": 2.4, "slope": 1.4}),
    "best intercept": (views.likelihood_explorer, {"intercept": 1.7, "slope": 1.05}),
    "overshoot": (views.newton_explorer, {"start": 0.25}),
    "way back": (views.newton_explorer, {"start": 0.25, "k": 1}),
    "past": (views.newton_explorer, {"start": 1}),
    "last step": (views.newton_explorer, {"k": 5}),
    "arrived": (views.newton_explorer, {"start": 1.5, "k": 8}),
    "invalid": (views.newton_explorer, {"link": "identity", "start": 3, "k": 1}),
    "tests": (views.three_tests, {"successes": 19, "null": -0.5}),
    "no Wald": (views.three_tests, {"successes": 20}),
    "overlap": (views.separation_explorer, {"link": "probit", "place": 5.1}),
    "touching": (views.separation_explorer, {"link": "cloglog", "place": 5}),
    "Firth": (lambda: views.separation_explorer(firth=True), {"place": 4.5}),
}


def plain(text):
    """The two languages write a minus sign and an exponent differently."""
    return re.sub(r"(e[+-])0(?=\d)", r"\1", text.replace("−", "-"))


@needs_browser
@pytest.mark.parametrize("case", sliced(CASES, 4))
def test_the_page_and_the_frame_have_the_same_titles_legend_words_and_numbers(page, case):
    make, settings = CASES[case]
    widget = make()
    for name, value in settings.items():
        widget.controls[name].value = value
    reader, view = opened(page, html_of(widget)), widget.frame.view
    (table, legend), own = reader.results([{}], "r => [r.table, r.legend]")[0], view.caption.table
    assert plain(reader.words) == plain(view.caption.text)
    assert plain(str(table)) == plain(str([list(own.header), *own.rows]))
    assert {entry[1] for entry in legend} == {mark.label for mark in view.legend}
    titles = reader.root.locator(".gt-title").all_text_contents()
    assert titles == [panel.title for panel in view.panels]
    dots = sum(len(mark.x) for one in view.panels for mark in marks_of(one, look="orange"))
    assert reader.root.locator(".handle").count() == dots


def test_the_likelihood_explorer_draws_the_likelihood_the_score_and_the_pulls():
    x, y = gt.load("counts").to_numpy().T
    mu, settings = np.exp(2 + 0.4 * x), {"intercept": 2.0, "slope": 0.4}
    _, plane, hill = views.likelihood_explorer(pulls=False).view(**settings).panels
    assert has_mark(hill, 0.4, stats.poisson.logpmf(y, mu).sum()) and has_mark(plane, 2, 0.4)
    (arrow,) = marks_of(plane, kind="arrow")
    assert np.diff(arrow.y) / np.diff(arrow.x) == pytest.approx(x @ (y - mu) / (y - mu).sum())
    _, on_intercept, on_slope = views.likelihood_explorer().view(**settings).panels[2].marks
    assert on_intercept.y[2::5] == pytest.approx([*(y - mu), sum(y - mu)])
    assert on_slope.y[2::5] == pytest.approx([*(x * (y - mu)), x @ (y - mu)])


def test_the_newton_explorer_marks_the_next_iterate_in_both_panels():
    mean = gt.load("polio")["cases"].mean()
    tangent, hill, _ = views.newton_explorer().view(start=0.5).panels
    after = np.log(0.5) + (mean - 0.5) / 0.5
    (parabola,), (cross,) = marks_of(hill, look="red dashed"), marks_of(hill, shape="cross")
    assert has_mark(tangent, after, 0) and cross.x == pytest.approx(after)
    assert parabola.x[parabola.y.argmax()] == pytest.approx(after, abs=0.02)
    assert parabola.y.max() == pytest.approx(cross.y, abs=0.01)
    failed = views.newton_explorer().view(link="identity", start=3, k=1)
    assert has_mark(failed.panels[0], 2 * 3 - 3**2 / mean, 0)


@pytest.mark.parametrize(
    ("start", "said"), [(0.25, "an overshoot"), (1, "past the MLE, but nearer"), (6, "same side")]
)
def test_the_newton_explorer_says_where_the_next_iterate_lands(start, said):
    assert said in views.newton_explorer().view(start=start).caption.text


def test_each_bar_is_half_of_its_textbook_statistic():
    wald, ratio = np.log(4) ** 2 * 16 * 4 / 20, 2 * (16 * np.log(1.6) + 4 * np.log(0.4))
    _, hill, compared = views.three_tests().view(successes=16, null=0.0).panels
    assert all(has_mark(compared, 0, value, 1e-4) for value in (wald, ratio, 36 / 5))
    bars = [np.ptp(mark.y[:2]) for mark in hill.marks if "thick" in mark.look]
    assert 2 * np.array(bars) == pytest.approx([wald, ratio, 36 / 5], abs=1e-4)


@pytest.mark.parametrize("link", ["logit", "probit", "cloglog"])
def test_the_estimate_vanishes_when_the_point_reaches_the_successes(link):
    widget = views.separation_explorer()
    said = [widget.view(link=link, place=place).caption.text for place in (5.001, 5, 4.5)]
    assert "finite." in said[0] and ": quasi-complete" in said[1] and ": complete" in said[2]


def test_the_still_picture_of_firths_fit_has_a_finite_slope_with_no_mle():
    view = views.separation_explorer(firth=True).view(place=3)
    x, y = np.array([1, 2, 3, 4, 3, 5, 6, 7, 8, 9]), np.repeat([0, 1], 5)
    fit = gt.glm("y ~ x", {"x": x, "y": y}, "binomial", penalty="firth")
    assert has_mark(view.panels[1], fit.coef["x"], fit.penalised_loglik)
    assert ": complete" in view.caption.text


@pytest.mark.parametrize("place", [3, 7])
def test_each_star_of_the_separation_explorer_is_at_the_top_of_its_curve(place):
    hill = views.separation_explorer(firth=True).view(place=place).panels[1]
    stars = marks_of(hill, shape="star")
    assert len(stars) == (2 if place > 5 else 1)
    for star in stars:
        (curve,) = marks_of(hill, look={"ink": "blue", "purple": "purple dashed"}[star.look])
        assert curve.y.max() == pytest.approx(star.y, abs=0.02)
        assert curve.x[curve.y.argmax()] == pytest.approx(star.x, abs=0.15)


@needs_browser
@pytest.mark.parametrize("width", [1100, 390])
def test_the_score_crosses_the_contours_at_a_right_angle_on_any_screen(page, width):
    page.set_viewport_size({"width": width, "height": 900})
    reader = opened(page, html_of(views.likelihood_explorer()))
    *_, on_intercept, on_slope = reader.table[0]
    arrow = reader.root.locator(".gt-panel .score").get_attribute("d")
    x0, y0, x1, y1 = map(float, re.findall(r"[\d.]+", arrow)[:4])
    assert (y0 - y1) / (x1 - x0) == pytest.approx(on_slope / on_intercept, rel=0.002)


@needs_browser
def test_newtons_tangent_slides_to_where_it_would_jump(page):
    def tangent():
        return reader.root.locator(".tangent").get_attribute("d")

    reader = opened(page, html_of(views.newton_explorer()))
    reader.press("Forward")
    end = tangent()
    reader.press("Back")
    page.emulate_media(reduced_motion="no-preference")
    try:
        look = "root => (root.widget.step(1), root.querySelector('.tangent').getAttribute('d'))"
        assert reader.root.evaluate(look) != end
        page.wait_for_selector(f".tangent[d='{end}']")
    finally:
        page.emulate_media(reduced_motion="reduce")
