"""Merged cells, formulas and Strict Open XML. Any warning that is not expected fails the test."""

import io
import re
import zipfile

import openpyxl
import pytest

import glmteach as gt

from .test_formats import FILES

FORMULAS = [["x", "y"], [1, "=A2*2"], [2, "=A3*2"]]


def workbook(rows, merged=()):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    for cells in merged:
        book.active.merge_cells(cells)
    book.save(file)
    return file.getvalue()


def edited(content, pattern, replacement):
    """The workbook with a change to its XML, as another program would have written it."""
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(file, "w") as new:
        parts = [old.read(name) for name in old.namelist()]
        assert any(re.search(pattern, part) for part in parts)
        for name, part in zip(old.namelist(), parts, strict=True):
            new.writestr(name, re.sub(pattern, replacement, part))
    return file.getvalue()


def with_saved_value(value, kind=b"n"):
    cell = rb'<c r="(B\d)"[^>]*>(<f>[^<]*</f>).*?</c>'
    return edited(workbook(FORMULAS), cell, rb'<c r="\1" t="%s">\2<v>%s</v></c>' % (kind, value))


@pytest.mark.parametrize("content", [workbook(FORMULAS), with_saved_value(b"0")], ids=["none", "0"])
def test_formulas_that_were_never_calculated_are_named(read, content):
    with pytest.warns(gt.FitWarning, match="No value was saved for the formula in B2 and B3"):
        assert read(content)["x"].tolist() == [1, 2]


def test_a_workbook_of_such_formulas_alone_is_not_only_called_empty(read):
    with pytest.raises(gt.InputError, match="No value was saved for the formula in A1 and A2"):
        read(workbook([["=1"], ["=2"]]))


def test_a_saved_value_is_read_even_if_it_is_zero_or_an_empty_text(read):
    assert read(with_saved_value(b"7"))["y"].tolist() == [7, 7]
    assert read(with_saved_value(b"", b"str"))["y"].isna().all()
    calculated = edited(with_saved_value(b"0"), b' fullCalcOnLoad="1"', b"")
    assert read(calculated)["y"].tolist() == [0, 0]


@pytest.mark.parametrize(
    ("rows", "merged", "g"),
    [
        ([["g", "y"], ["a", 1], [None, 2], [5, 3], [None, 4]], ["A2:A3", "A4:A5"], list("aa55")),
        ([["g", "y"], ["a", 1], [None, 2], [None, 3]], ["A2:A3"], ["a", "a", "-"]),
        ([["x", "g", "y"], [1, None, 2], [3, "b", 4]], ["A2:B2"], ["-", "b"]),
        ([["g", "counts"], [None, "x", "y"], ["a", 1, 2]], ["A1:A2", "B1:C1"], ["a"]),
    ],
    ids=["down", "above an empty cell", "across", "among the names"],
)
def test_a_merged_value_stands_in_each_of_its_rows(read, rows, merged, g):
    with pytest.warns(gt.FitWarning, match=f"merged cells, at {merged[0][:2]}"):
        assert read(workbook(rows, merged), text="g")["g"].fillna("-").tolist() == g


def test_a_merged_title_is_only_a_title(read):
    content = workbook([["Deaths"], [], ["x", "n", "y"], [1, 5, 2], [2, 5, 3]], ["A1:C2"])
    assert read(content).to_dict("list") == {"x": [1, 2], "n": [5, 5], "y": [2, 3]}


def test_an_old_workbook_with_merged_cells_and_formulas():
    with pytest.warns(gt.FitWarning) as caught:
        assert gt.read_table(FILES / "merged.xls")["g"].tolist() == ["a", "a", "b"]
    formulas, merged = (str(warning.message) for warning in caught)
    assert "formula in C2, C3 and C4" in formulas and "merged cells, at A2" in merged


def test_strict_open_xml(read):
    usual = rb"http://schemas.openxmlformats.org/(spreadsheetml|officeDocument|drawingml)/2006/"
    content = workbook([["g", "y"], ["a", 1.5], ["b", 2]])
    strict = edited(content, usual, rb"http://purl.oclc.org/ooxml/\1/")
    assert read(strict).to_dict("list") == {"g": ["a", "b"], "y": [1.5, 2]}
