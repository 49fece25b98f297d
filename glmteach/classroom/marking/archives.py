"""Unpack a zip inside a scratch folder, whatever its members are called."""

import contextlib
import shutil
import unicodedata
import zipfile
from pathlib import Path

from ...errors import InputError, counted

MOST_FILES = 50_000
LONGEST_NAME = 200  # bytes, so that a number can be added within any file system's limit


def unpack(archive: Path, folder: Path, most_megabytes: int) -> None:
    """A member that cannot be read becomes an empty file, so that the others are not lost."""
    try:
        opened = zipfile.ZipFile(archive)
    except (zipfile.BadZipFile, NotImplementedError, ValueError):
        raise InputError("It is a damaged zip, perhaps cut short. Get it again.") from None
    with opened:
        members = opened.infolist()
        # zipfile never reads more of a member than the size that is declared here.
        megabytes = sum(member.file_size for member in members) / 1e6
        if megabytes > most_megabytes or len(members) > MOST_FILES:
            raise InputError(
                f"It unpacks to {megabytes:,.0f} MB in {counted(len(members), 'file')}, and the "
                f"limit is {most_megabytes} MB in {MOST_FILES} files. Take out what is not needed."
            )
        if any(member.flag_bits & 1 for member in members):
            raise InputError("It is a zip with a password. Unpack it first.")
        folder.mkdir(parents=True)
        for member in members:
            if parts := _safe_parts(member):
                _write(opened, member, folder, parts)


def _safe_parts(member: zipfile.ZipInfo) -> list[str]:
    """The member's path, with no part that could lead out of the folder."""
    name = member.filename
    if not member.flag_bits & 0x800:  # macOS writes UTF-8, and does not say so
        with contextlib.suppress(UnicodeError):
            name = name.encode("cp437").decode("utf-8")
    parts = unicodedata.normalize("NFC", name).replace("\\", "/").split("/")
    return [file_name(part) for part in parts if part.strip(". ")]


def file_name(text: str) -> str:
    """The text, with _ for each sign that some system forbids in a name."""
    name = "".join("_" if sign in '<>:"/\\|?*' or sign < " " else sign for sign in text)
    if len(encoded := name.encode(errors="replace")) > LONGEST_NAME:
        half = LONGEST_NAME // 2
        return (encoded[:half] + encoded[-half:]).decode(errors="ignore")
    return name


def _write(
    opened: zipfile.ZipFile, member: zipfile.ZipInfo, folder: Path, parts: list[str]
) -> None:
    is_folder = member.filename.endswith(("/", "\\"))
    for part in parts if is_folder else parts[:-1]:
        folder = folder / part
        while folder.is_file():
            folder = folder.with_name(f"{folder.name} (2)")
        folder.mkdir(exist_ok=True)
    if is_folder:
        return
    first = path = folder / parts[-1]
    number = 1
    while path.exists():  # a zip may hold two files of one name
        number += 1
        path = first.with_stem(f"{first.stem} ({number})")
    try:
        with opened.open(member) as source, path.open("wb") as target:
            shutil.copyfileobj(source, target)
    except Exception:  # each method of compression has errors of its own
        path.write_bytes(b"")
