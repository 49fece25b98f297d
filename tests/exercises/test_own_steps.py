"""A student's step in the stepper: the sheets' cells, and the line that the checker prints."""

import re

import numpy as np
import pytest

import glmteach as gt
from glmteach.exercises import check, own_code, side_by_side
from glmteach.exercises.judging import calling
from glmteach.exercises.judging.steps import Step

from ..common import sliced
from .attempts import OTHER_WAYS, SLIPS
from .running import TASKS, TOOLS, answer_of, cells, edited, slipped, source

STEPS = [name for name, task in TASKS.items() if isinstance(task, Step)]
WATCHED = ["3.2", "3.5", "6.5", "8.6"]


def line_in(message):
    found = re.search(r"(?m)^ +(gt\.stepper\(.*)", message)
    return found[1] if found else None


@pytest.mark.parametrize("name", sliced(STEPS, 3))
def test_the_printed_line_shows_the_two_paths_parting_at_the_first_step(name):
    lines = []
    for slip in SLIPS[name]:
        space = {"np": np, "gt": gt, "check": check, **TOOLS}  # as on a sheet of any release
        exec(slipped(name, slip), space)
        lines.append(line_in(eval(source(name, "check"), space).message))
        if lines[-1]:
            shown = eval(lines[-1].replace("gt.stepper", "dict"), space)
            theirs, ours = (fit.trace.path for fit in shown.values())
            assert np.array_equal(theirs[0], ours[0]) and not np.allclose(theirs[1], ours[1])
            assert shown["beside"].converged
            assert "your step" in eval(lines[-1], space)._repr_mimebundle_()[0]["text/html"]
    # No GLM's deviance is exactly the same after a step, so that one fault of 6.5 cannot be shown.
    assert lines.count(None) == (name == "6.5")


def test_the_line_has_the_name_that_the_student_used():
    space = {"np": np}
    exec("second_try = lambda model, beta: beta + model.score(beta)", space)
    assert line_in(check("3.1", space["second_try"]).message).endswith('("3.1", second_try))')


@pytest.mark.parametrize(
    "step",
    [lambda model, beta: 1 / 0, lambda model, beta: beta[:1], lambda model, beta: beta * np.nan],
)
def test_a_step_that_gives_no_beta_has_no_line(step):
    assert line_in(check("3.1", step).message) is None
    with pytest.raises(gt.InputError, match="This cannot be shown. Your function"):
        side_by_side("3.1", step)


@pytest.mark.parametrize("name", STEPS)
def test_once_the_step_is_mended_the_line_shows_one_path(name):
    theirs, ours = side_by_side(name, answer_of(name, source(name, "answer"))).values()
    np.testing.assert_allclose(theirs.trace.path[:3], ours.trace.path[:3], atol=1e-6)
    assert theirs.converged


def test_a_slip_in_the_line_is_explained():
    with pytest.raises(gt.InputError, match=r"3\.1, 3\.2, 3\.4, 3\.8, 6\.5 and 8\.6"):
        side_by_side(3.2, print)
    with pytest.raises(gt.InputError, match="nothing to show yet"):
        side_by_side("3.1", edited("3.1", "return", "raise NotImplementedError  #"))


def run_cell(name, code):
    """What the sheet's stepper cell displays after this answer, and the fit that it made."""
    shown = []
    space = {"np": np, "gt": gt, "own_code": own_code, "display": shown.append, **TOOLS}
    for text in (source("3.1", "answer"), code, source(name, "stepper")):
        exec(text, space)
    return shown, space.get("mine")


@pytest.mark.parametrize("name", WATCHED)
def test_the_sheets_cell_draws_a_right_step_however_it_is_written(name):
    assert cells(name)[f"stepper-{name.replace('.', '-')}"].metadata.tags == ["stepper"]
    for code in (source(name, "answer"), OTHER_WAYS[name]):
        shown, mine = run_cell(name, code)
        assert len(shown) == 1 and mine.converged


@pytest.mark.parametrize("name", WATCHED)
def test_the_sheets_cell_draws_a_wrong_step_or_says_why_not(name, capsys):
    for slip in SLIPS[name]:
        shown, _ = run_cell(name, slipped(name, slip))
        printed = capsys.readouterr()
        assert bool(shown) != ("This cannot be shown" in printed.out) and not printed.err


@pytest.mark.parametrize("name", WATCHED)
@pytest.mark.parametrize(
    ("body", "words"),
    [
        ("raise NotImplementedError", "nothing to show yet"),
        ("return 1 / 0", "ZeroDivisionError"),
        ("return None", "This cannot be shown"),
        ("while True: len('')", "a loop may never end"),
    ],
)
def test_the_sheets_cell_never_raises(name, body, words, capsys, monkeypatch):
    monkeypatch.setattr(calling, "SECONDS", 0.5 if "while" in body else 10)
    shown, _ = run_cell(name, f"{source(name, 'answer').splitlines()[0]}\n    {body}")
    assert not shown and words in capsys.readouterr().out


def test_what_the_sheets_say_of_a_right_step():
    for name, safeguard in (("3.2", None), ("6.5", "halving")):
        _, mine = run_cell(name, source(name, "answer"))
        ours = mine.model.fit("fisher", mine.trace.path[0], safeguard)
        np.testing.assert_allclose(mine.trace.path, ours.trace.path, atol=1e-9)
    unguarded = mine.model.fit("fisher", [0, 0], None)
    assert unguarded.converged and unguarded.n_iter > 3 * mine.n_iter

    _, mine = run_cell("8.6", source("8.6", "answer"))
    model, ours = mine.model, mine.model.fit("fisher", [0, 0], penalty="firth")
    np.testing.assert_allclose(mine.coef, ours.coef, rtol=1e-5)
    X, m = model.X, model.weights  # at the start every mean is a half
    leverage = m * np.diag(X @ np.linalg.solve(X.T * m @ X, X.T))
    step = np.linalg.solve(X.T * (m + leverage) / 4 @ X, model.score([0, 0]))
    np.testing.assert_allclose(ours.trace.path[1], step)


def test_what_the_sheets_say_of_a_broken_step():
    _, mine = run_cell("3.5", slipped("3.5", "< tol => < 1"))
    assert mine.message.startswith("Not converged")
    _, mine = run_cell("3.2", slipped("3.2", "w = m * => w = 2 * m *"))
    assert mine.converged and mine.n_iter > 10
    _, mine = run_cell("3.2", slipped("3.2", "w = m * => w = && (m * (y => ((y"))
    assert not mine.converged and np.allclose(*mine.trace.path[-2:], atol=1e-3)
    _, mine = run_cell("8.6", slipped("8.6", " + leverage * (0.5 - mu) => "))
    slopes = mine.trace.path[:, 1]
    assert (np.diff(slopes) > 0).all() and slopes[-1] > 10 and not mine.converged
