"""The things to try with the race and the simulation."""

import re

import pytest

from ...views.pages import frames

NEWTON, SCORING, IRLS = range(3)
LEFT, RIGHT = "Starting mean at x = −1", "Starting mean at x = 1"


def flat_start(reader, mean):
    reader.set(LEFT, mean)
    reader.set(RIGHT, mean)


def shares(reader):
    """The share of the race's valid starts with each outcome, counted from the shading."""
    cells = """all => all.map(shape => [shape.classList[1] + ' ' + shape.classList[2],
        shape.getAttribute('d').split('M').length - 1])"""
    counts = dict(reader.root.locator(".gt-panel .outcome").evaluate_all(cells))
    return {look: count / sum(counts.values()) for look, count in counts.items()}


def lesson_05_item_1(r):
    r.slide(0)
    r.press("Forward")
    assert r.table[SCORING][3] < 0.05 < 1 < r.table[NEWTON][3]
    assert re.findall(r"arrives in (\d+)", r.words) == ["6", "4"]
    r.set("Shade by outcome", True)
    assert shares(r)["area fisher"] + shares(r)["fails newton"] > 0.9
    assert shares(r)["fails fisher"] == 0


def lesson_05_item_2(r):
    r.set("Data", "curved counts")
    assert re.findall(r"arrives in (\d+)", r.words) == ["6", "15"]
    assert shares(r)["area newton"] / (1 - shares(r)["fails newton"]) > 0.95


def lesson_05_item_3(r):
    r.drag_to("The start", 8)
    assert "Newton-Raphson fails: step 1 gives invalid means" in r.words
    r.set("Safeguard", "halving")
    assert "Newton-Raphson arrives" in r.words


def lesson_05_item_4(r):
    r.set("Data", "the nine counts")
    r.set("Link", "sqrt")
    assert shares(r)["area newton"] > 0.95
    r.set("Link", "log")
    assert r.table[NEWTON][1:] == r.table[SCORING][1:] == r.table[IRLS][1:]
    assert shares(r)["area newton"] == shares(r)["area fisher"] == 0


def lesson_07_item_1(r):
    r.set("Shade by outcome", True)
    assert "step 1 gives invalid means" in r.words and shares(r)["fails newton"] > 0.2
    r.slide(1)


def lesson_07_item_2(r):
    first = []
    for mean, fate in [(30, "Newton-Raphson fails"), (0.5, "Newton-Raphson arrives")]:
        flat_start(r, mean)
        r.slide(1)
        first.append(r.table[SCORING][1:3])
        assert fate in r.words
    assert first[0] == first[1] and r.table[NEWTON][1] == pytest.approx(1, rel=0.1)


def lesson_07_item_3(r):
    r.set("Link", "log")
    assert r.table[NEWTON][1:3] == r.table[SCORING][1:3] and r.table[IRLS][1] > 10


def lesson_10_item_1(r):
    more_rows = frames(r)[3][0]
    (grouped,) = frames(r, "Logistic, n = 20 and m = 5")[0]
    assert grouped[2:4] == pytest.approx(more_rows[2:4], abs=0.015)


def lesson_10_item_2(r):
    used = [table[0][0] for table in frames(r, "Logistic, m = 1")]
    assert used == sorted(used) and used[0] < 9500 and used[-1] == 10_000


def lesson_10_item_3(r):
    assert [t[0][3] for t in frames(r, "Gaussian")] == pytest.approx([0.95, 0.95], abs=0.01)
