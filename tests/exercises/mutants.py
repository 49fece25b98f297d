"""Measure the checker: make every small change to every solution, and see which ones pass.

Run `python -m tests.exercises.mutants`, with the ids of some exercises or with none for all.
"""

import ast
import collections
import contextlib
import copy
import io
import re
import sys
import warnings
from unittest import mock

import numpy as np

from glmteach.exercises import check
from glmteach.exercises.judging import calling
from glmteach.exercises.judging.compare import same
from glmteach.exercises.judging.forms import as_answer
from glmteach.exercises.judging.kinds import Function, as_parts

from .equivalent import EQUIVALENT, WITHIN_TOLERANCE
from .running import TASKS, answer_of, asked_for, source

OPERATORS = {ast.Add: [ast.Sub], ast.Sub: [ast.Add], ast.Mult: [ast.Div], ast.Div: [ast.Mult]}
OPERATORS |= {ast.Pow: [ast.Mult], ast.And: [ast.Or], ast.Or: [ast.And], ast.Eq: [ast.NotEq]}
OPERATORS |= {ast.Lt: [ast.LtE, ast.Gt], ast.LtE: [ast.Lt, ast.GtE], ast.NotEq: [ast.Eq]}
OPERATORS |= {ast.Gt: [ast.GtE, ast.Lt], ast.GtE: [ast.Gt, ast.LtE]}
PAIRS = "min max, sum mean, exp log, zeros ones, h h_prime, variance variance_prime, any all"
PAIRS += ", observed_information expected_information, digamma gammaln, expit logit"
NAMES = {a: b for pair in PAIRS.split(",") for a, b in (pair.split(), pair.split()[::-1])}


def changed(node, **fields):
    return type(node)(**{**dict(ast.iter_fields(node)), **fields})


def constants(value):
    if isinstance(value, str):  # a formula loses a term, or has a number changed
        terms = re.finditer(r" \+ (?:[\w:*]|\((?:[^()]|\([^()]*\))*\))+", value)
        yield from (value[: m.start()] + value[m.end() :] for m in terms)
        for m in re.finditer(r"(?<![\w.])\d+", value):
            yield from (f"{value[: m.start()]}{int(m[0]) + d}{value[m.end() :]}" for d in (1, -1))
    elif isinstance(value, float):
        yield from (float(f"{value * factor:.6g}") for factor in (1.02, 0.5, 2))
    elif type(value) is int:
        yield from (value + 1, value - 1)
        yield from [value // 2, value // 10] * (value >= 10)


def changes(node):
    """Each thing that this node could be by a slip."""
    match node:
        case ast.Constant(value):
            yield from map(ast.Constant, constants(value))
        case ast.UnaryOp(operand=operand):
            yield operand
        case ast.BinOp(left, op, right):
            yield from (changed(node, op=new()) for new in OPERATORS.get(type(op), []))
            yield from (left, right)
            if isinstance(op, ast.Sub | ast.Div):
                yield ast.BinOp(right, op, left)
        case ast.BoolOp(op, values):
            yield from [changed(node, op=OPERATORS[type(op)][0]()), *values]
        case ast.Compare(ops=[op]):
            yield from (changed(node, ops=[new()]) for new in OPERATORS.get(type(op), []))
        case ast.Call(func=ast.Name("range"), args=[limit]):
            for op in (ast.Add(), ast.Sub()):
                yield changed(node, args=[ast.BinOp(limit, op, ast.Constant(1))])
        case ast.Call(args=[only], keywords=[]):
            yield only
        case ast.Attribute(value, "T"):
            yield value
        case ast.Attribute(attr=name) if name in NAMES:
            yield changed(node, attr=NAMES[name])
        case ast.While(test, body):
            yield ast.If(test, body, [])
        case ast.Break() | ast.AugAssign():
            yield ast.Pass()


def solution_nodes(name, tree):
    """The nodes between the markers, in the statements on which the answer depends."""
    lines = source(name, "answer").splitlines()
    first, last = (k + 1 for k, line in enumerate(lines) if "SOLUTION" in line)
    needed, nodes = set(asked_for(name)), []
    for statement in reversed(tree.body):
        names = [node for node in ast.walk(statement) if isinstance(node, ast.Name)]
        made = {node.id for node in names if isinstance(node.ctx, ast.Store)}
        if needed & {*made, getattr(statement, "name", None)}:
            needed |= {node.id for node in names}
            nodes[:0] = [n for n in ast.walk(statement) if first < getattr(n, "lineno", 0) < last]
    return nodes


def mutants(name):
    """The code of each mutant, by a label that shows its change in the line around it."""
    tree, found = ast.parse(source(name, "answer")), {}
    before = ast.unparse(tree)
    for node in solution_nodes(name, tree):
        for new in changes(node):
            code = ast.unparse(ast.fix_missing_locations(copy.deepcopy(tree, {id(node): new})))
            lines = zip(code.splitlines(), before.splitlines(), strict=True)
            if label := next((line.strip() for line, old in lines if line != old), None):
                found.setdefault(code, label)
    return [(label, code) for code, label in found.items()]


@np.errstate(all="ignore")
def agree_afresh(task, answer, function, seeds=(1, 2, 3)):
    """Do they agree on inputs that the checker never uses, wherever `function` has a result?"""
    parts = as_parts(task.parts)
    for case in (case for seed in seeds for case in task.generated(seed, task.count)):
        try:
            with warnings.catch_warnings(action="ignore"):
                other = as_answer(function(*case.values()), parts)
        except (ValueError, ArithmeticError):
            continue
        with warnings.catch_warnings(action="ignore"):
            given = task.tried(answer, case).result
        if given is None or not same(given, other, parts, lenient=True):
            return False
    return True


def verdict(name, label, code):
    """The fate of one mutant. A word in capitals is a fault of the checker."""
    task = TASKS[name]
    with (
        contextlib.redirect_stdout(io.StringIO()),
        contextlib.redirect_stderr(io.StringIO()),
        mock.patch.object(calling, "SECONDS", 1.0),
    ):
        try:
            answer = answer_of(name, code)
        except Exception:
            return "crashed"
        result = check(name, answer)
        message = " ".join(result.message.split())
        if result:
            holds = not isinstance(task, Function) or agree_afresh(task, answer, task.right)
            return listed(name).get(label, "SURVIVED") if holds else "SURVIVED"
        if isinstance(task, Function):
            named = [f for text, f in task.mistakes.items() if f"not yet. {text}" in message]
            if named and not agree_afresh(task, answer, named[0]):
                return "MISNAMED"
    return "crashed" if "Your function raised" in message else "refused"


def listed(name):
    """The mutants that may pass, each with its kind."""
    tables = {"equivalent": EQUIVALENT, "within the tolerance": WITHIN_TOLERANCE}
    groups = [(kind, group) for kind in tables for group in tables[kind].get(name, {}).values()]
    return {label: kind for kind, labels in groups for label in labels}


def main(names):
    counts = collections.Counter()
    for name in names or TASKS:
        found = [(label, verdict(name, label, code)) for label, code in mutants(name)]
        passed = {label for label, fate in found if fate == listed(name).get(label)}
        found += [(label, "LISTED IN VAIN") for label in listed(name) if label not in passed]
        counts.update(fate for _, fate in found)
        for label, fate in found:
            if fate.isupper():
                print(f"{name} {fate}: {label}", flush=True)
    print(f"{counts.total()} mutants:", ", ".join(f"{n} {fate}" for fate, n in counts.items()))
    return any(fate.isupper() for fate in counts)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
