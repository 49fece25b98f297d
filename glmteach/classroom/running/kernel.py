"""A fresh kernel of this Python, which never outlives its work."""

import contextlib
import os
import queue
import signal
import subprocess
import threading
import time
import warnings
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import KernelManager

from ...errors import InputError

GRACE = 5  # seconds for an interrupted cell to stop


@contextlib.contextmanager
def fresh_kernel(folder: Path, variables: Mapping[str, str]) -> Iterator[KernelManager]:
    """A kernel that works in `folder`, with these environment variables added.

    Ctrl-C ends the kernel, and is raised once the code that talks to it has unwound. Raised
    in the middle of that code, it would leave asyncio printing tracebacks.
    """
    # No folders to search, since a kernel installed as "python3" may be of another environment.
    manager = KernelManager(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))
    pressed = threading.Event()

    def end_kernel(*_: object) -> None:
        pressed.set()
        if process := getattr(manager.provisioner, "process", None):
            process.kill()

    # A progress bar would make the output depend on the machine's speed.
    environment = {**os.environ, "TQDM_DISABLE": "1", **variables}
    environment.pop("NBGRADER_EXECUTION", None)
    with contextlib.ExitStack() as undo:
        undo.enter_context(warnings.catch_warnings())
        warnings.filterwarnings("ignore", "Proactor event loop")  # zmq on Windows, which copes
        if threading.current_thread() is threading.main_thread():
            undo.callback(signal.signal, signal.SIGINT, signal.signal(signal.SIGINT, end_kernel))
        try:
            quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
            manager.start_kernel(cwd=str(folder), env=environment, **quiet)
            if not pressed.is_set():
                yield manager
        finally:
            if manager.has_kernel:
                manager.shutdown_kernel(now=True)
            if pressed.is_set():
                raise KeyboardInterrupt from None


class Runner:
    """Runs code in a kernel, and ignores what it prints, which may be endless."""

    def __init__(self, manager: KernelManager) -> None:
        self.manager, self.client = manager, manager.blocking_client()
        self.usable = True

    def __enter__(self) -> "Runner":
        self.client.start_channels(stdin=False, control=False)
        try:
            self.client.wait_for_ready(120)
        except RuntimeError as error:
            self.client.stop_channels()
            raise InputError(
                f"Python's kernel did not start ({error}). Rename any file in the notebook's "
                "folder that has the name of a Python module, or install ipykernel again."
            ) from None
        return self

    def __exit__(self, *_: object) -> None:
        self.client.stop_channels()

    def run(self, code: str, seconds: float) -> str:
        """What went wrong, as the end of a sentence about the cell. Empty if nothing did."""
        request = self.client.execute(code, allow_stdin=False, stop_on_error=False)
        if reply := self._reply(request, seconds):
            failed = reply["status"] != "ok"
            return f"raised {reply.get('ename')}: {reply.get('evalue', ''):.300}" if failed else ""
        if not self.manager.is_alive():
            self.usable = False
            return "ended Python, so the cells after it did not run."
        self.manager.interrupt_kernel()
        self.usable = self._reply(request, GRACE) is not None
        return f"was still running after {seconds:g} seconds, so a loop may never end." + (
            "" if self.usable else " It could not be stopped, so the cells after it did not run."
        )

    def _reply(self, request: str, seconds: float) -> dict[str, Any] | None:
        deadline = time.monotonic() + seconds
        while time.monotonic() < deadline and self.manager.is_alive():
            with contextlib.suppress(queue.Empty):
                message = self.client.get_shell_msg(timeout=0.2)
                if message["parent_header"].get("msg_id") == request:
                    return dict(message["content"])
        return None
