"""Choose what in a lecturer's folder belongs to the course. Nothing else may leave it."""

import json
import posixpath
import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath
from urllib.parse import unquote

from ...errors import InputError, listed
from ..files import visible_names
from ..notebooks import find_notebooks
from .sheets import holds_answers, is_private

NBGRADER = ("source/", "release/", "submitted/", "autograded/", "feedback/")
MARKS = re.compile(r"(?:(?<![A-Za-z])(?i:marks|grades|gradebook)|Marks|Grades)(?![a-z])")
NAMED_AS_ANSWERS = re.compile(r"(?:(?<![A-Za-z])(?i:solutions|answers)|Solutions|Answers)(?![a-z])")
SCRATCH = re.compile(r"Untitled\d*|.*-Copy\d+")  # the names that JupyterLab gives
ANSWERS = "they hold answers, a mark scheme or hidden tests, or are named as if they did"
PRIVATE = "they may hold marks (a table that a lesson reads goes in files/)"
FOREIGN = "they are no part of the course (a file for students goes in files/)"


@dataclass
class Handouts:
    """The files to hand out, by path, and those left behind, by reason."""

    files: dict[str, bytes] = field(default_factory=dict)
    named: list[str] = field(default_factory=list)
    left: dict[str, list[str]] = field(default_factory=dict)

    def __str__(self) -> str:
        lines = [f"Left behind, as {why}: {_brief(names)}." for why, names in self.left.items()]
        if self.named:
            lines.append(f"Included, as a notebook uses them: {listed(self.named, 100)}.")
        return "".join(f"{line}\n" for line in lines)


def handouts(source: Path, solutions: bool) -> Handouts:
    """The lessons, exercises/, files/, any file that those name, and solutions/ if wanted."""
    find_notebooks([source])
    if not source.is_dir():
        raise InputError(f"'{source}' is a file. Give --source the folder that it is in.")
    chosen, names = Handouts(), visible_names(source)
    left: dict[str, str] = {}

    def consider(name: str) -> bool:
        content = (source / name).read_bytes()
        if not solutions and (NAMED_AS_ANSWERS.search(name) or is_private(content)):
            left[name] = ANSWERS
        else:
            chosen.files[name] = content
        return name in chosen.files

    notebooks = [name for name in names if _is_course_notebook(name) and consider(name)]
    used = {path for name in notebooks for path in paths_named(name, chosen.files[name], names)}
    for name in names:
        for_students = name.startswith("files/")
        if _is_course_notebook(name):
            continue
        if MARKS.search(name) and not (for_students and name in used):
            left[name] = PRIVATE
        elif name.startswith(NBGRADER) or not (for_students or name in used):
            left[name] = FOREIGN
        elif consider(name) and not for_students:
            chosen.named.append(name)
    if not any(map(is_lesson, notebooks)):
        raise InputError(
            f"Every notebook in '{source}' holds answers or a mark scheme, or is a scratch copy. "
            "Name the folder of the lessons, or add --solutions."
        )
    for name, why in left.items():
        chosen.left.setdefault(why, []).append(name)
    return chosen


def all_answered(source: Path) -> bool:
    """Does every notebook at the top of this folder hold answers?"""
    return all(holds_answers(path.read_bytes()) for path in find_notebooks([source]))


def is_lesson(name: str) -> bool:
    """Among the handouts, the lessons are the notebooks at the top."""
    return name.endswith(".ipynb") and "/" not in name


def _is_course_notebook(name: str) -> bool:
    path = PurePosixPath(name)
    in_place = str(path.parent) in (".", "exercises", "solutions")
    return path.suffix == ".ipynb" and in_place and not SCRATCH.fullmatch(path.stem)


def paths_named(name: str, content: bytes, paths: Iterable[str]) -> set[str]:
    """Those of `paths` that the notebook `name` has in quotes or in a link, or imports."""
    try:
        text = "\n".join("".join(cell["source"]) for cell in json.loads(content)["cells"])
    except (ValueError, TypeError, KeyError):
        return set()
    text = unquote(re.sub(r"""["']\)? */ *["']""", "/", text))  # as in Path("data") / "a.csv"
    modules = {f"{module}.py" for module in re.findall(r"(?m)^ *(?:import|from) (\w+)", text)}

    def is_named(path: str) -> bool:
        near = posixpath.relpath(path, posixpath.dirname(name) or ".")
        in_text = near in text and re.search(rf"""["'(<](\./)?{re.escape(near)}["')> ]""", text)
        return bool(in_text) or near in modules

    return set(filter(is_named, paths))


def _brief(names: list[str]) -> str:
    """The names, with several in one folder counted together."""
    groups: dict[str, list[str]] = {}
    for name in names:
        groups.setdefault(name.partition("/")[0], []).append(name)
    words = [
        f"{top}/ ({len(some)} files)" if len(some) > 5 else ", ".join(some)
        for top, some in groups.items()
    ]
    return listed(words, 40)
