"""`read_table`: the steps in order."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import pandas as pd

from ..checks.inputs import as_choice, as_count
from ..errors import InputError, unknown
from .columns import convert
from .files import WORKBOOK, decode, read_bytes, workbook_rows
from .layout import find_table, split_text


def read_table(
    path: str | os.PathLike[str],
    *,
    sep: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    header: int | None = None,
    sheet: str | None = None,
    text: str | Iterable[str] = (),
    missing: Any = (),
) -> pd.DataFrame:
    """Read CSV, TSV, text separated by spaces, or an xlsx workbook, of up to 50 MB.

    The layout is detected. Where the file leaves it in doubt, an error or a warning names the
    argument that settles it:

    - `sep`: the character between cells, with " " for any run of spaces;
    - `decimal`: "." or ",";
    - `encoding`: such as "cp1250";
    - `header`: the number of the line with the column names, from 1, or 0 if there is none;
    - `sheet`: the name of a workbook's sheet;
    - `text`: columns to keep as text, although they look like numbers;
    - `missing`: further marks for a missing value, such as -999.

    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     file = pathlib.Path(folder, "trial.csv")
    ...     _ = file.write_text("A trial\\n\\ndose;deaths\\n0,5;3\\n1,25;NA\\n")
    ...     read_table(file)
       dose  deaths
    0  0.50     3.0
    1  1.25     NaN
    """
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"path must be a file's name, not a {type(path).__name__}.")
    if sep is not None and (not isinstance(sep, str) or len(sep) != 1 or sep in '\r\n"'):
        raise InputError(f"sep must be one character, such as ';', or ' ' for spaces, not {sep!r}.")
    decimal = as_choice("decimal", decimal, (None, ".", ","))
    header = None if header is None else as_count("header", header, least=0)
    file = Path(path).expanduser()
    try:
        content = read_bytes(file)
        if content.startswith(WORKBOOK):
            table = find_table(workbook_rows(content, sheet), header, sep=None)
        elif sheet is not None:
            raise InputError("It is text and has no sheets. Leave out sheet=.")
        else:
            table = split_text(decode(content, encoding), sep, header)
        for name in (text := _words(text)):
            if name not in table.names:
                raise unknown("column in text=", name, table.names)
        return convert(table, decimal, text, _words(missing))
    except InputError as error:
        raise InputError(f"Cannot read '{file.name}'. {error}") from None


def _words(values: Any) -> list[str]:
    several = isinstance(values, Iterable) and not isinstance(values, str)
    return [str(value) for value in (values if several else [values])]
