"""The things to try with the race and the simulation."""

import re

import numpy as np
import pytest

from ...views.races import IRLS, NEWTON, SCORING, flat_start, run, settled, shares, steps_taken


def lesson_05_item_1(r):
    assert "arrives" not in r.words
    r.press("Forward")
    assert r.table[SCORING][3] < 0.05 < 1 < r.table[NEWTON][3]
    r.press("Play")
    r.root.get_by_text("Iteration 6 of 6").wait_for()
    assert steps_taken(r) == [6, 4]
    r.set("Shade by outcome", True)
    assert shares(r)["area fisher"] + shares(r)["fails newton"] > 0.9
    assert shares(r)["fails fisher"] == 0 < shares(r)["fails newton"]


def lesson_05_item_2(r):
    r.set("Data", "curved counts")
    assert steps_taken(run(r)) == [6, 15]
    assert shares(r)["area newton"] / (1 - shares(r)["fails newton"]) > 0.95


def lesson_05_item_3(r):
    r.drag_to("The start", 8)
    assert "Newton-Raphson fails: step 1 gives invalid means" in r.words
    r.set("Safeguard", "halving")
    assert "Newton-Raphson arrives" in r.words


def lesson_05_item_4(r):
    r.set("Data", "the nine counts")
    r.set("Link", "sqrt")
    assert shares(run(r))["area newton"] > 0.95
    r.set("Link", "log")
    assert r.table[NEWTON][1:] == r.table[SCORING][1:] == r.table[IRLS][1:]
    assert shares(r)["area newton"] == shares(r)["area fisher"] == 0


def lesson_05_item_5(r):
    r.set("Shade by outcome", False)
    for data, link in [("polio", "identity"), ("beetles", "cloglog"), ("hospital", "log")]:
        r.set("Data", data)
        newton, scoring = steps_taken(run(r))
        assert r.root.get_by_label("Link", exact=True).input_value() == link
        assert 1 <= scoring - newton <= 3
        assert re.search(r"β₀ \+ [\d.]+ β₁", r.root.locator(".gt-panel").first.text_content())


def lesson_07_item_1(r):
    run(r).set("Shade by outcome", True)
    assert "step 1 gives invalid means" in r.words and shares(r)["fails newton"] > 0.2


def lesson_07_item_2(r):
    first = []
    r.slide(1)
    for mean, fate in [(30, "Newton-Raphson fails"), (0.5, "Newton-Raphson is still on its way")]:
        flat_start(r, mean)
        first.append(r.table[SCORING][1:3])
        assert fate in r.words
    assert first[0] == first[1] and r.table[NEWTON][1] == pytest.approx(1, rel=0.1)
    newton, scoring = steps_taken(run(r))
    assert newton >= 2 * scoring


def lesson_07_item_3(r):
    r.set("Link", "log")
    assert r.words.count("has not arrived after 20 steps") == 2
    r.slide(1)
    assert r.table[NEWTON][1:3] == r.table[SCORING][1:3] and r.table[IRLS][1] > 10


SLOPES, LEFT_OUT, MEAN, SD, COVERAGE = range(1, 6)


def drawn(r, settings):
    """The table's first row, once the data sets for these settings are all there."""
    for label, value in settings.items():
        r.set(label, value)
    return settled(r).table[0]


def tails(r):
    """The percentages of the slopes that are far below the truth, and far above it."""
    found = re.search(r"([\d.]+)% below and ([\d.]+)% above", settled(r).words)
    return np.array(found.groups(), dtype=float)


def lesson_10_item_1(r):
    for button, count in [("Draw 1", 2), ("Draw 10", 12), ("Draw 10,000", 10_000)]:
        r.press(button)
        assert sum(drawn(r, {})[SLOPES:MEAN]) == count
    below, above = tails(r)
    assert below < 2.5 and above > 7
    r.drag(r.handle(), 90, 0)
    assert float(re.search(r"gives the slope ([\d.]+\d)", r.words)[1]) > 5


def lesson_10_item_2(r):
    before = drawn(r, {})
    more_rows, grouped = drawn(r, {"Rows n": 100}), drawn(r, {"Rows n": 20, "Group size m": 5})
    assert grouped[SD] == pytest.approx(more_rows[SD], rel=0.06) and grouped[SD] < before[SD] / 2


def lesson_10_item_3(r):
    assert drawn(r, {"Group size m": 1, "Rows n": 10})[LEFT_OUT] == 534
    r.drag(r.handle(), 300, 0)
    assert "has no MLE" in r.words


def lesson_10_item_4(r):
    r.set("Scale", "standardised")
    widths, gaps = [], []
    for n in (20, 100):
        drawn(r, {"Rows n": n})
        widths.append(r.root.locator(".gt-panel .normal").bounding_box()["width"])
        gaps.append(np.abs(tails(r) - 2.5))
    assert widths[0] == pytest.approx(widths[1], abs=1)
    assert gaps[1][0] < gaps[1][1] < gaps[0][1] / 2


def lesson_10_item_5(r):
    r.set("Family", "gaussian")
    r.set("Link", "identity")
    for n in (10, 100):
        assert drawn(r, {"Rows n": n})[COVERAGE] == pytest.approx(0.95, abs=0.01)
        assert tails(r) == pytest.approx([2.5, 2.5], abs=0.5)
