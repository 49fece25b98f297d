"""Typed and printed tables, as courses hand them out. Any warning here fails the test."""

import gzip

import pytest

import glmteach as gt

DOSES = {"dose": [1.5, 2.5, 3.5], "n": [50, 60, 62], "y": [6, 13, 18]}
ROWS = "1.5 50 6\n2.5 60 13\n3.5 62 18\n"
TABS = ROWS.replace(" ", "\t")
SCHOOL = {"id": [9, 11, 13], "educ": ["12-15 years", "< 12 years", "16+ years"], "y": [1, 0, 1]}
PAIRS = {"id": [1, 2, 3], "place": ["New York", "San Jose", "Le Mans"], "y": [1, 0, 1]}
SITES = {"site": ["a", "b", "b"], "mass": [1.5, 1.5, 2.5], "count": [3, 1, 2]}

CASES = {
    "spaces in a header of tabs": ("dose\tn    y\n" + TABS, DOSES),
    "tabs only in the header": ("dose\tn\ty\n" + ROWS, DOSES),
    "tabs only in the rows": ("dose n y\n" + TABS, DOSES),
    "one tab in every line": ("dose n\ty\n1.5 50\t6\n2.5 60\t13\n3.5 62\t18\n", DOSES),
    "a tab in most rows": ("site mass count\n a 1.5 3\n b 1.5\t1\n b 2.5\t2\n", SITES),
    "wide gaps beside tabs": ("site  mass\tcount\na  1.5\t3\nb  1.5\t1\nb  2.5\t2\n", SITES),
    "two tabs in the header": ("dose\t\tn\ty\n" + TABS.replace("\n", "\t\n"), DOSES),
    "two tabs in most rows": ("dose\tn\ty\n1.5\t\t50\t6\n2.5\t\t60\t13\n3.5\t62\t18\n", DOSES),
    "a space and two tabs": ("dose\tn\ty\n1.5 50\t\t6\n2.5\t60\t13\n3.5\t62\t18\n", DOSES),
    "an indented header": ("\tdose\tn\ty\n" + TABS, DOSES),
    "indented rows": ("dose\tn\ty\n\t1.5\t50\t6\n\t2.5\t60\t13\n\t3.5\t62\t18\n", DOSES),
    "labels between tabs": ("id\tplace\ty\n1\tNew York\t1\n2\tSan Jose\t0\n3\tLe Mans\t1\n", PAIRS),
    "a long title": ("Beetle deaths after five hours\n\ndose n y\n" + ROWS, DOSES),
    "a long title with no gap": ("Beetle deaths after five hours\ndose n y\n" + ROWS, DOSES),
    "a title with numbers": ("Table 7.2 Beetle deaths (Bliss, 1935)\ndose n y\n" + ROWS, DOSES),
    "a title as wide, with a number": ("Table 7 Beetles\n\ndose n y\n" + ROWS, DOSES),
    "a title with a stray quote": ('"Beetles": of 5" or more\ndose n y\n' + ROWS, DOSES),
    "more comments than rows": ("# of one line\n" * 9 + "dose n y\n" + ROWS, DOSES),
    "more prose than rows": ("These are the words here.\n" * 9 + "\ndose n y\n" + ROWS, DOSES),
    "names in a comment": ("# made by numpy today\n# dose n y\n" + ROWS, DOSES),
    "rules": ("==========\ndose n y\n---- - -\n" + ROWS + "==========\n", DOSES),
    "dashes for units": ("dose n y\n- - -\n" + ROWS, DOSES),
    "many empty rows above": (",,\n" * 300 + f"dose n y\n{ROWS}".replace(" ", ","), DOSES),
    "Markdown": ("|dose|n|y|\n|---|--:|--:|\n|1.5|50|6|\n|2.5|60|13|\n|3.5|62|18|\n", DOSES),
    "row numbers": ("dose n y\n1 1.5 50 6\n2 2.5 60 13\n3 3.5 62 18\n", DOSES),
    "row numbers and commas": ("dose,n,y\n1,1.5,50,6\n2,2.5,60,13\n3,3.5,62,18\n", DOSES),
    "a title over row numbers": (
        "Deaths of some beetles\n\ndose n y\n1 1.5 50 6\n2 2.5 60 13\n3 3.5 62 18\n",
        DOSES,
    ),
    "aligned labels": (
        "  id         educ  y\n   9  12-15 years  1\n  11   < 12 years  0\n  13    16+ years  1\n",
        SCHOOL,
    ),
    "two words in every label": (
        "id  place     y\n1   New York  1\n2   San Jose  0\n3   Le Mans   1\n",
        PAIRS,
    ),
    "aligned names with spaces": (
        "log dose  at risk\n1.5       50\n2.5       60\n",
        {"log dose": [1.5, 2.5], "at risk": [50, 60]},
    ),
    "single quotes": ("id place y\n1 'New York' 1\n2 'San Jose' 0\n3 'Le Mans' 1\n", PAIRS),
    "apostrophes": ("g y\no'Neil 1\nd'Arc 2\n", {"g": ["o'Neil", "d'Arc"], "y": [1, 2]}),
    "R's escaped quote": ('"g" "y"\n"a \\"b\\"" 1\n"c" 2\n', {"g": ['a "b"', "c"], "y": [1, 2]}),
    "only factors from R": ('"","g","h"\n"1","a","u"\n', {"g": ["a"], "h": ["u"]}),
    "a column called #": ("#,y\n1,4\n2,5\n", {"#": [1, 2], "y": [4, 5]}),
    "labels with #": ("g,y\n#1,4\n#b,5\n", {"g": ["#1", "#b"], "y": [4, 5]}),
    "genotypes": ("g,y\nAa,4\naa,5\nAA,6\n", {"g": ["Aa", "aa", "AA"], "y": [4, 5, 6]}),
    "two forms of ü": ("g,y\nZ\u00fcrich,1\nZu\u0308rich,2\n", {"g": ["Zürich"] * 2, "y": [1, 2]}),
    "compressed": (gzip.compress(f"dose n y\n{ROWS}".encode()), DOSES),
}


@pytest.mark.parametrize("case", CASES)
def test_an_ordinary_file_is_read(read, case):
    content, expected = CASES[case]
    assert read(content).to_dict("list") == expected


@pytest.mark.parametrize("sep", ["\t", " ", ";", ",", "|"])
def test_a_missing_name_never_shifts_the_others_in_silence(read, sep):
    def file(first, names=("age", "dose", "count")):
        rows = [names, *([cell, f"{k}.25", "3", "4"] for k, cell in enumerate(first))]
        return "".join(sep.join(row) + "\n" for row in rows)

    with pytest.raises(gt.InputError, match="3 names, and the rows have 4 cells"):
        read(file(["20", "21", "20", "21"]))  # row names cannot repeat
    for content in (file(["20", "35", "27", "41"]), file("abcd"), file("1234", ["id", "x", "y"])):
        with pytest.warns(gt.FitWarning, match="3 names, and the rows have 4 cells"):
            read(content)
    assert read(file("1234")).index.tolist() == [1, 2, 3, 4]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (",conc\nA,<0.1\nB,0.5\nC,0.7\nD,0.9\n", "'<0.1' in line 2"),
        (",conc\n\nA,>9\nB,0.5\nC,0.7\nD,0.9\n", "'>9' in line 3"),
        (",conc\nA,trace\nB,0.5\nC,0.7\nD,0.9\n", "Lines 1 and 2"),
        ("g,,conc\nA,u,trace\nB,u,0.5\nC,v,0.7\nD,v,0.9\n", "Lines 1 and 2"),
        ("x y\n1 2\n3 4\n\nx y\n5 6\n7 8\n9 1\n", "'x' in line 5"),
        ("x y z\n1 2 3\n4   6\n7 8 9\n", "Line 3 has 2 cells.*sep='aligned'"),
        ("g y\nNew York 1\nParis 2\nRome 3\nOslo 4\n", "Line 2 has 3 cells.*quotation marks"),
    ],
)
def test_a_bad_row_is_never_taken_for_the_names_or_left_out(read, content, words):
    with pytest.raises(gt.InputError, match=words):
        read(content)


@pytest.mark.parametrize(
    ("content", "words", "rows"),
    [
        ("dose n y\n1.5 50 6\n# 2.5 60 13\n3.5 62 18\n", "line 3, is left out", 2),
        ("dose n y\n" + ROWS + "\nSource: a paper by C. Bliss\n", "line 6, is left out", 3),
        ("a b\n1 2\n3 4\n\ndose n y\n" + ROWS, "anything above it is left out", 3),
        ("x,y,z,\n1,2,3,\n4,6,\n7,8,9,\n", "cells in line 3 is not the usual", 3),
        ("x\ty\n1\t\t2\n3\t4\n5\t6\n", "two tabs together", 3),
        ("x,,y\n1,2,3\n4,5,6\n", "no name for 'column 2'", 2),
        ("g,y\nNo,1\nno,2\n", "'No' and 'no'", 2),
        ("g,y\nM,1\nm,2\n", "'M' and 'm'", 2),
        ("g,y\nNew York,1\nNew\xa0York,2\n", r"'New York' and 'New\\xa0York'", 2),
        ("g,y\n35-44,1\n35–44,2\n", "'35-44' and '35–44'", 2),
        ("id,y\n12345678901234567891,1\n12345678901234567892,2\n", "more digits", 2),
    ],
)
def test_what_is_left_out_or_looks_wrong_is_told(read, content, words, rows):
    with pytest.warns(gt.FitWarning, match=words):
        assert len(read(content)) == rows


def test_text_keeps_a_level_called_na_but_not_among_digits(read):
    table = read("region,code,y\nNA,1,3\nEU,NA,4\nAS,02,5\n,1,6\n", text=["region", "code"])
    assert table.fillna("-")["region"].tolist() == ["NA", "EU", "AS", "-"]
    assert table.fillna("-")["code"].tolist() == ["1", "-", "02", "1"]
    from_r = read('"g","y"\n"N/A",1\nNA,2\n"low",3\n', text="g")
    assert from_r["g"].fillna("-").tolist() == ["N/A", "-", "low"]


def test_quotes_around_everything_or_around_a_comma_say_nothing(read):
    assert read('"x","y"\n"1","2"\n"3","4"\n').to_dict("list") == {"x": [1, 3], "y": [2, 4]}
    assert read('x,y\n"1,5",2\n"3,25",4\n')["x"].tolist() == [1.5, 3.25]
    assert read('"g","y"\n"0",1\n"1",2\n"many",3\n')["g"].tolist() == ["0", "1", "many"]


@pytest.mark.parametrize("sep", [",", ";", "\t", " ", ", ", "   "])
@pytest.mark.parametrize("title", ["", "Some ponds\n\n"])
def test_names_above_an_empty_line_are_not_taken_for_a_title(read, sep, title):
    def file(site):
        return title + f"Site,Depth\n\n{site},trace\npond,2.5\nlake,3\npond,1\n".replace(",", sep)

    names_line = 1 + title.count("\n")
    assert read(file("lake"), missing="trace")["Depth"].fillna(0).tolist() == [0, 2.5, 3, 1]
    with pytest.warns(gt.FitWarning, match=f"Line {names_line + 2} is taken for the column"):
        read(file("river"))  # no label comes again, so this may be a line of names
    assert len(read(file("river"), missing="trace", header=names_line)) == 4
