"""The functions that a formula may call, under their R names.

A function with a `memory` learns something from the data of the fit, and uses it again for new
data. Each call in a formula has a memory of its own.
"""

import functools
import itertools
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
from formulaic.transforms import poly as orthogonal_polynomials

from ..errors import quoted, unknown, warn
from ..numerics.arrays import Array
from . import values as v
from .terms import MAX_COLUMNS
from .values import Unusable, constant, kind, numbers

Memory = dict[str, Any]
TRUE, FALSE, ZERO, ONE = v.logical([1]), v.logical([0]), np.zeros(1), np.ones(1)


def _factor(codes: Array, levels: list[str], ordered: bool = False) -> pd.Categorical:
    whole = np.nan_to_num(codes, nan=-1).astype(int)
    return pd.Categorical.from_codes(whole, pd.Index(levels, dtype=object), ordered=ordered)


def _whole(x: Any, what: str, low: int, high: int) -> int:
    if (value := constant(numbers(x), what)) not in range(low, high + 1):
        raise Unusable(f"{what} is {value:g}. Give a whole number from {low} to {high}.")
    return int(value)


def factor(
    x: Any, levels: Any = None, labels: Any = None, *, ordered: Any = None, memory: Memory
) -> pd.Categorical:
    """Values as levels, in the order given or else in that of `levels_of`."""
    known = memory.setdefault("levels", v.levels_of(x) if levels is None else [*v.labels(levels)])
    if None in known or len(set(known)) < len(known):
        raise Unusable("a level is repeated or missing. Give each level once.")
    in_order = (
        kind(x) == "factor" and x.ordered if ordered is None else constant(ordered, "ordered")
    )
    if extra := [level for level in v.levels_of(x) if level not in known]:
        if levels is not None:
            raise Unusable(f"the levels leave out {quoted(extra)}. Add them, or drop those rows.")
        if labels is None and not in_order:  # new data, for which g == 'a' still has an answer
            known = known + extra
    codes = v.positions(x, known)
    if labels is None:
        return _factor(codes, known, bool(in_order))
    if len(labels) != len(known):
        raise Unusable(f"the levels are {quoted(known)}. Give one label for each.")
    names, words = list(dict.fromkeys(v.labels(labels))), np.append(v.labels(labels), [None])
    renamed = words[np.nan_to_num(codes, nan=-1).astype(int)]
    return _factor(v.positions(renamed, names), names, bool(in_order))


def as_factor(x: Any, *, memory: Memory) -> pd.Categorical:
    """Unlike `factor`, this keeps the levels of a factor that no row has."""
    return x if kind(x) == "factor" else factor(x, memory=memory)


def relevel(x: Any, ref: Any, *, memory: Memory) -> pd.Categorical:
    """Make `ref` the level that the others are compared with."""
    x = as_factor(x, memory=memory)
    levels, first = list(x.categories), constant(v.labels(ref), "ref")
    if kind(ref) == "numbers" and ref[0] in range(1, len(levels) + 1):  # for R, a position
        placed = levels[int(ref[0]) - 1]
        if first in levels and first != placed:
            raise Unusable(
                f"R reads {first} as a position, which is the level '{placed}'. Put the level in "
                f"quotes: '{first}' or '{placed}'."
            )
        first = placed
    if first not in levels:
        raise unknown("level", first, levels)
    return x.reorder_categories(sorted(levels, key=first.__ne__), ordered=False)


def unclass(x: Any, *, memory: Memory) -> Any:
    """The positions 1, 2, ... of a factor's levels."""
    if kind(x) != "factor":
        return x
    return v.positions(x, memory.setdefault("levels", list(x.categories))) + 1


def interaction(x: Any, *others: Any) -> pd.Categorical:
    """One level, such as 'a.u', for each combination of levels that occurs."""
    levels = [v.levels_of(part) for part in (x, *others)]
    codes = np.array(list(map(v.positions, (x, *others), levels)))
    known = ~np.isnan(codes).any(axis=0)
    cells, found = np.unique(codes[::-1, known].T.astype(int), axis=0, return_inverse=True)
    names = [".".join(own[i] for own, i in zip(levels, cell[::-1], strict=True)) for cell in cells]
    if len(set(names)) < len(names):
        raise Unusable("two combinations get one name. Rename the levels that hold a full stop.")
    codes[0, known], codes[0, ~known] = found.ravel(), np.nan
    return _factor(codes[0], names)


def as_numeric(x: Any) -> Array:
    """Logical values and digits as numbers."""
    return v.from_digits(x) if kind(x) == "text" else numbers(x)


def as_integer(x: Any) -> Array:
    """Numbers without their fractions."""
    if (np.abs(x := as_numeric(x)) >= 2**31).any():
        raise Unusable("some values are too large for R's integers. Write trunc(...).")
    return np.trunc(x) + 0.0


def combine(*values: Any) -> Any:
    """R's c(...)."""
    if any(kind(x) == "factor" or x.ndim > 1 for x in values) or not values:
        raise Unusable("c(...) joins numbers or text. Write it as c(1, 2) or c('a', 'b').")
    joined = np.concatenate(v.alike(*values))
    return v.logical(joined) if {*map(kind, values)} == {"logical"} else joined


def cbind(*columns: Any) -> Array:
    """A matrix."""
    parts = [np.atleast_2d(numbers(x)) for x in columns]
    return np.array(np.broadcast_arrays(*itertools.chain(*parts)))


def ifelse(test: Any, yes: Any, no: Any, *, memory: Memory) -> Any:
    """`yes` where the test is TRUE, and `no` where it is FALSE."""
    test, kinds = numbers(v.logical(numbers(test))), {kind(yes), kind(no)}
    if len(test) < max(yes.size, no.size):
        raise Unusable("the test of ifelse must have a value in each row. Use a column in it.")
    taken = {kind(x) for x, side in ((yes, 1), (no, 0)) if (test == side).any()}
    # R's result has the kind of the branches that are taken, so new data could change it.
    if not memory and taken != kinds and ("numbers" not in taken or "text" in kinds):
        raise Unusable("the test of ifelse is the same in every row. Correct it, or remove ifelse.")
    memory["checked"] = True
    yes, no = v.alike(yes, no)
    chosen = np.where(
        test == 1, yes, np.where(test == 0, no, None if kind(no) == "text" else np.nan)
    )
    return v.logical(chosen) if kinds == {"logical"} else chosen


def log(x: Any, base: Any = None) -> Array:
    """The logarithm. Bases 2 and 10 are exact at their powers."""
    x, b = numbers(x), np.e if base is None else numbers(base)
    return np.where(b == 10, np.log10(x), np.where(b == 2, np.log2(x), np.log(x) / np.log(b)))


def rounded(x: Any, digits: Any = ZERO) -> Array:
    """The nearer of the two candidates, and the even one in a tie. numpy differs at 0.15."""
    x, unit = numbers(x), 10.0 ** _whole(digits, "digits", -15, 15)
    size, steps = np.abs(x), np.floor(np.abs(x) * unit)
    down, up = steps / unit, np.ceil(size * unit) / unit
    lower = (size - down < up - size) | ((size - down == up - size) & (steps % 2 == 0))
    return np.copysign(np.where(lower, down, up), x)


def poly(x: Any, degree: Any = ONE, raw: Any = FALSE, *, memory: Memory) -> Array:
    """Polynomials that are orthogonal on the data of the fit, or plain powers if `raw`."""
    x, count = _column(x), _whole(degree, "the degree", 1, MAX_COLUMNS // 20)
    if constant(numbers(raw), "raw"):
        return x ** np.arange(1, count + 1)[:, None]
    if not memory and (np.isinf(x).any() or count >= len(np.unique(x[~np.isnan(x)]))):
        raise Unusable("poly needs finite values, and more of them than its degree. Lower it.")
    return np.asarray(orthogonal_polynomials(x, count, _state=memory)).T


def scale(x: Any, center: Any = TRUE, scale: Any = TRUE, *, memory: Memory) -> Array:
    """Subtract the mean and divide by the standard deviation, or by the numbers given."""
    x = _column(x)
    if "center" not in memory:
        seen = x[~np.isnan(x) & memory.get("rows", True)]
        middle, spread = constant(numbers(center), "center"), constant(numbers(scale), "scale")
        if kind(center) == "logical" and middle:
            middle = seen.sum() / np.float64(len(seen))
        if kind(scale) == "logical":
            spread = np.sqrt(np.sum((seen - middle) ** 2) / max(len(seen) - 1, 1)) if spread else 1
        memory.update(center=middle, spread=spread)
    return (x - memory["center"]) / memory["spread"]


def _column(x: Any) -> Array:
    if x.ndim > 1:
        raise Unusable("it has several columns where one is needed. Give them one at a time.")
    return numbers(x)


def summary(statistic: Callable[[Array], Any]) -> Callable[..., Array]:
    """One number for a whole column, such as its mean."""

    def compute(x: Any, *, na_rm: Any = FALSE, memory: Memory) -> Array:
        if not memory:
            x = numbers(x)
            if len(seen := x[~np.isnan(x)]) < 1:
                raise Unusable("there are no values to summarise. Check the data.")
            if seen.size < x.size and not constant(numbers(na_rm), "na.rm"):
                warn(
                    "A summary such as mean(x) skips missing values, where R gives NA. Write "
                    "mean(x, na.rm = TRUE) to say so."
                )
            memory["value"] = np.array([statistic(seen)], dtype=float)
        return memory["value"]

    return compute


def extreme(strict: np.ufunc, lenient: np.ufunc) -> Callable[..., Array]:
    """The least or greatest of the arguments, in each row."""
    return lambda x, *others, na_rm=FALSE: functools.reduce(
        lenient if constant(numbers(na_rm), "na.rm") else strict, map(numbers, (x, *others))
    )


def elementwise(function: np.ufunc) -> Callable[..., Any]:
    """One of numpy's functions. It never gets a further argument, which numpy would write to."""

    def apply(*given: Any) -> Any:
        result = function(*(columns := [numbers(x) for x in given]))
        if result.dtype != bool:
            return result
        return v.logical(result, function is not np.isnan and np.isnan(sum(map(np.abs, columns))))

    return (lambda x: apply(x)) if function.nin == 1 else (lambda x, y: apply(x, y))


SAME_IN_NUMPY = "abs sign sqrt exp expm1 log2 log10 log1p floor trunc sin cos tan sinh cosh tanh"
RENAMED = {"ceiling": np.ceil, "asin": np.arcsin, "acos": np.arccos, "atan": np.arctan}
FUNCTIONS: dict[str, Callable[..., Any]] = {
    **{name: elementwise(getattr(np, name)) for name in SAME_IN_NUMPY.split()},
    **{name: elementwise(function) for name, function in RENAMED.items()},
    **{name: summary(getattr(np, name)) for name in ("mean", "median", "min", "max", "sum", "std")},
    **{f.__name__: f for f in (factor, relevel, unclass, interaction, cbind, ifelse)},
    **{f.__name__: f for f in (log, poly, scale)},
    "sd": summary(lambda x: np.std(x, ddof=1) if len(x) > 1 else np.nan),
    "pmin": extreme(np.minimum, np.fmin),
    "pmax": extreme(np.maximum, np.fmax),
    "round": rounded,
    "I": lambda x, /: x,
    "c": combine,
    "C": factor,
    "where": ifelse,
    "as.factor": as_factor,
    "as.numeric": as_numeric,
    "as.integer": as_integer,
    "as.character": lambda x: v.labels(x),
    "is.na": lambda x: v.logical(pd.isna(x)),
}

CONSTANTS = {
    "pi": ONE * np.pi,
    "np.pi": ONE * np.pi,
    "Inf": ONE * np.inf,
    "NA": v.logical([np.nan]),
}
CONSTANTS |= dict.fromkeys(["TRUE", "T", "True"], TRUE) | dict.fromkeys(
    ["FALSE", "F", "False"], FALSE
)
