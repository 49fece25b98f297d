"""Who handed in, and which notebooks each student's entry holds."""

import os
import re
import shutil
import tempfile
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from ...errors import InputError
from .archives import unpack

CLASS_MEGABYTES, STUDENT_MEGABYTES = 500, 100  # of a zip, once it is unpacked
DEEPEST_ZIP = 2  # a student's zip may hold another, and that one no more
LITTER = ("__MACOSX", "__pycache__", "Thumbs.db", "desktop.ini")


@dataclass(frozen=True)
class Place:
    """A file or a folder, with the path by which the user knows it, even if it is in a zip."""

    path: Path
    shown: Path
    home: Path | None = None  # the student's own folder around it, if there is one

    def __truediv__(self, name: str | Path) -> "Place":
        return Place(self.path / name, self.shown / name, self.home)


def students_in(paths: list[Path], scratch: Path) -> list[tuple[str, Place]]:
    """A student is a file that is named, or one entry at the top of a folder or a zip."""
    found = []
    for path in dict.fromkeys(paths):
        place = Place(path, path)
        if path.is_file() and not _is_zip(path):
            found.append((str(path), place))
            continue
        if path.is_file():
            place = _class_in_zip(place, scratch)
        if not place.path.is_dir() or not _entries(place.path):
            raise InputError(
                f"There is no notebook at '{path}'. Name a notebook, or a folder or a zip of them."
            )
        for entry in _entries(place.path):
            name = entry.name if len(paths) == 1 else str(place.shown / entry.name)
            found.append((unicodedata.normalize("NFC", name), place / entry.name))
    return found


def _class_in_zip(archive: Place, scratch: Path) -> Place:
    try:
        place = _unpacked(archive, scratch, CLASS_MEGABYTES)
    except InputError as error:
        raise InputError(f"Nothing in '{archive.shown}' was marked. {error}") from None
    # To compress a folder puts that folder, and not its entries, at the top of the zip.
    while len(top := _entries(place.path)) == 1 and top[0].is_dir():
        inside = _entries(top[0])
        bundles = [entry for entry in inside if entry.is_dir() or _is_zip(entry)]
        notebooks = [entry for entry in inside if entry.suffix == ".ipynb"]
        if not (top[0].name == archive.path.stem or len(bundles) > 1 or len(notebooks) > 2):
            break
        place = place / top[0].name
        print(f"The zip holds only the folder '{top[0].name}'. Each entry of that is a student.")
    return Place(place.path, place.shown)


def _unpacked(archive: Place, scratch: Path, most_megabytes: int) -> Place:
    folder = Path(tempfile.mkdtemp(dir=scratch), "zip")
    unpack(archive.path, folder, most_megabytes)
    return Place(folder, archive.shown, home=folder)


def _entries(folder: Path) -> list[Path]:
    return sorted(entry for entry in folder.iterdir() if _is_work(entry.name))


def _is_work(name: str) -> bool:
    return not name.startswith(".") and name not in LITTER


def _is_zip(path: Path) -> bool:
    return path.suffix.lower() == ".zip" and not path.is_dir()


def files_of(entry: Place, scratch: Path, faults: list[str], depth: int = 0) -> Iterator[Place]:
    """Each of a student's files, those in zips too. A zip that cannot be used adds a fault."""
    if entry.path.is_dir():
        home = Place(entry.path, entry.shown, home=entry.path)
        for name in _walk(entry.path):
            yield from files_of(home / name, scratch, faults, depth)
    elif _is_zip(entry.path) and depth < DEEPEST_ZIP:
        try:
            inside = _unpacked(entry, scratch, _megabytes_left(scratch))
        except (InputError, OSError) as error:
            faults.append(f"'{entry.shown.name}': {error}")
        else:
            yield from files_of(inside, scratch, faults, depth + 1)
    else:
        yield entry


def _megabytes_left(scratch: Path) -> int:
    """The limit is for all of one student's zips together."""
    used = sum(path.stat().st_size for path in scratch.rglob("*") if path.is_file())
    return STUDENT_MEGABYTES - int(used / 1e6)


def _walk(folder: Path) -> Iterator[Path]:
    """The files under a folder, without checkpoints, and without a Python environment's."""
    for parent, folders, files in os.walk(folder):
        folders[:] = sorted(name for name in folders if _is_work(name) and name != "site-packages")
        for name in sorted(filter(_is_work, files)):
            yield Path(parent, name).relative_to(folder)


def looks_like_a_notebook(path: Path) -> bool:
    """A browser or a mail program may add an ending to the name, or take it away."""
    if path.name.lower().endswith((".ipynb", ".ipynb.json", ".ipynb.txt")):
        return True
    if not path.is_file():
        return False
    with path.open("rb") as file:
        return bool(re.match(rb'\W{0,9}\{\s*"(cells|nbformat)"', file.read(40)))


def copy_to_work_in(notebook: Place, code: str, scratch: Path) -> Path:
    """A folder in which the notebook finds its files, and cannot change the submission.

    It has a copy of the student's own folder, and of any file beside or above that the code names.
    """
    here = notebook.path.absolute().parent
    home = notebook.home.absolute() if notebook.home else here
    new_home = Path(tempfile.mkdtemp(dir=scratch), "above", "home")
    new_here = new_home / here.relative_to(home)
    new_here.mkdir(parents=True)
    if notebook.home:
        _copy(home, new_home)
    else:
        for entry in _entries(here):
            word = entry.stem if entry.suffix == ".py" else entry.name
            if re.search(rf"""(["'/]|(import|from|%run) +){re.escape(word)}(?!\w)""", code):
                _copy(entry, new_here / entry.name)
    if here == home:
        for name in re.findall(r"""["']\.\.[/\\]+([^"'/\\\n]{1,200})""", code):
            if _is_work(name):
                _copy(home.resolve().parent / name, new_home.parent / name)
    return new_here


def _copy(source: Path, target: Path) -> None:
    if source.is_dir():
        for name in _walk(source):
            _copy(source / name, target / name)
    elif source.is_file():
        target.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(source, target)
