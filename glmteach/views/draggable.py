"""A widget that computes in the browser. Python sets its start, and draws its still picture."""

from typing import Any

from IPython.display import DisplayHandle, display

from .embedding import embed
from .explorer import Explorer
from .frames import Control, Scene


class Draggable(Explorer):
    """`browser/<name>.js` does the work, from `given` and the values of `controls`.

    Setting a control from Python changes `frame`, and restarts the widget where it is shown.
    Nothing comes back from the browser: a drag does not change `controls`.
    """

    def __init__(
        self,
        name: str,
        given: dict[str, Any],
        title: str,
        scene: Scene,
        controls: list[Control],
        size: tuple[float, float] = (10.5, 3.9),
    ) -> None:
        self.name, self.given = name, given
        self._shown: list[DisplayHandle] = []
        super().__init__(title, scene, controls, {}, size)

    def _html(self) -> str:
        given = {**self.given, "settings": self.settings}
        return embed(self.name, given, self.title, self.frame, self.renderer.width)  # type: ignore[arg-type]

    def _update(self, _change: object = None) -> None:
        super()._update()
        for output in self._shown:
            bundle, about = self._without_kernel()
            output.update(bundle, metadata=about, raw=True)

    def _ipython_display_(self) -> None:
        bundle, about = self._without_kernel()
        if output := display(bundle, metadata=about, raw=True, display_id=True):
            self._shown.append(output)
