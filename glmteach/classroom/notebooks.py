"""Find, read, change and write notebooks."""

import warnings
from collections.abc import Iterable
from pathlib import Path

import nbformat

from ..errors import InputError

WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"
PICTURES = ("image/svg+xml", "image/png", "image/jpeg", "image/gif", "image/webp")


def find_notebooks(paths: Iterable[Path]) -> list[Path]:
    """The notebooks named, and those in the folders named. Hidden ones are checkpoints."""
    found = []
    for path in paths:
        inside = [
            file
            for file in sorted(path.glob("*.ipynb"))
            if not any(part.startswith(".") for part in file.relative_to(path).parts)
        ]
        if not (inside or path.is_file()):
            raise InputError(
                f"There is no notebook at '{path}'. Name a notebook, or a folder of them."
            )
        found += inside or [path]
    return found


def parse(content: bytes, name: object, outputs: bool = True) -> nbformat.NotebookNode:
    """The notebook in a file's bytes. Other editors add keys of their own, which do no harm."""
    try:
        with warnings.catch_warnings(action="ignore"):  # of cells with no id, which get one
            notebook = nbformat.convert(nbformat.reader.reads(content.decode("utf-8-sig")), 4)
            for cell in notebook.cells:
                if cell.cell_type == "code" and not outputs:
                    cell.outputs, cell.execution_count = [], None
            nbformat.validate(notebook, relax_add_props=True)
    except (ValueError, AttributeError, KeyError, TypeError, nbformat.ValidationError):
        raise InputError(
            f"'{name}' is not a valid notebook. Open and save it in JupyterLab."
        ) from None
    return notebook


def draws(cell: nbformat.NotebookNode) -> bool:
    """Is this the code of a figure or a widget? That is seldom what a slide or a page is about."""
    return any(map(picture_type, cell.get("outputs", [])))


def picture_type(output: nbformat.NotebookNode) -> str | None:
    """The media type of an output's best picture, if it has one."""
    return next((kind for kind in PICTURES if kind in output.get("data", {})), None)


def insert_cell(
    notebook: nbformat.NotebookNode, place: int, cell: nbformat.NotebookNode, name: str
) -> None:
    """Add a cell. From nbformat 4.5 it needs an id of its own, and before that it may have none."""
    if notebook.nbformat_minor < 5:
        del cell["id"]
    else:
        cell.id = name
        while any(other.get("id") == cell.id for other in notebook.cells):
            cell.id += "-2"
    notebook.cells.insert(place, cell)


def strip(notebook: nbformat.NotebookNode) -> None:
    """Remove what ties the outputs to one kernel or one machine.

    A saved widget view with no kernel behind it opens as an error. The course's widgets have an
    output of their own that needs no kernel, and other widgets fall back on their text.
    """
    notebook.metadata.pop("widgets", None)
    notebook.metadata.get("language_info", {}).pop("version", None)
    for cell in notebook.cells:
        cell.metadata.pop("execution", None)
        for output in cell.get("outputs", []):
            output.get("data", {}).pop(WIDGET_VIEW, None)
        if "outputs" in cell:
            cell.outputs = [output for output in cell.outputs if output.get("data") != {}]


def serialise(notebook: nbformat.NotebookNode) -> bytes:
    """The bytes of a notebook's file."""
    return (nbformat.v4.writes(notebook) + "\n").encode()
