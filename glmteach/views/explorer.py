"""A widget that the kernel draws. With no kernel it offers saved views, or else one picture."""

from collections.abc import Mapping
from typing import Any

import ipywidgets as widgets
from IPython.display import display

from ..drawing.picture import as_base64
from .frames import Control, Frame, Renderer, Scene
from .player import Tour, player

PAUSE = 900  # milliseconds per frame while playing
WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"


class Explorer(widgets.VBox):
    """Controls above a picture and its caption. `controls` holds the live widgets by name.

    `tours` gives the settings that are saved for a reader with no kernel, under the label of the
    button that chooses them. They must include every setting that a lesson's text names. `telling`
    gives the settings of the one picture for a reader with no scripts, if not the current ones.
    """

    def __init__(
        self,
        title: str,
        scene: Scene,
        controls: list[Control],
        tours: Mapping[str, Tour],
        size: tuple[float, float] = (10.5, 3.9),
        telling: Mapping[str, Any] | None = None,
    ) -> None:
        super().__init__()
        self.add_class("glmteach-live")
        self.title, self.tours, self.renderer = title, tours, Renderer(scene, controls, size)
        self.telling = telling or {}
        self.controls = {control.name: _widget(control) for control in controls}
        fitted = {"width": "100%", "max_width": f"{self.renderer.width}px", "margin": "0"}
        self.image = widgets.Image(format="png", layout={**fitted, "min_width": "720px"})
        self.caption = widgets.HTML(layout={**fitted, "min_height": "4.5em"})

        *others, moving = (_with_readout(c, self.controls[c.name]) for c in controls)
        if controls[-1].kind == "slider":
            rows = [others, [moving, *self._transport(controls[-1])]]
        else:
            rows = [[*others, moving]]
        bars = [widgets.HBox(row, layout={"flex_flow": "row wrap"}) for row in rows if row]
        # Over the kernel's picture lies one that the browser switches itself: see `_preload`.
        self.image.layout.grid_area = "1 / 1"
        self.ready = widgets.Stack(layout={"grid_area": "1 / 1", "min_width": "720px"})
        self.children = [*bars, widgets.GridBox([self.image, self.ready]), self.caption]
        for widget in self.controls.values():
            widget.observe(self._update, "value")
        self._update()

    @property
    def settings(self) -> dict[str, Any]:
        """The value of each control."""
        return {name: widget.value for name, widget in self.controls.items()}

    @property
    def frame(self) -> Frame:
        """What is showing now."""
        return self.renderer.frame(self.settings)

    def _update(self, _change: object = None) -> None:
        frame = self.frame
        self.image.value = frame.png
        about = 'aria-live="polite" style="contain:inline-size"'  # a wide table scrolls by itself
        self.caption.value = f"<div {about}>{frame.caption.html()}</div>"

    def _transport(self, control: Control) -> list[Any]:
        """The back, forward and play buttons of a slider."""
        moving = self.controls[control.name]
        position, top = "index" if hasattr(moving, "index") else "value", len(control.options) - 1

        def button(label: str, step: int) -> Any:
            made = widgets.Button(description=label, layout={"width": "6.5em"})
            made.on_click(
                lambda _: setattr(
                    moving, position, min(max(getattr(moving, position) + step, 0), top)
                )
            )
            return made

        self.back, self.forward = button("Back", -1), button("Forward", 1)
        self.play = widgets.Play(
            getattr(moving, position), max=top, interval=PAUSE, show_repeat=False
        )
        widgets.jslink((self.play, "value"), (moving, position))
        return [
            self.back,
            self.forward,
            widgets.Label("Play", layout={"margin": "2px 0 2px 1em"}),
            self.play,
        ]

    def _preload(self) -> None:
        """Let a lone slider step through the tour without waiting for the kernel.

        Any other frame is a gap, through which the kernel's picture shows. So does the moment in
        which the browser swaps two frames, which would otherwise flash blank.
        """
        (name, moving), *others = self.controls.items()
        if others or self.ready.children or not isinstance(moving, widgets.IntSlider):
            return
        saved = [settings for tour in self.tours.values() for settings in tour.values()]
        pngs = {settings[name]: self.renderer.frame(settings).png for settings in saved}
        gap, look = widgets.Box(), self.image.layout
        self.ready.children = [
            widgets.Image(value=pngs[k], layout=look) if k in pngs else gap
            for k in range(moving.max + 1)
        ]
        self.ready.selected_index = moving.value
        widgets.jsdlink((moving, "value"), (self.ready, "selected_index"))

    def __repr__(self) -> str:
        return f"[Widget: {self.title}]"

    @property
    def _still(self) -> Frame:
        return self.renderer.frame({**self.settings, **self.telling})

    def _html(self) -> str:
        return player(self.title, self.tours, self.renderer, self.frame, self._still)

    def _without_kernel(self) -> tuple[dict[str, Any], dict[str, Any]]:
        png = as_base64(self._still.png)
        bundle = {"text/html": self._html(), "image/png": png, "text/plain": repr(self)}
        return bundle, {"image/png": {"alt": self.title, "width": self.renderer.width}}

    def _repr_mimebundle_(self, **options: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        bundle, about = self._without_kernel()
        return super()._repr_mimebundle_(**options) | bundle, about

    def _ipython_display_(self) -> None:
        """Two outputs, of which browser/widget.css shows one. In a single output JupyterLab
        would always choose the live view, which is an error once its kernel has gone.
        """
        self._preload()
        bundle, about = self._without_kernel()
        display(bundle, metadata=about, raw=True)
        display({WIDGET_VIEW: super()._repr_mimebundle_()[WIDGET_VIEW]}, raw=True)


def _with_readout(control: Control, widget: Any) -> Any:
    """A slider's own readout can be typed in, and then shows a value that is not drawn."""
    if control.kind != "slider":
        return widget
    readout = widgets.Label(layout={"min_width": "2.5em"}).add_class("gt-value")
    widgets.dlink((widget, "value"), (readout, "value"), control.text)
    return widgets.HBox([widget, readout], layout={"margin": "0 1em 0 0"}).add_class("gt-slider")


def _widget(control: Control) -> Any:
    common = {"description": control.label, "value": control.value, "tooltip": control.label}
    common["style"] = {"description_width": "initial"}
    spaced = {"margin": "2px 1.5em 2px 2px"}
    if control.kind == "tick":
        return widgets.Checkbox(indent=False, layout={**spaced, "width": "auto"}, **common)
    options = list(control.options.items())
    if control.kind == "menu":
        return widgets.Dropdown(options=options, layout={**spaced, "width": "auto"}, **common)
    common |= {"readout": False, "layout": {"width": f"{15 + len(control.label) // 2}em"}}
    if list(control.options) == [str(k) for k in range(len(options))]:
        return widgets.IntSlider(max=len(options) - 1, **common)
    return widgets.SelectionSlider(options=options, **common)
