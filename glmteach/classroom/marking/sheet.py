"""What a notebook's text says: which sheet it is, and what a lecturer should know about it.

The text only says which exercises to expect. It never earns a point.
"""

import functools
import re
from collections.abc import Iterable

import nbformat

from ...datasets import course_path
from ...exercises.checker import SHEETS, exercises, exercises_up_to
from ..notebooks import parse

Cells = list[nbformat.NotebookNode]
BLANK_WORKING = re.compile(r"\s*(\*\*\w+\.\*\*)?\s*(\*Double-click to write here\.\*)?\s*")


def code_of(cells: Cells) -> str:
    """All the code."""
    return "\n".join(cell.source for cell in cells if cell.cell_type == "code")


def mentioned(cells: Cells) -> set[str]:
    """The ids of the exercises that it has a cell, a check or a heading for."""
    labels = " ".join(map(_label, cells))
    found = {".".join(pair) for pair in re.findall(r"\b(?:check|answer)-(\d+)-(\d+)", labels)}
    code = code_of(cells)
    found |= set(re.findall(r"""\b(?:check\([\s\w=]*|last=)["'](\d+\.\d+)""", code))
    found |= {f"{sheet}.1" for sheet in re.findall(r"\bshow_score\(\s*(\d+)", code)}
    if found:
        text = "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")
        found |= set(re.findall(r"(?m)^#+ Exercise (\d+\.\d+)", text))
    return {name for sheet in SHEETS if _any_of(sheet, found) for name in _known(sheet, found)}


def _any_of(sheet: int, names: Iterable[str]) -> bool:
    return any(name.startswith(f"{sheet}.") for name in names)


def _known(sheet: int, names: set[str]) -> list[str]:
    return [name for name in exercises(sheet) if name in names]


def _label(cell: nbformat.NotebookNode) -> str:
    """Some editors drop a cell's metadata, and some its id."""
    about = cell.metadata.get("nbgrader")
    return str(about.get("grade_id") if isinstance(about, dict) else cell.get("id"))


def sheets_among(names: set[str]) -> list[int]:
    """The sheet that most are of, and any other that is half there. A pasted check is neither."""
    counts = {sheet: len(_known(sheet, names)) for sheet in SHEETS if _any_of(sheet, names)}
    most = max(counts.values(), default=0)
    return [s for s, count in counts.items() if count == most or 2 * count > len(exercises(s))]


def possible_points(sheet: int, names: set[str]) -> dict[str, int]:
    """Those of the exercises that this copy was handed out with."""
    last = max((int(name.partition(".")[2]) for name in _known(sheet, names)), default=0)
    return {name: task.points for name, task in exercises_up_to(sheet, last).items()}


def is_the_solution(cells: Cells, sheet: int) -> bool:
    """Has it the solution's markers, or its answers word for word?"""
    if re.search(r"(?m)^\s*#+ *BEGIN SOLUTION", code_of(cells)):
        return True
    ours = [_bare(cell.source) for cell in _solution(sheet) if _label(cell).startswith("answer-")]
    theirs = {_bare(cell.source) for cell in cells}
    return sum(answer in theirs for answer in ours) >= 0.8 * len(ours)


def _bare(code: str) -> str:
    return "".join(re.sub(r"#.*", "", code).split())


def empty_proofs(cells: Cells, sheet: int) -> list[str]:
    """The exercises whose proof is not written, in its own cell or in a new one below."""
    proofs = {_label(cell) for cell in _solution(sheet) if cell.source.startswith("**Proof")}
    found, exercise = [], ""
    for cell, below in zip(cells, [*cells[1:], None], strict=True):
        if cell.cell_type != "markdown":
            continue
        if heading := re.match(r"#+ Exercise (\d+\.\d+)", cell.source):
            exercise = heading[1]
        is_proof = _label(cell) in proofs or cell.source.startswith("**Proof")
        if is_proof and BLANK_WORKING.fullmatch(cell.source) and not _is_writing(below):
            found.append(exercise)
    return [name for name in found if name.startswith(f"{sheet}.")]


def _is_writing(cell: nbformat.NotebookNode | None) -> bool:
    if cell is None or cell.cell_type == "code" or not cell.source.strip():
        return False
    return not cell.source.startswith(("## Exercise", "## Your score", "<details"))


@functools.cache
def _solution(sheet: int) -> Cells:
    path = next((course_path("notebooks") / "solutions").glob(f"sheet_{sheet}_*.ipynb"))
    return parse(path.read_bytes(), path, outputs=False).cells


def cell_name(cells: Cells, k: int) -> str:
    """Enough to find a cell by: its number, the heading above it and its first line."""
    text = "\n".join(cell.source for cell in cells[:k] if cell.cell_type == "markdown")
    under = [f"under '{heading}'" for heading in re.findall(r"(?m)^#+ +(.*)", text)[-1:]]
    first = cells[k].source.strip().partition("\n")[0]
    return f"Cell {k + 1} ({', '.join([*under, f'starting `{first:.40}`'])})"
