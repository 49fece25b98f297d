"""The lessons in JupyterLab, in a real browser, with outside requests refused."""

import shutil

import nbformat
import pytest

from ..browser import chromium, jupyterlab, needs_browser, run_all, wait_for_kernel
from ..common import LESSONS

pytestmark = needs_browser
CLOSE = "window.jupyterapp.shell.currentWidget.dispose()"


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    folder = tmp_path_factory.mktemp("lessons")
    for lesson in LESSONS:
        shutil.copy(lesson, folder)
    with jupyterlab(folder) as address, chromium() as page:
        page.goto(address(LESSONS[-1].name))
        wait_for_kernel(page)
        page.evaluate(CLOSE)
        yield page


@pytest.fixture
def page(lab, lesson):
    """JupyterLab with one lesson open, as it was saved."""
    lab.evaluate(
        "path => window.jupyterapp.commands.execute('docmanager:open', {path}).then(() => 0)",
        lesson.name,
    )
    yield lab
    assert lab.outside == []
    wait_for_kernel(lab)
    lab.evaluate(CLOSE)


@pytest.mark.parametrize("lesson", LESSONS[:1], ids=lambda path: path.stem)
def test_lesson_00_runs_and_its_slider_changes_the_picture(page, lesson):
    run_all(page)
    widget = page.locator(".jp-OutputArea .widget-vbox").first
    picture = widget.locator(".widget-gridbox")
    widget.get_by_text("Iteration 0 of 5").wait_for()
    before = picture.screenshot()
    widget.get_by_role("slider").press("ArrowRight")
    widget.get_by_text("Iteration 1 of 5").wait_for()
    assert picture.screenshot() != before
    before = picture.screenshot()
    widget.get_by_role("button", name="Forward").press("Enter")
    widget.get_by_text("Iteration 2 of 5").wait_for()
    assert picture.screenshot() != before
    widget.locator(".widget-play button").first.click()
    widget.get_by_text("Converged in 5 iterations").wait_for()
    assert page.locator("[data-mime-type='application/vnd.jupyter.error']").count() == 0


@pytest.mark.parametrize("lesson", LESSONS, ids=lambda path: path.stem)
def test_a_saved_lesson_shows_every_picture_and_formula_before_it_is_run(page, lesson):
    cells = nbformat.read(lesson, 4).cells
    outputs = [output for cell in cells for output in cell.get("outputs", [])]
    pictures = sum("image/png" in output.get("data", {}) for output in outputs)
    page.wait_for_function(
        """count => count == [...document.querySelectorAll('.jp-OutputArea img')]
            .filter(image => image.offsetHeight > 100 && image.naturalWidth > 500).length""",
        arg=pictures,
    )
    page.wait_for_function(
        """count => {
            const cells = [...document.querySelectorAll('.jp-RenderedMarkdown')];
            return cells.length >= count && cells.every(c => /^[^$]+$/.test(c.textContent));
        }""",
        arg=sum(cell.cell_type == "markdown" for cell in cells),
    )
    assert page.locator("mjx-merror, [mathcolor=red]").count() == 0
    assert "Error displaying widget" not in page.locator(".jp-Notebook").inner_text()


def test_the_saved_stepper_steps_with_no_kernel(lab):
    page = lab.context.browser.new_page()
    cells = nbformat.read(LESSONS[0], 4).cells
    data = [output.get("data", {}) for cell in cells for output in cell.get("outputs", [])]
    page.set_content(next(d["text/html"] for d in data if "-player" in d.get("text/html", "")))
    showing = page.locator(".frame:visible")
    page.get_by_role("slider").press("ArrowRight")
    assert "Iteration 1 of 5" in showing.inner_text()
    page.get_by_role("button", name="Back").click()
    assert "Iteration 0 of 5" in showing.inner_text()
    page.get_by_role("button", name="Play").click()
    showing.get_by_text("Converged in 5 iterations").wait_for()
