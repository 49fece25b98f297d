"""Each line of docs/from-r.md gives what R gave for the call beside it."""

import re

import numpy as np
import pytest
from numpy.testing import assert_allclose

from ..common import ROOT, cases

PAGE = (ROOT / "docs" / "from-r.md").read_text(encoding="utf-8")
SETUP, *BLOCKS = re.findall(r"(?s)```r\n(.*?)\n```\s+```python\n(.*?)\n```", PAGE)
PAIRS = [SETUP, *BLOCKS, *re.findall(r"\| `([^`\n]+)` \| `([^`\n]+)` \|", PAGE)]
FROM_R = cases("r_page")


def last_value(code, space):
    statements, _, last = code.rpartition("\n")
    exec(statements, space)
    return eval(f"({last},)", space)


@pytest.fixture(scope="module")
def space():
    names = {}
    last_value(SETUP[1], names)
    return names


def test_r_has_run_every_call_on_the_page():
    assert [call for call, _ in PAIRS] == list(FROM_R)
    assert PAGE.count("```python") == 1 + len(BLOCKS)


@pytest.mark.parametrize(("call", "ours"), PAIRS, ids=[call[:40] for call, _ in PAIRS])
def test_our_line_gives_the_numbers_of_r(space, call, ours):
    by_column = np.ravel(np.squeeze(last_value(ours, dict(space))), order="F")
    # R's errors use the weights of its last iterate but one, and it interpolates a profile.
    assert_allclose(by_column, FROM_R[call], rtol=1e-4)
