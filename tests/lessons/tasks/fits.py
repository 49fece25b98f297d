"""The things to try with the stepper, IRLS and the binned residuals."""

import re

import numpy as np
import pytest

from ...views.pages import Reader, frames
from ...views.races import run, settled, steps_taken

SIZE = "path => [path.getBBox().width, path.getBBox().height]"
# For each axis of a panel, from its first two ticks.
PIXELS_FOR_A_UNIT = """panel => [['middle', 'e'], ['end', 'f']].map(([side, along]) => {
    const [one, two] = [...panel.querySelectorAll(`.gt-tick.${side}`)];
    const at = tick => tick.transform.baseVal[0].matrix[along];
    return Math.abs((at(two) - at(one)) / (two.textContent - one.textContent));
})"""


def lesson_00_item_0(r):
    tables, months = frames(r), np.arange(1, 169)
    curves = np.array([np.exp(table[0][1] + table[0][2] * months) for table in tables])
    moves = np.abs(np.diff(curves, axis=0)).max(axis=1)
    assert len(moves) == 6 and (moves[:3] > 0.25).all() and (moves[3:] < 0.05).all()
    assert "Converged in 6 iterations" in r.words and r.table[1][1:] == ["≈ 0", "≈ 0"]


def weights(r, k):
    r.slide(4 * k + 2)
    return [float(number) for number in re.findall(r"\d+\.\d+", r.words)]


def lesson_06_item_1(r):
    first, later = weights(r, 0), weights(r, 2)
    assert first[1] / first[0] < 1.2 and later[1] / later[0] > 5


def lesson_06_item_2(r):
    this, following = frames(r)[-1]
    assert this[1:] == pytest.approx(following[1:], rel=1e-5) and "has converged" in r.words


def lesson_06_item_3(r):
    r.set("Data", "counts: Poisson, identity")
    r.slide(5)
    assert "z = y" in r.words and weights(r, 1) != weights(r, 2)
    r.set("Data", "hospital: Gamma, log")
    for k in range(6):
        assert weights(r, k) == [1] and "Part 3 of 4. Every weight" in r.words


def lesson_06_item_4(r):
    tables = frames(r, {"Data": "beetles: binomial, logit", "Start": "the responses, as in R"})
    assert tables[3][1][2] == pytest.approx(tables[-1][1][2], rel=0.06)


def lesson_09_item_1(r):
    shapes = []
    for k in range(1, 7):
        r.slide(k)
        ticks = r.root.locator(".gt-panel").nth(1).evaluate(PIXELS_FOR_A_UNIT)
        box = r.root.locator(".gt-panel").nth(1).locator(".dashed").first.evaluate(SIZE)
        shapes.append((box[0] / ticks[0]) / (box[1] / ticks[1]))
    assert shapes == pytest.approx([shapes[0]] * 6, rel=0.02)


def lesson_09_item_2(r):
    tables = frames(r, {"Right panel": "convergence"})
    changes = np.abs(np.diff([table[0][1] for table in tables[1:]]))
    assert (changes[1:] / changes[:-1] > 0.1).all() and changes[-1] < changes[0] / 100


def lesson_09_item_3(r):
    assert r.root.locator(".gt-panel").first.locator(".gt-mark.green.open").count() == 2


def lesson_14_item_0(r):
    """The two predictions and the race, which are in the later widgets."""
    _, explorer, _, both, race = map(Reader, r.page.locator(".glmteach").all())
    explorer.press("Draw 10,000")
    assert settled(explorer).table[0][-1] == pytest.approx(0.95, abs=0.005)

    tables = frames(both)
    changes = np.abs(np.diff([table[0][2] for table in tables[1:]]))
    assert (np.abs(np.log(changes[1:4] / changes[:3] / 0.12)) < 0.5).all()
    ended = [[row[-1] for row in table] for table in tables]
    assert ended[3:] == [["-", "-"], ["-", "converged"], ["-", "converged"], ["converged"] * 2]

    newton, scoring = steps_taken(run(race))
    assert newton < scoring


def lesson_14_item_1(r):
    frames(r)
    assert "Converged" in r.words and set(r.table[1][1:]) == {"≈ 0"}


def lesson_14_item_2(r):
    changes = np.abs(np.diff([table[0][-1] for table in frames(r)[1:]]))
    assert changes[2] / changes[1] < changes[1] / changes[0] < 0.1


def lesson_15_item_1(r):
    assert frames(r)[3][0] == [3910.4, 10, 1, 4.7]


def lesson_15_item_2(r):
    *_, ten, three = frames(r)
    assert three[0][3] < ten[0][3] - 1


def lesson_15_item_3(r):
    *_, thirty, ten, _ = frames(r, {"Term": "log(arsenic)"})
    assert ten[0][0] == 3878.2 and ten[0][3] < 2.5 and thirty[0][3] > 3.5
