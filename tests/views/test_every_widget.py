"""What holds for all the widgets alike."""

import functools
import gc
import io
import pkgutil
import weakref

import ipywidgets
import numpy as np
import pytest
from PIL import Image

import glmteach as gt
from glmteach import views

from ..browser import needs_browser
from ..common import SEASONAL
from .pages import html_of, opened

WIDGETS = {
    "stepper": lambda: gt.stepper(gt.glm(f"cases ~ time + {SEASONAL}", gt.load("polio"))),
    "likelihood": views.likelihood_explorer,
    "curvature": views.curvature_explorer,
    "newton": views.newton_explorer,
    "race": views.race,
    "irls": views.inside_irls,
    "polio": views.polio_builder,
    "sampling": views.sampling_explorer,
    "tests": views.three_tests,
    "separation": views.separation_explorer,
    "coverage": views.coverage_explorer,
    "binner": views.residual_binner,
    "selection": views.selection_explorer,
    "margins": views.margin_fitter,
    "shape": views.shape_explorer,
    "cuts": views.cut_point_explorer,
    "correlation": views.correlation_explorer,
}
each_widget = pytest.mark.parametrize("name", WIDGETS)
DARK = "--jp-layout-color0:#111;--jp-content-font-color1:#fff;background:#111"
# Puts each control through its values, last control first, and leaves it at its second. Gives the
# labels of those that changed no picture, and every layout of the page that was seen.
USE_EVERY_CONTROL = """async root => {
    const parts = [root, ...root.querySelectorAll(
        ':scope > :not(style, script), .gt-panel, .gt-controls :is(input, select, button)')];
    const layouts = new Set(), idle = [];
    const look = () => {
        layouts.add(parts.map(part => part.getBoundingClientRect())
            .map(({x, y, height}) => [x, y + scrollY, height].map(Math.round)).join(' '));
        return root.querySelector('.gt-panels').innerHTML;
    };
    look();
    for (const input of [...root.querySelectorAll('.gt-controls :is(input, select)')].reverse()) {
        const [low, high] = [Number(input.min), Number(input.max)], pictures = new Set([look()]);
        const spread = [0, 1, 0.15, 0.3, 0.7, 0.5].map(share => low + share * (high - low));
        const values = input.options ? [...input.options].map(option => option.value).reverse()
            : input.type == 'checkbox' ? [!input.checked, input.checked] : spread;
        for (const value of values) {
            input[input.type == 'checkbox' ? 'checked' : 'value'] = value;
            for (const kind of ['input', 'change']) input.dispatchEvent(new Event(kind));
            await new Promise(requestAnimationFrame);
            pictures.add(look());
        }
        if (pictures.size < 2 && !input.disabled) idle.push(input.getAttribute('aria-label'));
        if ([...pictures].some(picture => /NaN|undefined/.test(picture))) idle.push('NaN');
    }
    return [idle, [...layouts]];
}"""


@functools.cache
def bundle_of(name):
    return WIDGETS[name]()._repr_mimebundle_()


def pixels(png):
    return np.asarray(Image.open(io.BytesIO(png)).convert("L"))


@each_widget
def test_it_is_one_output_with_one_picture(name):
    bundle, about = bundle_of(name)
    assert set(bundle) == {"text/html", "image/png", "text/plain"}
    assert bundle["text/html"].count("data:image/png") == 1 and about["image/png"]["alt"]
    assert bundle["image/png"] in bundle["text/html"] and len(bundle["text/html"]) < 600_000


@each_widget
@pytest.mark.thorough
def test_its_bytes_are_the_same_from_run_to_run(name):
    assert html_of(WIDGETS[name]()) == bundle_of(name)[0]["text/html"]


@each_widget
@pytest.mark.thorough
def test_each_control_changes_the_frame_from_python(name):
    widget = WIDGETS[name]()
    for control in reversed(widget.choices):
        values, seen = list(control.options.values()), set()
        for value in (values[0], values[-1], values[len(values) // 2]):
            widget.controls[control.name].value = value
            seen.add(widget.frame.png)
            assert 0.005 < (pixels(widget.frame.png) < 200).mean() < 0.5
            assert widget.frame.caption.text and "nan" not in widget.frame.caption.text.split()
        assert len(seen) > 1, control.name


@each_widget
@pytest.mark.thorough
def test_a_discarded_widget_is_freed_with_its_parts(name):
    kept = len(ipywidgets.widgets.widget._instances)
    widget = WIDGETS[name]()
    assert isinstance(widget, ipywidgets.Widget)
    parts = [weakref.ref(part) for part in (widget, *widget.controls.values())]
    del widget
    gc.collect()
    assert not any(part() for part in parts)
    assert len(ipywidgets.widgets.widget._instances) == kept


@needs_browser
@each_widget
@pytest.mark.parametrize("width", [1000, pytest.param(390, marks=pytest.mark.thorough)])
def test_every_control_moves_the_picture_and_nothing_else(page, name, width):
    page.set_viewport_size({"width": width, "height": 844})
    reader = opened(page, bundle_of(name)[0]["text/html"], DARK)
    assert reader.root.locator("img").count() == 0 and reader.words
    assert reader.root.bounding_box()["height"] <= 828  # the screen, less the page's margins
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    if width == 390:
        picture = pixels(reader.root.screenshot())
        assert np.median(picture) < 40 and 0.002 < (picture > 200).mean() < 0.15
    idle, layouts = reader.root.evaluate(USE_EVERY_CONTROL)
    assert idle == [] and layouts == layouts[:1]


def test_no_module_hides_a_public_name():
    modules = {module.name for module in pkgutil.iter_modules(views.__path__)}
    assert modules.isdisjoint(views.__all__)
