"""Find the line of column names, among any titles, comments and rules above the data."""

import itertools
import re
from collections import Counter
from dataclasses import dataclass

from ..errors import InputError, listed
from .cells import is_like_a_number, is_word, mostly_numbers, readings
from .grid import Row

SAMPLE = 200  # rows from which the layout is judged
JUDGED = 2000  # cells of those from which the columns' kinds are judged


def rows_to_judge(size: int) -> int:
    """How many rows of this size to look at. Of very long ones, fewer are enough."""
    return min(SAMPLE, 20 + 10 * JUDGED // size)


def data_rows(rows: list[Row]) -> list[list[str]]:
    """Some rows that are clear of any title: later ones, of the width that has most numbers."""
    cells = [row for _, row in reversed(rows) if not is_comment(row) and not is_rule(row)]
    cells = cells or [row for _, row in rows]
    numbers: dict[int, list[int]] = {}
    for row in cells:
        if count := sum(bool(readings(cell)) for cell in row[:10]):
            numbers.setdefault(len(row), []).append(count)
    votes = Counter({size: sum(counts) for size, counts in numbers.items() if len(counts) > 1})
    size = (votes or Counter(map(len, cells))).most_common(1)[0][0]
    same = [row for row in cells if len(row) == size]
    fullest = max(_filled(row) for row in same)
    same = [row for row in same if 2 * _filled(row) >= fullest]
    return same[: min((len(same) + 1) // 2, 5 + JUDGED // size)]


def numeric_columns(data: list[list[str]]) -> list[int]:
    """Which columns of these rows hold numbers?"""
    return [j for j, cells in enumerate(zip(*data, strict=True)) if mostly_numbers(list(cells))]


def is_comment(cells: list[str]) -> bool:
    """Does the row start with #, as a comment does, and not as #1 or #N/A does?"""
    return cells[0][:1] == "#" and not re.fullmatch(r"#\d+|#[\dA-F]{6}|#[A-Z/0]+[!?A]", cells[0])


def is_rule(cells: list[str]) -> bool:
    """Is the row only a line of dashes, as under the names of a printed table?"""
    return all(re.fullmatch(r"[-=_+|: ]*", cell) for cell in cells) and any(
        re.search(r"[-=_]{3}", cell) for cell in cells
    )


def without_hash(names: list[str], size: int) -> list[str]:
    """numpy and others write the names as a comment, and then the # is no column."""
    return names[1:] if names[0] == "#" and len(names) == size + 1 else names


def _filled(cells: list[str]) -> int:
    return len(cells) - cells.count("")


@dataclass(frozen=True)
class Line:
    """How a line compares with the data under it."""

    number: int
    cells: list[str]
    filled: int
    over: list[str]  # its cells above the columns of numbers, but for a blank over row names
    short: bool  # by one cell, as in R's write.table
    long: bool

    @property
    def comment(self) -> bool:
        return is_comment(self.cells)

    @property
    def width(self) -> int:
        """The columns that it would name. Row names need no name."""
        return self.filled + 1 if self.short else self.filled

    @property
    def words(self) -> int:
        return sum(map(is_word, self.over))

    @property
    def has_numbers(self) -> bool:
        return any(map(is_like_a_number, self.over))


def header_line(rows: list[Row], sentences: set[int]) -> tuple[int, list[str]]:
    """The number of the line with the names, and any doubts about that choice.

    `sentences` are the numbers of the lines that read as a title, however many cells they have.
    """
    if not rows:
        raise InputError("It is empty. Check that the data were saved.")
    data = data_rows(rows)
    numeric, size = numeric_columns(data), len(data[0])
    width = sum(map(any, zip(*data, strict=True)))

    def compare(number: int, cells: list[str]) -> Line:
        names = without_hash(cells, size)
        short = len(names) == size - 1 and any(row[-1] for row in data)
        filled = _filled(names)
        if short:
            names = ["", *names]
        elif not names[0] and any(row[0] for row in data):  # a blank is the name of row names
            filled += 1
        over = [names[j] if j < len(names) else "" for j in numeric if j or names[0]]
        return Line(number, cells, filled, over, short, long=any(names[size:]))

    lines = (compare(number, cells) for number, cells in rows if not is_rule(cells))
    if numeric:
        top = list(itertools.islice(lines, rows_to_judge(size)))
        chosen, unsure = _names_or_first_row(_above_numbers(top, width), top, width, sentences)
        unsure |= chosen.has_numbers
    else:
        chosen, unsure = _above_words(list(lines), width)
    for number, cells in rows:  # a title has few numbers, and a table above this one has many
        if number < chosen.number and not is_comment(cells):
            unsure |= any(map(readings, chosen.cells))
            unsure |= sum(bool(readings(cell)) for cell in cells) >= max(2, _filled(cells) / 2)
    if not unsure:
        return chosen.number, []
    return chosen.number, [
        f"Line {chosen.number} is taken for the column names, and anything above it is left out. "
        f"If that is right, give header={chosen.number}. If not, give the number of their line, "
        "or header=0 if there are none."
    ]


def _names_or_first_row(
    chosen: Line, lines: list[Line], width: int, sentences: set[int]
) -> tuple[Line, bool]:
    """A first row with words for numbers, such as "trace", looks like names under a title.

    There are two signs of that: the line above does not read as a title, and the chosen one has a
    label that comes again in its column. Both together settle it, and one alone leaves a doubt.
    """
    above = [line for line in lines if line.number < chosen.number and line.filled >= width]
    above = [line for line in above if not line.long]
    if not above or chosen.short or chosen.comment:
        return chosen, False
    below = [line.cells for line in lines if line.number > chosen.number and line.has_numbers]
    has_label = any(
        cell == other and is_word(cell)
        for cells in below
        for cell, other in zip(chosen.cells, cells, strict=False)
    )
    rivals = [line for line in above if not line.comment and line.number not in sentences]
    if not rivals:
        return chosen, has_label
    first, *others = rivals
    start = next(filter(None, first.cells), "")
    is_title = width == 1 and " " in start
    # Several such lines are notes, like "Author, Bliss", unless the later ones are rows.
    is_note = start.endswith(":") or any(line.words for line in others)
    has_names = not is_title and not is_note and first.words == len(first.over)
    if has_names and has_label:
        return first, False
    return chosen, has_names or has_label


def _above_numbers(lines: list[Line], width: int) -> Line:
    """The last line above the data that has words over the numbers."""
    headings: list[Line] = []
    for line, below in itertools.zip_longest(lines, lines[1:]):
        heading = 2 * line.words >= len(line.over) and 2 * line.width >= width
        heading &= bool(line.over) or line.width >= width
        named = any(not above.long and above.filled >= width for above in headings)
        if line.has_numbers and line.filled >= width and not line.long and not line.comment:
            set_apart = below and below.number > line.number + 1 and not below.has_numbers
            if (named and not (heading and set_apart)) or not (heading or set_apart):
                break  # the data have begun
        follows_names = named and headings[-1].number == line.number - 1
        if line.long and follows_names and readings(line.cells[-1]):
            break  # with a row that is too long
        if heading and not (line.comment and (line.long or line.short)):
            headings.append(line)
    headings = [line for line in headings if not line.comment] or headings[-1:]
    if not headings:
        raise InputError(
            "No line above the data looks like column names. Give the number of their line as "
            "header=, or header=0 if there are none."
        )
    *earlier, last = headings
    earlier = [line for line in earlier if not line.long and not line.short]
    if not last.short and (fuller := [line for line in earlier if line.filled > last.filled]):
        return fuller[-1]
    # A blank line sets a title apart. Without one, the second line may be units, or a bad row.
    if earlier:
        line = earlier[-1]
        rival = line.filled >= last.filled or 0 < line.words == len(line.over)
        if rival and line.number == last.number - 1:
            raise InputError(
                f"Lines {listed([line.number, last.number])} could each be the column names. Give "
                "the number of the right one as header=, and delete any line of units."
            )
    return last


def _above_words(lines: list[Line], width: int) -> tuple[Line, bool]:
    """With no numbers to go by, the first full line. It is in doubt if one name fewer is above."""
    full = [line for line in lines if line.filled >= width and not line.long]
    full = [line for line in full if not line.comment] or full or lines
    if not full:
        raise InputError("It is empty. Check that the data were saved.")
    above = [line for line in lines if line.number == full[0].number - 1 and not line.comment]
    return full[0], any(line.short or line.long for line in above)
