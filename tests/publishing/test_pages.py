"""The website and the slides, opened from their files in a browser that has no network."""

import contextlib
import io
import re
import shutil

import nbformat
import pytest

from glmteach.classroom.cli import main

from ..common import EQUATIONS, LESSONS, SOLUTIONS, markdown
from ..lessons.tasks import tasks_of
from ..views.pages import Reader
from .deck_check import problems
from .pages import faults, needs_pages

pytestmark = needs_pages
TOO_WIDE = """() => [...document.querySelectorAll('div.math')]
    .filter(formula => formula.scrollWidth > formula.clientWidth + 1).map(f => f.textContent)"""
# For each slide, with its answers open and each frame of its stepper showing in turn.
MEASURE = """async () => {
    const found = [];
    for (const [k, slide] of Reveal.getSlides().entries()) {
        Reveal.slide(k, 0, -1);
        await new Promise(requestAnimationFrame);
        while (Reveal.nextFragment());
        const slider = slide.querySelector('[type=range]');
        let spill = 0;
        for (let frame = 0; frame <= (slider?.max ?? 0); frame++) {
            if (slider) { slider.value = frame; slider.dispatchEvent(new Event('input')); }
            for (const part of slide.querySelectorAll(
                '.page *:not(svg *, option, math, math *)')) {
                const box = part.getBoundingClientRect();
                spill = Math.max(spill, box.right - 1280, box.bottom - 720, -box.left, -box.top);
            }
        }
        found.push({slide: k + 1, spill, percent: +slide.querySelector('.page').dataset.percent});
    }
    return found;
}"""


def built(*arguments):
    with contextlib.redirect_stderr(io.StringIO()) as remarks:
        assert main(list(map(str, arguments))) == 0
    assert remarks.getvalue() == ""
    return arguments[1]


def test_every_page_of_the_site_is_sound(site, page):
    pages = [path for path in site.rglob("*.html") if "_static" not in path.parts]
    assert len(pages) > len(LESSONS) + 2 * len(SOLUTIONS)
    for path in pages:
        assert faults(page, path) == [], path.name
        assert page.evaluate(TOO_WIDE) == [], path.name
        if path.parent.name == "notebooks":
            displayed = markdown(LESSONS[0].parent / f"{path.stem}.ipynb").count(r"\tag")
            assert page.locator("mjx-labels, .math-row .number").count() == displayed


@pytest.mark.parametrize("lesson", LESSONS, ids=lambda path: path.stem)
def test_every_thing_to_try_can_be_done_on_the_site(site, page, lesson):
    page.problems.clear()
    page.goto((site / "notebooks" / f"{lesson.stem}.html").as_uri())
    page.evaluate(
        "async () => { await window.MathJax?.startup?.promise; await window.formulasFitted }"
    )
    reader = Reader(page.locator(".glmteach").first)
    page.emulate_media(reduced_motion="reduce")  # the tasks read each picture at once
    try:
        for task in tasks_of(lesson).values():
            task(reader)
    finally:
        page.emulate_media(reduced_motion="no-preference")
    assert tasks_of(lesson) and page.problems == []


def test_a_handle_on_a_slide_takes_the_mouse_and_the_arrows_but_not_the_remote(decks, page):
    assert faults(page, decks / "05_fisher_scoring.html") == []
    at = page.evaluate("Reveal.getSlides().findIndex(slide => slide.querySelector('.handle'))")
    page.evaluate(f"Reveal.slide({at})")
    reader = Reader(page.locator("section.present .glmteach"))
    page.keyboard.press("PageDown")  # the first step
    reader.drag_to("The start", 8)
    page.keyboard.press("ArrowRight")
    assert reader.handle().get_attribute("aria-valuenow") == "8.2" and "fails" in reader.words
    assert page.evaluate("Reveal.getIndices().h") == at
    for _ in range(40):  # the iterations and the `set` directions come first
        if page.evaluate("Reveal.getIndices().h") == at:
            page.keyboard.press("PageDown")
    assert page.evaluate("Reveal.getIndices().h") == at + 1


def test_the_check_finds_planted_faults(decks, page):
    planted = r'<p>$\bta$ \frac <a href="gone.html">x</a></p><img src="https://example.invalid/a">'
    text = (decks / "index.html").read_text(encoding="utf-8").replace("</h1>", f"</h1>{planted}")
    (decks / "planted.html").write_text(text, encoding="utf-8")
    found = " ".join(faults(page, decks / "planted.html"))
    assert all(
        word in found for word in ("unknown command", r"\frac", "gone.html", "example.invalid")
    )


def test_the_site_has_a_stepper_downloads_search_and_a_reference(site, page):
    page.goto((site / "notebooks" / "00_start_here.html").as_uri())
    stepper = Reader(page.locator(".glmteach-stepper"))
    stepper.root.get_by_role("slider").press("ArrowRight")
    assert "Iteration 1 of 6" in stepper.words
    assert page.get_by_alt_text("Monthly polio counts").is_visible()
    download = page.locator("a[href$='00_start_here.ipynb']").first.get_attribute("href")
    assert len(nbformat.read(site / "notebooks" / download, 4).cells) > 20
    page.goto(f"{(site / 'search.html').as_uri()}?q=Slutsky")
    page.locator("#search-results").get_by_text("Asymptotic normality").first.wait_for()
    reference = (site / "api.html").read_text(encoding="utf-8")
    assert all(f'id="glmteach.{name}"' in reference for name in ("read_table", "Fit.conf_int"))


@pytest.mark.parametrize("lesson", LESSONS, ids=lambda path: path.stem)
def test_a_deck_is_sound_and_legible_and_keeps_its_answers_back(decks, page, lesson):
    assert problems(page, decks / f"{lesson.stem}.html", lesson) == []
    slides = page.evaluate(MEASURE)
    assert len(slides) > 10 and page.locator("aside.notes p").count() > 5
    assert [slide for slide in slides if slide["spill"] > 0] == []


def test_arrow_keys_move_a_slider_and_do_not_turn_the_page(decks, page):
    assert faults(page, decks / "index.html") == []
    page.get_by_role("link", name="Start here").click()
    page.wait_for_function("window.Reveal?.isReady() && Reveal.getTotalSlides() > 1")
    for _ in range(2):
        page.keyboard.press("ArrowRight")
    page.locator("section.present").get_by_role("slider").press("ArrowRight")
    assert "Iteration 1 of 6" in Reader(page.locator("section.present .glmteach")).words
    page.locator("section.present").get_by_role("button", name="Forward").click()
    assert "Iteration 2 of 6" in Reader(page.locator("section.present .glmteach")).words
    assert page.evaluate("Reveal.getIndices().h") == 2
    page.keyboard.press("ArrowRight")  # the button that was clicked does not swallow it
    assert "Iteration 3 of 6" in Reader(page.locator("section.present .glmteach")).words


def test_an_unmarked_notebook_becomes_a_deck_and_its_name_stays_text(tmp_path, page):
    shutil.copy(SOLUTIONS[0], tmp_path / "a & b #1.ipynb")
    decks = built("slides", tmp_path.with_name("unmarked"), "--source", tmp_path)
    assert faults(page, decks / "index.html") == faults(page, decks / "a & b #1.html") == []
    assert [slide["spill"] for slide in page.evaluate(MEASURE)] == [0] * 12


def test_a_page_has_contents_folded_drawing_code_and_no_word_of_a_kernels_keys(site, page):
    for name in ("api.html", "notebooks/02_score.html"):
        assert faults(page, site / name) == []
        assert page.locator(".contents-here a:visible").count() > 10
    assert (
        page.get_by_text("axes.quiver").count() == 1
        and not page.get_by_text("axes.quiver").is_visible()
    )
    assert page.get_by_text("def measured").is_visible()
    for path in site.glob("notebooks/**/*.html"):
        assert not re.search(
            r"Shift\+Enter|Double-click|<!-- (note|slide)", path.read_text("utf-8")
        )


def test_a_link_to_an_equation_lands_on_it(site, page):
    assert faults(page, site / "notebooks" / "04_newton_raphson.html") == []
    page.get_by_role("link", name="(3.8)").click()
    page.wait_for_url(re.compile("03_information"))
    page.evaluate("window.formulasFitted")
    formula = page.locator(":target + div.math")
    assert "(3.8)" in formula.text_content() and 40 < formula.bounding_box()["y"] < 300
    unlinked = """() => { const text = document.querySelector('article').cloneNode(true);
        text.querySelectorAll('a, pre, code, .math, script, .cell_output')
            .forEach(one => one.remove());
        return text.textContent }"""
    text = page.evaluate(unlinked)
    assert not set(re.findall(r"\((\d+\.\d+)\)", text)) & EQUATIONS.keys()
    assert not re.findall(r"[Ll]esson (?!03)\d\d", text)


@pytest.mark.parametrize(
    ("query", "first"),
    {
        "separation": "12",
        "deviance": "01",
        "score": "02",
        "step halving": "04",
        "canonical link": "01",
        "leverage": "06",
        "sandwich": "13",
        "Wald test": "11",
        "Newton": "04",
        "information": "03",
        "lr_test": "glmteach.lr_test",
    }.items(),
)
def test_search_finds_a_terms_own_lesson_first(site, page, query, first):
    page.goto(f"{(site / 'search.html').as_uri()}?q={query}")
    assert page.locator("#search-results li > a").first.inner_text().startswith(first)


def test_the_home_page_leads_to_the_slides(site, page):
    assert faults(page, site / "index.html") == []
    page.get_by_role("link", name="Open the lecture slides").click()
    page.get_by_role("link", name="The score").wait_for()


def test_a_download_runs_alone_in_an_empty_folder(site, tmp_path):
    download = site / "_sources" / "notebooks" / "14_your_own_data.ipynb"
    assert download.name in (site / "notebooks" / "14_your_own_data.html").read_text("utf-8")
    assert main(["refresh", shutil.copy(download, tmp_path)]) == 0
    assert markdown(download) == markdown(LESSONS[14])
