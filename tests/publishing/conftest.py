import os
import shutil

import pytest
from filelock import FileLock

from ..browser import chromium
from ..classroom.folders import RECIPES
from ..common import shell


@pytest.fixture(scope="session")
def published(tmp_path_factory):
    """A folder in which the instructor's recipe has been run, once for all the test processes."""
    base = tmp_path_factory.getbasetemp()
    folder = (base.parent if "PYTEST_XDIST_WORKER" in os.environ else base) / "web site"
    with FileLock(f"{folder}.lock"):
        if not (folder / "done").exists():
            folder.mkdir(exist_ok=True)
            *public, with_solutions = RECIPES["publish"].splitlines()
            printed = shell("\n".join(["exec 2>&1", *public]), folder)
            assert list(folder.rglob("sheet_1*.html")) and not list(folder.rglob("solutions"))
            shutil.copytree(folder / "site", folder / "kept" / "plain", dirs_exist_ok=True)
            printed += shell(f"exec 2>&1\n{with_solutions}", folder)
            assert "WARNING" not in printed and "ERROR" not in printed, printed
            (folder / "done").touch()
    return folder


@pytest.fixture(scope="module")
def site(published):
    return published / "site"


@pytest.fixture(scope="module")
def plain_site(published):
    """The site as it was built with no flag."""
    return published / "kept" / "plain"


@pytest.fixture(scope="module")
def decks(published):
    return published / "slides"


@pytest.fixture(scope="module")
def page():
    with chromium(1280, 720) as page:
        page.problems = []
        page.set_default_timeout(45_000)
        page.on("pageerror", lambda error: page.problems.append(str(error)))
        page.on("requestfailed", lambda request: page.problems.append(request.url))
        yield page


@pytest.fixture
def phone(page):
    page.set_viewport_size({"width": 390, "height": 800})
    yield page
    page.set_viewport_size({"width": 1280, "height": 720})
