"""What a student is shown: the failing input, the second hint and the way to the solution."""

import io
import re
import shlex
import sys
import tomllib
from pathlib import Path

import nbformat
import numpy as np
import pytest

import glmteach as gt
from glmteach.classroom.cli import main
from glmteach.exercises import check, hint, show_score
from glmteach.exercises.checker import HINTS
from glmteach.exercises.judging.cases import Code, listing
from glmteach.exercises.judging.kinds import Function, Value

from ..common import SOLUTIONS, sliced
from .running import TASKS, cells, said


def pasted(text):
    """The variables that the indented lines of a message make."""
    space = {"np": np, "gt": gt}
    exec("if True:\n" + text, space)
    return space


@pytest.mark.parametrize("name", [n for n, task in TASKS.items() if isinstance(task, Function)])
def test_an_input_is_shown_as_python_that_makes_it_exactly(name):
    task = TASKS[name]
    for case in task.cases[::5]:
        space = pasted(listing(case))
        for argument, value in case.items():
            assert isinstance(value, Code) or type(space[argument]) is type(value)
            if isinstance(value, np.ndarray):
                np.testing.assert_array_equal(space[argument], value, strict=True)
        with np.errstate(all="ignore"):
            again = task.right(*(space[argument] for argument in case))
            assert repr(again) == repr(task.right(*case.values()))


def test_the_smallest_failing_input_is_shown_with_what_was_printed_for_it(capsys):
    failed = []

    def cut_exists(x, y):
        print("rows:", len(x))
        right = TASKS["6.7"].right(x, y)
        failed.extend([len(x)] * (len(x) > 4))
        return right != (len(x) > 4)

    message = check("6.7", cut_exists).message
    shown = pasted(re.search(r"(?s)fails:\n(.*?)\nIt should", message)[1])
    assert len(shown["x"]) == min(failed) == 5 and shown["y"].dtype == float
    assert message.endswith("It printed:\n    rows: 5")
    assert capsys.readouterr().out.count("rows:") == 1


def test_integers_are_shown_if_they_were_passed():
    def wrong(X, y, beta, cluster):
        return np.bincount(cluster)[:2]

    assert re.search(r"cluster = np.array\(\[\d+, \d+", said("6.10", wrong))


def test_a_mistake_is_not_named_when_it_explains_only_some_results():
    task = TASKS["4.5"]
    message, mistake = next(iter(task.mistakes.items()))
    assert message in said("4.5", mistake)
    sometimes = said("4.5", lambda y, *rest: mistake(y, *rest) + (len(y) > 6))
    assert message not in sometimes and "your answer is too low" in sometimes


def test_every_exercise_has_a_second_hint_that_is_not_its_first(capsys):
    hints = tomllib.loads(HINTS.read_text("utf-8"))
    assert list(hints) == list(TASKS)
    for name, text in hints.items():
        hint(name)
        assert text in " ".join(capsys.readouterr().out.split()) and len(text) > 100
        assert not any(text in cell.source for cell in cells(name).values())


def test_a_stuck_student_can_follow_each_instruction_to_the_solution(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    check("3.3", (1, 2, 3))
    exec(re.search(r"Stuck\? (\S+)", capsys.readouterr().out)[1], {"gt": gt})
    command, path = re.search(r"glmteach (.*)\nThen open (.*)", capsys.readouterr().out).groups()
    assert main(shlex.split(command)) == 0
    assert Path(path).read_bytes() == SOLUTIONS[2].read_bytes()

    monkeypatch.chdir("worked/exercises")
    hint("3.3")
    assert Path(capsys.readouterr().out.split()[-1]).samefile(tmp_path / path)


def test_in_a_notebook_each_verdict_has_its_own_sign():
    outputs = [o for c in nbformat.read(SOLUTIONS[0], 4).cells for o in c.get("outputs", [])]
    assert sum(" ✓ " in output.get("text", "") for output in outputs) == 10
    signs = gt.exercises.checker.SIGNS.values()
    assert len({sign for sign, _ in signs}) == len({colour for _, colour in signs}) == 3


@pytest.mark.parametrize("encoding", sliced(["cp1252", "ascii", "cp437", "cp932"], 4))
def test_all_that_is_printed_stays_readable_in_any_encoding(encoding, monkeypatch):
    stream = io.TextIOWrapper(io.BytesIO(), encoding, write_through=True)
    monkeypatch.setattr(sys, "stdout", stream)
    for name, task in TASKS.items():
        hint(name)
        if isinstance(task, Value):
            for mistake in task.mistakes.values():
                check(name, mistake())
    check("3.9", "d2")
    show_score(3)
    printed = stream.buffer.getvalue().decode(encoding)
    assert "\\u" not in printed and "X^T" in printed and "5^-4" in printed
    assert ("Compute mu =" in printed) == (encoding != "cp932")  # which has the Greek letters
    assert "東" in check("1.1", "東").message
