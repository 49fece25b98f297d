"""Run a filled-in sheet under nbval, so that each wrong or missing answer is a failed test."""

import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from unittest import mock

import pytest

from ..errors import InputError, listed
from ..exercises.checker import STRICT, exercises
from .notebooks import find_notebooks, parse
from .sheets import CHECK

SECONDS_PER_CELL = 120


def check_sheets(paths: list[Path]) -> int:
    """Run each sheet from the top in a fresh kernel. The files are not changed."""
    sheets = find_notebooks(paths)
    for sheet in sheets:
        _require_every_check(sheet)
    # Lax mode compares no outputs, and an empty configuration keeps a project's own out of it.
    options = ["--nbval-lax", "--nbval-current-env", f"--nbval-cell-timeout={SECONDS_PER_CELL}"]
    options += ["-c", os.devnull, "--noconftest", "-p", "no:cacheprovider", "-q", "--tb=no", "-rN"]
    with mock.patch.dict(os.environ, {STRICT: "validate", "PYTEST_ADDOPTS": ""}):
        failures = _Failures(sheets)
        status = pytest.main([*options, f"--rootdir={Path.cwd()}", os.devnull], plugins=[failures])
    return int(status != 0)


def _require_every_check(sheet: Path) -> None:
    """An exercise whose check has been deleted could not fail."""
    cells = [cell for cell in parse(sheet.read_bytes(), sheet).cells if cell.cell_type == "code"]
    found = {match[1] for cell in cells if (match := CHECK.search(cell.source))}
    if not found:
        raise InputError(f"'{sheet}' has no check(...) cells. Name an exercise sheet.")
    numbers = sorted({int(name.partition(".")[0] or 0) for name in found})
    if lost := [name for number in numbers for name in exercises(number) if name not in found]:
        raise InputError(
            f"'{sheet}' has lost the check of exercise {listed(lost)}. Copy it from a blank sheet."
        )


class _Failures:
    """A pytest plugin that reports failures by exercise, in the checker's words."""

    def __init__(self, sheets: list[Path]) -> None:
        self.sheets = sheets
        self.lines: list[str] = []

    def pytest_collection(self, session: Any) -> bool:
        # Collected here, since pytest would read the brackets in a file's name as test parameters.
        from nbval.plugin import IPyNbFile

        files = [IPyNbFile.from_parent(session, path=sheet.resolve()) for sheet in self.sheets]
        session.items = [cell for file in files for cell in file.collect()]
        session.testscollected = len(session.items)
        return True

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_call(self, item: Any) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            self.lines.append(f"FAILED {item.path.name}: {_cause(item, error)}")
            raise

    def pytest_terminal_summary(self, terminalreporter: Any) -> None:
        for line in self.lines:
            terminalreporter.write_line(line)


def _cause(item: Any, error: Exception) -> str:
    raised = [out for out in getattr(item, "test_outputs", None) or [] if "ename" in out]
    if raised and raised[0].ename == "ExerciseError":
        return str(raised[0].evalue)
    cause = f"{raised[0].ename}: {raised[0].evalue}" if raised else str(error)
    match = CHECK.search(item.cell.source)
    return f"{f'Exercise {match[1]}' if match else f'Code cell {item.cell_num + 1}'}: {cause}"
