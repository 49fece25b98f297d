"""Cut text into cells at a given separator."""

import csv
import io
import re

import numpy as np

from ..errors import InputError
from .grid import Grid, Strip, as_bytes, from_cells, without_empty_rows

NEW_LINE, QUOTE, TAB = b'\n"\t'


def split(text: str, sep: str, strict: bool = True) -> Grid:
    """The rows that are not empty. A `sep` of " " stands for any run of spaces and tabs."""
    grid = all_at_once(text, sep)
    return row_by_row(text, sep, strict) if grid is None else grid


def all_at_once(text: str, sep: str) -> Grid | None:
    """The same as `row_by_row`, but fast. None unless all quotation marks enclose whole cells."""
    if not sep.isascii():
        return None
    data = as_bytes(text + "\n")
    is_cut = (data == ord(sep)) | (data == NEW_LINE)
    if sep == " ":
        is_cut |= data == TAB
    ends = np.flatnonzero(is_cut)
    if '"' in text:
        quotes = np.flatnonzero(data == QUOTE)
        opening, closing = quotes[::2], quotes[1::2]
        before = is_cut[opening - 1] | (opening == 0)
        if len(quotes) % 2 or not before.all() or not is_cut[closing + 1].all():
            return None
        inside = np.logical_xor.accumulate(data == QUOTE)[ends]
        if np.isin(data[ends[inside]], [NEW_LINE, TAB]).any():
            return None
        ends = ends[~inside]
    begins = np.concatenate([[0], ends[:-1] + 1])
    sizes = ends - begins
    row_ends = np.flatnonzero(data[ends] == NEW_LINE) + 1
    if sep == " ":
        kept = sizes > 0
        begins, sizes, row_ends = begins[kept], sizes[kept], np.cumsum(kept)[row_ends - 1]
    if '"' in text:
        in_quotes = data[begins] == QUOTE
        begins = np.where(in_quotes, begins + 1, begins)
        sizes = np.where(in_quotes, sizes - 2, sizes)
    lines = np.arange(1, len(row_ends) + 1)
    return without_empty_rows(Strip(data, begins, sizes), np.diff(row_ends, prepend=0), lines)


def row_by_row(text: str, sep: str, strict: bool) -> Grid:
    """Python's reader, which also takes a quotation mark or a line break inside a cell."""
    if sep == " ":
        text = "\n".join(line.strip(" ") for line in text.replace("\t", " ").split("\n"))
    else:  # padding after a closing quote is harmless, but the strict reader refuses it
        text = re.sub(rf'(?m)(?<=[^{re.escape(sep)}\n])" +(?={re.escape(sep)}|$)', '"', text)
    reader = csv.reader(io.StringIO(text), delimiter=sep, skipinitialspace=True, strict=strict)
    cells: list[str] = []
    widths, lines = [], [1]
    try:
        for row in reader:
            cells += row
            widths.append(len(row))
            lines.append(reader.line_num + 1)
    except csv.Error:
        if '\\"' in text:  # R's write.table puts a backslash before a quotation mark in a cell
            return row_by_row(text.replace('\\"', '""'), sep, strict)
        raise InputError(
            f"A quotation mark in line {lines[-1]} is not closed at the end of its cell. "
            "Correct that line."
        ) from None
    return from_cells(cells, widths, lines[:-1])
