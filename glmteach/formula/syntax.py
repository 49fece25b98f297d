"""Read text by R's grammar, into a tree. Terms and arithmetic share the one grammar."""

import re
from dataclasses import dataclass, field

from ..errors import InputError, warn

NAME = r"(?:[^\W\d]|\.(?!\d))[\w.\u0300-\u036f]*"
TOKEN = re.compile(
    rf"""\s*(?: (?P<text>"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*')
              | (?P<quoted>`(?:\\.|[^`\\])+`)
              | (?P<number>(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)L?
              | (?P<name>{NAME})
              | (?P<symbol>%[\w/*]*%|\*\*|[<>=!]=|&&|\|\||\S) )""",
    re.VERBOSE | re.DOTALL,
)

# How tightly each operator binds, as in R's help page ?Syntax. A single % is Python's.
LEVELS = ["~", "| ||", "& &&", "not", "== != < <= > >=", "+ -", "* / %", "%% %/% %in%", ":"]
LEVELS += ["sign", "^ **"]
BINDING = {symbol: level for level, row in enumerate(LEVELS, 1) for symbol in row.split()}
BACKTICKS = "put a column name with spaces or symbols inside `backticks`"
ESCAPED = re.compile(r"""\\([\\"'`])""")


@dataclass(frozen=True)
class Node:
    """A name, number, text, dot, call, keyword or operator. Spacing does not affect equality."""

    kind: str
    value: str
    parts: tuple["Node", ...] = ()
    source: str = field(default="", compare=False)

    def within(self) -> list["Node"]:
        """This node and all those inside it, from left to right."""
        return [self, *(node for part in self.parts for node in part.within())]

    def is_operator(self, *symbols: str) -> bool:
        """Is this one of these operators? Brackets are the operator '('."""
        return self.kind == "operator" and self.value in symbols


def column_node(name: str) -> Node:
    """A column, with the backticks that it needs in a formula."""
    plain = re.fullmatch(NAME, name) and name != "."
    return Node("name", name, (), name if plain else "`" + re.sub(r"([`\\])", r"\\\1", name) + "`")


def tokenise(text: str) -> list[Node]:
    """Split text into tokens. The source of a token starts with a space if one came before it."""
    tokens = []
    for match in TOKEN.finditer(text.rstrip()):
        kind = str(match.lastgroup)
        value, source = match[kind], match[0].lstrip()
        if match[0][0].isspace():
            source = f" {source}"
        if kind in ("text", "quoted"):
            # A name keeps any other backslash. If that is not meant, no column will have the name.
            if kind == "text" and "\\" in ESCAPED.sub("", value):
                raise InputError(
                    f"Cannot read the backslash in {value}. Type the character itself, or two "
                    "backslashes for one."
                )
            kind, value = kind.replace("quoted", "name"), ESCAPED.sub(r"\1", value[1:-1])
        elif kind == "number":
            value = repr(float(value))
        elif value == ".":
            kind = "dot"
        tokens.append(Node(kind, value, (), source))
    return tokens


def parse(text: str) -> Node:
    """The tree of a whole formula or expression."""
    reader = _Reader(text)
    tree = reader.expression(0)
    if reader.next().kind != "end":
        raise reader.stuck()
    return tree


class _Reader:
    """Read operators by how tightly they bind, which is known as precedence climbing."""

    def __init__(self, text: str) -> None:
        self.text, self.tokens, self.at = text, [*tokenise(text), Node("end", "")], 0

    def next(self) -> Node:
        return self.tokens[self.at]

    def take(self, *symbols: str) -> str:
        """Pass the next token if it is one of these symbols, and give it."""
        token = self.next()
        if token.kind != "symbol" or token.value not in symbols:
            return ""
        self.at += 1
        return token.value

    def node(self, start: int, kind: str, value: str, *parts: Node) -> Node:
        source = "".join([token.source for token in self.tokens[start : self.at]])
        return Node(kind, value, parts, source.strip())

    def stuck(self) -> InputError:
        found = self.next().source.strip()
        where = f"{found!r} is out of place" if found else "it ends too soon"
        return InputError(
            f"Cannot read the terms of {self.text!r:.200}: {where}. Check the brackets, join terms "
            f"with + or *, compare with ==, and {BACKTICKS}."
        )

    def expression(self, floor: int) -> Node:
        """Read on while the operators bind more tightly than `floor`."""
        start, left = self.at, self.operand()
        while self.next().kind == "symbol" and BINDING.get(self.next().value, 0) > floor:
            symbol = self.take(self.next().value).replace("**", "^")
            level = BINDING[symbol]
            if symbol == "<" and self.next().source == "-":
                warn(f"In {self.text!r}, '<-' is read as '< -'. R would assign. Add the space.")
            right = self.expression(level - 1 if symbol == "^" else level)  # ^ groups rightwards
            if level == BINDING["=="] and left.is_operator(*LEVELS[level - 1].split()):
                raise InputError(
                    f"In {self.text!r}, comparisons are chained. Join them with &, as in "
                    "I(1 < x & x < 3)."
                )
            left = self.node(start, "operator", symbol, left, right)
        return left

    def operand(self) -> Node:
        start, token = self.at, self.next()
        if symbol := self.take("+", "-", "!"):
            inner = self.expression(BINDING["not" if symbol == "!" else "sign"])
            return self.node(start, "operator", symbol, inner)
        if symbol := self.take("(", "["):
            parts = self.arguments(")" if symbol == "(" else "]")
            if symbol == "(" and len(parts) == 1:
                node = self.node(start, "operator", "(", *parts)
            else:  # a Python list or tuple
                node = self.node(start, "call", "c", *parts)
        elif token.kind in ("symbol", "end"):
            raise self.stuck()
        else:
            self.at += 1
            call = token.kind == "name" and self.take("(")
            parts = self.arguments(")") if call else []
            node = self.node(start, "call" if call else token.kind, token.value, *parts)
        while self.take("["):
            parts = self.arguments("]")
            node = self.node(start, "operator", "[", node, *parts)
        return node

    def arguments(self, closing: str) -> list[Node]:
        parts: list[Node] = []
        while not self.take(closing):
            if self.next().kind == "end":
                raise InputError(
                    f"In {self.text!r}, a bracket is never closed. Add the missing '{closing}'."
                )
            if parts and not self.take(","):
                raise self.stuck()
            start, token = self.at, self.next()
            if token == Node("symbol", ","):
                raise InputError(
                    f"In {self.text!r}, an argument is empty. Give arguments by name. Contrasts "
                    "cannot be chosen: for a trend over the levels of g, write unclass(g)."
                )
            if token.kind == "name" and self.tokens[start + 1] == Node("symbol", "="):
                self.at += 2
                value = self.expression(BINDING["~"])
                parts.append(self.node(start, "keyword", token.value, value))
            else:
                parts.append(self.expression(BINDING["~"]))
        return parts
