"""Answers to the exercises that a page checks, in the form in which a student would type them."""

import numpy as np
import sympy as sp

from glmteach.classroom.publishing.answers import CHECKABLE
from glmteach.exercises.judging.forms import as_answer
from glmteach.exercises.judging.kinds import Choice, Value, as_parts, computed

from ..exercises.attempts import SLIPS
from ..exercises.running import TASKS, answer_of, slipped, source

CHECKED = {name: task for name, task in TASKS.items() if isinstance(task, CHECKABLE)}


def arrays(task, answer):
    """An array for each part, of numbers or of formulas."""
    parts = as_parts(task.parts)
    if isinstance(task, Value):
        return as_answer(answer, parts)
    exact = np.vectorize(sp.sympify, otypes=[object])
    return [exact(np.array(one, dtype=object)) for one in (answer if len(parts) > 1 else [answer])]


def right(name):
    task = CHECKED[name]
    if isinstance(task, Choice):
        return [np.array(sign) for sign in task.right]
    is_value = isinstance(task, Value)
    return arrays(
        task, computed(task.right) if is_value else answer_of(name, source(name, "answer"))
    )


def mistaken(name):
    """Each known mistake and near miss that fits the fields, with its message."""
    task = CHECKED[name]
    if isinstance(task, Choice):
        letter, digit = task.right
        found = [(why, [np.array(k), np.array(digit)]) for k, why in task.choices.items()]
        return found + [(why, [np.array(letter), np.array(k)]) for k, why in task.reasons.items()]
    if isinstance(task, Value):
        with np.errstate(all="ignore"):
            found = [(why, computed(method)) for why, method in task.mistakes.items()]
            found += [(why, one) for why, f in task.near_misses.items() for one in computed(f)[:6]]
    else:
        answers = [answer_of(name, slipped(name, slip)) for slip in SLIPS[name]]
        found = list(zip(task.mistakes, answers, strict=True))
    shapes = [part.shape for part in right(name)]
    found = [(why, arrays(task, answer)) for why, answer in found]
    return [(why, answer) for why, answer in found if [part.shape for part in answer] == shapes]


def typed(answer):
    """The text of each field."""
    return [str(entry).replace("**", "^") for part in answer for entry in part.ravel().tolist()]


def changed(answer, change):
    """The answer with every entry changed."""
    return [np.vectorize(change, otypes=[part.dtype])(part) for part in answer]
