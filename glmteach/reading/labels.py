"""Read a column of labels, and warn of those that a model would not treat as the user expects."""

import re
import unicodedata
from typing import Any

import numpy as np
import pandas as pd

from ..errors import listed, quoted, warn
from .cells import ALWAYS_MISSING, Stored, is_infinity, is_word, readings
from .layout import Cells
from .values import Values

GROUP = re.compile(r"\d+ ?(\+|or more)|[<>≤≥]=? ?\d+|\d+ ?[-–] ?\d+")  # 3+, <5 or 1-2
MOST_GROUPS = 12


def as_labels(values: Values, asked: bool, table: Cells) -> Any:
    """The column as text, or as logical values. `asked` says that it was named in `text=`."""
    labels = values.distinct
    if not "".join(labels).isascii():  # ü may be stored as one character or as two
        labels = [unicodedata.normalize("NFC", label) for label in labels]
    if values.missing:  # -999 also stands for -999.0
        codes = set(values.missing)
        labels = ["" if codes & set(readings(label).values()) else label for label in labels]
    levels = [label for label in dict.fromkeys(labels) if label not in ALWAYS_MISSING]
    if not asked and not levels:
        return np.full(len(values.codes), np.nan)
    marks = ALWAYS_MISSING.intersection(labels)
    absent = _missing_marks(values, levels, marks, asked, table)
    cells: list[Any] = labels
    if absent:
        cells = [None if label in absent else label for label in labels]
    if not asked and all(level.lower() in ("true", "false") for level in levels):
        truth = pd.array([cell and cell.lower() == "true" for cell in cells], dtype="boolean")
        return truth[values.codes] if absent else truth.to_numpy(dtype=bool)[values.codes]
    if not asked and values.name:
        _warn_of_twins(values.name, levels)
    if Stored in set(map(type, cells)):
        cells = [cell and str(cell) for cell in cells]
    return pd.Series(cells).array.take(values.codes)


def _missing_marks(
    values: Values, levels: list[str], marks: set[str], asked: bool, table: Cells
) -> set[str]:
    """Which of these marks mean no value? NA may be North America, and N/A may be an answer."""
    name, written, in_quotes = values.name, sorted(marks - {""}), values.name in table.in_quotes
    is_code = written == ["NA"] and all(re.fullmatch("[A-Z]{2}", level) for level in levels)
    # R puts quotation marks around every label, and writes only a bare NA for no value.
    labels = sorted(marks & table.quoted_marks) if in_quotes else []
    if not asked:
        doubtful = labels
        among_codes = is_code and len(levels) > 1
        if not in_quotes and (among_codes or all(map(is_infinity, levels))):
            doubtful = written
        if doubtful:
            warn(
                f"In the column '{name}', {quoted(doubtful)} is read as no value, but it looks "
                f"like a label. If it is one, give text={[name]!r}. If not, give "
                f"missing={doubtful!r}."
            )
        return marks
    if not written or is_code or "" in values.marks:
        return marks & {""}
    if in_quotes or (levels and not any(map(is_word, levels))):  # among digits, NA is no label
        return marks - set(labels)
    warn(
        f"The column '{name}' is read as text, so {quoted(written)} will be a level. If that means "
        f"no value, give missing={written!r}. If only an empty cell does, give missing=['']."
    )
    return marks & {""}


def _warn_of_twins(name: str, levels: list[str]) -> None:
    """Levels that differ only in case, spaces, a last full stop or what cannot be seen."""
    text = unicodedata.normalize("NFKC", "\0".join(levels)).casefold() + "\0"
    text = re.sub(r"[\s\xad\u200b-\u200f\u2060\ufeff]+", "", text).replace(".\0", "\0")
    keys = text.translate(str.maketrans("‐–—−’", "----'")).split("\0")[:-1]
    if len(set(keys)) == len(keys):
        return
    spellings: dict[str, list[str]] = {}
    for key, level in zip(keys, levels, strict=False):
        spellings.setdefault(key, []).append(level)
    for key, twins in spellings.items():
        # In the genotypes AA, Aa and aa, the case is meant.
        if len(twins) > 1 and not re.fullmatch(r"(([a-z])\2)+", key):
            warn(
                f"The column '{name}' has {listed([repr(str(twin)) for twin in twins])}, which "
                f"will be different levels. If that is a slip, correct it; if not, give "
                f"text={[name]!r}."
            )
            return


def is_grouped_count(values: Values) -> bool:
    """Is this a few levels such as 0, 1, 2 and 3+? If so, the user is told."""
    levels = sorted(set(values.distinct) - ALWAYS_MISSING)
    groups = [level for level in levels if not level.isdigit()]
    few = len(levels) <= min(MOST_GROUPS, len(values.codes) / 2)
    if not few or not all(map(GROUP.fullmatch, groups)):
        return False
    warn(
        f"The column '{values.name}' has {quoted(groups)} among its numbers, so it is read as "
        f"labels. If that is right, give text={[values.name]!r}. If not, correct those cells."
    )
    return True


def in_formula(name: str) -> str:
    """A column's name as it is typed in a formula."""
    return name if re.fullmatch(r"[A-Za-z][A-Za-z0-9_.]*", name) else f"`{name}`"
