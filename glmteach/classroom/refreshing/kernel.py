"""A fresh kernel of this Python, which never outlives its work."""

import contextlib
import os
import signal
import subprocess
import threading
import warnings
from collections.abc import Iterator
from pathlib import Path

from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import KernelManager


@contextlib.contextmanager
def fresh_kernel(folder: Path) -> Iterator[KernelManager]:
    """A kernel that works in `folder`.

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
    environment = {**os.environ, "TQDM_DISABLE": "1"}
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
