"""`pytest --nbval-lax SHEET`, with no other setting, fails exactly the checks that aren't right."""

import json
import re
import subprocess
import sys

import pytest

from glmteach.exercises.checker import SHEETS, exercises

from ..common import ROOT, SOLUTIONS, write_notebook
from .folders import ALL_RIGHT, BLANKS, HALF_RIGHT, filled_in

SHEET = SOLUTIONS[0].name


def failures(folder, name=SHEET):
    """The exercise of each failure, by the checker's message."""
    command = [sys.executable, "-m", "pytest", "--nbval-lax", name]
    run = subprocess.run(command, cwd=folder, capture_output=True, encoding="utf-8")
    report = run.stdout.partition("short test summary")[0]
    found = re.findall(r"Exercise (\d\.\d+): (not yet|not attempted)", report)
    assert " passed" in run.stdout and len(found) == run.stdout.count("\nFAILED ")
    assert run.returncode == (1 if found else 0)
    return dict(found)


def test_only_the_wrong_and_the_missing_fail(tmp_path):
    filled_in(BLANKS / SHEET, tmp_path / SHEET, **HALF_RIGHT)
    missing = [name for name in exercises(1) if f"e{name[2:]}" not in HALF_RIGHT]
    wrong = dict.fromkeys(["1.4", "1.5"], "not yet")
    assert failures(tmp_path) == wrong | dict.fromkeys(missing, "not attempted")


@pytest.mark.thorough
def test_a_right_sheet_passes(tmp_path):
    filled_in(BLANKS / SHEET, tmp_path / SHEET, **ALL_RIGHT)
    assert failures(tmp_path) == {}


@pytest.mark.thorough
@pytest.mark.parametrize("number", SHEETS)
def test_in_a_clone_a_blank_sheet_fails_each_check_and_nothing_else(number):
    found = failures(BLANKS, next(BLANKS.glob(f"sheet_{number}_*")).name)
    assert found == dict.fromkeys(exercises(number), "not attempted")


@pytest.mark.thorough
@pytest.mark.parametrize("release", ["0.1.0", "0.3.0"])
def test_a_sheet_of_an_earlier_release_is_tested_too(release, tmp_path):
    stored = json.loads((ROOT / "tests" / "released" / release / "sheets.json").read_bytes())
    cells = [re.sub(r'check\("1.9", \w+', 'check("1.9", ...', c) for c in stored[SHEET]["cells"]]
    write_notebook(tmp_path / SHEET, *cells)
    assert failures(tmp_path) == {"1.9": "not attempted"}
