"""What a page needs to judge an exercise, computed from the definition that the notebook uses.

`assets/checks/judge.js` reads it. There an answer is a flat list of numbers for each part.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ...exercises.judging.cases import listing
from ...exercises.judging.compare import Answer, Part, Wrong
from ...exercises.judging.forms import as_answer
from ...exercises.judging.kinds import Choice, Exercise, Expression, Value, as_parts, computed

CHECKABLE = (Choice, Expression, Value)


def described(task: Exercise, variables: Sequence[str]) -> dict[str, Any]:
    """`variables` are the names that the question asks the student to set."""
    with np.errstate(all="ignore"):  # a mistaken method may overflow
        if isinstance(task, Choice):
            return _choice(task)
        if isinstance(task, Value):
            return _value(task, variables)
        if isinstance(task, Expression):
            return _expression(task, variables)
    return {"kind": "python"}


def _choice(task: Choice) -> dict[str, Any]:
    """There are few pairs, so the notebook's own judge gives the reply to each."""
    letters = sorted([task.right[0], *task.choices])
    digits = sorted([task.right[1], *task.reasons])
    faults = {}
    for pair in (letter + digit for letter in letters for digit in digits):
        try:
            task.judge(pair)
        except Wrong as fault:
            faults[pair] = str(fault)
    return {"kind": "choice", "options": [letters, digits], "faults": faults}


def _value(task: Value, variables: Sequence[str]) -> dict[str, Any]:
    parts = as_parts(task.parts)
    right = as_answer(computed(task.right), parts)
    mistakes = {
        message: as_answer(computed(mistake), parts) for message, mistake in task.mistakes.items()
    }
    misses = [
        (message, as_answer(miss, parts))
        for message, method in task.near_misses.items()
        for miss in computed(method)
    ]
    return {
        "kind": "value",
        "parts": _parts(parts, right, variables),
        "right": _flat(right),
        "mistakes": [[text, _flat(one)] for text, one in mistakes.items() if _fits(one, right)],
        "nearMisses": [[text, _flat(one)] for text, one in misses if _fits(one, right)],
    }


def _expression(task: Expression, variables: Sequence[str]) -> dict[str, Any]:
    every = range(len(task.cases))
    rights = [task.expected(task.right, k) or [] for k in every]
    mistakes = []
    for message, mistake in task.mistakes.items():
        results = [task.expected(mistake, k) for k in every]
        if all(one is None or _fits(one, rights[0]) for one in results):
            mistakes.append([message, [None if one is None else _flat(one) for one in results]])
    cases = [
        {
            "values": {name: float(value) for name, value in case.items()},
            "listing": listing(case),
            "lenient": k >= len(task.chosen),
            "right": _flat(rights[k]),
        }
        for k, case in enumerate(task.cases)
    ]
    parts = _parts(as_parts(task.parts), rights[0], variables)
    return {"kind": "expression", "parts": parts, "cases": cases, "mistakes": mistakes}


def _parts(parts: list[Part], right: Answer, variables: Sequence[str]) -> list[dict[str, Any]]:
    """A part's fields are headed by the question's variable, if each part has its own."""
    titles = variables if len(variables) == len(parts) else [p.name or "answer" for p in parts]
    return [
        {
            "title": title,
            "name": part.name,
            "rtol": part.rtol,
            "atol": part.atol,
            "labels": list(part.labels),
            "shape": array.shape,
            "places": [str(list(place)) for place in np.ndindex(array.shape)],
        }
        for title, part, array in zip(titles, parts, right, strict=True)
    ]


def _fits(answer: Answer, right: Answer) -> bool:
    """There is a field for each entry, so an answer of another shape cannot be typed."""
    return all(one.shape == other.shape for one, other in zip(answer, right, strict=True))


def _flat(answer: Answer) -> list[list[float]]:
    return [array.ravel().tolist() for array in answer]
