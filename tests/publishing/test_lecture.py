"""Giving a lecture from a deck: the remote, and the speaker's window."""

import pytest

from ..common import SAMPLED
from ..views.pages import Reader
from .pages import faults, needs_pages

pytestmark = needs_pages

WHERE = """() => { const slide = Reveal.getCurrentSlide();
    const showing = [...slide.querySelectorAll('.fragment.visible')]
        .map(f => f.dataset.fragmentIndex);
    const widgets = [...slide.querySelectorAll('.glmteach')].map(root => root.widget.state);
    return {slide: Reveal.getIndices().h, reveals: new Set(showing).size, widgets} }"""


def to_slide_with(page, words):
    find = """words => Reveal.getSlides()
        .findIndex(s => s.querySelector('.page').textContent.includes(words))"""
    at = page.evaluate(find, words)
    page.evaluate(f"Reveal.slide({at}, 0, -1)")
    return at


@pytest.mark.parametrize("lesson", SAMPLED, ids=lambda path: path.stem)
def test_the_remote_goes_through_every_reveal_and_iteration_and_back(decks, page, lesson):
    assert faults(page, decks / f"{lesson.stem}.html") == []
    seen = [page.evaluate(WHERE)]
    while len(seen) < 2 or seen[-1] != seen[-2]:
        page.keyboard.press("PageDown")
        seen.append(page.evaluate(WHERE))
    slides = [place["slide"] for place in seen]
    assert slides == sorted(slides) and len(set(slides)) == page.evaluate("Reveal.getTotalSlides()")
    assert page.locator(".page .fragment:not(.visible)").count() == 0
    assert len({str(place["widgets"]) for place in seen}) >= 5
    for _ in seen:
        page.keyboard.press("PageUp")
    assert page.evaluate(WHERE) == seen[0]


def test_the_remote_steps_each_start_of_newtons_method(decks, page):
    assert faults(page, decks / "04_newton_raphson.html") == []
    at, rows = to_slide_with(page, "Which start will do better"), []
    while page.keyboard.press("PageDown") or page.evaluate(WHERE)["slide"] == at:
        (state,) = page.evaluate(WHERE)["widgets"]
        rows.append((state["start"], state["k"]))
    # The remote takes at most three steps from each start.
    assert rows == [(s, k) for s, last in ((6, 3), (0.25, 3), (3, 1)) for k in range(last + 1)]


def test_a_derivation_and_an_answer_wait_for_the_key(decks, page):
    assert faults(page, decks / "05_fisher_scoring.html") == []
    to_slide_with(page, "the start cancels")
    page.keyboard.press("PageDown")  # the derivation follows a pause
    rows = page.locator(
        "section.present .page :is([data-mml-node$=tr], [data-labels] > [data-mml-node=mtd])"
    )
    showing = "all => all.map(one => getComputedStyle(one).visibility == 'visible')"
    for expected in ([1, 0, 0, 0], [1, 1, 0, 0], [1, 1, 1, 1]):  # three rows, and the number
        assert rows.evaluate_all(showing) == expected
        page.keyboard.press("PageDown")
    to_slide_with(page, "Describe the last few scoring iterates")
    answer = page.locator(".page").get_by_text("alternate sides of the MLE")
    assert not answer.is_visible()
    page.keyboard.press("PageDown")
    assert answer.is_visible()


def test_one_key_skips_an_optional_section_and_nothing_else(decks, page):
    assert faults(page, decks / "08_polio.html") == []
    for words, skipped in [("Look at the data", 0), ("Take-aways", 2), ("Step through", 2)]:
        at = to_slide_with(page, words)
        assert at > 0
        page.keyboard.press("x")
        assert page.evaluate(WHERE)["slide"] == at + skipped


def test_skipping_the_last_optional_section_ends_on_the_take_aways(decks, page):
    assert faults(page, decks / "21_correlated_rows.html") == []
    end = to_slide_with(page, "Take-aways")
    for words in ("Take-aways", "With counts"):
        to_slide_with(page, words)
        page.keyboard.press("x")
        assert page.evaluate(WHERE)["slide"] == end


def test_the_audience_sees_what_is_done_in_the_speakers_window(decks, page):
    assert faults(page, decks / "05_fisher_scoring.html") == []
    at = to_slide_with(page, "Both methods fit a line")
    audience = Reader(page.locator("section.present .glmteach"))
    audience.set("Data", "curved counts")
    page.evaluate("document.activeElement.blur()")
    with page.expect_popup() as opened:
        page.keyboard.press("s")
    window = opened.value
    window.set_viewport_size({"width": 1400, "height": 900})
    window.locator(".speaker-controls-notes").get_by_text(
        "the first result is an accident"
    ).wait_for()
    speaker = Reader(
        window.frame_locator("#current-slide iframe").locator("section.present .glmteach")
    )
    speaker.root.get_by_text("Iteration 0").wait_for()
    assert speaker.root.get_by_label("Data").input_value() == "curved"
    window.keyboard.press("PageDown")
    audience.root.get_by_text("Iteration 1").wait_for()  # the first `set` direction
    window.keyboard.press("PageDown")
    audience.root.get_by_text("Iteration 6 of 6").wait_for()
    speaker.drag_to("The start", 8)
    audience.root.get_by_text("Newton-Raphson fails").wait_for()
    assert audience.table == speaker.table and page.evaluate(WHERE)["slide"] == at
    audience.set("Safeguard", "halving")
    speaker.root.get_by_text("Newton-Raphson arrives").wait_for()
    window.close()
