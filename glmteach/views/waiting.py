"""A widget that gives nothing away before the reader has used it."""

from typing import Any

from .widget import Widget


class Waiting(Widget):
    """`frame` and the still picture show the outcome, but the page opens at the beginning.

    `given["opening"]` has the values that the page takes in place of those controls' own. Once
    Python sets such a control, the page follows it.
    """

    def _update(self, change: Any = None) -> None:
        assert self.given is not None
        for name, control in self.controls.items():
            if change and control is change["owner"]:
                self.given["opening"].pop(name, None)
        super()._update(change)
