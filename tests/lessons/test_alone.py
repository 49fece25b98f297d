"""A notebook that is opened with nothing beside it. .ci/environments runs some of them so."""

import subprocess
import sys
from pathlib import Path

import nbformat
import pytest

from glmteach.datasets import lesson_file

from ..common import LESSONS, PAPERS, ROOT, SOLUTIONS

EXPORT = "files/doctors_export.csv"


def first_code(path):
    return next(cell.source for cell in nbformat.read(path, 4).cells if cell.cell_type == "code")


@pytest.mark.parametrize("path", LESSONS + SOLUTIONS + PAPERS, ids=lambda path: path.stem)
def test_without_the_package_the_first_cell_gives_the_line_that_installs_it(path, tmp_path):
    (tmp_path / "glmteach").mkdir()  # a clone that is not installed imports as an empty package
    command = [sys.executable, "-E", "-S", "-c", first_code(path)]
    printed = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stderr
    assert printed.splitlines()[-1:] == ['%pip install "/full/path/to/the/course"']


def test_a_lessons_file_comes_from_the_package_unless_it_is_beside_it(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert lesson_file(EXPORT).read_bytes() == (ROOT / "notebooks" / EXPORT).read_bytes()
    assert lesson_file("files/mine.csv") == Path("files/mine.csv")  # so an error names this path
    Path("files").mkdir()
    Path(EXPORT).write_text("mine")
    assert lesson_file(EXPORT).read_text() == "mine"
