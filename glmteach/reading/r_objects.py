"""The objects in R's own files: .rds holds one, and .rda or .RData holds any number, by name.

The library only parses the file. Its conversion gives up on a whole table for one odd column or
attribute, and the table would then go unseen.
"""

import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from ..errors import InputError
from .encodings import code_page
from .formats import library

ONLY = "one object"  # the name that stands for the object of an .rds file


@dataclass(frozen=True)
class RObject:
    """Its kind is "numbers" (or logical values), "text", "list", or "other", which has none."""

    kind: str
    values: Any
    attributes: dict[str, "RObject"]

    def get(self, attribute: str) -> Any:
        """The values of an attribute, such as the levels. They are empty if it is not there."""
        return self.attributes[attribute].values if attribute in self.attributes else []

    def is_a(self, name: str) -> bool:
        """Has it this class? An S4 object lists the older classes that it extends apart."""
        return name in self.get("class") or name in self.get(".S3Class")


def read_objects(content: bytes, encoding: str | None) -> dict[str, RObject]:
    """The file's objects, by name."""
    rdata = library("rdata", "an R file", "save the table from R with write.csv")

    def text(stored: Any) -> str | None:
        word = rdata.conversion.convert_char(stored, default_encoding=encoding)
        return word.decode("cp1252", "replace") if isinstance(word, bytes) else word

    def named(chain: Any) -> Iterator[tuple[str, RObject]]:
        """Each link of a chain holds a name, an object, and the rest of the chain."""
        while chain is not None and chain.tag is not None:
            symbol = chain.tag.referenced_object or chain.tag
            yield str(text(symbol.value)), convert(chain.value[0])
            chain = chain.value[1]

    def convert(stored: Any) -> RObject:
        match stored.info.type.name:
            case "LGL" | "INT" | "REAL":
                kind, values = "numbers", stored.value
            case "STR":
                kind, values = "text", [text(word) for word in stored.value]
            case "VEC":
                kind, values = "list", [convert(part) for part in stored.value]
            case _:
                return RObject("other", [], {})
        return RObject(kind, values, dict(named(stored.attributes)))

    try:
        with warnings.catch_warnings(action="ignore"):
            parsed = rdata.parser.parse_data(content)
        # Before version 3.5, R did not store its encoding.
        encoding = encoding or parsed.extra.encoding or _guess(parsed.object)
        with warnings.catch_warnings(action="ignore"):
            if content.startswith(b"RD"):
                return dict(named(parsed.object))
            return {ONLY: convert(parsed.object)}
    except Warning:
        raise
    except Exception:  # a damaged file can fail anywhere in the library
        raise InputError(
            "It is an R file that is damaged, or that also holds something which cannot be read "
            "here, such as a fitted glm. In R, load it and save the table alone, with saveRDS."
        ) from None


def _guess(stored: Any) -> str:
    """The encoding of the text that has no mark of its own."""
    words, waiting = [], [stored]
    while waiting:
        item = waiting.pop()
        value = getattr(item, "value", None)
        if isinstance(value, bytes) and not item.info.gp & 0b1100:  # Latin-1's and UTF-8's marks
            words.append(value)
        elif isinstance(value, list | tuple):
            waiting += value
        elif hasattr(value, "info"):
            waiting.append(value)
        if getattr(item, "attributes", None):
            waiting.append(item.attributes)
    try:
        b" ".join(words).decode("utf-8")
    except UnicodeDecodeError:
        return code_page(b" ".join(words))
    return "utf-8"
