"""Choose what in a lecturer's folder belongs to the course. Nothing else may leave it."""

import json
import re
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath
from urllib.parse import unquote

from ..errors import InputError, listed
from .files import visible_names
from .notebooks import find_notebooks
from .sheets import holds_answers

NBGRADER = ("source/", "release/", "submitted/", "autograded/", "feedback/")
MARKS = re.compile(r"(?i)(?<![a-z])(marks|grades|gradebook)(?![a-z])")
SCRATCH = re.compile(r"Untitled\d*|.*-Copy\d+")  # the names that JupyterLab gives
ANSWERS = "they hold answers"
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
    chosen, names = Handouts(), visible_names(source)
    left: dict[str, str] = {}

    def consider(name: str) -> bool:
        content = (source / name).read_bytes()
        if not solutions and (name.startswith("solutions/") or holds_answers(content)):
            left[name] = ANSWERS
        else:
            chosen.files[name] = content
        return name in chosen.files

    for name in filter(_belongs, names):
        consider(name)
    notebooks = [name for name in chosen.files if name.endswith(".ipynb")]
    used = {path for name in notebooks for path in paths_named(name, chosen.files[name])}
    for name in names:
        if _belongs(name):
            continue
        if name not in used or name.startswith(NBGRADER) or MARKS.search(name):
            left[name] = FOREIGN
        elif consider(name):
            chosen.named.append(name)
    if not any("/" not in name for name in notebooks):
        raise InputError(
            f"Every notebook in '{source}' holds answers or is a scratch copy. "
            "Name the folder of the lessons, or add --solutions."
        )
    for name, why in left.items():
        chosen.left.setdefault(why, []).append(name)
    return chosen


def all_answered(source: Path) -> bool:
    """Does every notebook at the top of this folder hold answers?"""
    return all(holds_answers(path.read_bytes()) for path in find_notebooks([source]))


def _belongs(name: str) -> bool:
    path = PurePosixPath(name)
    if path.suffix == ".ipynb" and str(path.parent) in (".", "exercises", "solutions"):
        return not SCRATCH.fullmatch(path.stem)
    return name.startswith("files/")


def paths_named(name: str, content: bytes) -> set[str]:
    """What stands in quotes, or as the target of a link, in a notebook's cells."""
    try:
        text = "\n".join("".join(cell["source"]) for cell in json.loads(content)["cells"])
    except (ValueError, TypeError, KeyError):
        return set()
    found = re.findall(r""""([^"\n]+)"|'([^'\n]+)'|\]\(<?([^)>"\n]+)""", text)
    folder = PurePosixPath(name).parent
    paths = [str(folder / unquote("".join(groups).strip())) for groups in found]
    return {re.sub(r"^[^/]+/\.\./", "", path) for path in paths}


def _brief(names: list[str]) -> str:
    """The names, with several in one folder counted together."""
    groups: dict[str, list[str]] = {}
    for name in names:
        groups.setdefault(name.partition("/")[0], []).append(name)
    words = [
        f"{top}/ ({len(some)} files)" if len(some) > 3 else ", ".join(some)
        for top, some in groups.items()
    ]
    return listed(words, 40)
