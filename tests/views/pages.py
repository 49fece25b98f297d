"""Put a widget on a page, and use it as a reader would."""

import contextlib

import numpy as np
import pytest

from glmteach import views

from ..browser import chromium

DRAGGABLE = {
    "race": views.race,
    "likelihood": views.likelihood_explorer,
    "newton": views.newton_explorer,
    "separation": views.separation_explorer,
    "hypotheses": views.three_tests,
}


def html_of(widget):
    return widget._repr_mimebundle_()[0]["text/html"]


@contextlib.contextmanager
def strict_page(*size):
    """A page on which an error in a script, or a request, fails the tests."""
    with chromium(*size) as page:
        errors = []
        page.set_default_timeout(8_000)
        page.emulate_media(reduced_motion="reduce")  # so that each picture is there at once
        page.on("pageerror", lambda error: errors.append(str(error)))
        yield page
        assert errors == page.outside == []


@pytest.fixture(scope="module")
def page():
    with strict_page(1100, 900) as page:
        yield page


def opened(page, content, style=""):
    head = '<!doctype html><meta name="viewport" content="width=device-width">'
    page.goto("about:blank")  # in a reused document, Chromium loses some pointer events
    page.set_content(f'{head}<body style="font:14px sans-serif;{style}">{content}')
    return Reader(page.locator(".glmteach").first)


class Reader:
    """The hands and eyes of someone using one widget."""

    def __init__(self, root):
        self.root, self.page = root, root.page

    def set(self, label, value):
        control = self.root.get_by_label(label, exact=True)
        if isinstance(value, bool):
            control.set_checked(value)
        elif control.get_attribute("type") == "range":
            for k in range(int(control.get_attribute("max")) + 1):
                control.fill(str(k))
                if control.get_attribute("aria-valuetext").split(": ")[-1] == str(value):
                    return
            raise AssertionError(f"{label} never reads {value}")
        elif isinstance(value, str):
            control.select_option(label=value)
        else:
            control.fill(str(value))
            control.press("Enter")

    def press(self, button, times=1):
        for _ in range(times):
            self.root.get_by_role("button", name=button, exact=True).click()

    def slide(self, k):
        self.root.locator(".gt-transport [type=range]").fill(str(k))

    def handle(self, name=""):
        return self.root.locator(".handle" + f"[aria-label*='{name}']" * bool(name)).first

    def centre(self, handle):
        handle.scroll_into_view_if_needed()
        box = handle.bounding_box()
        return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2

    def drag(self, handle, across, down):
        x, y = self.centre(handle)
        self.page.mouse.move(x, y)
        self.page.mouse.down()
        self.page.mouse.move(x + across, y + down, steps=3)
        self.page.mouse.up()

    def drag_to(self, name, value, down=False):
        """Drag a handle along one axis until it says that it has this value."""
        handle = self.handle(name)
        low, high, (x, y) = -400, 400, self.centre(handle)
        self.page.mouse.move(x, y)
        self.page.mouse.down()
        for _ in range(14):
            by = (low + high) / 2
            self.page.mouse.move(*((x, y - by) if down else (x + by, y)))
            now = float(handle.get_attribute("aria-valuenow"))
            if now == pytest.approx(value):
                break
            low, high = (by, high) if now < value else (low, by)
        self.page.mouse.up()
        assert now == pytest.approx(value)

    @property
    def words(self):
        return self.root.locator(".gt-words > p").inner_text()

    @property
    def table(self):
        """The rows under the heading, with numbers as numbers."""

        def read(text):
            try:
                return float(text.replace("−", "-").replace(",", "").split(" ±")[0])
            except ValueError:
                return text

        rows = self.root.locator(".gt-numbers tbody tr")
        return [
            [read(cell) for cell in row.strip("\n").split("\t")]
            for row in rows.all_inner_texts()
            if row.strip()
        ]

    @property
    def picture(self):
        return self.root.locator(".gt-panels").screenshot()

    def results(self, states, wanted):
        """What the widget computes in each of these states, through a JavaScript function."""
        each = f"state => ({wanted})(root.widget.update(state))"
        return self.root.evaluate(f"(root, states) => states.map({each})", states)


def frames(reader, settings=None):
    """The table at each step, after setting the controls that have these labels."""
    for label, value in (settings or {}).items():
        reader.set(label, value)
    slider, tables = reader.root.locator(".gt-transport [type=range]"), []
    for k in range(int(slider.get_attribute("max")) + 1):
        reader.slide(k)
        tables.append(reader.table)
    return tables


def marks_of(panel, **wanted):
    """The panel's marks that have these attributes."""
    return [m for m in panel.marks if all(getattr(m, k) == v for k, v in wanted.items())]


def has_mark(panel, x, y, tolerance=1e-6):
    """Does some mark of the panel have exactly these places?"""
    wanted = np.column_stack([np.atleast_1d(x), np.atleast_1d(y)])
    found = [np.column_stack([mark.x, mark.y]) for mark in panel.marks]
    return any(d.shape == wanted.shape and np.allclose(d, wanted, 0, tolerance) for d in found)
