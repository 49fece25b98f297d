"""Seeded property tests: write a table in a random dialect, and read it back.

For a longer run: GLMTEACH_TABLES=20000 pytest tests/reading/test_dialects.py
"""

import os
import random
import warnings

import pandas as pd
import pytest

import glmteach as gt
from glmteach.reading import numbers, splitting

TABLES = int(os.environ.get("GLMTEACH_TABLES", 150))
NAMES = ["dose", "y", "n", "âge", "body mass", "x1", "log.n", "cost, net", "年齢", "id", "T", "a_b"]
LEVELS = [["a", "b"], ["low", "very high"], ["Zürich", "Köln"], ["no, never", "yes; often"]]
LEVELS += [["None", "some"], ['5" disk', "o'clock"], ["35-44", "45-54"], ["< 5 years", "older"]]
TITLES = ["A trial", "Table 3: deaths of beetles, by dose", "# made by a script", "Results"]


def random_table(rng):
    n = rng.choice([3, 4, 7, 20, 230])
    kinds = [
        lambda: [rng.randrange(30) for _ in range(n)],
        lambda: [rng.randrange(-5000, 2_000_000) for _ in range(n)],
        lambda: [(rng.randrange(-900, 300_000) * 10 + 5) / 100 for _ in range(n)],
        lambda: [rng.gauss(0, 1) * 10.0 ** rng.randint(-9, 3) for _ in range(n)],
        lambda: rng.choices(rng.choice(LEVELS), k=n),
        lambda: rng.choices([True, False], k=n),
    ]
    columns = [rng.choice(kinds)() for _ in range(rng.randint(1, 4))]
    for column in columns:
        if rng.random() < 0.3:
            column[rng.randrange(n)] = None
    columns.insert(rng.randint(0, len(columns)), rng.choice(kinds[:4])())
    return dict(zip(rng.sample(NAMES, len(columns)), columns, strict=True))


def written(table, rng):
    """The lines of the title, the lines of the table as lists of cells, and the separator."""
    sep, decimal = rng.choice(",;\t| "), rng.choice("..,")
    group = rng.choice(["", "", "", "'", "\u202f"])
    absent = rng.choice(["NA", "N/A", ".", ""] if sep != " " else ["NA", "N/A", "."])
    quoting = rng.choice(["needed", "needed", "labels", "all"])

    def cell(value):
        text = absent if value is None else str(value)
        if isinstance(value, int | float) and not isinstance(value, bool):
            text = f"{value:,}".translate({ord(","): group, ord("."): decimal})
        label = quoting == "labels" and isinstance(value, str)
        if label or quoting == "all" or sep in text or '"' in text:
            return '"' + text.replace('"', '""') + '"'
        return text

    rows = [list(map(cell, row)) for row in [table, *zip(*table.values(), strict=True)]]
    if quoting == "labels" and rng.random() < 0.5:  # R's row names, with or without a heading
        rows = [rng.choice([[], ['""']]) + rows[0]] + [
            [f'"{k}"', *row] for k, row in enumerate(rows[1:], 1)
        ]
    return rng.choice([[], [], [rng.choice(TITLES), ""]]), rows, sep


def saved(title, rows, sep, rng):
    gaps = [sep]
    if sep == " ":
        gaps = rng.choice([[" "], [" ", "  ", "    "], [" ", "\t"], ["\t", "\t", "\t\t", "   "]])
    elif sep != "\t" and rng.random() < 0.2:
        gaps = [sep + " "]
    last = rng.choice(["", "", "", sep])
    lines = ["".join(cell + rng.choice(gaps) for cell in row[:-1]) + row[-1] + last for row in rows]
    if rng.random() < 0.2:
        lines.insert(rng.randint(2, len(lines)), "")
    end = rng.choice(["\n", "\n", "\r\n", "\r"])
    text = end.join(title + lines) + rng.choice([end, end, "", end * 3])
    return text.encode(rng.choice(["utf-8", "utf-8", "utf-8-sig", "utf-16"]))


def outcome(read, content):
    """The table's columns, and all that the user is told."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            table = read(content)
        except gt.InputError as error:
            return None, [str(error)]
    columns = {name: [None if pd.isna(v) else v for v in table[name].tolist()] for name in table}
    return columns, [str(warning.message) for warning in caught]


def test_a_table_in_any_dialect_is_read_back_exactly(read):
    told = []
    for seed in range(TABLES):
        rng = random.Random(seed)
        table = random_table(rng)
        content = saved(*written(table, rng), rng)
        found, messages = outcome(read, content)
        assert messages or (found == table and list(found) == list(table)), (seed, content[:300])
        if messages:
            told.append((seed, messages, content[:200]))
    assert len(told) <= TABLES / 50, told[:5]  # a few dialects are in real doubt


def test_a_damaged_table_is_never_read_in_silence(read):
    for seed in range(TABLES):
        rng = random.Random(-seed - 1)
        table = random_table(rng)
        title, rows, sep = written(table, rng)
        k = rng.choice([0, 1, -1, rng.randrange(len(rows))])
        if len(table) < 3 or (k == 0 and len(rows[0]) != len(table)) or len(rows[0]) < len(rows[1]):
            continue  # with row names, a name more or less is another sound file
        if k and rng.random() < 0.5:
            rows[k].insert(rng.randrange(len(rows[k])), "17")
        else:
            del rows[k][rng.randrange(len(rows[k]))]
        content = saved(title, rows, sep, rng)
        found, messages = outcome(read, content)
        assert messages or found == table, (seed, content[:300])


@pytest.mark.parametrize("sep", [",", " ", "\t"])
def test_the_fast_splitter_agrees_with_pythons(sep):
    rng, compared = random.Random(0), 0
    pieces = [sep, sep, sep, "\n", " ", "\t", "a", "é", "1", '"', f'"b{sep}c"', '""']
    for _ in range(6 * TABLES):
        text = "".join(rng.choices(pieces, k=rng.randrange(12)))
        if (fast := splitting.all_at_once(text, sep)) is not None:
            assert fast.rows() == splitting.row_by_row(text, sep, strict=True).rows(), repr(text)
            compared += 1
    assert compared > TABLES / 2


def test_the_three_ways_to_read_numbers_agree(read, monkeypatch):
    """Python's and pandas' parsers of plain numbers, and the rules for any one cell."""
    for seed in range(TABLES // 2):
        rng = random.Random(seed)
        mark = rng.choice(".,")
        cells = ["".join(rng.choices(f"11250{mark}{mark}-+e", k=rng.randint(1, 6)))]
        cells += rng.choices([f"1{mark}234", "7", "NA", ".", f"{mark}5", "", "-1E3"], k=3)
        content = "x;y\n" + "".join(f"1;{cell}\n" for cell in ["2", "3", *cells])
        expected = outcome(read, content)
        with monkeypatch.context() as patch:
            patch.setattr(numbers, "MANY", 0)
            assert outcome(read, content) == expected, content
            patch.setattr(numbers.Numbers, "_all_at_once", lambda _: None)
            assert outcome(read, content) == expected, content


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("1.5,l2", "'l2' in line 9002"),
        ("1.5,1-2", "'1-2' in line 9002"),
        ('"1,5",2', "'1,5' in line 9002"),
        ("1.5", "Line 9002 has 1 cell"),
        ('1.5,"2', "quotation mark in line 9002"),
    ],
)
def test_one_bad_cell_deep_in_a_long_file_is_found(read, line, words):
    rows = [f"{k / 7},{k}" for k in range(12_000)]
    rows[9000] = line
    with pytest.raises(gt.InputError, match=words):
        read("\n".join(["x,y", *rows]))
