"""The table in a workbook's sheet, with its merged cells and its formulas."""

from ..errors import InputError, listed
from .grid import from_rows
from .header import SAMPLE, header_line
from .layout import Cells, find_table
from .workbooks import Sheet, read_sheet


def in_workbook(
    content: bytes, old: bool, name: str | None, header: int | None, row_names: bool
) -> Cells:
    """The names and the columns, with any doubts about them."""
    sheet = read_sheet(content, name, old)
    doubts: list[str] = []
    try:
        if header is None:
            header, doubts = header_line(sheet.rows[:SAMPLE], set())
        table = find_table(from_rows(sheet.rows), header, None, row_names, frozenset())
    except InputError as error:
        causes = [] if old else _doubts_on_formulas(sheet.unsaved)
        raise InputError(" ".join([str(error), *causes])) from None
    unsaved = [(line, j) for line, j in sheet.unsaved if line >= header]
    if old and unsaved:  # an empty text is suspected only under a name that has no value at all
        empty = _columns_used(sheet, header) - _columns_used(sheet, header + 1)
        unsaved = [(line, j) for line, j in unsaved if j in empty]
    doubts += _doubts_on_formulas(unsaved)
    if merged := _fill_merged(sheet, table):
        table = find_table(from_rows(sheet.rows), header, None, row_names, frozenset())
        doubts.append(
            f"It has merged cells, at {listed(merged)}. The value is read in each of their rows, "
            "and only in the first of their columns. Check that, or write a value in every cell."
        )
    table.doubts += doubts
    return table


def _doubts_on_formulas(unsaved: list[tuple[int, int]]) -> list[str]:
    if not unsaved:
        return []
    return [
        f"No value was saved for the formula in {listed([_name(*cell) for cell in unsaved], 4)}, "
        "so it is read as missing or as 0. Open the file in a spreadsheet, have it calculated, "
        "and save it."
    ]


def _fill_merged(sheet: Sheet, table: Cells) -> list[str]:
    """Copy each merged value down its rows, and name the blocks that cover a cell of the table."""
    if not sheet.merged:
        return []
    rows = dict(sheet.rows)
    in_table = {table.header, *table.lines.tolist()} & set(rows)
    used = _columns_used(sheet, table.header)
    names = []
    for lines, columns in sorted(sheet.merged, key=lambda block: (block[0][0], block[1][0])):
        top, left = lines[0], columns[0]
        if top not in rows or left not in used or not rows[top][left]:
            continue
        below = [rows[line] for line in lines[1:] if line in in_table and not rows[line][left]]
        for cells in below:
            cells[left] = rows[top][left]
        hides_a_column = top in in_table and top != table.header and used & set(columns[1:])
        if below or hides_a_column:
            names.append(_name(top, left))
    return names


def _columns_used(sheet: Sheet, first_line: int) -> set[int]:
    rows = [cells for line, cells in sheet.rows if line >= first_line]
    return {j for j, column in enumerate(zip(*rows, strict=True)) if any(column)}


def _name(line: int, column: int) -> str:
    from openpyxl.utils import get_column_letter

    return f"{get_column_letter(column + 1)}{line}"
