"""A cell's saved output as HTML for a slide, in the richest form that needs no kernel."""

import base64
import html
import json
import re
from typing import Any

import nbformat
from nbconvert.filters.ansi import ansi2html
from nbconvert.filters.markdown_mistune import IPythonRenderer, MarkdownWithMath

from ..notebooks import picture_type

ENLARGE = 1.17  # so that a lesson's widest figure fills a slide
# A terminal's links, titles, choices of character set and bell. `ansi2html` takes the other codes.
UNSEEN = re.compile(r"\x1b\][^\a\x1b]*(?:\a|\x1b\\)|\x1b[()].|\a")


def output_html(output: nbformat.NotebookNode) -> str:
    """The forms are tried in JupyterLab's order."""
    if output.output_type == "stream":
        return _printed(output.text)
    if output.output_type == "error":  # the traceback would fill the slide, and name local paths
        return _printed(f"{output.ename}: {output.evalue}" if output.evalue else output.ename)
    data = output.data
    if "text/html" in data:
        return _with_one_header(data["text/html"])
    if "text/markdown" in data:
        return markdown_html(data["text/markdown"])
    if "text/latex" in data:  # in a deck, MathJax knows $x$ and not \(x\)
        return html.escape(re.sub(r"(?<!\\)\\[()]", "$", data["text/latex"]))
    if kind := picture_type(output):
        return _picture(kind, data[kind], output.metadata.get(kind, {}))
    if "application/json" in data:
        return _printed(json.dumps(data["application/json"], indent=1, ensure_ascii=False))
    return _printed(data.get("text/plain", ""))


def _with_one_header(page: str) -> str:
    """pandas gives the names of a table's index a row of their own. Put them in the row above."""
    head = re.search(r"(?s)<thead>(.*?)</thead>", page)
    rows = re.findall(r"(?s)<tr.*?</tr>", head[1]) if head and 'class="dataframe"' in page else []
    if not head or len(rows) != 2:
        return page
    upper, lower = (re.findall(r"(?s)<th>(.*?)</th>", row) for row in rows)
    if len(upper) != len(lower) or any(a and b for a, b in zip(upper, lower, strict=True)):
        return page
    cells = "".join(f"<th>{a or b}</th>" for a, b in zip(upper, lower, strict=True))
    return page.replace(head[0], f"<thead><tr>{cells}</tr></thead>", 1)


def markdown_html(text: str, attachments: Any = None) -> str:
    """Markdown as HTML, with its maths left for MathJax."""
    renderer = IPythonRenderer(escape=False, exclude_anchor_links=True, attachments=attachments)
    return str(MarkdownWithMath(renderer=renderer).render(text))


def _picture(kind: str, content: str, about: dict[str, Any]) -> str:
    if kind == "image/svg+xml":  # the only kind that a notebook keeps as text
        content = base64.b64encode(content.encode()).decode()
    alt, width = html.escape(about.get("alt", "")), round(ENLARGE * about.get("width", 800))
    return f'<img alt="{alt}" width="{width}" src="data:{kind};base64,{html.escape(content)}">'


def _printed(text: str) -> str:
    """Text as a terminal would leave it: in colour, and with only a progress bar's last state."""
    lines = [_last_state(line) for line in UNSEEN.sub("", text).split("\n")]
    coloured = ansi2html("\n".join(lines).rstrip()).replace("\x1b", "")
    return f"<pre>{coloured}</pre>" if coloured else ""


def _last_state(line: str) -> str:
    """What is left of a line after its carriage returns and backspaces."""
    kept: list[str] = []
    for character in line.rstrip("\r").rpartition("\r")[2]:
        if character != "\b":
            kept.append(character)
        elif kept:
            kept.pop()
    return "".join(kept)
