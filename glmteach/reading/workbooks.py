"""The cells of an Excel workbook."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from typing import Any

from ..errors import InputError, quoted, unknown
from .cells import Stored
from .files import require_small
from .formats import library
from .grid import Row

MOST_CELLS = 10_000_000  # a workbook's empty cells take no space in its file
# Strict Open XML is the usual format under other names, which openpyxl does not know.
STRICT = b"http://purl.oclc.org/ooxml/"
USUAL = {
    b"spreadsheetml/main": b"spreadsheetml/2006/main",
    b"officeDocument/relationships": b"officeDocument/2006/relationships",
}
# Read row by row, openpyxl reports neither merged cells nor which values are those of formulas.
MERGED = re.compile(rb"""mergeCell\s[^>]*?ref=["']([A-Z]+\d+:[A-Z]+\d+)""")
FORMULA = re.compile(
    rb"<(?:\w+:)?c\b(?P<cell>[^<>]*)>\s*<(?:\w+:)?f\b[^<>]*(?:/>|>[^<]*</[\w:]+>)"
    rb"\s*(?:<(?:\w+:)?v\b[^<>]*>(?P<value>[^<]*))?"
)


@dataclass
class Sheet:
    """The rows that are not empty, and the places where a cell may not be what it seems."""

    rows: list[Row]
    merged: list[tuple[range, range]]  # the lines, from 1, and the columns, from 0
    unsaved: list[tuple[int, int]]  # the line and the column of each formula with no saved value


Sheets = dict[str, tuple[bool, Callable[[], Sheet]]]  # is it visible, and how to read it


def read_sheet(content: bytes, sheet: str | None, old: bool) -> Sheet:
    """The sheet named, or the only visible one that has any cells."""
    try:
        with warnings.catch_warnings(action="ignore"):  # they are about styles, which we ignore
            sheets = _xls(content) if old else _xlsx(content)
            if sheet is not None and sheet not in sheets:
                raise unknown("sheet", sheet, sheets)
            names = [sheet] if sheet else [name for name, (shown, _) in sheets.items() if shown]
            found = {name: sheets[name][1]() for name in names}
    except InputError:
        raise
    except Exception:  # a damaged file can fail in any of the layers under the library
        kind = "Excel .xls workbook, or it has a password" if old else ".xlsx workbook"
        raise InputError(f"It is not a sound {kind}. Save it again, or as CSV.") from None
    filled = {name: page for name, page in found.items() if page.rows}
    if len(filled) > 1:
        raise InputError(
            f"The sheets {quoted(filled)} all hold data. Choose one, as in "
            f"sheet={max(filled, key=lambda name: len(filled[name].rows))!r}."
        )
    return next(iter((filled or found).values()), Sheet([], [], []))


def _xlsx(content: bytes) -> Sheets:
    import openpyxl

    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        require_small(sum(entry.file_size for entry in archive.infolist()))
        about = b"".join(archive.read(name) for name in archive.namelist() if "workbook" in name)
        if STRICT in about:
            content = _with_usual_names(archive)
    book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)

    def read(page: Any) -> Sheet:
        page.reset_dimensions()  # the size that a sheet declares is often wrong
        with page._get_source() as source:
            xml = source.read()
        bounds = [openpyxl.utils.range_boundaries(cells.decode()) for cells in MERGED.findall(xml)]
        merged = [(range(top, low + 1), range(left - 1, right)) for left, top, right, low in bounds]
        rows = _cells(page.iter_rows(values_only=True))
        return Sheet(rows, merged, _unsaved(xml, b"fullCalcOnLoad" in about))

    return {p.title: (p.sheet_state == "visible", partial(read, p)) for p in book.worksheets}


def _with_usual_names(strict: zipfile.ZipFile) -> bytes:
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name in strict.namelist():
            part = strict.read(name)
            for old, new in USUAL.items():
                part = part.replace(STRICT + old, b"http://schemas.openxmlformats.org/" + new)
            archive.writestr(name, part)
    return file.getvalue()


def _unsaved(xml: bytes, to_be_computed: bool) -> list[tuple[int, int]]:
    """A program that writes formulas leaves their values out, or gives 0 for all of them."""
    from openpyxl.utils import coordinate_to_tuple

    if b"f>" not in xml:  # this is much faster than the search
        return []
    formulas = FORMULA.findall(xml)
    all_zero = to_be_computed and all(value in (b"", b"0") for _, value in formulas)
    places = []
    for cell, value in formulas:
        is_empty_text = not value and re.search(rb"""\bt=["']str""", cell)
        if (all_zero or not value) and not is_empty_text:
            for name in re.findall(rb"""\br=["'](\w+)""", cell):
                line, column = coordinate_to_tuple(name.decode())
                places.append((line, column - 1))
    return places


def _xls(content: bytes) -> Sheets:
    xlrd = library("xlrd", "an old Excel workbook (.xls)", "save it from Excel as .xlsx or CSV")
    options = {"file_contents": content, "logfile": io.StringIO(), "ragged_rows": True}
    try:
        book = xlrd.open_workbook(formatting_info=True, **options)  # for the merged cells
    except Exception:  # a fault in the styles must not hide the data
        book = xlrd.open_workbook(**options)

    def value(cell: Any) -> Any:  # all of these are stored as numbers
        if cell.ctype == xlrd.XL_CELL_DATE:
            moment = xlrd.xldate_as_datetime(cell.value, book.datemode)
            return moment.time() if cell.value < 1 else moment
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code[cell.value]
        if cell.ctype == xlrd.XL_CELL_NUMBER and cell.value.is_integer():
            return int(cell.value) if abs(cell.value) < 2**53 else cell.value
        return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value

    def values(row: list[Any]) -> list[Any]:
        while row and row[-1].ctype in (xlrd.XL_CELL_BLANK, xlrd.XL_CELL_EMPTY):  # only a style
            row.pop()
        return [value(cell) for cell in row]

    def read(page: Any) -> Sheet:
        rows = _cells(map(values, page.get_rows()))
        bounds = page.merged_cells
        merged = [(range(top + 1, low + 1), range(left, right)) for top, low, left, right in bounds]
        # Here a formula with no saved value is an empty text, which a formula may also give.
        unsaved = [
            (k + 1, j)
            for k in range(page.nrows)
            for j, kind in enumerate(page.row_types(k))
            if kind == xlrd.XL_CELL_TEXT and not page.cell_value(k, j)
        ]
        return Sheet(rows, merged, unsaved)

    return {page.name: (not page.visibility, partial(read, page)) for page in book.sheets()}


def _cells(sheet: Iterable[Iterable[Any]]) -> list[Row]:
    rows: list[Row] = []
    width = 0
    for number, values in enumerate(sheet, 1):
        cells = [_as_text(value) for value in values]
        if any(cells):
            rows.append((number, cells))
            width = max(width, len(cells))
        if len(rows) * width > MOST_CELLS:
            raise InputError(f"It spans over {MOST_CELLS:,} cells, the limit. Save a smaller part.")
    return [(number, cells + [""] * (width - len(cells))) for number, cells in rows]


def _as_text(value: Any) -> str:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return Stored(value)
    if isinstance(value, datetime.datetime):
        return str(value).removesuffix(" 00:00:00")
    return "" if value is None else re.sub("[\0-\x08]", "", str(value)).strip()
