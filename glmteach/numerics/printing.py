"""Numbers and tables for people to read, as plain text and as HTML."""

import html
import re
import sys
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .arrays import Array

# What stands for a sign in a stream that lacks it. A Greek letter gets its name.
PLAIN_SIGNS = {
    "−": "-",
    "–": "-",
    "—": "-",
    "‐": "-",
    "×": "x",
    "·": "*",
    "⁄": "/",
    "±": "+/-",
    "≤": "<=",
    "≥": ">=",
    "≠": "!=",
    "≈": "~",
    "→": "->",
    "′": "'",
    "’": "'",
    "‖": "||",
    "½": "(1/2)",
    "∞": "inf",
    "√": "sqrt",
    "∂": "d",
    "λ": "lambda",
    "Λ": "Lambda",
    "✓": "+",
    "✗": "x",
    "○": "o",
    "\N{COMBINING CIRCUMFLEX ACCENT}": "-hat",
}
RAISED, LOWERED = "⁻⁰¹²³⁴⁵⁶⁷⁸⁹ᵀᵏˣ", "₀₁₂₃₄₅₆₇₈₉ᵢⱼ"


def printable(text: str) -> str:
    """The text, with whatever `sys.stdout` cannot encode spelt out: μ as mu, and J⁻¹ as J^-1.

    On Windows, output that goes to a file or a pipe is in a code page with no Greek letters.
    Spelling out makes text longer, so do it to a table's cells before they are lined up.
    """
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"

    def spell_out(match: re.Match[str]) -> str:
        if _can_encode(match[0], encoding):
            return match[0]
        plain = _spelt(match[0])
        if len(plain) < 2:
            return plain
        start, end = match.span()
        before, after = text[start - 1 : start], text[end : end + 1]
        # A name must not run into its neighbours, as in "xbeta" or "phiV".
        if plain[0].isalpha() and before.isascii() and before.isalnum():
            plain = f" {plain}"
        if plain[-1].isalnum() and after.isalpha() and after not in RAISED + LOWERED:
            plain = f"{plain} "
        return plain

    if _can_encode(text, encoding):
        return text
    spelt = re.sub(rf"[{RAISED}]+|[{LOWERED}]+|[^\x00-\x7f]", spell_out, text)
    return spelt.encode(encoding, "backslashreplace").decode(encoding)


def _can_encode(text: str, encoding: str) -> bool:
    try:
        text.encode(encoding)
    except UnicodeEncodeError:
        return False
    return True


def _spelt(signs: str) -> str:
    """One sign, or a whole power or subscript, in ASCII if there is a way to write it so."""
    if signs in PLAIN_SIGNS:
        return PLAIN_SIGNS[signs]
    parts = unicodedata.normalize("NFKD", signs)  # in which ℓ is l, ² is 2, and ü is u and its dots
    bare = "".join(PLAIN_SIGNS.get(p, p) for p in parts if not unicodedata.combining(p))
    if signs[0] in RAISED:
        return f"^{bare}"
    if signs[0] in LOWERED:
        return f"_{bare}"
    name = unicodedata.name(parts[0], "")
    if name.startswith("GREEK SMALL LETTER"):
        return name.split()[-1].lower()
    if name.startswith("GREEK CAPITAL LETTER"):
        return name.split()[-1].capitalize()
    return bare if bare.isascii() else signs


def number(value: float, digits: int = 5) -> str:
    """A number to so many significant digits. NaN is a dash."""
    if np.isnan(value):
        return "-"
    return f"{value + 0.0:#.{digits}g}".rstrip(".").replace(".e", "e")


def column(values: Array, digits: int = 5) -> list[str]:
    """Numbers with decimal points in line, sized by a typical entry, where that is legible."""
    sizes = np.abs(values[np.isfinite(values) & (values != 0)])
    typical = np.quantile(sizes, 0.5, method="higher") if sizes.size else 1.0
    if not 1e-4 <= typical < 1e7:
        return [number(value, digits) for value in values]
    decimals = max(digits - 1 - int(np.floor(np.log10(typical))), 0)
    return [f"{v:z.{decimals}f}" if abs(v) < 1e9 else number(v, digits) for v in values]


def vector(values: Array) -> str:
    """A few numbers in brackets, for a message."""
    words = [f"{value:z.4g}" for value in values[:6]]
    if len(values) > 6:
        words.append("...")
    return f"[{', '.join(words)}]"


def p_value(value: float) -> str:
    """A p-value as R prints it."""
    return "<2e-16" if value < 2e-16 else number(value, 3)


def escaped(text: object) -> str:
    """Text for HTML. Dollars and backslashes get a span each, or MathJax would read them."""
    safe = html.escape(str(text))
    return safe.replace("$", "<span>$</span>").replace("\\", "<span>\\</span>")


@dataclass(frozen=True)
class Table:
    """A header and rows of text."""

    header: Sequence[str]
    rows: Sequence[Sequence[str]]

    def text(self) -> str:
        """Columns padded with spaces: the first to the left, the others to the right."""
        lines = [[printable(cell) for cell in line] for line in (self.header, *self.rows)]
        widths = [max(len(line[j]) for line in lines) for j in range(len(self.header))]
        return "\n".join(
            "  ".join([line[0].ljust(widths[0]), *map(str.rjust, line[1:], widths[1:])]).rstrip()
            for line in lines
        )

    def html(self) -> str:
        """An HTML table in which every cell stays text."""

        def line(cells: Sequence[str], tag: str) -> str:
            rest = "".join(
                f'<{tag} style="text-align:right;padding-left:0.8em">{escaped(c)}</{tag}>'
                for c in cells[1:]
            )
            return f'<tr><th style="text-align:left">{escaped(cells[0])}</th>{rest}</tr>'

        body = "\n".join(line(row, "td") for row in self.rows)
        return (
            '<table class="dataframe mathjax_ignore tex2jax_ignore" style="margin-left:0">\n'
            f"<thead>{line(self.header, 'th')}</thead>\n<tbody>\n{body}\n</tbody></table>"
        )
