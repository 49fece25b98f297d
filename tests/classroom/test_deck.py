"""What a lecturer writes in a notebook, and what becomes of it on slides and pages."""

import re

import nbformat
import pandas as pd
import pytest
from bs4 import BeautifulSoup
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

import glmteach as gt
from glmteach.classroom.publishing.markup import settings

from ..common import LECTURES, LESSONS, markdown, needs
from ..lessons.timing import lectures

pytestmark = needs("myst_nb")
each_deck = pytest.mark.parametrize("lesson", LESSONS, ids=lambda path: path.stem)
FIGURE = new_output("display_data", {"image/png": ""}, metadata={"image/png": {"alt": "A <hill>."}})


def cell(source, kind="-", outputs=None, tags=()):
    made = new_markdown_cell(source) if outputs is None else new_code_cell(source, outputs=outputs)
    made.metadata.update(slideshow={"slide_type": kind}, tags=list(tags))
    return made


def deck(*cells):
    from glmteach.classroom.publishing.deck import slides

    return [BeautifulSoup(one, "html.parser") for one in slides(new_notebook(cells=cells), "a")]


def texts(slide, selector):
    return [" ".join(one.get_text().split()) for one in slide.select(selector)]


def test_directions_and_answers():
    question = "Why?\n\n<details><summary>Answer</summary>\n\nBecause.\n\n</details>"
    notes = "Long. **You will be able to** sing. **Time:** an hour.\n\n<!-- slide: Short. -->"
    title, second = deck(
        cell("# T\n\nOne `<!-- pause -->`\n\n<!-- pause -->\n\nTwo <!-- note: Wave. -->", "slide"),
        cell(notes, "notes"),
        cell(f'{question}\n\n<span class="needs-kernel">Run it.</span>', "slide"),
    )
    assert texts(title, ".page > p") == ["One <!-- pause -->"]
    assert texts(title, ".fragment > p, .line, .aims") == [
        "Two",
        "Short.",
        "You will be able to sing.",
    ]
    assert texts(title, ".notes")[0].startswith("Wave. Long.")
    assert texts(second, ".page") == ["T Why? Answer Because."]
    assert texts(second, ".fragment") == ["Answer Because."]


def test_code_is_shown_unless_it_draws_or_is_tagged_and_a_bare_figure_gets_a_line():
    printed = [new_output("stream", text="42")]
    slides = deck(
        cell("a", "slide", printed),
        cell("b", "slide", printed, ["output-only"]),
        cell("c", "slide", [FIGURE]),
        cell("d", "slide", [FIGURE], ["show-input"]),
        cell("<!-- slide: Mine. -->", "notes"),
    )
    assert [texts(one, ".page")[0] for one in slides] == ["a 42", "42", "A <hill>.", "d Mine."]


def test_an_optional_section_ends_at_the_next_heading_of_its_level():
    headings = ["# T", "## Going further: a", "### b", "text", "## c", "### Going further", "## d"]
    marks = [
        one.section.get("data-optional") for one in deck(*(cell(h, "slide") for h in headings))
    ]
    assert marks == [None, "2", "2", "2", None, "6", None]


@pytest.mark.parametrize("direction", ["strat=6", "start=high", "link=2", "start", ""])
def test_a_slip_in_a_set_direction_is_refused_with_an_example(direction):
    (widget,) = [c for c in nbformat.read(LESSONS[4], 4).cells if "newton_explorer" in c.source]
    with pytest.raises(gt.InputError, match="Cell 2 of 'a' cannot set.*link=log start=0.5"):
        deck(widget, cell(f"<!-- set: {direction} -->"))
    with pytest.raises(gt.InputError, match="below a widget"):
        deck(cell("<!-- set: start=6 -->"))


def test_a_set_direction_takes_a_tick_and_several_words():
    known = {"annual": False, "data": "the same data", "n": 1}
    found = settings('annual=yes, data = "new data" n=2', known, "Here")
    assert found == {"annual": True, "data": "new data", "n": 2} and found["annual"] is True
    for slip in ("annual=1", "data=new data", "n=yes"):
        with pytest.raises(gt.InputError, match='annual=no data="the same data" n=1'):
            settings(slip, known, "Here")


@pytest.mark.parametrize("lesson", LECTURES, ids=lambda path: path.stem)
def test_a_deck_has_aims_timed_notes_lines_and_little_code(lesson):
    slides = deck(*nbformat.read(lesson, 4).cells)
    cues = [text.split() for one in slides for text in texts(one, ".notes > div:first-child")]
    assert sum(words[0] == "Minute" for words in cues) == markdown(lesson).count("note: Minute")
    assert slides[0].select(".aims")
    assert sum(bool(one.select(".highlight")) for one in slides) <= 3 * len(lectures(lesson))
    for one in slides:
        if one.select(".page .output"):
            assert one.select(".page > p, .page .line, .fragment > p"), texts(one, ".page")


@each_deck
def test_a_slide_shows_each_equation_that_it_cites(lesson):
    unseen = []
    for k, slide in enumerate(deck(*nbformat.read(lesson, 4).cells), 1):
        text = without_outputs(slide).get_text()
        cited = set(re.findall(r"(?<![\w\\])\((\d\d?\.\d\d?[a-d]?)\)", text))
        shown = set(re.findall(r"\\tag\{(.*?)\}", text))
        unseen += [f"slide {k} cites ({number})" for number in cited - shown]
    assert unseen == []


def without_outputs(slide):
    for output in slide.select(".page .output"):
        output.decompose()
    return slide.select_one(".page")


@each_deck
def test_no_slide_shows_raw_output(lesson):
    """Source code, a message and R's own layout are the exceptions, and their cells say so."""
    cells = nbformat.read(lesson, 4).cells
    for one in cells:
        if "verbatim" in one.metadata.get("tags", []):
            one.outputs = []
    slides = list(enumerate(deck(*cells), 1))
    assert [k for k, slide in slides if slide.select(".page .output > pre")] == []
    assert [k for k, slide in slides if slide.select(".page .output thead tr + tr")] == []


@each_deck
def test_a_widgets_slide_names_the_controls_that_it_uses(lesson):
    for slide in deck(*nbformat.read(lesson, 4).cells):
        assert bool(slide.select(".page .glmteach")) == bool(slide.select("[data-controls]"))


def test_a_pages_explanation_may_stand_before_the_slides_formula():
    source = "## T\n\n<!-- page -->\n\nFirst why.\n\n<!-- both -->\n\nThen what."
    (slide,) = deck(cell(source, "slide"))
    assert texts(slide, ".page") == ["T Then what."] and texts(slide, ".notes") == ["First why."]


def test_a_table_has_one_row_of_headings():
    table = pd.DataFrame({"b": [1]}).rename_axis("a").to_html()
    (slide,) = deck(cell("", "slide", [new_output("display_data", {"text/html": table})]))
    assert [texts(row, "th") for row in slide.select("thead tr")] == [["a", "b"]]


def test_numbers_become_links_only_in_running_text():
    from glmteach.classroom.publishing.crossrefs import References

    pages = {"n/02_a b.ipynb": r"$$x \tag{2.5}$$", "n/03_c.ipynb": ""}
    link = References(pages).linked
    kept = "`(2.5)` $f(2.5)$ $(2.5)$ [lesson 02](x) (2.6) lesson 04 lesson 03.5\n# On (2.5)"
    assert link(kept, "n/e/s.ipynb") == kept
    assert link("By (2.5), lessons 02 and 03.", "n/03_c.ipynb") == (
        'By <a href="02_a%20b.html#equation-2-5">(2.5)</a>, '
        '<a href="02_a%20b.html">lessons 02</a> and 03.'
    )
