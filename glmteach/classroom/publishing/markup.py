"""What a lesson's Markdown says to the slides and the site. docs/instructors.md has the list.

The directions are HTML comments, which JupyterLab does not show.
"""

import re
from collections.abc import Iterator

from ...errors import InputError

DIRECTION = r"(?s:<!--\s*(pause|set|slide|note)\s*(?::(.*?))?-->)"
CODE = r"(?s:```.*?```)|`[^`\n]*`"
KERNEL_ONLY = re.compile(r'(?s)<span class="needs-kernel">.*?</span> ?')


def pieces(text: str) -> Iterator[tuple[str, str]]:
    """In order, ("text", Markdown) and each (direction, its words). Code is never a direction."""
    done = 0
    for match in re.finditer(f"{CODE}|{DIRECTION}", text):
        if match[1]:
            yield "text", text[done : match.start()]
            yield match[1], (match[2] or "").strip()
            done = match.end()
    yield "text", text[done:]


def for_readers(text: str) -> str:
    """The Markdown for a page, which has no directions and no kernel."""
    return KERNEL_ONLY.sub("", "".join(words for kind, words in pieces(text) if kind == "text"))


def settings(words: str, known: dict[str, object], where: str) -> dict[str, object]:
    """The `name=value` pairs of a set direction, for a widget with the settings `known`."""
    found: dict[str, object] = {}
    for pair in re.sub(r"\s*=\s*", "=", words).replace(",", " ").split() or [""]:
        name, _, value = pair.partition("=")
        is_number = bool(re.fullmatch(r"-?(\d+\.?\d*|\.\d+)", value))
        if name not in known or not value or is_number == isinstance(known[name], str):
            example = " ".join(f"{key}={one}" for key, one in known.items())
            remedy = f"Write, for example: <!-- set: {example} -->"
            raise InputError(
                f"{where} cannot set '{pair}'. "
                + (remedy if known else "Put it below a widget that can be dragged, on its slide.")
            )
        found[name] = float(value) if is_number else value
    return found
