"""Each kind of saved output on a slide, and the cells that the site adds to a notebook."""

import base64
import json

import nbformat
import pytest
from nbformat.v4 import new_notebook, new_output

from glmteach.classroom.cli import main

from ..common import SOLUTIONS, needs
from .folders import contents, fill, notebook
from .test_deck import cell, deck, texts

pytestmark = needs("myst_nb")
SVG = '<svg xmlns="http://www.w3.org/2000/svg"><text>μ</text></svg>'


def shown(output):
    return deck(cell("code", "slide", [output]))[0]


def rich(kind, content, **about):
    data = {"text/plain": "<an object>", kind: content}
    return new_output("display_data", data, metadata={kind: about})


def test_the_decks_of_the_solutions_have_coloured_verdicts_and_no_terminal_codes(tmp_path):
    assert main(["slides", str(tmp_path), "--source", str(SOLUTIONS[0].parent)]) == 0
    decks = [page.decode() for name, page in contents(tmp_path).items() if "sheet_" in name]
    assert len(decks) == len(SOLUTIONS)
    for page in decks:
        assert "\x1b" not in page and "[0m" not in page and 'rgb(0,135,0)"> ✓ ' in page


@pytest.mark.parametrize(
    "text",
    [
        "\x1b[1;31m<b>\x1b[0m $1",
        "\x1b[?25l\x1b[2K<b> $1\x1b(B\x1b[m",
        "\x1b]8;;file:///a\x1b\\<b>\x1b]8;;\x07 $1",
        " 10%\r 90%\r<b> $1\r\n",
        "<bx\b> $1\a",
    ],
)
def test_printed_text_looks_as_it_does_in_a_terminal(text):
    assert texts(shown(new_output("stream", text=text)), "pre")[1:] == ["<b> $1"]
    assert texts(shown(new_output("display_data", {"text/plain": text})), "pre")[1:] == ["<b> $1"]


def test_an_error_is_named():
    error = new_output("error", ename="KeyError", evalue="\x1b[31m<x>\x1b[0m", traceback=["a path"])
    assert texts(shown(error), ".output") == ["KeyError: <x>"]
    assert texts(shown(new_output("error", ename="Stop", evalue="")), ".output") == ["Stop"]


def test_latex_markdown_and_json_are_not_plain_text():
    assert texts(shown(rich("text/latex", "$a<b_1*c_2*d$")), ".output") == ["$a<b_1*c_2*d$"]
    assert texts(shown(rich("text/latex", r"\(a\\(b)\)")), ".output") == [r"$a\\(b)$"]
    assert not shown(rich("text/latex", "$a$")).select(".output pre")  # which MathJax would skip
    assert texts(shown(rich("text/markdown", "**Bold** $x$")), ".output strong") == ["Bold"]
    assert texts(shown(rich("application/json", {"μ": 1})), ".output") == ['{ "μ": 1 }']


@pytest.mark.parametrize("kind", ["image/svg+xml", "image/png", "image/jpeg", "image/gif"])
def test_a_picture_of_any_kind_is_a_figure(kind):
    encoded = base64.b64encode(SVG.encode()).decode()
    slide = shown(rich(kind, SVG if "svg" in kind else encoded, alt="A hill.", width=100))
    assert slide.img["src"] == f"data:{kind};base64,{encoded}" and slide.img["width"] == "117"
    assert texts(slide, ".page") == ["A hill."] == [slide.img["alt"]]


@pytest.mark.thorough
def test_a_markdown_output_has_its_maths_on_the_site(tmp_path):
    cells = [cell("# A"), cell("code", outputs=[rich("text/markdown", "So $x^2$.")])]
    mine = fill(tmp_path / "mine", {"a.ipynb": nbformat.writes(new_notebook(cells=cells))})
    assert main(["site", str(tmp_path / "site"), "--source", str(mine)]) == 0
    assert rb"\(x^2\)" in (tmp_path / "site" / "notebooks" / "a.html").read_bytes()


@pytest.mark.parametrize("minor", range(6))
def test_a_notebook_with_an_added_cell_is_valid_in_its_own_version(minor):
    from glmteach.classroom.publishing.crossrefs import References
    from glmteach.classroom.publishing.pages import as_download, as_page

    lesson = json.loads(notebook("*Double-click to write here.*", "open('a.csv')"))
    lesson["nbformat_minor"] = minor
    if minor < 5:
        for one in lesson["cells"]:
            del one["id"]
    original = json.dumps(lesson).encode()
    download = as_download("a.ipynb", {"a.ipynb": original, "a.csv": b"x"})
    again = as_download("a.ipynb", {"a.ipynb": download, "a.csv": b"x"})
    for made in (download, again, as_page("a.ipynb", {"a.ipynb": original}, References({}), False)):
        stored = json.loads(made)
        assert stored["nbformat_minor"] == minor and len(stored["cells"]) > 2
        assert not list(nbformat.validator.iter_validate(stored))
        ids = [one["id"] for one in stored["cells"] if "id" in one]
        assert len(ids) == len(set(ids))
