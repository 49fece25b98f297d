"""Send a sheet's cells to a worker, and read what happened."""

import contextlib
import json
import os
import subprocess
import sys
import tempfile
import threading
import time
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ...errors import InputError
from ...exercises.checker import STRICT
from .sheet import Cells, cell_name

# One thread each, since the workers already use every core.
SETTINGS = dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"], "1")
SETTINGS |= {"MPLBACKEND": "agg", "TQDM_DISABLE": "1", "PYTHONUTF8": "1", "PYTEST_CURRENT_TEST": ""}


class Interrupted(Exception):
    """The marking was ended before this sheet had run."""


@dataclass
class Run:
    """The latest points and message of each exercise, and a sentence on each cell that failed."""

    verdicts: dict[str, tuple[int, str]]
    faults: list[str] = field(default_factory=list)
    stopped: bool = False


class Workers:
    """As many as there are threads that call `run`."""

    def __init__(self, scratch: Path, seconds: float) -> None:
        self.scratch, self.seconds = scratch, seconds
        self.all: list[subprocess.Popen[bytes]] = []
        self.idle: list[subprocess.Popen[bytes]] = []
        self.lock, self.closed = threading.Lock(), False

    def close(self) -> None:
        """End every worker, with the sheet that it is running."""
        with self.lock:
            self.closed = True
        for worker in self.all:
            worker.terminate()
        for worker in self.all:
            worker.wait()

    def run(self, cells: Cells, folder: Path, scratch: Path) -> Run:
        """Run the code cells in `folder`."""
        job = Path(tempfile.mkdtemp(dir=scratch))
        code = [(k, cell.source) for k, cell in enumerate(cells) if cell.cell_type == "code"]
        task = {"cells": code, "folder": str(folder), "seconds": self.seconds}
        (job / "task").write_text(json.dumps(task))
        worker = self._take()
        assert worker.stdin and worker.stdout
        with contextlib.suppress(OSError):
            worker.stdin.write(f"{json.dumps(str(job))}\n".encode())
        is_still_there = worker.stdout.readline()
        with self.lock:
            if self.closed:
                raise Interrupted
            if is_still_there:
                self.idle.append(worker)
            else:
                worker.communicate()  # which closes its pipes
                self.all.remove(worker)
        return self._outcome(cells, job)

    def _take(self) -> "subprocess.Popen[bytes]":
        with self.lock:
            if self.closed:
                raise Interrupted
            if self.idle:
                return self.idle.pop()
            environment = {**os.environ, **SETTINGS, "IPYTHONDIR": str(self.scratch)}
            environment.pop(STRICT, None)
            worker = subprocess.Popen(
                [sys.executable, "-m", f"{__package__}.worker"],
                bufsize=0,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                cwd=Path(__file__).parents[3],  # so that it imports this copy of the package
                env=environment,
                start_new_session=True,  # Ctrl-C is for us, and must not look like a cell's fault
            )
            self.all.append(worker)
        assert worker.stdout
        if not worker.stdout.readline() and not self.closed:
            raise InputError("Python could not start to run the sheets. Install glmteach again.")
        return worker

    def _outcome(self, cells: Cells, job: Path) -> Run:
        run = Run({name: (points, message) for name, points, message in _lines(job / "verdicts")})
        late = f"was still running after {self.seconds:g} seconds, so a loop may never end."
        for k, (event, detail) in {k: rest for k, *rest in _lines(job / "events")}.items():
            if event == "ended":
                continue
            if event == "raised":
                if "raises-exception" not in cells[k].metadata.get("tags", []):
                    run.faults.append(f"{cell_name(cells, k)} raised {detail}")
                continue
            if event == "late":
                fault = late
            elif time.time() - (job / "events").stat().st_mtime > self.seconds:
                fault = f"{late} It could not be stopped, so the cells after it did not run."
            else:
                fault = "ended Python, so the cells after it did not run."
            run.faults.append(f"{cell_name(cells, k)} {fault}")
            run.stopped = True
        return run


def _lines(path: Path) -> list[Any]:
    """The whole lines. The last is cut short if Python ended while it was being written."""
    text = path.read_text(encoding="utf-8") if path.exists() else ""
    return [json.loads(line) for line in text.split("\n")[:-1]]
