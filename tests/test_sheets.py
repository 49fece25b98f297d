"""The students' copies of the sheets, and marking them with nbval and with nbgrader."""

import re
import shutil
import subprocess
import sys

import nbformat
import pytest

from glmteach.classroom.cli import main
from glmteach.classroom.sheets import SOLUTION, blank_sheets
from glmteach.exercises import checker

from .common import ROOT, SOLUTIONS, needs

BLANKS = ROOT / "notebooks" / "exercises"
each_sheet = pytest.mark.parametrize("solved", SOLUTIONS, ids=lambda path: path.stem)


def filled_in(blank, path, **answers):
    """A copy of sheet 1 with some answer cells replaced: by text, or for True by the solution."""
    right = {cell.id: cell.source for cell in nbformat.read(SOLUTIONS[0], 4).cells}
    notebook = nbformat.read(blank, 4)
    for cell in notebook.cells:
        name = cell.metadata.get("nbgrader", {}).get("grade_id", "")
        if answer := answers.get(name.replace("answer-1-", "e")):
            cell.source = right[name] if answer is True else answer
    path.parent.mkdir(parents=True, exist_ok=True)
    nbformat.write(notebook, path)
    return path


ALL_RIGHT = {f"e{k}": True for k in range(1, 10)}
HALF_RIGHT = {"e1": True, "e2": True, "e3": True, "e4": "two_betas = [5, 12]", "e8": True}
HALF_RIGHT |= {"e5": "def two_groups(y0, y1, g):\n    return 1 / 0", "e9": True}


def test_the_committed_copies_are_up_to_date():
    committed = {path.name: path.read_text(encoding="utf-8") for path in BLANKS.glob("*.ipynb")}
    fresh = {name: text.decode() for name, text in blank_sheets(SOLUTIONS[0].parent).items()}
    assert committed == fresh, "run: glmteach sheets"


@each_sheet
def test_a_copy_holds_no_answer(solved):
    copy = nbformat.read(BLANKS / solved.name, 4).cells
    for theirs, ours in zip(copy, nbformat.read(solved, 4).cells, strict=True):
        assert not theirs.get("outputs") and "SOLUTION" not in theirs.source
        for answer in SOLUTION.finditer(ours.source):
            lines = {line.strip() for line in answer[0].splitlines()} - {""}
            assert lines and not lines & set(map(str.strip, theirs.source.splitlines()))


@each_sheet
def test_a_solution_is_saved_with_full_marks(solved):
    last = [cell for cell in nbformat.read(solved, 4).cells if cell.cell_type == "code"][-1]
    assert re.fullmatch(r"Sheet \d: (\d+) of \1 points\.\n", last.outputs[0].text)


@each_sheet
def test_a_blank_sheet_runs_to_its_end_and_earns_nothing(solved, capsys, monkeypatch):
    monkeypatch.setattr(checker, "_earned", {})
    space = {}
    for cell in nbformat.read(BLANKS / solved.name, 4).cells:
        if cell.cell_type == "code":
            exec(cell.source.replace("gt.views.setup()", ""), space)
    printed, sheet = capsys.readouterr().out, int(solved.name[6])
    assert re.findall(r"Exercise (\S+): not attempted", printed) == list(checker.exercises(sheet))
    assert f"Sheet {sheet}: 0 of" in printed


def test_sheets_updates_an_untouched_copy_and_keeps_an_edited_one(tmp_path, capsys):
    shutil.copytree(SOLUTIONS[0].parent, tmp_path / "solutions")
    assert main(["sheets", str(tmp_path)]) == 0
    first, second = (tmp_path / "exercises" / path.name for path in SOLUTIONS[:2])
    work = filled_in(first, first, e1="loglik = -13").read_bytes()
    for path in (tmp_path / "solutions").iterdir():
        path.write_bytes(path.read_bytes().replace(b"# Sheet", b"# Homework"))
    assert main(["sheets", str(tmp_path)]) == 0
    assert first.read_bytes() == work and b"# Homework" in second.read_bytes()
    assert capsys.readouterr().out.endswith(f"move yours away:\n  {first.name}\n")


@pytest.mark.parametrize("marker", [b"### END SOLUTION", b"SOLUTION"])
def test_a_solution_with_a_lost_marker_is_not_handed_out(tmp_path, capsys, marker):
    (tmp_path / "solutions").mkdir()
    (tmp_path / "solutions" / "a.ipynb").write_bytes(SOLUTIONS[0].read_bytes().replace(marker, b""))
    assert main(["sheets", str(tmp_path)]) == 1
    assert "END SOLUTION below" in capsys.readouterr().err
    assert not (tmp_path / "exercises").exists()


def test_check_fails_on_just_the_wrong_and_the_missing(tmp_path):
    sheet = filled_in(BLANKS / SOLUTIONS[0].name, tmp_path / "Zoë [1].ipynb", **HALF_RIGHT)
    before, command = sheet.read_bytes(), [sys.executable, "-m", "glmteach", "check"]
    run = subprocess.run([*command, sheet], capture_output=True, text=True)
    assert re.findall(r"FAILED .*: Exercise (\S+):", run.stdout) == ["1.4", "1.5", "1.6", "1.7"]
    assert run.returncode == 1 and "4 failed" in run.stdout and "return 1 / 0" in run.stdout
    assert sheet.read_bytes() == before and list(tmp_path.iterdir()) == [sheet]
    filled_in(sheet, sheet, **ALL_RIGHT)
    assert subprocess.run([*command, sheet], capture_output=True).returncode == 0


def test_check_notices_a_deleted_check(tmp_path, capsys):
    notebook = nbformat.read(SOLUTIONS[0], 4)
    notebook.cells = [cell for cell in notebook.cells if cell.id != "check-1-5"]
    nbformat.write(notebook, tmp_path / "mine.ipynb")
    assert main(["check", str(tmp_path / "mine.ipynb")]) == 1
    assert "lost the check of exercise 1.5" in capsys.readouterr().err


@needs("nbgrader")
def test_nbgrader_gives_the_right_marks(tmp_path):
    def nbgrader(*arguments):
        command = [sys.executable, "-m", "nbgrader", *arguments]
        run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
        assert run.returncode == 0, run.stderr

    name = SOLUTIONS[0].name
    shutil.copytree(SOLUTIONS[0].parent, tmp_path / "source" / "all")
    nbgrader("generate_assignment", "all")
    for released in (tmp_path / "release" / "all").iterdir():
        assert "SOLUTION" not in released.read_text(encoding="utf-8")
    for student, answers in {"right": ALL_RIGHT, "half": HALF_RIGHT, "blank": {}}.items():
        submission = tmp_path / "submitted" / student / "all" / name
        filled_in(tmp_path / "release" / "all" / name, submission, **answers)
    nbgrader("autograde", "all")
    nbgrader("export")
    rows = [line.split(",") for line in (tmp_path / "grades.csv").read_text().splitlines()]
    marks = {row[rows[0].index("student_id")]: row[rows[0].index("score")] for row in rows[1:]}
    assert marks == {"right": "18.0", "half": "9.0", "blank": "0.0"}
