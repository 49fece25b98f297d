"""Wrong algorithms do not pass, and right answers do, however they are rounded or typed."""

import functools
import json
from pathlib import Path

import numpy as np
import pytest

import glmteach as gt
from glmteach.exercises import check
from glmteach.exercises.judging.compare import Wrong
from glmteach.exercises.judging.forms import as_answer
from glmteach.exercises.judging.kinds import Function, Value, as_parts

from .mutants import mutants, verdict
from .running import FUNCTIONS, TASKS, answer_of, attempt, edited, said, source

ANSWERS = json.loads(Path(__file__).with_name("answers.json").read_bytes())
VALUES = [name for name, task in TASKS.items() if isinstance(task, Value)]
SLOW = ["5.3"]  # each mutant is a large simulation


@pytest.mark.parametrize("case", ANSWERS, ids=lambda case: case["exercise"])
def test_answers_that_a_few_inputs_and_one_tolerance_misjudged(case):
    result = attempt(case["exercise"], case["code"])
    assert result.status == {"pass": "correct", "fail": "wrong"}[case["should"]]
    assert "raised" not in result.message


@pytest.mark.parametrize("name", [name for name in TASKS if name not in SLOW])
@pytest.mark.parametrize(
    "start", [0, *(pytest.param(k, marks=pytest.mark.thorough) for k in (8, 16))]
)
def test_a_slice_of_the_mutants(name, start):
    every = mutants(name)
    fates = {label: verdict(name, label, code) for label, code in every[start::24]}
    assert every and {label: fate for label, fate in fates.items() if fate.isupper()} == {}


def test_the_mutation_test_notices_a_weak_checker(monkeypatch):
    task = TASKS["6.7"]
    weak = Function(task.points, task.right, task.chosen[:2], task.draw, {}, count=0)
    monkeypatch.setitem(TASKS, "6.7", weak)
    monkeypatch.setitem(gt.exercises.checker.exercises(6), "6.7", weak)
    assert "SURVIVED" in [verdict("6.7", *mutant) for mutant in mutants("6.7")]


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("6.5", "while not", "tries = iter(range(12, -1, -1))\n    while next(tries) and not"),
        ("6.5", "<= deviance(beta)", "<= 1.001 * deviance(beta)"),
        ("6.7", "x[y == 0], x[y == 1]", "x[y == 0].round(1), x[y == 1].round(1)"),
        ("6.8", "1e-7", "0.01"),
        ("6.10", "np.unique(cluster)", "range(len(np.unique(cluster)))"),
        ("6.10", "np.unique(cluster)", "range(8)"),
        ("3.5", "range(max_iter)", "range(min(max_iter, 100))"),
        ("3.2", "link.h_prime(eta)", "abs(link.h_prime(eta))"),
        ("1.8", "link.h(eta)", "np.maximum(link.h(eta), 1e-10)"),
        ("5.2", "len(hits)", "(len(hits) - 1)"),
        ("5.2", "failed.sum()", "failed.any()"),
    ],
)
def test_a_method_that_is_wrong_only_at_an_edge_is_refused(name, old, new):
    message = said(name, edited(name, old, new))
    assert "smallest on which it fails" in message and "raised" not in message


def rounded(name, result, to):
    parts = as_answer(result, as_parts(TASKS[name].parts))
    parts = [np.vectorize(to)(part) for part in parts]
    return parts if len(parts) > 1 else parts[0]


def three_figures(number):
    return float(f"{number:.3g}")


@pytest.mark.parametrize("name", VALUES)
def test_a_value_may_be_rounded_to_three_figures(name):
    assert check(name, rounded(name, TASKS[name].right(), three_figures))


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_function_may_round_its_result_to_three_figures(name):
    solution = answer_of(name, source(name, "answer"))
    assert check(name, lambda *given: rounded(name, solution(*given), three_figures))


def test_a_fixed_number_of_decimals_is_judged_on_the_chosen_inputs_only():
    task = Function(1, np.sqrt, [{"x": 0.02}], lambda rng, k: (2e-5,), {}, count=1)
    task.judge(lambda x: round(x**0.5, 4))
    with pytest.raises(Wrong, match="(?s)fewer than three significant figures.*x = 0.02"):
        task.judge(lambda x: round(x**0.5, 2))
    with pytest.raises(Wrong, match="x = 2e-05"):
        task.judge(lambda x: max(x**0.5, 0.0061234))


def test_whole_numbers_may_be_used_as_integers_or_as_floats():
    assert check("6.7", edited("6.7", "x[y == 0], x[y == 1]", "x[y & 1 == 0], x[y & 1 == 1]"))
    assert check("6.8", edited("6.8", "signed = (2 * y - 1)", "y -= 0.5; signed = y"))


@pytest.mark.parametrize(
    ("name", "answer", "called"),
    [
        ("3.1", gt.newton_step, "newton_step"),
        ("3.1", lambda model, b: model.fit("newton", b, None, max_iter=1).trace[1].beta, "fit"),
        ("3.2", lambda X, y, m, b, *pair: gt.irls_step(gt.GLM(X, y, *pair, m), b), "irls_step"),
        (
            "3.4",
            lambda X, y, m, o, b, *pair: gt.steps.fisher_step(gt.GLM(X, y, *pair, m, o), b),
            "fisher_step",
        ),
        ("3.8", lambda X, y, m, link: gt.GLM(X, y, "binomial", link, m).fit().coef, "fit"),
    ],
)
def test_the_package_may_not_do_the_step(name, answer, called):
    assert f"uses the package's `{called}`" in said(name, answer)
    assert f"uses the package's `{called}`" in said(name, functools.partial(answer))


def test_the_package_is_noticed_when_its_error_is_caught():
    def newton(model, beta):
        try:
            return gt.newton_step(model, beta[:1])
        except gt.InputError:
            return beta

    assert "uses the package's" in said("3.1", newton)
