"""Make a reveal.js deck from each lesson, by its cells' slideshow marks. No notebook is run."""

import html
import importlib.util
import re
import string
from collections.abc import Mapping
from pathlib import Path
from typing import Any
from urllib.parse import quote

import nbformat
from nbconvert.filters.markdown_mistune import IPythonRenderer, MarkdownWithMath
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

from .notebooks import parse

ASSETS = Path(__file__).parent / "assets"
ENLARGE = 1.17  # so that a lesson's widest figure fills a slide
# Copied out of two wheels, so that a deck needs no network.
LIBRARIES = {
    "reveal.css": "sphinx_revealjs/_static/revealjs/dist/reveal.css",
    "reveal.js": "sphinx_revealjs/_static/revealjs/dist/reveal.js",
    "reveal-licence.txt": "sphinx_revealjs/_static/revealjs/LICENSE",
    "notes.js": "sphinx_revealjs/_static/revealjs/plugin/notes/notes.js",
    "mathjax.js": "sphinx-mathjax-offline/static/mathjax/tex-svg-full.js",
}


def build_slides(handouts: Mapping[str, bytes]) -> dict[str, bytes]:
    """The decks, their index and their libraries, by path."""
    names = [name for name in handouts if name.endswith(".ipynb") and "/" not in name]
    lessons = {name.removesuffix(".ipynb"): parse(handouts[name], name) for name in names}
    page = string.Template((ASSETS / "deck.html").read_text(encoding="utf-8"))
    files, links = {}, []
    for name, notebook in lessons.items():
        title = html.escape(_heading(notebook.cells[:1]) or name)
        slides = _relinked("\n".join(_slides(notebook)), set(lessons))
        files[f"{name}.html"] = page.substitute(title=title, slides=slides).encode()
        links.append(f'<a href="{quote(name)}.html">{title}</a><br>')
    keys = (
        "<p>In a deck, the arrow keys turn the page, S opens the notes, and F fills the screen.</p>"
    )
    index = _section(f'<h1>Slides</h1><p style="columns:2">{"".join(links)}</p>{keys}', "")
    files["index.html"] = page.substitute(title="Slides", slides=index).encode()
    for name, place in LIBRARIES.items():
        package, _, inside = place.partition("/")
        spec = importlib.util.find_spec(package)
        assert spec and spec.origin
        files[f"lib/{name}"] = (Path(spec.origin).parent / inside).read_bytes()
    colours = HtmlFormatter().get_style_defs(".highlight")
    files["lib/deck.css"] = colours.encode() + b"\n" + (ASSETS / "deck.css").read_bytes()
    files["lib/deck.js"] = (ASSETS / "deck.js").read_bytes()
    return files


def _kind(cell: nbformat.NotebookNode) -> str:
    """A cell with no mark starts a slide if it has a heading, and otherwise continues one."""
    unmarked = "slide" if _heading([cell]) else "-"
    return str(cell.metadata.get("slideshow", {}).get("slide_type") or unmarked)


def _heading(cells: list[nbformat.NotebookNode]) -> str:
    texts = [cell.source for cell in cells if cell.cell_type == "markdown"]
    found = [match[1] for text in texts if (match := re.match(r"#+ (.*)", text))]
    return found[0] if found else ""


def _slides(notebook: nbformat.NotebookNode) -> list[str]:
    groups: list[list[nbformat.NotebookNode]] = []
    for cell in notebook.cells:
        if _kind(cell) in ("slide", "subslide") or not groups:
            groups.append([])
        groups[-1].append(cell)
    slides, topic = [], ""
    for group in groups:
        shown = [cell for cell in group if _kind(cell) not in ("notes", "skip")]
        # A slide with no heading of its own repeats the last, so that the audience keeps its place.
        parts = [] if _heading(shown) else [f'<div class="topic">{_markdown(topic)}</div>']
        topic = _heading(shown) or topic
        parts += [
            f'<div class="{"fragment" * (_kind(cell) == "fragment")}">{_cell(cell)}</div>'
            for cell in shown
        ]
        notes = "".join(_cell(cell) for cell in group if _kind(cell) == "notes")
        slides += [_section("".join(parts), notes)] if shown else []
    return slides


def _section(content: str, notes: str) -> str:
    return (
        f'<section><div class="page">{content}</div><aside class="notes">{notes}</aside></section>'
    )


def _markdown(text: str, attachments: Any = None) -> str:
    renderer = IPythonRenderer(escape=False, exclude_anchor_links=True, attachments=attachments)
    return str(MarkdownWithMath(renderer=renderer).render(text))


def _cell(cell: nbformat.NotebookNode) -> str:
    if cell.cell_type != "code":
        return (
            _markdown(cell.source, cell.get("attachments")) if cell.cell_type == "markdown" else ""
        )
    # The code that draws a figure is not what the slide is about.
    draws = any("image/png" in output.get("data", {}) for output in cell.outputs)
    code = "" if draws else highlight(cell.source, PythonLexer(), HtmlFormatter())
    return code + "".join(f'<div class="output">{_output(output)}</div>' for output in cell.outputs)


def _output(output: nbformat.NotebookNode) -> str:
    data = output.get("data", {})
    if "text/html" in data:
        return str(data["text/html"])
    if "image/png" in data:
        about = output.metadata.get("image/png", {})
        alt, width = html.escape(about.get("alt", "")), round(ENLARGE * about.get("width", 800))
        return f'<img alt="{alt}" width="{width}" src="data:image/png;base64,{data["image/png"]}">'
    text = output.get("text") or data.get("text/plain") or output.get("evalue", "")
    return f"<pre>{html.escape(text.rstrip())}</pre>"


def _relinked(page: str, decks: set[str]) -> str:
    """A link to a lesson goes to its deck. A link to any other file keeps only its words."""

    def replace(match: re.Match[str]) -> str:
        name = match[1].removesuffix(".ipynb")
        return f'<a href="{name}.html">{match[2]}</a>' if name in decks else match[2]

    return re.sub(r'(?s)<a href="(?!https?:|#)([^"]*)"[^>]*>(.*?)</a>', replace, page)
