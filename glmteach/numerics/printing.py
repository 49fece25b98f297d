"""Numbers and tables for people to read, as plain text and as HTML."""

import html
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .arrays import Array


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
        lines = [self.header, *self.rows]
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
