"""R's kinds of value, and its operators on them. A missing value stays missing.

Numbers are an array of floats, and a matrix holds one such array for each of its columns. Text is
an array of objects, logical values are a BooleanArray, and a factor is a Categorical of text.
A constant is an array of length 1.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from ..errors import unknown
from ..numerics.arrays import Array


class Unusable(Exception):
    """A function cannot take its arguments. The caller adds which variable this is about."""


class NotNumbers(Unusable):
    """The one argument of this exception is text or a factor, where numbers are needed."""


def kind(x: Any) -> str:
    """One of 'factor', 'logical', 'text' and 'numbers'."""
    if isinstance(x, pd.Categorical):
        return "factor"
    return {"b": "logical", "O": "text"}.get(x.dtype.kind, "numbers")


def level_name(value: Any) -> str:
    """A level as R prints it: 50, not 50.0."""
    if isinstance(value, bool | np.bool_):
        return "TRUE" if value else "FALSE"
    if isinstance(value, float):
        return f"{value + 0:.0f}" if 1e15 <= abs(value) < 1e19 else f"{value + 0:.15g}"
    return str(value)


def labels(x: Any) -> Any:
    """Any values as text."""
    codes, distinct = pd.factorize(x)
    return np.array([*map(level_name, distinct), None], dtype=object)[codes]


def alphabet(word: str) -> tuple[str, str]:
    """The order a, A, b, B, which R has in English."""
    return word.casefold(), word.swapcase()


def levels_of(x: Any) -> list[str]:
    """The levels that occur: in a factor's own order, or else by size or by the alphabet."""
    distinct = pd.factorize(x, sort=kind(x) != "text")[1]
    names = list(dict.fromkeys(map(level_name, distinct)))  # values that print alike are one level
    return sorted(names, key=alphabet) if kind(x) == "text" else names


def positions(x: Any, levels: list[str], what: str = "level") -> Array:
    """Where each value stands among `levels`, from 0."""
    words = labels(x)
    found = pd.Index(levels, dtype=object).get_indexer(pd.Index(words, dtype=object))
    if (unseen := (found < 0) & pd.notna(words)).any():
        raise unknown(what, words[unseen][0], levels)
    return np.where(found < 0, np.nan, found)


def from_digits(x: Any) -> Array:
    """Text or labels such as '2.5' as numbers."""
    try:
        return labels(x).astype(float)
    except ValueError:
        raise NotNumbers(x) from None


def numbers(x: Any) -> Array:
    """Values for arithmetic. TRUE counts as 1."""
    if kind(x) in ("text", "factor"):
        raise NotNumbers(x)
    return x if kind(x) == "numbers" else x.to_numpy(dtype=float, na_value=np.nan)


def logical(x: Any, missing: Any = False) -> Any:
    """Numbers as logical values: all but 0 are TRUE."""
    x = np.asarray(x, dtype=float)
    if x.ndim != 1:
        raise Unusable("it tests several columns at once. Test one column at a time.")
    return pd.arrays.BooleanArray(x != 0, np.isnan(x) | missing)


def constant(x: Any, what: str) -> Any:
    """The one value of an argument such as a degree."""
    if x.shape != (1,) or pd.isna(x[0]):
        raise Unusable(f"{what} must be one value. Give a constant there.")
    return x[0]


def alike(*values: Any) -> list[Any]:
    """Values of one kind, as R makes them: text if any is text or a factor, and else numbers."""
    words = any(kind(x) in ("text", "factor") for x in values)
    return [labels(x) if words else numbers(x) for x in values]


def comparison(test: Callable[[Any, Any], Any]) -> Callable[[Any, Any], Any]:
    """One of ==, !=, <, <=, > and >=."""

    def compare(a: Any, b: Any) -> Any:
        kinds, levels = {kind(a), kind(b)}, None
        if test not in (operator.eq, operator.ne):
            if kinds == {"text"}:
                levels = levels_of(np.concatenate([a, b]))
            elif "factor" in kinds:
                factors = [x for x in (a, b) if kind(x) == "factor"]
                orders = {tuple(x.categories) if x.ordered else () for x in factors}
                if len(orders) > 1 or not (levels := list(orders.pop())):
                    raise Unusable(
                        "the levels have no one order. Use == or %in%, or give the order with "
                        "factor(g, levels = c(...), ordered = TRUE)."
                    )
            elif "text" in kinds:
                raise NotNumbers(a if kind(a) == "text" else b)
        a, b = (positions(a, levels), positions(b, levels)) if levels else alike(a, b)
        return logical(test(a, b), pd.isna(a) | pd.isna(b))

    return compare


def both(a: Any, b: Any) -> Any:
    """R's &. It is FALSE if either side is, even if the other is missing."""
    a, b = numbers(a), numbers(b)
    return logical((a != 0) & (b != 0), (np.isnan(a) | np.isnan(b)) & (a != 0) & (b != 0))


def negation(a: Any) -> Any:
    """R's !."""
    return ~logical(numbers(a))


def among(x: Any, choices: Any) -> Any:
    """R's %in%. It is FALSE for a missing value."""
    x, choices = alike(x, choices)
    if pd.isna(choices).any():
        raise Unusable("a missing value stands after %in%. Write is.na(x) to find missing values.")
    return logical(pd.Index(x, dtype=x.dtype).isin(choices))


def sequence(first: Any, last: Any) -> Array:
    """R's 1:3."""
    a, b = (constant(numbers(x), "each end of a range such as 1:3") for x in (first, last))
    if not abs(b - a) <= 1e6:
        raise Unusable("the range has over a million values. Write (x >= a & x <= b).")
    return a + np.sign(b - a) * np.arange(abs(b - a) + 1e-10)


def subset(x: Any, rows: Any) -> Any:
    """R's x[condition]."""
    if kind(rows) != "logical" or rows.shape != x.shape or rows.isna().any():
        raise Unusable("[...] must hold a condition that is TRUE or FALSE in each row. Give one.")
    return x[rows.to_numpy(dtype=bool)]


def power(x: Array, y: Array) -> Array:
    """R's ^. A negative number, even an infinite one, has only whole powers."""
    return np.where((x < 0) & (y % 1 != 0), np.nan, x**y)


def arithmetic(function: Callable[..., Any]) -> Callable[..., Any]:
    """A function of floats, made to take any values."""
    return lambda *values: function(*map(numbers, values))


UNARY = {"(": lambda x: x, "+": numbers, "-": arithmetic(np.negative), "!": negation}
BINARY: dict[str, Callable[..., Any]] = {
    "+": arithmetic(np.add),
    "-": arithmetic(np.subtract),
    "^": arithmetic(power),
    "*": arithmetic(np.multiply),
    "/": arithmetic(np.divide),
    "%%": arithmetic(np.mod),
    "%": arithmetic(np.mod),
    "%/%": arithmetic(np.floor_divide),
    "==": comparison(operator.eq),
    "<": comparison(operator.lt),
    ">": comparison(operator.gt),
    "!=": comparison(operator.ne),
    "<=": comparison(operator.le),
    ">=": comparison(operator.ge),
    **dict.fromkeys(["&", "&&"], both),
    **dict.fromkeys(["|", "||"], lambda a, b: ~both(negation(a), negation(b))),
    "%in%": among,
    ":": sequence,
    "[": subset,
}
