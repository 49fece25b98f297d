"""Expand the right side of a formula into terms, by R's rules. A term is a set of variables."""

from collections.abc import Iterable, Sequence
from typing import Any

from ..errors import InputError, listed, warn
from .syntax import BACKTICKS, Node, column_node, parse, tokenise

MAX_COLUMNS = 1000
Set = frozenset[int]  # positions in `Terms.variables`


class Terms:
    """A formula taken apart. `columns` are what a dot stands for, less those in the response.

    In an update, a dot among the terms stands for the right side of `old`.

    >>> Terms("y ~ (a + b + c)^2 - a:c + offset(t)", []).written()
    'y ~ a + b + c + a:b + b:c + offset(t)'
    """

    def __init__(self, text: Any, columns: Sequence[str], old: "Terms | None" = None) -> None:
        tokens = tokenise(text) if isinstance(text, str) else []
        tildes = [i for i, token in enumerate(tokens) if token == Node("symbol", "~")]
        if len(tildes) != 1 or tildes[0] in (0, len(tokens) - 1):
            raise InputError(
                f"A formula is text of the form 'response ~ terms', but this is {text!r:.80}. "
                "For an intercept alone, write 'y ~ 1'."
            )
        self.text = "".join(token.source for token in tokens).strip()
        self.response, self._right = parse(self.text).parts
        taken = {node.value for node in self.response.within() if node.kind == "name"}
        self._dot = [column_node(name) for name in columns if name not in taken]
        self._old = old
        self._positions: dict[Node, int] = {}
        self.offsets: list[Node] = []
        self.intercept = True
        self.idle: list[str] = []  # what is subtracted, but is not there
        self.sets = sorted(self._expand(self._right, adding=True, alone=True), key=len)
        self.variables = list(self._positions)
        if self.response in self.variables:
            position = self._positions[self.response]
            if rest := [term for term in self.sets if position in term]:
                raise InputError(
                    f"The response {self.response.source!r} is also among the terms. "
                    f"Write {self.without(rest)!r}."
                )

    def label(self, term: Set) -> str:
        """A term as it is typed, such as a:log(x)."""
        return ":".join(self.variables[i].source for i in sorted(term))

    def written(self) -> str:
        """The formula with every term written out."""
        return self.without([])

    def kept(self, unwanted: Sequence[Set]) -> list[Set]:
        """The terms that contain none of these."""
        return [term for term in self.sets if not any(u <= term for u in set(unwanted))]

    def without(self, unwanted: Sequence[Set], instead: Sequence[str] = ()) -> str:
        """The formula of the `kept` terms. If none is left, it has an intercept."""
        labels = [*map(self.label, self.kept(unwanted)), *instead]
        right = " + ".join([*labels, *(offset.source for offset in self.offsets)]) or "1"
        intercept = self.intercept or (bool(unwanted) and not labels)
        text = f"{self.response.source} ~ {right}"
        return text if intercept else f"{text} - 1"

    def _expand(self, node: Node, adding: bool, alone: bool) -> list[Set]:
        """`adding` is false behind a minus sign, and `alone` is false inside an interaction."""
        if node.is_operator("("):
            return self._expand(node.parts[0], adding, alone)
        if node.kind == "dot" and (old := self._old):
            self._old, self._dot = None, old._dot
            terms = self._expand(old._right, adding, alone=True)  # so .^2 leaves an offset alone
            self._old = old
            return terms
        if node.is_operator("+", "-"):
            return self._sum(node, adding, alone)
        if node.is_operator(":", "*", "/", "%in%"):
            left, right = (self._operand(part, node, adding) for part in node.parts)
            if node.value == "%in%":
                return self._product(left, [Set().union(*right)])
            if node.value == "/":
                return self._distinct(left + self._product([Set().union(*left)], right))
            if node.value == "*":
                return self._distinct(left + right + self._product(left, right))
            return self._product(left, right)
        if node.is_operator("^"):
            return self._power(node, adding)
        if node.kind == "number" and float(node.value) in (0, 1):
            self.intercept = adding == (float(node.value) == 1)
            return []
        if node.kind == "call" and node.value == "offset":
            if not (adding and alone and len(node.parts) == 1):
                raise InputError(
                    f"In {self.text!r}, the offset must be a term of its own: + offset(...). "
                    "To remove an offset, write the formula without it."
                )
            if node not in self.offsets:
                self.offsets.append(node)
            return []
        if node.kind not in ("name", "call", "dot"):
            found = node.value if node.kind == "operator" else node.source
            remedy = f"Put arithmetic and comparisons inside I(...), and {BACKTICKS}."
            if node.is_operator("|"):
                remedy += f" Random effects are not fitted. Try factor({node.parts[1].source})."
            elif node.kind == "operator":
                remedy = f"To make it a variable, write I({node.source})."
            raise InputError(f"In {self.text!r}, {found!r} cannot stand between terms. {remedy}")
        named = self._dot if node.kind == "dot" else [node]
        return [Set({self._positions.setdefault(v, len(self._positions))}) for v in named]

    def _sum(self, node: Node, adding: bool, alone: bool) -> list[Set]:
        steps = []  # a loop, since a sum may be longer than Python's limit on recursion
        while node.is_operator("+", "-") and len(node.parts) == 2:
            steps.append((node.value, node.parts[1]))
            node = node.parts[0]
        steps.append((node.value, node.parts[0]) if node.is_operator("+", "-") else ("+", node))
        terms: list[Set] = []
        for sign, part in reversed(steps):
            if sign == "+":
                terms = self._distinct(terms + self._expand(part, adding, alone))
                continue
            unwanted = set(self._expand(part, not adding, alone=False))
            if unwanted and unwanted.isdisjoint(terms):
                self.idle.append(part.source)
            terms = [term for term in terms if term not in unwanted]
        return terms

    def _operand(self, part: Node, whole: Node, adding: bool) -> list[Set]:
        if terms := self._expand(part, adding, alone=False):
            return terms
        arithmetic = part.kind == "number" and whole.is_operator("*", "/")
        raise InputError(
            f"In {self.text!r}, {part.source!r} holds no term, so it cannot be part of an "
            "interaction. "
            + (f"For arithmetic, write I({whole.source})." if arithmetic else "Remove it.")
        )

    def _power(self, node: Node, adding: bool) -> list[Set]:
        base, exponent = node.parts
        if base.kind in ("name", "call"):
            raise InputError(
                f"In {self.text!r}, a power of one variable would be read as an interaction with "
                f"itself, which is the variable again. For arithmetic, write I({node.source})."
            )
        power = float(exponent.value) if exponent.kind == "number" else 0.0
        if power < 1 or not power.is_integer():
            raise InputError(
                f"In {self.text!r}, the power of a sum of terms must be a whole number, as in "
                f"(a + b)^2. For arithmetic, write I({node.source})."
            )
        terms = first = self._operand(base, node, adding)
        for _ in range(min(int(power), len(first) + 1) - 1):
            terms = self._product(first, terms)
        return terms

    def _product(self, left: list[Set], right: list[Set]) -> list[Set]:
        return self._distinct(a | b for a in left for b in right)

    def _distinct(self, terms: Iterable[Set]) -> list[Set]:
        seen: dict[Set, None] = {}
        for term in terms:
            seen[term] = None
            if len(seen) > MAX_COLUMNS:
                raise InputError(
                    f"The formula has over {MAX_COLUMNS:,} terms, and the limit is "
                    f"{MAX_COLUMNS:,} columns. Use fewer variables or fewer interactions."
                )
        return list(seen)


def update(old: str, new: Any, columns: Sequence[str] = ()) -> str:
    """R's update: a dot in `new` is that side of `old`. `columns` are for a dot in `old`.

    >>> update("y ~ a * b + offset(t)", "log(.) ~ . - a:b + x")
    'log(y) ~ a + b + x + offset(t)'
    """
    before = Terms(old, columns)
    tokens = tokenise(new) if isinstance(new, str) else []
    if Node("symbol", "~") not in tokens:
        raise InputError(f"The new formula must be text such as '. ~ . - x', not {new!r:.80}.")
    tilde = tokens.index(Node("symbol", "~"))
    left, response = tokens[:tilde] or tokenise("."), before.response.source
    if len(left) > 1 and before.response.kind == "operator":
        response = f"({response})"
    pieces = [t.source.replace(".", response) if t.kind == "dot" else t.source for t in left]
    after = Terms("".join(pieces + [t.source for t in tokens[tilde:]]), [], before)
    if idle := [term for term in after.idle if term not in before.idle]:
        known = listed([repr(before.label(term)) for term in before.sets], 20) or "none"
        warn(f"Subtracting {idle[0]!r} changes nothing. The model's terms are {known}.")
    return after.written()
