"""Turn each column of text into numbers, logical values or labels."""

from typing import Any

import numpy as np
import pandas as pd

from ..errors import listed, quoted, warn
from .cells import is_infinity, is_word, mostly_numbers, readings
from .labels import as_labels, in_formula, is_grouped_count
from .layout import Cells
from .numbers import Numbers
from .values import Values

SAMPLE = 500  # cells from which a long column's kind is judged; every cell is then checked


def convert(table: Cells, decimal: str | None, text: list[str], missing: list[str]) -> pd.DataFrame:
    """The DataFrame. Row names become its index."""
    columns = {
        name: Values(name, cells, table.lines, missing)
        for name, cells in zip(table.names, table.columns, strict=True)
    }
    numeric = {name: Numbers(columns[name]) for name in columns if name not in text}
    numeric = {name: found for name, found in numeric.items() if _holds_numbers(found)}
    settled = list(text)
    for name, found in list(numeric.items()):
        has_words = found.plain is None and any(map(is_word, found.values.distinct))
        if has_words and (not name or name in table.in_quotes or is_grouped_count(found.values)):
            del numeric[name]
            settled.append(name)
    in_file = {mark for found in numeric.values() for mark in found.marks}
    agreed = in_file.pop() if len(in_file) == 1 else None
    frame: dict[str, Any] = {}
    for name, values in columns.items():
        if name in numeric:
            mark = decimal or next(iter(numeric[name].marks), agreed)
            frame[name] = numeric[name].read(mark, table.sep)
        else:
            frame[name] = as_labels(values, name in text, table)
    if digits := [name for name in numeric if name and name in table.in_quotes]:
        factors = [f"factor({in_formula(name)})" for name in digits]
        warn(
            f"The numbers in {quoted(digits)} are in quotation marks, as R writes the levels of a "
            "factor. They are read as numbers, and a model would give them one slope. For levels, "
            f"write {listed(factors)} in the formula, or give text={text + digits!r}."
        )
    result = _with_row_names(pd.DataFrame(frame, copy=False))
    if settled := [name for name in settled if name]:
        result.attrs["labels"] = settled  # so that a formula does not ask again
    return result


def _holds_numbers(found: Numbers) -> bool:
    values = found.values
    if found.plain is not None:
        return not np.isnan(found.plain).all()
    # Even steps could fall in with a pattern in the rows, so the steps are by the golden ratio.
    n = len(values.codes)
    rows = np.arange(n) if n <= SAMPLE else (np.arange(SAMPLE) * 0.618034 % 1 * n).astype(int)
    sample = [values.distinct[code] for code in values.codes[rows]]
    if any(map(is_word, sample)):
        return mostly_numbers(sample)
    if any(readings(cell) and not is_infinity(cell) for cell in values.distinct):
        return True
    # With no finite number, INF and none are labels. A sign, or a program's spelling, says not.
    spelled = set(filter(is_infinity, values.distinct))
    signed = any(cell[0] in "+-" for cell in spelled)
    return signed or (bool(spelled) and set(values.distinct) <= {"Inf", "inf", "NA", "NaN", ""})


def _with_row_names(frame: pd.DataFrame) -> pd.DataFrame:
    if "" not in frame:
        return frame
    if frame[""].is_unique and frame[""].notna().all():
        return frame.set_index("").rename_axis(None)
    return frame.rename(columns={"": "column 1"})
