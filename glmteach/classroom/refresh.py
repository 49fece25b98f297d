"""Run a notebook, and save it in the form that is committed. The cells' text is never changed."""

import os
import shutil
import tempfile
from collections.abc import Iterable
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, CellTimeoutError, DeadKernelError

from ..errors import InputError

WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"
SECONDS_PER_CELL = 600


def find_notebooks(paths: Iterable[Path]) -> list[Path]:
    """The notebooks named, and those directly inside the folders named."""
    found = []
    for path in paths:
        inside = sorted(path.glob("*.ipynb")) if path.is_dir() else [path] * path.is_file()
        if not inside:
            raise InputError(
                f"There is no notebook at '{path}'. Name a notebook, or a folder of them."
            )
        found += inside
    return found


def refresh(path: Path) -> bool:
    """Run the notebook and save it if anything changed. On any failure the file is left alone."""
    original = path.read_bytes()
    try:
        notebook = nbformat.reads(original.decode("utf-8-sig"), as_version=4)
        nbformat.validate(notebook)
    except (ValueError, AttributeError, nbformat.ValidationError):
        raise InputError(
            f"'{path}' is not a valid notebook. Open and save it in JupyterLab."
        ) from None
    _run(notebook, path)
    strip(notebook)
    text = (nbformat.writes(notebook) + "\n").encode()
    if path.read_bytes() != original:
        raise InputError(f"'{path}' was edited while it ran, so it is kept. Refresh it again.")
    if text != original:
        # Written beside it and then renamed, so that an interruption cannot leave half a file.
        with tempfile.TemporaryDirectory(dir=path.resolve().parent, prefix=".") as folder:
            fresh = Path(folder, path.name)
            fresh.write_bytes(text)
            shutil.copymode(path, fresh)
            fresh.replace(path.resolve())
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
