"""Compute a variable such as `cos(2*pi*time/12)` from the columns of a table.

A name is a column or one of our functions. It is never one of the caller's Python variables.
"""

import inspect
from collections.abc import Callable, Collection
from typing import Any

import numpy as np
import pandas as pd

from ..errors import InputError, UnknownColumn, in_rows, quoted, unknown, warn
from ..numerics.arrays import Mask
from . import values as v
from .functions import CONSTANTS, FUNCTIONS, Memory, elementwise, factor
from .syntax import Node, column_node

MAKE_LEVELS = ("factor", "as.factor", "C", "relevel", "interaction", "as.character")


class Variable:
    """An expression in the formula, with its columns and what it learnt from the fit's data."""

    def __init__(self, node: Node, available: Collection[str]) -> None:
        self.node, self.text = node, node.value if node.kind == "name" else node.source
        parts = node.within()
        self.functions = {part.value for part in parts if part.kind == "call"}
        for name in sorted(self.functions):
            _function(name)
        names = dict.fromkeys(part.value for part in parts if part.kind in ("name", "dot"))
        self.columns = [name for name in names if name in available]
        if absent := [name for name in names if name not in available and name not in CONSTANTS]:
            advice = "A formula sees the table's columns, and none of your Python variables."
            if absent[0].startswith("contr.") or "C" in self.functions:
                advice = "Contrasts cannot be chosen. For another reference level, use relevel."
            elif any(column_node(name).source != name for name in available):
                advice = "Put a name with spaces or symbols inside `backticks`."
            raise UnknownColumn(f"{unknown('column', absent[0], available)} {advice}")

    def learn(self, table: pd.DataFrame, scaled_on: Mask | None = None) -> Any:
        """The value in each row of the fit. `scale` takes its mean from the rows `scaled_on`."""
        self._memory: dict[Node, Memory] = {}
        for part in self.node.within():
            if part.kind == "call" and part.value == "scale" and scaled_on is not None:
                self._memory[part] = {"rows": scaled_on}
        return self.compute(table)

    def compute(self, table: pd.DataFrame) -> Any:
        """The value in each row, with the levels, orders and statistics of the fit."""
        try:
            with np.errstate(all="ignore"):
                value = self._evaluate(self.node, table)
        except v.Unusable as error:
            raise InputError(f"Cannot compute {self.text!r} in the formula: {error}") from None
        except InputError:
            raise
        except (ValueError, TypeError, IndexError) as error:
            raise InputError(
                f"Cannot compute {self.text!r} in the formula: {error}. Check that each argument "
                "is one column or one value, or compute it as a new column of the data."
            ) from None
        if value.shape == (1,):
            return value[np.zeros(len(table), dtype=int)]
        if value.shape[-1] != len(table):
            raise InputError(
                f"{self.text!r} must give one value per row. Make it a column of data."
            )
        return value

    def _evaluate(self, node: Node, table: pd.DataFrame) -> Any:
        if node.kind in ("number", "text"):
            return np.array([node.value], dtype=object if node.kind == "text" else float)
        if not node.parts and node.kind != "call":
            if node.value not in self.columns:
                return CONSTANTS[node.value]
            return self._column(table[node.value], self._memory.setdefault(node, {}))
        if node.kind == "operator":
            operators = v.UNARY if len(node.parts) == 1 else v.BINARY
            if node.value not in operators or len(node.parts) > 2:
                raise v.Unusable(f"cannot read {node.source!r}. Make it a column of the data.")
            given = [self._evaluate(part, table) for part in node.parts]
            return _apply(node, given, lambda values: operators[node.value](*values))
        if node.kind == "keyword":
            raise v.Unusable(f"{node.source!r} is no argument of a function. Compare with ==.")
        return self._call(node, table)

    def _call(self, node: Node, table: pd.DataFrame) -> Any:
        function, memory = _function(node.value), self._memory.setdefault(node, {})
        if "value" in memory:  # such as a mean, which new data do not change
            return memory["value"]
        parts = [part.parts[0] if part.kind == "keyword" else part for part in node.parts]
        given = [self._evaluate(part, table) for part in parts]
        if node.value in MAKE_LEVELS and not memory:
            self._refuse_nan(node, given, table)
        for part, x in zip(parts, given, strict=True):
            if function is FUNCTIONS["ifelse"] and v.kind(x) == "factor":
                warn(
                    f"In {node.source!r} we use the labels of a factor, where R uses their "
                    f"positions 1, 2, ... To say so, write as.character({part.source})."
                )
        return _apply(node, given, lambda values: _matched(function, node, values, memory))

    def _refuse_nan(self, node: Node, arguments: list[Any], table: pd.DataFrame) -> None:
        """R drops a row with a missing number, but would make a level of a NaN such as 0/0."""
        used = [part.value for part in node.within() if part.value in self.columns]
        for x in arguments:
            if v.kind(x) == "numbers" and x.shape == (len(table),):
                made = np.isnan(x) & table[used].notna().all(axis=1).to_numpy()
                if made.any():
                    raise v.Unusable(
                        f"it is NaN in {in_rows(table.index[made])}. Correct or remove those rows."
                    )

    def _column(self, column: pd.Series, memory: Memory) -> Any:
        """A column as one of R's kinds of value. In new data, it gets its kind in the fit."""
        if memory.get("kind") == "factor":  # whatever their type, new values go by their labels
            x = v.labels(column.to_numpy(dtype=object))
        else:
            x = _values(column, as_levels=not self.functions.isdisjoint(MAKE_LEVELS))
        kind = memory.setdefault("kind", v.kind(x))
        if kind == "factor":
            if "levels" not in memory:
                memory.update(levels=list(x.categories), ordered=v.logical([x.ordered]))
            if memory["ordered"][0]:
                v.positions(x, memory["levels"], f"level of {column.name}")
            return factor(x, ordered=memory["ordered"], memory=memory)
        if kind == v.kind(x) or kind == "text":
            return v.labels(x) if kind != v.kind(x) else x
        try:
            x = v.from_digits(x) if v.kind(x) in ("text", "factor") else v.numbers(x)
            if kind == "numbers" or np.isin(x[~np.isnan(x)], (0, 1)).all():
                return x if kind == "numbers" else v.logical(x)
        except v.Unusable:
            pass
        wanted = "numbers" if kind == "numbers" else "True or False"
        raise InputError(f"The column '{column.name}' held {wanted} in the fit. Give that in new.")


def _function(name: str) -> Callable[..., Any]:
    short = name.removeprefix("np.")
    if short in FUNCTIONS:
        return FUNCTIONS[short]
    function = getattr(np, short, None) if short != name else None
    if isinstance(function, np.ufunc) and function.nout == 1 and not function.signature:
        return elementwise(function)
    raise InputError(
        f"{unknown('function', name, sorted(FUNCTIONS, key=str.casefold))} For anything else, "
        "compute a new column of the data first, and put its name in the formula."
    )


def _matched(function: Callable[..., Any], call: Node, values: list[Any], memory: Memory) -> Any:
    """Call a function as R does: named arguments take their places, and others fill the rest."""
    if function is FUNCTIONS["cbind"]:  # its names only label the columns, which keep their order
        return function(*values)
    pairs = list(zip(call.parts, values, strict=True))
    given = [x for part, x in pairs if part.kind != "keyword"]
    named = {part.value.replace(".", "_"): x for part, x in pairs if part.kind == "keyword"}
    misfit = len(given) + len(named) < len(pairs)
    signature = inspect.signature(function)
    parameters = [p for p in signature.parameters.values() if p.name != "memory"]
    for place, p in enumerate(parameters):
        # R would read poly(x, 2, degree = 3) as a polynomial in two variables.
        movable = p.kind == p.POSITIONAL_OR_KEYWORD and function is not FUNCTIONS["poly"]
        if movable and p.name in named and place < len(given):
            given.insert(place, named.pop(p.name))
    extra = {"memory": memory} if "memory" in signature.parameters else {}
    try:
        signature.bind(*given, **named, **extra)
    except TypeError:
        misfit = True
    if misfit:
        raise v.Unusable(f"the arguments do not fit. {_usage(call.value, parameters)}")
    return function(*given, **named, **extra)


def _usage(name: str, parameters: list[inspect.Parameter]) -> str:
    """How to call a function, and what may have been meant in its place."""
    words = []
    for p in parameters:
        if p.kind == p.VAR_POSITIONAL:
            words.append("...")
        else:
            words.append(f"{p.name} = ..." if p.kind == p.KEYWORD_ONLY else p.name)
    usage = f"Write them as {name}({', '.join(words).replace('_', '.')})."
    if name in ("min", "max"):
        return f"{usage} To compare columns in each row, write p{name}(...)."
    return f"{usage} To compare, use ==." if name in ("I", "ifelse") else usage


def _apply(node: Node, given: list[Any], function: Callable[[list[Any]], Any]) -> Any:
    """Apply a function. If it needs numbers and gets levels, say what to write for that part."""
    try:
        return function(given)
    except v.NotNumbers as error:
        x = error.args[0]
    part = next(part for part, value in zip(node.parts, given, strict=True) if value is x)
    name = (part.parts[0] if part.kind == "keyword" else part).source
    levels, digits = v.levels_of(x), f"as.numeric(as.character({name}))"
    words = [level for level in levels if pd.isna(pd.to_numeric(level, errors="coerce"))]
    if words and len(words) < len(levels) / 2:
        raise v.Unusable(f"{name} holds the text {quoted(words, 4)} among numbers. Correct that.")
    if words:
        positions = f"unclass({name})" if v.kind(x) == "factor" else f"unclass(factor({name}))"
        raise v.Unusable(
            f"it needs numbers, but {name} has the levels {quoted(levels, 4)}. To pick out a "
            f"level, write ({name} == {levels[-1]!r}). To number them 1, 2, ..., write {positions}."
        )
    if v.kind(x) == "text":
        raise v.Unusable(f"{name} holds numbers stored as text. Write as.numeric({name}).")
    warn(
        f"In {node.source!r} we use the labels of a factor as numbers, where R uses their positions"
        f" 1, 2, ... or refuses. Write {digits} for the labels, or unclass({name}) for positions."
    )
    return _apply(node, [v.from_digits(x) if value is x else value for value in given], function)


def _values(column: pd.Series, as_levels: bool) -> Any:
    """Integers become floats, which do not overflow."""
    if isinstance(column.dtype, pd.CategoricalDtype):
        levels = np.array(list(dict.fromkeys(map(v.level_name, column.cat.categories))), object)
        return factor(column.array, levels, memory={})
    kind = pd.api.types.infer_dtype(column[column.notna()])
    if kind in ("boolean", "integer", "floating", "mixed-integer-float", "decimal", "empty"):
        x = np.full(len(column), np.nan)
        x[column.notna()] = column[column.notna()].to_numpy(dtype=float)
        if not (as_levels and kind == "integer" and (np.abs(x) >= 2**53).any()):
            return v.logical(x) if kind == "boolean" else x
    elif not kind.startswith(("string", "mixed")):
        if not as_levels:
            raise InputError(
                f"The column '{column.name}' holds values of type {kind}. Convert them to numbers "
                f"(days since a date, say), or write factor({column_node(str(column.name)).source})"
                " for one level each."
            )
        column = column.astype(str).where(column.notna())
    return v.labels(column.to_numpy(dtype=object))
