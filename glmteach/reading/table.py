"""`read_table`: the steps in order."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import pandas as pd

from ..checks.inputs import as_choice, as_count
from ..errors import InputError, lists_its_arguments, unknown, warn
from .columns import convert
from .encodings import decode
from .files import read_bytes
from .formats import identify
from .r_files import read_r
from .separators import ALIGNED, split_text
from .sheets import in_workbook
from .stata import read_stata
from .typed import finish, read_spss

# For each format: what it is called, and the arguments that have no meaning for it.
FORMATS = {
    "text": ("text and has no sheets", ["sheet"]),
    "xlsx": ("a workbook", []),
    "xls": ("a workbook", []),
    "r": ("an R file", ["sep", "decimal", "header", "row_names"]),
    "spss": ("an SPSS file", ["sep", "decimal", "header", "row_names", "sheet"]),
    "stata": ("a Stata file", ["sep", "decimal", "header", "row_names", "sheet", "encoding"]),
}


@lists_its_arguments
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
    row_names: bool = False,
) -> pd.DataFrame:
    """Read a table of up to 50 MB from a text, Excel, R, Stata or SPSS file.

    R's and SPSS's files and old Excel workbooks need the `files` extra.
    The layout is detected. Where the file leaves it in doubt, an error or a warning names the
    argument that settles it:

    - `sep`: the character between cells, with " " for any run of spaces and tabs, or
      "aligned" for columns of fixed width;
    - `decimal`: "." or ",";
    - `encoding`: such as "cp1250";
    - `header`: the number of the line with the column names, from 1, or 0 if there is none;
    - `sheet`: the name of a workbook's sheet, or of a table in an R file;
    - `text`: columns to keep as text, although they look like numbers or missing values;
    - `missing`: further marks for a missing value, such as -999;
    - `row_names`: True if the first column names the rows.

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
    one = isinstance(sep, str) and len(sep) == 1 and sep not in '\r\n"'
    if not one and sep not in (None, ALIGNED):
        raise InputError(
            f"sep must be one character, such as ';', or ' ' for spaces, or 'aligned', not {sep!r}."
        )
    if not isinstance(row_names, bool):
        raise InputError(f"row_names must be True or False, not {row_names!r}.")
    if not isinstance(sheet, str | None):
        raise InputError(f"sheet must be a name, in quotation marks, not {sheet!r}.")
    decimal = as_choice("decimal", decimal, (None, ".", ","))
    header = None if header is None else as_count("header", header, least=0)
    file = Path(path).expanduser()
    text, missing = _words(text), _words(missing)
    given = {"sep": sep, "decimal": decimal, "header": header, "encoding": encoding, "sheet": sheet}
    given["row_names"] = row_names or None
    try:
        content = read_bytes(file)
        kind = identify(content, file.suffix)
        what, meaningless = FORMATS[kind]
        for name in meaningless:
            if given[name] is not None:
                raise InputError(f"It is {what}. Leave out {name}=.")
        if kind == "r":
            return finish(*read_r(content, sheet, encoding), text, missing)
        if kind == "spss":
            return finish(*read_spss(content, encoding), text, missing)
        if kind == "stata":
            return finish(*read_stata(content), text, missing)
        if kind == "text":
            table = split_text(decode(content, encoding), sep, header, row_names)
        else:
            table = in_workbook(content, kind == "xls", sheet, header, row_names)
        for name in text:
            if name not in table.names:
                raise unknown("column in text=", name, table.names)
        for doubt in table.doubts:
            warn(doubt)
        return convert(table, decimal, text, missing)
    except InputError as error:
        raise InputError(f"Cannot read '{file.name}'. {error}") from None


def _words(values: Any) -> list[str]:
    several = isinstance(values, Iterable) and not isinstance(values, str)
    return [str(value) for value in (values if several else [values])]
