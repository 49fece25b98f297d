"""Say how an answer differs, when it matches no known mistake. This never guesses at a cause."""

from collections.abc import Callable, Sequence

import numpy as np

from ...errors import listed, quoted
from ...numerics.arrays import Array
from .compare import Answer, Part, is_rounded
from .forms import shape_of

Test = Callable[[Array, Array, Part], bool]  # of what was given, against what is right


def _scaled(factor: float) -> Test:
    return lambda given, right, part: part.rtol > 0 and part.agrees(given / factor, right)


def _shuffled(given: Array, right: Array, part: Part) -> bool:
    return given.ndim == 1 and part.agrees(np.sort(given), np.sort(right))


def _coarse(given: Array, right: Array, part: Part) -> bool:
    close = np.abs(given - right) < 0.05 * np.abs(right)
    roughly = close & is_rounded(given, right, range(-6, 2))
    fine = part.near(given, right) | roughly | is_rounded(given, right, range(2, 9))
    return part.rtol > 0 and bool(fine.all())


PATTERNS: dict[str, Test] = {
    "has the wrong sign": lambda given, right, part: part.agrees(-given, right),
    "has the right numbers in the wrong order": _shuffled,
    "agrees to fewer than three significant figures. Give at least three": _coarse,
    "is too large by a factor of 2": _scaled(2),
    "is too small by a factor of 2": _scaled(1 / 2),
    "is too large by a factor of 100": _scaled(100),
    "is too small by a factor of 100": _scaled(1 / 100),
}


def fault(
    given: Answer,
    right: Answer,
    parts: Sequence[Part],
    lenient: bool = False,
    always: Callable[[Test, int], bool] | None = None,
) -> str:
    """A sentence for each part that is wrong.

    A function may be half the right one at one input by chance. So for a function or a formula,
    `always(test, j)` says whether a pattern holds for part j at every input.
    """
    sentences, good = [], []
    for j, (part, a, b) in enumerate(zip(parts, given, right, strict=True)):
        if part.agrees(a, b, lenient):
            good.append(part.name)
            continue
        subject = f"answer for '{part.name}'" if part.name else "answer"
        found = [text for text, test in PATTERNS.items() if a.shape == b.shape and test(a, b, part)]
        if always:
            found = [text for text in found if always(PATTERNS[text], j)]
        if found:
            sentences.append(f"Your {subject} {found[0]}.")
        else:
            opening = "For the input below, your" if always else "Your"
            sentences.append(f"{opening} {subject} {_difference(a, b, part)}.")
    if good:
        sentences.append(f"{'For this input, you' if always else 'You'} have {quoted(good)} right.")
    return " ".join(sentences)


def _difference(given: Array, right: Array, part: Part) -> str:
    if given.shape != right.shape:
        if part.agrees(given.T, right):
            return "is the transpose of the right one"
        return f"has the wrong shape: it is {shape_of(given)}, and should be {shape_of(right)}"
    if not np.isfinite(given).all():
        return "holds NaN or infinity"
    off = ~part.near(given, right)
    close = ", by less than 3%" if np.isclose(given, right, 0.03, 0)[off].all() else ""
    if not given.ndim:
        return f"is too {'high' if given > right else 'low'}{close}"
    if off.all():
        return f"is wrong in every entry{close}"
    if part.labels:
        return f"is wrong for {listed([part.labels[k] for k in range(len(off)) if off[k]])}{close}"
    places = listed([str(place.tolist()) for place in np.argwhere(off)], 4)
    return f"is wrong at the index {places} (counting from 0){close}"
