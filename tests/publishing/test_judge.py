"""The page's judge beside the notebook's, and what it makes of the text that is typed."""

import json
import math
import re

import numpy as np
import pytest

from glmteach.classroom.publishing.answers import described
from glmteach.classroom.publishing.sheets import SCRIPTS
from glmteach.exercises.judging.compare import Part, Wrong
from glmteach.exercises.judging.kinds import Choice, Value
from glmteach.views.embedding import script

from ..browser import needs_browser
from ..common import sliced
from .answers import CHECKED, changed, mistaken, right, typed

pytestmark = needs_browser
NUMBER = r"-?\d+\.?\d*(?:e[-+]?\d+)?|nan|NaN|inf|Infinity"


@pytest.fixture(scope="module")
def judged(page):
    """The page's verdicts on several answers to one exercise."""
    inside = script("judge", SCRIPTS).removesuffix("})();")
    page.evaluate(f"{inside} Object.assign(window, {{judge, evaluate, agrees}}); }})();")

    def judged(name, answers):
        exercise = json.dumps(described(CHECKED[name], []))
        code = f"answers => answers.map(typed => judge({exercise}, typed))"
        return page.evaluate(code, answers)

    return judged


def in_the_notebook(task, answer):
    pieces = [part.tolist() for part in answer]
    try:
        with np.errstate(all="ignore"):
            task.judge(pieces if len(pieces) > 1 else pieces[0])
    except Wrong as fault:
        return "wrong", str(fault)
    return "correct", ""


def words_and_numbers(advice):
    """The two languages write a result differently, as 1e-05 and 0.00001."""
    words, _, results = " ".join(advice.split()).partition("You get:")
    return words, [float(number) for number in re.findall(NUMBER, results)]


def variations(task, truth, mistakes):
    """Rounded forms, answers on each side of the tolerance, and faults that have no name."""
    if isinstance(task, Choice):
        letters, digits = described(task, [])["options"]
        return [[np.array(letter), np.array(digit)] for letter in letters for digit in digits]
    found = [changed(truth, lambda x, k=k: k * x) for k in (-1, 2, 0.01, 1.004, 1.006, 1.2, 0)]
    found.append([*truth[:-1], *changed(truth[-1:], lambda x: x + 1)])
    if isinstance(task, Value):
        found += [changed(truth, lambda x, k=k: k * x) for k in (0.5, 100, 0.996, 0.98)]
        found.append([np.flip(part) for part in truth])
        found.append([np.append(-7, part.ravel()[1:]).reshape(part.shape) for part in truth])
        for answer in [truth, *mistakes]:
            for k in (1, 2, 3, 4, 7):
                found.append(changed(answer, lambda x, k=k: float(f"{x:.{k}g}")))
            found += [changed(answer, lambda x, k=k: round(x, k)) for k in (0, 1, 2)]
    return found


@pytest.mark.parametrize("name", sliced(CHECKED, 4))
def test_the_page_says_what_the_notebook_says(name, judged):
    task, truth, mistakes = CHECKED[name], right(name), mistaken(name)
    wrong = [answer for _, answer in mistakes]
    answers = [truth, *wrong, *variations(task, truth, wrong)]
    verdicts = judged(name, [typed(answer) for answer in answers])
    assert verdicts[0]["status"] == "correct" and mistakes
    for (message, _), verdict in zip(mistakes, verdicts[1:], strict=False):
        assert message in verdict["advice"] or message in getattr(task, "near_misses", ())
    for answer, verdict in zip(answers, verdicts, strict=True):
        status, advice = in_the_notebook(task, answer)
        words, numbers = words_and_numbers(advice)
        our_words, our_numbers = words_and_numbers(verdict["advice"])
        assert (verdict["status"], our_words) == (status, words), typed(answer)
        assert our_numbers == pytest.approx(numbers, rel=2e-5, abs=1e-12, nan_ok=True)


@pytest.mark.parametrize("given", [[5, 0.0031234], [5, 0.007], [5, 0.01], [5.1, 0.01], [5, 1]])
@pytest.mark.parametrize("truth", [[5, 0.003], [5.001, 0.0149]])
def test_a_small_result_of_a_generated_input_is_allowed_the_same_slack(page, judged, given, truth):
    for lenient in (False, True):
        arguments = [given, truth, {"rtol": Part.rtol, "atol": Part.atol}, lenient]
        expected = Part().agrees(np.array(given, float), np.array(truth), lenient)
        assert page.evaluate("all => agrees(...all)", arguments) == expected


def test_what_can_be_typed(page, judged):
    values = {"mu": 3, "phi": 0.5, "theta": -1, "ybar": 4, "y": 7}
    forms = {"2^3^2": 512, "-mu^2": -9, "2**-1": 0.5, "8/4/2": 1, "8-4-2": 2, "1+2*3": 7}
    forms |= {"0,125": 0.125, "−12,5": -12.5, "1,2345": 1.2345, "1234,567": 1234.567}
    forms |= {"1,5e-3": 0.0015, "exp(0,5)": math.exp(0.5), "(1,5)*2": 3, " .5 ": 0.5, "+2.": 2}
    forms |= {"μ²/φ": 18, "µ×ϕ": 1.5, "e^θ": 1 / math.e, "√ȳ·y": 14, "10⁻²": 0.01, "π": math.pi}
    forms |= {"sp.log(mu)": math.log(3), "ln(factorial(4))": math.log(24), "1.5E3": 1500}
    values |= {"mu1": 5, "tau2": 7}
    forms |= {"μ1*τ₂": 35, "mu_1 - τ_2": -2, "μ₁²": 25}
    found = page.evaluate("([texts, at]) => texts.map(t => evaluate(t, at))", [list(forms), values])
    assert dict(zip(forms, found, strict=True)) == pytest.approx(forms, rel=1e-12)


def test_what_cannot_be_read_is_refused_with_a_remedy_and_is_never_run(page, judged):
    refusals = {
        "11,875": "could be 11.875 or 11875",
        "1,234.5": "no mark between its thousands",
        "1,2,3": "no mark between its thousands",
        "(1,2)": "could part two numbers",
        "log(8,2)": "could part two numbers",
        "1, 2": "one number",
        "11 875": "product with a *",
        "2(3)": "product with a *",
        "1.2.3": "one number",
        "1½": "Leave out the sign",
        "3%": "Leave out the sign %",
        "(1+2": "close every bracket",
        "1+2)": "out of place",
        "2=2": "right side",
        "log 2": "Put brackets after log",
        "mu": "needs a number",
        "constructor": "needs a number",
        "window.ran = 1": "needs a number",
        "alert(1)": "The functions here are exp, log",
        "(" * 5000: "at most 500",
    }
    verdicts = judged("5.1", [[text] for text in refusals])
    for (text, words), verdict in zip(refusals.items(), verdicts, strict=True):
        assert verdict["status"] == "wrong" and words in verdict["advice"], text
    assert page.evaluate("window.ran") is None
    blank, half, stranger = judged("1.3", [["", " "], ["theta", ""], ["theta", "x"]])
    assert blank["status"] == "not attempted" and "still missing" in half["advice"]
    assert "Use only the symbols theta and mu" in stranger["advice"]
