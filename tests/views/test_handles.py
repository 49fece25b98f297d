"""The draggable widgets under a mouse, a finger and a keyboard."""

import io
import re

import numpy as np
import pytest
from PIL import Image

from glmteach import views

from ..browser import needs_browser
from ..common import sliced
from .pages import DRAGGABLE, html_of, opened

pytestmark = needs_browser
HTML = {}
# For each widget: what its first handle must redraw, and what pointing at a marker must say.
MOVES = {
    "race": (".path", r"iterate \d+: β = \(\d"),
    "likelihood": (".mean, .score, .bar.purple", r"Row \d: x = .*μ = \d"),
    "newton": (".tangent, .parabola", r"Iterate \d: β = .*U = "),
    "separation": (".mean", r"Row \d: x = .*probability \d"),
    "hypotheses": (".thick.bar", r"The estimate: \d"),
}


@pytest.fixture(params=sliced(DRAGGABLE, 3))
def name(request):
    if request.param not in HTML:
        HTML[request.param] = html_of(DRAGGABLE[request.param]())
    return request.param


def state(reader):
    return reader.root.evaluate("root => JSON.stringify(root.widget.state)")


def colours(png):
    return np.asarray(Image.open(io.BytesIO(png)).convert("RGB")).astype(int)


def moves_the_picture(reader):
    """Does a drag redraw every panel? The handles are hidden, since they would move anyway."""
    handle = reader.handle()

    def panels():
        hidden = ".handle, .gt-tip { visibility: hidden }"
        return [one.screenshot(style=hidden) for one in reader.root.locator(".gt-panel").all()]

    before = panels()
    reader.drag(handle, -22, -22)
    return all(old != new for old, new in zip(before, panels(), strict=True))


def test_a_drag_redraws_every_panel_and_the_test_can_fail(page, name):
    reader = opened(page, HTML[name])
    shapes = reader.root.locator(MOVES[name][0])
    before = shapes.evaluate_all("all => all.map(one => one.getAttribute('d'))")
    assert moves_the_picture(reader)
    after = shapes.evaluate_all("all => all.map(one => one.getAttribute('d'))")
    assert (
        before and before != after and "NaN" not in reader.root.locator(".gt-panels").inner_html()
    )
    blind = HTML[name].replace("this.layer.insertBefore(", "((node) => node)(")
    assert blind != HTML[name] and not moves_the_picture(opened(page, blind))


def test_every_handle_has_a_name_and_follows_the_keys_and_a_scaled_pointer(page, name):
    reader = opened(page, HTML[name], "transform:scale(0.8);transform-origin:0 0")
    page.evaluate("window.heard = []; document.onkeydown = event => heard.push(event.key); 0")
    for handle in reader.root.locator(".handle").all():
        assert handle.get_attribute("role") == "slider" and handle.get_attribute("aria-label")
        before, spoken = state(reader), handle.get_attribute("aria-valuetext")
        handle.press("ArrowLeft")
        assert state(reader) != before and handle.get_attribute("aria-valuetext") != spoken
        handle.press("ArrowRight")
        assert handle.get_attribute("aria-valuetext") == spoken
        start = np.array(reader.centre(handle))
        reader.drag(handle, 21, -21)
        assert np.abs(reader.centre(handle) - start - [21, -21]).min() < 5
    handle.press("PageDown")
    assert page.evaluate("heard") == ["PageDown"]


def test_pointing_shows_the_numbers(page, name):
    reader, said = opened(page, HTML[name]), []
    for mark in reader.root.locator(".gt-panel .gt-mark").all()[:12]:
        page.mouse.move(*reader.centre(mark))
        said += reader.root.locator(".gt-tip:visible").all_inner_texts()
    assert re.search(MOVES[name][1], "\n".join(said))
    page.mouse.move(0, 0)
    assert reader.root.locator(".gt-tip:visible").count() == 0


@pytest.mark.thorough
def test_on_a_phone_the_panels_stack_and_a_finger_drags_without_scrolling(page, name):
    options = {"viewport": {"width": 390, "height": 700}, "has_touch": True, "is_mobile": True}
    phone = page.context.browser.new_page(**options)
    reader = opened(phone, HTML[name] + '<div style="height:2000px"></div>')
    assert phone.evaluate("document.documentElement.scrollWidth") <= 390
    boxes = [one.bounding_box() for one in reader.root.locator(".gt-panel").all()]
    # Two rows, which share one screen with the caption.
    assert min(box["height"] for box in boxes) > 190 and len({box["y"] for box in boxes}) == 2
    touch = phone.context.new_cdp_session(phone)
    for handle in reader.root.locator(".handle").all():
        (x, y), before, scroll = reader.centre(handle), state(reader), phone.evaluate("scrollY")
        assert handle.bounding_box()["width"] >= 40
        for kind, by in [
            ("touchStart", 0),
            ("touchMove", 15),
            ("touchMove", 30),
            ("touchEnd", None),
        ]:
            points = [] if by is None else [{"x": x + by, "y": y - by}]
            touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
        assert state(reader) != before and phone.evaluate("scrollY") == scroll
    phone.close()


def test_a_dark_theme_is_followed_and_only_blue_is_made_lighter(page):
    dark = "--jp-layout-color0:#111;--jp-content-font-color1:#fff"
    reader = opened(page, html_of(views.race()), dark)
    reader.press("Forward", 3)
    pixels = colours(reader.picture).reshape(-1, 3)
    assert (np.median(pixels, axis=0) == 0x11).all() and (pixels == 255).all(axis=1).any()
    for method in ("newton", "irls"):
        colour = bytes.fromhex(views.METHODS[method]["color"][1:])
        assert (pixels == list(colour)).all(axis=1).sum() > 20
    red, _, blue = pixels.T
    assert ((red < 130) & (blue > 230)).sum() > 20


def test_a_typed_number_is_always_the_one_that_is_drawn(page):
    reader = opened(page, html_of(views.separation_explorer()))
    box = reader.root.get_by_label("x of the moving failure")
    for typed, drawn in [("100", 9.5), ("5.0004", 5), ("", 5), ("5.001", 5.001)]:
        box.fill(typed)
        box.press("Enter")
        assert (
            float(box.input_value())
            == float(reader.handle().get_attribute("aria-valuenow"))
            == drawn
        )
