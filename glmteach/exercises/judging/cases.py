"""A case holds the arguments of one call of a student's function. Make cases, and show them."""

import textwrap
from collections.abc import Mapping
from typing import Any

import numpy as np

from ...api import GLM
from ...families import Family
from ...links import Link

Random = np.random.Generator
Case = Mapping[str, Any]


class Code:
    """A function that is an input. It is made from its source, so that it can be shown."""

    def __init__(self, source: str) -> None:
        self.source, self.function = source, eval(source, {"np": np})

    def __call__(self, *arguments: Any) -> Any:
        return self.function(*arguments)

    def __repr__(self) -> str:
        return self.source


def cases(names: str, *rows: tuple[Any, ...]) -> list[Case]:
    """The inputs of a function, a tuple for each case. Lists become arrays of floats."""
    return [
        {
            name: np.array(value, dtype=float) if isinstance(value, list) else value
            for name, value in zip(names.split(), row, strict=True)
        }
        for row in rows
    ]


def size(value: Any) -> int:
    """How many numbers a student must read."""
    return value.X.size + 2 * len(value.y) if isinstance(value, GLM) else int(np.size(value))


def listing(case: Case) -> str:
    """Python that makes exactly these inputs, with their types."""
    return "\n".join(wrapped(f"{name} = {_source(value)}") for name, value in case.items())


def wrapped(line: str) -> str:
    """An indented line, broken to the width of a notebook."""
    return textwrap.fill(line, 88, initial_indent=" " * 4, subsequent_indent=" " * 8)


def _source(value: Any) -> str:
    if isinstance(value, np.ndarray):
        return f"np.array({value.tolist()})".replace("nan", "np.nan")
    if isinstance(value, Family | Link):
        return f"gt.{'links' if isinstance(value, Link) else 'families'}.{type(value).__name__}()"
    if isinstance(value, GLM):
        arguments = [value.X.tolist(), value.y.tolist(), value.family.name, value.link.name]
        return f"gt.GLM({', '.join(map(repr, [*arguments, value.weights.tolist()]))})"
    return repr(value)


def shown(value: Any) -> str:
    """A result, to six figures. A long one is cut in the middle."""
    if isinstance(value, np.ndarray):
        return shown(value.tolist())
    if isinstance(value, list):
        entries = list(map(shown, value))
        return (
            f"[{', '.join([*entries[:4], '...', *entries[-4:]] if len(value) > 16 else entries)}]"
        )
    return f"{value:.6g}"
