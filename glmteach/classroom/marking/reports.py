"""The marks in words, for the terminal and for each student."""

import re
import textwrap
from collections import Counter

from ...errors import counted, listed
from .archives import file_name
from .student import COPIED, Score, Student


def details(student: Student) -> str:
    """Each notebook's points, and what is wrong in it."""
    if not student.scores:
        return _safe(f"{student.name}: {student.status}. {' '.join(student.flags)}")
    lines = []
    for score in student.scores + student.others:
        lines += _block(str(score.file), score)
    return _safe("\n".join(lines + [f"  Note: {flag}" for flag in student.flags]))


def _block(title: str, score: Score) -> list[str]:
    faults = [textwrap.indent(fault, "  ") for fault in score.faults]
    return [f"{title}: {score.points} of {score.out_of} points", *faults]


def summary(students: list[Student]) -> str:
    """A line for each student, with any flags under it."""
    width = min(max(len(student.name) for student in students), 40)
    lines = ["", "Summary"]
    for student in students:
        points = f"{student.points} of {student.out_of} points" if student.scores else ""
        lines.append(f"  {student.name:{width}}  {student.status:14}  {points}".rstrip())
        lines += [f"      {flag}" for flag in student.flags]
    tally = Counter(student.status for student in students)
    each = listed([f"{count} {status}" for status, count in tally.most_common()])
    return _safe("\n".join([*lines, f"{counted(len(students), 'student')}: {each}."]))


def feedback(students: list[Student]) -> dict[str, bytes]:
    """A text file for each, which tells of nobody else, and of no path on this machine."""
    files: dict[str, bytes] = {}
    for student in students:
        lines = [f"Feedback for {student.name}", f"Status: {student.status}"]
        lines += [flag for flag in student.flags if flag != COPIED]  # that is for the lecturer
        for score in student.scores:
            lines += ["", *_block(f"Sheet {score.sheet}, in {score.file.name}", score)]
        name = file_name(student.name)
        while f"{name}.txt".casefold() in map(str.casefold, files):
            name += "_"
        files[f"{name}.txt"] = _safe("\n".join(lines) + "\n").encode("utf-8-sig", "replace")
    return files


def _safe(text: str) -> str:
    """A control character in a name or a message could rewrite the lines of a terminal."""
    return re.sub(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]", "?", text)
