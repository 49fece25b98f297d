"""The things to try with the likelihood, Newton's method, the three tests and separation."""

import numpy as np
import pytest


def lesson_01_item_1(r):
    r.drag_to("x = 1", 1.05, down=True)
    assert abs(r.table[0][4]) < 0.3 and float(r.words.split()[2]) > 3
    assert "The slope is about the best" in r.words


def lesson_01_item_2(r):
    r.drag_to("x = 0", 1.69, down=True)
    assert abs(r.table[0][3]) < 0.4 and r.table[0][4] < -5
    assert "The intercept is about the best" in r.words and "lower slope" in r.words


def lesson_01_item_3(r):
    x, y = np.repeat([-1, 0, 1], [2, 4, 3]), np.array([2, 3, 6, 7, 8, 9, 10, 12, 15])
    grid, beta, turns = np.arange(0, 2.5, 0.01), np.array([1.69, 1.05]), 0
    while "This is the maximum" not in r.words:
        j, turns = 1 - turns % 2, turns + 1
        eta = np.where(np.arange(2) == j, grid[:, None], beta) @ [np.ones(9), x]
        beta[j] = grid[(y * eta - np.exp(eta)).sum(axis=1).argmax()]
        r.set(["Intercept β₀", "Slope β₁"][j], round(beta[j], 2))
        assert turns < 9
    assert turns > 2


def pulls_on_the_slope(r):
    return np.array(r.results([{}], "r => r.byRow")[0])[:, 1]


def lesson_02_item_0(r):
    assert list(np.sign(pulls_on_the_slope(r))) == [1, 1, 0, 0, 0, 0, 1, 1, 1]


def lesson_02_item_1(r):
    r.drag_to("x = 1", 0.66, down=True)
    pulls = pulls_on_the_slope(r)
    assert abs(pulls.sum()) < 0.2 and (abs(pulls) > 0.4).sum() == 5


def lesson_02_item_2(r):
    r.drag_to("x = 1", 1.32, down=True)
    assert r.table[0][4] < -1.5 * 25.31


def lesson_02_item_3(r):
    r.drag_to("β:", 1.4)
    r.set("Slope β₁", 1.05)
    assert abs(r.table[0][4]) < 0.3 < 10 < r.table[0][3]


def iterates(r):
    rows = []
    for k in range(int(r.root.locator("[type=range]").get_attribute("max")) + 1):
        r.slide(k)
        rows += r.table
    return rows


def lesson_04_item_1(r):
    r.drag_to("on the score", 6)
    rows = iterates(r)
    steps = np.diff([row[1] for row in rows])
    assert ((steps > -1) & (steps <= 0)).all() and rows[-1][-1] == "under 1e-12"
    assert np.log(rows[-2][-1]) / np.log(rows[-3][-1]) == pytest.approx(2, abs=0.3)


def lesson_04_item_2(r):
    r.drag_to("on the score", 0.25)
    assert "an overshoot" in r.words
    betas = [row[1] for row in iterates(r)]
    assert betas[1] > 2.9 and (np.diff(betas[1:]) <= 0).all() and len(betas) > 8


def lesson_04_item_3(r):
    r.set("Parameter", "β = μ")
    r.set("Starting mean", 3)
    assert "Step 1 lands at β = −0.750" in r.words


def lesson_11_item_1(r):
    r.drag_to("under the log-likelihood", 1.3)
    assert np.ptp(r.table[0][1:]) < 0.011


def lesson_11_item_2(r):
    r.drag_to("under the statistics", 0)
    rows = []
    for successes in range(16, 20):
        r.drag_to("successes", successes, down=True)
        rows.append(r.table[0][1:])
    wald, *others = np.diff(rows, axis=0).T
    assert (np.array(others) > 0).all() and wald[0] > 0 > wald[-1]


def lesson_11_item_3(r):
    r.drag_to("successes", 20, down=True)
    assert r.table[0][1:] == ["none", 27.73, 20] and "no Wald test" in r.words


def lesson_12_item_1(r):
    slope, _, p, fit, _ = r.table[0]
    r.drag_to("failure", 5.1)
    assert r.table[0][0] > slope and r.table[0][2] > p and r.table[0][3] < fit


def lesson_12_item_2(r):
    before = r.table[0]
    r.set("x of the moving failure", 5.001)
    assert r.table[0][0] > 2 * before[0] and r.table[0][-1] > before[-1]


def lesson_12_item_3(r):
    for link in ("logit", "probit", "cloglog"):
        r.set("Link", link)
        for place, kind in [(5, ": quasi-complete"), (4.5, ": complete")]:
            r.drag_to("failure", place)
            assert kind in r.words
        assert r.table[0][3] == 0


def lesson_19_item_1(r):
    assert r.table[0][1] > r.table[1][1] > 0


def lesson_19_item_2(r):
    r.drag_to("failure", 5.1)
    before = r.table[1][1]
    r.drag_to("failure", 4.9)
    assert r.table[0][1] == "none" and r.table[1][1] == pytest.approx(before, rel=0.07)


def lesson_19_item_3(r):
    for place in (4, 3, 2):
        r.drag_to("failure", place)
        assert 1 < r.table[1][1] < 1.5 and r.table[1][4] > 1
