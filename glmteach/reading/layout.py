"""Find the separator, the header and the body. No row of data is dropped or shifted in silence."""

import csv
import io
import itertools
import re
import unicodedata
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

from ..errors import InputError, listed, quoted, warn
from .cells import is_word, mostly_numbers, readings
from .files import Row

SEPARATORS = "\t;|, "  # the later ones are the likelier to occur inside a cell
ONE_COLUMN = "\0"
SAMPLE = 200  # rows from which the layout is judged


@dataclass(frozen=True)
class Cells:
    """A table of text. A first name of "" marks row names. `lines` are the rows' places."""

    names: list[str]
    columns: list[list[str]]
    lines: list[int]
    sep: str | None


def split_text(text: str, sep: str | None, header: int | None) -> Cells:
    """The table under the separator given or declared, or else under the first that fits."""
    if declared := re.match(r'"?sep=([^\r\n"])"?[^\w\r\n]*(?=[\r\n])', text, re.IGNORECASE):
        sep, text = sep or declared[1], text[declared.end() :]
    errors = []
    for candidate in [sep] if sep else _candidates(text, header):
        try:
            return find_table(list(_rows(text, candidate)), header, candidate)
        except InputError as error:
            errors.append(error)
    raise errors[0]


def _candidates(text: str, header: int | None) -> list[str]:
    """The separators that split most lines. Where some of them lay bare numbers, only those."""
    splitting: list[str] = []
    numeric = []
    for sep in SEPARATORS + ONE_COLUMN:
        rows = list(itertools.islice(_rows(text, sep, strict=False), SAMPLE + (header or 0)))
        rows = [row for row in rows if row[0] >= (header or 0)]
        # Numbers with decimal commas can be one column, unless the heading has a comma too.
        alone = sep == ONE_COLUMN and rows and not (splitting and "," in rows[0][1][0])
        if rows and (_usual_width(rows) > 1 or alone):
            splitting.append(sep)
            if _numeric_columns(rows):
                numeric.append(sep)
    return numeric or splitting[:1] or [ONE_COLUMN]


def _rows(text: str, sep: str, strict: bool = True) -> Iterator[Row]:
    """The rows that are not empty."""
    lines: Iterator[str] = io.StringIO(text, newline=None)
    if sep == " ":
        lines = (line.replace("\t", " ").strip() + "\n" for line in lines)
    elif strict:  # padding after a closing quote is harmless, but the strict reader refuses it
        padding = re.compile(rf'" +(?={re.escape(sep)}|$)')
        lines = (padding.sub('"', line) for line in lines)
    reader, start = csv.reader(lines, delimiter=sep, skipinitialspace=True, strict=strict), 1
    try:
        for cells in reader:
            if any(cells := [cell.replace("\u200b", "").strip() for cell in cells]):
                yield start, cells
            start = reader.line_num + 1
    except csv.Error:
        if strict:
            raise InputError(
                f"A quotation mark in line {start} is not closed at the end of its cell. "
                "Correct that line."
            ) from None


def _usual_width(rows: list[Row]) -> int:
    return Counter(len(cells) for _, cells in reversed(rows)).most_common(1)[0][0]


def _columns(rows: list[Row]) -> list[list[str]]:
    return [list(c) for c in itertools.zip_longest(*(cells for _, cells in rows), fillvalue="")]


def _numeric_columns(rows: list[Row]) -> list[int]:
    """Judged from the later rows, which are clear of any title."""
    return [j for j, cells in enumerate(_columns(rows[len(rows) // 2 :])) if mostly_numbers(cells)]


def find_table(rows: list[Row], header: int | None, sep: str | None) -> Cells:
    """The names and the columns, without the title, the notes and what is empty."""
    if not rows:
        raise InputError("It is empty. Check that the data were saved.")
    if header == 0:
        names, body = [f"V{j + 1}" for j in range(_usual_width(rows))], rows
    else:
        header = header or _header_line(rows[:SAMPLE], sep)
        heading = dict(rows).get(header)
        if heading is None:
            raise InputError(f"Line {header} is empty. Give the line of the names as header=.")
        body = [row for row in rows if row[0] > header]
        names = _aligned(heading, body, sep)
    names = [unicodedata.normalize("NFC", " ".join(name.split())) for name in names]
    if not body:
        raise InputError("It has names and no rows under them. Check that the data were saved.")
    body, notes = _without_notes(body, names)
    named = max(j + 1 for j, name in enumerate(names) if name)
    for line, cells in body:
        if len(cells) < named or any(cells[len(names) :]):
            raise InputError(
                f"Line {line} has {len(cells)} cell{'s' * (len(cells) > 1)}, and there are "
                f"{len(names)} columns. Correct that line, or give sep= or header=."
            )
    kept = [
        (name or f"column {j + 1}" * (j > 0), cells)
        for j, (name, cells) in enumerate(zip(names, _columns(body), strict=False))
        if name or any(cells)
    ]
    if twice := [name for name, count in Counter(name for name, _ in kept).items() if count > 1]:
        raise InputError(f"Several columns are called {quoted(twice)}. Rename all but one.")
    if notes:
        warn(f"The text under the table, in line {listed(notes)}, is left out as a note.")
    if re.fullmatch(r"(?i)(grand )?totals?:?|sum:?", next(filter(None, body[-1][1]))):
        warn(f"Line {body[-1][0]} looks like a row of totals. If it is, delete it before you fit.")
    return Cells([k[0] for k in kept], [k[1] for k in kept], [line for line, _ in body], sep)


def _aligned(names: list[str], body: list[Row], sep: str | None) -> list[str]:
    """R's write.table has no heading over its row names, so its names start one cell late.

    Between commas, one cell too many is as likely to be half of a number, and stays an error.
    """
    late = body and {len(cells) for _, cells in body} == {len(names) + 1} and sep != ","
    return ["", *names] if late and any(cells[-1] for _, cells in body) else names


def _header_line(rows: list[Row], sep: str | None) -> int:
    """The fullest line above the data that has words over the numbers."""
    numeric = _numeric_columns(rows)
    width = sum(map(any, _columns(rows[len(rows) // 2 :])))
    candidates: dict[int, int] = {}  # from line to the number of cells filled
    for k, (line, cells) in enumerate(rows):
        filled, cells = sum(map(bool, cells)), _aligned(cells, rows[k + 1 :], sep)
        over = [cells[j] for j in numeric if j < len(cells)]
        if not numeric and filled >= width - (not cells[0]):
            return line
        heading = bool(numeric) and 2 * sum(map(is_word, over)) >= len(numeric)
        if any(map(readings, over)) and filled >= width and (candidates or not heading):
            break  # the data have begun
        if heading and 2 * filled >= width:
            candidates[line] = filled
    by_line = dict(rows)
    uncommented = {line: n for line, n in candidates.items() if by_line[line][0][:1] != "#"}
    candidates = uncommented or candidates
    fullest = [line for line, filled in candidates.items() if filled == max(candidates.values())]
    if not fullest:
        raise InputError(
            "No line above the data looks like column names. Give the number of their line as "
            "header=, or header=0 if there are none."
        )
    # A blank line sets a title apart. Without one, the second line may be units, or a bad row.
    if len(fullest) > 1 and fullest[-1] - 1 in by_line:
        raise InputError(
            f"Lines {listed(fullest)} could each be the column names. Give the number of the "
            "right one as header=, and delete any line of units."
        )
    return fullest[-1]


def _without_notes(body: list[Row], names: list[str]) -> tuple[list[Row], list[int]]:
    """Lone words at the foot, set apart by an empty line, such as the source of the data."""
    k = len(body)
    while k > 1 and [is_word(cell) for cell in body[k - 1][1] if cell] == [True]:
        k -= 1
    if k == len(body) or sum(map(bool, names)) < 2 or body[k][0] == body[k - 1][0] + 1:
        return body, []
    return body[:k], [line for line, _ in body[k:]]
