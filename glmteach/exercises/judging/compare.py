"""Compare a student's numbers with the right ones, whatever container they come in."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...errors import listed, quoted
from ...numerics.arrays import Array

THREE_FIGURES = 5e-3  # the largest relative error of rounding to three significant figures
Answer = list[Array]  # an array for each part


class Wrong(Exception):
    """The answer is not right. The text is for the student."""


class NotAttempted(Exception):
    """The placeholder is still there."""


@dataclass(frozen=True)
class Part:
    """One of the things that an exercise asks for. `labels` say what a vector's entries are."""

    name: str = ""
    rtol: float = THREE_FIGURES
    atol: float = 0.0
    labels: Sequence[str] = ()

    def near(self, given: Array, right: Array, noise: float = 1e-8) -> Any:
        """Which entries agree. A right value of zero allows for rounding in its neighbours."""
        largest = np.abs(right[np.isfinite(right)]).max(initial=0.0)
        slack = self.atol + max(noise * largest, 1e-8)
        return np.isclose(given, right, self.rtol, slack, equal_nan=True)

    def agrees(self, given: Array, right: Array, lenient: bool = False) -> bool:
        """`lenient` is for generated inputs, whose results may be small by chance.

        There, code that rounds to a fixed number of decimals would lose a figure through no fault.
        """
        if given.shape != right.shape:
            return False
        if self.near(given, right, 1e-4 if lenient else 1e-8).all():
            return True
        return lenient and any(_is_rounded(given, right, places).all() for places in range(2, 7))


def _is_rounded(given: Array, right: Array, places: int) -> Any:
    return (given == given.round(places)) & (np.abs(given - right) <= 0.501 * 10.0**-places)


def same(given: Answer, right: Answer, parts: Sequence[Part], lenient: bool = False) -> bool:
    """Do all the parts agree, in shape and in value?"""
    return all(part.agrees(a, b, lenient) for part, a, b in zip(parts, given, right, strict=True))


def as_answer(answer: Any, parts: Sequence[Part]) -> Answer:
    """An array for each part. A single row or column becomes a vector."""
    names = [part.name for part in parts]
    if len(names) < 2:
        return [_as_array(answer)]
    if isinstance(answer, Mapping) and set(answer) == set(names):
        answer = [answer[name] for name in names]
    if not isinstance(answer, list | tuple):
        answer = list(np.atleast_1d(_as_array(answer)))
    if len(answer) != len(names):
        raise Wrong(f"Give {len(names)} things, in this order: {listed(names, 12)}.")
    if all(part is ... for part in answer):
        raise NotAttempted
    return [_as_array(part) for part in answer]


def _as_array(value: Any) -> Array:
    if value is ... or value is None:
        raise Wrong("Part of the answer is still missing.")
    if callable(value) and not hasattr(value, "free_symbols"):
        raise Wrong("This needs numbers, and you gave a function. Call it, and give its result.")
    try:
        if np.iscomplexobj(value):
            raise TypeError
        return np.squeeze(np.array(value, dtype=float))
    except (TypeError, ValueError, OverflowError):
        raise Wrong(f"This needs real numbers, in rows of one length, not {value!r:.70}.") from None


def fault(given: Answer, right: Answer, parts: Sequence[Part], lenient: bool = False) -> str:
    """How an answer differs, when it matches no known mistake. This never guesses at a cause."""
    sentences, good = [], []
    for part, a, b in zip(parts, given, right, strict=True):
        if part.agrees(a, b, lenient):
            good.append(part.name)
        else:
            subject = f"Your answer for '{part.name}'" if part.name else "Your answer"
            sentences.append(f"{subject} {_difference(a, b, part)}.")
    if good:
        sentences.append(f"You have {quoted(good)} right.")
    return " ".join(sentences)


def _difference(given: Array, right: Array, part: Part) -> str:
    if given.shape != right.shape:
        if part.agrees(given.T, right):
            return "is the transpose of the right one"
        return f"has the wrong shape: it is {_shape(given)}, and should be {_shape(right)}"
    if not np.isfinite(given).all():
        return "holds NaN or infinity"
    if part.agrees(-given, right):
        return "has the wrong sign"
    if given.ndim == 1 and part.agrees(np.sort(given), np.sort(right)):
        return "has the right numbers in the wrong order"
    off = ~part.near(given, right)
    rounded = np.any([_is_rounded(given, right, places) for places in range(-6, 9)], axis=0)
    if part.rtol and (rounded & (np.abs(given - right) < 0.05 * np.abs(right)))[off].all():
        return "agrees to fewer than three significant figures. Give at least three"
    for factor in (2, 100):
        for scale, word in ((1 / factor, "large"), (factor, "small")):
            if part.rtol and part.agrees(scale * given, right):
                return f"is too {word} by a factor of {factor}"
    close = ", by less than 3%" if np.isclose(given, right, 0.03, 0)[off].all() else ""
    if not given.ndim:
        return f"is too {'high' if given > right else 'low'}{close}"
    if off.all():
        return f"is wrong in every entry{close}"
    if part.labels:
        return f"is wrong for {listed([part.labels[k] for k in range(len(off)) if off[k]])}{close}"
    places = listed([str(place.tolist()) for place in np.argwhere(off)], 4)
    return f"is wrong at the index {places} (counting from 0){close}"


def _shape(array: Array) -> str:
    if array.ndim < 2:
        return f"a vector of length {len(array)}" if array.ndim else "a single number"
    return f"a {' × '.join(map(str, array.shape))} {'matrix' if array.ndim == 2 else 'array'}"
