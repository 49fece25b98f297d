"""The sampling explorer as a reader uses it, with its own truths and with a fit."""

import re
import warnings

import numpy as np
import pytest

import glmteach as gt
from glmteach import views
from glmteach.views.truths import TRUTHS

from ..browser import needs_browser
from ..common import sliced
from .pages import html_of, marks_of, opened
from .races import TIMED, settled

GROUPS = {"g": list("aaabbbccc"), "y": [0, 1, 0, 3, 4, 2, 8, 9, 12]}
SEPARATED = {"x": range(10), "y": [0] * 5 + [1] * 5}
FITS = {
    "gamma": lambda: gt.glm("duration ~ age + temp1", gt.load("hospital"), "gamma", "log"),
    "some with no MLE": lambda: gt.glm("y ~ g", GROUPS),
    "offset": lambda: gt.glm("y ~ x + offset(log(x + 2))", gt.load("counts")),
    "intercept": lambda: gt.glm("y ~ 1", GROUPS, "quasipoisson"),
    "Firth": lambda: gt.glm("y ~ x", SEPARATED, "binomial", penalty="firth"),
}


@pytest.fixture(scope="module")
def explorer():
    return html_of(views.sampling_explorer())


def bricks(reader):
    return settled(reader).root.locator(".heap").get_attribute("d").count("M")


def test_the_frame_counts_its_failures_and_becomes_normal():
    widget = views.sampling_explorer()
    view = widget.view(n=10)
    assert view.caption.table.rows[0][1:3] == ["9,466", "534"]
    assert "With no MLE: 534." in view.caption.text
    assert marks_of(view.panels[1], texts=["534 with no MLE"])
    view = widget.view(n=100, m=100)
    (dots,) = marks_of(view.panels[2], kind="dots")
    assert np.abs(dots.y - dots.x)[100:-100].max() < 0.12
    assert float(view.caption.table.rows[0][-1].split()[0]) == pytest.approx(0.95, abs=0.01)


def test_every_family_and_every_link_has_a_truth():
    assert {truth.family for truth in TRUTHS.values()} == set(gt.families.BY_NAME)
    assert {truth.link for truth in TRUTHS.values()} == set(gt.links.LINKS)
    assert TRUTHS["binomial, logit"].text == "logit μ = −1 + 2x"
    assert TRUTHS["gamma, inverse"].text == "1/μ = 0.368 − 0.233x, φ = 0.5"


@needs_browser
def test_one_data_set_then_ten_more_then_thousands_then_new_ones(page, explorer):
    reader = opened(page, explorer)
    first, model = reader.words, TRUTHS["binomial, logit"].model(20, 1)
    fit = gt.simulate(model, [-1, 2], 1, seed=1).refit(0)
    said = [float(one.replace("−", "-")) for one in re.findall(r"−?\d+\.\d\d", first)]
    assert said == pytest.approx([fit.coef["x"], *fit.conf_int().loc["x"], 2], abs=0.005)
    assert bricks(reader) == 1
    assert reader.root.locator(".sample").get_attribute("d").count("M") == 20
    reader.press("Draw 10")
    assert bricks(reader) == 11
    reader.press("Draw 10,000")
    table, frame = settled(reader).table, views.sampling_explorer().frame.caption.table
    for ours, theirs in zip(table[0][1:], frame.rows[0][1:], strict=True):
        assert ours == float(theirs.split()[0].replace(",", ""))
    reader.press("Draw 10,000")
    assert settled(reader).table != table and sum(reader.table[0][1:3]) == 10_000
    reader.press("Start again")
    assert bricks(reader) == 1 and reader.words != first


@needs_browser
def test_a_slope_is_seen_to_drop_unless_the_reader_wants_no_motion(page, explorer):
    heights = """async root => {
        const seen = new Set();
        root.querySelector('.gt-main').click();
        do {
            seen.add(root.querySelector('.area.solid.orange')?.getBBox().y);
            await new Promise(requestAnimationFrame);
        } while (root.getAttribute('aria-busy') == 'true');
        return [...seen].filter(Boolean);
    }"""
    reader = opened(page, explorer)
    assert len(reader.root.evaluate(heights)) == 1
    page.emulate_media(reduced_motion="no-preference")
    try:
        falling = reader.root.evaluate(heights)
    finally:
        page.emulate_media(reduced_motion="reduce")
    assert len(falling) > 3 and falling == sorted(falling)


@needs_browser
def test_the_spread_shrinks_on_the_raw_scale_only(page, explorer):
    reader, widths = opened(page, explorer), {}
    reader.set("Family", "gaussian")
    reader.press("Draw 10")
    for scale in ("raw", "standardised"):
        reader.set("Scale", scale)
        for m in (1, 5):
            reader.set("Group size m", m)
            bars = settled(reader).root.locator(".heap")
            widths[scale, m] = bars.evaluate("bars => bars.getBBox().width")
    assert widths["raw", 1] / widths["raw", 5] == pytest.approx(np.sqrt(5), rel=0.03)
    assert widths["standardised", 1] == pytest.approx(widths["standardised", 5])


@needs_browser
def test_a_data_set_with_no_mle_is_shown_and_counted(page, explorer):
    reader = opened(page, explorer)
    reader.set("Rows n", 10)
    reader.press("Draw 10,000")
    assert "534 have no MLE" in settled(reader).words and reader.table[0][1:3] == [9466, 534]
    reader.drag(reader.handle(), 300, 0)
    assert "has no MLE" in reader.words and "no_mle" not in reader.root.inner_text()
    assert reader.root.locator(".gt-title").first.text_content().endswith(": no MLE")
    dots = reader.root.locator(".sample").get_attribute("d")
    assert np.count_nonzero(np.diff(np.array(re.findall(r"M\S+ ([\d.]+)", dots), float))) <= 1


@needs_browser
@pytest.mark.parametrize(
    "settings",
    [
        {"truth": "binomial, logit", "n": 100},
        pytest.param({"truth": "binomial, probit", "n": 400}, marks=pytest.mark.thorough),
        pytest.param({"truth": "binomial, log", "n": 10}, marks=pytest.mark.thorough),
        pytest.param({"truth": "negative_binomial, sqrt", "n": 400}, marks=pytest.mark.thorough),
    ],
)
def test_the_first_bars_come_at_once_and_no_task_takes_50_ms(page, explorer, settings):
    """A busy machine can stall any one task, so the best of three rounds counts."""
    reader, longest = opened(page, explorer), []
    while len(longest) < 3 and min(longest, default=50) >= 50:
        changes = {**settings, "drawn": 10_000, "round": len(longest)}
        first, tasks = reader.root.evaluate(TIMED, changes)
        assert first > 0 and sum(reader.table[0][1:3]) == 10_000
        longest.append(max(tasks))
    assert min(longest) < 50


@needs_browser
@pytest.mark.parametrize("name", sliced(FITS, 3))
def test_a_fit_shows_its_own_replicates(page, name):
    fit = FITS[name]()
    with warnings.catch_warnings(action="ignore", category=gt.FitWarning):
        sim = gt.simulate(fit)
    reader = opened(page, html_of(views.sampling_explorer(fit)))
    assert reader.words.startswith("Data set 1 ")
    reader.press("Draw 10,000")
    for coefficient, (bias, _, sd, failed) in sim.bias().iterrows():
        reader.set("Coefficient", coefficient)
        drawn, theory = settled(reader).table
        assert drawn[1:3] == [10_000 - failed, failed]
        assert drawn[3:5] == pytest.approx([fit.coef[coefficient] + bias, sd], abs=0.03 * theory[4])
        assert drawn[5] == pytest.approx(sim.coverage().loc[coefficient, "coverage"], abs=0.00051)
        assert theory[4] == pytest.approx(fit.se[coefficient], rel=0.02)
    assert ("MLE" in reader.words) == (fit.penalty is None)
    reader.press("Draw 10,000")
    assert "the same ones again" in settled(reader).words


def test_a_large_fit_gets_fewer_replicates_and_says_which_rows_are_drawn():
    x = np.linspace(0, 1, 40_000)
    fit = gt.glm("y ~ x", {"x": x, "y": np.random.default_rng(0).poisson(1 + x)})
    view = views.sampling_explorer(fit).frame.view
    assert "fitted: 100, each of 40,000 rows" in view.caption.text
    assert view.panels[0].x.label == "x (200 of 40,000 rows)"


def test_what_cannot_be_a_truth_is_refused_with_a_remedy():
    with pytest.raises(gt.InputError, match=r"Call model.fit\(\) first"):
        views.sampling_explorer(gt.GLM.from_formula("y ~ g", GROUPS))
    with pytest.warns(gt.FitWarning), pytest.raises(gt.InputError, match="penalty='firth'"):
        views.sampling_explorer(gt.glm("y ~ x", SEPARATED, "binomial"))
    narrow = gt.glm("y ~ x", gt.load("counts"), "quasipoisson")
    with pytest.raises(gt.InputError, match=f"{narrow.dispersion:.3f}, so.*family='poisson'"):
        views.sampling_explorer(narrow)


@needs_browser
def test_a_users_names_stay_text(page):
    x, y, level = "<i>$a$", "</script><b>&amp;", "<img src=x>"
    table = {x: [level] * 3 + ["1"] * 3 + ["b"] * 3, y: [3, 4, 2, 8, 9, 12, 5, 6, 7]}
    reader = opened(page, html_of(views.sampling_explorer(gt.glm(f"`{y}` ~ `{x}`", table))))
    texts = reader.root.locator("svg text").all_text_contents()
    assert {x, y, level} <= set(texts) and page.locator("img, b, i").count() == 0
    assert any(level in one for one in reader.root.locator("option").all_text_contents())
