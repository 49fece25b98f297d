"""Find what separates the cells of a text file."""

import contextlib
import itertools
import re
from dataclasses import dataclass, replace

from ..errors import InputError, quoted
from .aligned import GAP, by_gaps, by_position
from .cells import ALWAYS_MISSING, is_missing, is_several_numbers, mostly_numbers
from .grid import Row
from .header import SAMPLE, data_rows, header_line, numeric_columns
from .layout import Cells, find_table
from .splitting import split

SEPARATORS = "\t;|, "  # the later ones are the likelier to occur inside a cell
ONE_COLUMN = "\x03"  # no text file has it
ALIGNED = "aligned"


@dataclass(frozen=True)
class Text:
    """A file's text, with what the user has said of its layout."""

    text: str
    header: int | None
    row_names: bool

    def from_line(self, line: int) -> str:
        """The text with the lines above this one emptied, so that line numbers still hold."""
        *above, rest = self.text.split("\n", max(line - 1, 0))
        return "\n" * len(above) + rest if above else rest

    def start(self) -> "Text":
        """Enough lines to judge the layout by. Very long lines are enough sooner."""
        text = self.from_line(self.header or 0)
        lines = re.finditer(r"(?m)^[ \t,;|]*+.+", text)
        ends = [line.end() for line in itertools.islice(lines, SAMPLE)]
        ends = [end for k, end in enumerate(ends) if k < 20 or end < 100_000]
        return replace(self, text=text[: max(ends, default=0)])

    def first_lines(self, header: int) -> list[str]:
        """The line of names, and some under it."""
        return replace(self, header=header).start().text.strip("\n").split("\n")

    def read(self, sep: str) -> Cells:
        """The table under one separator."""
        if "'" in self.start().text and '"' not in self.text:  # R reads 'these' as quoted too
            edge = re.escape(_characters(sep)) + "\n"
            text, count = re.subn(rf"(?<![^{edge}])'([^'\n]*)'(?![^{edge}])", r'"\1"', self.text)
            if count:
                return replace(self, text=text).read(sep)
        header, doubts = self.header, list[str]()
        if header is None:
            start = self.start().text
            rows = split(start, sep, strict=False).rows()
            header, doubts = header_line(rows, _sentences(start, sep))
        grid = split(self.from_line(header), sep)
        in_quotes = _in_quotes(replace(self, header=header + 1).start().text, sep)
        table = find_table(grid, header, sep, self.row_names, in_quotes)
        table.doubts += doubts
        if in_quotes:
            table.quoted_marks = {m for m in ALWAYS_MISSING - {"", "NA"} if f'"{m}"' in self.text}
        return table

    def attempt(self, sep: str) -> Cells | None:
        """The table under this separator, if there is one."""
        with contextlib.suppress(InputError):
            return self.read(sep)
        return None


def split_text(text: str, sep: str | None, header: int | None, row_names: bool) -> Cells:
    """The table under the separator given or declared, or else under the first that fits."""
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    text = text.replace("\u200b", "")
    if declared := re.match(r'"?sep=([^\n"])"?[^\w\n]*(?=\n)', text, re.IGNORECASE):
        sep, text = sep or declared[1], text[declared.end() :]
    source = Text(text, header, row_names)
    if sep == ALIGNED:
        return replace(source, text=by_position(text, header)).read(GAP)
    if sep:
        return source.read(sep)
    return _first_that_fits(source, _candidates(source.start().text))


def _first_that_fits(source: Text, candidates: list[str]) -> Cells:
    errors: dict[str, InputError] = {}
    for sep in candidates:
        try:
            if sep == " ":
                table = _between_spaces(source)
            elif sep == "\t":
                table = _between_tabs(source)
            else:
                table = source.read(sep)
        except InputError as error:
            errors[sep] = error
            continue
        cut = _has_cut_name(table)
        if sep != candidates[-1] and (cut or table.doubts):
            with contextlib.suppress(InputError):
                other = _first_that_fits(source, candidates[candidates.index(sep) + 1 :])
                if cut or (other.header < table.header and not other.doubts):
                    return other
        # A fault under one separator is no reason to take another, if the first is in the names.
        heading = source.first_lines(table.header)[0]
        heading = re.sub(rf'"[^"]*"|\s*{re.escape(sep)}\s*', "", heading.strip())
        if not set(heading) & (set(errors) - {" ", *_characters(sep)}):
            return table
    raise next(iter(errors.values()))


def _sentences(text: str, sep: str) -> set[int]:
    """The lines that read as a sentence: "Beetle data" or "Deaths, by age", not "Site Depth"."""
    found = set()
    for number, line in enumerate(text.split("\n"), 1):
        first, *others = line.strip().split(" ")
        has_case = first[:1].isupper() and any(word.islower() for word in others)
        has_wide_gap = "" in others or "\t" in line
        has_bare_separator = any(sep in word[:-1] for word in [first, *others])
        if has_case and not has_wide_gap and not has_bare_separator:
            found.add(number)
    return found


def _characters(sep: str) -> str:
    return " \t" if sep == " " else sep


def _has_cut_name(table: Cells) -> bool:
    return any(name.count('"') % 2 for name in table.names)


def _candidates(start: str) -> list[str]:
    """The separators that split most lines. Where some of them lay bare numbers, only those."""
    splitting: list[str] = []
    numeric = []
    for sep in SEPARATORS + ONE_COLUMN:
        if sep in start + ONE_COLUMN and (rows := _sample(start, sep)):
            data = data_rows(rows)
            # Numbers with decimal commas can be one column, unless the heading has a comma too.
            alone = sep == ONE_COLUMN and not (splitting and re.search(r",|\t", rows[0][1][0]))
            if len(data[0]) > 1 or (alone and " " not in numeric):
                splitting.append(sep)
                if numeric_columns(data):
                    numeric.append(sep)
    candidates = numeric or splitting[:1] or [ONE_COLUMN]
    may_be_mixed = "\t" in start and not set(splitting) & set(";|,")
    if may_be_mixed and " " not in candidates:
        candidates.append(" ")
    return candidates


def _sample(start: str, sep: str) -> list[Row]:
    try:
        return split(start, sep, strict=False).rows()
    except InputError:  # a quotation mark that never closes, or one cell of enormous length
        return []


def _in_quotes(start: str, sep: str) -> frozenset[int]:
    """The columns where every value is quoted, and not only because it holds the separator."""
    if '"' not in start:
        return frozenset()
    # Each quoted cell becomes one of two marks, which no text file has.
    label, needed = "\4", "\5"
    marked = re.sub(r'"(?:[^"\n]|"")*"', lambda cell: needed if sep in cell[0] else label, start)
    if not (rows := _sample(marked, sep)):
        return frozenset()
    size = len(data_rows(rows)[0])
    columns = zip(*(cells for _, cells in rows if len(cells) == size), strict=True)
    values = [{cell for cell in cells if not is_missing(cell)} for cells in columns]
    # Quotation marks around everything say nothing, unless R's row numbers show who wrote them.
    if all(seen <= {label, needed} for seen in values) and not re.match(r'\s*"1".*\n"2"', start):
        return frozenset()
    return frozenset(
        j for j, seen in enumerate(values) if label in seen and seen <= {label, needed}
    )


def _between_tabs(source: Text) -> Cells:
    """In a typed file, tabs and spaces both serve to line up the columns. In others, tabs count."""
    tabs = source.read("\t")
    start = source.start().attempt(" ")
    if not start or (start.shifted and not tabs.shifted):
        return tabs
    odd = start.names != tabs.names or not all(cells.filled().all() for cells in tabs.columns)
    spaces = source.attempt(" ") if odd else None
    if not spaces:
        return tabs
    inner = _with_spaces(tabs) - _with_spaces(spaces)  # what is left has no quotation marks
    misread = (tabs.shifted and not spaces.shifted) or tabs.header > spaces.header or not inner
    if misread or any(is_several_numbers(cell) or "  " in cell for cell in inner):
        return tabs if source.row_names else _doubting_tabs(source, spaces)
    if spaces.names == tabs.names or _count_numeric(spaces) > _count_numeric(tabs):
        tabs.doubts.append(
            f"It has both tabs and spaces. {min(inner)!r:.60} is read as one cell. If that "
            "is right, give sep='\\t'. If spaces separate cells too, give sep=' '."
        )
    return tabs


def _with_spaces(table: Cells) -> set[str]:
    return {cell for cells in table.columns for cell in cells.distinct()[1].texts() if " " in cell}


def _count_numeric(table: Cells) -> int:
    return sum(mostly_numbers(cells[:SAMPLE].texts()) for cells in table.columns)


def _doubting_tabs(source: Text, table: Cells) -> Cells:
    """Where spaces may not be separators, a name can hold one, and two tabs an empty cell."""
    heading, *body = (re.sub('"[^"]*"', '"', line) for line in source.first_lines(table.header))
    if any((line and "\t" not in line) or re.search(r"\S  +\S|\d +[-.\d]", line) for line in body):
        return table
    names = [part.strip() for part in heading.split("\t") if re.search(r'[^\s"] [^\s"]', part)]
    if table.header and "\t" in heading and not set(names) <= set(table.names):
        table.doubts.append(
            f"It has both tabs and spaces. In line {table.header}, each word of {quoted(names)} "
            "is read as a name. If that is right, give sep=' '. If the first column is the one "
            "with no name, give sep='\\t', row_names=True."
        )
    elif 0 < sum("\t\t" in line.strip() for line in body) < len(body) / 2:
        table.doubts.append(
            "A few lines have two tabs together, which are read as one. If that is right, give "
            "sep=' '. If they stand for an empty cell, give sep='\\t' and correct the line named."
        )
    return table


def _between_spaces(source: Text) -> Cells:
    """Where a label has a space in it, the gaps between the columns must be wider, or lined up."""
    try:
        table = _doubting_tabs(source, source.read(" "))
    except InputError:
        if aligned := _aligned(source, by_gaps(source.text)):
            return _doubting_tabs(source, aligned)
        if not (aligned := _aligned(source, by_position(source.text, source.header))):
            raise
        aligned.doubts.append(
            f"The lines differ in their number of words, so the columns {quoted(aligned.names)} "
            "are read by their position. If that is right, give sep='aligned'."
        )
        return aligned
    # One more word in every row is not always a row name.
    if table.shifted and not source.row_names and not table.in_quotes:
        aligned = _aligned(source.start(), by_gaps(source.start().text))
        first = aligned.columns[0][:1].texts()[0] if aligned else ""
        fits = aligned and aligned.header == table.header and not aligned.shifted
        if fits and (table.doubts or " " not in first):
            return _aligned(source, by_gaps(source.text)) or table
    return table


def _aligned(source: Text, text: str) -> Cells | None:
    """The table in text with marked gaps, unless a cell is empty or has run into the next."""
    table = replace(source, text=text).attempt(GAP)
    if not table or len(table.names) < 2:
        return None
    cells = {cell for column in table.columns for cell in column.distinct()[1].texts()}
    return None if "" in cells or any(map(is_several_numbers, [*cells, *table.names])) else table
