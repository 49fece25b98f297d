"""No table in an R file goes unseen because something in it is unusual. files/make.R made them."""

import pandas as pd
import pytest

import glmteach as gt

from .test_formats import FILES

COLUMNS = {
    "counted": {"v": [1, 1, 2]},
    "crossed": {"v.p": [1, 1, 0], "v.q": [0, 0, 1]},
    "words": {"v.1": ["a", "b", "c"], "v.2": ["d", "e", "f"]},
    "level_na": {"v": ["NA", "<NA>", "b"]},
    "level_twice": {"v": ["a", "a", "b"]},
    "with_function": {"v": [4, 5, 6]},
    "s4": {"v": [4, 5, 6]},
}


@pytest.mark.parametrize("name", COLUMNS)
def test_an_unusual_column_is_read(name):
    table = gt.read_table(FILES / "unusual.RData", sheet=name)
    assert table.to_dict("list") == {"y": [1, 2, 3]} | COLUMNS[name]


@pytest.mark.parametrize("name", ["infinite_date", "infinite_time"])
def test_an_infinite_date_is_missing_with_a_warning(name):
    with pytest.warns(gt.FitWarning, match="In 'v', the dates that are infinite"):
        dates = gt.read_table(FILES / "unusual.RData", sheet=name)["v"]
    assert dates.isna().tolist() == [True, False, True]
    assert dates[2].tz_localize(None) == pd.Timestamp("1970-01-02")


def test_an_unusual_table_is_among_the_choices():
    with pytest.raises(gt.InputError, match="the tables 'pilot' and 'level_na'. Choose one"):
        gt.read_table(FILES / "pilot_and_trial.RData")


def test_a_table_inside_a_list_is_named_as_in_r():
    with pytest.warns(gt.FitWarning, match=r"'pilot' is read, but .* 'study\$arms\[\[1\]\]'"):
        assert gt.read_table(FILES / "buried.RData")["y"].tolist() == [7, 8]


def test_counts_whose_factors_have_no_names():
    assert gt.read_table(FILES / "unnamed_table.rds").to_dict("list") == {
        "Var1": ["a", "NA", "a", "NA"],
        "Var2": ["u", "u", "v", "v"],
        "Freq": [1, 0, 1, 1],
    }
