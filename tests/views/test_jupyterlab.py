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
LAST = f"{NOTEBOOK}.content.widgets.length - 1"
CLOSE = f"{NOTEBOOK}.dispose()"
BOXED = """irls = gt.views.inside_irls()
ipywidgets.VBox([irls.controls["example"], irls])"""


def open_file(page, path):
    command = "window.jupyterapp.commands.execute('docmanager:open', {path})"
    page.evaluate(f"path => {command}.then(() => 0)", path)


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    folder = tmp_path_factory.mktemp("lessons")
    for lesson in LESSONS:
        shutil.copy(lesson, folder)
    mine = nbformat.read(LESSONS[0], 4)
    sources = ["race = gt.views.race()\nrace", "race.controls['data'].value = 'curved'", BOXED]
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


def use_the_widgets(page):
    """The stepper and the race, which need no kernel."""
    stepper = Reader(page.locator(".glmteach-stepper"))
    before = stepper.picture
    assert page.locator(".gt-still").count() == 0
    stepper.root.get_by_role("slider").press("ArrowRight")
    assert "Iteration 1 of 6" in stepper.words
    stepper.press("Play")
    stepper.root.get_by_text("Converged in 6 iterations").wait_for(timeout=60_000)
    assert stepper.picture != before
    stepper.slide(0)
    race = Reader(page.locator(".glmteach-race"))
    race.root.get_by_label("Data").select_option(index=0)
    race.drag_to("The start", 8)
    race.press("Forward")
    assert "Newton-Raphson fails" in race.words
    cell = page.evaluate(f"{NOTEBOOK}.content.activeCellIndex")
    race.handle().press("ArrowUp")
    race.root.get_by_label("Starting mean at x = 1").press_sequentially("1")  # a heading's shortcut
    assert page.evaluate(f"{NOTEBOOK}.content.activeCellIndex") == cell
    assert page.evaluate(f"{NOTEBOOK}.content.activeCell.model.type") == "code"


@pytest.mark.parametrize("lesson", [Path("mine.ipynb")])
def test_a_lesson_is_run_used_saved_and_reopened(page, lesson):
    run_all(page)
    assert page.locator("[data-mime-type='application/vnd.jupyter.error']").count() == 0
    # A cell set a control from Python, after the race was shown.
    race = Reader(page.locator(".glmteach-race"))
    assert race.root.get_by_label("Data").input_value() == "curved"
    # A control that is displayed moves its widget, also inside a box.
    page.locator(".widget-dropdown select").select_option(label="hospital: Gamma, log")
    page.locator(".glmteach-irls th").get_by_text("age").wait_for()
    page.evaluate(f"{NOTEBOOK}.content.model.sharedModel.deleteCell({LAST})")
    use_the_widgets(page)

    page.evaluate(f"{NOTEBOOK}.context.save()")
    page.evaluate(f"{NOTEBOOK}.sessionContext.restartKernel()")
    page.evaluate(CLOSE)
    open_file(page, lesson.name)
    wait_for_kernel(page)
    page.locator(".glmteach-race .handle").first.wait_for()
    assert "Error displaying widget" not in page.locator(".jp-Notebook").inner_text()
    use_the_widgets(page)
