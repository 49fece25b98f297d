"""Right answers in unusual forms pass, near misses do not, and what is said of a form is true."""

import itertools

import numpy as np
import pandas as pd
import pytest
import sympy as sp
from scipy import linalg, stats

import glmteach as gt
from glmteach.exercises import check
from glmteach.exercises.judging.forms import as_answer
from glmteach.exercises.judging.kinds import Expression, Value, as_parts

from .running import FUNCTIONS, TASKS, answer_of, edited, said, source

VALUES = [name for name, task in TASKS.items() if isinstance(task, Value)]
EXPRESSIONS = [name for name, task in TASKS.items() if isinstance(task, Expression)]
F = np.array([45.3 / 9.6, 32.5 / 3.2, 9.3 / 9.6])


def recast(name, result, change):
    parts = [change(part) for part in as_answer(result, as_parts(TASKS[name].parts))]
    return parts if len(parts) > 1 else parts[0]


@pytest.mark.parametrize("name", VALUES)
def test_a_real_value_may_have_a_complex_type_and_any_number_of_figures(name):
    right = TASKS[name].right()
    assert check(name, recast(name, right, lambda part: part + 1e-16j))
    assert "imaginary part" in said(name, recast(name, right, lambda part: part + 0.01j))
    for figures in range(3, 12):
        rounded = np.vectorize(lambda number, figures=figures: float(f"{number:.{figures}g}"))
        assert check(name, recast(name, right, rounded))


@pytest.mark.parametrize("name", FUNCTIONS[::4])
def test_a_function_may_return_a_complex_type(name):
    solution = answer_of(name, source(name, "answer"))
    assert check(name, lambda *given: recast(name, solution(*given), lambda part: part + 0j))


def test_eigenvalues_from_any_routine():
    C = [[0.09, -0.03], [-0.03, 0.04]]
    for values in (linalg.eig(C)[0], np.linalg.eig(C)[0], np.roots([1, -0.13, 0.0027]) + 0j):
        assert check("5.8", np.sqrt(5.99 * np.sort(values)[::-1]))
    assert check("6.6", -min(sp.Matrix([[2, 3], [3, 1]]).eigenvals()))
    assert check("6.6", [complex(1.5414, 0)])


@pytest.mark.parametrize(
    ("name", "answer"),
    [
        ("4.8", (1.43, (1.15, 1.76))),
        ("4.8", {"estimate": 1.43, "interval": pd.Series([1.15, 1.76])}),
        ("4.8", {"the upper end": 1.76, "the estimate": 1.43, "the lower end": 1.15}),
        ("4.1", ({"identity": 2.5, "log": 6.2}, [68.9, np.array([207])])),
        ("1.4", {"b0": np.log(5), "b1": np.log(2.4)}),
        ("1.3", ("-sp.log(1 - np.exp(theta))", "mu + mu^2")),
        ("1.3", {"V": "mu * (1 + mu)", "b": "-ln(1 - e^theta)"}),
        ("2.1", pd.Series(["y * exp(-eta) - 1", "y * exp(-eta)", 1])),
    ],
)
def test_the_right_numbers_may_be_grouped_or_named(name, answer):
    assert check(name, answer)


def test_a_function_may_return_an_estimate_and_its_interval():
    ends = "dose - 1.96 * se, dose + 1.96 * se"
    assert check("5.9", edited("5.9", ends, f"({ends})"))
    wrong = edited("5.9", ends, "(dose - se, dose + se)")
    assert "you have 'estimate' right" in said("5.9", wrong)


@pytest.mark.parametrize(
    ("name", "answer", "words"),
    [
        ("5.8", np.linalg.eig(np.eye(2)), "a vector of length 2 and a 2 × 2 matrix. If a function"),
        ("5.8", {0.79, 0.394}, "something of type set"),
        ("5.8", (k for k in range(2)), "something of type generator"),
        ("6.6", sp.Symbol("k") + 1, "still has the symbols k"),
        ("4.8", (1.43, (1.15, 1.76, 2)), "2 things of different shapes"),
        ("4.6", {"phi": 0.00213}, "Give 2 things, in this order: dispersion and standard error."),
        ("4.3", (19.4, 3.05), "too low, by less than 3%"),  # two mistakes round to this
        ("4.3", (19.4, 3.035), "too low, by less than 3%"),  # near both, and neither
        ("5.5", "diff(mu**2, 2*mu)", "It raised ValueError"),
        ("5.5", "2 mu", "every product with a *"),
        ("5.5", "2(mu)", "every product with a *"),
        ("5.5", "mu(1 + ybar)", "every product with a *"),
        ("5.5", sp.Symbol("mu") ^ sp.Symbol("ybar"), "a power is written with **"),
        ("5.5", sp.Eq(sp.Symbol("mu"), 1), "not an equation"),
    ],
)
def test_what_is_said_of_a_form(name, answer, words):
    assert words in said(name, answer)


@pytest.mark.parametrize(
    "text",
    ["1/0", "1//0", "[][0]", "{}[1]", "mu < 1", "mu > I", "Matrix([[1], [1, 2]])", "exp", "None"]
    + ["f(mu)", "Sum(mu, (mu, 1))", "Interval(0, 1)", "lambda x: x", "'mu'", "", "{mu}", "zoo"],
)
def test_no_text_crashes_the_check_of_a_formula(text):
    said("5.5", text)
    said("1.3", (text, "mu"))


@pytest.mark.parametrize(
    ("name", "old", "new", "words"),
    [
        ("3.4", ")[0]", ")", "4 things of different shapes where one is needed"),
        ("3.2", "slope**2", "slope^2", "a power is written with **"),
        ("5.10", "distance**2", "distance^2", "a power is written with **"),
        ("8.6", "mu * (1 - mu)", "mu(1 - mu)", "Write a product with *"),
        ("8.1", "4 * mu", "4", "For the input below, your answer for 'w' is too"),
        ("8.1", "4 * mu", "2 * mu", "'w' is too small by a factor of 2"),
        ("7.3", "variance = 1 / a", "variance = -1 / a", "For the input below"),
    ],
)
def test_what_is_said_of_an_edit(name, old, new, words):
    assert words in said(name, edited(name, old, new))


@pytest.mark.parametrize("name", EXPRESSIONS)
@pytest.mark.parametrize("factor", [-1, 2, 0.5])
def test_a_pattern_that_holds_at_one_input_is_not_claimed(name, factor):
    task = TASKS[name]
    symbol, value = next(iter(task.chosen[0].items()))
    at_that_input = factor + sp.Symbol(symbol) - value

    def spoilt(part):
        return (
            [spoilt(one) for one in part]
            if isinstance(part, list | tuple)
            else part * at_that_input
        )

    message = said(name, spoilt(answer_of(name, source(name, "answer"))))
    assert "factor of" not in message and "wrong sign" not in message


def test_an_f_test_needs_its_denominator_but_may_round_on_the_way():
    for last, places in itertools.product([F[2], 0.97, 0.969, 0.9688], [2, 3, 4, 5, 6, 16]):
        assert check("7.4", (F, stats.f.sf(last, 3, 32).round(places)))
    for last, left in itertools.product([F[2], 0.97, 0.969], [3, 8, 30, 31, 33, 36, 39, 40]):
        assert "in the denominator" in said("7.4", (F.round(2), stats.f.sf(last, 3, left)))
    for left in (27, 36, 39, 40):
        said("7.4", (F, stats.f.sf(F[2], 3, left).round(3)))


@pytest.mark.parametrize("curve", ["factor(age)", "poly(age, 3)", "poly(age, 4)"])
def test_another_curve_in_age_is_noticed_unless_it_is_rounded_away(curve):
    formula = f"deaths ~ smoker + {curve} + offset(log(person_years))"
    fit = gt.glm(formula, gt.load("doctors"))
    ratio = np.exp(fit.coef["smokeryes"] + 1.96 * fit.se["smokeryes"] * np.array([0, -1, 1]))
    assert "not quadratic" in said("4.8", ratio)
    assert check("4.8", ratio.round(2))
    said("4.10", [130.3, round(fit.aic, 1), 79.2])


def test_the_other_near_misses():
    assert "Use 1.96" in said("4.8", edited("4.8", "1.96", "2"))
    assert "not quadratic" in said("4.9", edited("4.9", "age^2", "age^3"))
