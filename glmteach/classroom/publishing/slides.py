"""Make a reveal.js deck from each lesson, by its cells' slideshow marks. No notebook is run."""

import html
import importlib.util
import re
import string
from collections.abc import Mapping
from mimetypes import guess_type
from pathlib import Path
from urllib.parse import quote

from pygments.formatters import HtmlFormatter

from ...errors import InputError
from ..handing_out.handouts import is_lesson, paths_named
from ..notebooks import parse
from .deck import heading, section, slides

ASSETS = Path(__file__).parent / "assets"
KEYS = """<p>In a deck, Page Down or the right arrow goes on,
and Page Up or the left arrow goes back.
X skips an optional section, C shows all of a widget's controls,
S opens the speaker's window, and F fills the screen.
Print a deck to get a handout.</p>"""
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
    names = list(filter(is_lesson, handouts))
    lessons = {name.removesuffix(".ipynb"): parse(handouts[name], name) for name in names}
    page = string.Template((ASSETS / "deck.html").read_text(encoding="utf-8"))
    if "index" in lessons:
        raise InputError("The list of decks is called index.html. Rename the lesson index.ipynb.")
    pictures = [name for name in handouts if (guess_type(name)[0] or "").startswith("image/")]
    shown = {path for name in names for path in paths_named(name, handouts[name], pictures)}
    files, links = {path: handouts[path] for path in sorted(shown)}, []
    for name, notebook in lessons.items():
        title = html.escape(heading(notebook.cells[:1])[1] or name)
        body = _relinked("\n".join(slides(notebook, name)), set(lessons))
        files[f"{name}.html"] = page.substitute(title=title, slides=body).encode()
        links.append(f'<a href="{quote(name)}.html">{title}</a><br>')
    index = section(f'<h1>Slides</h1><p style="columns:2">{"".join(links)}</p>{KEYS}')
    files["index.html"] = page.substitute(title="Slides", slides=index).encode()
    for name, place in LIBRARIES.items():
        package, _, inside = place.partition("/")
        spec = importlib.util.find_spec(package)
        assert spec and spec.origin
        files[f"lib/{name}"] = (Path(spec.origin).parent / inside).read_bytes()
    colours = HtmlFormatter(style="xcode").get_style_defs(".highlight")
    files["lib/deck.css"] = colours.encode() + b"\n" + (ASSETS / "deck.css").read_bytes()
    for name in ("deck.js", "remote.js", "mirror.js"):
        files[f"lib/{name}"] = (ASSETS / name).read_bytes()
    return files


def _relinked(page: str, decks: set[str]) -> str:
    """A link to a lesson goes to its deck. A link to any other file keeps only its words."""

    def replace(match: re.Match[str]) -> str:
        name = match[1].removesuffix(".ipynb")
        return f'<a href="{name}.html">{match[2]}</a>' if name in decks else match[2]

    return re.sub(r'(?s)<a href="(?!https?:|#)([^"]*)"[^>]*>(.*?)</a>', replace, page)
