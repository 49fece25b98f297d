"""Each exercise: its solution, another right answer, and every mistake that it recognises."""

import re

import numpy as np
import pytest
import sympy as sp

import glmteach as gt
from glmteach.exercises import check, checker, show_score
from glmteach.exercises.checker import SHEETS, ExerciseError, exercises
from glmteach.exercises.judging import calling
from glmteach.exercises.judging.kinds import Choice

from .attempts import OTHER_WAYS, SLIPS
from .mutants import agree_afresh
from .running import FUNCTIONS, TASKS, answer_of, asked_for, attempt, cells, said, slipped, source

CHOICES = [name for name, task in TASKS.items() if isinstance(task, Choice)]
COMPUTED = [name for name in TASKS if name not in CHOICES]


@pytest.fixture(autouse=True)
def nothing_earned(monkeypatch):
    monkeypatch.setattr(checker, "_earned", {})


@pytest.mark.parametrize("name", TASKS)
def test_the_solution_earns_the_points_that_the_sheet_states(name):
    points = attempt(name, source(name, "answer")).points
    assert points == TASKS[name].points > 0
    assert cells(name)[f"check-{name.replace('.', '-')}"].metadata.nbgrader.points == points
    heading = rf"## Exercise {re.escape(name)} · .*\n\n\*{points} points?\.\*(?s:.*)<summary>Hint"
    assert any(re.match(heading, cell.source) for cell in cells(name).values())


@pytest.mark.parametrize("name", COMPUTED)
def test_another_right_answer_passes(name):
    forget = f"del {', '.join(asked_for(name))}"
    answer = answer_of(name, source(name, "answer"), forget, OTHER_WAYS[name])
    assert check(name, answer)
    if name in FUNCTIONS:  # and not by the luck of one seed
        assert agree_afresh(TASKS[name], answer, TASKS[name].right, seeds=[1])


@pytest.mark.parametrize("name", COMPUTED)
def test_each_mistake_is_named(name):
    helper = source("6.7", "answer")
    for slip, message in zip(SLIPS[name], TASKS[name].mistakes, strict=True):
        result = attempt(name, helper, slipped(name, slip))
        words = re.split(
            "Of the inputs tried|For example, put in", " ".join(result.message.split())
        )
        assert words[0].strip() == f"Exercise {name}: not yet. {message}", slip


@pytest.mark.parametrize("name", CHOICES)
def test_a_choice_needs_its_reason_and_each_wrong_one_is_answered(name):
    task = TASKS[name]
    letter, digit = task.right
    for form in (f"{letter.upper()}, {digit}", [letter, digit], (int(digit), f"({letter})")):
        assert check(name, form)
    assert task.right != "a1"  # the sheets' example of the form
    assert len(task.choices) >= 2 and len(task.reasons) == 3
    for other, why in task.choices.items():
        assert said(name, (other, digit)).endswith(why)
    for other, why in task.reasons.items():
        assert said(name, (letter, other)).endswith(why)
    for form in (letter, "abcd1234", 3, ("z", 1)):
        assert "Give one letter" in said(name, form)


@pytest.mark.parametrize("name", TASKS)
def test_nonsense_is_wrong_and_never_a_crash(name):
    for answer in (0, True, np.nan, "x +", [], [[1, 2], [3]], {"a": 1}, 2j, len, sp.Symbol("q")):
        said(name, answer)
    for answer in (lambda *given: 1.0, lambda *given: "no", lambda *given: given):
        said(name, answer)


def test_ids_and_points_are_those_released():
    points = {s: "".join(str(task.points) for task in exercises(s).values()) for s in SHEETS}
    assert list(points.values()) == [
        *("1222322314", "2233223314", "1223232314", "21312322324", "12313232334", "11113224334"),
        *("233313331234", "33322331114", "23233423414"),
    ]
    assert list(TASKS) == [f"{s}.{k + 1}" for s in SHEETS for k in range(len(points[s]))]


@pytest.mark.parametrize(
    ("name", "answer", "words"),
    [
        ("1.1", 13.04, "wrong sign"),
        ("1.1", -20, "too low"),
        ("6.6", 1.56, "is too high, by less than 3%."),
        ("4.3", (19.4, 309), "too large by a factor of 100"),
        ("6.7", lambda x, y: len(x) > 4, "does not return True for the input below"),
        ("6.6", 1.5, "fewer than three significant figures"),
        ("1.7", [17.33, 33.81, 1], "is a vector of length 3, and should be a vector of length 2"),
        ("1.7", [33.81, 17.33], "wrong order"),
        ("2.2", [[4, 8], [8, 30]], "wrong at the index [1, 1]"),
        ("2.4", ([2.333, 1.667], np.eye(2)), "'I' is wrong in every entry. You have 'U' right."),
        ("2.4", ([2.333, 1.667], ...), "still missing"),
        ("2.4", ([2, 1], np.eye(2)), "'U' is wrong in every entry. Your answer for 'I' is"),
        ("4.9", [3.11, 0.7], "is wrong for age 80."),
        ("4.6", (0.00216, 0.00074), "'dispersion' is too high, by less than 3%."),
        ("5.7", (51.6, 3.01), "'degrees of freedom' is too high"),
        ("2.1", (1, 2), "Give 3 things, in this order: U, J and I"),
        ("5.5", "sqrt(y / mu)", "Substitute for y"),
        ("5.5", "ybar + mu", "put in these values: ybar = 3.0 mu = 2.0"),
        ("1.2", np.ones(2), "Give the function itself"),
        ("1.2", lambda X, y: y, "must take the arguments (X, y, beta)"),
        ("1.2", lambda X, y, beta: None, "returns nothing"),
        ("1.2", lambda X, y, beta: X.T @ y, "0.2]) You get: [8, 10] Expected: [1.87792, 3.06704]"),
        ("1.2", lambda X, y, beta: [1.877923, 3.067041], "same result for every input"),
        ("1.2", lambda X, y, beta: y - np.exp(X @ beta), "wrong shape"),
    ],
)
def test_what_is_said_of_a_mistake_that_is_not_listed(name, answer, words):
    assert words in said(name, answer)


def test_an_exception_is_reported_at_the_students_line():
    def score(X, y, beta):
        mu = np.exp(X @ beta)
        return np.linalg.solve(X, y - mu)

    message = said("1.2", score)
    assert "LinAlgError" in message and "In score, at line" in message
    assert "return np.linalg.solve(X, y - mu) Of the inputs tried, " in message


def test_an_endless_loop_is_stopped(monkeypatch):
    def halve(deviance, beta, delta):
        while True:
            delta = delta / 2

    monkeypatch.setattr(calling, "SECONDS", 0.2)
    assert "a loop may never end" in said("6.5", halve)


def test_a_function_cannot_spoil_the_inputs_or_write_to_stderr(capsys):
    def careless(X, y, beta):
        y -= np.exp(X @ beta)
        np.log(-np.ones(1))
        return X.T @ y

    assert check("1.2", careless) and check("1.2", careless)
    assert capsys.readouterr().err == ""


def test_the_score_counts_the_latest_check_of_each_exercise(capsys):
    for name, answer in [("1.1", -13.04), ("1.1", -13.04), ("1.9", "c2"), ("1.9", "a1")]:
        check(name, answer)
    show_score(1)
    assert "Sheet 1: 1 of 18 points.\nStill to do: 1.2, " in capsys.readouterr().out


def test_under_nbgrader_a_wrong_or_missing_answer_raises(monkeypatch):
    monkeypatch.setenv("NBGRADER_EXECUTION", "autograde")
    assert check("1.1", -13.04)
    for answer in (0, ...):
        with pytest.raises(ExerciseError, match=r"Exercise 1\.1: not "):
            check("1.1", answer)


@pytest.mark.parametrize("name", [1.1, "1.99", "10.1", "one", ""])
def test_an_unknown_id_is_refused(name):
    with pytest.raises(gt.InputError):
        check(name, 1)
