"""Run a notebook, and save it in the form that is committed. The cells' text is never changed."""

import os
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, CellTimeoutError, DeadKernelError

from ..errors import InputError
from .delivery import write_whole
from .notebooks import parse, serialise

WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"
SECONDS_PER_CELL = 600


def refresh(path: Path) -> bool:
    """Run the notebook and save it if anything changed. On any failure the file is left alone."""
    original = path.read_bytes()
    notebook = parse(original, path)
    _run(notebook, path)
    strip(notebook)
    text = serialise(notebook)
    if path.read_bytes() != original:
        raise InputError(f"'{path}' was edited while it ran, so it is kept. Refresh it again.")
    if text != original:
        write_whole(path, text)
    return text != original


def _run(notebook: nbformat.NotebookNode, path: Path) -> None:
    started: list[int] = []
    client = NotebookClient(
        notebook,
        kernel_name="python3",
        timeout=SECONDS_PER_CELL,
        record_timing=False,
        coalesce_streams=True,
        extra_arguments=["--log-level=ERROR"],
        resources={"metadata": {"path": str(path.parent)}},
        on_cell_start=lambda cell, cell_index: started.append(cell_index + 1),
    )
    try:
        # A progress bar would make the saved output depend on the machine's speed.
        client.execute(env={**os.environ, "TQDM_DISABLE": "1"})
    except (CellExecutionError, CellTimeoutError, DeadKernelError) as error:
        cause = (
            f"{error.ename}: {error.evalue}"
            if isinstance(error, CellExecutionError)
            else "it hung or crashed"
        )
        raise InputError(
            f"'{path}' failed in cell {started[-1]} ({cause}). The file is unchanged. "
            "Mend that cell and refresh again."
        ) from None


def strip(notebook: nbformat.NotebookNode) -> None:
    """Remove what ties the outputs to one kernel or one machine.

    A saved widget view with no kernel behind it opens as an error. Without the view, JupyterLab
    shows the HTML player or the picture from the same output.
    """
    notebook.metadata.pop("widgets", None)
    notebook.metadata.get("language_info", {}).pop("version", None)
    for cell in notebook.cells:
        cell.metadata.pop("execution", None)
        for output in cell.get("outputs", []):
            output.get("data", {}).pop(WIDGET_VIEW, None)
