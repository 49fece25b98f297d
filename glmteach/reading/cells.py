"""What one cell says: nothing, a number in one of two spellings, or a word."""

import functools
import re

ALWAYS_MISSING = {"", "NA", "N/A", "n/a", "#N/A", "NaN", "nan", "NULL", "<NA>", ".", "?"}
# Among numbers these mean the same. Among words they may be real levels, such as no treatment.
MISSING_AMONG_NUMBERS = {"na", "n.a.", "null", "none", "missing", "-", "--", "–", "—", "..", "…"}
MISSING_AMONG_NUMBERS |= {mark.lower() for mark in ALWAYS_MISSING}
INFINITIES = {sign + word for sign in ("", "+", "-") for word in ("inf", "infinity")}
UNIT = re.compile(r"^([-+]?)[$€£¥]\s*|\s*[$€£¥%]$")
BOUND = re.compile(r"[<>≤≥~=]*\s*[-+]?[\d.,]*\d\W*")  # such as <0.1, 3+ or 12?


class Stored(str):
    """A cell that a workbook stores as a number, so that its decimal mark is not in doubt."""


def _spelling(decimal: str, thousands: str) -> re.Pattern[str]:
    point, group = re.escape(decimal), rf"[{thousands}'’ \u00a0\u2009\u202f]"
    whole = rf"[1-9]\d{{0,2}}(?:{group}\d{{3}})+|\d+"
    return re.compile(rf"[-+]?(?:(?:{whole})(?:{point}\d*)?|{point}\d+)(?:[eE][-+]?\d+)?", re.ASCII)


SPELLINGS = {".": _spelling(".", ","), ",": _spelling(",", ".")}


def is_missing(cell: str) -> bool:
    """Is this a mark for a missing number?"""
    return cell.lower() in MISSING_AMONG_NUMBERS


def is_infinity(cell: str) -> bool:
    """Does this spell an infinite number?"""
    return cell.lower() in INFINITIES


@functools.lru_cache(100_000, typed=True)
def readings(cell: str) -> dict[str, float]:
    """The cell's value under each decimal mark with which it is a number. 1,234 has two."""
    if isinstance(cell, Stored) or is_infinity(cell):
        return dict.fromkeys(SPELLINGS, float(cell))
    if not re.search("[0-9]", cell):
        return {}
    bare = UNIT.sub(r"\1", cell.replace("−", "-"))
    scale = 100 if cell.endswith("%") else 1
    return {
        mark: float(re.sub(rf"[^-+\deE{mark}]", "", bare).replace(",", ".")) / scale
        for mark, spelling in SPELLINGS.items()
        if spelling.fullmatch(bare)
    }


def numbers_among(marks: list[str]) -> list[float]:
    """The user's marks for no value that are numbers. 9.999 has a decimal point, as in Python."""
    return [found["."] if "." in found else found[","] for found in map(readings, marks) if found]


def is_word(cell: str) -> bool:
    """Is this neither a number nor a mark for a missing one?"""
    return not is_missing(cell) and not readings(cell)


def mostly_numbers(cells: list[str]) -> bool:
    """Are at least half of the values numbers? Beside words alone, INF is a word too."""
    numbers, words = [cell for cell in cells if readings(cell)], sum(map(is_word, cells))
    if words and all(map(is_infinity, numbers)):
        return False
    return len(numbers) >= max(1, words)


def is_like_a_number(cell: str) -> bool:
    """Is this a number, or several, or one with a sign of doubt beside it?"""
    return bool(readings(cell) or BOUND.fullmatch(cell)) or is_several_numbers(cell)


def is_several_numbers(cell: str) -> bool:
    """Is this numbers with spaces between them, which are not the groups of one number?"""
    return len(parts := cell.split()) > 1 and all(map(readings, parts)) and not readings(cell)
