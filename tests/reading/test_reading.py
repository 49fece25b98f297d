"""`read_table`: files as people save them give the clean table, or say what is in doubt."""

import time

import numpy as np
import openpyxl
import pandas as pd
import pytest

import glmteach as gt
from glmteach.reading import files

CLEAN = pd.DataFrame(
    {
        "âge": [40.5, 50.25, 60.0, 1234.125],
        "person years": [18790, 673, 5710, 1052407],
        "group": ["no, never", "None", "oui", "no, never"],
        "deaths": [2, 12, 28, 31],
    }
)


def written(sep=",", decimal=".", thousands="", pad="", quote=False):
    def cell(value):
        if isinstance(value, str):
            text = value
        else:
            text = f"{value:,}".translate({ord(","): thousands, ord("."): decimal})
        return pad + (f'"{text}"' if quote or sep in text else text) + pad

    rows = [CLEAN.columns, *CLEAN.astype(object).to_numpy()]
    return "".join(sep.join(map(cell, row)) + "\n" for row in rows)


def indented(text, sep):
    return "".join(f"{sep}{line}{sep}{sep}\n" for line in text.splitlines())


TEXTS = {
    "plain": written(),
    "quoted": written(quote=True),
    "tabs": written("\t"),
    "bars": written("|"),
    "spaces": written(" ").replace(" 2\n", " \t  2  \n"),
    "spaces and decimal commas": written(" ", ","),
    "semicolons": written(";"),
    "decimal commas": written(";", ","),
    "quoted decimal commas": written(",", ","),
    "tabs and decimal commas": written("\t", ","),
    "thousands": written(",", ".", ","),
    "German thousands": written(";", ",", "."),
    "French thousands": written(";", ",", "\u202f"),
    "Swiss thousands": written(";", ".", "'"),
    "padded": written(pad="  "),
    "padded tabs": written("\t", pad="\xa0"),
    "Windows line ends": written().replace("\n", "\r\n"),
    "old Mac line ends": written().replace("\n", "\r"),
    "a sep line": "sep=:\n" + written(":"),
    "a title": "Deaths of doctors\n" + written(),
    "a padded title": "Deaths, by age;;;\nExported;2024;;\n;;;\n" + written(";", ","),
    "a title as wide as the table": "Deaths, by age, and group, final\n\n" + written(),
    "comments": "# made by a script\n# version 2\n" + written(" "),
    "empty rows": "\n" + written().replace("\n", "\n,,,\n\n"),
    "empty columns": indented(written(), ","),
    "a comma after each row": written().replace("\n", ",\n").replace(",\n", "\n", 1),
    "R's write.table": CLEAN.to_csv(sep=" ", quoting=2, index_label=False),
    "R's write.csv": CLEAN.to_csv(quoting=2),
    "pandas' index": CLEAN.to_csv(),
}


def same(table):
    pd.testing.assert_frame_equal(table.reset_index(drop=True), CLEAN)


@pytest.mark.parametrize("layout", TEXTS)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_every_layout_gives_the_clean_table(read, layout, encoding):
    same(read(TEXTS[layout].encode(encoding)))


@pytest.mark.parametrize(
    ("encoding", "words"),
    [
        ("cp1252", ["Größe", "élève"]),
        ("cp1252", ["âge", "coût"]),
        ("cp1250", ["Łódź", "źródło"]),
        ("cp1251", ["возраст", "курильщик"]),
    ],
)
def test_a_code_page_is_guessed_aloud(read, encoding, words):
    content = f"{words[0]};y\n{words[1]};1\nb;2\n".encode(encoding)
    with pytest.warns(gt.FitWarning, match=f"encoding='{encoding}'") as caught:
        guessed = read(content)
    assert caught[0].filename.endswith("conftest.py")  # where read_table was called
    for table in (guessed, read(content, encoding=encoding)):
        assert [table.columns[0], table.iloc[0, 0]] == words


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        page = book.create_sheet(name)
        for row in rows:
            page.append(row)
    book.save(path)
    return path


def test_a_workbook_with_a_title_and_several_sheets(tmp_path):
    rows = [[None, "Deaths"], [], *([None, *row] for row in [CLEAN.columns, *CLEAN.values])]
    rows[3][2] = " 18790 "  # a number stored as text
    same(gt.read_table(workbook(tmp_path / "one.xlsx", data=rows)))
    two = workbook(tmp_path / "two.xlsx", notes=[["read me"]], data=rows)
    with pytest.raises(gt.InputError, match=r"'notes' and 'data'.*sheet="):
        gt.read_table(two)
    same(gt.read_table(two, sheet="data"))
    with pytest.raises(gt.InputError, match="Did you mean 'data'"):
        gt.read_table(two, sheet="Data")


def test_a_stored_number_is_never_in_doubt(tmp_path):
    table = gt.read_table(workbook(tmp_path / "a.xlsx", a=[["x", "y"], [1.234, "2,5"], [1e-7, 3]]))
    assert table.to_dict("list") == {"x": [1.234, 1e-7], "y": [2.5, 3]}


def test_marks_for_missing_values(read):
    marks = ["", "NA", "n/a", "NaN", "null", "#N/A", ".", "-", "?", "None", "-999.0"]
    table = read("x,y\n" + "".join(f"1,{mark}\n" for mark in [*marks, 2]), missing=-999)
    assert table["y"].isna().tolist() == [True] * len(marks) + [False]
    levels = read("g,y\nNone,1\n-,2\nNA,3\n")["g"]
    assert levels.tolist()[:2] == ["None", "-"] and levels.isna()[2]


def test_logical_values_units_and_labels(read):
    table = read("ok,share,cost,code\nTRUE,12.5%,$3,007\nfalse,−1%,-$1 200.50,12a\n", text="code")
    expected = {"ok": [True, False], "share": [0.125, -0.01], "cost": [3, -1200.5]}
    assert table.to_dict("list") == expected | {"code": ["007", "12a"]}


def test_one_column_and_no_header(read):
    assert read("y\n1,5\n2,25\n")["y"].tolist() == [1.5, 2.25]
    assert read("1,2\n3,4\n", header=0).to_dict("list") == {"V1": [1, 3], "V2": [2, 4]}
    assert list(read("land,2019\nA,4\nB,5\n", header=1)) == ["land", "2019"]
    assert read("g,h\na b,c d\ne f,g h\n").shape == (2, 2)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("x,y\n1,2\n2,3\n3,l2\n4,5\n", "'l2' in line 4 of the column 'y'.*missing=.*text="),
        ("x,y\n1,oops\n2,3\n3,4\n", "'oops' in line 2"),
        ("x;y\n1;2,5\n2;<0,1\n3;4,5\n", "'<0,1' in line 3"),
        ("x;y\n1;18.790\n2;5.710\n", "decimals or thousands.*decimal="),
        ("x\ty\n1\t1,234\n2\t5\n", "decimals or thousands.*decimal="),
        ("x;y\n1;2,5\n2;3.5\n3;4,5\n", "'3.5' in line 3.*decimal="),
        ("x,y\n1,2,5\n2,3,5\n", "header="),
        ("x,y,z\n1,2,3\n4,5\n6,7,8\n", "Line 3 has 2 cells"),
        ("x y\n1 2\n4 5 6\n6 7\n", "Line 3 has 3 cells"),
        ('x,y\n1,"a\n2,b\n3,c\n', "quotation mark in line 2"),
        ("1,2\n3,4\n5,6\n", "header=0"),
        ("a,2\nb,4\nc,6\n", "header=0"),
        ("dose,time\nmg,s\n1,2\n3,4\n", "Lines 1 and 2.*header="),
        ("x,x\n1,2\n", "called 'x'"),
        ("x,y\n", "no rows"),
        ("x,y\nééééé,1\n".encode() + b"\xe9,2\n", "stray byte in line 3"),
        ("name,y\nsome\0thing,1\n", "Line 2 is not text"),
        ("\n \n", "empty"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\0\x01\0\0\0\x01\x08\x02\0\0", "text"),
        (b"\xd0\xcf\x11\xe0 and so on", "Excel"),
        (b"PK\x03\x04 cut short", "not a sound .xlsx"),
    ],
)
def test_doubt_is_an_error_that_names_the_file_and_the_cause(read, content, words):
    with pytest.raises(gt.InputError, match=f"Cannot read 'données.csv'.*{words}"):
        read(content)


@pytest.mark.parametrize(
    ("content", "words", "y"),
    [
        ('x,y\n1,"1,234"\n2,5\n', "read as thousands", [1234, 5]),
        ("x;y\n1;1,234\n2;5\n", "read as decimals", [1.234, 5]),
        ("x\ty\n1\t1.234\n2\t5\n", "read as decimals", [1.234, 5]),
        ("x,y\n1,2\n3,4\n5,6\n\nSource: us\n", "line 6, is left out", [2, 4, 6]),
        ("x,y\nyes,2\nno,4\nYes,6\n", "'yes' and 'Yes'", [2, 4, 6]),
        ("x,y\na,2\nb,4\nTotal,6\n", "Line 4 looks like a row of totals", [2, 4, 6]),
    ],
)
def test_a_likely_reading_is_taken_with_a_warning(read, content, words, y):
    with pytest.warns(gt.FitWarning, match=words):
        assert read(content)["y"].tolist() == y


@pytest.mark.parametrize(
    "options",
    [{"sep": ";;"}, {"decimal": "'"}, {"header": -1}, {"header": 99}, {"encoding": "klingon"}]
    + [{"sheet": "a"}, {"text": ["agee"]}],
)
def test_bad_arguments(read, options):
    with pytest.raises(gt.InputError, match=next(iter(options))):
        read(written(), **options)


def test_an_unknown_argument_is_answered_with_the_choices(read):
    with pytest.raises(gt.InputError, match="Unknown argument 'sheet_name'. The choices .*'sheet'"):
        read(written(), sheet_name="a")


def test_a_missing_file_and_a_huge_one_are_refused_at_once(tmp_path, monkeypatch):
    with pytest.raises(gt.InputError, match="no such file"):
        gt.read_table(tmp_path / "huge.csv")
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(files.LIMIT + 1)
    start = time.monotonic()
    with pytest.raises(gt.InputError, match="the limit is 50 MB"):
        gt.read_table(tmp_path / "huge.csv")
    assert time.monotonic() - start < 2
    packed = workbook(tmp_path / "packed.xlsx", a=[["x" * 30_000]])
    monkeypatch.setattr(files, "LIMIT", 2 * packed.stat().st_size)
    with pytest.raises(gt.InputError, match="the limit is"):
        gt.read_table(packed)


def test_awkward_names_fit_and_stay_text(read):
    names = ["<b>décès</b>", "coût $ en $", "âge <65"]
    table = read(";".join(names) + "\n1;0,5;<i>\n4;1,5;$x^$\n2;2,5;<i>\n9;3,5;$x^$\n")
    fit = gt.glm("`{}` ~ `{}` + `{}`".format(*names), table)
    plain = gt.glm("y ~ x + g", table.set_axis(["y", "x", "g"], axis=1))
    assert np.allclose(fit.coef, plain.coef)
    widget = gt.stepper(fit)._repr_mimebundle_()[0]["text/html"]
    for page in (fit.summary()._repr_html_(), fit.trace._repr_html_(), widget):
        assert "âge &lt;65&lt;i&gt;" in page and "<b>d" not in page and "$ en $" not in page
