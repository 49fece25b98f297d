"""Run filled-in sheets, and give each the points of the checks that really ran."""

import json
import re
import tempfile
import textwrap
from collections.abc import Iterable
from pathlib import Path

import nbformat

from ...errors import InputError
from ...exercises.checker import SHEETS, VERDICTS, exercises
from ...numerics.printing import printable
from ..notebooks import find_notebooks, parse
from .kernel import Runner, fresh_kernel

NO_SHEET = "not a sheet, as it has no check(...) cells"


def check_sheets(paths: list[Path], seconds: float) -> int:
    """Mark each sheet in a fresh kernel, and return 1 unless all are right. No file is changed."""
    results: dict[Path, tuple[str, list[str]]] = {}
    for path in find_notebooks(paths, "**/*.ipynb"):
        try:
            score, faults = mark(path, seconds)
        except (InputError, OSError) as error:
            score, faults = "not marked", [str(error)]
        print(f"{path}: {score}", flush=True)
        for fault in faults:
            print(printable(textwrap.indent(fault, "  ")), flush=True)
        if score != NO_SHEET or path in paths:  # a folder may hold the lessons too
            results[path] = score, faults
    if all(score in (NO_SHEET, "not marked") for score, _ in results.values()):
        raise InputError("No sheet was marked. Name an exercise sheet, or a folder of them.")
    if len(results) > 1:
        width = max(len(str(path)) for path in results)
        print("\nSummary")
        for path, (score, _) in results.items():
            print(f"  {path!s:{width}}  {score}")
    return int(any(faults or score == NO_SHEET for score, faults in results.values()))


def mark(path: Path, seconds: float) -> tuple[str, list[str]]:
    """A sheet's points in words, and a sentence on each fault."""
    cells = parse(path.read_bytes(), path, outputs=False).cells
    # The text only says which exercises to expect. It never earns a point.
    labels = [str(cell.metadata.get("nbgrader", {}).get("grade_id")) for cell in cells]
    labelled = _sheets(re.findall(r"\bcheck-(\d+)-", " ".join(labels)))
    code = "\n".join(cell.source for cell in cells if cell.cell_type == "code")
    named = _sheets(re.findall(r"""\b(?:check\([\s\w=]*["']|show_score\(\s*)(\d+)""", code))
    if not (labelled or named or "glmteach.exercises" in code):
        return NO_SHEET, []

    verdicts, faults = _run(cells, path.parent, seconds)
    sheets = labelled or named | _sheets(name.partition(".")[0] for name in verdicts)
    if not sheets:
        return NO_SHEET, faults
    tasks = {name: task for sheet in sorted(sheets) for name, task in exercises(sheet).items()}
    earned = 0
    for name in tasks:
        never_ran = f'Exercise {name}: its check never ran. It needs a line check("{name}", ...).'
        points, message = verdicts.get(name, (0, never_ran))
        earned += points
        faults += [] if points else [message]
    return f"{earned} of {sum(task.points for task in tasks.values())} points", faults


def _sheets(numbers: Iterable[str]) -> set[int]:
    return {int(number) for number in numbers if int(number) in SHEETS}


def _run(
    cells: list[nbformat.NotebookNode], folder: Path, seconds: float
) -> tuple[dict[str, tuple[int, str]], list[str]]:
    """The latest points and message of each exercise, and the cells that failed."""
    faults = []
    with tempfile.TemporaryDirectory() as scratch:
        log = Path(scratch, "verdicts")
        log.touch()
        with fresh_kernel(folder, {VERDICTS: str(log)}) as manager, Runner(manager) as runner:
            for k, cell in enumerate(cells):
                if cell.cell_type != "code" or not runner.usable:
                    continue
                fault = runner.run(cell.source, seconds)
                expected = "raises-exception" in cell.metadata.get("tags", [])
                if fault and not (expected and fault.startswith("raised")):
                    faults.append(f"{_cell_name(cells, k)} {fault}")
        lines = map(json.loads, log.read_text(encoding="utf-8").splitlines())
        return {name: (points, message) for name, points, message in lines}, faults


def _cell_name(cells: list[nbformat.NotebookNode], k: int) -> str:
    """Enough to find a cell by: its number, the heading above it and its first line."""
    text = "\n".join(cell.source for cell in cells[:k] if cell.cell_type == "markdown")
    under = [f"under '{heading}'" for heading in re.findall(r"(?m)^#+ +(.*)", text)[-1:]]
    first = cells[k].source.strip().partition("\n")[0]
    return f"Cell {k + 1} ({', '.join([*under, f'starting `{first:.40}`'])})"
