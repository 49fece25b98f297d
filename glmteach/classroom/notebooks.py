"""Find, read and write notebooks."""

from collections.abc import Iterable
from pathlib import Path

import nbformat

from ..errors import InputError
from .delivery import read_folder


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


def parse(content: bytes, name: object) -> nbformat.NotebookNode:
    """The notebook in a file's bytes."""
    try:
        notebook = nbformat.reads(content.decode("utf-8-sig"), as_version=4)
        nbformat.validate(notebook)
    except (ValueError, AttributeError, nbformat.ValidationError):
        raise InputError(
            f"'{name}' is not a valid notebook. Open and save it in JupyterLab."
        ) from None
    return notebook


def serialise(notebook: nbformat.NotebookNode) -> bytes:
    """The bytes of a notebook's file."""
    return (nbformat.writes(notebook) + "\n").encode()


def handouts(source: Path, solutions: bool) -> dict[str, bytes]:
    """The lessons, the blank sheets and their files, and the solutions if they are wanted."""
    find_notebooks([source])
    files = read_folder(source)
    return {name: files[name] for name in files if solutions or not name.startswith("solutions/")}
