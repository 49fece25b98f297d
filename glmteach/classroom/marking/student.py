"""Mark one student's entry: a status, the points, and the flags for the lecturer."""

import re
import tempfile
from dataclasses import dataclass, field
from pathlib import Path

from ...errors import InputError, listed, quoted
from ..notebooks import parse
from . import sheet as text
from .running import Run, Workers
from .submissions import Place, copy_to_work_in, files_of, looks_like_a_notebook

MARKED, STOPPED = "marked", "stopped"
NOTHING, WRONG_SHEET, DAMAGED = "nothing usable", "wrong sheet", "damaged"
COPIED = "It looks like the worked solution, handed in as it is."


@dataclass
class Score:
    """One sheet in one notebook. `faults` has a sentence on each cell and answer that failed."""

    file: Path
    sheet: int
    earned: dict[str, int]
    out_of: int
    faults: list[str]
    flags: list[str]
    stopped: bool

    @property
    def points(self) -> int:
        return sum(self.earned.values())


@dataclass
class Student:
    """`scores` are those that count: the best of each sheet. `others` are further copies."""

    name: str
    status: str
    flags: list[str] = field(default_factory=list)
    scores: list[Score] = field(default_factory=list)
    others: list[Score] = field(default_factory=list)

    @property
    def points(self) -> int:
        return sum(score.points for score in self.scores)

    @property
    def out_of(self) -> int:
        return sum(score.out_of for score in self.scores)


def mark_student(name: str, entry: Place, wanted: int | None, workers: Workers) -> Student:
    """`wanted` is the sheet that was set, if that is known."""
    damage: list[str] = []
    wrong: list[str] = []
    unused, scores = [], []
    with tempfile.TemporaryDirectory(dir=workers.scratch, ignore_cleanup_errors=True) as folder:
        for file in list(files_of(entry, Path(folder), damage)):
            try:
                if looks_like_a_notebook(file.path):
                    found = _mark_notebook(file, wanted, workers, Path(folder))
                else:
                    found = []
            except WrongSheet as error:
                wrong.append(f"'{file.shown.name}' {error}")
            except (Damaged, OSError) as error:
                damage.append(f"'{file.shown.name}' could not be read. {error}")
            else:
                scores += found
                if not found:
                    unused.append(file.shown.name)
    if scores:
        return _with_best_of_each_sheet(Student(name, MARKED, damage + wrong), scores)
    if damage or wrong:
        return Student(name, DAMAGED if damage else WRONG_SHEET, damage + wrong)
    if not unused:
        return Student(name, NOTHING, ["Nothing was handed in."])
    return Student(name, NOTHING, [f"No exercise sheet is there, only {quoted(unused, 4)}."])


class WrongSheet(Exception):
    """The text says which sheet it is, and which it should be."""


class Damaged(Exception):
    """The text says why a notebook cannot be read."""


def _mark_notebook(file: Place, wanted: int | None, workers: Workers, scratch: Path) -> list[Score]:
    try:
        cells = parse(file.path.read_bytes(), file.shown, outputs=False).cells
    except (InputError, RecursionError):
        raise Damaged("It is cut short, or is not a notebook. Get it again.") from None
    names, code = text.mentioned(cells), text.code_of(cells)
    if not names and "glmteach.exercises" not in code:
        return []
    _sheets_to_mark(names, file.shown.name, wanted)  # a wrong sheet need not be run
    run = workers.run(cells, copy_to_work_in(file, code, scratch), scratch)
    names |= set(run.verdicts)
    sheets = _sheets_to_mark(names, file.shown.name, wanted)
    return [_score(file.shown, cells, sheet, names, run) for sheet in sheets]


def _sheets_to_mark(names: set[str], file_name: str, wanted: int | None) -> list[int]:
    sheets = text.sheets_among(names)
    if not sheets:
        return []
    which = f"is sheet {listed(sheets)}"
    if wanted is not None:
        if wanted not in sheets:
            raise WrongSheet(f"{which}, and not sheet {wanted}.")
        return [wanted]
    claim = re.search(r"sheet_(\d)_[a-z]", file_name)  # as we name them
    if claim and int(claim[1]) not in sheets:
        raise WrongSheet(f"{which}, under the name of sheet {claim[1]}. To mark it, give --sheet.")
    return sheets


def _score(file: Path, cells: text.Cells, sheet: int, names: set[str], run: Run) -> Score:
    possible = text.possible_points(sheet, names)
    earned, faults, flags = {}, list(run.faults), []
    for name in possible:
        if run.faults:
            remedy = f'Mend the errors above, and keep the line check("{name}", ...).'
        else:
            remedy = f'It needs a line check("{name}", ...).'
        never_ran = f"Exercise {name}: its check never ran. {remedy}"
        earned[name], message = run.verdicts.get(name, (0, never_ran))
        if not earned[name]:
            faults.append(message)
    if run.stopped:
        flags.append("A cell did not finish, so these are only the points of the checks that ran.")
    if text.is_the_solution(cells, sheet):
        flags.append(COPIED)
    if proofs := text.empty_proofs(cells, sheet):
        flags.append(f"Proofs left empty: {listed(proofs)}.")
    sheets = text.sheets_among(names)
    if stray := [name for name in run.verdicts if int(name.partition(".")[0]) not in sheets]:
        flags.append(f"Checks of another sheet do not count: {listed(stray)}.")
    return Score(file, sheet, earned, sum(possible.values()), faults, flags, run.stopped)


def _with_best_of_each_sheet(student: Student, scores: list[Score]) -> Student:
    for sheet in sorted({score.sheet for score in scores}):
        copies = [score for score in scores if score.sheet == sheet]
        best = max(copies, key=lambda score: score.points)
        student.scores.append(best)
        student.others += [score for score in copies if score is not best]
        if len(copies) > 1:
            each = [f"'{score.file.name}' ({score.points})" for score in copies]
            student.flags.append(
                f"{len(copies)} submissions of sheet {sheet}: {listed(each, 4)}. The best counts."
            )
        student.flags += best.flags
    if any(score.stopped for score in student.scores):
        student.status = STOPPED
    return student
