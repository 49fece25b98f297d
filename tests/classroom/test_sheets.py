"""The students' copies of the sheets."""

import re
import shutil

import nbformat
import pytest

from glmteach.classroom.cli import main
from glmteach.classroom.handing_out.sheets import SOLUTION, blank_sheets
from glmteach.exercises import checker

from ..common import SOLUTIONS
from .folders import BLANKS, filled_in

each_sheet = pytest.mark.parametrize("solved", SOLUTIONS, ids=lambda path: path.stem)


def test_the_committed_copies_are_up_to_date():
    committed = {path.name: path.read_text(encoding="utf-8") for path in BLANKS.glob("*.ipynb")}
    fresh = {name: text.decode() for name, text in blank_sheets(SOLUTIONS[0].parent).items()}
    assert committed == fresh, "run: glmteach sheets"


@each_sheet
def test_a_copy_holds_no_answer(solved):
    copy = nbformat.read(BLANKS / solved.name, 4).cells
    for theirs, ours in zip(copy, nbformat.read(solved, 4).cells, strict=True):
        assert not theirs.get("outputs") and "SOLUTION" not in theirs.source
        assert "ties" not in theirs.metadata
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
