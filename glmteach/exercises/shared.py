"""Test inputs, formulas and messages that several sheets use."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ..api import GLM
from ..families import FAMILIES, Family
from ..links import LINKS, Link
from ..numerics.arrays import Array

G_FOR_H = "You seem to have g′ where h′ belongs, or h′ for g′. Each is one over the other."
NO_WEIGHTS = "The group sizes m are left out. A mean of m observations counts m times."
NO_PHI = "φ is left out. It cancels from the equation U = 0, but not from U."
TIMES_V = "You multiply by V(μ). A row of high variance should count for less."
NO_OFFSET = "The offset is left out of the linear predictor."
W_INVERTED = "The weights are inverted. A working weight is a precision, not a variance."
HESSIAN = "That is the sign of the Hessian. The information is minus the second derivative."
OBSERVED = "You have used the observed information J where the expected I is asked for."
EXPECTED = "You have used the expected information I where the observed J is asked for."
N_FOR_DF = "You divided by n. The fit has used up some of the degrees of freedom."
VARIANCE = "You have a variance where a standard error is needed."


def design(*columns: Any) -> Array:
    """An intercept, and then these columns."""
    return np.column_stack([np.ones(len(columns[0])), *columns])


def cases(names: str, *rows: tuple[Any, ...]) -> list[dict[str, Any]]:
    """The inputs of a function, a tuple for each case. Lists become arrays of floats."""
    return [
        {
            name: np.array(value, dtype=float) if isinstance(value, list) else value
            for name, value in zip(names.split(), row, strict=True)
        }
        for row in rows
    ]


def models(names: str) -> list[dict[str, Any]]:
    """These ingredients of three small models. None of the links is canonical."""
    everything = cases(
        "X y m offset beta phi family link",
        (design([0, 1, 2]), [2, 1, 6], [2, 1, 3], [0.1, 0, -0.2], [0.5, 0.3], 0.5)
        + (FAMILIES["gamma"], LINKS["log"]),
        (design([-1, 0, 1, 3]), [0.2, 0.25, 0.9, 0.5], [5, 4, 10, 2], [0, 0.3, -0.1, 0.2])
        + ([0.4, -0.2], 1.0, FAMILIES["binomial"], LINKS["cloglog"]),
        (design([0, 1, 2, 3, 4], [1, 0, 0, 1, 1]), [3, 0.5, 4, 12, 7], [1, 2, 3, 1, 4])
        + ([0.2, 0, 0.1, 0.5, 0], [1.5, 0.2, 0.3], 1.0, FAMILIES["poisson"], LINKS["sqrt"]),
    )
    return [{name: case[name] for name in names.split()} for case in everything]


def model(X: Array, y: Array, m: Array, family: Family, link: Link, offset: Any = None) -> GLM:
    """The package's model, which gives most of the right answers."""
    return GLM(X, y, family, link, m, offset)


class Described:
    """A function that shows as its description when a test case is printed."""

    def __init__(self, description: str, function: Callable[..., Any]) -> None:
        self.description, self.function = description, function

    def __call__(self, *arguments: Any) -> Any:
        return self.function(*arguments)

    def __repr__(self) -> str:
        return self.description
