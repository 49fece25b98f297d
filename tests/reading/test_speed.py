"""The target of docs/speed.md, on the usual shape of file and on the one that pandas reads best."""

import pytest

from benchmarks.reading import timings


@pytest.mark.thorough
@pytest.mark.parametrize("shape", ["numbers and labels", "10 columns of 17 digits"])
def test_a_clean_file_is_read_in_under_ten_times_pandas_time(shape):
    [(_, ours, theirs)] = timings([shape], repeats=3)
    assert ours < 10 * theirs
