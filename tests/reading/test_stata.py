"""Stata's older formats are read alike by every pandas that pyproject.toml allows."""

import io
import struct

import numpy as np
import pandas as pd
import pytest

import glmteach as gt

from .test_formats import stata

DOSES = ["high", "low", "medium", "low"]
LABELS = {"dose": {1: "low", 2: "medium", 3: "high"}}


def old_file(version, ages, masses):
    """A file of Stata 5, 6 or 7 (105, 108 or 110), with a column of bytes and one of doubles."""
    name = 33 if version == 110 else 9
    label = 32 if version == 105 else 81
    parts = [
        struct.pack("<4BHI", version, 2, 1, 0, 2, len(ages)),
        bytes(label + 18),  # the file's label and date
        b"bd",
        b"age".ljust(name, b"\0") + b"mass".ljust(name, b"\0"),
        bytes(6),  # the order of sorting
        b"%8.0g".ljust(12, b"\0") * 2,
        bytes(2 * name + 2 * label),  # the columns' labels
        bytes(5 if version == 110 else 3),  # the end of the notes
    ]
    rows = [struct.pack("<bd", *row) for row in zip(ages, masses, strict=True)]
    return b"".join(parts + rows)


@pytest.mark.parametrize(
    ("version", "absent"), [(105, 2.0**333), (108, 2.0**1023), (110, 2.0**1023)]
)
def test_an_old_format_has_its_own_codes_for_no_value(read, version, absent):
    table = read(old_file(version, [30, 101, 127], [1.5, absent, 2.5]) + b"\r\n")
    assert table.fillna(-1).to_dict("list") == {"age": [30, 101, -1], "mass": [1.5, -1, 2.5]}


@pytest.mark.parametrize("unused", [b"\x09", b"\x77", b"\xff"])
def test_the_unused_byte_may_hold_anything(read, unused):
    content = stata(LABELS, 114)
    assert read(content[:3] + unused + content[4:])["dose"].tolist() == DOSES


@pytest.mark.parametrize("tail", [b"\n", b"\r\n", bytes(300), b"\x1a" * 70, b"<!-- a page -->" * 9])
def test_bytes_after_the_end_are_ignored(read, tail):
    assert read(stata(LABELS, 114) + tail)["dose"].tolist() == DOSES
    assert read(stata({}, 114) + tail)["dose"].tolist() == [3, 1, 2, 1]


def test_labels_that_are_cut_short_are_refused_with_the_cause(read):
    with pytest.raises(gt.InputError, match="damaged, or that pandas .* labels are cut short"):
        read(stata(LABELS, 114)[:-5])


@pytest.mark.parametrize("kind", [np.float32, np.float64])
def test_a_code_for_no_value_is_found_in_single_precision(read, kind):
    file = io.BytesIO()
    columns = {"x": np.float32([1.5, 99.9, -9.99]).astype(kind), "big": [1e8, 99_999_999.0, 9999]}
    pd.DataFrame(columns).to_stata(file, write_index=False)
    table = read(file.getvalue(), missing=[99.9, -9.99, 99_999_999, 9.999])
    assert table.fillna(0).to_dict("list") == {"x": [1.5, 0, 0], "big": [1e8, 0, 9999]}
