"""Choose a table among the objects of an R file, and give its columns pandas' types."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from ..errors import InputError, quoted, unknown, warn
from .r_objects import ONLY, RObject, read_objects
from .typed import Labels


def read_r(content: bytes, sheet: str | None, encoding: str | None) -> tuple[pd.DataFrame, Labels]:
    """The table named, or the only one: a data frame, a table of counts, or a matrix."""
    name, table = _choose(read_objects(content, encoding), sheet)
    try:
        if table.is_a("data.frame"):
            return _frame(table)
        if table.is_a("table"):
            return _to_pandas(_counts(table), []), {}
        return _to_pandas(_matrix("", table), _margin(table, 0)), {}
    except InputError:
        raise
    except (ValueError, TypeError, IndexError) as error:
        raise InputError(
            f"The table '{name}' is not sound ({error}). In R, save it with write.csv."
        ) from None


def _choose(objects: dict[str, RObject], sheet: str | None) -> tuple[str, RObject]:
    frames: dict[str, RObject] = {}
    buried: dict[str, RObject] = {}  # in a list that holds other things too
    arrays: dict[str, RObject] = {}
    for name, value in objects.items():
        parts = dict(_parts(name, value))
        found = {key: part for key, part in parts.items() if part.is_a("data.frame")}
        if len(found) == len(parts):
            frames |= found
        else:
            buried |= found
        if value.kind == "numbers" and (value.is_a("table") or len(value.get("dim")) == 2):
            arrays[name] = value
    tables = frames | buried | arrays
    if not tables:
        raise InputError(
            f"It is an R file with no data frame in it, only {quoted(objects)}. In R, make one "
            "with data.frame, and save it with saveRDS or write.csv."
        )
    if sheet is not None:
        if sheet not in tables:
            raise unknown("table in sheet=", sheet, tables)
        return sheet, tables[sheet]
    # Beside a data frame, a matrix or a table of counts is likely to be a result.
    first, *others = frames or arrays or buried
    if others:
        raise InputError(
            f"It is an R file with the tables {quoted([first, *others])}. Choose one, as in "
            f"sheet={first!r}."
        )
    if buried and first not in buried:
        warn(
            f"The table '{first}' is read, but the file also has {quoted(buried)}. If that is "
            f"right, give sheet={first!r}. If not, give sheet={next(iter(buried))!r}."
        )
    return first, tables[first]


def _parts(name: str, value: RObject) -> Iterator[tuple[str, RObject]]:
    """What is in a list, named as in R. An object with a class, such as a fit, stays whole."""
    is_plain = "class" not in value.attributes or value.is_a("list") or value.is_a("by")
    if value.kind != "list" or not is_plain or value.is_a("data.frame"):
        yield name, value
        return
    keys = list(value.get("names")) or [""] * len(value.values)
    prefix = "" if name == ONLY else name
    for k, (key, part) in enumerate(zip(keys, value.values, strict=False), 1):
        if key and keys.count(key) == 1:
            yield from _parts(f"{prefix}${key}" if prefix else key, part)
        else:
            yield from _parts(f"{prefix}[[{k}]]", part)


def _frame(frame: RObject) -> tuple[pd.DataFrame, Labels]:
    names = _words(frame.get("names"))
    if len(set(names)) < len(frame.values):
        raise InputError("Several of its columns have the same name, or none. In R, rename them.")
    columns: list[tuple[str, Any]] = []
    labels: Labels = {}
    for name, column in zip(names, frame.values, strict=True):
        dimensions = len(column.get("dim"))
        if column.kind not in ("numbers", "text") or dimensions > 2:
            warn(f"The column '{name}' is not one number or label for each row, and is left out.")
        elif dimensions == 2:
            columns += _matrix(name, column)
        else:
            columns.append((name, _vector(name, column)))
        if column.is_a("haven_labelled") and "labels" in column.attributes:
            codes = column.attributes["labels"]
            labels[name] = dict(zip(_plain(codes).tolist(), codes.get("names"), strict=False))
    return _to_pandas(columns, frame.get("row.names")), labels


def _to_pandas(columns: list[tuple[str, Any]], rows: Any) -> pd.DataFrame:
    table = pd.DataFrame(dict(enumerate(values for _, values in columns)))
    table.columns = pd.Index([name for name, _ in columns])
    # R stores the row names 1 to n as a missing value and n.
    if np.ma.is_masked(rows) or len(rows) != len(table):
        return table.set_axis(pd.RangeIndex(1, len(table) + 1))
    return table.set_axis(pd.Index(np.asarray(rows).tolist()))


def _counts(counts: RObject) -> list[tuple[str, Any]]:
    """One row for each cell, as R's as.data.frame gives it: the first factor changes fastest."""
    shape = tuple(counts.get("dim"))
    names = counts.attributes["dimnames"].get("names") if counts.get("dimnames") else []
    columns = []
    for k, codes in enumerate(np.unravel_index(np.arange(len(counts.values)), shape, order="F")):
        name = names[k] if names and names[k] else f"Var{k + 1}"
        columns.append((name, _factor(codes, _margin(counts, k) or range(1, shape[k] + 1), False)))
    return [*columns, ("Freq", _numbers(counts))]


def _matrix(name: str, matrix: RObject) -> list[tuple[str, Any]]:
    """A column for each of its columns, named as write.csv names them."""
    rows, count = matrix.get("dim")
    values = _vector(name, matrix)
    numbered = [str(j + 1) if name else f"V{j + 1}" for j in range(count)]
    names = _words(_margin(matrix, 1)) or numbered
    if name:
        names = [name] if count == 1 else [f"{name}.{part}" for part in names]
    return [(names[j], values[j * rows : (j + 1) * rows]) for j in range(count)]


def _margin(array: RObject, axis: int) -> list[str | None]:
    """The names of the rows or the columns, if they have any."""
    margins = array.get("dimnames")
    return list(margins[axis].values) if margins else []


def _vector(name: str, column: RObject) -> Any:
    if column.is_a("factor"):
        codes = np.ma.filled(column.values, 0).astype(int) - 1
        return _factor(codes, column.get("levels"), column.is_a("ordered"))
    if column.kind == "numbers" and (column.is_a("Date") or column.is_a("POSIXct")):
        return _dates(name, column)
    if column.is_a("integer64"):  # kept in the bytes of doubles, and the smallest stands for NA
        values = np.asarray(column.values, dtype=float).view(np.int64)
        return np.where(values == np.iinfo(np.int64).min, np.nan, values)
    if column.is_a("haven_labelled"):  # a column from Stata or SPSS, with its codes for no value
        stored = pd.Series(_plain(column))
        declared = stored.isin(column.get("na_values"))
        if "na_range" in column.attributes:
            declared |= stored.between(*column.get("na_range"))
        return stored.mask(declared).to_numpy()
    return _plain(column)


def _plain(column: RObject) -> Any:
    if column.kind != "numbers":
        return np.array(column.values, dtype=object)
    if column.values.dtype.kind != "b":
        return _numbers(column)
    truth, mask = np.array(column.values), np.ma.getmaskarray(column.values)
    return pd.arrays.BooleanArray(truth, mask) if mask.any() else truth


def _numbers(column: RObject) -> Any:
    return np.ma.filled(np.ma.asarray(column.values).astype(float), np.nan)


def _factor(codes: Any, levels: Any, ordered: bool) -> Any:
    """The codes count from 0, and -1 is no value. addNA makes a level of no value."""
    absent = "<NA>" if "NA" in list(levels) else "NA"
    words = pd.Index([absent if level is None else str(level) for level in levels])
    return pd.Categorical(words, words.unique(), ordered).take(codes, allow_fill=True)


def _dates(name: str, column: RObject) -> Any:
    stored = _numbers(column)
    finite = np.where(np.abs(stored) < 1e12, stored, np.nan)  # pandas overflows on larger ones
    if column.is_a("Date"):
        dates = pd.to_datetime(finite, unit="D", errors="coerce")
    else:
        dates = pd.to_datetime(finite, unit="s", errors="coerce", utc=True)
    if (dates.isna() & ~np.isnan(stored)).any():
        warn(f"In '{name}', the dates that are infinite or too far off are read as missing.")
    return dates


def _words(values: Any) -> list[str]:
    return ["NA" if value is None else value for value in values]
