"""A made-up class with every oddity: each student gets one row, and the right one."""

import csv
import io
import json
import os
import re
import signal
import subprocess
import sys
import time
import zipfile

import nbformat
import pytest

from glmteach.classroom.cli import main
from glmteach.classroom.marking import submissions
from glmteach.exercises.checker import exercises

from ..common import LESSONS, ROOT, SOLUTIONS
from .folders import BLANKS, TOTAL, contents, fill, notebook, without_markers

SHEET = SOLUTIONS[0].name
START = "from glmteach.exercises import check"


def sheet(*code, answered=4, proofs=True):
    """Sheet 1 with its first answers right, after some more code."""
    right = {cell.id: cell.source for cell in nbformat.read(SOLUTIONS[0], 4).cells}
    blank = nbformat.read(BLANKS / SHEET, 4)
    for cell in blank.cells:
        if cell.id in [f"answer-1-{k + 1}" for k in range(answered)]:
            cell.source = without_markers(right[cell.id])
        if proofs and cell.id.startswith("working"):
            cell.source = "**Proof.** By the chain rule."
    after_imports = 1 + next(k for k, c in enumerate(blank.cells) if START in c.source)
    blank.cells[after_imports:after_imports] = map(nbformat.v4.new_code_cell, code)
    return nbformat.writes(blank)


def zipped(files):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return content.getvalue()


def released(release):
    stored = json.loads((ROOT / "tests" / "released" / release / "sheets.json").read_bytes())
    return notebook("# Sheet 1", *stored[SHEET]["cells"])


def rows_of(path):
    assert path.read_bytes().startswith("\ufeff".encode())
    with path.open(encoding="utf-8-sig", newline="") as file:
        return {row["student"]: row for row in csv.DictReader(file)}


WRITES = "open('mine.txt', 'w').write('x'); assert open('data/n.txt').read() == '7'; import helper"
MEDDLES = "import glmteach as gt, builtins\ngt.glm = None\nbuiltins.meddled = True"
PASTED = "check('3.1', lambda model, beta: beta)"
CLASS = {
    f"Zoë Müller/{SHEET}": sheet(WRITES),
    "Zoë Müller/data/n.txt": "7",
    "Zoë Müller/helper.py": "",
    f"Zoë Müller/.ipynb_checkpoints/{SHEET}": "{",
    f"=1+1/{SHEET}": sheet(MEDDLES, answered=1),
    f"after, a meddler/{SHEET}": sheet("assert 'meddled' not in dir(__builtins__)", proofs=False),
    "zipper/work.zip": zipped({f"a/{SHEET}": sheet(), f"__MACOSX/a/._{SHEET}": "x"}),
    "loose.zip": zipped({SHEET: sheet(answered=2)}),
    "loose.ipynb": sheet("%matplotlib inline\n%time 1", answered=3),
    f"renamed/{SHEET}.json": sheet(),
    "printer/sheet.pdf": "%PDF",
    "lesson/01.ipynb": LESSONS[1].read_bytes(),
    f"cut/{SHEET}": sheet()[:5000],
    "cut zip/work.zip": zipped({SHEET: sheet()})[:500],
    f"other/{SHEET}": (BLANKS / SOLUTIONS[2].name).read_bytes(),
    "twice/a.ipynb": sheet(),
    "twice/b.ipynb": sheet(answered=1),
    f"copier/{SHEET}": SOLUTIONS[0].read_bytes(),
    f"paster/{SHEET}": sheet(PASTED),
    f"looper/{SHEET}": sheet("while True: pass"),
    f"first release/{SHEET}": released("0.1.0"),
}
EXPECTED = {
    "Zoë Müller": ("marked", 7, TOTAL, "^$"),
    "'=1+1": ("marked", 1, TOTAL, "^$"),
    "after, a meddler": ("marked", 7, TOTAL, r"Proofs left empty: 1\.\d"),
    "zipper": ("marked", 7, TOTAL, "^$"),
    "loose.zip": ("marked", 3, TOTAL, "^$"),
    "loose.ipynb": ("marked", 5, TOTAL, "^$"),
    "renamed": ("marked", 7, TOTAL, "^$"),
    "printer": ("nothing usable", "", TOTAL, "only 'sheet.pdf'"),
    "lesson": ("nothing usable", "", TOTAL, "only '01.ipynb'"),
    "absent": ("nothing usable", "", TOTAL, "Nothing was handed in"),
    "cut": ("damaged", "", TOTAL, "cut short"),
    "cut zip": ("damaged", "", TOTAL, "damaged zip"),
    "other": ("wrong sheet", "", TOTAL, "is sheet 3"),
    "twice": ("marked", 7, TOTAL, r"2 submissions .* 'a.ipynb' \(7\) and 'b.ipynb' \(1\)"),
    "copier": ("marked", TOTAL, TOTAL, "worked solution"),
    "paster": ("marked", 7, TOTAL, "another sheet do not count: 3.1"),
    "looper": ("stopped", 7, TOTAL, "did not finish"),
    "first release": ("marked", 18, 18, ""),
}


@pytest.mark.parametrize("form", ["zip", pytest.param("folder", marks=pytest.mark.thorough)])
def test_every_student_gets_one_row_and_the_right_one(form, tmp_path, capsys):
    handed_in = tmp_path / "in"
    if form == "zip":
        export = fill(handed_in, {"export.zip": zipped(CLASS | {"absent/": ""})}) / "export.zip"
        options = ["--sheet", "1"]
    else:
        export, options = fill(handed_in, CLASS), ["--sheet", "1", "--jobs", "1"]
        (export / "absent").mkdir()
    before, marks, back = contents(handed_in), tmp_path / "marks.csv", tmp_path / "back"
    options += ["--csv", str(marks), "--feedback", str(back), "--timeout", "6"]
    assert main(["check", str(export), *options]) == 1
    printed, progress = capsys.readouterr()

    rows = rows_of(marks)
    assert rows.keys() == EXPECTED.keys()
    assert list(rows["cut"])[:-1] == ["student", "status", "points", "out_of", *exercises(1)]
    for name, (status, points, out_of, flag) in EXPECTED.items():
        row = rows[name]
        assert (row["status"], row["points"], row["out_of"]) == (status, str(points), str(out_of))
        assert sum(int(row[one] or 0) for one in exercises(1)) == (points or 0)
        assert re.search(flag, row["flags"]), name
    assert ") raised" not in printed
    assert "[18 of 18 students marked]" in progress and contents(handed_in) == before

    assert "solution" not in (back / "copier.txt").read_text("utf-8-sig")
    letter = (back / "Zoë Müller.txt").read_text("utf-8-sig")
    assert f"7 of {TOTAL} points" in letter and "Exercise 1.5: not attempted" in letter
    assert str(tmp_path) not in letter and len(list(back.glob("*.txt"))) == len(EXPECTED)


@pytest.mark.thorough
def test_with_no_sheet_named_each_is_marked_out_of_its_own(tmp_path):
    files = {"ana/sheet_3_algorithms.ipynb": sheet(), f"ben/{SHEET}": sheet(PASTED)}
    files |= {f"cy/one/{SHEET}": sheet(), "cy/two/b.ipynb": notebook("", START, "check('2.1', 0)")}
    main(["check", str(fill(tmp_path / "in", files)), "--csv", str(tmp_path / "marks.csv")])
    rows = rows_of(tmp_path / "marks.csv").values()
    assert [(row["status"], row["points"], row["out_of"]) for row in rows] == [
        ("wrong sheet", "", ""),
        ("marked", "7", str(TOTAL)),
        ("marked", "7", str(TOTAL + 21)),
    ]


@pytest.mark.thorough
def test_a_loose_sheet_finds_the_files_that_it_names_and_no_other_students(tmp_path, capsys):
    code = "import os, helper\nopen('../files/a.txt'), open('b.txt', 'a').write('!')"
    code += "\nassert sorted(set(os.listdir()) - {'__pycache__'}) == ['b.txt', 'helper.py']"
    files = {"files/a.txt": "", "s/b.txt": "", "s/helper.py": "", "s/other.ipynb": "{"}
    before = contents(fill(tmp_path, {**files, "s/a.ipynb": sheet(code)}))
    main(["check", str(tmp_path / "s" / "a.ipynb")])
    assert "raised" not in capsys.readouterr().out and contents(tmp_path) == before


def test_edited_marks_and_feedback_are_never_overwritten(tmp_path, capsys):
    folder, marks = fill(tmp_path / "in", {"ana/a.pdf": ""}), tmp_path / "in" / "marks.csv"
    command = ["check", str(folder), "--csv", str(marks), "--feedback", str(tmp_path / "back")]
    main(command)
    (tmp_path / "back" / "ana.txt").write_text("See me.")
    fill(folder, {"ben/b.pdf": ""})
    main(command)
    assert list(rows_of(marks)) == ["ana", "ben"]
    assert (tmp_path / "back" / "ana.txt").read_text() == "See me."
    marks.write_bytes(edited := marks.read_bytes().replace(b"nothing usable", b"excused"))
    capsys.readouterr()
    assert main(command) == 1 and "has been edited" in capsys.readouterr().err
    assert marks.read_bytes() == edited


@pytest.mark.thorough
def test_marks_that_are_edited_during_the_marking_are_kept(tmp_path):
    marks = tmp_path / "marks.csv"
    code = f"import pathlib; pathlib.Path({str(marks)!r}).write_text('mine')"
    main(["check", str(fill(tmp_path / "in", {"a.ipynb": sheet(code)})), "--csv", str(marks)])
    assert marks.read_text() == "mine" and list(rows_of(tmp_path / "marks-2.csv")) == ["a.ipynb"]


def students_of(tmp_path, content):
    fill(tmp_path, {"export.zip": content})
    (scratch := tmp_path / "deep" / "scratch").mkdir(parents=True)
    return dict(submissions.students_in([tmp_path / "export.zip"], scratch)), scratch


def test_a_zip_is_unpacked_only_inside_the_scratch_folder(tmp_path):
    names = ["../../../up", f"{tmp_path}/absolute", "..\\..\\back", "ben\\a.ipynb", "C:/drive"]
    students, scratch = students_of(tmp_path, zipped(dict.fromkeys(names, "x")))
    assert {"up", "back", "ben"} <= students.keys() and len(students) == len(names)
    outside = [name for name in contents(tmp_path) if not name.startswith("deep/scratch/")]
    assert outside == ["export.zip"] and len(contents(scratch)) == len(names)


@pytest.mark.parametrize(
    ("names", "students"),
    [
        (["export/ana/a.ipynb"], ["ana"]),
        (["week 3/ana/a.ipynb", "week 3/ben.zip", "__MACOSX/x"], ["ana", "ben.zip"]),
        (["ana/a.ipynb", "ana/b.ipynb"], ["ana"]),
    ],
)
def test_a_compressed_folder_is_the_class_and_not_one_student(tmp_path, names, students):
    assert list(students_of(tmp_path, zipped(dict.fromkeys(names, "x")))[0]) == students


def test_names_from_macos_keep_their_accents(tmp_path):
    content = zipped({"ZoeXX/a.ipynb": "", "b": ""}).replace(b"XX", "\u0308".encode())
    assert list(students_of(tmp_path, content)[0]) == ["Zoë", "b"]


def test_one_damaged_member_costs_only_its_student(tmp_path):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        archive.writestr("ana.ipynb", "first")
        archive.writestr("ben.ipynb", "second")
    students, _ = students_of(tmp_path, content.getvalue().replace(b"first", b"FIRST"))
    assert [place.path.read_text() for place in students.values()] == ["", "second"]


def test_a_zip_past_the_limit_is_refused_before_anything_is_unpacked(tmp_path, monkeypatch, capsys):
    big = zipped({"ana/zeros": bytes(3_000_000)})
    fill(tmp_path, {"export.zip": big, "in/ben.zip": big})
    monkeypatch.setattr(submissions, "CLASS_MEGABYTES", 2)
    monkeypatch.setattr(submissions, "STUDENT_MEGABYTES", 2)
    monkeypatch.setattr(zipfile.ZipFile, "open", None)
    assert main(["check", str(tmp_path / "export.zip")]) == 1
    assert re.search("unpacks to 3 MB .* the limit is 2 MB", capsys.readouterr().err)
    assert main(["check", str(tmp_path / "in")]) == 1
    assert re.match("ben.zip: damaged.* limit is 2 MB", capsys.readouterr().out)


@pytest.mark.skipif(os.name == "nt", reason="it sends a POSIX signal")
@pytest.mark.thorough
def test_ctrl_c_keeps_what_is_marked(tmp_path):
    sign, marks = tmp_path / "running", tmp_path / "marks.csv"
    endless = f"open({str(sign)!r}, 'w').close()\nwhile True: pass"
    files = {"a.ipynb": sheet(), "b.ipynb": sheet(endless), "c.ipynb": sheet()}
    command = ["check", fill(tmp_path / "in", files), "--csv", marks, "--jobs", "1"]
    child = subprocess.Popen(
        [sys.executable, "-m", "glmteach", *command],
        stdout=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # as in a terminal
    )
    while not sign.exists() and child.poll() is None:
        time.sleep(0.1)
    os.killpg(child.pid, signal.SIGINT)
    assert "Summary" in child.communicate(timeout=30)[0] and child.returncode == 130
    rows = [(row["status"], row["points"]) for row in rows_of(marks).values()]
    assert rows == [("marked", "7"), ("stopped", ""), ("stopped", "")]


@pytest.mark.parametrize("options", [["--sheet", "33"], ["--jobs", "0"], ["--csv", "no/m.csv"]])
def test_a_slip_in_an_option_is_refused_before_any_marking(options, tmp_path, capsys):
    assert main(["check", str(fill(tmp_path, {"a.ipynb": sheet()})), *options]) == 1
    printed, error = capsys.readouterr()
    assert not printed and error.startswith("glmteach: ")


@pytest.mark.thorough
def test_where_there_is_no_fork_each_sheet_gets_a_new_python(tmp_path, monkeypatch, capsys):
    """The worker's other branch, as on Windows and macOS."""
    start = subprocess.Popen
    code = "from glmteach.classroom.marking import worker; worker.CAN_FORK = False; worker.serve()"
    command = [sys.executable, "-c", code]
    monkeypatch.setattr(subprocess, "Popen", lambda _, **options: start(command, **options))
    files = {"a.ipynb": sheet(MEDDLES), "b.ipynb": sheet("import glmteach; assert glmteach.glm")}
    main(["check", str(fill(tmp_path, files)), "--jobs", "1"])
    printed = capsys.readouterr().out
    assert printed.count(f": 7 of {TOTAL} points") == 2 and "AssertionError" not in printed
