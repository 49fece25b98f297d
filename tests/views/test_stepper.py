"""What the stepper draws and says, against computations by another route."""

import gc
import json
import re
import tracemalloc

import numpy as np
import pytest
from scipy import stats

import glmteach as gt
from glmteach.views import placing

from ..browser import needs_browser
from ..common import SEASONAL, cases, counts, model_of
from .pages import has_mark, html_of, marks_of, opened

pytestmark = pytest.mark.filterwarnings("ignore::glmteach.errors.FitWarning")
FITTED = [c for c in cases("hard") if c["expect"]["outcome"] in ("converged", "no_mle", "boundary")]


def scoring(model, beta):
    return beta + np.linalg.solve(model.expected_information(beta), model.score(beta))


def loglik(model, betas):
    return stats.poisson.logpmf(model.y, model.link.h(np.atleast_2d(betas) @ model.X.T)).sum(axis=1)


def places(mark):
    return np.column_stack([mark.x, mark.y])[: mark.upto]


def test_it_draws_the_curve_the_last_one_the_path_and_the_mle():
    fit = counts("identity").fit("newton", start=[7, 5])
    view = gt.stepper(fit).view(k=1, right="convergence")
    means, above, progress = view.panels
    x = np.linspace(-1, 1, 60)
    assert has_mark(means, x, 7.405843 + 4.990947 * x, 1e-5) and has_mark(means, x, 7 + 5 * x)
    (path,) = marks_of(above, name="path Newton-Raphson")
    assert places(path) == pytest.approx(np.array([[7, 5], [7.405843, 4.990947]]), abs=1e-6)
    assert places(marks_of(above, shape="star")[0])[0] == pytest.approx([7.45163, 4.9353], abs=1e-5)
    assert progress.y.log and places(marks_of(progress, label="‖Δβ‖")[0]).tolist() == [[1, 0.41]]
    assert view.caption.table.rows[0][1:] == ["7.40584", "4.99095"]


@pytest.mark.parametrize("method", ["newton", "fisher"])
def test_the_ellipse_is_the_quadratics_contour_through_the_old_iterate(method):
    model, start = counts("identity"), np.array([6.0, 3.0])
    fit = model.fit(method, start=start)
    matrix = (model.observed_information if method == "newton" else model.expected_information)(
        start
    )
    above = gt.stepper(fit).view(k=1).panels[1]
    rim = next(mark for mark in above.marks if "dashed" in mark.look)
    gaps = np.vstack([start, places(rim)]) - fit.trace[1].beta
    depths = ((gaps @ matrix) * gaps).sum(axis=1)
    assert depths == pytest.approx(depths[0]) and has_mark(above, *fit.trace[1].beta)


@pytest.mark.parametrize("copies", [1, 2000])  # many rows get a coarser grid
def test_a_contour_is_at_the_depth_on_its_label(copies):
    few = counts()
    model = gt.GLM(np.tile(few.X, (copies, 1)), np.tile(few.y, copies))
    fit = model.fit(start=[1.5, 0.3])
    above = gt.stepper(fit).view(k=1).panels[1]
    labels = marks_of(above, kind="text")
    assert labels
    for label in labels:
        height = loglik(model, places(label))[0] - fit.loglik
        assert height == pytest.approx(float(label.texts[0].replace("−", "-")), rel=0.02)


def test_from_the_side_the_parabola_touches_the_hill_and_peaks_at_the_new_iterate():
    fit = gt.glm(f"cases ~ time + {SEASONAL}", gt.load("polio"), start="mean")
    old, new = fit.trace.path[:2]
    side = gt.stepper(fit).view(k=1).panels[2]
    (hill,), parabola = marks_of(side, name="hill"), marks_of(side, look="ink dashed")[0]
    heights = loglik(fit.model, old + np.outer(hill.x, new - old)) - fit.loglik
    assert hill.y == pytest.approx(heights.clip(hill.y.min()))
    bend, slope, level = np.polyfit(parabola.x, parabola.y, 2)
    assert level == pytest.approx(loglik(fit.model, old)[0] - fit.loglik)
    assert slope == pytest.approx(fit.model.score(old) @ (new - old))
    assert -slope / (2 * bend) == pytest.approx(1)


def test_the_quadratic_appears_before_the_iterate_moves():
    view = gt.stepper(counts().fit(start=[1, 0])).view(k=2)
    maps = [panels[1] for panels in (*view.via, view.panels)]
    assert [bool(marks_of(one, shape="cross")) for one in maps] == [False, True, True]
    assert [marks_of(one, name="now")[0].upto for one in maps] == [2, 2, 3]


def test_the_map_zooms_so_that_a_short_step_is_seen():
    fit = gt.glm("duration ~ age + temp1", gt.load("hospital"), "gamma", "log")
    widget = gt.stepper(fit, pair=["age", "temp1"])
    for k in (2, 3):
        above = widget.view(k=k).panels[1]
        ends = np.array(placing.places(above, marks_of(above, name="path IRLS")[0]))[
            :, k - 1 : k + 1
        ]
        assert ((ends > 0) & (ends < 1)).all() and np.linalg.norm(np.diff(ends)) > 0.1


def test_a_flat_start_has_a_slope_of_0_and_not_of_rounding_noise():
    formula = "cbind(killed, exposed - killed) ~ log_dose"
    fit = gt.glm(formula, gt.load("beetles"), "binomial", start="mean")
    for beside in (None, fit):
        assert gt.stepper(fit, beside=beside).frame.caption.table.rows[0][2] == "0.00000"


def test_a_few_high_counts_do_not_flatten_the_curve():
    polio = gt.load("polio")
    means = gt.stepper(gt.glm("cases ~ time", polio)).view(k=1).panels[0]
    top = means.y.limits[1]
    assert top < 6 and marks_of(means, label=f"{(polio['cases'] > top).sum()} off the chart")


def test_the_shaded_region_is_where_a_mean_is_negative():
    fit = counts("identity").fit("newton", start="mean", safeguard=None)
    view = gt.stepper(fit).view(k=1)
    assert "left the valid region" in view.caption.text
    above = view.panels[1]
    assert marks_of(above, texts=["invalid means"])
    corners = places(marks_of(above, label="invalid means")[0])[5:]
    lowest = (corners @ fit.model.X.T).min(axis=1)
    assert lowest.min() > -1e-9 and (np.abs(lowest) < 1e-9).sum() >= 2


def test_a_chosen_pair_is_labelled_as_a_slice():
    fit = gt.glm(f"cases ~ time + {SEASONAL}", gt.load("polio"))
    view = gt.stepper(fit, pair=["time", 3]).view(k=fit.n_iter)
    above = view.panels[1]
    assert "time" in above.x.label and "sin" in above.y.label
    assert has_mark(above, *fit.coef.iloc[[1, 3]]) and "slice" in view.caption.text


def test_one_coefficient_is_its_own_axis():
    fit = gt.glm("cases ~ 1", gt.load("polio"), start=[1.0])
    (hill,) = marks_of(gt.stepper(fit).view(k=1).panels[1], name="hill")
    heights = loglik(fit.model, hill.x[:, None]) - fit.loglik
    assert hill.y == pytest.approx(heights.clip(hill.y.min()))


def test_slips_are_named():
    fit = counts().fit()
    for arguments, remedy in [
        ({"pair": ["(Intercep)", 1]}, "Did you mean"),
        ({"pair": [1, 1]}, "two different"),
        ({"pair": fit}, "beside="),
        ({"beside": fit.model}, r"model.fit\(\)"),
        ({"beside": [counts("identity").fit()]}, "another link"),
        ({"beside": gt.glm("cases ~ time", gt.load("polio"))}, "another design matrix"),
        ({"beside": [fit] * 6}, "at most 5"),
    ]:
        with pytest.raises(gt.InputError, match=remedy):
            gt.stepper(fit, **arguments)
    with pytest.raises(gt.InputError, match=r"model.fit\(\)"):
        gt.stepper(fit.model)


def test_the_caption_names_the_first_iteration_at_which_fits_part():
    model = counts("identity")
    ours = model.fit("fisher", start=[7, 5])
    path = ours.trace.path.copy()
    path[2:] += 1e-4

    def said(mine):
        return gt.stepper(mine, beside=ours).frame.caption.text

    parted = gt.stepper(model.follow(path), beside=ours)
    for k, words in [
        (1, "agree so far, and will part at iteration 2."),
        (2, "part at iteration 2, which is this one."),
        (3, "parted at iteration 2."),
    ]:
        assert f"your loop and Fisher scoring {words}" in parted.view(k=k).caption.text
    assert "agree at every iteration" in said(model.fit(scoring, start=[7, 5]))
    assert "agree until one of them stops" in said(model.follow(path[:2]))
    assert "part at iteration 1." in said(model.fit("newton", start=[7, 5]))
    assert "give both the same start" in said(model.fit("fisher"))
    from_arrays = gt.GLM(model.X, model.y, link="identity", weights=np.arange(1.0, 10))
    assert "different functions" in said(from_arrays.fit(start=[7, 5]))


def test_each_fit_beside_has_its_own_name_look_and_path():
    model = counts("identity")
    fits = [model.fit(how, start=start) for how, start in [(scoring, [3, 1]), ("newton", [3, 1])]]
    fits.append(model.fit("newton", start=[9, 2]))
    view = gt.stepper(fits[0], beside=fits[1:]).view(k=max(fit.n_iter for fit in fits))
    names = ["scoring", "Newton-Raphson (fit 2)", "Newton-Raphson (fit 3)"]
    paths = [marks_of(view.panels[1], name=f"path {name}")[0] for name in names]
    assert len({path.look for path in paths}) == 3 and paths[1].look == "red"
    for path, fit in zip(paths, fits, strict=True):
        first = np.isnan(path.x).sum()  # steps before the one that enters the window are left out
        assert first < fit.n_iter and places(path)[first:] == pytest.approx(fit.trace.path[first:])
    assert [row[0] for row in view.caption.table.rows] == names


def test_an_own_step_gets_a_quadratic_only_if_it_goes_to_its_top():
    model = counts("identity")
    right = gt.stepper(model.fit(scoring, start=[7, 5])).view(k=1)
    assert "(scoring). The step goes to the top of scoring's quadratic" in right.caption.text
    canonical = gt.stepper(counts("log").fit(scoring, start=[2, 0.5])).view(k=1)
    assert "The step goes to the top of the quadratic" in canonical.caption.text
    stuck = model.fit(lambda model, beta: scoring(model, beta) + 0.5, [7, 5], safeguard=None)
    wrong = gt.stepper(stuck).view(k=1)
    assert "quadratic" not in wrong.caption.text and not marks_of(wrong.panels[1], shape="cross")
    assert stuck.status == "not_converged" and has_mark(wrong.panels[1], *model.fit().coef, 1e-4)


def test_no_star_is_drawn_where_there_is_no_maximum():
    fit = gt.glm("y ~ x", {"x": np.arange(6), "y": [0, 0, 0, 1, 1, 1]}, "binomial")
    assert not marks_of(gt.stepper(fit).view(k=3).panels[1], shape="star")


def test_a_long_fit_sends_some_iterates_and_any_that_python_sets():
    model, path = counts(), [np.zeros(2)]
    for _ in range(2000):
        path.append(path[-1] + 1e-4 * model.score(path[-1]))
    widget = gt.stepper(model.follow(path))
    widget.controls["k"].value = 777
    sent = [value for _, value in widget._data["controls"][-1]["options"]]
    assert len(sent) <= 61 and {0, 1, 29, 777, 2000} <= set(sent)
    assert "Iteration 777 of 2000" in widget.frame.caption.text


@pytest.mark.parametrize("case", FITTED, ids=lambda c: c["name"])
@pytest.mark.parametrize("make", [gt.stepper, gt.views.inside_irls])
def test_every_hard_fit_is_drawn(case, make):
    fit = model_of(case).fit()
    widget = make(fit)
    assert not re.search(r"\bnan\b", json.dumps(widget._data, allow_nan=False))
    if make is gt.stepper:
        assert fit.message in widget.view(k=fit.n_iter).caption.text


@pytest.mark.thorough
def test_a_hundred_discarded_steppers_hold_no_memory():
    fit = counts().fit()
    html_of(gt.stepper(fit))
    tracemalloc.start()
    for k in range(100):
        widget = gt.stepper(fit)
        assert html_of(widget) if k % 10 == 0 else widget._data
    del widget
    gc.collect()
    held = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    assert held < 3e6


@needs_browser
@pytest.mark.parametrize("make", [gt.stepper, gt.views.inside_irls])
def test_users_text_stays_text(page, make):
    name = r"<img src=x>'</script><!--&amp; $\frac$"  # matplotlib would refuse \frac
    table = gt.load("counts").rename(columns={"x": name})
    widget = make(gt.glm(f"y ~ `{name}`", table))
    assert "<img" not in widget.frame.caption.html()
    reader = opened(page, html_of(widget))
    reader.press("Forward")
    assert name in reader.root.locator(".gt-numbers").inner_text()
    assert name[:30] in reader.root.locator(".gt-panel").first.text_content()
    assert page.locator("img").count() == 0


# The pictures that the map shows in the frames after one press of Forward, until it is still.
WATCH = """async root => {
    const seen = [], map = root.querySelectorAll('.gt-panel')[1], start = performance.now();
    root.querySelector('.gt-main').click();
    while (performance.now() - start < 3500) {
        if (seen.at(-1) != map.innerHTML) seen.push(map.innerHTML);
        await new Promise(requestAnimationFrame);
    }
    return seen;
}"""


@needs_browser
@pytest.mark.thorough
def test_motion_is_smooth_and_absent_for_a_reader_who_asks_for_less(page):
    widget = gt.stepper(counts().fit(start=[1, 0]))
    widget.controls["k"].value = 2
    (at_once,) = opened(page, html_of(widget)).root.evaluate(WATCH)
    page.emulate_media(reduced_motion="no-preference")
    try:
        seen = opened(page, html_of(widget)).root.evaluate(WATCH)
    finally:
        page.emulate_media(reduced_motion="reduce")
    assert len(seen) > 15 and not any("NaN" in picture for picture in seen)
    assert re.findall(r' d="[^"]*"', seen[-1]) == re.findall(r' d="[^"]*"', at_once)
