"""A blank sheet as a page: what each question needs, and a place to answer it."""

import base64
import functools
import html
import json
import posixpath
import re
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any
from urllib.parse import quote

import pandas as pd
from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell

from ...datasets import course_path
from ...exercises.checker import HINTS, SHEETS, exercises
from ...exercises.judging.kinds import Exercise
from ...views.embedding import script
from ..handing_out.sheets import CHECK, holds_answers
from ..notebooks import find_notebooks, insert_cell, parse
from .answers import CHECKABLE, described

SCRIPTS = Path(__file__).parent / "assets" / "checks"
HOW = """**How this page works.** Type or choose your answer, and press **Check**, as often as you
like. Where a question says "set" a name, fill in the field with that name. Three significant
figures are enough. A field takes arithmetic, such as `2*log(3)`, and where a question asks for a
sympy expression it takes a formula, such as `exp(theta) + mu^2`. Your answers and
[points]({root}/progress.md) stay in this browser, and are sent to nobody."""
PROGRESS = """# Your progress

An exercise earns the points of its latest check. Your answers are kept in this browser only.
The exercises that need Python are checked in the notebook, and are not counted here.

<div class="progress-table"></div>

<script src="_static/checks.js"></script>
"""
# The directions that hold only in a notebook, and the lines of an answer cell that hold no data.
NOTEBOOK_TALK = [
    r"\*\*How a sheet works\.\*\*.*",
    r"For a second, fuller hint.*?solution\. ",
    r"Run the cell under .*? the cell below\. ",
    r', in the form `\("a", 1\)`',
]
NO_DATA = re.compile(r"(?m)^(\w+ = \.\.\..*|(import|from) .*|.* = sp\.symbols\(.*)$\n?")
SOFTWARE = re.compile(r"\b(gt|pd|optimize)\.\w")


def checks_in(notebook: NotebookNode) -> dict[str, tuple[Exercise, list[str]]]:
    """The package's exercises that a notebook checks, each with the variables that it asks for."""
    known = {name: task for sheet in SHEETS for name, task in exercises(sheet).items()}
    calls = [CHECK.search(cell.source) for cell in notebook.cells if cell.cell_type == "code"]
    return {
        call[1]: (known[call[1]], re.findall(r"[^\W\d]\w*", call[2]))
        for call in calls
        if call and call[1] in known
    }


def is_blank_sheet(name: str, content: bytes) -> bool:
    """Does this notebook have exercises of the package that are still to do?"""
    if b"check(" not in content or holds_answers(content):
        return False
    return bool(checks_in(parse(content, name)))


def checking_files(sheets: Mapping[str, bytes]) -> dict[str, bytes]:
    """The page of progress, the tables, and the script that judges, which has the answers."""
    hints = tomllib.loads(HINTS.read_text(encoding="utf-8"))
    course: dict[str, Any] = {"sheets": [], "exercises": {}}
    for page, content in sheets.items():
        notebook = parse(content, page)
        checks = checks_in(notebook)
        title = re.match(r"# (.*)", notebook.cells[0].source)
        stem = page.removesuffix(".ipynb")
        course["sheets"].append(
            {"title": title[1] if title else stem, "page": quote(stem), "names": list(checks)}
        )
        for name, (task, variables) in checks.items():
            about = {"points": task.points, "hint": hints.get(name)}
            course["exercises"][name] = about | described(task, variables)
    code = f"window.COURSE = {json.dumps(course)};\n{script('page', SCRIPTS)}"
    tables = {f"_static/data/{f.name}": f.read_bytes() for f in course_path("data").glob("*.csv")}
    return {"progress.md": PROGRESS.encode(), "_static/checks.js": code.encode(), **tables}


def lay_out(notebook: NotebookNode, page: str, checks: bool, download: bytes) -> None:
    """Rewrite the cells of the sheet at `page`. Only with `checks` does it get fields."""
    root = posixpath.relpath(".", posixpath.dirname(page))
    offer = (
        f'<a href="{root}/_sources/{quote(page)}" download>Download the notebook</a>, and '
        f'<a href="{root}/index.html#run-the-notebooks">run it on your computer</a>.'
    )
    tasks, question = checks_in(notebook), []
    for cell in notebook.cells:
        _supply_output(cell)
        question.append(cell)
        call = CHECK.search(cell.source) if cell.cell_type == "code" else None
        if "stepper" in cell.metadata.get("tags", []):
            _replace(
                cell, _note(f"That cell runs your own code, so it is in the notebook. {offer}")
            )
        if not call or call[1] not in tasks:
            continue
        headings = [k for k, one in enumerate(question) if one.source.startswith("## Exercise")]
        question = question[max(headings, default=0) :]
        if headings:  # for the links from the page of progress
            anchor = f'<div class="anchor" id="exercise-{call[1]}"></div>'
            question[0].source = f"{anchor}\n\n{question[0].source}"
        place = f'<div class="exercise mathjax_ignore" data-exercise="{call[1]}"></div>'
        if not isinstance(tasks[call[1]][0], CHECKABLE):
            note = _note(f"<b>This exercise needs Python.</b> {offer}")
            _replace(cell, f"{note}\n{place}" if checks else note)
        elif checks:
            _replace(cell, "\n\n".join([*_means(question, root, offer), place]))
        question = []
    # A page opened from a file may only show another file, so site.js gives its links this one.
    address = f"data:application/x-ipynb+json;base64,{base64.b64encode(download).decode()}"
    name = html.escape(posixpath.basename(page))
    whole = f'<div hidden><a id="the-notebook" href="{address}" download="{name}"></a></div>'
    insert_cell(notebook, len(notebook.cells), new_markdown_cell(whole), "the-notebook")
    if checks:
        _drop_notebook_talk(notebook)
        how = f'{HOW.format(root=root)}\n\n<script src="{root}/_static/checks.js"></script>'
        insert_cell(notebook, 1, new_markdown_cell(how), "how-this-page-works")


def _means(cells: list[NotebookNode], root: str, offer: str) -> list[str]:
    """Cut an answer cell down to its data, and give the tables that it loads."""
    answers = [c for c in cells if c.cell_type == "code" and "= ...  # your answer" in c.source]
    text = "\n".join(cell.source for cell in cells)
    for cell in answers:
        lines = NO_DATA.sub("", cell.source).strip().splitlines()
        cell.source = "\n".join(map(_one_name_to_a_line, lines))
        cell.metadata.setdefault("tags", []).append("data" if cell.source else "remove-cell")
    found = []
    for name in dict.fromkeys(re.findall(r'gt\.load\("(\w+)"\)', text)):
        if (file := course_path("data") / f"{name}.csv").exists():
            table = pd.read_csv(file, dtype=str).to_html(index=False, border=0)
            link = f'<a href="{root}/_static/data/{name}.csv" download>Download {name}.csv</a>'
            summary = f"<summary>The table <code>{name}</code></summary>"
            found.append(f'<details class="data">{summary}<p>{link}</p>\n{table}</details>')
    if SOFTWARE.search(text):
        found.append(
            _note(f"Find these numbers with a program, such as R or the notebook. {offer}")
        )
    return found


def _one_name_to_a_line(line: str) -> str:
    """`x, y = np.array([1, 2]), np.array([3, 4])` is hard to read once a phone has wrapped it."""
    if found := re.fullmatch(r"([\w, ]+) = ((?:np\.array\(\[[^][]*\]\)(?:, )?)+)", line):
        names, lists = found[1].split(", "), re.findall(r"\[.*?\]", found[2])
        if len(names) == len(lists):
            return "\n".join(f"{name} = {one}" for name, one in zip(names, lists, strict=True))
    return line


def _drop_notebook_talk(notebook: NotebookNode) -> None:
    notebook.cells = [cell for cell in notebook.cells if cell.get("id") != "test-the-sheet"]
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            cell.source = re.sub("|".join(NOTEBOOK_TALK), "", cell.source)
        elif cell.source.startswith("show_score("):
            _replace(cell, '<p class="sheet-score" role="status"></p>')


def _supply_output(cell: NotebookNode) -> None:
    """A blank sheet has no outputs, but a question may rest on a supplied table or figure."""
    if cell.cell_type == "code" and not cell.outputs:
        cell.outputs = list(_supplied().get((cell.get("id", ""), cell.source), []))


@functools.cache
def _supplied() -> dict[tuple[str, str], list[NotebookNode]]:
    """What the course's own supplied cells show. A lecturer's might show an answer."""
    return {
        (cell.id, cell.source): cell.outputs
        for path in find_notebooks([course_path("notebooks") / "solutions"])
        if path.name.startswith("sheet_")
        for cell in parse(path.read_bytes(), path).cells
        if cell.cell_type == "code" and cell.id.startswith("given-")
    }


def _note(words: str) -> str:
    return f'<p class="notice">{words}</p>'


def _replace(cell: NotebookNode, text: str) -> None:
    """Turn a code cell into text, where it stands."""
    del cell["outputs"], cell["execution_count"]
    cell.update(cell_type="markdown", source=text, metadata={})
