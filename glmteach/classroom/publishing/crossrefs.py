"""Turn the equation numbers and lesson numbers in a page's text into links."""

import html
import posixpath
import re
from collections.abc import Mapping
from urllib.parse import quote

from .markup import CODE

DISPLAY = r"(?s:\$\$.*?\$\$|\\begin\{align\*\}.*?\\end\{align\*\})"
TAG = re.compile(r"\\tag\{([\w.]+)\}")
# What must be left as it is: code, maths, links, headings and HTML tags.
UNTOUCHED = (
    rf"{CODE}|{DISPLAY}|\$[^$\n]+\$|\[[^\]]*\]\([^)]*\)|(?m:^#+ .*)|<a\b.*?</a>|<[a-z][^>]*>"
)
LESSONS = r"[Ll]essons? \d\d(?:(?:,|,? and| to| or) \d\d)*\b(?![.,]\d)"


class References:
    """Where each equation and each lesson is. `texts` has each lesson's Markdown by its path."""

    def __init__(self, texts: Mapping[str, str]) -> None:
        self.equations = {tag: page for page, text in texts.items() for tag in TAG.findall(text)}
        self.lessons = {posixpath.basename(page)[:2]: page for page in reversed(list(texts))}

    def linked(self, text: str, page: str) -> str:
        """The Markdown of `page`, with links, and an anchor above each numbered equation."""

        def link(words: str, target: str | None, anchor: str = "") -> str:
            if target is None or (target == page and not anchor):
                return words
            there = posixpath.splitext(posixpath.relpath(target, posixpath.dirname(page) or "."))[0]
            return f'<a href="{html.escape(quote(there))}.html{anchor}">{words}</a>'

        def replace(match: re.Match[str]) -> str:
            if number := match["equation"]:
                return link(match[0], self.equations.get(number), f"#{_anchor(number)}")
            if match["lessons"]:
                each = r"([Ll]essons? )?(\d\d)"
                return re.sub(each, lambda one: link(one[0], self.lessons.get(one[2])), match[0])
            tags = TAG.findall(match[0]) if re.fullmatch(DISPLAY, match[0]) else []
            before = text[: match.start()].rpartition("\n")[2]
            if not tags or before.strip("> "):
                return match[0]
            anchors = "".join(f'<div class="anchor" id="{_anchor(tag)}"></div>' for tag in tags)
            return f"{anchors}\n{before}\n{before}{match[0]}"

        wanted = rf"(?<![\w\\])\((?P<equation>\d+\.\d+[a-z]?)\)|\b(?P<lessons>{LESSONS})"
        return re.sub(f"{UNTOUCHED}|{wanted}", replace, text)


def _anchor(number: str) -> str:
    return f"equation-{number.replace('.', '-')}"
