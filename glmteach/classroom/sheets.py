"""Make the students' copies of the sheets from the solutions, by nbgrader's markers."""

import json
import re
from pathlib import Path

import nbformat

from ..errors import InputError
from .notebooks import find_notebooks, parse, serialise

SOLUTION = re.compile(r"(?ms)^( *)[^\n]*BEGIN SOLUTION.*?END SOLUTION[^\n]*")
CHECK = re.compile(r"""(?ms)^check\(\s*["']([\d.]+)["'],(.*)\)""")
WRITE_HERE = "*Double-click to write here.*"
# What stands in an unanswered cell, in our copies and in nbgrader's.
UNANSWERED = re.compile(r"= \.\.\.|raise NotImplementedError|Double-click to write|YOUR ANSWER")


def holds_answers(content: bytes) -> bool:
    """Is this file a solution, in any format, or a sheet that someone has filled in?"""
    if re.search(rb"(BEGIN|END) SOLUTION", content):
        return True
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
    """Take every solution out of a notebook that has no outputs."""
    for k, cell in enumerate(notebook.cells):
        checks = [match for later in notebook.cells[k:] if (match := CHECK.search(later.source))]
        asked = re.findall(r"[^\W\d]\w*", checks[0][2]) if checks else []

        def stub(match: re.Match[str], kind: str = cell.cell_type, asked: list[str] = asked) -> str:
            # nbgrader's stub raises, and would stop "Run All" at the first untouched exercise.
            if kind != "code":
                return WRITE_HERE
            if match[1]:
                return f"{match[1]}raise NotImplementedError  # replace this line with your code"
            return "\n".join(f"{variable} = ...  # your answer" for variable in asked)

        cell.source, count = SOLUTION.subn(stub, cell.source)
        is_answer = cell.metadata.get("nbgrader", {}).get("solution", False)
        if re.search("(BEGIN|END) SOLUTION", cell.source) or (is_answer and not count):
            raise InputError(
                f"Cell {k + 1} of '{name}' needs a line ### BEGIN SOLUTION above each answer and "
                "a line ### END SOLUTION below it. Without both, the answer would be handed out."
            )
        if count:
            cell.pop("attachments", None)
    notebook.metadata.pop("widgets", None)
    return notebook
