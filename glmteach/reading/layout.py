"""Put the names over the columns. No row of data is dropped or shifted in silence."""

import re
import unicodedata
from collections import Counter
from dataclasses import dataclass, field, replace

import numpy as np

from ..errors import InputError, listed, quoted
from .cells import is_word, readings
from .grid import Grid, Integers, Strip
from .header import SAMPLE, data_rows, is_comment, is_rule, rows_to_judge, without_hash

# A first name like these is meant for a column that counts the rows, so another name is missing.
COUNTER = re.compile(
    r"(?i)(.*[_. ])?(id|no|nr|num|number)\.?|#|i|t|obs\w*|row|index|case|subj\w*|patient|unit|run"
    r"|trial|time|day|week|month|year|(?-i:.*I[Dd])"
)


@dataclass
class Cells:
    """A table of text. A first name of "" marks row names. `lines` are the rows' places."""

    names: list[str]
    columns: list[Strip]
    lines: Integers
    sep: str | None
    header: int
    shifted: bool  # the header was one name short
    in_quotes: set[str]  # the columns that are quoted as labels, beside others that are not
    quoted_marks: set[str] = field(default_factory=set)  # such as "N/A", which may be a label
    doubts: list[str] = field(default_factory=list)  # given as warnings, if this table is chosen


def find_table(
    grid: Grid, header: int, sep: str | None, row_names: bool, in_quotes: frozenset[int]
) -> Cells:
    """The names and the columns, without the title, the notes and what is empty."""
    if not len(grid) and not header:
        raise InputError("It is empty. Check that the data were saved.")
    if header and header not in grid.lines:
        raise InputError(f"Line {header} is empty. Give the line of the names as header=.")
    body = grid[np.searchsorted(grid.lines, header, "right") :]
    if header and len(body) and set(body.row(0)) <= {"", "-", "–"}:  # units, where none has any
        body = body[1:]
    if len(body) and is_rule(body.row(0)):
        body = body[1:]
    if len(body) and is_rule(body.row(-1)):
        body = body[:-1]
    if not len(body):
        raise InputError("It has names and no rows under them. Check that the data were saved.")
    size = len(data_rows(body[: rows_to_judge(body.widths[0])].rows())[0])
    names = [f"V{j + 1}" for j in range(size)]
    if header:
        names = without_hash(grid[grid.lines == header].row(0), size)
    names = [unicodedata.normalize("NFC", " ".join(name.split())) for name in names]
    body, doubts = _without_notes(body, names)
    all_longer = (body.widths > len(names)).all()
    if not names[-1] and all_longer and not body.filled_from(len(names)).any():
        names = names[:-1]  # a separator ends each line
        body = replace(body, widths=body.widths - 1)
    # R's write.table has no heading over its row names, so its names start one cell late.
    shifted = bool((body.widths == len(names) + 1).all() and body.filled_from(len(names)).any())
    if shifted and not row_names:
        doubts += _doubts_on_row_names(names, body, header, sep, 0 in in_quotes)
    if shifted:
        names = ["", *names]
    elif row_names:
        names = ["", *names[1:]]
    _require_equal_rows(names, body, sep)
    doubts += _doubts_on_empty_ends(names, body, sep)
    kept = {}
    for j, name in enumerate(names):
        if name:
            kept[j] = name
        elif body.column(j).filled().any():
            kept[j] = "" if j == 0 else f"column {j + 1}"
    if twice := [name for name, count in Counter(kept.values()).items() if count > 1]:
        raise InputError(f"Several columns are called {quoted(twice)}. Rename all but one.")
    if unnamed := [name for j, name in kept.items() if name != names[j]]:
        doubts.append(
            f"Line {header} has no name for {quoted(unnamed)}. Check that the other names are "
            "over the right columns, and add what is missing."
        )
    last_label = next(filter(None, body.row(-1)))
    if re.fullmatch(r"(?i)(grand )?totals?:?|sum:?", last_label):
        doubts.append(
            f"Line {body.lines[-1]} looks like a row of totals. If it is, delete it before you fit."
        )
    columns = [body.column(j) for j in kept]
    marked = {kept[j] for j in in_quotes & set(kept)}
    names = list(kept.values())
    return Cells(names, columns, body.lines, sep, header, shifted, marked, doubts=doubts)


def _require_equal_rows(names: list[str], body: Grid, sep: str | None) -> None:
    named = max((j + 1 for j, name in enumerate(names) if name), default=0)
    unequal = body[(body.widths < named) | body.filled_from(len(names))]
    if not len(unequal):
        return
    cells = "1 cell" if unequal.widths[0] == 1 else f"{unequal.widths[0]} cells"
    message = (
        f"Line {unequal.lines[0]} has {cells}, and there are {len(names)} columns. Correct that "
        "line, or give sep= or header=."
    )
    if sep == " ":
        message += (
            " Put a label or a name with a space in quotation marks, and write NA in an empty "
            "cell. If the columns have fixed widths, give sep='aligned'."
        )
    raise InputError(message)


def _doubts_on_empty_ends(names: list[str], body: Grid, sep: str | None) -> list[str]:
    """An empty cell at the end of a line can hide that the line has one cell too few or many."""
    usual = np.bincount(body.widths).argmax()
    extra = body.widths - usual
    if not extra.any() or not any(names):
        return []
    last = max(j for j, name in enumerate(names) if name)
    empty = ~body.column(last).filled()
    # A stray tab cannot be seen, so it is common. It matters where the last cell may be empty.
    odd = ((extra < 0) & empty) | ((extra > 0) & (sep != "\t" or empty.any() or usual > last + 1))
    if not odd.any():
        return []
    return [
        f"The number of cells in line {listed(body.lines[odd].tolist())} is not the usual one. "
        "Check that the values there are in the right columns, and make the lines alike."
    ]


def _doubts_on_row_names(
    names: list[str], body: Grid, header: int, sep: str | None, in_quotes: bool
) -> list[str]:
    """If the missing name is not the first, then the others are put over the wrong columns."""
    first = body.column(0).texts()
    if not any(first):
        return []  # the rows are only indented
    unique = len(set(first)) == len(first) and all(first)
    start = 0 if first[0] == "0" else 1
    counting = first == list(map(str, range(start, start + len(first))))
    # Between commas, one cell too many may be half of a number, unless numbers have points.
    sample = [cell for _, cells in body[:SAMPLE].rows() for cell in cells]
    whole = sep != "," or in_quotes or any("." in cell and readings(cell) for cell in sample)
    as_r_writes = in_quotes if first[0].isdigit() else in_quotes and not COUNTER.fullmatch(names[0])
    if unique and whole and (as_r_writes or (counting and not COUNTER.fullmatch(names[0]))):
        return []
    cause = f"Line {header} has {len(names)} names, and the rows have {len(names) + 1} cells."
    remedy = (
        "If the first column is the one with no name, give row_names=True. If not, add the "
        "missing name, or give sep= or header=."
    )
    if unique and whole:
        return [f"{cause} The first is read as row names, and the second as '{names[0]}'. {remedy}"]
    raise InputError(f"{cause} {remedy}")


def _without_notes(body: Grid, names: list[str]) -> tuple[Grid, list[str]]:
    """Leave out comments, and words at the foot that an empty line sets apart, such as a source."""
    note = np.zeros(len(body), dtype=bool)
    first = body.column(0)
    hashed = np.flatnonzero(first.data[first.begins] == ord("#"))
    for k, (_, cells) in zip(hashed.tolist(), body[hashed].rows(), strict=True):
        misfit = not 0 <= len(cells) - len(names) <= 1 or cells[0] == "#" or not any(cells[1:])
        note[k] = is_comment(cells) and misfit and (len(names) > 1 or cells[0][:2] == "# ")
    k = len(body)
    while k > 1 and len(body) - k < SAMPLE and _is_prose(body.row(k - 1), names):
        k -= 1
        if body.lines[k] > body.lines[k - 1] + 1:
            note[k:] = True
    if note.all() or not note.any():
        return body, []
    lines = listed(body.lines[note].tolist())
    return body[~note], [f"The text that is not a row, in line {lines}, is left out as a note."]


def _is_prose(cells: list[str], names: list[str]) -> bool:
    """One cell of words; or, between spaces, a sentence that has not the length of a row."""
    filled = [cell for cell in cells if cell]
    if len(filled) == 1:
        return is_word(filled[0]) and sum(map(bool, names)) > 1
    fits = 0 <= len(cells) - len(names) <= 1 and not filled[0].endswith(":")
    return not fits and is_word(filled[0]) and 2 * sum(map(is_word, filled)) > len(filled)
