"""Small tools for array code: type names, silence about overflow, and values computed once."""

import functools
from collections.abc import Callable
from contextvars import ContextVar
from typing import Any, Generic, ParamSpec, Self, TypeVar

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.floating[Any]]
Mask = NDArray[np.bool_]
T = TypeVar("T")
P = ParamSpec("P")
_QUIET = ContextVar("quiet", default=False)
A = TypeVar("A", bound=NDArray[Any])


def quietly(function: Callable[P, T]) -> Callable[P, T]:
    """Switch numpy's floating-point warnings off inside a function.

    A trial step may overflow. The solver tests for that itself, and a warning would be noise.
    """

    @functools.wraps(function)
    def quiet(*arguments: P.args, **keywords: P.kwargs) -> T:
        if _QUIET.get():  # switching again in every nested call would slow a small fit by a fifth
            return function(*arguments, **keywords)
        token = _QUIET.set(True)
        try:
            with np.errstate(all="ignore"):
                return function(*arguments, **keywords)
        finally:
            _QUIET.reset(token)

    return quiet


class lazy(Generic[T]):
    """Like functools.cached_property, but computed `quietly`."""

    def __init__(self, compute: Callable[[Any], T]) -> None:
        self.name, self.__doc__, self.compute = compute.__name__, compute.__doc__, quietly(compute)

    def __get__(self, owner: Any, kind: object = None) -> T:
        if owner is None:
            return self  # type: ignore[return-value]
        value = owner.__dict__[self.name] = self.compute(owner)
        return value


class Cached:
    """An object whose copies and pickles leave out its `lazy` values, so that none can be stale."""

    def __getstate__(self) -> dict[str, Any]:
        computed = self._computed_names()
        return {name: value for name, value in vars(self).items() if name not in computed}

    def __copy__(self) -> Self:
        twin = object.__new__(type(self))  # copy's general way would slow a small fit
        vars(twin).update(self.__getstate__())
        return twin

    def __setstate__(self, state: dict[str, Any]) -> None:
        computed = self._computed_names()  # release 0.3.0 pickled those too
        vars(self).clear()
        vars(self).update({name: value for name, value in state.items() if name not in computed})

    @classmethod
    @functools.cache
    def _computed_names(cls) -> set[str]:
        return {name for name in dir(cls) if isinstance(getattr(cls, name), lazy | property)}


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
