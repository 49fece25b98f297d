"""What a reader can set, and the ipywidgets control through which Python sets it too."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import ipywidgets as widgets
import numpy as np

from ..errors import unknown


@dataclass(frozen=True)
class Control:
    """A "slider", "menu" or "tick" box. `options` maps what the user reads to the value."""

    name: str
    label: str
    options: Mapping[str, Any]
    value: Any
    kind: str = "slider"

    def __post_init__(self) -> None:
        if self.value not in self.options.values():
            raise unknown(f"value of {self.name}", self.value, self.options.values())


def slider(name: str, label: str, values: Iterable[Any], value: Any) -> Control:
    """A slider over numbers."""
    # numpy's integers cannot go into the page.
    plain = [v.item() if isinstance(v, np.generic) else v for v in values]
    return Control(name, label, {f"{v:z.10g}": v for v in plain}, value)


def spread_out(last: int, most: int) -> set[int]:
    """At most so many of 0 to `last`: all the early ones, and then ever fewer."""
    if last < most:
        return set(range(last + 1))
    later = np.geomspace(most // 2, last, most // 2).round()
    return {*range(most // 2), *map(int, later)}


def menu(name: str, label: str, options: Iterable[str] | Mapping[str, Any]) -> Control:
    """A menu that starts at its first option. No value may be None, which shows as a blank."""
    choices = options if isinstance(options, Mapping) else {word: word for word in options}
    return Control(name, label, choices, next(iter(choices.values())), "menu")


def tick(name: str, label: str, value: bool) -> Control:
    """A tick box."""
    return Control(name, label, {"no": False, "yes": True}, value, "tick")


class OnDemand(widgets.Widget):
    """ipywidgets keeps for ever each widget that it has opened to the page. This one is opened
    only when the page asks for it, to show or to link, and until then it is freed as any object is.
    """

    _wanted = False

    def open(self) -> None:
        if self._wanted:
            super().open()

    def _connect(self) -> None:
        if not self._wanted:
            self._wanted = True
            self._prepare()
            self.open()

    def _prepare(self) -> None:
        """Make the parts that only the page needs. Each is a widget too."""
        self.style.description_width = "initial"

    @property
    def model_id(self) -> Any:
        self._connect()
        return super().model_id

    def _repr_mimebundle_(self, **options: Any) -> Any:
        self._connect()
        return super()._repr_mimebundle_(**options)

    if hasattr(widgets.Widget, "_ipython_display_"):  # how ipywidgets 7, as in Colab, shows one

        def _ipython_display_(self) -> None:
            self._connect()
            super()._ipython_display_()


class Checkbox(OnDemand, widgets.Checkbox):
    """A tick box."""


class Dropdown(OnDemand, widgets.Dropdown):
    """A menu."""


class IntSlider(OnDemand, widgets.IntSlider):
    """A slider that counts from 0."""


class SelectionSlider(OnDemand, widgets.SelectionSlider):
    """A slider over any other values."""


def live(control: Control) -> Any:
    """The ipywidgets control."""
    common = {"description": control.label, "value": control.value}
    options = list(control.options.items())
    if control.kind == "tick":
        return Checkbox(**common)
    if control.kind == "menu":
        return Dropdown(options=options, **common)
    # Each move sends the widget to the page again, so a slider waits until it is let go.
    if list(control.options) == [str(k) for k in range(len(options))]:
        return IntSlider(max=len(options) - 1, continuous_update=False, **common)
    return SelectionSlider(options=options, continuous_update=False, **common)
