"""Read a folder, and write a file so that no interruption can leave half of it."""

import hashlib
import os
from pathlib import Path


def names_in(folder: Path) -> list[str]:
    """The path inside a folder of every file under it."""
    paths = sorted(folder.rglob("*"))
    return [path.relative_to(folder).as_posix() for path in paths if path.is_file()]


def visible_names(folder: Path) -> list[str]:
    """`names_in`, without hidden files, checkpoints and Python's caches."""
    return [
        name
        for name in names_in(folder)
        if not any(part.startswith((".", "__")) for part in name.split("/"))
    ]


def read_folder(folder: Path) -> dict[str, bytes]:
    """Every visible file under a folder, by its path inside it."""
    return {name: (folder / name).read_bytes() for name in visible_names(folder)}


def write_whole(path: Path, content: bytes) -> None:
    """Write beside the file and then rename."""
    path = path.resolve()
    path.parent.mkdir(parents=True, exist_ok=True)
    # Not with tempfile: what that makes is private to its owner, and would stay so when renamed.
    fresh = path.with_name(f".glmteach-{digest(os.fsencode(path.name))}.part")
    try:
        fresh.unlink(missing_ok=True)  # left by a run that was killed
        fresh.write_bytes(content)
        if path.exists():
            fresh.chmod(path.stat().st_mode)
        fresh.replace(path)
    finally:
        fresh.unlink(missing_ok=True)


def digest(content: bytes) -> str:
    """A short hash, which is the same after git has changed the line endings."""
    return hashlib.sha256(content.replace(b"\r\n", b"\n")).hexdigest()[:16]
