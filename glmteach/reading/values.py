"""A column as its distinct cells, so that each is checked only once."""

from functools import cached_property

import numpy as np

from .cells import numbers_among
from .grid import Integers, Strip


class Values:
    """Row k holds `distinct[codes[k]]`. The distinct cells are in their order in the file."""

    def __init__(self, name: str, cells: Strip, lines: Integers, marks: list[str]) -> None:
        self.name, self.lines, self.marks = name, lines, set(marks)
        self.codes, self.cells = cells.distinct()
        # The user's marks for no value, as numbers: -999 also stands for -999.0.
        self.missing = numbers_among(marks)

    @cached_property
    def distinct(self) -> list[str]:
        """The cells as strings. The user's marks for no value are empty."""
        cells = self.cells.texts()
        return ["" if cell in self.marks else cell for cell in cells] if self.marks else cells

    def place(self, k: int) -> str:
        """Where the distinct cell k first occurs, for a message."""
        line = self.lines[np.argmax(self.codes == k)]
        return f"{self.distinct[k]!r:.60} in line {line} of the column '{self.name}'"
