"""What a lesson's Markdown says to the slides and the site. docs/instructors.md has the list.

The directions are HTML comments, which JupyterLab does not show.
"""

import re
from collections.abc import Iterator

from ...errors import InputError

DIRECTION = r"(?s:<!--\s*(pause|set|slide|note|page|both|controls)\s*(?::(.*?))?-->)"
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
    for pair in re.findall(r'(?:"[^"]*"|[^\s,])+', re.sub(r"\s*=\s*", "=", words)) or [""]:
        name, _, text = pair.partition("=")
        value = _value(text.strip('"'), known[name]) if name in known else None
        if value is None:
            example = " ".join(f"{key}={_written(one)}" for key, one in known.items())
            remedy = f"Write, for example: <!-- set: {example} -->"
            raise InputError(
                f"{where} cannot set '{pair}'. "
                + (remedy if known else "Put it below a widget, on its slide.")
            )
        found[name] = value
    return found


def _value(text: str, like: object) -> bool | float | str | None:
    """The text as a value of the same kind as `like`, or None if it is not one."""
    if isinstance(like, bool):
        return {"yes": True, "no": False}.get(text)
    if re.fullmatch(r"-?(\d+\.?\d*|\.\d+)", text):
        return None if isinstance(like, str) else float(text)
    return text if text and isinstance(like, str) else None


def _written(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return f'"{value}"' if re.search(r"[\s,]", str(value)) else str(value)
