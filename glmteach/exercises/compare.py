"""Compare a student's numbers with the right ones, whatever container they come in."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ..api import GLM
from ..errors import listed, quoted
from ..numerics.arrays import Array

Parts = list[Array]


class Wrong(Exception):
    """The answer is not right. The text is for the student."""


class NotAttempted(Exception):
    """The placeholder is still there."""


def as_parts(answer: Any, names: Sequence[str]) -> Parts:
    """An array for each named part of an answer. A single row or column becomes a vector."""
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


def near(given: Array, right: Array, rtol: float, atol: float = 0.0) -> Any:
    """Which entries agree. A right value of zero allows for rounding in its neighbours."""
    noise = 1e-8 * np.abs(right[np.isfinite(right)]).max(initial=1.0)
    return np.isclose(given, right, rtol, atol + noise, equal_nan=True)


def same(given: Parts, right: Parts, rtol: float, atol: float = 0.0) -> bool:
    """Do all the parts agree, in shape and in value?"""
    return all(
        a.shape == b.shape and near(a, b, rtol, atol).all()
        for a, b in zip(given, right, strict=True)
    )


def fault(given: Parts, right: Parts, names: Sequence[str], rtol: float, atol: float = 0.0) -> str:
    """What can be said of an answer that matches no known mistake, without giving it away."""
    labels = [f"Your answer for '{name}'" for name in names] or ["Your answer"]
    agree = [same([a], [b], rtol, atol) for a, b in zip(given, right, strict=True)]
    k = agree.index(False)
    good = [name for name, ok in zip(names, agree, strict=False) if ok]
    praise = f" You have {quoted(good)} right." if good else ""
    return f"{labels[k]} {_difference(given[k], right[k], rtol, atol)}.{praise}"


def _difference(given: Array, right: Array, rtol: float, atol: float) -> str:
    if given.shape != right.shape:
        hint = ", so it may be transposed" if given.T.shape == right.shape else ""
        return f"has the wrong shape: it is {_shape(given)}, and should be {_shape(right)}{hint}"
    if not np.isfinite(given).all():
        return "holds NaN or infinity: look for a division by zero or an overflow"
    if near(-given, right, rtol).all():
        return "has the wrong sign"
    if given.ndim == 1 and near(np.sort(given), np.sort(right), rtol).all():
        return "has the right numbers in the wrong order"
    off = ~near(given, right, rtol, atol)
    if given[off].all() and all(
        any(value == round(target, places) for places in range(7))
        for value, target in zip(given[off].tolist(), right[off].tolist(), strict=True)
    ):
        return "is close, and may be rounded too far: give three significant figures or more"
    if near(given, right, 6 * rtol).all():
        return "is close. If you rounded on the way, keep more figures"
    if near(given, 100 * right, rtol, 100 * atol).all() or near(100 * given, right, rtol).all():
        return "is out by a factor of 100: check whether a percentage is asked for"
    if not given.ndim:
        return f"is too {'high' if given > right else 'low'}"
    if off.all():
        return "is off in every entry"
    places = listed([str(place.tolist()) for place in np.argwhere(off)], 4)
    return f"is off at the index {places}, counting from 0"


def _shape(array: Array) -> str:
    if array.ndim < 2:
        return f"a vector of length {len(array)}" if array.ndim else "a single number"
    return f"a {' × '.join(map(str, array.shape))} matrix"


def shown(value: Any) -> str:
    """An input or a result, on one line."""
    if isinstance(value, np.ndarray):
        return shown(value.tolist())
    if isinstance(value, GLM):
        data = ", ".join(map(shown, (value.X, value.y)))
        return f"gt.GLM({data}, {value.family.name!r}, {value.link.name!r}, {shown(value.weights)})"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(shown, value))}]"
    return f"{value:.6g}" if isinstance(value, float) else repr(value)
