"""What every saved lesson must satisfy, apart from running."""

import re
import statistics
import subprocess
import sys

import nbformat
import pytest
from bs4 import BeautifulSoup

from glmteach.views import embedding

from ..common import (
    EQUATIONS,
    LECTURES,
    LESSONS,
    PAPERS,
    ROOT,
    SOLUTIONS,
    markdown,
    numbered_equations,
)
from .prose import quoted, slips, texts
from .tasks import tasks_of
from .timing import lectures, minutes, plan

NOTEBOOKS = [*LESSONS, ROOT / "notebooks" / "revision.ipynb", *SOLUTIONS, *PAPERS]
PAGES = [*NOTEBOOKS, *ROOT.glob("*.md"), *ROOT.glob("d*/*.md")]
each_lesson = pytest.mark.parametrize("lesson", LESSONS, ids=lambda path: path.stem)


def name(path):
    return path.relative_to(ROOT).as_posix()


@pytest.mark.parametrize("page", NOTEBOOKS, ids=name)
def test_every_number_in_the_prose_is_printed_or_tied(page):
    found = texts(page)
    assert [fault for text in found for fault in text.faults()] == []
    # A slip in the text alone must be seen. One that its tie repeats is for ties.py to find.
    planted = [
        (text, text.source[: match.start()] + slip + text.source[match.end() :])
        for text in found
        for match in quoted(text.source)
        for slip in slips(match[0])
    ]
    assert [wrong for text, wrong in planted if not text.faults(wrong)] == []


@pytest.mark.parametrize(
    ("sentence", "ties", "fault"),
    [
        ("It is 2.5.", [], None),
        ("It is 2.6.", [], "needs a tie"),
        ("It is 12.", [], "needs a tie"),  # 13 is printed too, so a slip would pass
        ("It is 12.", ["12 = 5 * x - 0.5"], None),
        ("It is 13.", ["12 = 5 * x - 0.5"], "needs a tie"),
    ],
)
def test_the_check_of_the_prose(tmp_path, sentence, ties, fault):
    printed = nbformat.v4.new_output("stream", text="12 13")
    code = nbformat.v4.new_code_cell("x = 2.5", outputs=[printed])
    words = nbformat.v4.new_markdown_cell(sentence, metadata={"ties": ties})
    nbformat.write(nbformat.v4.new_notebook(cells=[code, words]), tmp_path / "a.ipynb")
    (text,) = texts(tmp_path / "a.ipynb")
    assert fault in text.faults()[0] if fault else text.faults() == []


def test_a_wrong_tie_fails_when_nbval_runs_the_notebook(tmp_path):
    def tied(tie):
        return nbformat.v4.new_markdown_cell("Text", metadata={"ties": [tie]})

    code = nbformat.v4.new_code_cell
    cells = [code("x = 1"), tied("12 = 5 * x - 0.5"), code("x = 2.5"), tied("13 = 3 * x")]
    cells += [code("x = 4"), tied("4 = y")]
    nbformat.write(nbformat.v4.new_notebook(cells=cells), tmp_path / "a.ipynb")
    command = [sys.executable, "-m", "pytest", "-c", "pyproject.toml", "-p", "conftest", tmp_path]
    printed = subprocess.run(command, cwd=ROOT, capture_output=True, text=True).stdout
    assert "2 failed, 4 passed" in printed
    assert "13 is computed as 12.0" in printed and "y raises NameError" in printed


@each_lesson
def test_equations_are_numbered_without_a_gap(lesson):
    """Lecturers cite the numbers, so one that moves keeps its number, and a new one may be 1.3a."""
    numbers = [number for number, _ in numbered_equations(markdown(lesson))]
    plain = {number.rstrip("abcd") for number in numbers}
    assert plain == {f"{int(lesson.name[:2])}.{k + 1}" for k in range(len(plain))} <= set(numbers)
    assert len(set(numbers)) == markdown(lesson).count(r"\tag")


@pytest.mark.parametrize("page", NOTEBOOKS, ids=name)
def test_references_to_equations_resolve(page):
    cited = re.findall(r"(?<![\w\\])\((\d\d?\.\d\d?[a-d]?)\)", markdown(page))
    assert set(cited) <= EQUATIONS.keys()


@pytest.mark.parametrize("lesson", LECTURES, ids=lambda path: path.stem)
def test_each_lecture_has_a_core_of_16_to_18_slides_and_ends_within_50_minutes(lesson):
    found = lectures(lesson)
    assert len(found) == (2 if "two lectures" in markdown(lesson) else 1)
    for cells in found:
        assert 16 <= sum(cell.metadata.slideshow.slide_type == "slide" for cell in cells) <= 18
        cues = [minute for cell in cells for minute in minutes(cell)]
        assert cues == sorted(cues) and len(cues) > 12 and cues[0] == 0 and cues[-1] < 50


@pytest.mark.parametrize("lesson", LECTURES, ids=lambda path: path.stem)
def test_no_core_cites_an_equation_of_an_optional_section(lesson):
    optional = {
        number
        for other in LECTURES
        for number, _ in numbered_equations(markdown(other).partition("## Going further")[2])
    }
    core = markdown(lesson).partition("## Going further")[0]
    assert not optional & set(re.findall(r"\(([\d.a-d]+)\)", core))


def test_the_instructors_page_has_each_lectures_minutes():
    page = (ROOT / "docs" / "instructors.md").read_text(encoding="utf-8")
    rows = [plan(cells) for lesson in LECTURES for cells in lectures(lesson)]
    assert [row for row in rows if f"| {row} |" not in page] == []


@each_lesson
def test_drawing_code_is_folded_and_the_rest_is_short(lesson):
    code = [cell for cell in nbformat.read(lesson, 4).cells if cell.cell_type == "code"]
    shown = [
        cell.source for cell in code if not cell.metadata.get("jupyter", {}).get("source_hidden")
    ]
    assert [source for source in shown if re.search(r"(?m)^show\(", source)] == []
    assert statistics.median(len(source.splitlines()) for source in shown) <= 6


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
        own = re.search(r"glmteach glmteach-(\w+)", page)[1]
        assert f"<style>{embedding.style_sheet(own)}</style>" in page, "run: glmteach refresh"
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
