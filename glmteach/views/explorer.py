"""The one widget class. It is live in Jupyter, steps with no kernel, and leaves a picture."""

from collections.abc import Mapping
from typing import Any

import ipywidgets as widgets

from ..drawing.picture import as_base64
from .frames import Control, Frame, Renderer, Scene
from .player import PAUSE, player

Tour = Mapping[str, Mapping[str, Any]]


class Explorer(widgets.VBox):
    """Controls above a picture and its caption. `controls` holds the live widgets by name.

    `tour` gives the settings that are embedded for a reader with no kernel, by label. Unless it is
    given, that is every value of the last control.
    """

    def __init__(
        self,
        title: str,
        scene: Scene,
        controls: list[Control],
        tour: Tour | None = None,
        size: tuple[float, float] = (10.5, 3.9),
    ) -> None:
        super().__init__()
        self.title, self.renderer = title, Renderer(scene, controls, size)
        last = controls[-1]
        self.tour = tour or sweep(last, last.options.values())
        self.controls = {control.name: _widget(control) for control in controls}
        self.width = round(96 * size[0])
        fitted = {"width": "100%", "max_width": f"{self.width}px", "margin": "0"}
        self.image = widgets.Image(format="png", layout=fitted)
        self.caption = widgets.HTML(layout={**fitted, "min_height": "4.5em"})

        *others, moving = self.controls.values()
        rows = (
            [others, self._transport(last, moving)]
            if last.kind == "slider"
            else [[*others, moving]]
        )
        bars = [widgets.HBox(row, layout={"flex_flow": "row wrap"}) for row in rows if row]
        # Over the kernel's picture lies one that the browser switches itself: see `_preload`.
        self.image.layout.grid_area = "1 / 1"
        self.ready = widgets.Stack(layout={"grid_area": "1 / 1"})
        self.children = [*bars, widgets.GridBox([self.image, self.ready]), self.caption]
        for widget in self.controls.values():
            widget.observe(self._update, "value")
        self._update()

    @property
    def frame(self) -> Frame:
        """What is showing now."""
        return self.renderer.frame({name: widget.value for name, widget in self.controls.items()})

    def _update(self, _change: object = None) -> None:
        frame = self.frame
        self.image.value = frame.png
        about = 'aria-live="polite" style="contain:inline-size"'  # a wide table scrolls by itself
        self.caption.value = f"<div {about}>{frame.caption.html()}</div>"

    def _transport(self, control: Control, moving: Any) -> list[Any]:
        """The slider with its back, forward and play buttons."""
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
        moving.continuous_update = True
        return [
            moving,
            self.back,
            self.forward,
            widgets.Label("Play", layout={"margin": "2px 0 2px 1em"}),
            self.play,
        ]

    def _preload(self, frames: Mapping[str, Frame]) -> None:
        """Let a lone slider step through the tour without waiting for the kernel.

        Any other frame is a gap, through which the kernel's picture shows. So does the moment in
        which the browser swaps two frames, which would otherwise flash blank.
        """
        (name, moving), *others = self.controls.items()
        if others or self.ready.children or not isinstance(moving, widgets.IntSlider):
            return
        pngs = {self.tour[label][name]: frame.png for label, frame in frames.items()}
        gap, look = widgets.Box(), self.image.layout
        self.ready.children = [
            widgets.Image(value=pngs[k], layout=look) if k in pngs else gap
            for k in range(moving.max + 1)
        ]
        self.ready.selected_index = moving.value
        widgets.jsdlink((moving, "value"), (self.ready, "selected_index"))

    def __repr__(self) -> str:
        return f"[Widget: {self.title}]"

    def _repr_mimebundle_(self, **options: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        frames = {label: self.renderer.frame(settings) for label, settings in self.tour.items()}
        self._preload(frames)
        now = self.frame
        first = next((i for i, frame in enumerate(frames.values()) if frame == now), 0)
        bundle = super()._repr_mimebundle_(**options) | {
            "text/html": player(self.title, frames, first, self.width),
            "image/png": as_base64(now.png),
            "text/plain": repr(self),
        }
        return bundle, {"image/png": {"alt": self.title, "width": self.width}}


def sweep(control: Control, values: Any) -> Tour:
    """A tour of some values of one control."""
    return {f"{control.label}: {control.text(value)}": {control.name: value} for value in values}


def _widget(control: Control) -> Any:
    common = {"description": control.label, "value": control.value, "tooltip": control.label}
    common["style"] = {"description_width": "initial"}
    spaced = {"margin": "2px 1.5em 2px 2px"}
    if control.kind == "tick":
        return widgets.Checkbox(indent=False, layout={**spaced, "width": "auto"}, **common)
    options = list(control.options.items())
    if control.kind == "menu":
        return widgets.Dropdown(options=options, layout={**spaced, "width": "auto"}, **common)
    common |= {"continuous_update": False, "layout": {"width": f"{21 + len(control.label) // 2}em"}}
    if list(control.options) == [str(k) for k in range(len(options))]:
        return widgets.IntSlider(max=len(options) - 1, **common)
    return widgets.SelectionSlider(options=options, **common)
