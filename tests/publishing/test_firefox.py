"""The site and one deck in Firefox. Playwright cannot drive an ordinary one, and Marionette can."""

import os
import shutil

import pytest

from ..common import LESSONS, needs
from .pages import FAULTS

FIREFOX = shutil.which("firefox-esr") or shutil.which("firefox")
pytestmark = [
    pytest.mark.thorough,
    pytest.mark.skipif(not FIREFOX and not os.environ.get("CI"), reason="no Firefox on PATH"),
    needs("marionette_driver"),
    needs("myst_nb"),
]
SETTLED = """Promise.all([window.MathJax?.startup?.promise, window.formulasFitted])
    .then(() => arguments[0]())"""
PAGE_DOWN = "\ue00f"  # WebDriver's code for the key


@pytest.fixture(scope="module")
def firefox(tmp_path_factory):
    from marionette_driver.marionette import Marionette

    assert FIREFOX, "CI must install Firefox"
    scratch = tmp_path_factory.mktemp("firefox")
    options = {"workspace": str(scratch), "gecko_log": str(scratch / "log"), "headless": True}
    browser = Marionette(bin=FIREFOX, app="fxdesktop", port=0, **options)
    try:
        browser.start_session()
        browser.set_window_rect(width=1280, height=900)
        yield browser
    finally:
        browser.cleanup()


def value(firefox, expression):
    return firefox.execute_script(f"return {expression}", sandbox=None)


def wait_until(firefox, condition):
    from marionette_driver import Wait

    Wait(firefox, timeout=45).until(lambda _: condition())


def visit(firefox, file):
    """Open a page, on which every formula must be set and every widget started."""
    firefox.navigate(file.as_uri())
    firefox.execute_async_script(SETTLED, sandbox=None)
    assert value(firefox, f"({FAULTS})()") == []
    assert firefox.find_elements("css selector", ".glmteach .gt-panels svg")
    assert not firefox.find_elements("css selector", ".gt-still")


@pytest.mark.parametrize("lesson", LESSONS, ids=lambda path: path.stem)
def test_a_lesson_has_its_formulas_and_widgets(site, firefox, lesson):
    visit(firefox, site / "notebooks" / f"{lesson.stem}.html")


def test_the_race_follows_the_mouse(site, firefox):
    visit(firefox, site / "notebooks" / "05_fisher_scoring.html")
    handle = firefox.find_element("css selector", ".glmteach-race .handle")
    firefox.execute_script(
        "arguments[0].scrollIntoView({block: 'center', behavior: 'instant'})", [handle]
    )
    before = handle.get_attribute("aria-valuetext")
    mouse = firefox.actions.sequence("pointer", "mouse", {"pointerType": "mouse"})
    mouse.pointer_move(0, 0, origin=handle).pointer_down()
    mouse.pointer_move(25, 15, origin="pointer").pointer_up().perform()
    wait_until(firefox, lambda: handle.get_attribute("aria-valuetext") != before)


def test_the_remote_goes_through_a_deck_and_steps_its_widget(decks, firefox):
    visit(firefox, decks / "04_newton_raphson.html")
    wait_until(firefox, lambda: value(firefox, "Reveal.isReady()"))
    states = set()
    for _ in range(300):
        if value(firefox, "Reveal.isLastSlide()"):
            break
        firefox.actions.sequence("key", "remote").send_keys(PAGE_DOWN).perform()
        state = "JSON.stringify(document.querySelector('.glmteach').widget.state)"
        states.add(value(firefox, state))
    assert value(firefox, "Reveal.isLastSlide()") and len(states) >= 5
