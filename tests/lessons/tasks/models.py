"""The things to try with curvature, polio, coverage, selection, margins and the shape."""

import numpy as np
import pytest

from ...views.pages import frames


def lesson_03_item_1(r):
    mean, u, j, i, mean_j, _ = np.array(frames(r))[:, 0].T
    assert len(set(j)) > 2 and (np.sign(j - i) == np.sign(u)).all() and set(np.sign(u)) >= {-1, 1}
    assert j == pytest.approx(2 * mean / 16, abs=0.006) and mean_j == pytest.approx(i, rel=0.03)


def lesson_03_item_2(r):
    mean, _, j, i, *_ = np.array(frames(r, {"Rows n": 100}))[:, 0].T
    assert (abs(j / i - 1) < 0.15).all() and (abs(mean - 4) < 0.5).all()


def lesson_03_item_3(r):
    _, u, j, i, *_ = np.array(frames(r, {"Rows n": 2, "Parameter": "β = log μ"}))[:, 0].T
    assert len(set(u)) > 1 and (j == i).all()
    others = r.root.locator(".gt-panel").nth(1).locator(".faint").get_attribute("d")
    assert len(set(others.split("M")[1:])) == 1


def annual_bar(r):
    return float(r.root.locator("svg").get_by_text("12-month wave:").text_content().split()[-1])


def lesson_08_item_1(r):
    first = annual_bar(r)
    r.set("6-month wave", True)
    second, before = annual_bar(r), r.table[0][1]
    r.set("12-month wave", True)
    assert second == pytest.approx(first, rel=0.2)
    assert second == pytest.approx(before - r.table[0][1], abs=0.06)


def lesson_08_item_2(r):
    r.set("Temperature", True)
    assert r.table[0][1] == 276.84 and int(r.table[0][-1].split()[0]) > 5


def lesson_08_item_3(r):
    r.set("Temperature", False)
    with_log = r.table[0][1]
    r.set("Link", "identity")
    assert r.table[0][1] > with_log and "started again" in r.words


def lesson_13_item_1(r):
    assert r.table[0][1:] == pytest.approx([0.95] * 3, abs=0.015)


def lesson_13_item_2(r):
    r.drag_to("dispersion", 8)
    _, poisson, *repaired = r.table[0]
    assert poisson < 0.6 and min(repaired) > 0.92


def lesson_13_item_3(r):
    r.set("Rows n", 10)
    for dispersion in (1, 3, 8):
        r.set("True dispersion φ", dispersion)
        assert r.table[0][2] > 0.93 and r.table[0][3] < 0.89 and "more rows" in r.words


def lesson_16_item_1(r):
    assert r.table[0] == pytest.approx([1, 0.05], abs=0.012)


def lesson_16_item_2(r):
    r.drag_to("Covariates", 10)
    assert r.table[0] == pytest.approx([10, 0.4], abs=0.03)


def lesson_16_item_3(r):
    r.set("Test it on", "new data")
    assert r.table[0] == pytest.approx([10, 0.05], abs=0.015)


def exact_margins(r, k):
    """After k scalings: sex and outcome, department and sex, department and outcome."""
    r.slide(k)
    panels = r.root.locator(".gt-panel").all_text_contents()
    assert all(("exact" in panel) != ("out by up to" in panel) for panel in panels)
    return ["exact" in panel for panel in panels]


def lesson_17_item_1(r):
    assert exact_margins(r, 2) == [False, True, True]


def lesson_17_item_2(r):
    rows = [table[0] for table in frames(r)]
    errors = [float(row[1].rstrip("%")) for row in rows[3::3]]
    assert exact_margins(r, 3) == [True, False, False] and errors[0] > errors[1] > errors[2] > 0
    assert (np.diff([row[0] for row in rows]) <= 0).all()


def lesson_17_item_3(r):
    *_, second, third = frames(r, {"Match": "two margins"})
    assert second == third and exact_margins(r, 9) == [False, True, True]


def lesson_18_item_1(r):
    assert r.table[0][0] == 1000 and r.table[0][2] < 64 - 10


def row_at(r, shape):
    r.drag_to("Shape k", shape)
    return np.array(r.table[0])


def lesson_18_item_2(r):
    poisson, above, below, best = (row_at(r, shape) for shape in (1000, 2.4, 1.4, 1.8))
    assert best[1] > max(above[1], below[1]) and "near the best" in r.words
    assert best[3:] / poisson[3:] == pytest.approx([0.9, 4 / 3], abs=0.03)


def lesson_18_item_3(r):
    poisson, last = row_at(r, 1000), row_at(r, 0.25)
    assert last[1] < poisson[1] and last[2] > 64 + 30


def lesson_20_item_1(r):
    mild = [table[0][2] for table in frames(r)]
    assert len(mild) == 8 and mild[4] - mild[1] > 0.1 and abs(mild[7] - mild[6]) < 0.005


def lesson_20_item_2(r):
    r.slide(4)
    (_, *before), words = r.table[0], r.words
    r.drag_to("Upper cut", 11.6)
    normal, mild, severe = np.subtract(r.table[0][1:], before)
    assert normal == 0 and mild > 0.05 and mild == pytest.approx(-severe, abs=0.002)
    assert float(r.words.split()[-1][:-1]) > float(words.split()[-1][:-1]) + 10


def lesson_20_item_3(r):
    r.drag_to("Lower cut", 10.7)
    r.drag_to("Upper cut", 9.6)
    assert r.table[0][2] < 0 and "not valid" in r.words


def spreads_at(r, alpha):
    """The true SD, the model's standard error and the sandwich's."""
    r.drag_to("Working correlation", alpha)
    return r.table[0]


def lesson_21_item_1(r):
    before, (spread, model, _) = r.table[0], spreads_at(r, 0.6)
    assert spread / before[0] == pytest.approx(2 / 3, abs=0.05)
    assert model == pytest.approx(spread, rel=0.03)


def lesson_21_item_2(r):
    best, (spread, model, _) = r.table[0][0], spreads_at(r, 0.9)
    assert spread / best < 1.05 and model / spread == pytest.approx(0.5, abs=0.05)
    for spread, _, sandwich in (spreads_at(r, alpha) for alpha in (0, 0.3, 0.9)):
        assert sandwich == pytest.approx(spread, rel=0.05)


def lesson_21_item_3(r):
    r.set("Covariate", "treatment: one for each patient")
    rows = [spreads_at(r, alpha) for alpha in (0.9, 0.4, 0)]
    assert len({row[0] for row in rows}) == 1 and rows[2][1] < 0.65 * rows[2][0]
