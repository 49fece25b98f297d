"""Compute a variable such as `cos(2*pi*time/12)` from the columns of a table.

A name is a column or one of our functions. It is never one of the caller's Python variables.
"""

import ast
import functools
from collections.abc import Callable, Collection
from typing import Any

import numpy as np
import pandas as pd

from ..errors import InputError, in_rows, unknown
from .functions import CONSTANTS, PLAIN, WITH_MEMORY
from .syntax import Token, is_symbol, source

# Python's and, or and not bind as loosely as R's &, | and ! do.
PYTHON = {"^": "**", "%%": "%", "%/%": "//", "%in%": "in", "!": "not"}
PYTHON |= {"&": "and", "&&": "and", "|": "or", "||": "or"}


class Variable:
    """An expression in the formula, with the columns that it uses."""

    def __init__(self, tokens: list[Token], available: Collection[str]) -> None:
        self.text = source(tokens)
        self.columns: list[str] = []
        self._names: dict[str, Any] = {"__builtins__": {}, "np": np}
        words = [self._translate(tokens, i, available) for i in range(len(tokens))]
        try:
            tree = _Elementwise().visit(ast.parse(" ".join(words), mode="eval"))
            self._code = compile(ast.fix_missing_locations(tree), "formula", "eval")
        except SyntaxError:
            raise InputError(
                f"Cannot read {self.text!r} in the formula. Check its brackets and operators, and "
                "put a column name with spaces or symbols inside `backticks`."
            ) from None
        self._wants_levels = any(t.value in ("factor", "as.factor", "C") for t in tokens)

    def _translate(self, tokens: list[Token], i: int, available: Collection[str]) -> str:
        token = tokens[i]
        if token.kind == "text":
            return repr(token.value)
        if token.kind == "number":
            return repr(float(token.value))
        if token.kind == "symbol":
            return PYTHON.get(token.value, token.value)
        if token.kind == "name" and is_symbol(tokens, i + 1, "="):
            return token.value
        if token.kind == "name" and is_symbol(tokens, i + 1, "("):
            self._names[f"n{i}"] = _function(token.value)
        elif token.value in available:
            self.columns.append(token.value)
            return f"column{len(self.columns) - 1}"
        elif token.value in CONSTANTS:
            self._names[f"n{i}"] = CONSTANTS[token.value]
        else:
            error = unknown("column", token.value, available)
            if any(not name.replace(".", "_").isidentifier() for name in available):
                raise InputError(f"{error} Put a name with spaces or symbols inside `backticks`.")
            raise error
        return f"n{i}"

    def compute(self, table: pd.DataFrame) -> Any:
        """The variable's value in each row: numbers, text, logical values or a Categorical."""
        columns = {
            f"column{i}": _values(table[name], self._wants_levels)
            for i, name in enumerate(self.columns)
        }
        try:
            with np.errstate(all="ignore"):
                value = eval(self._code, self._names | columns)
        except InputError:
            raise
        except Exception as error:
            raise InputError(
                f"Cannot compute {self.text!r} in the formula: {error}. Check the arguments, and "
                "that arithmetic is applied to columns of numbers."
            ) from None
        if not isinstance(value, pd.Categorical):
            value = np.full(len(table), value) if np.ndim(value) == 0 else np.asarray(value)
        if len(value) != len(table):
            raise InputError(
                f"{self.text!r} must give one value per row. Make it a column of data."
            )
        return value


def _function(name: str) -> Callable[..., Any]:
    short = name.removeprefix("np.")
    if short in WITH_MEMORY:
        return functools.partial(WITH_MEMORY[short], memory={})
    if short in PLAIN:
        return PLAIN[short]
    if short != name and isinstance(function := getattr(np, short, None), np.ufunc):
        return function
    raise unknown("function", name, sorted([*PLAIN, *WITH_MEMORY], key=str.casefold))


def _values(column: pd.Series, wants_levels: bool) -> Any:
    """A column as floats (integers would overflow), logical values, text or a Categorical."""
    if isinstance(column.dtype, pd.CategoricalDtype):
        return column.array
    kind = pd.api.types.infer_dtype(column)
    if kind == "boolean":
        return column.to_numpy(dtype=bool)
    if kind in ("integer", "floating", "mixed-integer-float", "decimal", "empty"):
        return column.to_numpy(dtype=float)
    if not wants_levels:
        if not kind.startswith(("string", "mixed")):
            raise InputError(
                f"The column '{column.name}' holds values of type {kind}. Convert them to numbers "
                "(days since a date, say), or use factor(...) for one level each."
            )
        # A stray word in a column of numbers would otherwise make a level of every number.
        words = pd.to_numeric(column, errors="coerce").isna()
        if words.mean() <= 0.5:
            cause = "numbers stored as text. Convert it with pandas.to_numeric"
            if words.any():
                where = in_rows(column.index[words])
                cause = (
                    f"mostly numbers, but text in {where} ({column[words].iloc[0]!r}). Correct that"
                )
            raise InputError(
                f"The column '{column.name}' holds {cause}, or write factor(...) if the values "
                "are meant as levels."
            )
    return column.astype(str).to_numpy(dtype=object)


class _Elementwise(ast.NodeTransformer):
    """Make and, or, not and in act on each row, and let logical values count as 0 and 1."""

    @staticmethod
    def _call(function: str, *arguments: ast.expr) -> ast.expr:
        return ast.Call(ast.parse(function, mode="eval").body, list(arguments), [])

    def visit_BoolOp(self, node: ast.BoolOp) -> ast.expr:
        function = "np.logical_and" if isinstance(node.op, ast.And) else "np.logical_or"
        return functools.reduce(
            lambda a, b: self._call(function, a, b), map(self.visit, node.values)
        )

    def visit_UnaryOp(self, node: ast.UnaryOp) -> ast.expr:
        operand = self.visit(node.operand)
        if isinstance(node.op, ast.Not):
            return self._call("np.logical_not", operand)
        return ast.UnaryOp(node.op, self._call("np.float64", operand))

    def visit_BinOp(self, node: ast.BinOp) -> ast.expr:
        left, right = (
            self._call("np.float64", self.visit(side)) for side in (node.left, node.right)
        )
        return ast.BinOp(left, node.op, right)

    def visit_Compare(self, node: ast.Compare) -> ast.expr:
        self.generic_visit(node)
        if isinstance(node.ops[0], ast.In):
            return self._call("np.isin", node.left, node.comparators[0])
        return node
