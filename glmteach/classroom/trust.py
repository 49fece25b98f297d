"""Tell Jupyter that the course's own notebooks are safe, so that their saved widgets work at once.

A trusted notebook runs the scripts in its outputs as soon as it is opened. So only a file that is
as we shipped it is signed, which means that its hash is in `shipped.json`. Git cannot say that:
a download has no history, and a student may commit a changed lesson.
"""

import hashlib
import json
import sqlite3
from contextlib import closing
from pathlib import Path

import nbformat
from nbformat.sign import NotebookNotary

from .files import visible_names, write_whole

SHIPPED = Path(__file__).with_name("shipped.json")


def fingerprint(content: bytes) -> str:
    """On Windows git changes the line endings, which changes nothing that Jupyter reads."""
    return hashlib.sha256(content.replace(b"\r\n", b"\n")).hexdigest()


def fingerprints(folder: Path) -> dict[str, str]:
    """The hash of each notebook under a folder, by its path inside it."""
    names = [name for name in visible_names(folder) if name.endswith(".ipynb")]
    return {name: fingerprint((folder / name).read_bytes()) for name in sorted(names)}


def trust_shipped(folder: Path) -> None:
    """Sign each of the course's notebooks that is in this folder, unchanged."""
    try:
        notary = NotebookNotary()
        with closing(notary.store):
            for name, shipped in json.loads(SHIPPED.read_bytes()).items():
                path = folder / name
                if path.is_file() and fingerprint(content := path.read_bytes()) == shipped:
                    notary.sign(nbformat.reader.reads(content.decode()))
    except (OSError, sqlite3.Error) as error:
        print(f"The lessons could not be marked as trusted ({error}). Run one to get its widgets.")


if __name__ == "__main__":  # for the course's authors, after a change to a notebook
    hashes = fingerprints(Path(__file__).parents[2] / "notebooks")
    write_whole(SHIPPED, f"{json.dumps(hashes, indent=2)}\n".encode())
