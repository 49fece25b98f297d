"""The race as a reader uses it, and the models that it takes and refuses."""

import re

import numpy as np
import pytest

import glmteach as gt
from glmteach import views

from ..browser import needs_browser
from ..common import counts, with_intercept
from .pages import has_mark, html_of, opened
from .races import flat_start, run, settled, steps_taken

VERDICT = r"arrives|fails|has not arrived|Iteration \d+ of"


@pytest.fixture(scope="module")
def race():
    return html_of(views.race())


def test_the_picture_has_each_methods_own_path():
    plane = views.race(left=2, right=12).view(k=1).panels[0]
    assert has_mark(plane, [7, 7.405843], [5, 4.990947])
    assert has_mark(plane, [7, 7.451389], [5, 4.9375])
    assert "invalid means" in views.race(left=8, right=8).frame.caption.table.rows[0][-1]
    assert views.race(data="curved").frame.caption.table.rows[1][-1] == "arrived at step 15"


@pytest.mark.parametrize(
    ("data", "formula", "family", "link"),
    [
        ("polio", "cases ~ time", "poisson", "identity"),
        ("beetles", "cbind(killed, exposed - killed) ~ log_dose", "binomial", "cloglog"),
        ("hospital", "duration ~ age", "gamma", "log"),
    ],
)
def test_the_real_data_race_to_their_fit(data, formula, family, link):
    widget, fit = views.race(), gt.glm(formula, gt.load(data), family, link, tol=1e-14)
    widget.controls["link"].value, widget.controls["data"].value = "sqrt", data
    assert widget.settings == views.race(data=data).settings
    for _, *beta, _, state in widget.frame.caption.table.rows:
        assert np.array(beta, dtype=float) == pytest.approx(fit.coef, abs=1e-5)
        assert state.startswith("arrived")


class MyLink(gt.links.Log):
    pass


def line(n, y=None, **options):
    x = np.linspace(0, 1, n)
    return gt.GLM(with_intercept(x), 1 + np.arange(n) % 3 if y is None else y, **options)


@pytest.mark.parametrize(
    ("model", "reason"),
    [
        (lambda: gt.GLM.from_formula("y ~ factor(x)", gt.load("counts")), "this model has 3"),
        (lambda: gt.GLM.from_formula("y ~ 1", gt.load("counts")), "this model has 1"),
        (lambda: line(1001), "up to 1,000 rows, and this model has 1,001"),
        (lambda: line(9, link=MyLink()), "lacks the code of your"),
        (lambda: line(4, [0, 0, 1, 1], family="binomial"), "needs an ordinary maximum"),
        (lambda: line(4, [0, 1, 0, 1], family="binomial").fit(penalty="firth"), "has a penalty"),
    ],
)
def test_another_model_is_sent_to_the_stepper(model, reason):
    with pytest.raises(gt.InputError, match=f"{reason}.*The stepper takes any fit"):
        views.race(model=model())


def test_the_refusals_remedy_works():
    model = gt.GLM.from_formula("y ~ factor(x)", gt.load("counts"), link="identity")
    with pytest.raises(gt.InputError) as refusal:
        views.race(model=model)
    remedy = re.search(r"write (.*)\.$", str(refusal.value))[1]
    assert eval(remedy, {"glmteach": gt, "model": model}).frame.caption.text


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"link": counts()}, r"race\(model=model\)"),
        ({"model": "y ~ x"}, "must be a GLM or its fit"),
        ({"model": counts(), "data": "polio"}, "either data or model"),
        ({"model": counts(), "link": "sqrt"}, "link"),
        ({"data": "beetles", "left": 4}, "above 0 and below 1"),
        ({"right": "8"}, "must be a finite number"),
    ],
)
def test_a_slip_is_named(arguments, message):
    with pytest.raises(gt.InputError, match=message):
        views.race(**arguments)


@needs_browser
def test_no_verdict_shows_before_the_race_is_run(page, race):
    def gives_nothing_away():
        return not re.search(VERDICT, settled(reader).root.inner_text())

    reader = opened(page, race)
    assert gives_nothing_away() and reader.root.locator("img").count() == 0
    flat_start(reader, 8)
    reader.set("Link", "sqrt")
    assert gives_nothing_away()
    reader.press("Forward", 2)
    assert gives_nothing_away()
    run(reader)
    assert not gives_nothing_away()
    reader.set("Data", "polio")
    assert gives_nothing_away()


@needs_browser
@pytest.mark.parametrize("handle", ["The start:", "left end"])
def test_a_drag_runs_the_race(page, race, handle):
    reader = opened(page, race)
    reader.drag(reader.handle(handle), 10, -10)
    assert "arrives in" in reader.words


@needs_browser
def test_it_steps_plays_and_says_when_a_start_is_invalid(page):
    reader = opened(page, html_of(views.race(left=2, right=12)))
    reader.press("Forward")
    assert [row[1:3] for row in reader.table[:2]] == [[7.405843, 4.990947], [7.451389, 4.9375]]
    reader.press("Play")
    reader.root.get_by_text("Iteration 3").wait_for()
    reader.drag(reader.handle(), -100, -60)
    assert "invalid mean" in reader.words and reader.root.locator(".path").count() == 0


@needs_browser
def test_one_press_of_the_remote_runs_the_race_and_the_verdict_waits_for_it(page, race):
    press = "(root, by) => [root.widget.step(by), root.querySelector('.gt-words p').textContent]"
    page.emulate_media(reduced_motion="no-preference")
    try:
        reader = opened(page, race)
        moved, words = reader.root.evaluate(press, 1)
        assert moved and not re.search(VERDICT, words)
        assert steps_taken(settled(reader)) == [6, 4]
    finally:
        page.emulate_media(reduced_motion="reduce")
    assert [reader.root.evaluate(press, by)[0] for by in (1, -1, -1)] == [False, True, False]


@needs_browser
def test_the_shading_is_the_verdict_of_the_race_from_that_place(page, race):
    reader = opened(page, race)
    reader.set("Shade by outcome", True)
    under = """root => { const m = root.querySelector('.handle').transform.baseVal[0].matrix;
        const near = shape => [...Array(81).keys()]
            .map(k => new DOMPoint(m.e + k % 9 - 4, m.f + k / 9 - 4))
            .some(at => shape.isPointInFill(at) || shape.isPointInStroke(at));
        return [...root.querySelectorAll('.gt-panel .outcome')].filter(near)
            .map(s => s.classList.value) }"""
    for link, start, look in [
        ("identity", [4, 0], "area fisher"),
        ("identity", [12, 0], "fails newton"),
        ("sqrt", [2, 0], "area newton"),
        ("log", [2, 0], "area grey"),
    ]:
        reader.set("Link", link)
        reader.results([{"start": start}], "() => 0")
        assert settled(reader).root.evaluate(under) == [f"gt-line {look} outcome"]


@needs_browser
def test_controls_set_from_python_are_where_the_browser_starts(page):
    widget = views.race()
    widget.controls["left"].value = widget.controls["right"].value = 8
    widget.controls["safeguard"].value, widget.controls["k"].value = "halving", 1
    table, frame = opened(page, html_of(widget)).table, widget.frame.caption.table
    assert [row[1:3] for row in table] == [list(map(float, row[1:3])) for row in frame.rows]


@needs_browser
@pytest.mark.parametrize(
    ("formula", "options"),
    [
        ("cases ~ time + offset(log(time))", {}),
        ("cases ~ time", {"family": "negative_binomial"}),
        ("cases ~ time", {"link": "sqrt", "weights": np.arange(168) % 3}),
        ("cases ~ 0 + factor(time > 80)", {"family": "quasipoisson"}),
    ],
)
def test_a_fit_of_ones_own_is_where_the_race_ends(page, formula, options):
    fit = gt.glm(formula, gt.load("polio"), tol=1e-13, **options)
    reader = opened(page, html_of(views.race(model=fit)))
    reader.set("Safeguard", "halving")
    for row in run(reader).table:
        assert row[1:3] == pytest.approx(list(fit.coef), abs=2e-6) and row[3] == "under 1e-8"


@needs_browser
def test_a_users_names_stay_text(page):
    x, y = "<img src=x>$a$", "</script><b>&amp;"
    table = gt.load("counts").rename(columns={"x": x, "y": y})
    reader = opened(page, html_of(views.race(model=gt.glm(f"`{y}` ~ `{x}`", table))))
    texts = run(reader).root.locator("svg text").all_text_contents()
    assert any(x in text for text in texts) and any(y in text for text in texts)
    assert page.locator("img, b").count() == 0
