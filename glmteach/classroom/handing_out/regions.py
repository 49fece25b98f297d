"""The parts of a cell that nbgrader keeps from students, and the lines that mark them."""

import re
from difflib import SequenceMatcher

# Each runs from a line with "BEGIN" and its name to a line with "END" and its name.
REGIONS = {
    kind: re.compile(rf"(?ms)^(?P<indent> *)[^\n]*BEGIN {kind}.*?END {kind}[^\n]*(?P<end>\n?)")
    for kind in ("HIDDEN TESTS", "MARK SCHEME", "SOLUTION")
}
# nbgrader puts a test in the place of such a line, by running the solution.
AUTOTEST = re.compile(r"(?m)^[ \t]*#.*AUTOTEST.*\n?")

GAP = r"[ \t\xa0_-]*"
WORDS = rf"{GAP}([A-Za-z]+){GAP}([A-Za-z]*)"
# "Begin" or "end" and two more words: in capitals, in a comment, or as a line of their own.
LIKE_MARKERS = [
    re.compile(rf"(?:BEGIN|END){WORDS}"),
    re.compile(rf"(?i)# *(?:begin|end){WORDS}"),
    re.compile(rf"(?im)^[^\w\n]*(?:begin|end)\b{WORDS}[^\w\n]*$"),
]


def marked_kinds(text: str) -> set[str]:
    """The kinds of region of which the text has a marker, even one that is misspelt."""
    found = set()
    for pattern in LIKE_MARKERS:
        for first, second in pattern.findall(text):
            for kind in REGIONS:
                if _is_slip_for(first, kind) or _is_slip_for(first + second, kind):
                    found.add(kind)
    return found


def _is_slip_for(typed: str, kind: str) -> bool:
    typed, kind = typed.upper(), kind.replace(" ", "")
    return typed[0] == kind[0] and SequenceMatcher(None, typed, kind).ratio() >= 0.8


def badly_marked(text: str) -> set[str]:
    """The kinds of region with a marker that is misspelt, or has no partner."""
    found = set()
    for kind, region in REGIONS.items():
        if any(match[0].count(f"BEGIN {kind}") > 1 for match in region.finditer(text)):
            found.add(kind)
        text = region.sub("", text)
    return found | marked_kinds(text)
