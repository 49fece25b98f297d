"""A Python that runs sheets: each in a process of its own, so that none can affect another.

Most of a sheet's time would go on importing. So on Linux this imports once, and forks for each
sheet. Elsewhere a fork is unsafe or impossible, and it runs one sheet and ends.
"""

import _thread
import contextlib
import faulthandler
import importlib
import json
import os
import signal
import sys
import tempfile
import threading
from pathlib import Path
from typing import Any

from IPython.core.interactiveshell import InteractiveShell
from traitlets.config import Config

from ...exercises.checker import SHEETS, VERDICTS, exercises

CAN_FORK = sys.platform == "linux"
GRACE = 5  # seconds for an interrupted cell to stop
LIBRARIES = ["glmteach.formula", "glmteach.views", "scipy.optimize", "scipy.stats", "sympy"]


class Shell(InteractiveShell):
    """IPython as in a kernel, with its magics, but with no screen and no keyboard."""

    def enable_gui(self, gui: Any = None) -> None:
        """%matplotlib asks for this."""

    def showtraceback(self, *arguments: Any, **options: Any) -> None:
        """Nobody would read it, and it is slow to make."""


def serve() -> None:
    """Read the path of a job, run it, and answer with a line. End when there are no more."""
    requests, answers = os.fdopen(os.dup(0), "rb", 0), os.fdopen(os.dup(1), "wb", 0)
    nowhere = os.open(os.devnull, os.O_RDWR)
    for stream in (0, 1, 2):
        os.dup2(nowhere, stream)
    signal.signal(signal.SIGINT, signal.default_int_handler)
    shell = Shell.instance(config=Config(HistoryManager={"enabled": False}))
    assert shell.display_formatter
    shell.display_formatter.active_types = []  # so that no picture is drawn
    if CAN_FORK:
        signal.signal(signal.SIGTERM, lambda *_: sys.exit())
        for name in LIBRARIES:
            importlib.import_module(name)
        for sheet in SHEETS:
            exercises(sheet)
    answers.write(b"ready\n")
    for line in requests:
        job = Path(json.loads(line))
        if not CAN_FORK:
            run_and_exit(shell, job)
        if child := os.fork():
            wait_for(child)
            answers.write(b"done\n")
        else:
            os.setpgid(0, 0)
            requests.close()
            answers.close()
            run_and_exit(shell, job)


def wait_for(child: int) -> None:
    """And then end it, with anything that it has started. This also runs when we are ended."""
    try:
        with contextlib.suppress(OSError):
            os.setpgid(child, child)
        os.waitid(os.P_PID, child, os.WEXITED | os.WNOWAIT)
    finally:
        with contextlib.suppress(OSError):
            os.killpg(child, signal.SIGKILL)
        os.waitpid(child, 0)


def run_and_exit(shell: Shell, job: Path) -> None:
    """Run the cells of job/task, and write what happens to job/events and job/verdicts."""
    try:
        task = json.loads((job / "task").read_bytes())
        os.environ[VERDICTS] = str(job / "verdicts")
        tempfile.tempdir = tempfile.mkdtemp(dir=job)
        os.chdir(task["folder"])
        sys.path.append(task["folder"])
        for k, code in task["cells"]:
            _tell(job, k, "began")
            _tell(job, k, *_run_cell(shell, code, task["seconds"]))
    finally:
        os._exit(0)


def _run_cell(shell: Shell, code: str, seconds: float) -> tuple[str, str]:
    late = threading.Event()

    def interrupt() -> None:
        late.set()
        if sys.platform == "win32":
            _thread.interrupt_main()
        else:  # a real signal also ends a sleep
            signal.pthread_kill(threading.main_thread().ident or 0, signal.SIGINT)

    timer = threading.Timer(seconds, interrupt)
    # This ends the process even if the cell is deaf, or is deep inside compiled code.
    faulthandler.dump_traceback_later(seconds + GRACE, exit=True, file=2)
    error: BaseException | None = None
    try:
        timer.start()
        result = shell.run_cell(code, store_history=True)  # type: ignore[no-untyped-call]
        timer.cancel()
        error = result.error_before_exec or result.error_in_exec
    except KeyboardInterrupt as interruption:  # just as the cell ended
        error = interruption
    if late.is_set():
        return "late", ""
    if error is not None:
        return "raised", f"{type(error).__name__}: {error!s:.300}"
    return "ended", ""


def _tell(job: Path, k: int, event: str, detail: str = "") -> None:
    with (job / "events").open("a", encoding="utf-8") as file:
        print(json.dumps([k, event, detail]), file=file)


if __name__ == "__main__":
    serve()
