"""The things to try with the stepper, IRLS and the binned residuals."""

import re

import numpy as np
import pytest

from ...views.pages import frames


def lesson_00_item_0(r):
    r.press("Forward", 5)
    assert "Converged in 5 iterations" in r.words and r.table[1][1:] == ["≈ 0", "≈ 0"]
    assert len(frames(r)) == 6


def weights(r):
    return [float(number) for number in re.findall(r"\d+\.\d+", r.words)]


def lesson_06_item_1(r):
    first = weights(r)
    r.press("Forward", 3)
    assert first[1] / first[0] < 1.2 and weights(r)[1] / weights(r)[0] > 5


def lesson_06_item_2(r):
    this, following = frames(r)[-1]
    assert this[1:] == pytest.approx(following[1:], rel=1e-3)


def lesson_06_item_3(r):
    for choice, constant in [("Counts, identity link", False), ("Hospital", True)]:
        frames(r, choice)
        assert r.words.startswith("Every weight") == constant


def lesson_06_item_4(r):
    this, following = frames(r, "Beetles, from the responses")[1]
    assert this[2] == pytest.approx(following[2], rel=0.05)


def lesson_09_item_1(r):
    assert len(frames(r)) == 7


def lesson_09_item_2(r):
    changes = np.abs(np.diff([table[0][1] for table in frames(r)[1:]]))
    assert (changes[1:] / changes[:-1] > 0.1).all() and changes[-1] < changes[0] / 100


def lesson_14_item_0(r):
    assert "{'fisher': 6, 'newton': 4}" in r.page.locator("article").last.inner_text()


def lesson_14_item_1(r):
    slopes = [table[0][2] for table in frames(r)[1:]]
    changes = np.abs(np.diff(slopes))
    assert len(slopes) == 6 and (np.abs(np.log(changes[1:4] / changes[:3] / 0.12)) < 0.5).all()


def lesson_15_item_1(r):
    assert frames(r)[3][0] == [3910.4, 10, 1, 4.7]


def lesson_15_item_2(r):
    *_, ten, three = frames(r)
    assert three[0][3] < ten[0][3] - 1


def lesson_15_item_3(r):
    *_, thirty, ten, _ = frames(r, {"Term": "log(arsenic)"})
    assert ten[0][0] == 3878.2 and ten[0][3] < 2.5 and thirty[0][3] > 3.5


lesson_09_item_3 = lesson_09_item_1
