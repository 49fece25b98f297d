"""The one kind of widget: data, a script that draws them in the page, and a still picture."""

import itertools
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any

import ipywidgets as widgets
import numpy as np
from IPython.display import DisplayHandle, display

from ..drawing.picture import as_base64
from ..errors import unknown
from .controls import Control, OnDemand, live
from .embedding import embed
from .marks import View
from .packing import pack
from .still import WIDTH, Frame


class Widget(OnDemand, widgets.VBox):
    """`scene(**settings)` gives the view for one value of each control.

    The views of all settings go into the page, where the reader needs no kernel. Or, with `given`,
    the script `browser/<name>.js` computes from those data, and `scene` serves only the pictures.

    `steps` names the controls that Back and Forward move, the slowest first. By default it is the
    last control, if that is a slider. `telling` has the settings of the still picture, where the
    first view does not make the point. `phone` lists the panels of each row on a narrow screen.
    A presenter's remote takes at most `presses` of the steps, and then the slides go on.
    `sent` lists the values that go into the page, for a control that has too many.

    Setting one of `controls` changes `frame`, and the widget wherever it is shown. Nothing comes
    back from the page.
    """

    def __init__(
        self,
        name: str,
        title: str,
        scene: Callable[..., View],
        controls: Sequence[Control],
        *,
        invitation: str = "",
        given: Mapping[str, Any] | None = None,
        steps: Sequence[str] | None = None,
        telling: Mapping[str, Any] | None = None,
        phone: Sequence[Sequence[int]] | None = None,
        presses: int | None = None,
        sent: Mapping[str, Collection[Any]] | None = None,
    ) -> None:
        super().__init__()
        if steps is None:
            steps = [control.name for control in controls[-1:] if control.kind == "slider"]
        names = [control.name for control in controls]
        for wanted in [*steps, *(telling or {})]:
            if wanted not in names:
                raise unknown("control", wanted, names)
        self.name, self.title, self.scene, self.choices = name, title, scene, controls
        self.given, self.telling = given, telling or {}
        self._layout = {
            "invitation": invitation,
            "steps": steps,
            "phone": phone,
            "presses": presses,
        }
        self._sent = sent or {}
        self._packed: tuple[list[dict[str, Any]], Mapping[str, Any]] = ([], {})
        self._shown: list[DisplayHandle] = []
        self._frames: dict[tuple[Any, ...], Frame] = {}
        self.controls = {control.name: live(control) for control in controls}
        for control in self.controls.values():
            control.observe(self._update, "value")

    @property
    def settings(self) -> dict[str, Any]:
        """The value of each control."""
        return {name: control.value for name, control in self.controls.items()}

    @property
    def frame(self) -> Frame:
        """The picture and the caption for the controls' values."""
        return self._frame(self.settings)

    def view(self, **changes: Any) -> View:
        """The view for the controls' values, with these changes."""
        with np.errstate(all="ignore"):  # failed fits overflow, and are drawn all the same
            return self.scene(**(self.settings | changes))

    def _frame(self, settings: dict[str, Any]) -> Frame:
        key = tuple(settings.values())
        if key not in self._frames:
            if len(self._frames) >= 32:
                self._frames.clear()
            self._frames[key] = Frame(self.view(**settings))
        return self._frames[key]

    def _offered(self, control: Control) -> dict[str, Any]:
        """The options that the page has, which include whatever Python has set."""
        if control.name not in self._sent:
            return dict(control.options)
        wanted = {*self._sent[control.name], self.settings[control.name]}
        return {text: value for text, value in control.options.items() if value in wanted}

    @property
    def _data(self) -> Mapping[str, Any]:
        if self.given is not None:
            return self.given
        offered = [self._offered(control) for control in self.choices]
        if offered != self._packed[0]:
            every = itertools.product(*(options.values() for options in offered))
            views = [self.view(**dict(zip(self.controls, one, strict=True))) for one in every]
            controls = [
                {"name": c.name, "label": c.label, "kind": c.kind, "options": list(options.items())}
                for c, options in zip(self.choices, offered, strict=True)
            ]
            self._packed = offered, {"controls": controls, **self._layout, **pack(views)}
        return self._packed[1]

    def _repr_mimebundle_(self, **_: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        untouched = self.settings == {control.name: control.value for control in self.choices}
        still = self._frame({**self.settings, **self.telling}) if untouched else self.frame
        script = "scene" if self.given is None else self.name
        data = {**self._data, "settings": self.settings}
        bundle = {
            "text/html": embed(script, data, self.title, still, WIDTH, self.name),
            "image/png": as_base64(still.png),
            "text/plain": repr(self),
        }
        return bundle, {"image/png": {"alt": self.title, "width": WIDTH}}

    def __repr__(self) -> str:
        return f"[Widget: {self.title}]"

    def _ipython_display_(self) -> None:
        bundle, about = self._repr_mimebundle_()
        if output := display(bundle, metadata=about, raw=True, display_id=True):
            self._shown.append(output)

    def _prepare(self) -> None:
        """Inside another ipywidgets box, the same output stands in an Output widget."""
        self._boxed = widgets.Output(layout={"width": "100%"})
        self.children, self.layout.width = [self._boxed], "100%"
        self._update()

    def _update(self, _change: object = None) -> None:
        if not self._shown and not self._wanted:
            return
        bundle, about = self._repr_mimebundle_()
        for output in self._shown:
            output.update(bundle, metadata=about, raw=True)
        if self._wanted:
            shown = {"output_type": "display_data", "data": bundle, "metadata": about}
            self._boxed.outputs = (shown,)
