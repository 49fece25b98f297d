"""A student with a phone and only the site: the first page, the sheets, and the search."""

import functools
import http.server
import re
import threading

import pytest

from glmteach.exercises.judging.kinds import Choice

from ..classroom.folders import BLANKS
from ..common import SOLUTIONS
from ..exercises.running import TASKS
from ..views.pages import Reader
from .answers import CHECKED, mistaken, right, typed
from .pages import faults, needs_pages

pytestmark = needs_pages


def sheet(site, number):
    return site / "notebooks" / "exercises" / f"{SOLUTIONS[number - 1].stem}.html"


def answer(page, name, texts):
    """Fill in an exercise, press Check, and read the verdict."""
    form = page.locator(f"[data-exercise='{name}'] form")
    if isinstance(CHECKED[name], Choice):
        for text in texts:
            form.locator(f"[value='{text}']").press("Space")
    else:
        for field, text in zip(form.locator("input").all(), texts, strict=True):
            field.fill(text)
    form.get_by_text("Check", exact=True).first.press("Enter")
    return form.locator(".verdict").inner_text()


@pytest.fixture
def student(site, phone):
    phone.goto((site / "progress.html").as_uri())
    phone.evaluate("localStorage.clear()")
    return phone


def test_two_sheets_are_done_wrong_answers_first_and_the_points_are_kept(site, student):
    earned = 0
    for number in (1, 2):
        assert faults(student, sheet(site, number)) == []
        for name in [name for name in CHECKED if name.startswith(f"{number}.")]:
            message, wrong = mistaken(name)[0]
            assert message in answer(student, name, typed(wrong))
            assert "correct." in answer(student, name, typed(right(name)))
            earned += CHECKED[name].points
        assert "Still to do" not in student.locator(".sheet-score").inner_text()
        assert student.evaluate("document.documentElement.scrollWidth") <= 390
        assert student.outside + student.problems == []
    assert "not yet" in answer(student, "2.9", ["a", "1"])  # the latest check counts
    assert faults(student, site / "progress.html") == []
    total = sum(task.points for task in CHECKED.values())
    student.get_by_text(f"You have {earned - 1} of {total} points.").wait_for()
    student.get_by_role("link", name="1.4 ✓ done").click()
    form = student.get_by_role("form", name="Exercise 1.4")
    assert "correct." in form.locator(".verdict").inner_text()
    assert form.locator("input").first.input_value() == typed(right("1.4"))[0]
    form.locator("input").first.fill("1")
    assert form.locator(".verdict").inner_text() == ""
    student.go_back()
    student.once("dialog", lambda dialog: dialog.accept())
    student.get_by_role("button", name="Remove my answers").click()
    student.get_by_text(f"You have 0 of {total} points.").wait_for()


def test_typed_text_stays_text_and_damaged_storage_does_no_harm(site, student):
    student.evaluate("localStorage.setItem('glmteach-exercise-1.4', '{\"typed\": 3')")
    assert faults(student, sheet(site, 1)) == []
    text = r"<img src=x> \(y\) $z$"
    assert text in answer(student, "1.1", [text])
    student.reload()
    student.evaluate("window.formulasFitted")
    assert text in student.locator(".verdict").first.inner_text()
    assert student.locator(".exercise :is(img, mjx-container)").count() == 0
    assert "correct." in answer(student, "1.4", ["1,61", "ln(12/5)"])


def test_checking_works_when_storage_is_refused(site, page):
    refusing = page.context.browser.new_page()
    refusing.add_init_script(
        "Object.defineProperty(window, 'localStorage', {get() { throw new Error('refused') }})"
    )
    refusing.goto(sheet(site, 1).as_uri())
    assert "correct." in answer(refusing, "1.3", ["-log(1 - e^θ)", "μ + μ²"])
    assert "You have 2 of" in refusing.locator(".sheet-score").inner_text()
    assert refusing.get_by_text("refuses to store").is_visible()
    refusing.close()


def test_an_exercise_that_needs_python_offers_the_notebook(site, page):
    assert faults(page, sheet(site, 6)) == []
    notes = page.locator(".notice", has_text="This exercise needs Python")
    assert notes.count() == sum(name[0] == "6" for name in TASKS.keys() - CHECKED.keys())
    with page.expect_download() as saved:
        notes.first.get_by_role("link", name="Download").click()
    assert saved.value.suggested_filename == SOLUTIONS[5].name
    assert saved.value.path().read_bytes() == (BLANKS / SOLUTIONS[5].name).read_bytes()
    assert page.get_by_role("columnheader", name="size of the score").count() == 4


def test_a_site_with_no_flag_holds_no_answer(site, plain_site):
    def holds(folder):
        files = [path for path in folder.rglob("*") if path.suffix in (".html", ".js", ".ipynb")]
        text = "".join(path.read_text("utf-8") for path in files)
        return [typed(right(name))[0][:9] in text for name in ("1.1", "4.7", "7.1", "8.7")]

    assert all(holds(site)) and not any(holds(plain_site))
    assert "data-exercise" not in sheet(plain_site, 1).read_text("utf-8")


def test_the_first_page_has_a_live_race_and_leads_to_the_first_lesson(site, phone):
    assert faults(phone, site / "index.html") == []
    race = Reader(phone.locator(".glmteach-race"))
    before = race.words
    race.root.get_by_role("button", name="Forward").click()
    assert race.words != before
    assert phone.locator(".get a").get_attribute("href") == "https://example.org/glm"
    phone.get_by_role("link", name="Start with lesson 00").click()
    phone.wait_for_url(re.compile("00_start_here"))


def test_a_wide_figure_can_be_read_on_a_phone_or_seen_whole(site, phone):
    assert faults(phone, site / "notebooks" / "10_asymptotic_normality.html") == []
    figure = phone.locator(".wide-figure").first
    assert figure.locator("img").bounding_box()["width"] > 560
    assert phone.evaluate("document.documentElement.scrollWidth") <= 390
    figure.get_by_role("button", name="Show it whole").click()
    assert figure.locator("img").bounding_box()["width"] < 390


def test_a_table_says_so_if_a_phone_cuts_it(site, phone):
    assert faults(phone, site / "notebooks" / "21_correlated_rows.html") == []
    trace, narrow = (
        phone.locator(".cell_output", has=phone.locator("table", has_text=words))
        for words in ("iteration", "log multipliers")
    )
    assert trace.get_by_text("Swipe the table sideways").is_visible()
    assert narrow.get_by_text("Swipe").count() == 0


def test_search_results_have_no_tex(site, page):
    """Only a served site has summaries."""
    handler = functools.partial(http.server.SimpleHTTPRequestHandler, directory=site)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            for query in ("Slutsky", "two other estimates"):
                page.goto(f"http://127.0.0.1:{server.server_port}/search.html?q={query}")
                page.get_by_text("Search finished").wait_for()
                page.wait_for_load_state("networkidle")
                assert page.locator("#search-results .context").count() > 0
                assert not re.findall(
                    r"\\\S+|[\^_]\{", page.locator("#search-results").inner_text()
                )
        finally:
            server.shutdown()
