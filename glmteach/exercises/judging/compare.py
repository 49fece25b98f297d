"""Decide whether a student's numbers agree with the right ones, or with a mistake's."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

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
        return lenient and any(is_rounded(given, right, [k]).all() for k in range(2, 7))


def is_rounded(given: Array, right: Array, places: Sequence[int]) -> Any:
    """Which entries are the right ones, rounded to one of these numbers of decimal places."""
    gap = np.abs(given - right)
    return np.any([(given == given.round(k)) & (gap <= 0.501 * 10.0**-k) for k in places], axis=0)


def same(given: Answer, right: Answer, parts: Sequence[Part], lenient: bool = False) -> bool:
    """Do all the parts agree, in shape and in value?"""
    return all(part.agrees(a, b, lenient) for part, a, b in zip(parts, given, right, strict=True))


def is_copy(given: Answer, mistake: Answer, right: Answer, parts: Sequence[Part]) -> bool:
    """Is each entry the mistake's, to the figures that were given, unless it is right in both?

    Two wrong methods may be within the tolerance of each other, and then `same` would confuse them.
    """
    if not same(given, mistake, parts):
        return False
    for part, a, b, truth in zip(parts, given, mistake, right, strict=True):
        shared = a.shape == truth.shape and part.near(a, truth) & part.near(b, truth)
        copied = np.isclose(a, b, 5e-4, part.atol + 1e-8) | is_rounded(a, b, range(-6, 9))
        if not (shared | copied).all():
            return False
    return True


def betrays(given: Answer, miss: Answer, right: Answer) -> bool:
    """Has some entry six figures of a wrong answer, where the right one has others?"""
    return any(
        a.shape == b.shape and (np.isclose(a, b, 1e-6, 0) & ~np.isclose(b, truth, 1e-5, 0)).any()
        for a, b, truth in zip(given, miss, right, strict=True)
    )
