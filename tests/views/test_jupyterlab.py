"""The lessons in JupyterLab, in a real browser, with outside requests refused."""

import shutil
from pathlib import Path

import nbformat
import pytest

from ..browser import chromium, jupyterlab, needs_browser, run_all, wait_for_kernel
from ..common import LESSONS
from .pages import Reader

pytestmark = [needs_browser, pytest.mark.thorough]
NOTEBOOK = "window.jupyterapp.shell.currentWidget"
CLOSE = f"{NOTEBOOK}.dispose()"


def open_file(page, path):
    command = "window.jupyterapp.commands.execute('docmanager:open', {path})"
    page.evaluate(f"path => {command}.then(() => 0)", path)


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    folder = tmp_path_factory.mktemp("lessons")
    for lesson in LESSONS:
        shutil.copy(lesson, folder)
    mine = nbformat.read(LESSONS[0], 4)  # with the other kind of widget added
    sources = ["race = gt.views.race()\nrace", "race.controls['data'].value = 'curved'"]
    mine.cells += map(nbformat.v4.new_code_cell, sources)
    nbformat.write(mine, folder / "mine.ipynb")
    with jupyterlab(folder) as address, chromium() as page:
        page.goto(address(LESSONS[-1].name))
        wait_for_kernel(page)
        page.evaluate(CLOSE)
        yield page


@pytest.fixture
def page(lab, lesson):
    """JupyterLab with one lesson open, as it was saved."""
    open_file(lab, lesson.name)
    yield lab
    assert lab.outside == []
    wait_for_kernel(lab)
    lab.evaluate(CLOSE)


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


def use_both_kinds(page):
    """The stepper's saved views, and the race."""
    assert "Error displaying widget" not in page.locator(".jp-Notebook").inner_text()
    assert page.locator(".glmteach-live:visible, .gt-still").count() == 0
    stepper = Reader(page.locator(".glmteach-player"))
    before = stepper.picture
    stepper.root.get_by_role("slider").press("ArrowRight")
    assert "Iteration 1 of 5" in stepper.words and stepper.picture != before
    stepper.press("Back")
    race = Reader(page.locator(".glmteach-race"))
    race.drag_to("The start", 8)
    assert "Newton-Raphson fails" in race.words
    cell = page.evaluate(f"{NOTEBOOK}.content.activeCellIndex")
    race.handle().press("ArrowUp")
    race.root.get_by_label("Starting mean at x = 1").press_sequentially("1")  # a heading's shortcut
    assert page.evaluate(f"{NOTEBOOK}.content.activeCellIndex") == cell
    assert page.evaluate(f"{NOTEBOOK}.content.activeCell.model.type") == "code"


@pytest.mark.parametrize("lesson", [Path("mine.ipynb")])
def test_a_lesson_is_run_used_saved_and_reopened(page, lesson):
    run_all(page)
    widget = page.locator(".glmteach-live")
    picture, slider = (
        widget.locator(".widget-gridbox"),
        widget.get_by_role("slider", name="Iteration"),
    )
    widget.get_by_text("Iteration 0 of 5").wait_for()
    assert not page.locator(".glmteach-player").is_visible()
    for k, move in enumerate(
        [lambda: slider.press("ArrowRight"), widget.get_by_role("button", name="Forward").click], 1
    ):
        before = picture.screenshot()
        move()
        widget.get_by_text(f"Iteration {k} of 5").wait_for()
        assert picture.screenshot() != before
    widget.locator(".widget-play button").first.click()
    widget.get_by_text("Converged in 5 iterations").wait_for()
    assert widget.get_by_alt_text("The fit, one iteration at a time").count() > 0
    assert slider.get_attribute("aria-valuetext") == "5"
    assert widget.locator("[contenteditable=true]:visible").count() == 0
    assert page.locator("[data-mime-type='application/vnd.jupyter.error']").count() == 0
    # The last cell set a control from Python, after the race was shown.
    assert page.locator(".glmteach-race").get_by_label("Data").input_value() == "curved"

    page.evaluate(f"{NOTEBOOK}.context.save()")
    page.evaluate(f"{NOTEBOOK}.sessionContext.restartKernel()")
    page.locator(".glmteach-player").wait_for()  # it takes the place of the dead controls
    page.evaluate(CLOSE)
    open_file(page, lesson.name)
    wait_for_kernel(page)
    page.get_by_text("model not found").wait_for(state="attached")
    use_both_kinds(page)

    run_all(page)
    widget.get_by_text("Iteration 0 of 5").wait_for()
    assert not page.locator(".glmteach-player").is_visible()
