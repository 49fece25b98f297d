"""Each remedy is cut out of the message and typed as it stands. Then no warning may be left."""

import ast
import re
import warnings

import pandas as pd
import pytest

import glmteach as gt

from .test_formats import DOBSON, FILES

VALUE = r"""\[.*?\](?=[ .;,]|$)|'(?:[^'\\]|\\.)*'|\d+|True"""
ARGUMENT = rf"(?:sep|decimal|encoding|header|sheet|text|missing|row_names)=(?:{VALUE})"


def told(read, content):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            read(content)
        except gt.InputError as error:
            return str(error)
    return " ".join(str(warning.message) for warning in caught)


def remedies(message):
    """The sets of arguments that a message offers."""
    calls = [f"f({typed})" for typed in re.findall(rf"{ARGUMENT}(?:, {ARGUMENT})*", message)]
    keywords = [ast.parse(call, mode="eval").body.keywords for call in calls]
    return [{word.arg: ast.literal_eval(word.value) for word in words} for words in keywords]


# A file, a column, and what each remedy in turn makes of that column. "-" is no value.
CASES = {
    "words": (
        "y\n1\noops\nit's\n4\n5\n",
        "y",
        [1, "-", "-", 4, 5],
        ["1", "oops", "it's", "4", "5"],
    ),
    "an awkward name": ("x,a'b\\c\n1,2\n2,3\n3,?!\n", "a'b\\c", [2, 3, "-"], ["2", "3", "?!"]),
    "a mark": ("x;y\n1;18.790\n2;5.710\n", "y", [18.79, 5.71], [18790, 5710]),
    "a likely mark": ('x,y\n1,"1,234"\n2,5\n', "y", [1.234e3, 5], [1.234, 5]),
    "a code page": ("g;y\nGröße;1\n".encode("cp1252"), "g", ["Größe"]),
    "no names": ("1,2\n3,4\n", "V2", [2, 4]),
    "a number as a name": ("land,y,2019\nA,1,4\nB,2,5\n", "2019", [4, 5], None),
    "row names": ("x y\na 1 2\nb 3 4\n", "x", [1, 3]),
    "row names that repeat": ("x y\n7 1 2\n7 3 4\n", "column 1", [7, 7]),
    "a space between tabs": ("a b\ty\n1\t2\t3\n2\t5\t6\n", "y", [3, 6], [3, 6]),
    "a label between tabs": ("g x\ty\nu 1\t3\nv 2\t6\n", "y", [3, 6], [3, 6]),
    "by position": ("g        y\nNew York 1\nParis    2\n", "g", ["New York", "Paris"]),
    "an empty aligned cell": ("x y z\n1 2 3\n4   6\n7 8 9\n", "y", [2, "-", 8]),
    "twins": ("g,y\nNo,1\nno,2\n", "g", ["No", "no"]),
    "North America": ("g,y\nNA,1\nEU,2\nAS,3\n", "g", ["NA", "EU", "AS"], ["-", "EU", "AS"]),
    "R's level N/A": ('"g","y"\n"N/A",1\n"low",2\n', "g", ["N/A", "low"], ["-", "low"]),
    "grouped counts": ("k\n0\n1\n2+\n0\n1\n2+\n", "k", ["0", "1", "2+"] * 2),
    "long digits": ("id,y\n90071992547409931,1\n", "id", ["90071992547409931"]),
    "names or a title": ("Site Depth\n\nriver trace\npond 2.5\nlake 3\n", "trace", [2.5, 3], None),
    "two currencies": ("cost,y\n$3,1\n€4,2\n", "cost", ["$3", "€4"]),
    "a level INF": ("g,y\nINF,1\nNA,2\n", "g", None, ["INF", "-"]),
    "a table in a list": ((FILES / "buried.RData").read_bytes(), "y", [7, 8], [1, 2, 3]),
    "two tables": ((FILES / "two.RData").read_bytes(), "y", [2, 9, 6, 3, 8, 7, 12, 1]),
    "an old R file": ((FILES / "latin.rds").read_bytes(), "town", ["Zürich", "Genève"]),
}


@pytest.mark.parametrize("case", CASES)
def test_a_remedy_works_when_it_is_typed(read, case):
    content, column, *expected = CASES[case]
    for options, values in zip(remedies(told(read, content)), expected, strict=True):
        if values is not None:  # else it is the remedy for another kind of file
            table = read(content, **options)
            assert ["-" if pd.isna(value) else value for value in table[column]] == values


def test_a_mark_in_a_text_column_can_be_settled_either_way(read):
    content = "g,y\nlow,1\n?,2\n"
    with pytest.warns(gt.FitWarning, match="will be a level") as caught:
        read(content, text="g")
    absent, kept = remedies(str(caught[0].message))
    assert read(content, text="g", **absent)["g"].isna().tolist() == [False, True]
    assert read(content, text="g", **kept)["g"].tolist() == ["low", "?"]


@pytest.mark.parametrize("name", ["dobson.csv", "dobson2.csv", "dobson.txt", "dobson_commas.txt"])
def test_rs_quoted_digits_are_told_and_both_remedies_give_rs_model(name):
    with pytest.warns(gt.FitWarning, match="'treatment' and 'outcome' are in quotation") as caught:
        numbers = gt.read_table(FILES / name)
    message = str(caught[0].message)
    terms = " + ".join(re.findall(r"factor\(\w+\)", message))
    assert gt.glm(f"counts ~ {terms}", numbers).df_resid == 4
    assert gt.glm(f"counts ~ {terms}", numbers).deviance == pytest.approx(DOBSON)
    labels = gt.read_table(FILES / name, **remedies(message)[0])
    assert gt.glm("counts ~ outcome + treatment", labels).deviance == pytest.approx(DOBSON)


def test_a_name_with_a_space_is_advised_as_a_formula_needs_it(read):
    with pytest.warns(gt.FitWarning) as caught:
        table = read('"age band","y"\n"1",2\n"2",9\n"3",4\n')
    term = re.search(r"factor\(.*?\)", str(caught[0].message))[0]
    assert len(gt.glm(f"y ~ {term}", table).coef) == 3


def test_the_pandas_reader_that_is_advised_reads_the_file(tmp_path):
    import pyreadstat

    table = pd.DataFrame({"x": [1.5, 2.5]})
    pyreadstat.write_xport(table, tmp_path / "a.xpt", file_format_version=5)
    table.to_json(tmp_path / "a.json")
    table.to_pickle(tmp_path / "a.pkl")
    for path in tmp_path.iterdir():
        with pytest.raises(gt.InputError) as caught:
            gt.read_table(path)
        reader = re.search(r"pandas\.(\w+)\(path\)", str(caught.value))[1]
        assert getattr(pd, reader)(path)["x"].tolist() == [1.5, 2.5]
