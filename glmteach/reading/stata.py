"""Stata's files. pandas reads them, with some help for those of Stata 12 and before."""

import io
import re
import struct
import warnings
from typing import Any

import pandas as pd
from pandas.io.stata import StataReader

from ..errors import InputError, warn
from .typed import Labels, as_label

# Up to Stata 7, only the largest integer of each size stood for no value.
OLD_RANGES = {"b": (-(2**7), 2**7 - 2), "h": (-(2**15), 2**15 - 2), "l": (-(2**31), 2**31 - 2)}
OLD_MISSING = 2.0**333  # up to Stata 5
# Format 111 is format 110 with other codes for the columns' types: text, and then numbers.
NEW_TYPES = bytes.maketrans(
    bytes(range(128, 256)) + b"bilfd", bytes([*range(1, 129), *range(251, 256)])
)


def read_stata(content: bytes) -> tuple[pd.DataFrame, Labels]:
    """The codes and their labels. pandas alone makes a factor of any column with one label."""
    version = content[0] if not content.startswith(b"<") else 117  # or later
    order = ">" if content[1] == 1 else "<"
    try:
        with warnings.catch_warnings(action="ignore"):
            if version == 110:
                content = _as_format_111(content, order)
            file = io.BytesIO(content)
            codes = _read(file, version, convert_categoricals=False)
            data_end = file.tell()
            if version < 117:
                content = content[: _end_of_labels(content, data_end, version, order)]
            labels, unclear = _labels(content, version, codes)
    except Exception as error:  # a damaged file can fail anywhere in the library
        raise InputError(
            f"It is a Stata file that is damaged, or that pandas {pd.__version__} cannot read "
            f"({error}). Save it again, or as CSV."
        ) from None
    for name in unclear:
        labels[name] = {code: as_label(code) for code in codes[name].dropna().unique()}
        warn(f"In '{name}', two codes have the same label, so the levels are named by their codes.")
    if version <= 108 and len(content) > data_end and pd.__version__.startswith("2."):
        warn(
            "The file is from Stata 6 or before, and its labels are left out, so its codes are "
            "read as numbers. For the labels, install pandas 3, or save it from a later Stata."
        )
    if version <= 105:
        codes = codes.replace(OLD_MISSING, float("nan"))
    return codes, labels


def _read(file: io.BytesIO, version: int, **options: Any) -> Any:
    reader: Any = StataReader(file, **options)
    if version <= 111:  # pandas 2 would read a byte of 101 as missing
        reader.VALID_RANGE = reader.VALID_RANGE | OLD_RANGES
    with reader:
        return reader.read()


def _labels(content: bytes, version: int, codes: Any) -> tuple[Labels, list[str]]:
    """The labels, and the columns in which two codes have the same one."""

    def labels_in(names: list[str]) -> Labels:
        named = _read(io.BytesIO(content), version, columns=names).select_dtypes("category")
        pairs = {name: set(zip(codes[name], named[name], strict=True)) for name in named}
        return {n: {c: w for c, w in found if isinstance(w, str)} for n, found in pairs.items()}

    try:
        return labels_in(list(codes)), []
    except ValueError:
        labels: Labels = {}
        unclear = []
        for name in codes:
            try:
                labels |= labels_in([name])
            except ValueError:
                unclear.append(name)
        return labels, unclear


def _as_format_111(content: bytes, order: str) -> bytes:
    """R's write.dta writes format 110, which pandas 2 does not know."""
    (columns,) = struct.unpack_from(order + "H", content, 4)
    start, end = 109, 109 + columns
    return bytes([111]) + content[1:start] + content[start:end].translate(NEW_TYPES) + content[end:]


def _end_of_labels(content: bytes, place: int, version: int, order: str) -> int:
    """Tables of labels follow the data. pandas would take a line end or padding for one more."""
    # A table begins with its size, whose highest byte is small, and then its name.
    size = rb"(...\0|\0...)" if version >= 108 else rb"(.[\0-\x08]|[\0-\x08].)"
    table = re.compile(size + rb"[^\0- ]", re.DOTALL)
    while table.match(content, place):
        if version >= 108:
            place += 16 if version == 108 else 40
            count, letters = struct.unpack_from(order + "II", content, place)
            place += 8 + 8 * count + letters
        else:
            (count,) = struct.unpack_from(order + "H", content, place)
            place += 12 + 10 * count
    if place > len(content):
        raise ValueError("its labels are cut short")
    return place
