"""Cells that could be read as numbers that they do not mean."""

import numpy as np
import pytest

import glmteach as gt


def column(*cells):
    return "x;y\n" + "".join(f"{cell};1\n" for cell in cells)


@pytest.mark.parametrize(
    ("cells", "odd"),
    [(["12%", "15", "20%"], "15"), (["$3", "€4", "$5"], "€4"), (["3 £", "4,5%", "7"], "4,5%")],
)
def test_mixed_units_are_refused(read, cells, odd):
    with pytest.raises(gt.InputError, match=f"'{odd}' in line 3 .* not in the same unit"):
        read(column(*cells))


def test_a_share_among_percentages_is_told(read):
    with pytest.warns(gt.FitWarning, match="'0.5' in line 3 .* 0.5 is 50%"):
        assert read(column("12%", "0.5"))["x"].tolist() == [0.12, 0.5]


def test_one_unit_may_stand_beside_zeros_and_codes_for_no_value(read):
    assert read(column("12%", "0", "-999"), missing=-999)["x"].fillna(9).tolist() == [0.12, 0, 9]
    assert read(column("$3", "4", "$5"))["x"].tolist() == [3, 4, 5]


@pytest.mark.parametrize("cells", [["INF", "none"], ["inf", "inf", "sup"], ["Infinity", "-"]])
def test_labels_that_spell_infinity_stay_labels(read, cells):
    assert read(column(*cells))["x"].tolist() == cells


@pytest.mark.parametrize("cells", [["Inf", "Inf"], ["INF", "2"], ["-INF", "INF"]])
def test_infinite_numbers_stay_numbers(read, cells):
    assert read(column(*cells))["x"].tolist() == [float(cell) for cell in cells]


def test_tiny_numbers_in_a_long_column_keep_their_digits(read):
    """pandas 2 counts the leading zeros among the 17 digits that it reads."""
    cells = [f"0.000000000000000001{k:04}" for k in range(6000)]
    np.testing.assert_array_equal(read(column(*cells))["x"], [float(cell) for cell in cells])
