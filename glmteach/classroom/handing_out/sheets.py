"""Make the students' copies of the sheets from the solutions, by nbgrader's markers."""

import json
import re
from pathlib import Path
from urllib.parse import unquote

import nbformat

from ...errors import InputError
from ..notebooks import find_notebooks, parse, serialise
from .regions import AUTOTEST, REGIONS, badly_marked, marked_kinds

SOLUTION = REGIONS["SOLUTION"]
CHECK = re.compile(r"""(?ms)^check\(\s*["']([\d.]+)["'],(.*)\)""")
WRITE_HERE = "*Double-click to write here.*"
# What stands in an unanswered cell, in our copies and in nbgrader's.
UNANSWERED = re.compile(r"= \.\.\.|raise NotImplementedError|Double-click to write|YOUR ANSWER")


def is_private(content: bytes) -> bool:
    """Does this file, in any format, hold answers, a mark scheme or nbgrader's tests?"""
    text = _text(content)
    return bool(marked_kinds(text) or AUTOTEST.search(text)) or _is_filled_in(content)


def holds_answers(content: bytes) -> bool:
    """Is this file a solution, or a sheet that someone has filled in?"""
    return "SOLUTION" in marked_kinds(_text(content)) or _is_filled_in(content)


def _text(content: bytes) -> str:
    """A file's text. A notebook's cells are added to it, since JSON disguises their lines."""
    text = content.decode(errors="replace")
    try:
        return "\n".join(
            [text, *("".join(cell["source"]) for cell in json.loads(content)["cells"])]
        )
    except (ValueError, TypeError, KeyError):
        return text


def _is_filled_in(content: bytes) -> bool:
    try:
        cells = json.loads(content)["cells"]
        answers = [c for c in cells if c["metadata"].get("nbgrader", {}).get("solution")]
        texts = ["".join(cell["source"]) for cell in answers]
        printed = json.dumps([cell.get("outputs") for cell in cells])
    except (ValueError, TypeError, KeyError, AttributeError):
        return False
    filled = any(text.strip() and not UNANSWERED.search(text) for text in texts)
    return filled or bool(answers and re.search(r"Exercise [\d.]+: correct", printed))


def blank_sheets(solutions: Path) -> dict[str, bytes]:
    """The students' copy of each notebook in a folder, by file name."""
    return {
        path.name: serialise(blank(parse(path.read_bytes(), path, outputs=False), path.name))
        for path in find_notebooks([solutions])
    }


def blank(notebook: nbformat.NotebookNode, name: str) -> nbformat.NotebookNode:
    """Take every solution, mark scheme and hidden test out of a notebook that has no outputs."""
    _require_markers(notebook.cells, name)
    notebook.cells = [cell for cell in notebook.cells if not _is_all_mark_scheme(cell)]
    for cell in notebook.cells:
        for hidden in (REGIONS["HIDDEN TESTS"], REGIONS["MARK SCHEME"], AUTOTEST):
            cell.source = hidden.sub("", cell.source)
    for k, cell in enumerate(notebook.cells):
        cell.source = _with_stubs(cell, _asked_for(notebook.cells[k:]))
        cell.metadata.pop("ties", None)  # the expressions behind the text's numbers are answers
        _drop_unused_attachments(cell)
    notebook.metadata.pop("widgets", None)
    return notebook


def _require_markers(cells: list[nbformat.NotebookNode], name: str) -> None:
    """Raise InputError where it is not clear what students may see."""
    for k, cell in enumerate(cells, 1):
        faulty = badly_marked(cell.source)
        if _is_answer(cell) and not SOLUTION.search(cell.source):
            faulty.add("SOLUTION")
        if faulty:
            kind = min(faulty)
            raise InputError(
                f"Cell {k} of '{name}' needs a line ### BEGIN {kind} above each part to hide and "
                f"a line ### END {kind} below it, spelt just so. Without both, that part would be "
                "handed out."
            )
    text = "\n".join(cell.source for cell in cells)
    if not (SOLUTION.search(text) or REGIONS["MARK SCHEME"].search(text)):
        raise InputError(
            f"'{name}' has no line ### BEGIN SOLUTION, so it would be handed out whole. "
            "Mark each answer, or move the notebook out of solutions/."
        )


def _is_all_mark_scheme(cell: nbformat.NotebookNode) -> bool:
    """Such a cell would be left empty. One that nbgrader knows stays, since it may carry points."""
    rest, found = REGIONS["MARK SCHEME"].subn("", cell.source)
    return found > 0 and not rest.strip() and "nbgrader" not in cell.metadata


def _with_stubs(cell: nbformat.NotebookNode, asked: list[str]) -> str:
    """nbgrader's own stub raises, and would stop "Run All" at the first untouched exercise."""

    def stub(region: re.Match[str]) -> str:
        if cell.cell_type != "code":
            text = WRITE_HERE
        elif indent := region["indent"]:
            text = f"{indent}raise NotImplementedError  # replace this line with your code"
        else:
            text = "\n".join(f"{variable} = ...  # your answer" for variable in asked)
        return text + region["end"]

    return SOLUTION.sub(stub, cell.source)


def _drop_unused_attachments(cell: nbformat.NotebookNode) -> None:
    """A picture stays in the file when the text that showed it is cut out."""
    text = f"{cell.source}\n{unquote(cell.source)}\n"
    used = {
        name: picture
        for name, picture in cell.pop("attachments", {}).items()
        if re.search(rf"""attachment:{re.escape(name)}(?:[)>"'\n]| +["'])""", text)
    }
    if used:
        cell.attachments = used


def _is_answer(cell: nbformat.NotebookNode) -> bool:
    return bool(cell.metadata.get("nbgrader", {}).get("solution"))


def _asked_for(cells: list[nbformat.NotebookNode]) -> list[str]:
    """The names that the first cell's check asks for. A check after another answer is not its."""
    for cell in cells:
        if cell is not cells[0] and cell.cell_type == "code" and SOLUTION.search(cell.source):
            break
        if match := CHECK.search(cell.source):
            return re.findall(r"[^\W\d]\w*", match[2])
    return ["answer"]
