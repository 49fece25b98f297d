"""Mark every student, on every core, and report. Ctrl-C keeps what is marked."""

import os
import sys
import tempfile
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait
from pathlib import Path

from ...errors import InputError
from ...exercises.checker import exercises
from ...numerics.printing import printable
from ..handing_out.delivery import deliver
from ..handing_out.record import own_files, read_record
from . import marks, reports
from .running import Workers
from .student import NOTHING, STOPPED, Student, mark_student
from .submissions import Place, students_in

NOT_REACHED = "The marking was interrupted before this student. Run the command again."


def check_class(
    paths: list[Path],
    sheet: int | None,
    seconds: float,
    jobs: int | None,
    csv: Path | None,
    feedback: Path | None,
) -> int:
    """The exit status: 1 unless every answer is right. No submission is changed."""
    if sheet is not None:
        exercises(sheet)
    if csv:
        marks.require_writable(csv)
    if feedback:
        _require_folder_for_feedback(feedback, paths)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        entries = [pair for pair in students_in(paths, Path(scratch)) if not _is_ours(pair[1].path)]
        done = _mark_all(entries, sheet, Workers(Path(scratch), seconds), jobs or _cores())
    complete = len(done) == len(entries)
    students = [
        done.get(k) or Student(name, STOPPED, [NOT_REACHED]) for k, (name, _) in enumerate(entries)
    ]
    if len(students) > 1:
        print(printable(reports.summary(students)))
    if csv:
        print(f"The marks are in '{marks.save(marks.as_csv(students, sheet), csv, complete)}'.")
    if feedback:
        print(deliver(reports.feedback([done[k] for k in sorted(done)]), feedback, "check"))
    if not complete:
        raise KeyboardInterrupt
    if all(student.status == NOTHING for student in students):
        raise InputError("No sheet was marked. Name an exercise sheet, or a folder of them.")
    if not (sheet or csv):  # a student's own folder holds the lessons too
        students = [one for one in students if one.status != NOTHING or Path(one.name) in paths]
    return 0 if all(map(_is_perfect, students)) else 1


def _mark_all(
    entries: list[tuple[str, Place]], sheet: int | None, workers: Workers, jobs: int
) -> dict[int, Student]:
    """The students by their place in the class. After Ctrl-C, only those that were finished."""
    done: dict[int, Student] = {}
    threads, printed = ThreadPoolExecutor(jobs), 0
    try:
        waiting = {
            threads.submit(mark_student, name, place, sheet, workers): k
            for k, (name, place) in enumerate(entries)
        }
        while waiting:
            # With a timeout, since Windows does not break an endless wait for Ctrl-C.
            for future in wait(waiting, 0.5, FIRST_COMPLETED).done:
                done[waiting.pop(future)] = future.result()
                while printed in done:
                    print(printable(reports.details(done[printed])), flush=True)
                    printed += 1
                if len(entries) > 1:
                    print(f"[{len(done)} of {len(entries)} students marked]", file=sys.stderr)
    except KeyboardInterrupt:
        for k in sorted(done):
            if k >= printed:
                print(printable(reports.details(done[k])))
    finally:
        threads.shutdown(wait=False, cancel_futures=True)
        workers.close()
        threads.shutdown()
    return done


def _cores() -> int:
    if hasattr(os, "sched_getaffinity"):  # a container may have only some of the machine's
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _require_folder_for_feedback(folder: Path, paths: list[Path]) -> None:
    own_files(folder, "check")
    if folder.is_file():
        raise InputError(f"'{folder}' is a file. Name a folder for the feedback.")
    if any(folder.resolve().is_relative_to(path.resolve()) for path in paths):
        raise InputError(f"'{folder}' is among the submissions. Put the feedback elsewhere.")


def _is_ours(entry: Path) -> bool:
    return marks.is_marks(entry) or "check" in read_record(entry)[0]


def _is_perfect(student: Student) -> bool:
    faults = [fault for score in student.scores + student.others for fault in score.faults]
    return bool(student.scores) and not faults
