import os
from pathlib import Path

import pytest

# A progress bar would make a notebook's output depend on the speed of the machine.
os.environ["TQDM_DISABLE"] = "1"

pytest_plugins = ["tests.lessons.ties"]
ROOT = Path(__file__).parent


def pytest_configure(config):
    """By its full path, since a student runs pytest in the sheet's own folder."""
    if not config.option.nbval_sanitize_with:
        config.option.nbval_sanitize_with = str(ROOT / "tests" / "nbval.cfg")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_setup(item):
    """The blank sheets must run, with no check attempted. --nbval-lax is a student's own test."""
    is_blank = item.path.parent == ROOT / "notebooks" / "exercises"
    with pytest.MonkeyPatch.context() as patch:
        if is_blank and not item.config.option.nbval_lax:
            patch.setenv("GLMTEACH_PRACTICE", "1")
        return (yield)
