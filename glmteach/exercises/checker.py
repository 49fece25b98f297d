"""Check an answer, and keep the score."""

import contextlib
import io
import json
import os
import re
import sys
import textwrap
import tomllib
import warnings
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np

from ..datasets import course_path
from ..errors import InputError, counted, listed, unknown
from ..numerics.printing import printable
from .judging.compare import NotAttempted, Wrong
from .judging.kinds import Exercise

SHEETS = range(1, 10)
HINTS = Path(__file__).parent / "keys" / "hints.toml"
STRICT = "NBGRADER_EXECUTION"  # nbgrader sets this, and marks a cell by whether it raises
VERDICTS = "GLMTEACH_VERDICTS"  # `glmteach check` names a file here, to learn which checks ran
PRACTICE = "GLMTEACH_PRACTICE"  # the project's own tests set this, to run the blank sheets
# Where each sheet ends if its score cell does not say: the sheets of releases 0.1.0 and 0.3.0.
FIRST_ENDS = {1: 9, 2: 9, 3: 9, 4: 9, 5: 10, 6: 10, 7: 9, 8: 10}
STUCK = 'Stuck? gt.exercises.hint("{}") gives a second hint, and the way to the solution.'
# The backgrounds are green, red and grey, in the 256 colours of a terminal.
SIGNS = {"correct": ("✓", 28), "wrong": ("✗", 124), "not attempted": ("○", 242)}
WIDTH = 84
_earned: dict[str, int] = {}


class ExerciseError(AssertionError):
    """An answer is wrong or missing, in a run that is being marked."""

    def _render_traceback_(self) -> list[str]:
        return [str(self)]  # the checker's own lines would only distract


@dataclass(frozen=True)
class Result:
    """`status` is "correct", "wrong" or "not attempted". The result is true if it is correct."""

    status: str
    points: int
    message: str

    def __bool__(self) -> bool:
        return self.status == "correct"

    def _ipython_display_(self) -> None:
        """`check` has printed it already."""


def exercises(sheet: int) -> dict[str, Exercise]:
    """One sheet's exercises, by id."""
    if sheet not in SHEETS:
        raise InputError(f"There is no sheet {sheet!r}. Give a number from 1 to {SHEETS[-1]}.")
    return import_module(f".keys.sheet{int(sheet)}", __package__).EXERCISES


def exercises_up_to(sheet: int, number: int) -> dict[str, Exercise]:
    """The exercises of a copy that has this one. Later releases add theirs at the end."""
    tasks = exercises(sheet)
    count = max(number, FIRST_ENDS.get(sheet, len(tasks)))
    return dict(list(tasks.items())[:count])


def check(exercise: str, answer: Any) -> Result:
    """Print whether `answer` is right and, if it is not, what seems to have gone wrong.

    It raises only while nbval or nbgrader runs the sheet.

    >>> result = check("5.1", ...)
    Exercise 5.1: not attempted.
    >>> result.points
    0
    """
    task, status, advice = _find(exercise), "correct", ""
    # nbgrader gives no marks to a cell that writes to stderr, as a warning does.
    with (
        warnings.catch_warnings(action="ignore"),
        np.errstate(all="ignore"),
        contextlib.redirect_stderr(io.StringIO()),
    ):
        try:
            if answer is ... or answer is None:
                raise NotAttempted
            task.judge(answer)
        except NotAttempted:
            status = "not attempted"
        except Wrong as fault:
            status, advice = "wrong", str(fault)

    _earned[exercise] = points = task.points if status == "correct" else 0
    words = {"correct": f"correct. {counted(points, 'point')}.", "wrong": "not yet."}
    first, *rest = f"Exercise {exercise}: {words.get(status, f'{status}.')} {advice}".split("\n")
    message = "\n".join([textwrap.fill(first, WIDTH, break_on_hyphens=False), *rest])
    if VERDICTS in os.environ:
        with Path(os.environ[VERDICTS]).open("a", encoding="utf-8") as file:
            print(json.dumps([exercise, points, message]), file=file)
    if not points and _is_being_tested():
        raise ExerciseError(message)
    print(printable(_marked(message, status)))
    if status == "wrong":
        print(STUCK.format(exercise))
    return Result(status, points, message)


def _is_being_tested() -> bool:
    """pytest names its current test in the environment, and nbval starts a kernel at a cell."""
    under_nbval = re.search(r"::Cell \d+ \(setup\)$", os.environ.get("PYTEST_CURRENT_TEST", ""))
    return STRICT in os.environ or (bool(under_nbval) and PRACTICE not in os.environ)


def _marked(message: str, status: str) -> str:
    """In a notebook, put a coloured sign in front, and the verdict in bold."""
    if not type(sys.stdout).__module__.startswith("ipykernel"):
        return message
    sign, colour = SIGNS[status]
    verdict, rest = re.split(r"(?<=[a-z]\.)", message, maxsplit=1)
    return f"\x1b[1;38;5;231;48;5;{colour}m {sign} \x1b[0m \x1b[1m{verdict}\x1b[0m{rest}"


def hint(exercise: str) -> None:
    """Print a second, fuller hint for an exercise, and say where its worked solution is."""
    _find(exercise)
    hints = tomllib.loads(HINTS.read_text(encoding="utf-8"))
    sheet = exercise.partition(".")[0]
    name = next((course_path("notebooks") / "solutions").glob(f"sheet_{sheet}_*.ipynb")).name
    print(textwrap.fill(printable(f"Second hint for {exercise}: {hints[exercise]}"), WIDTH))
    print()
    if Path("..", "solutions", name).exists():
        print(f"The worked solution is in ../solutions/{name}")
    else:
        print("To get the worked solution, ask your lecturer, or run this in a terminal:")
        print(f"    glmteach copy worked --solutions\nThen open worked/solutions/{name}")


def show_score(sheet: int | None = None, last: str | None = None) -> None:
    """Print the points that the latest check of each exercise has earned.

    `last` is the id of the sheet's last exercise. With no `sheet`, it shows each one that is begun.
    """
    if sheet is None:
        if not _earned:
            print("No exercise has been checked yet. Run a check(...) cell first.")
        for begun in sorted({int(name.partition(".")[0]) for name in _earned}):
            show_score(begun)
        return
    known = list(exercises(sheet))
    if last is not None and last not in known:
        raise unknown(f"exercise of sheet {sheet}", last, known)
    seen = [k for k, name in enumerate(known, 1) if name == last or name in _earned]
    tasks = exercises_up_to(sheet, max(seen, default=0))
    earned, total = (
        sum(_earned.get(name, 0) for name in tasks),
        sum(t.points for t in tasks.values()),
    )
    print(f"Sheet {sheet}: {earned} of {total} points.")
    if left := [name for name in tasks if not _earned.get(name)]:
        print(f"Still to do: {listed(left, len(tasks))}.")


def _find(exercise: object) -> Exercise:
    if not isinstance(exercise, str):  # as a number, 5.10 would be 5.1
        raise InputError('Put the exercise\'s id first, in quotes: check("2.3", answer).')
    sheet = exercise.partition(".")[0]
    tasks = exercises(int(sheet) if sheet.isdecimal() else sheet)  # type: ignore[arg-type]
    if exercise not in tasks:
        raise unknown("exercise", exercise, tasks)
    return tasks[exercise]
