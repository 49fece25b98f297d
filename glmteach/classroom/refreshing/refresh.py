"""Run a notebook, and save it in the form that is committed. The cells' text is never changed."""

import logging
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, CellTimeoutError
from nbclient.output_widget import OutputWidget

from ...errors import InputError
from ..files import digest, write_whole
from ..notebooks import parse, serialise, strip
from .kernel import fresh_kernel

SECONDS_PER_CELL = 600


class _SilentOutput(OutputWidget):
    """Catches what `interact` draws, which is not saved, and sends nothing back to the kernel.

    nbclient's own writes to the socket on which it awaits the cell's reply, and can then miss it.
    """

    def sync_state(self) -> None:
        pass


def refresh(path: Path) -> bool:
    """Run the notebook and save it if anything changed. On any failure the file is left alone."""
    original = path.read_bytes()
    notebook = parse(original, path, outputs=False)
    _run(notebook, path)
    strip(notebook)
    text = serialise(notebook)
    if path.read_bytes() != original:
        raise InputError(f"'{path}' was edited while it ran, so it is kept. Refresh it again.")
    if changed := digest(text) != digest(original):
        write_whole(path, text)
    return changed


def _run(notebook: nbformat.NotebookNode, path: Path) -> None:
    started: list[int] = []
    try:
        with fresh_kernel(path.parent) as manager:
            manager.client_class = "jupyter_client.asynchronous.AsyncKernelClient"
            client = NotebookClient(
                notebook,
                km=manager,
                log=logging.Logger("unheard", logging.CRITICAL),  # we say what failed
                timeout=SECONDS_PER_CELL,
                record_timing=False,
                coalesce_streams=True,
                on_cell_start=lambda cell, cell_index: started.append(cell_index + 1),
            )
            client.widget_registry["@jupyter-widgets/output"]["OutputModel"] = _SilentOutput
            _run_cells(client)
    except (CellExecutionError, CellTimeoutError, RuntimeError) as error:
        cause = (
            f"{error.ename}: {error.evalue}"
            if isinstance(error, CellExecutionError)
            else "it hung or crashed"
        )
        raise InputError(
            f"'{path}' failed in cell {max(started, default=1)} ({cause}). The file is unchanged. "
            "Mend that cell and refresh again."
        ) from None


def _run_cells(client: NotebookClient) -> None:
    """nbclient's own `execute` takes Ctrl-C for itself, and answers it with a traceback."""
    client.reset_execution_trackers()
    try:
        channels = client.start_new_kernel_client()
        if info := client.wait_for_reply(channels.kernel_info()):
            client.nb.metadata["language_info"] = info["content"]["language_info"]
        for k, cell in enumerate(client.nb.cells):
            client.execute_cell(cell, k, execution_count=client.code_cells_executed + 1)
    finally:
        if client.kc:
            client.kc.stop_channels()
