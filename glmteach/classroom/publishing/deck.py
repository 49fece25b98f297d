"""From a notebook's cells to the slides of one deck."""

import html
import json
import re
from dataclasses import dataclass, field

import nbformat
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

from ..notebooks import draws, picture_type
from .markup import KERNEL_ONLY, for_readers, pieces, settings
from .outputs import markdown_html, output_html

AIMS = re.compile(r"(?s)\*\*You will be able to\*\*.*?(?=\s\*\*Time|\n\n|$)")
ANSWER = re.compile(r"(?s)<details>\s*<summary>(.*?)</summary>(.*?)</details>")
Cell = nbformat.NotebookNode


@dataclass
class Slide:
    """`steps` is what each key press adds: its HTML, and any settings for the slide's widget."""

    steps: list[tuple[list[str], dict[str, object]]] = field(default_factory=lambda: [([], {})])
    notes: list[str] = field(default_factory=list)
    cues: list[str] = field(default_factory=list)
    widget: dict[str, object] = field(default_factory=dict)
    has_words: bool = False
    figure: str = ""
    controls: str | None = None  # the widget's controls that the slide uses, if it names them

    def show(self, content: str) -> None:
        self.steps[-1][0].append(content)

    def html(self, optional: int) -> str:
        """`optional` is the number of the optional section that the slide is in, or 0."""
        (first, _), *later = self.steps
        parts = list(first)
        for content, values in later:
            look = (
                f'fragment set" data-set="{html.escape(json.dumps(values))}'
                if values
                else "fragment"
            )
            parts += [f'<div class="{look}">{"".join(content)}</div>'] if content or values else []
        if self.controls is not None:
            parts.append(f'<div hidden data-controls="{html.escape(self.controls)}"></div>')
        if self.figure and not self.has_words:  # the alt text says what the figure shows
            parts.append(f'<p class="line tex2jax_ignore">{html.escape(self.figure)}</p>')
        return section("".join(parts), "".join(self.cues + self.notes), optional)


def section(content: str, notes: str = "", optional: int = 0) -> str:
    """One slide's HTML."""
    mark = badge = ""
    if optional:
        mark = f' data-optional="{optional}"'
        badge = '<div class="badge">Optional: X skips it</div>'
    aside = f'<aside class="notes">{notes}</aside>'
    return f'<section{mark}>{badge}<div class="page">{content}</div>{aside}</section>'


def heading(cells: list[Cell]) -> tuple[int, str]:
    """The level and the words of the first heading that begins one of these cells."""
    texts = [for_readers(cell.source).lstrip() for cell in cells if cell.cell_type == "markdown"]
    found = [match for text in texts if (match := re.match(r"(#+) (.*)", text))]
    return (len(found[0][1]), found[0][2]) if found else (0, "")


def slides(notebook: Cell, name: str) -> list[str]:
    """Each slide's HTML."""
    groups: list[list[Cell]] = []
    for cell in notebook.cells:
        if _kind(cell) in ("slide", "subslide") or not groups:
            groups.append([])
        groups[-1].append(cell)
    made: list[str] = []
    topics: dict[int, str] = {}  # the headings above this slide, by level
    optional = (0, 0)  # the level of an optional section's heading, and the section's number
    for k, group in enumerate(groups, 1):
        shown = [cell for cell in group if _kind(cell) not in ("notes", "skip")]
        slide, (level, title) = Slide(), heading(shown)
        if level:
            topics = {above: text for above, text in topics.items() if above < level} | {
                level: title
            }
            optional = optional if level > optional[0] > 0 else (0, 0)
            if title.startswith("Going further") and not optional[0]:
                optional = level, k
        elif topics:  # repeat the last heading, so that the audience keeps its place
            slide.show(f'<div class="topic">{markdown_html(topics[max(topics)])}</div>')
        for cell in group:
            _add(slide, cell, f"Cell {notebook.cells.index(cell) + 1} of '{name}'")
        notes = [cell.source for cell in group if _kind(cell) == "notes"]
        if not made and (aims := AIMS.search("\n\n".join(notes))):
            slide.show(f'<div class="aims">{markdown_html(aims[0])}</div>')
        made += [slide.html(optional[1])] if shown else []
    return made


def _kind(cell: Cell) -> str:
    """A cell with no mark starts a slide if it has a heading, and otherwise continues one."""
    unmarked = "slide" if heading([cell])[0] else "-"
    if "remove-cell" in cell.metadata.get("tags", []):  # the site leaves it out too
        unmarked = "skip"
    return str(cell.metadata.get("slideshow", {}).get("slide_type") or unmarked)


def _add(slide: Slide, cell: Cell, where: str) -> None:
    kind = _kind(cell)
    if kind == "skip" or cell.cell_type == "raw":
        return
    if kind == "fragment":
        slide.steps.append(([], {}))
    if cell.cell_type == "code":
        (slide.notes.append if kind == "notes" else slide.show)(_code(cell))
        if kind != "notes":
            _notice_outputs(slide, cell)
        return
    spoken = kind == "notes"  # is the text for the page and the speaker, and not for the slide?
    for direction, words in pieces(KERNEL_ONLY.sub("", cell.source)):
        rendered = markdown_html(words, cell.get("attachments"))
        if direction == "note":
            slide.cues.append(f'<div style="font-weight:bold">{rendered}</div>')
        elif direction in ("pause", "set"):
            values = settings(words, slide.widget, where) if direction == "set" else {}
            slide.steps.append(([], values))
        elif direction in ("page", "both"):
            spoken = direction == "page"
        elif direction == "controls":
            slide.controls = words
        elif direction == "text" and spoken:
            slide.notes.append(rendered)
        elif words.strip():
            answered = ANSWER.sub(r'<div class="fragment answer"><b>\1</b>\2</div>', rendered)
            slide.show(f'<div class="line">{answered}</div>' if direction == "slide" else answered)
            slide.has_words |= bool(re.sub(r"(?m)^#+ .*", "", words).strip())


def _notice_outputs(slide: Slide, cell: Cell) -> None:
    for output in cell.outputs:
        page = output.get("data", {}).get("text/html", "")
        if given := re.search(r'(?s)data-widget=.*?"application/json">([^<]*)', page):
            slide.widget = json.loads(given[1]).get("settings", {})
        elif not page:
            about = output.get("metadata", {}).get(picture_type(output), {})
            slide.figure = about.get("alt", slide.figure)


def _code(cell: Cell) -> str:
    tags = cell.metadata.get("tags", [])
    hidden = {"hide-input", "output-only"} & set(tags) or (draws(cell) and "show-input" not in tags)
    code = "" if hidden else highlight(cell.source, PythonLexer(), HtmlFormatter())
    outputs = [] if "hide-output" in tags else cell.outputs
    return code + "".join(f'<div class="output">{output_html(output)}</div>' for output in outputs)
