"""Read a formula as R users type it.

Each variable, such as `time` or `log(conc)`, is replaced by a plain name v0, v1, ... So formulaic
never sees a user's text, and a column may be called `class`, `I` or `cost in $`.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from ..errors import InputError

TOKEN = re.compile(
    r"""(?P<space>\s+)
      | (?P<text>"[^"]*"|'[^']*')
      | (?P<quoted>`[^`]+`)
      | (?P<number>(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)L?
      | (?P<name>(?:[^\W\d]|\.)[\w.\u0300-\u036f]*)
      | (?P<symbol>%\w*%|%/%|\*\*|[<>=!]=|&&|\|\||.)""",
    re.VERBOSE | re.DOTALL,
)


@dataclass(frozen=True)
class Token:
    """A piece of the formula. `value` is a name without its backticks."""

    kind: str
    value: str
    source: str


@dataclass(frozen=True)
class Parsed:
    """The response, the right-hand side in plain names, what each stands for, and the offsets."""

    response: list[Token]
    terms: str
    variables: dict[str, list[Token]]
    offsets: list[list[Token]]


def source(tokens: Sequence[Token]) -> str:
    """A variable as the user wrote it. A lone column loses its backticks."""
    return tokens[0].value if len(tokens) == 1 else "".join(t.source for t in tokens).strip()


def tokenise(text: str) -> list[Token]:
    """Split text into tokens. Spaces are kept, in the source of the token that follows them."""
    tokens, space = [], ""
    for match in TOKEN.finditer(text):
        kind = str(match.lastgroup)
        if kind == "space":
            space = " "
            continue
        value = match[kind][1:-1] if kind in ("quoted", "text") else match[kind]
        tokens.append(Token(kind, value, space + match[0]))
        space = ""
    return tokens


def is_symbol(tokens: Sequence[Token], i: int, *symbols: str) -> bool:
    """Is there one of these symbols at position i?"""
    return 0 <= i < len(tokens) and tokens[i].kind == "symbol" and tokens[i].value in symbols


def parse(text: str, columns: Sequence[str]) -> Parsed:
    """Take a formula apart. `columns` are what a dot stands for, less those in the response."""
    tokens = tokenise(text) if isinstance(text, str) else []
    tildes = [i for i in range(len(tokens)) if is_symbol(tokens, i, "~")]
    if len(tildes) != 1 or tildes[0] in (0, len(tokens) - 1):
        raise InputError(
            f"A formula is text of the form 'response ~ terms', but this is {text!r:.80}. "
            "For an intercept alone, write 'y ~ 1'."
        )
    response, right = tokens[: tildes[0]], tokens[tildes[0] + 1 :]
    aliases: dict[tuple[str, ...], str] = {}
    variables: dict[str, list[Token]] = {}
    pieces, offsets = [], []

    def alias(variable: list[Token]) -> str:
        name = aliases.setdefault(tuple(t.value for t in variable), f"v{len(aliases)}")
        variables.setdefault(name, variable)
        return name

    i = 0
    while i < len(right):
        token, end = right[i], i + 1
        if token.kind == "name" and is_symbol(right, end, "("):
            end = _closing(right, end, text) + 1
        if token.value == "offset" and end > i + 1:
            if (i > 0 and not is_symbol(right, i - 1, "+")) or (
                end < len(right) and not is_symbol(right, end, "+", "-")
            ):
                raise InputError(
                    f"In {text!r}, the offset must be a term of its own: + offset(...)."
                )
            offsets.append(right[i + 2 : end - 1])
            pieces.append("offset")
        elif (token.kind, token.value) == ("name", "."):
            used = {t.value for t in response}
            rest = [alias([Token("quoted", name, name)]) for name in columns if name not in used]
            pieces.append(f"({' + '.join(rest) or '1'})")
        elif token.kind in ("name", "quoted"):
            pieces.append(alias(right[i:end]))
        else:
            pieces.append(_operator(right, i, pieces, text))
        i = end
    # An offset has held its place among the terms so far, and formulaic now takes it out.
    return Parsed(response, " ".join(pieces) + " - offset" * bool(offsets), variables, offsets)


def _operator(tokens: list[Token], i: int, before: list[str], text: str) -> str:
    """A symbol or number between variables, if it means there what the user is likely to think."""
    token = tokens[i]
    if is_symbol(tokens, i, "^", "**") and before and re.fullmatch(r"v\d+", before[-1]):
        raise InputError(
            f"In {text!r}, a power of one variable would be read as an interaction with itself, "
            "which is the variable again. For a square, write I(x^2)."
        )
    if is_symbol(tokens, i, "+", "-", "*", ":", "/", "^", "**", "(", ")", "%in%"):
        return token.value
    alone = not is_symbol(tokens, i - 1, "*", ":", "/") and not is_symbol(
        tokens, i + 1, "*", ":", "/"
    )
    if token.kind == "number" and (
        is_symbol(tokens, i - 1, "^", "**") or (token.value in "01" and alone)
    ):
        return token.value
    raise InputError(
        f"In {text!r}, {token.source.strip()!r} cannot stand between terms. Put arithmetic and "
        "comparisons inside I(...), and a column name with spaces or symbols inside `backticks`."
    )


def _closing(tokens: list[Token], opening: int, text: str) -> int:
    depth = 0
    for i in range(opening, len(tokens)):
        depth += is_symbol(tokens, i, "(") - is_symbol(tokens, i, ")")
        if depth == 0:
            return i
    raise InputError(f"In {text!r}, a bracket is never closed. Add the missing ')'.")
