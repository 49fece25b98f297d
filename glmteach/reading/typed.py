"""SPSS's files, and what all files that store each column's type have in common."""

import io
import unicodedata
from collections import Counter
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from ..errors import InputError, listed, quoted, unknown, warn
from .cells import numbers_among
from .formats import library

Labels = dict[str, dict[Any, str]]  # for each column that has them, the label of each code


def read_spss(content: bytes, encoding: str | None) -> tuple[pd.DataFrame, Labels]:
    """The codes and their labels. The values that the file declares missing are NaN."""
    pyreadstat = library("pyreadstat", "an SPSS file", "save it from SPSS as CSV")
    try:
        codes, about = pyreadstat.read_sav(
            io.BytesIO(content), encoding=encoding, dates_as_pandas_datetime=True
        )
    except Exception as error:
        raise InputError(
            f"It is an SPSS file that cannot be read ({error}). Save it again, or as CSV."
        ) from None
    return codes, about.variable_value_labels


def finish(frame: pd.DataFrame, labels: Labels, text: list[str], missing: list[str]) -> Any:
    """The table with the types that a text file gives, and with labelled codes as levels."""
    if frame.empty:
        raise InputError("It has no rows or no columns. Check that the data were saved.")
    names = [unicodedata.normalize("NFC", str(name)) for name in frame]
    if twice := [name for name, count in Counter(names).items() if count > 1]:
        raise InputError(f"Several columns are called {quoted(twice)}. Rename all but one.")
    for name in text:
        if name not in names:
            raise unknown("column in text=", name, names)
    numbers = numbers_among(missing)
    columns = {}
    for name, (stored, column) in zip(names, frame.items(), strict=True):
        named = labels.get(str(stored), {})
        absent = ["", *missing, *numbers, *_in_single_precision(numbers, column)]
        absent += [code for code, label in named.items() if label in missing]
        if isinstance(column.dtype, pd.CategoricalDtype):
            levels = column.cat.categories
            columns[name] = column.cat.set_categories(levels[~levels.isin(missing)])
        elif column.dtype.kind in "bmM":
            columns[name] = column.map(str, na_action="ignore") if name in text else column
        else:
            columns[name] = _levels(name, _widened(column.mask(column.isin(absent))), named, text)
    result = pd.DataFrame(columns, index=frame.index)
    if text:
        result.attrs["labels"] = text  # so that a formula does not ask again
    return result


def _in_single_precision(codes: list[float], column: Any) -> list[float]:
    """Stata's float holds 99.9 as 99.9000015, and so does a file that was converted from it."""
    with np.errstate(over="ignore"):
        rounded = [float(np.float32(code)) for code in codes]
    # In a column of doubles, 100,000,000 is not the code 99,999,999.
    is_single = column.dtype == np.float32
    return [code for code in rounded if np.isfinite(code) and (is_single or not code.is_integer())]


def _widened(column: Any) -> Any:
    """Stata stores small numbers in one byte, where a square would overflow."""
    if column.dtype.kind not in "iuf":
        return pd.Series(column.astype(object).where(column.notna(), None).tolist(), column.index)
    values = column.to_numpy(dtype=float, na_value=np.nan)
    whole = (np.abs(values) < 2**53).all() and (values == np.trunc(values)).all()
    return pd.Series(values.astype(np.int64) if whole else values, column.index)


def _levels(name: str, column: Any, labels: Mapping[Any, str], text: list[str]) -> Any:
    """Levels in the order of their codes, if every value has a label or the user asks for it."""
    if not labels and (name not in text or column.dtype.kind not in "iuf"):
        return column
    codes = sorted(column.dropna().unique().tolist())
    used = [code for code in codes if code in labels]
    if not used and name not in text:
        return column
    if len(used) < len(codes) and name not in text and column.dtype.kind in "iuf":
        shown = listed([f"{as_label(code)} is '{labels[code]}'" for code in used], 4)
        warn(
            f"In '{name}', only some values have labels ({shown}), so it is read as numbers. If a "
            f"label means no value, give it as in missing={[labels[used[-1]]]!r}. For levels, give "
            f"text={[name]!r}."
        )
        return column
    levels = [labels.get(code, as_label(code)) for code in codes]
    counts = Counter(levels)  # two codes with one label stay two levels
    levels = [
        f"{level} ({as_label(code)})" if counts[level] > 1 else level
        for level, code in zip(levels, codes, strict=True)
    ]
    return pd.Categorical(column, codes).rename_categories(dict(zip(codes, levels, strict=True)))


def as_label(code: Any) -> str:
    """A code as the name of a level."""
    return code if isinstance(code, str) else str(code).removesuffix(".0")
