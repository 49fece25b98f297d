"""Read a student's numbers, whatever container they come in."""

import contextlib
from collections.abc import Sequence
from typing import Any

import numpy as np

from ...errors import counted, listed
from ...numerics.arrays import Array
from .compare import Answer, NotAttempted, Part, Wrong


def as_answer(answer: Any, parts: Sequence[Part]) -> Answer:
    """An array for each part. A single row or column becomes a vector."""
    names = [part.name for part in parts]
    if len(names) < 2:
        return [_as_array(_ungrouped(answer, parts[0].labels))]
    answer = _ungrouped(answer, names)
    if not isinstance(answer, list | tuple):
        answer = list(np.atleast_1d(_as_array(answer)))
    if len(answer) != len(names):
        raise Wrong(
            f"Give {len(names)} things, in this order: {listed(names, 12)}. You gave {len(answer)}."
        )
    if all(part is ... for part in answer):
        raise NotAttempted
    return [_as_array(part) for part in answer]


def _ungrouped(answer: Any, names: Sequence[str]) -> Any:
    """A dict becomes a list, and (estimate, (lower, upper)) becomes the three numbers asked for."""
    if type(answer) is dict:
        keys = names if set(answer) == set(names) else answer
        answer = [answer[key] for key in keys]
    if isinstance(answer, list | tuple) and 0 < len(answer) < len(names):
        with contextlib.suppress(Wrong):
            numbers = [number for piece in answer for number in _as_array(piece).ravel()]
            if len(numbers) == len(names):
                return numbers
    return answer


def _as_array(value: Any) -> Array:
    if value is ... or value is None:
        raise Wrong("Part of the answer is still missing.")
    if type(value) is dict:
        value = list(value.values())
    if isinstance(value, list | tuple):
        return _stacked([_as_array(piece) for piece in value])
    if symbols := getattr(value, "free_symbols", None):
        names = listed(sorted(map(str, symbols)))
        raise Wrong(f"This needs numbers, and your answer still has the symbols {names}.")
    if callable(value) and not hasattr(value, "free_symbols"):
        raise Wrong("This needs numbers, and you gave a function. Call it, and give its result.")
    try:
        numbers = np.squeeze(np.array(value, dtype=complex))
    except (TypeError, ValueError, OverflowError):
        text = " ".join(repr(value).split())
        kind = type(value).__name__
        raise Wrong(
            f"This needs numbers, and you gave something of type {kind}: {text:.70}"
        ) from None
    if not is_real(numbers):
        raise Wrong("Your answer has an imaginary part, and the right one is real.")
    return np.array(numbers.real)


def is_real(numbers: Any) -> bool:
    """Routines such as `eig` give a real result in a complex type, at times with rounding error."""
    largest = np.abs(numbers).max(initial=0.0)
    return not np.any(np.abs(np.imag(numbers)) > 1e-9 * max(largest, 1.0))


def _stacked(pieces: list[Array]) -> Array:
    if len({piece.shape for piece in pieces}) > 1:
        raise Wrong(
            f"You gave {counted(len(pieces), 'thing')} of different shapes where one is needed: "
            f"{listed([shape_of(piece) for piece in pieces])}. If a function such as lstsq "
            "returns several things, choose one, as with [0] for the first."
        )
    return np.squeeze(np.array(pieces, dtype=float))


def shape_of(array: Array) -> str:
    if array.ndim < 2:
        return f"a vector of length {len(array)}" if array.ndim else "a single number"
    return f"a {' × '.join(map(str, array.shape))} {'matrix' if array.ndim == 2 else 'array'}"
