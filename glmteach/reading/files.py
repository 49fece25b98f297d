"""From a file to text, or to a workbook's cells."""

import codecs
import datetime
import io
import re
import warnings
import zipfile
from pathlib import Path
from typing import Any

from ..errors import InputError, quoted, unknown, warn

LIMIT = 50_000_000  # bytes: over half a million rows of ten numbers
MOST_CELLS = 10_000_000  # a workbook's empty cells take no space in its file
WORKBOOK = b"PK\x03\x04"
# UTF-32's little-endian mark starts with UTF-16's, so it must be tried first.
MARKS = {
    "utf-32": (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE),
    "utf-16": (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE),
    "utf-8": (codecs.BOM_UTF8,),
}
CODE_PAGES = [f"cp{number}" for number in (1252, 1250, 1251, *range(1253, 1258), 932, 936, 949)]
# Signs of a wrong code page: an undefined byte, two alphabets in a word, or a symbol inside one.
GARBLED = re.compile(
    "\ufffd|[a-z][\u0370-\u06ff]|[\u0370-\u06ff][a-z]|[a-z][\xa1-\xb3\xb6\xb8-\xbf][a-z]", re.I
)

Row = tuple[int, list[str]]  # the number of the line, from 1, and its cells


class Stored(str):
    """A cell that a workbook stores as a number, so that its decimal mark is not in doubt."""


def read_bytes(file: Path) -> bytes:
    """The file's content, unless there is too much."""
    if not file.is_file():
        found = "It is a folder" if file.is_dir() else f"There is no such file in '{file.parent}'"
        raise InputError(f"{found}. Give the path of a file, from the notebook's folder.")
    _require_small(file.stat().st_size)
    try:
        return file.read_bytes()
    except OSError as error:
        raise InputError(f"{error.strerror}. Close it in any other program.") from None


def _require_small(size: int) -> None:
    if size > LIMIT:
        raise InputError(
            f"It holds {size / 1e6:,.0f} MB, and the limit is {LIMIT / 1e6:g} MB. Save only the "
            "rows and columns that you need, or read it with pandas."
        )


def decode(content: bytes, encoding: str | None) -> str:
    """The text, by the encoding given, or the one the file marks, or a guess with a warning."""
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("It is an old or a locked Excel file. Save it as plain .xlsx or as CSV.")
    marked = [name for name, marks in MARKS.items() if content.startswith(marks)]
    encoding = encoding or next(iter(marked), None) or _unmarked(content)
    try:
        text = content.decode(encoding).lstrip("\ufeff").rstrip("\x1a")
    except (UnicodeError, LookupError, TypeError):
        raise InputError(
            f"It is not text in the encoding {encoding!r}. Give another encoding=, or save it as "
            "CSV in UTF-8."
        ) from None
    if control := re.search("[\x00-\x08]", text):
        line = text.count("\n", 0, control.start()) + 1
        raise InputError(f"Line {line} is not text. Correct it, or save the file as CSV or .xlsx.")
    return text


def _unmarked(content: bytes) -> str:
    if content.count(0) > len(content) / 10:  # UTF-16 has a zero byte in every digit
        return "utf-16-le" if content[1::2].count(0) > content[::2].count(0) else "utf-16-be"
    try:
        content.decode("utf-8")
    except UnicodeDecodeError as error:
        lenient = content.decode("utf-8", "replace")
        if len(re.findall(r"[^\0-\x7f]", lenient)) <= 4 * lenient.count("\ufffd"):
            return _code_page(content)
        line = content.count(b"\n", 0, error.start) + 1
        raise InputError(
            f"It is UTF-8 but for a stray byte in line {line}. Retype that line, or give encoding=."
        ) from None
    return "utf-8"


def _code_page(content: bytes) -> str:
    """The likeliest Windows code page. No file says which it is, so the guess is shown."""
    from charset_normalizer import from_bytes

    # Digits say nothing of the language, so only the words with unusual bytes are judged.
    words = [word for word in re.findall(rb"[@-~\x80-\xff]+", content) if not word.isascii()]
    words = list(dict.fromkeys(words))[:500]
    sample = b" ".join(words)
    sound = [page for page in CODE_PAGES if not GARBLED.search(sample.decode(page, "replace"))]
    ranked = [match.encoding for match in from_bytes(sample, cp_isolation=sound)] if sound else []
    # A few accents among plain letters are too little for the library, and no evidence against
    # the commonest page.
    mostly_plain = 2 * len(re.findall(rb"[\x80-\xff]", sample)) <= len(sample)
    guess = [*sound[:mostly_plain], *ranked, *sound, "cp1252"][0].replace("gbk", "cp936")
    shown = quoted([word.decode(guess, "replace") for word in words], 3)
    warn(
        f"The file is not UTF-8, and does not say what it is. Read as {guess}, it has {shown}. "
        f"If that is right, give encoding={guess!r}; if not, give the right one."
    )
    return guess


def workbook_rows(content: bytes, sheet: str | None) -> list[Row]:
    """The cells of the sheet named, or of the only visible one that has any."""
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            _require_small(sum(entry.file_size for entry in archive.infolist()))
        with warnings.catch_warnings(action="ignore"):  # they are about styles, which we ignore
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            pages = {page.title: page for page in book.worksheets}
            if sheet is not None and sheet not in pages:
                raise unknown("sheet", sheet, pages)
            visible = [name for name, page in pages.items() if page.sheet_state == "visible"]
            found = {name: _cells(pages[name]) for name in ([sheet] if sheet else visible)}
    except InputError:
        raise
    except Exception:  # a damaged archive can fail in any of the layers under openpyxl
        raise InputError("It is not a sound .xlsx workbook. Save it again, or as CSV.") from None
    filled = {name: rows for name, rows in found.items() if rows}
    if len(filled) > 1:
        raise InputError(f"The sheets {quoted(filled)} all hold data. Choose one with sheet=.")
    return next(iter(filled.values()), [])


def _cells(page: Any) -> list[Row]:
    page.reset_dimensions()  # the size that a sheet declares is often wrong
    rows: list[Row] = []
    width = 0
    for number, values in enumerate(page.iter_rows(values_only=True), 1):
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
    return "" if value is None else str(value).strip()
