"""Small courses and folders to try the commands on."""

import re

import nbformat
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from glmteach.exercises.checker import exercises

from ..common import ROOT, SOLUTIONS

BLANKS = ROOT / "notebooks" / "exercises"
ALL_RIGHT = {f"e{name[2:]}": True for name in exercises(1)}
TOTAL = sum(task.points for task in exercises(1).values())
HALF_RIGHT = {"e1": True, "e2": True, "e3": True, "e4": "two_betas = [5, 12]", "e8": True}
HALF_RIGHT |= {"e5": "def two_groups(y0, y1, g):\n    return 1 / 0", "e9": True}
ANSWER = "### BEGIN SOLUTION\nloglik = 'secret'\n### END SOLUTION"
BLOCKS = re.findall(r"(?s)```sh\n(.*?)```", (ROOT / "docs" / "instructors.md").read_text("utf-8"))
RECIPES = dict(zip(["publish", "check", "class", "nbgrader", "adapt"], BLOCKS, strict=True))


def contents(folder):
    """Every file under a folder, hidden ones too."""
    files = [path for path in sorted(folder.rglob("*")) if path.is_file()]
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def fill(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return folder


def notebook(text, *code):
    cells = [new_markdown_cell(text, id="text")]
    cells += [new_code_cell(source, id=f"code{k}") for k, source in enumerate(code)]
    return nbformat.writes(new_notebook(cells=cells))


def small_course(folder):
    sheet = notebook("# Sheet", ANSWER, 'check("1.1", loglik)')
    lessons = {f"{name}.ipynb": notebook(f"# Lesson {name}") for name in "ab"}
    return fill(folder, {**lessons, "solutions/s.ipynb": sheet, "files/table.csv": "x\n1\n"})


def without_markers(source):
    return re.sub(r".*(BEGIN|END) SOLUTION.*\n?", "", source)


def filled_in(blank, path, **answers):
    """A copy of sheet 1 with some answer cells replaced: by text, or for True by the solution."""
    right = {cell.id: without_markers(cell.source) for cell in nbformat.read(SOLUTIONS[0], 4).cells}
    sheet = nbformat.read(blank, 4)
    for cell in sheet.cells:
        name = cell.metadata.get("nbgrader", {}).get("grade_id", "")
        if answer := answers.get(name.replace("answer-1-", "e")):
            cell.source = right[name] if answer is True else answer
    path.parent.mkdir(parents=True, exist_ok=True)
    nbformat.write(sheet, path)
    return path
