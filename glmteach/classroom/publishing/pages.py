"""A notebook in the three forms that the site needs: a page, a download, and words to rank by."""

import posixpath
import re
from collections import Counter
from collections.abc import Mapping

import nbformat

from ..handing_out.handouts import paths_named
from ..handing_out.sheets import WRITE_HERE
from ..notebooks import draws, insert_cell, parse, picture_type, serialise, strip
from .crossrefs import DISPLAY, References
from .markup import CODE, for_readers
from .sheets import is_blank_sheet, lay_out

ON_PAPER = "*Write this on paper, or in the downloaded notebook.*"
TO_FILL_IN = (
    "*This page is for reading. To fill the sheet in and have it checked, download it with the "
    "button above and open it in JupyterLab.*"
)
TITLE, BOLD = r"(?m)^# .*", r"(?<!\S)\*\*\w[^*.?:]{0,40}(?<! )\*\*"
# How much a word counts for in a lesson's title, in a heading, in bold (a definition) and in text.
WEIGHTS = {TITLE: 100, r"(?m)^##+ .*": 12, BOLD: 25, r"(?s).+": 1}
STEM = 7  # letters; search.js cuts the query's words in the same way


def markdown(notebook: nbformat.NotebookNode) -> str:
    """All the text that a reader sees."""
    texts = [cell.source for cell in notebook.cells if cell.cell_type == "markdown"]
    return for_readers("\n\n".join(texts))


def as_page(name: str, files: Mapping[str, bytes], references: References, checks: bool) -> bytes:
    """With links, folded drawing code, alt text where myst-nb looks, and nothing for a kernel."""
    notebook = parse(files[name], name)
    is_sheet = is_blank_sheet(name, files[name])
    if is_sheet:
        lay_out(notebook, name, checks, as_download(name, files))
    strip(notebook)
    if WRITE_HERE in markdown(notebook) and not (is_sheet and checks):
        insert_cell(notebook, 1, nbformat.v4.new_markdown_cell(TO_FILL_IN), "to-fill-in")
    for cell in notebook.cells:
        tags = cell.metadata.setdefault("tags", [])
        if "hide-output" in tags:  # it is for the slides, but myst-nb would fold the output too
            tags.remove("hide-output")
        if cell.cell_type == "markdown":
            text = for_readers(cell.source).replace(WRITE_HERE, ON_PAPER)
            cell.source = references.linked(text, name)
        elif _is_scenery(cell) and not {"show-input", "hide-input"} & set(tags):
            tags.append("hide-input")
        for output in cell.get("outputs", []):
            about = output.get("metadata", {}).get(picture_type(output), {})
            if {"alt", "width"} <= about.keys():
                image = {"alt": about["alt"], "width": f"{about['width']}px"}
                cell.metadata["mystnb"] = {"image": image}
    return serialise(notebook)


def _is_scenery(cell: nbformat.NotebookNode) -> bool:
    """Does this code only draw, or only import and set the style?"""
    return draws(cell) or ("views.setup()" in cell.source and not cell.get("outputs"))


def as_download(name: str, files: Mapping[str, bytes]) -> bytes:
    """The notebook as it was written, with a first cell that writes any file that it reads."""
    notebook = parse(files[name], name)
    strip(notebook)
    folder = posixpath.dirname(name) or "."
    used = sorted(paths_named(name, files[name], files))
    needed = {posixpath.relpath(p, folder): files[p] for p in used if not p.endswith(".ipynb")}
    if needed:
        code = [
            "# The files that this notebook reads. One that you already have is left as it is.",
            "from pathlib import Path\n",
            f"for name, content in {needed!r}.items():",
            "    if not Path(name).exists():",
            "        Path(name).parent.mkdir(parents=True, exist_ok=True)",
            "        Path(name).write_bytes(content)",
        ]
        folded = {"jupyter": {"source_hidden": True}, "slideshow": {"slide_type": "skip"}}
        cell = nbformat.v4.new_code_cell("\n".join(code), metadata=folded)
        insert_cell(notebook, 0, cell, "files-to-read")
    return serialise(notebook)


def topics(texts: Mapping[str, str]) -> dict[str, dict[str, int]]:
    """How much each lesson is about each of its words, for those that it is about at all.

    A phrase after "=" is one that this lesson is the first to have as a title or in bold.
    """
    prose = {
        page: re.sub(rf"{CODE}|{DISPLAY}|\$[^$]+\$|\]\([^)]*\)", " ", t)
        for page, t in texts.items()
    }
    weights = {page: Counter[str]() for page in texts}
    for page, text in prose.items():
        for pattern, weight in WEIGHTS.items():
            for stem in _stems(" ".join(re.findall(pattern, text))):
                weights[page][stem] += weight
    owners: dict[str, str] = {}
    for pattern in (TITLE, BOLD):
        for page, text in prose.items():
            for phrase in re.findall(pattern, text):
                owners.setdefault(f"={' '.join(_stems(phrase.replace('The ', '')))}", page)
    for phrase, page in owners.items():
        weights[page][phrase] = 1000
    return {
        page: {k: v for k, v in sorted(some.items()) if v > 1} for page, some in weights.items()
    }


def _stems(text: str) -> list[str]:
    return [word.removesuffix("s")[:STEM] for word in re.findall(r"[^\W\d_]{3,}", text.lower())]
