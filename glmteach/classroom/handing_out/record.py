"""The file in a folder that says which command wrote there, and a hash of each file that it wrote.

Format 2 is {"format": 2, "command": ..., "files": {path: [hash, ...]}}. A file has two hashes
while it is being replaced. Format 1, of release 0.1.0, is {path: hash}, and names no command.
"""

import json
from collections.abc import Collection, Mapping
from pathlib import Path

from ...errors import InputError
from ..files import write_whole

RECORD, FORMAT = ".glmteach.json", 2
HOLDS = {
    "copy": "a copy of the course",
    "sheets": "blank sheets",
    "site": "a website",
    "slides": "slides",
    "check": "feedback",
}
Hashes = dict[str, list[str]]


def own_files(folder: Path, command: str) -> Hashes:
    """What `command` has written in a folder. Raises InputError if the folder is another's."""
    owners, hashes = read_record(folder)
    if owners and command not in owners:
        message = (
            f"'{folder}' holds {HOLDS[owners[0]]}, made by `glmteach {owners[0]}`, so nothing was "
            f"changed. Name another folder for {HOLDS[command]}."
        )
        if owners[0] == "copy" and command in ("site", "slides"):
            remedy = f"glmteach {command} --source {_typed(folder)}"
            message += f" To build from these notebooks, run: {remedy}"
        raise InputError(message)
    return hashes if owners else {}


def read_record(folder: Path) -> tuple[list[str], Hashes]:
    """The commands that may have written a folder's record, and its hashes.

    With no sound record nothing is ours, and every file that differs counts as someone's work.
    """
    try:
        stored = json.loads((folder / RECORD).read_bytes())
        if all(isinstance(value, str) for value in stored.values()):
            return _likely_owners(stored), {name: [one] for name, one in stored.items()}
        if stored["format"] <= FORMAT:
            hashes = {name: list(map(str, some)) for name, some in stored["files"].items()}
            return [command for command in HOLDS if command == stored["command"]], hashes
    except (OSError, ValueError, TypeError, AttributeError, KeyError):
        return [], {}
    raise InputError(f"'{folder}' was made by a later glmteach. Upgrade, or name another folder.")


def write_record(folder: Path, command: str, hashes: Mapping[str, list[str]]) -> None:
    """Save the record, in the current format, with a line for each file."""
    lines = [f" {json.dumps(name)}: {json.dumps(hashes[name])}" for name in sorted(hashes)]
    head = f'{{"format": {FORMAT}, "command": "{command}", "files": {{\n'
    write_whole(folder / RECORD, (head + ",\n".join(lines) + "\n}}\n").encode())


def _likely_owners(names: Collection[str]) -> list[str]:
    """Several commands could share a format 1 record. Notebooks come first, since people edit
    those, and the commands that write them remove nothing.
    """
    of_a_site = [name for name in names if name.startswith(("_sources/", "_images/", "_static/"))]
    if any(name.endswith(".ipynb") and not name.startswith("_") for name in names):
        return ["copy", "sheets"]
    if of_a_site:
        return ["site"]
    of_slides = all(name.endswith(".html") or name.startswith("lib/") for name in names)
    return ["slides"] if names and of_slides else []


def _typed(folder: Path) -> str:
    return f'"{folder}"' if " " in str(folder) else str(folder)
