"""Turn each column of text into numbers, logical values or words."""

from typing import Any

import numpy as np
import pandas as pd

from ..errors import InputError, quoted, warn
from .cells import ALWAYS_MISSING, is_word, mostly_numbers, readings
from .layout import Cells

SAMPLE = 5000  # cells from which a long column's kind is judged; every cell is then checked


def convert(table: Cells, decimal: str | None, text: list[str], missing: list[str]) -> pd.DataFrame:
    """The DataFrame. Row names become its index."""
    codes = [readings(mark) for mark in missing if readings(mark)]  # -999 also stands for -999.0

    def blank(cell: str) -> bool:
        return cell in missing or any(readings(cell).items() & code.items() for code in codes)

    columns = {
        name: ["" if blank(cell) else cell for cell in cells] if missing else cells
        for name, cells in zip(table.names, table.columns, strict=True)
    }
    samples = {name: cells[:: 1 + len(cells) // SAMPLE] for name, cells in columns.items()}
    numeric = [name for name in columns if name not in text and mostly_numbers(samples[name])]
    numeric = [name for name in numeric if name or not any(map(is_word, columns[name]))]
    evidence = {name: _marks(samples[name]) for name in numeric}
    in_file = {mark for marks in evidence.values() for mark in marks}
    agreed = in_file.pop() if len(in_file) == 1 else None
    found: dict[str, Any] = {}
    for name, cells in columns.items():
        if name in numeric:
            mark = decimal or next(iter(evidence[name]), agreed)
            found[name] = _numbers(name, cells, mark, table)
        else:
            found[name] = _words(name, cells, detect=name not in text)
    frame = pd.DataFrame(found)
    if "" in frame and frame[""].is_unique and frame[""].notna().all():
        return frame.set_index("").rename_axis(None)
    return frame.rename(columns={"": "column 1"})


def _marks(cells: list[str]) -> list[str]:
    """The decimal marks that these cells show beyond doubt, the commoner first."""
    shown = [next(iter(found)) for found in map(readings, cells) if len(found) == 1]
    return sorted(set(shown), key=lambda mark: (-shown.count(mark), mark))


def _numbers(name: str, cells: list[str], mark: str | None, table: Cells) -> Any:
    def place(k: int) -> str:
        return f"{cells[k]!r:.60} in line {table.lines[k]} of the column '{name}'"

    found = list(map(readings, cells))
    doubtful = next((k for k, both in enumerate(found) if len(set(both.values())) > 1), None)
    if mark is None and doubtful is not None:
        mark = _usual_mark(place(doubtful), "," if "," in cells[doubtful] else ".", table.sep)
    mark = mark or "."
    for k, cell in enumerate(cells):
        if found[k] and mark not in found[k]:
            raise InputError(
                f"{place(k)} is not a number when the decimal mark is {mark!r}. Write the whole "
                "column one way, and give that mark as decimal=."
            )
        if not found[k] and is_word(cell):
            raise InputError(
                f"{place(k)} is not a number, and most of that column is. Correct the cell; or "
                f"give missing=[{cell!r:.60}] if it means no value; or text=[{name!r}] if the "
                "column holds labels."
            )
    values = np.array([both.get(mark, np.nan) for both in found])
    whole = (np.abs(values) < 2**53).all() and (values % 1 == 0).all()
    return values.astype(np.int64) if whole else values


def _usual_mark(place: str, used: str, sep: str | None) -> str:
    """Nothing in the file shows whether 1,234 is above a thousand. The separator may suggest it."""
    usual = "," if sep == ";" else "."
    doubt = f"In {place}, the {used!r} could mark decimals or thousands."
    if used != usual and sep != ",":
        raise InputError(f"{doubt} Say which mark is for decimals: decimal='.' or decimal=','.")
    if used == "," or sep == "\t":  # spreadsheets write these in the local way
        taken = "decimals" if used == usual else "thousands"
        warn(f"{doubt} It is read as {taken}. To settle it, give decimal='.' or decimal=','.")
    return usual


def _words(name: str, cells: list[str], detect: bool) -> Any:
    if detect and set(cells) <= ALWAYS_MISSING:
        return np.full(len(cells), np.nan)
    words = pd.Series([None if cell in ALWAYS_MISSING else str(cell) for cell in cells])
    if detect and words.dropna().str.lower().isin(["true", "false"]).all():
        truth = words.str.lower().map({"true": True, "false": False})
        return truth.astype("boolean" if truth.isna().any() else bool)
    spellings: dict[str, list[str]] = {}
    for level in words.dropna().unique():
        spellings.setdefault(level.casefold().rstrip("."), []).append(level)
    # In a short label, such as the genotypes Aa and aa, the case is likely to be meant.
    twins = [found for word, found in spellings.items() if len(found) > 1 and len(word) > 2]
    if detect and twins:
        warn(
            f"The column '{name}' has {quoted(twins[0])}, which will be different levels. "
            f"If that is a slip, correct it; if not, give text=[{name!r}]."
        )
    return words
