"""Only the course leaves a lecturer's folder."""

import re
from urllib.parse import unquote

import pytest

from glmteach.classroom.cli import main

from ..common import SOLUTIONS, needs
from .folders import ANSWER, BLANKS, contents, fill, filled_in, notebook, small_course

COURSE = {"a.ipynb", "b.ipynb", "c.ipynb", "files/table.csv", "exercises/blank.ipynb"}
COURSE |= {"my plot.png", "data/heights.csv", "data/b.csv", "helpers.py", "files/exam_marks.csv"}
USES = [
    "import helpers",
    "Path('data') / 'b.csv'",
    "read('files/exam_marks.csv', 'ClassMarks.csv')",
]
PRIVATE = {
    "marks.csv": "secret",
    "grades.csv": "secret",
    "ClassMarks.csv": "secret",
    "files/marks.xlsx": "secret",
    "files/solutions.zip": "secret",
    "gradebook.db": "secret",
    "notes/exam.md": "secret",
    "source/sheet1/s.ipynb": notebook("# Sheet", ANSWER),
    "submitted/ana/sheet1/s.ipynb": notebook("secret"),
    "Untitled.ipynb": notebook("secret", "open('notes/exam.md')"),
    "stray.ipynb": notebook("# Sheet", ANSWER),
    "exercises/stray.ipynb": notebook("# Sheet", ANSWER),
    "exercises/notes.txt": "secret",
    "files/exported.py": ANSWER,
}


@pytest.fixture
def mine(tmp_path):
    lesson = notebook(
        "# C\n![](my%20plot.png)", "open('data/heights.csv'), open('marks.csv')", *USES
    )
    extras = {"c.ipynb": lesson, "my plot.png": "", "data/heights.csv": ""}
    extras |= dict.fromkeys(["data/b.csv", "helpers.py", "files/exam_marks.csv"], "")
    extras["exercises/blank.ipynb"] = (BLANKS / SOLUTIONS[0].name).read_bytes()
    folder = fill(small_course(tmp_path / "mine"), PRIVATE | extras)
    tried = folder / "exercises" / "tried.ipynb"
    filled_in(BLANKS / SOLUTIONS[0].name, tried, e1="loglik = 'secret'  # your answer")
    return folder


def test_copy_hands_out_the_course_and_names_the_rest(mine, tmp_path, capsys):
    assert main(["copy", str(tmp_path / "out"), "--source", str(mine)]) == 0
    assert contents(tmp_path / "out").keys() == COURSE | {".glmteach.json"}
    printed = capsys.readouterr().out
    assert all(name in printed for name in [*PRIVATE, "tried.ipynb", "data/heights.csv"])


def test_asking_for_solutions_does_not_hand_out_marks_or_submissions(mine, tmp_path):
    assert main(["copy", str(tmp_path / "out"), "--source", str(mine), "--solutions"]) == 0
    out = contents(tmp_path / "out")
    assert "solutions/s.ipynb" in out
    assert not [name for name in out if name.startswith(("marks", "grade", "source", "submitted"))]


@needs("myst_nb")
@pytest.mark.parametrize("command", [pytest.param("site", marks=pytest.mark.thorough), "slides"])
def test_nothing_private_is_published(command, mine, tmp_path):
    out = tmp_path / "out"

    def leaks():
        files = contents(out).items()
        return [name for name, content in files if b"secret" in content and "_static" not in name]

    if command == "site":
        assert main([command, str(out), "--source", str(mine), "--solutions"]) == 0 and leaks()
    fill(out, {"CNAME": "mine"})
    assert main([command, str(out), "--source", str(mine)]) == 0
    assert leaks() == [] and list(out.rglob("c.html")) and (out / "CNAME").read_text() == "mine"
    (page,) = out.rglob("c.html")
    picture = re.search(r'<img[^>]* src="([^"]*plot.png)"', page.read_text("utf-8"))[1]
    assert (page.parent / unquote(picture)).is_file()


def test_a_second_copy_names_what_it_replaced_and_what_was_withdrawn(mine, tmp_path, capsys):
    copy = ["copy", str(tmp_path / "out"), "--source", str(mine)]
    main(copy)
    (fill(mine, {"a.ipynb": notebook("# New")}) / "b.ipynb").unlink()
    assert main(copy) == 0 and (tmp_path / "out" / "b.ipynb").exists()
    printed = capsys.readouterr().out
    assert "another version:\n  a.ipynb" in printed and "left for you:\n  b.ipynb" in printed


@pytest.mark.parametrize("answer", ["x = 1", "### Begin solution\nx = 1\n### End solution"])
def test_a_solution_that_cannot_be_blanked_is_refused(answer, tmp_path):
    others = [ANSWER] * ("Begin" in answer)
    assert (
        main(["sheets", str(fill(tmp_path, {"solutions/s.ipynb": notebook("#", answer, *others)}))])
        == 1
    )
    assert not (tmp_path / "exercises").exists()


def test_a_blank_has_no_hidden_tests_and_no_stub_of_a_later_exercise(tmp_path):
    check = 'check("1.1", loglik)\n### BEGIN HIDDEN TESTS\nassert secret\n### END HIDDEN TESTS'
    main(
        ["sheets", str(fill(tmp_path, {"solutions/s.ipynb": notebook("#", ANSWER, ANSWER, check)}))]
    )
    blank = (tmp_path / "exercises" / "s.ipynb").read_text()
    assert "secret" not in blank and blank.count("loglik = ...") == blank.count("answer = ...") == 1
