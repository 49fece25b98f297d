"""Small tools for array code: a type name, and values that are computed once when asked for."""

from collections.abc import Callable
from typing import Any, Generic, TypeVar

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]
T = TypeVar("T")
A = TypeVar("A", bound=NDArray[Any])


class lazy(Generic[T]):
    """Like functools.cached_property, with numpy's floating-point warnings switched off.

    A trial step may overflow. The solver tests for that itself, and a warning would be noise.
    """

    def __init__(self, compute: Callable[[Any], T]) -> None:
        self.name, self.__doc__ = compute.__name__, compute.__doc__
        self.compute = np.errstate(all="ignore")(compute)

    def __get__(self, owner: Any, kind: object = None) -> T:
        if owner is None:
            return self  # type: ignore[return-value]
        value = owner.__dict__[self.name] = self.compute(owner)
        return value


def frozen(array: A) -> A:
    """Mark an array as read-only, so that a result cannot be changed by accident."""
    array.setflags(write=False)
    return array


def ratio(top: Array, bottom: Array) -> Array:
    """Divide, taking 0/0 as 0."""
    return np.where(top == 0, 0.0, top / bottom)


def product(factor: Array, other: Array) -> Array:
    """Multiply, taking 0 times infinity as 0."""
    return np.where(factor == 0, 0.0, factor * other)


def is_whole(values: Array) -> bool:
    """Are these whole numbers, allowing for the rounding in a product such as 59 * (6/59)?"""
    return bool((np.abs(values - np.rint(values)) <= 1e-7 + 1e-13 * np.abs(values)).all())
