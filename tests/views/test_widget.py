"""The one kind of widget: the documented recipes, and its life as an ipywidgets object."""

import re

import ipywidgets
import pytest
from IPython.core.interactiveshell import InteractiveShell
from IPython.display import display
from IPython.utils.capture import capture_output

from glmteach.classroom.notebooks import WIDGET_VIEW
from glmteach.families import BY_NAME
from glmteach.views import widget as module

from ..browser import needs_browser
from ..common import ROOT
from .pages import html_of, opened


def recipes(page):
    text = (ROOT / "docs" / page).read_text(encoding="utf-8")
    return re.findall(r"(?s)```python\n(.*?)```", text)


@pytest.fixture
def widget():
    space = {}
    exec(next(code for code in recipes("contributing.md") if "Widget(" in code), space)
    return space["widget"]


def test_the_widgets_page_runs():
    space = {}
    for code in recipes("widgets.md"):
        exec(code, space)
    assert space["race"].settings["safeguard"] == "halving"


def test_the_readme_runs_and_its_own_step_parts_from_ours():
    first, second = recipes("../README.md")
    exec(second, {})
    lines, _, last = first.strip().rpartition("\n")
    space = {}
    exec(lines, space)
    assert "my_step and Fisher scoring parted" in eval(last, space).view(k=2).caption.text


@needs_browser
def test_the_recipe_gives_a_widget_that_steps_and_stops_at_its_ends(page, widget):
    assert "both 4." in html_of(widget).partition("<style>")[0]  # the still picture's caption
    reader, means, pictures = opened(page, html_of(widget)), [], set()
    for button in ["Back", *["Forward"] * 4, "Back"]:
        reader.press(button)
        means.append(reader.words[-2])
        pictures.add(reader.root.locator(".gt-panel .area").get_attribute("d"))
    assert "".join(means) == "124884" and len(pictures) == 4


def test_setting_a_control_updates_the_output_that_is_shown(widget, monkeypatch):
    sent = []

    class Output:
        def update(self, bundle, **_):
            sent.append(bundle["text/html"])

    monkeypatch.setattr(module, "display", lambda *_, **__: Output())
    widget._ipython_display_()
    before = widget.frame
    widget.controls["mean"].value = 8
    assert len(sent) == 1 and '"settings":{"mean":8}' in sent[0]
    assert widget.frame.png != before.png and "both 8" in widget.frame.caption.text


def test_in_a_box_it_follows_a_linked_control(widget):
    number = ipywidgets.IntText(1)
    ipywidgets.link((number, "value"), (widget.controls["mean"], "value"))
    ipywidgets.VBox([number, widget])
    number.value = 2
    (output,) = widget.children[0].outputs
    assert '"settings":{"mean":2}' in output["data"]["text/html"]


def test_a_control_that_is_displayed_is_opened_to_the_page(widget):
    """ipywidgets 7 and 8 show a widget in different ways, and .ci/environments runs this on 7."""
    control, shell = widget.controls["mean"], InteractiveShell.instance()
    try:
        with capture_output() as shown:
            display(control)
    finally:
        shell.clear_instance()
    assert control.comm is not None
    (output,) = shown.outputs
    assert output.data[WIDGET_VIEW]["model_id"] == control.comm.comm_id


def test_a_slip_in_the_recipe_is_refused_and_named():
    (code,) = (code for code in recipes("contributing.md") if "Widget(" in code)
    for old, new, words in [
        ('"blue"', '"bleu"', "Unknown look 'bleu'. Did you mean 'blue'?"),
        ('name="bars"', 'shape="circle"', "Unknown shape 'circle'"),
        ("[1, 2, 4, 8], 1)", "[0, 1, 2, 3, 4], 5)", "Unknown value of mean 5"),
        ('{"mean": 4}', '{"maen": 4}', "Unknown control 'maen'"),
        ("telling=", 'steps=["means"], telling=', "Unknown control 'means'"),
        ("width=700", "width=100 * mean", "of the same sizes"),
    ]:
        space = {}
        with pytest.raises(ValueError, match=re.escape(words)):
            exec(code.replace(old, new), space)
            html_of(space["widget"])
    exec(code.replace("[1, 2, 4, 8]", "np.arange(1, 5)"), space)
    assert "both 4." in html_of(space["widget"])


def test_the_page_has_the_code_of_every_family():
    script = (ROOT / "glmteach" / "views" / "browser" / "families.js").read_text(encoding="utf-8")
    table = script.partition("export function rowOf")[2].partition("}[family]")[0]
    assert set(re.findall(r"(\w+):", table)) == set(BY_NAME)
