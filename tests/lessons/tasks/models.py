"""The things to try with curvature, polio, coverage, selection, margins and the shape."""

import numpy as np
import pytest

from ...views.pages import frames


def lesson_03_item_1(r):
    mean, u, j, i, mean_j, _ = np.array(frames(r))[:, 0].T
    assert len(set(j)) > 2 and (np.sign(j - i) == np.sign(u)).all() and set(np.sign(u)) >= {-1, 1}
    assert j == pytest.approx(2 * mean / 16, abs=0.006) and mean_j == pytest.approx(i, rel=0.03)


def lesson_03_item_2(r):
    assert all(abs(t[0][2] / t[0][3] - 1) < 0.15 for t in frames(r, "β = μ, n = 100"))


def lesson_03_item_3(r):
    _, u, j, i, *_ = np.array(frames(r, "β = log μ, n = 2"))[:, 0].T
    assert len(set(u)) > 1 and (j == i).all()


def deviance(r, choice):
    r.press(choice)
    return r.table[0][1]


def lesson_08_item_1(r):
    names = ["Trend", "Trend and 12-month wave", "Trend and 6-month wave", "Trend and both waves"]
    neither, annual, half, both = (deviance(r, name) for name in names)
    assert half - both == pytest.approx(neither - annual, rel=0.3)


def lesson_08_item_2(r):
    assert deviance(r, "Everything") == 276.84 and int(r.table[0][-1].split()[0]) > 5


def lesson_08_item_3(r):
    assert deviance(r, "Both waves, identity link") == 294.90 and "started again" in r.words


def lesson_13_item_1(r):
    assert r.table[0][1:] == pytest.approx([0.95] * 3, abs=0.015)


def lesson_13_item_2(r):
    _, poisson, *repaired = frames(r)[-1][0]
    assert poisson < 0.6 and min(repaired) > 0.92


def lesson_13_item_3(r):
    assert all(t[0][2] > 0.93 and t[0][3] < 0.89 for t in frames(r, "10 rows"))


def lesson_16_item_1(r):
    assert r.table[0] == pytest.approx([1, 0.05], abs=0.012)


def lesson_16_item_2(r):
    assert frames(r)[3][0] == pytest.approx([10, 0.4], abs=0.03)


def lesson_16_item_3(r):
    assert all(abs(table[0][1] - 0.05) < 0.015 for table in frames(r, "Test on new data"))


def lesson_17_item_1(r):
    assert frames(r)[2][0][1:3] == ["0.00%", "0.00%"]


def lesson_17_item_2(r):
    rows = [table[0] for table in frames(r)]
    errors = [float(row[1].rstrip("%")) for row in rows[3::3]]
    assert rows[3][3] == "0.00%" != rows[3][2] and errors[0] > errors[1] > errors[2] > 0
    assert (np.diff([row[0] for row in rows]) <= 0).all()


def lesson_17_item_3(r):
    *_, second, third = frames(r, "Match two margins")
    assert second == third and third[0][3] != "0.00%"


def lesson_18_item_1(r):
    assert r.table[0][0] == 1000 and r.table[0][2] < 64 - 10


def lesson_18_item_2(r):
    rows = np.array(frames(r))[:, 0]
    assert rows[rows[:, 1].argmax(), 0] == 1.8
    assert rows[4, 3:] / rows[0, 3:] == pytest.approx([0.9, 4 / 3], abs=0.03)


def lesson_18_item_3(r):
    first, *_, last = (table[0] for table in frames(r))
    assert last[0] == 0.25 and last[1] < first[1] and last[2] > 64 + 30
