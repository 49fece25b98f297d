"""The file of marks. A hidden file beside it holds its hash, so that an edited one is kept."""

import csv
import io
from pathlib import Path

from ...errors import InputError
from ...exercises.checker import exercises
from ..files import digest, write_whole
from .student import Student


def as_csv(students: list[Student], wanted: int | None) -> bytes:
    """A row for each student. Points that were not marked are left empty, and are not 0."""
    sheets = [wanted] if wanted else sorted({s.sheet for one in students for s in one.scores})
    tasks = {name: task for sheet in sheets for name, task in exercises(sheet).items()}
    file = io.StringIO()
    writer = csv.DictWriter(file, ["student", "status", "points", "out_of", *tasks, "flags"])
    writer.writeheader()
    for student in students:
        row: dict[str, object] = {"student": _as_text(student.name), "status": student.status}
        if student.scores:
            row |= {"points": student.points, "out_of": student.out_of}
        elif wanted:
            row["out_of"] = sum(task.points for task in tasks.values())
        for score in student.scores:
            row |= score.earned
        writer.writerow(row | {"flags": _as_text(" ".join(student.flags))})
    return file.getvalue().encode("utf-8-sig", "replace")  # Excel needs the mark to see UTF-8


def _as_text(cell: str) -> str:
    """A spreadsheet would run a cell that starts like a formula."""
    return f"'{cell}" if cell.lstrip().startswith(("=", "+", "-", "@")) else cell


def _record(path: Path) -> Path:
    return path.with_name(f".{path.name}.glmteach")


def is_marks(path: Path) -> bool:
    """Did we write a file of marks here? Then it is not a student's entry."""
    return _record(path).is_file()


def may_write(path: Path) -> bool:
    """Is there no such file, or only one that is still as we wrote it?"""
    if not path.exists():
        return True
    return (
        path.is_file()
        and is_marks(path)
        and _record(path).read_bytes() == digest(path.read_bytes()).encode()
    )


def require_writable(path: Path) -> None:
    """Refuse before the marking, and not after it."""
    if not may_write(path):
        raise InputError(
            f"'{path}' has been edited, or was not made by this command, so it is kept and nothing "
            "was marked. Give another name after --csv, or move that file away."
        )
    if not path.parent.is_dir():
        raise InputError(f"There is no folder '{path.parent}' for the marks. Make it first.")


def save(content: bytes, path: Path, complete: bool) -> Path:
    """Under a new name if the file was edited meanwhile, or if only part of the class is here."""
    target, number = path, 1
    while target.exists() and not (complete and target == path and may_write(target)):
        number += 1
        target = path.with_stem(f"{path.stem}-{number}")
    write_whole(target, content)
    write_whole(_record(target), digest(content).encode())
    return target
