"""What the six widgets with computed views draw and say, against other routes to the numbers."""

import itertools

import numpy as np
import pytest
from scipy import stats

import glmteach as gt
from glmteach import views
from glmteach.simulation.sampling import run
from glmteach.views import coverage, curvature, shape
from glmteach.views.placing import places

from ..browser import needs_browser
from ..common import SEASONAL
from .pages import has_mark, html_of, marks_of, opened

SCENES = [
    "curvature_explorer",
    "polio_builder",
    "coverage_explorer",
    "selection_explorer",
    "margin_fitter",
    "shape_explorer",
]


def numbers(view):
    return [float(cell.split()[0].rstrip("%")) for cell in view.caption.table.rows[0]]


@pytest.mark.parametrize("link", ["identity", "log"])
def test_the_curvature_explorer_draws_the_models_own_likelihood_score_and_informations(link):
    view = views.curvature_explorer().view(link=link, n=5, draw=3)
    y = np.random.default_rng(0).poisson(4, (curvature.REPLICATES, 5))[2]
    model, truth = gt.GLM(np.ones((5, 1)), y, "poisson", link), {"identity": 4, "log": np.log(4)}
    beta = [truth[link]]
    U, J, I = (
        f(beta).item()
        for f in (model.score, model.observed_information, model.expected_information)
    )
    assert numbers(view) == pytest.approx([y.mean(), U, J, I, I, I], rel=0.04, abs=0.006)
    assert view.caption.text.startswith(f"The counts are {str(y.tolist())[1:-1]}.")
    slope, bend, cloud = view.panels
    for panel, tilt in [(slope, 0), (bend, U)]:
        (curve,) = marks_of(panel, name="ℓ")
        heights = [model.loglik([b]) - model.loglik(beta) - tilt * (b - beta[0]) for b in curve.x]
        assert curve.y == pytest.approx(heights, abs=1e-9)
    for panel, name, degree, size in [(slope, "U", 1, U), (bend, "J", 2, -J), (bend, "I", 2, -I)]:
        (mark,) = marks_of(panel, name=name)
        assert degree * np.polyfit(mark.x, mark.y, degree)[0] == pytest.approx(size)
    assert has_mark(cloud, U / np.sqrt(I), J / I)
    assert has_mark(slope, model.fit().coef, model.fit().loglik - model.loglik(beta))


def test_the_cloud_of_data_sets_is_centred_only_when_its_areas_are_counted():
    dots = views.curvature_explorer().view().panels[2].marks[0]
    centre = [np.average(values, weights=dots.size**2) for values in (dots.x, dots.y)]
    assert centre == pytest.approx([0, 1], abs=0.07) and dots.x.mean() > 0.25


def test_the_three_intervals_are_the_packages():
    X = np.column_stack([np.ones(10), np.linspace(-1, 1, 10)])
    simulation = run(gt.GLM(X, np.ones(10)), np.array([2, 0.5]), coverage.REPLICATES, 3, seed=0)
    y = simulation.responses()[4]
    poisson, quasi = (gt.GLM(X, y, family).fit() for family in ("poisson", "quasipoisson"))
    sandwich = 1.959964 * np.sqrt(np.asarray(poisson.cov("sandwich"))[1, 1])
    halves = [np.ptp(fit.conf_int().iloc[1]) / 2 for fit in (poisson, quasi)] + [sandwich]
    for found, half in zip(coverage._intervals(10, 3).values(), halves, strict=True):
        assert [found.slope[4], found.half[4]] == pytest.approx([poisson.coef.iloc[1], half], 1e-4)


def test_the_poisson_interval_fails_as_theory_says_and_its_misses_are_marked():
    view = views.coverage_explorer().view(dispersion=3)
    rates = [float(cell.split()[0]) for cell in view.caption.table.rows[0][1:]]
    assert rates == pytest.approx([2 * stats.norm.cdf(1.96 / 3**0.5) - 1, 0.95, 0.95], abs=0.02)
    assert [mark.y[3] for mark in view.panels[0].marks[2:5]] == pytest.approx(rates, abs=6e-4)
    (every,), (misses,) = (
        marks_of(view.panels[1], **which)
        for which in ({"name": "intervals"}, {"label": "misses the truth"})
    )
    outside = (every.x[0::3] - 0.5) * (every.x[1::3] - 0.5) > 0
    assert outside.any() and list(misses.y[::3]) == list(every.y[::3][outside])


@pytest.mark.thorough
def test_every_data_set_of_the_coverage_explorer_has_all_three_intervals():
    for n, dispersion in itertools.product([10, 20, 50, 100, 400], coverage.DISPERSIONS):
        for found in coverage._intervals(n, dispersion).values():
            assert np.isfinite(found.slope + found.half).all()


@pytest.mark.parametrize(("data", "tries"), [("the same data", 10), ("new data", 1)])
def test_the_selection_explorer_rejects_as_often_as_independent_tries_would(data, tries):
    view = views.selection_explorer().view(data=data, candidates=10)
    rate, _, error = view.caption.table.rows[0][1].split()
    assert float(rate) == pytest.approx(1 - 0.95**tries, abs=3 * float(error))
    search, chosen, histogram = view.panels
    assert marks_of(histogram, name="rejected")[0].y[2] == pytest.approx(float(rate), abs=6e-4)
    (tried,), (best,) = marks_of(search, label="95% interval"), marks_of(search, name="best")
    low, high = tried.y[0::3], tried.y[1::3]
    assert int(best.x[0]) == 1 + np.abs((low + high) / (high - low)).argmax()
    assert best.y[:2] == pytest.approx(marks_of(chosen, name="intervals")[0].x[:2])


def test_the_margin_fitter_shows_the_table_that_irls_fits():
    widget, table = views.margin_fitter(), gt.load("admissions")
    two = gt.glm("count ~ department * (sex + outcome)", table)
    view = widget.view(margins=2, k=2)
    assert numbers(view)[0] == round(two.deviance, 2)
    assert [panel.x.label for panel in view.panels[1:]] == ["exact", "exact"]
    assert [f"{mu:.1f}" for mu in two.fitted] in [mark.texts for mark in view.panels[0].marks]
    three = gt.glm("count ~ (department + sex + outcome)^2", table)
    first, last = (numbers(widget.view(k=k))[0] for k in (3, 9))
    assert first > last + 0.3 and last == pytest.approx(three.deviance, abs=0.03)


def test_the_margin_fitters_headings_and_examples_name_the_right_cells():
    table, widget = gt.load("admissions"), views.margin_fitter()
    a, men, admitted = table.department == "A", table.sex == "male", table.outcome == "admitted"
    for k, rows in enumerate([a & men, a & admitted, men & admitted], 1):
        before, view = widget.view(k=k - 1), widget.view(k=k)
        assert f"there are {table['count'][rows].sum()} " in view.caption.text
        outline = marks_of(view.panels[0], label="the example below")[0]
        assert list(outline.x[::6].round() - 4 * outline.y[::6]) == list(np.flatnonzero(rows))
        old, new = (marks_of(one.panels[0], name="μ")[0].x for one in (before, view))
        factor = np.ptp(new[:2]) / np.ptp(old[:2])
        assert f"multiplied by {factor:.4f}" in view.caption.text
        assert ("no longer exact" in view.caption.text) == (k == 3)


def test_the_polio_builder_fits_the_ticked_terms():
    widget, polio = views.polio_builder(), gt.load("polio")
    view = widget.view(annual=True, half_yearly=True)
    fit = gt.glm(f"cases ~ time + {SEASONAL}", polio)
    curve, residuals, terms = view.panels
    assert marks_of(curve, name="mean")[0].y ** 2 == pytest.approx(fit.fitted.to_numpy())
    assert marks_of(residuals, name="residuals")[0].y == pytest.approx(fit.residuals().to_numpy())
    fall = gt.glm(f"cases ~ {SEASONAL}", polio).deviance - fit.deviance
    assert marks_of(terms, name="trend", label="in the model")[0].x[1] == pytest.approx(fall)
    assert numbers(view)[:4] == [6, 288.85, 162, 557.90]
    everything = widget.view(annual=True, half_yearly=True, temperature=True, link="identity")
    assert "boundary" in everything.caption.text and "illustrative" in everything.caption.text


def test_the_shape_explorer_draws_the_expected_number_of_months():
    polio = gt.load("polio")
    fit = gt.glm(f"cases ~ time + {SEASONAL}", polio, gt.families.NegativeBinomial(shape=1))
    height, months, _ = views.shape_explorer().view(shape=1).panels
    p = 1 / (1 + fit.fitted)  # with shape 1, the counts are geometric
    assert has_mark(months, range(7), [*(p @ (1 - p) ** y for y in range(6)), ((1 - p) ** 6).sum()])
    knob, loglik = height.marks[-1], stats.geom.logpmf(polio["cases"] + 1, p).sum()
    assert [knob.x[knob.size.argmax()], knob.y[knob.size.argmax()]] == pytest.approx([1, loglik])
    assert height.x.limits[0] < height.x.limits[1]


def test_the_shape_explorers_verdict_agrees_with_the_estimate_and_the_counts():
    fit = gt.glm(f"cases ~ time + {SEASONAL}", gt.load("polio"), "negative_binomial")
    best, widget = fit.model.family.shape, views.shape_explorer()
    for k in shape.SHAPES:
        view = widget.view(shape=k)
        zeros, *_, large = marks_of(view.panels[1], name="expected")[0].y
        assert ("too large" in view.caption.text) == (k > 1.5 * best and zeros < 64 and large < 6)
        assert ("too small" in view.caption.text) == (k < best / 1.5 and zeros > 64)
        assert "-" not in view.caption.text  # the trend is weaker, and its error larger


@pytest.mark.thorough
@pytest.mark.parametrize("name", SCENES)
def test_no_setting_puts_a_dot_a_bar_or_a_label_off_its_panel(name):
    widget = getattr(views, name)()
    for values in itertools.product(*(control.options.values() for control in widget.choices)):
        for panel in widget.view(**dict(zip(widget.controls, values, strict=True))).panels:
            for mark in panel.marks:
                if mark.kind in ("dots", "area", "text"):
                    off = np.abs(np.array(places(panel, mark)) - 0.5) > 0.515
                    assert not off.any(), (values, panel.title)


@needs_browser
def test_the_orange_dot_and_the_slider_move_each_other(page):
    reader = opened(page, html_of(views.shape_explorer()))
    reader.drag_to("Shape k", 1.8)
    slider = reader.root.get_by_label("Shape k", exact=True)
    assert reader.table[0][0] == 1.8 and slider.get_attribute("aria-valuetext") == "1.8"
    reader.handle().press("ArrowLeft")
    assert reader.table[0][0] == 1.4
    before = reader.centre(reader.handle())
    reader.set("Shape k", 20)
    assert reader.centre(reader.handle())[0] > before[0] + 50
