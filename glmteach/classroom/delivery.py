"""Write files into a folder without ever overwriting what someone has made or changed.

A record in the folder holds a hash of each file as we wrote it. A file that still has that hash
is ours to replace, and any other is kept.
"""

import hashlib
import json
import tempfile
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from ..errors import listed

RECORD = ".glmteach.json"


@dataclass
class Report:
    """What happened to each file, by its path inside the folder."""

    folder: Path
    written: list[str] = field(default_factory=list)
    current: list[str] = field(default_factory=list)
    kept: list[str] = field(default_factory=list)

    def __str__(self) -> str:
        counts = {"written": self.written, "already up to date": self.current, "kept": self.kept}
        tally = listed([f"{len(names)} {what}" for what, names in counts.items() if names])
        lines = [f"Files in '{self.folder}': {tally}."]
        if self.kept:
            lines.append("These were changed, so they are kept. For a fresh one, move yours away:")
        return "\n".join(lines + [f"  {name}" for name in self.kept])


def deliver(files: Mapping[str, bytes], folder: Path, prune: bool = False) -> Report:
    """Write `files`. With `prune`, remove unchanged files of ours that are no longer among them."""
    record, report = _read_record(folder), Report(folder)
    try:
        for name, content in files.items():
            path, wanted = folder / name, _digest(content)
            present = _digest(path.read_bytes()) if path.is_file() else None
            if present == wanted:
                report.current.append(name)
            elif path.is_symlink() or (path.exists() and present != record.get(name, "")):
                report.kept.append(name)
                continue
            else:
                write_whole(path, content)
                report.written.append(name)
            record[name] = wanted
        if prune:
            # Only names found in the folder, since anyone could have edited the record.
            for name in (record.keys() - files.keys()) & set(_names(folder)):
                if record[name] == _digest((folder / name).read_bytes()):
                    (folder / name).unlink()
                    del record[name]
    finally:
        if folder.is_dir():
            write_whole(
                folder / RECORD, json.dumps(record, indent=1, sort_keys=True).encode() + b"\n"
            )
    return report


def read_folder(folder: Path) -> dict[str, bytes]:
    """Every file under a folder that is not hidden, by its path inside it."""
    return {
        name: (folder / name).read_bytes()
        for name in _names(folder)
        if not any(part.startswith((".", "__")) for part in name.split("/"))
    }


def _names(folder: Path) -> list[str]:
    paths = sorted(folder.rglob("*"))
    return [path.relative_to(folder).as_posix() for path in paths if path.is_file()]


def write_whole(path: Path, content: bytes) -> None:
    """Write beside the file and then rename, so that an interruption cannot leave half of it."""
    path = path.resolve()
    path.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=path.parent, prefix=".") as scratch:
        fresh = Path(scratch, path.name)
        fresh.write_bytes(content)
        if path.exists():
            fresh.chmod(path.stat().st_mode)
        fresh.replace(path)


def _digest(content: bytes) -> str:
    return hashlib.sha256(content.replace(b"\r\n", b"\n")).hexdigest()[:16]  # git may add the \r


def _read_record(folder: Path) -> dict[str, str]:
    """With no sound record, every file that differs counts as someone's work."""
    try:
        return dict(json.loads((folder / RECORD).read_bytes()))
    except (OSError, ValueError, TypeError):
        return {}
