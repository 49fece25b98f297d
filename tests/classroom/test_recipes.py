"""Every recipe in docs/instructors.md, run by a shell as it is printed.

The one for the site and the slides builds the pages of tests/publishing.
"""

import csv
import re
import shutil

import pytest

from ..common import PAPERS, SOLUTIONS, needs, shell
from .folders import ALL_RIGHT, BLANKS, HALF_RIGHT, RECIPES, TOTAL, contents, filled_in

SHEET = SOLUTIONS[0].name
pytestmark = pytest.mark.skipif(not shutil.which("sh"), reason="the recipes are for a POSIX shell")


@pytest.mark.thorough
def test_checking(tmp_path):
    for folder in ("notebooks/exercises", "submitted/ana"):
        filled_in(BLANKS / SHEET, tmp_path / folder / SHEET, **ALL_RIGHT)
    shutil.make_archive(tmp_path / "export", "zip", tmp_path / "submitted")
    printed = shell(RECIPES["check"] + RECIPES["class"], tmp_path)
    assert f"{TOTAL} of {TOTAL} points" in printed and " passed" in printed
    assert f"ana,marked,{TOTAL},{TOTAL}" in (tmp_path / "marks.csv").read_text("utf-8-sig")
    assert (tmp_path / "feedback" / "ana.txt").exists()


@pytest.mark.thorough
@needs("nbgrader")
def test_nbgrader_gives_the_right_marks(tmp_path):
    setting, marking = re.split(r"(?=nbgrader autograde)", RECIPES["nbgrader"])
    shell(setting, tmp_path)
    released = tmp_path / "release" / "sheet1" / SHEET
    assert "SOLUTION" not in released.read_text(encoding="utf-8")
    for student, answers in {"right": ALL_RIGHT, "half": HALF_RIGHT, "blank": {}}.items():
        filled_in(released, tmp_path / "submitted" / student / "sheet1" / SHEET, **answers)
    shell(marking, tmp_path)
    rows = csv.DictReader((tmp_path / "grades.csv").read_text().splitlines())
    marks = {row["student_id"]: row["score"] for row in rows}
    assert marks == {"right": f"{TOTAL}.0", "half": "9.0", "blank": "0.0"}


@pytest.mark.thorough
@needs("nbgrader")
def test_nbgrader_can_release_every_sheet(tmp_path):
    papers = shutil.ignore_patterns(*(path.name for path in PAPERS))
    shutil.copytree(SOLUTIONS[0].parent, tmp_path / "source" / "all", ignore=papers)
    shell("nbgrader generate_assignment all", tmp_path)
    released = contents(tmp_path / "release")
    assert len(released) == len(SOLUTIONS) and b"SOLUTION" not in b"".join(released.values())


@pytest.mark.thorough
@needs("myst_nb")
def test_adapting(tmp_path):
    first, rest = RECIPES["adapt"].split("\n", 1)
    shell(first, tmp_path)
    # This lecturer keeps one lesson and one sheet, and gives both new titles.
    mine, kept = tmp_path / "mine", ("14_your_own_data.ipynb", SHEET)
    for path in [*mine.glob("*.ipynb"), *mine.glob("solutions/*")]:
        path.write_bytes(path.read_bytes().replace(b'"# ', b'"# Adapted ', 1))
        if path.name not in kept:
            path.unlink()
    printed = shell(rest, tmp_path)
    assert "kept" not in printed
    for name in (f"mine/exercises/{SHEET}", "slides/14_your_own_data.html", f"handout/{kept[0]}"):
        assert b"Adapted" in (tmp_path / name).read_bytes()
    assert b"Adapted" in (tmp_path / "handout" / "exercises" / SHEET).read_bytes()
    shell("glmteach copy mine", tmp_path)  # as after an upgrade
    assert b"Adapted" in (mine / "exercises" / SHEET).read_bytes()
