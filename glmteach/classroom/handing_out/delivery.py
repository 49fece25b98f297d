"""Write files into a folder without ever overwriting what someone has made or changed.

A file that still has the hash in the folder's record is ours to replace, and any other is kept.
"""

import contextlib
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from ...errors import listed
from ..files import digest, names_in, write_whole
from .record import Hashes, own_files, write_record

PRUNING = ("site", "slides")  # a page that is no longer wanted must not stay published


@dataclass
class Report:
    """What happened to each file, by its path inside the folder."""

    folder: Path
    written: list[str] = field(default_factory=list)
    current: list[str] = field(default_factory=list)
    kept: list[str] = field(default_factory=list)
    removed: list[str] = field(default_factory=list)
    replaced: list[str] = field(default_factory=list)
    stale: list[str] = field(default_factory=list)

    def __str__(self) -> str:
        counts = {"written": self.written, "already up to date": self.current}
        counts |= {"removed": self.removed, "kept": self.kept + self.stale}
        tally = listed([f"{len(names)} {what}" for what, names in counts.items() if names])
        lists = {
            "These were not edited, and are replaced by another version:": self.replaced,
            "These came from an earlier build and are no longer wanted, so they are removed:": (
                self.removed
            ),
            "These came from an earlier run, and not this one. They are left for you:": self.stale,
            "These were changed, so they are kept. For a fresh one, move yours away:": self.kept,
        }
        lines = [f"Files in '{self.folder}': {tally}."]
        for heading, names in lists.items():
            lines += [heading, *(f"  {name}" for name in names)] if names else []
        return "\n".join(lines)


def deliver(
    files: Mapping[str, bytes], folder: Path, command: str, also_ours: Hashes | None = None
) -> Report:
    """Write `files` for a command. `also_ours` has hashes from a record in another folder."""
    record, report = own_files(folder, command), Report(folder)
    wanted = {name: digest(content) for name, content in files.items()}
    to_write = []
    for name in files:
        path, known = folder / name, record.get(name, []) + (also_ours or {}).get(name, [])
        present = digest(path.read_bytes()) if path.is_file() else None
        if present == wanted[name]:
            report.current.append(name)
            record[name] = [wanted[name]]
        elif path.is_symlink() or (path.exists() and present not in known):
            report.kept.append(name)
        else:
            to_write.append(name)
            report.replaced += [name] if present and command not in PRUNING else []
            record[name] = [present, wanted[name]] if present else [wanted[name]]
    # The record goes first, so that the next run knows our files even if this one is killed.
    write_record(folder, command, record)
    for name in to_write:
        write_whole(folder / name, files[name])
        report.written.append(name)
        record[name] = [wanted[name]]
    unwanted = sorted(record.keys() - files.keys())
    if command in PRUNING:
        _prune(record, unwanted, report)
    else:
        report.stale = [name for name in unwanted if (folder / name).is_file()]
    write_record(folder, command, record)
    return report


def _prune(record: Hashes, unwanted: list[str], report: Report) -> None:
    """Remove our own unchanged files, and the folders that this leaves empty."""
    inside = set(names_in(report.folder))  # anyone could have put another path in the record
    for name in unwanted:
        path = report.folder / name
        if name not in inside:
            del record[name]
        elif path.is_symlink() or digest(path.read_bytes()) not in record[name]:
            report.stale.append(name)
        else:
            path.unlink()
            del record[name]
            report.removed.append(name)
            for parent in Path(name).parents[:-1]:
                with contextlib.suppress(OSError):
                    (report.folder / parent).rmdir()
