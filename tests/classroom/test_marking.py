"""`glmteach check` believes the checks that ran, and nothing else."""

import io
import json
import sys

import nbformat
import pytest

from glmteach.classroom.cli import main

from ..common import LESSONS, SOLUTIONS, write_notebook
from .folders import ALL_RIGHT, BLANKS, HALF_RIGHT, TOTAL, contents, fill, filled_in

BLANK = BLANKS / SOLUTIONS[0].name


def edited(path, answers, changes):
    """Sheet 1 with these answers, and the text of some cells replaced."""
    sheet = nbformat.read(filled_in(BLANK, path, **answers), 4)
    for cell in sheet.cells:
        cell.source = changes.get(cell.id, "{}").replace("{}", cell.source)
    nbformat.write(sheet, path)
    return str(path)


def test_a_folder_of_students_is_reported_by_path(tmp_path, capsys):
    names = {who: tmp_path / who / "sheet [1].ipynb" for who in ("Zoë", "ben", "cut")}
    filled_in(BLANK, names["Zoë"], **HALF_RIGHT)
    filled_in(BLANK, names["ben"], **ALL_RIGHT)
    others = {"cut/sheet [1].ipynb": "{", "ben/.ipynb_checkpoints/a.ipynb": "{"}
    before = contents(fill(tmp_path, {**others, "ben/lesson.ipynb": LESSONS[1].read_bytes()}))
    assert main(["check", str(tmp_path)]) == 1
    details, summary = capsys.readouterr().out.split("\nSummary\n")
    assert f"{names['Zoë']}: 9 of {TOTAL} points" in details
    assert f"{names['ben']}: {TOTAL} of {TOTAL} points" in details
    assert [line.split() for line in summary.splitlines() if line[:3].strip()][:3] == [
        ["Zoë", "marked", "9", "of", str(TOTAL), "points"],
        ["ben", "marked", str(TOTAL), "of", str(TOTAL), "points"],
        ["cut", "damaged"],
    ]
    failed = [line.split()[1] for line in details.splitlines() if line.startswith("  Exercise")]
    assert failed[:4] == ["1.4:", "1.5:", "1.6:", "1.7:"] and "return 1 / 0" in details
    assert contents(tmp_path) == before


def test_a_report_is_readable_in_a_windows_code_page(tmp_path, monkeypatch):
    stream = io.TextIOWrapper(io.BytesIO(), "cp1252", write_through=True)
    monkeypatch.setattr(sys, "stdout", stream)
    sheet = filled_in(BLANK, tmp_path / "東.ipynb", e4="two_betas = np.log([5, 12])")
    assert main(["check", str(sheet)]) == 1
    assert b"the lit traps' eta." in stream.buffer.getvalue()


def test_a_check_that_did_not_run_or_did_not_pass_earns_nothing(tmp_path, capsys):
    changes = {"check-1-1": '"""\n{}\n"""', "check-1-2": "# NBVAL_SKIP\n{}", "check-1-5": ""}
    changes |= {
        "check-1-3": "if False:\n    {}",
        "check-1-4": "try:\n    {}\nexcept Exception:\n    0",
    }
    changes["check-1-6"] = "print('Exercise 1.6: correct. 2 points.')"
    answers = {"e5": True, "e7": True, "e8": True, "e9": True}
    assert main(["check", edited(tmp_path / "a.ipynb", answers, changes)]) == 1
    printed = capsys.readouterr().out
    assert all(f"Exercise 1.{k}: its check never ran" in printed for k in (1, 3, 5, 6))
    assert all(f"Exercise 1.{k}: not attempted" in printed for k in (2, 4))
    assert printed.count("Exercise") == len(ALL_RIGHT) - 3


def test_checks_may_be_written_in_any_way_and_saved_by_any_editor(tmp_path, capsys):
    changes = {"check-1-1": "", "check-1-2": "result = {}\ncheck('1.' + '1', answer=loglik);"}
    path = tmp_path / "a.ipynb"
    edited(path, ALL_RIGHT, changes)
    saved = json.loads(path.read_bytes())
    output = {
        "output_type": "stream",
        "name": "stdout",
        "text": "",
        "metadata": {},
        "jetTransient": 1,
    }
    for cell in saved["cells"]:
        del cell["id"]
        cell.update({"outputs": [output], "extra": 1} if cell["cell_type"] == "code" else {})
    saved["metadata"]["kernelspec"]["name"] = "their-own-kernel"
    path.write_text("\ufeff" + json.dumps(saved), encoding="utf-8")
    assert main(["check", str(path)]) == 0
    printed, errors = capsys.readouterr()
    assert printed.startswith(f"{path}: {TOTAL} of {TOTAL} points\n") and not errors


@pytest.mark.thorough
def test_an_endless_loop_is_named_and_the_rest_is_still_marked(tmp_path, capsys):
    path = edited(tmp_path / "a.ipynb", ALL_RIGHT, {"answer-1-2": "while True:\n    print(1)\n{}"})
    assert main(["check", path, "--timeout", "3"]) == 1
    printed = capsys.readouterr().out
    assert "Cell 10 (under 'Exercise 1.2 · Its score', starting `while True:`) was still" in printed
    assert f"{TOTAL - 2} of {TOTAL} points" in printed


STUBBORN = "import signal; signal.signal(signal.SIGINT, signal.SIG_IGN)\nwhile True: pass"


@pytest.mark.parametrize(
    ("code", "words"),
    [
        pytest.param(STUBBORN, "could not be stopped", marks=pytest.mark.thorough),
        ("import os; os._exit(1)", "ended Python"),
    ],
)
def test_a_cell_that_takes_the_kernel_down_is_named(code, words, tmp_path, capsys):
    path = write_notebook(tmp_path / "a.ipynb", "input()", code, "check('1.1', 0)")
    assert main(["check", str(path), "--timeout", "3"]) == 1
    score, first, second, third, *_ = capsys.readouterr().out.splitlines()
    assert score.endswith("0 of 18 points") and "Cell 1 (starting `input()`) raised" in first
    assert "Cell 2" in second and words in second
    assert "its check never ran. Mend the errors above" in third


def test_a_lesson_is_not_a_sheet(capsys):
    assert main(["check", str(LESSONS[1])]) == 1
    assert "Name an exercise sheet" in capsys.readouterr().err
