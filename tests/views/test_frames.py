"""Every control of every widget is moved, and what is drawn is compared with a computation."""

import io
import re

import numpy as np
import pandas as pd
import pytest
from PIL import Image
from scipy import stats

import glmteach as gt
from glmteach import views
from glmteach.api import fit_quietly
from glmteach.control.options import Options
from glmteach.drawing.picture import new_figure
from glmteach.drawing.style import drawing
from glmteach.views import frames

from ..common import SEASONAL, cases, counts, model_of

WIDGETS = {
    "stepper": lambda: gt.stepper(gt.glm(f"cases ~ time + {SEASONAL}", gt.load("polio"))),
    "likelihood": views.likelihood_explorer,
    "curvature": views.curvature_explorer,
    "coverage": views.coverage_explorer,
    "newton": views.newton_explorer,
    "race": views.race,
    "irls": views.inside_irls,
    "polio": views.polio_builder,
    "sampling": views.sampling_explorer,
    "tests": views.three_tests,
    "separation": views.separation_explorer,
    "selection": views.selection_explorer,
    "margins": views.margin_fitter,
    "shape": views.shape_explorer,
}


def drawn(widget, **settings):
    """The axes and caption for these settings, with the moving parts left in place."""
    values = {c.name: settings.get(c.name, c.value) for c in widget.renderer.controls}
    last = values.pop(widget.renderer.controls[-1].name)
    with drawing():
        figure = new_figure(*widget.renderer.size)
        caption = widget.renderer.scene(figure, **values)(last)
    return figure.axes, caption


def has_line(axes, x, y, tolerance=1e-6):
    wanted = np.column_stack([np.atleast_1d(x), np.atleast_1d(y)])
    lines = [line.get_xydata() for line in axes.lines]
    return any(d.shape == wanted.shape and np.allclose(d, wanted, 0, tolerance) for d in lines)


def is_drawn(frame):
    ink = (np.asarray(Image.open(io.BytesIO(frame.png)).convert("L")) < 200).mean()
    return 0.01 < ink < 0.5 and bool(frame.caption.text) and "nan" not in frame.caption.html()


@pytest.fixture(autouse=True)
def coarse(monkeypatch):
    """Hundreds of frames are drawn here, and small ones are quicker."""
    monkeypatch.setattr(frames, "DPI", 60)


def repeats(widget):
    """Move every control through its values, and list those that left a picture unchanged."""
    found = []
    for control in widget.renderer.controls:
        live, pictures = widget.controls[control.name], []
        before = live.value
        assert live.description == control.label
        for value in control.options.values():
            live.value = value
            if hasattr(live, "options"):  # the browser shows the option at `index`
                assert live.options[live.index][0] == control.text(value)
            assert bytes(widget.image.value) == widget.frame.png
            assert widget.frame.caption.html() in widget.caption.value
            assert is_drawn(widget.frame), (control.name, value)
            pictures.append(widget.frame.png)
        found += [control.name] * (len(set(pictures)) < len(pictures))
        live.value = before
    return found


def ready(name):
    """A widget at settings where each of its controls has work to do."""
    widget = WIDGETS[name]()
    if name == "race":  # a slow race, which uses all its iterations
        for control, value in {"link": "log", "left": 0.5, "right": 0.5}.items():
            widget.controls[control].value = value
    elif name == "margins":  # the two models part at the third scaling
        widget.controls["k"].value = 3
    elif "k" in widget.controls:
        widget.controls["k"].value = 1
    return widget


@pytest.mark.parametrize("name", WIDGETS)
def test_every_value_of_every_control_draws_a_new_picture(name):
    assert repeats(ready(name)) == []


@pytest.mark.parametrize("name", WIDGETS)
def test_a_picture_without_its_moving_parts_is_noticed(name, monkeypatch):
    monkeypatch.setattr("matplotlib.figure.Figure.draw_artist", lambda *_: None)
    widget = ready(name)
    moving = widget.renderer.controls[-1]
    first, *_, second = moving.options.values()
    one, other = (widget.renderer.frame({moving.name: value}) for value in (first, second))
    assert one.png == other.png and one.caption != other.caption  # which `repeats` reports


@pytest.mark.parametrize("name", WIDGETS)
def test_random_combinations_of_settings_are_drawn(name):
    renderer, rng = WIDGETS[name]().renderer, np.random.default_rng(0)
    for _ in range(4):
        options = {c.name: list(c.options.values()) for c in renderer.controls}
        settings = {key: values[rng.integers(len(values))] for key, values in options.items()}
        assert is_drawn(renderer.frame(settings)), settings


def test_back_and_forward_stop_at_the_ends():
    widget = gt.stepper(counts().fit())
    slider, seen = widget.controls["k"], []
    for button in [widget.back] + [widget.forward] * (slider.max + 1) + [widget.back]:
        button.click()
        seen.append(slider.value)
    assert seen == [*range(slider.max + 1), slider.max, slider.max - 1]
    assert widget.play.max == slider.max


def test_one_output_serves_a_kernel_a_page_and_a_plain_reader():
    fit = counts().fit()
    bundle, about = gt.stepper(fit)._repr_mimebundle_()
    assert "application/vnd.jupyter.widget-view+json" in bundle
    assert bundle["text/html"].count("data:image/png") == len(fit.trace)
    assert bundle["image/png"] in bundle["text/html"] and about["image/png"]["alt"]
    again = gt.stepper(fit)._repr_mimebundle_()[0]
    assert all(bundle[kind] == again[kind] for kind in ("text/html", "image/png", "text/plain"))


def test_the_stepper_draws_the_means_and_the_top_of_the_next_quadratic():
    model = counts("identity")
    widget = gt.stepper(model.fit("newton", start=[7, 5]))
    (means, contours, progress), caption = drawn(widget, k=1)
    x = model.X[:, 1]
    assert has_line(means, x, 7.405843 + 4.990947 * x, 1e-5)
    assert has_line(contours, [7, 7.405843], [5, 4.990947])
    assert has_line(contours, 7.450329, 4.937759)
    assert progress.get_yscale() == "log"
    assert has_line(progress, 1, np.hypot(0.405843, 0.009053))
    assert caption.table.rows[0][1:] == ["7.40584", "4.99095"]


def test_a_chosen_pair_is_labelled_as_a_slice():
    fit = gt.glm(f"cases ~ time + {SEASONAL}", gt.load("polio"))
    (_, contours, _), caption = drawn(gt.stepper(fit, pair=["time", 3]), k=fit.n_iter)
    assert "time" in contours.get_xlabel() and "sin" in contours.get_ylabel()
    assert has_line(contours, *fit.coef.iloc[[1, 3]]) and "slice" in caption.text
    with pytest.raises(gt.InputError, match="Did you mean 'time'"):
        gt.stepper(fit, pair=["tme", 0])
    with pytest.raises(gt.InputError, match="two different"):
        gt.stepper(fit, pair=[1, 1])
    with pytest.raises(gt.InputError, match=r"model.fit\(\)"):
        gt.stepper(fit.model)


FITTED = ("converged", "no_mle", "boundary")


@pytest.mark.filterwarnings("ignore::glmteach.errors.FitWarning")
@pytest.mark.parametrize(
    "case", [c for c in cases("hard") if c["expect"]["outcome"] in FITTED], ids=lambda c: c["name"]
)
def test_the_stepper_works_on_every_hard_fit(case):
    fit = model_of(case).fit()
    renderer = gt.stepper(fit).renderer
    assert all(is_drawn(renderer.frame({"k": k})) for k in (0, 1, fit.n_iter))
    assert fit.message in renderer.frame({"k": fit.n_iter}).caption.text


def test_the_stepper_shows_a_step_that_leaves_the_region():
    fit = fit_quietly(counts("identity"), Options("newton", None), "mean")
    (_, contours, _), caption = drawn(gt.stepper(fit), k=1)
    assert "left the valid region" in caption.text
    assert "invalid means" in [text.get_text() for text in contours.texts]


def test_users_text_stays_text():
    name = r"<b>$\frac$ é"
    table = pd.DataFrame({name: np.arange(9.0), "$y$": gt.load("counts")["y"]})
    table.index = [f"$\\x{i}$" for i in range(9)]
    fit = gt.glm(f"`$y$` ~ `{name}`", table)
    page = gt.stepper(fit)._repr_mimebundle_()[0]["text/html"]  # matplotlib would refuse \frac
    assert "<b>" not in page
    caption = gt.stepper(fit).renderer.frame({"k": 1}).caption.html()
    assert "&lt;b&gt;" in caption and not re.search(r"\$(?!</span>)", caption)
    assert "\\$" in drawn(gt.stepper(fit))[0][0].get_xlabel()
    assert "row $\\x" in fit.plot_diagnostics().alt


def test_the_diagnostic_plot_draws_the_residuals_and_the_influence():
    fit = gt.glm("duration ~ age + temp1", gt.load("hospital"), "gamma", "log")
    picture = fit.plot_diagnostics()
    trend, _, _, influence = picture.figure.axes
    standardised = fit.residuals() / np.sqrt(fit.dispersion * (1 - fit.leverage))
    assert has_line(trend, np.log(fit.fitted), standardised)
    assert has_line(influence, fit.leverage, fit.cooks_distance) and "row 6" in picture.alt


def test_the_likelihood_explorer_draws_the_likelihood_the_score_and_the_pulls():
    x, y = gt.load("counts").to_numpy().T
    mu, settings = np.exp(2 + 0.4 * x), {"intercept": 2.0, "slope": 0.4}
    (_, plane, hill), _ = drawn(views.likelihood_explorer(pulls=False), **settings)
    assert has_line(hill, 0.4, stats.poisson.logpmf(y, mu).sum()) and has_line(plane, 2, 0.4)
    across, up = plane.patches[-1].get_xy()[0] - [2, 0.4]
    assert up / across == pytest.approx(x @ (y - mu) / (y - mu).sum())
    (_, _, pulls), _ = drawn(views.likelihood_explorer(), **settings)
    heights = np.array(pulls.collections[0].get_segments())[:, 1, 1]
    assert heights == pytest.approx([*(x * (y - mu)), x @ (y - mu)])


def test_the_curvature_explorer_has_j_equal_to_i_only_for_the_canonical_link():
    widget = views.curvature_explorer()
    mean, u, j, i, *_ = map(float, drawn(widget, n=5, draw=3)[1].table.rows[0])
    assert [u, j, i] == pytest.approx([5 * (mean - 4) / 4, 5 * mean / 16, 5 / 4], abs=0.006)
    (_, cloud), _ = drawn(widget, link="log")
    (dots,) = cloud.collections
    score, ratio = dots.get_offsets().T
    assert np.allclose(ratio, 1) and score.mean() > 0.25  # the dots are not equally likely
    assert abs(np.average(score, weights=dots.get_sizes())) < 0.07


def test_the_coverage_explorer_shows_the_poisson_interval_failing():
    lanes, caption = drawn(views.coverage_explorer(), dispersion=3)
    rates = [float(cell.split()[0]) for cell in caption.table.rows[0][1:]]
    assert rates == pytest.approx([2 * stats.norm.cdf(1.96 / 3**0.5) - 1, 0.95, 0.95], abs=0.025)
    hits, misses = (np.array(lines.get_segments())[:, :, 0] - 0.5 for lines in lanes[0].collections)
    assert (hits.prod(axis=1) < 0).all() and (misses.prod(axis=1) > 0).all()


def test_a_histogram_counts_what_it_does_not_show():
    _, axes = views.panels()
    views.histogram(axes, [0.1, 0.2, 9, np.nan], stats.norm, (-1, 1), bins=2)
    assert axes.texts[0].get_text() == "1 left out\n1 off the chart"
    assert axes.patches[0].get_data().values == pytest.approx([0, 2 / 3])


def test_the_newton_explorer_marks_the_next_iterate():
    widget, mean = views.newton_explorer(), gt.load("polio")["cases"].mean()
    assert has_line(drawn(widget, start=0.5)[0][0], np.log(0.5) + (mean - 0.5) / 0.5, 0)
    assert "must be positive" in drawn(widget, link="identity", start=3, k=1)[1].text


def test_the_race_draws_each_methods_own_path():
    (plane, _, _), _ = drawn(views.race(left=2, right=12), k=1)
    assert has_line(plane, [7, 7.405843], [5, 4.990947])
    assert has_line(plane, [7, 7.451389], [5, 4.9375])
    assert "invalid means" in drawn(views.race(left=8, right=8))[1].table.rows[0][-1]
    assert drawn(views.race(data="curved"))[1].table.rows[1][-1] == "arrived at step 15"


def test_inside_irls_draws_z_with_the_weights_as_areas():
    (_, working), caption = drawn(views.inside_irls(), example="counts: Poisson, log", k=1)
    x, y = gt.load("counts").to_numpy().T
    eta = np.polyval(np.polyfit(x, np.log(8) + (y - 8) / 8, 1), x)
    z, areas = eta + y / np.exp(eta) - 1, working.collections[0].get_sizes()
    assert has_line(working, x, z) and np.allclose(areas / areas[0], np.exp(eta - eta[0]))
    slope = np.polyfit(x, z, 1, w=np.exp(eta / 2))[0]
    assert float(caption.table.rows[1][2]) == pytest.approx(slope, abs=1e-5)


def test_the_polio_builder_fits_the_ticked_terms():
    widget = views.polio_builder()
    (curve, _), caption = drawn(widget, annual=True, half_yearly=True)
    fit = gt.glm(f"cases ~ time + {SEASONAL}", gt.load("polio"))
    assert np.allclose(curve.lines[-1].get_ydata(), fit.fitted)
    assert caption.table.rows[0][1:4] == ["288.85", "162", "557.90"]
    assert "illustrative" in drawn(widget, temperature=True)[1].text


def test_the_sampling_explorer_counts_its_failures_and_becomes_normal():
    widget = views.sampling_explorer()
    used, failed, *_ = drawn(widget, n=10)[1].table.rows[0]
    numbers = [int(n.replace(",", "")) for n in re.findall(r"[\d,]{2,}", f"{used} {failed}")]
    assert sum(numbers) == 10_000 and "no_mle" in failed
    (_, quantiles, _), caption = drawn(widget, n=100, m=100)
    assert np.abs(np.diff(quantiles.lines[-1].get_xydata()[5:-5])).max() < 0.12
    assert float(caption.table.rows[0][2].split()[0]) == pytest.approx(0.95, abs=0.01)


def test_the_three_tests_have_their_textbook_values():
    widget = views.three_tests()
    wald, ratio = np.log(4) ** 2 * 16 * 4 / 20, 2 * (16 * np.log(1.6) + 4 * np.log(0.4))
    (_, compared), _ = drawn(widget, successes=16, null=0.0)
    assert all(has_line(compared, 0, value, 1e-4) for value in (wald, ratio, 36 / 5))
    assert drawn(widget, successes=20)[1].table.rows[0][1] == "-"


@pytest.mark.parametrize("link", ["logit", "probit", "cloglog"])
def test_the_estimate_vanishes_when_the_point_reaches_the_successes(link):
    widget = views.separation_explorer()
    said = [drawn(widget, link=link, place=place)[1].text for place in (5.001, 5, 4.5)]
    assert "finite." in said[0] and "(quasi-complete" in said[1] and "(complete" in said[2]


@pytest.mark.parametrize(("data", "tries"), [("the same data", 10), ("new data", 1)])
def test_the_selection_explorer_rejects_as_often_as_independent_tries_would(data, tries):
    caption = drawn(views.selection_explorer(), data=data, candidates=10)[1]
    rate, _, error = caption.table.rows[0][1].split()
    assert float(rate) == pytest.approx(1 - 0.95**tries, abs=3 * float(error))


def test_the_margin_fitter_reaches_the_deviance_of_irls():
    widget, table = views.margin_fitter(), gt.load("admissions")
    two = gt.glm("count ~ department * (sex + outcome)", table)
    three = gt.glm("count ~ (department + sex + outcome)^2", table)
    assert drawn(widget, margins=2, k=2)[1].table.rows[0][:3] == [
        f"{two.deviance:.2f}",
        *["0.00%"] * 2,
    ]
    first, last = (float(drawn(widget, k=k)[1].table.rows[0][0]) for k in (3, 9))
    assert first > last + 0.3 and last == pytest.approx(three.deviance, abs=0.15)


def test_the_shape_explorer_draws_the_expected_number_of_months():
    polio = gt.load("polio")
    fit = gt.glm(f"cases ~ time + {SEASONAL}", polio, gt.families.NegativeBinomial(shape=1))
    (months, height, _), _ = drawn(views.shape_explorer(), shape=1)
    p = 1 / (1 + fit.fitted)  # with shape 1, the counts are geometric
    assert has_line(months, range(7), [*(p @ (1 - p) ** y for y in range(6)), ((1 - p) ** 6).sum()])
    assert has_line(height, 1, stats.geom.logpmf(polio["cases"] + 1, p).sum())


def test_the_still_picture_of_firths_fit_has_a_finite_slope_with_no_mle():
    (_, hill, _), caption = drawn(views.separation_explorer(firth=True), place=3)
    x, y = np.array([1, 2, 3, 4, 3, 5, 6, 7, 8, 9]), np.repeat([0, 1], 5)
    fit = gt.glm("y ~ x", {"x": x, "y": y}, "binomial", penalty="firth")
    assert has_line(hill, fit.coef["x"], fit.penalised_loglik) and "(complete" in caption.text


def test_the_frames_that_the_browser_switches_are_the_kernels_own(monkeypatch):
    monkeypatch.setattr(gt.views.stepping, "MOST_EMBEDDED", 3)
    widget = gt.stepper(counts().fit())
    widget._preload()
    layers = [getattr(layer, "value", None) for layer in widget.ready.children]
    assert len(layers) == widget.controls["k"].max + 1 == 3 + layers.count(None) > 3
    for k, png in enumerate(layers):
        widget.controls["k"].value = k
        assert png is None or bytes(png) == widget.frame.png
