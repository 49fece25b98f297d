"""What every saved lesson must satisfy, apart from running."""

import copy
import re

import nbformat
import pytest
from bs4 import BeautifulSoup

from glmteach.views import embedding

from ..common import EQUATIONS, LESSONS, ROOT, SOLUTIONS, markdown, numbered_equations
from .prose import quoted, unsupported
from .tasks import tasks_of

NOTEBOOKS = LESSONS + SOLUTIONS
PAGES = [*NOTEBOOKS, *ROOT.glob("*.md"), *ROOT.glob("d*/*.md")]
each_lesson = pytest.mark.parametrize("lesson", LESSONS, ids=lambda path: path.stem)


def name(path):
    return path.relative_to(ROOT).as_posix()


@pytest.mark.parametrize("page", NOTEBOOKS, ids=name)
def test_every_number_in_the_prose_agrees_with_an_output(page):
    assert unsupported(nbformat.read(page, 4).cells, EQUATIONS) == []


@each_lesson
def test_a_planted_wrong_digit_is_found(lesson):
    cells = copy.deepcopy(nbformat.read(lesson, 4).cells)
    texts = [cell for cell in cells if cell.cell_type == "markdown"]
    found = [(cell, match) for cell in texts for match in quoted(cell.source, EQUATIONS)]
    cell, match = max(found, key=lambda pair: len(pair[1]["decimals"] or ""))
    at = match.end("digits") - 1
    cell.source = f"{cell.source[:at]}{(int(cell.source[at]) + 5) % 10}{cell.source[at + 1 :]}"
    assert len(unsupported(cells, EQUATIONS)) == 1


@each_lesson
def test_equations_are_numbered_in_order(lesson):
    numbers = [number for number, _ in numbered_equations(markdown(lesson))]
    assert numbers == [f"{int(lesson.name[:2])}.{k + 1}" for k in range(len(numbers))]
    assert len(numbers) == markdown(lesson).count(r"\tag")


@pytest.mark.parametrize("page", NOTEBOOKS, ids=name)
def test_references_to_equations_resolve(page):
    cited = re.findall(r"(?<![\w\\])\((\d\d?\.\d\d?)\)", markdown(page))
    assert set(cited) <= EQUATIONS.keys()


@pytest.mark.parametrize("page", PAGES, ids=name)
def test_links_resolve(page):
    text = markdown(page) if page.suffix == ".ipynb" else page.read_text(encoding="utf-8")
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", re.sub(r"(?s)```.*?```|`[^`]*`", "", text))
    assert [target for target in targets if not (page.parent / target).exists()] == []


@each_lesson
def test_a_lesson_is_saved_whole_and_small(lesson):
    cells = nbformat.read(lesson, 4).cells
    counts = [cell.execution_count for cell in cells if cell.cell_type == "code"]
    assert counts == list(range(1, len(counts) + 1))  # nbval skips a cell that has no count
    assert all("slide_type" in cell.metadata.get("slideshow", {}) for cell in cells)
    assert lesson.stat().st_size < 2_000_000


@pytest.mark.parametrize("page", NOTEBOOKS, ids=name)
def test_nothing_saved_belongs_to_one_machine(page):
    text = re.sub(r"[A-Za-z0-9+/=]{200,}", "", page.read_text(encoding="utf-8"))
    assert not re.findall(r"widget-view|site-packages|ipykernel_|/(?:home|Users|root|tmp)/", text)


def widgets(lesson):
    """Each widget's place among the cells, and its saved HTML."""
    cells = nbformat.read(lesson, 4).cells
    pages = [
        (k, o.get("data", {}).get("text/html", ""))
        for k, c in enumerate(cells)
        for o in c.get("outputs", [])
    ]
    return cells, [(k, page) for k, page in pages if "data-widget" in page]


@each_lesson
def test_a_lesson_holds_the_current_script_and_style(lesson):
    for _, page in (found := widgets(lesson)[1]):
        name = re.search(r'data-widget="(\w+)"', page)[1]
        assert f"<script>{embedding.script(name)}</script>" in page, "run: glmteach refresh"
        assert f"<style>{embedding.style_sheet()}</style>" in page, "run: glmteach refresh"
    assert found


@each_lesson
def test_with_no_scripts_or_styles_a_widget_is_one_described_picture(lesson):
    for _, page in widgets(lesson)[1]:
        soup = BeautifulSoup(page, "html.parser")
        for part in soup(["script", "style"]):
            part.decompose()
        (picture,) = soup("img")
        assert len(picture["alt"]) > 40 and len(picture["src"]) > 10_000
        assert not soup(["input", "button", "select", "svg"]) and len(soup.get_text()) < 1000


@each_lesson
def test_every_thing_to_try_has_a_browser_test_or_says_that_it_needs_a_kernel(lesson):
    cells, ((k, _), *_) = widgets(lesson)
    items = re.findall(r"(?m)^(\d)\. (.*)", cells[k + 1].source)
    without_kernel = {int(number) for number, text in items if "needs a kernel" not in text}
    assert tasks_of(lesson).keys() - {0} == without_kernel
