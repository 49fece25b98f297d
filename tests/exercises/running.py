"""Run code in place of an exercise's answer cell, with no other exercise done."""

import functools
import re
import warnings
from fractions import Fraction

import nbformat
import numpy as np
import pandas as pd
import sympy as sp
from scipy import optimize, special, stats

import glmteach as gt
from glmteach.exercises import check
from glmteach.exercises.checker import SHEETS, exercises
from glmteach.exercises.judging.kinds import Expression, Function

from ..common import SOLUTIONS

TASKS = {name: task for sheet in SHEETS for name, task in exercises(sheet).items()}
FUNCTIONS = [
    name
    for name, task in TASKS.items()
    if isinstance(task, Function) and not isinstance(task, Expression)
]
TOOLS = {"Fraction": Fraction, "pd": pd, "optimize": optimize, "special": special, "stats": stats}


@functools.cache
def cells(name):
    notebook = nbformat.read(SOLUTIONS[int(name[0]) - 1], 4)
    return {cell.id: cell for cell in notebook.cells}


def source(name, kind):
    return cells(name)[f"{kind}-{name.replace('.', '-')}"].source


def asked_for(name):
    return re.findall(r"[^\W\d]\w*", source(name, "check"))[1:]


def answer_of(name, *codes):
    """What the exercise's check would be given, after this code."""
    space = {"np": np, "sp": sp, "gt": gt, "check": lambda _, answer: answer, **TOOLS}
    with warnings.catch_warnings(action="ignore"):
        for code in codes:
            exec(code, space)
        return eval(source(name, "check"), space)


def edited(name, old, new):
    return answer_of(name, slipped(name, f"{old} => {new}"))


def slipped(name, slip):
    """The solution's code after edits such as "old => new && old => new"."""
    code = source(name, "answer")
    for old, new in (piece.split(" => ") for piece in slip.split(" && ")):
        assert old in code
        code = code.replace(old, new)
    return code


def attempt(name, *codes):
    return check(name, answer_of(name, *codes))


def said(name, answer):
    result = check(name, answer)
    assert result.status == "wrong" and result.points == 0 and not result
    return " ".join(result.message.split())
