"""The notebooks' saved outputs are compared to the letter, so no processor may change a widget."""

import os
import platform
import re
import subprocess
import sys
from pathlib import Path

import pytest

import glmteach as gt

from .pages import html_of
from .test_every_widget import WIDGETS

AVX512 = "X86_V4 AVX512_ICL AVX512_SPR"
LACKS = {"Haswell": AVX512, "Sandybridge": f"X86_V3 {AVX512}"}


def texts():
    """One line for each widget, less its picture. A flat start has a slope of rounding noise."""
    flat = gt.glm("cases ~ time", gt.load("polio"), start="mean")
    every = [*(make() for make in WIDGETS.values()), gt.stepper(flat)]
    return [ascii(re.sub(r"base64,[\w+/=]+", "", html_of(widget))) for widget in every]


@pytest.mark.thorough
@pytest.mark.skipif(platform.machine() != "x86_64", reason="These are Intel's processors.")
@pytest.mark.parametrize("processor", LACKS)
def test_an_older_processor_gives_the_same_text(processor):
    older = {"OPENBLAS_CORETYPE": processor, "NPY_DISABLE_CPU_FEATURES": LACKS[processor]}
    script = "from tests.views.test_processors import texts; print(*texts(), sep='\\n')"
    printed = subprocess.check_output(
        [sys.executable, "-c", script],
        cwd=Path(__file__).parents[2],
        env=os.environ | older,
        text=True,
    )
    both = zip([*WIDGETS, "flat start"], texts(), printed.splitlines(), strict=True)
    assert [name for name, ours, theirs in both if ours != theirs] == []
