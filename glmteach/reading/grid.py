"""Cells as places in the file's bytes, since a Python string for each one would be slow."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..numerics.arrays import Mask
from .cells import Stored

Row = tuple[int, list[str]]  # the number of the line, from 1, and its cells
Integers = NDArray[np.int64]
STORED = "\1"  # put before a workbook's number; no text file has it
SPARE = 32  # bytes after the last cell, so that a piece of this size can be taken from any cell
FIRST_BYTES = np.array([256**count - 1 for count in range(9)], dtype=np.uint64)


@dataclass(frozen=True)
class Strip:
    """Some cells, such as a column. Cell k is `sizes[k]` bytes of UTF-8 from `begins[k]` on."""

    data: NDArray[np.uint8]
    begins: Integers
    sizes: Integers

    def __len__(self) -> int:
        return len(self.begins)

    def __getitem__(self, cells: Any) -> "Strip":
        return Strip(self.data, self.begins[cells], self.sizes[cells])

    def joined(self, end: str) -> str:
        """The cells as they are, each with the character `end` after it."""
        lengths = self.sizes + 1
        ends = np.cumsum(lengths)
        if (width := lengths.max(initial=1)) <= SPARE:  # copy equal pieces, and cut each to size
            pieces = self._pieces(f"V{width}").view(np.uint8).reshape(-1, width)
            joined = pieces[np.tri(width, dtype=bool).take(self.sizes, axis=0)]
        else:
            joined = self.data[
                np.repeat(self.begins + lengths - ends, lengths) + np.arange(ends[-1])
            ]
        joined[ends - 1] = ord(end)
        return joined.tobytes().decode()

    def _pieces(self, kind: str) -> Any:
        """The bytes from each cell's beginning on, as one value of this numpy type."""
        return np.ndarray(len(self.data) - SPARE + 1, kind, self.data, strides=(1,))[self.begins]

    def texts(self) -> list[str]:
        """The cells, without the spaces around them."""
        text = self.joined("\0")
        cells = list(map(str.strip, text.split("\0")[:-1]))
        if STORED in text:
            return [Stored(cell[1:]) if cell[:1] == STORED else cell for cell in cells]
        return cells

    def filled(self) -> Mask:
        """Which cells hold more than spaces?"""
        filled = self.sizes > 0
        unsure = filled & _may_be_space(self.data[self.begins])
        if unsure.any():
            filled[unsure] &= _may_be_space(self.data[self.begins + self.sizes - 1][unsure]) == 0
            unsure &= ~filled
            filled[unsure] = list(map(bool, self[unsure].texts()))
        return filled

    def distinct(self) -> tuple[Integers, "Strip"]:
        """A code for each cell, and a cell for each code. Equal cells mostly share a code."""
        short = self.sizes.max() <= 8
        # Looking for repeats pays where there are many, or in a long column of short cells.
        if not (short and len(self) > 5000) and len(set(self[:40].texts())) > 30:
            return np.arange(len(self)), self
        if short:  # such a cell is compared as an integer
            codes = pd.factorize(self._pieces("<u8") & FIRST_BYTES[self.sizes])[0]
        else:
            codes = pd.factorize(np.array(self.joined("\0").split("\0")[:-1], dtype=object))[0]
        return codes, self[np.diff(np.maximum.accumulate(codes), prepend=-1) > 0]


def _may_be_space(codes: NDArray[np.uint8]) -> Mask:
    return ((codes > 8) & (codes <= 32)) | (codes > 127)


@dataclass(frozen=True)
class Grid:
    """Row k is `widths[k]` cells from `starts[k]` on."""

    cells: Strip
    starts: Integers
    widths: Integers
    lines: Integers

    def __len__(self) -> int:
        return len(self.lines)

    def __getitem__(self, rows: Any) -> "Grid":
        return Grid(self.cells, self.starts[rows], self.widths[rows], self.lines[rows])

    def row(self, k: int) -> list[str]:
        """The cells of one row."""
        return self.cells[self.starts[k] : self.starts[k] + self.widths[k]].texts()

    def rows(self) -> list[Row]:
        """Every row. This is for a few."""
        cells, ends = self._all_cells().texts(), np.cumsum(self.widths)
        spans = zip(self.lines.tolist(), ends.tolist(), self.widths.tolist(), strict=True)
        return [(line, cells[end - width : end]) for line, end, width in spans]

    def _all_cells(self) -> Strip:
        places = np.repeat(self.starts + self.widths - np.cumsum(self.widths), self.widths)
        return self.cells[places + np.arange(len(places))]

    def column(self, j: int) -> Strip:
        """Cell j of each row, which is empty in a row that is too short."""
        there = self.widths > j
        cells = self.cells[np.where(there, self.starts + j, 0)]
        return Strip(cells.data, cells.begins, np.where(there, cells.sizes, 0))

    def filled_from(self, j: int) -> Mask:
        """Which rows have anything in column j or to the right of it?"""
        filled = np.zeros(len(self), dtype=bool)
        rows = np.flatnonzero(self.widths > j)
        filled[rows] = self.cells[self.starts[rows] + j].filled()  # this settles most rows
        rows = rows[~filled[rows]]
        rest = Grid(self.cells, self.starts[rows] + j, self.widths[rows] - j, rows)
        filled[np.repeat(rows, rest.widths)[rest._all_cells().filled()]] = True
        return filled


def as_bytes(text: str) -> NDArray[np.uint8]:
    """The bytes that a `Strip` points into."""
    return np.frombuffer(text.encode(errors="replace") + b" " * SPARE, np.uint8)


def without_empty_rows(cells: Strip, widths: Integers, lines: Integers) -> Grid:
    """The grid of these cells, row after row."""
    grid = Grid(cells, np.cumsum(widths) - widths, widths, lines)
    filled = grid.filled_from(0)
    return grid if filled.all() else grid[filled]


def from_cells(cells: list[str], widths: list[int], lines: list[int]) -> Grid:
    """The grid of cells that are strings already."""
    data = as_bytes("\0".join([*cells, ""]))
    ends = np.flatnonzero(data == 0)
    sizes = np.diff(ends, prepend=-1) - 1
    strip = Strip(data, ends - sizes, sizes)
    return without_empty_rows(strip, np.array(widths, np.int64), np.array(lines, np.int64))


def from_rows(rows: list[Row]) -> Grid:
    """The grid of a workbook's rows."""
    cells = [STORED + cell if isinstance(cell, Stored) else cell for _, row in rows for cell in row]
    return from_cells(cells, [len(row) for _, row in rows], [line for line, _ in rows])
