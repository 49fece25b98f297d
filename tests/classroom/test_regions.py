"""What nbgrader keeps from students, we keep from them too."""

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_raw_cell

from glmteach.classroom.cli import main

from ..common import needs
from .folders import ANSWER, contents, fill, notebook, small_course

SCHEME = "=== BEGIN MARK SCHEME ===\nTwo marks for the secret.\n=== END MARK SCHEME ==="
TASK = {"grade": False, "grade_id": "t", "locked": True, "points": 2, "schema_version": 3}
TASK |= {"solution": False, "task": True}
SLIPS = [
    "BEGIN MARK SCHEME\nsecret",
    "secret\nEND MARK SCHEME",
    "BEGIN HIDDEN TESTS\nsecret",
    "END MARK SCHEME\nsecret\nBEGIN MARK SCHEME",
    "BEGIN MARK SCHEME\nsecret\nEND SOLUTION",
    "BEGIN MARK SCHEME\nsecret\nA question.\nBEGIN MARK SCHEME\nsecret\nEND MARK SCHEME",
    "BEGIN SOLUTION\nsecret\nA question.\nBEGIN SOLUTION\nsecret\nEND SOLUTION",
    "START MARK SCHEME\nsecret\nEND MARK SCHEME",
    "BEGIN MARKSCHEME\nsecret\nEND MARKSCHEME",
    "BEGIN MARKING SCHEME\nsecret\nEND MARKING SCHEME",
    "BEGIN MARK SHEME\nsecret\nEND MARK SHEME",
    "BEGIN_MARK_SCHEME\nsecret\nEND_MARK_SCHEME",
    "BEGIN\xa0MARK  SCHEME\nsecret\nEND\xa0MARK  SCHEME",
    "Why?\n=== begin mark scheme ===\nsecret\n=== end mark scheme ===",
    "<!-- Begin mark-scheme -->\nsecret",
    "Why?\n**Begin mark scheme:**\nsecret",
    "### BEGIN HIDDEN TEST\nsecret\n### END HIDDEN TEST",
    "x = 1  # begin soluton here\nsecret",
]
PROSE = [
    "We begin solutions with a sketch, and end solutions with a check.",
    "End of solution.",
    "The mark scheme is on the door. Hidden tests follow. See AUTOTEST in nbgrader's manual.",
    "# end simulation\nend_solution = 3",
    "BEGIN DATA\nEND DATA",
]


def blanked(folder, *cells):
    """The exit status of `sheets` on a notebook of these cells, and the cells of its blank."""
    fill(folder, {"solutions/s.ipynb": nbformat.writes(new_notebook(cells=list(cells)))})
    status, made = main(["sheets", str(folder)]), folder / "exercises" / "s.ipynb"
    return status, nbformat.read(made, 4).cells if made.exists() else None


@pytest.mark.parametrize("new_cell", [new_markdown_cell, new_code_cell, new_raw_cell])
@pytest.mark.parametrize("others", [[], [ANSWER]], ids=["alone", "with an answer"])
def test_a_mark_scheme_is_cut_out_and_the_blank_is_handed_out(new_cell, others, tmp_path):
    mine = small_course(tmp_path / "mine")
    task = new_cell(f"Prove it.\n{SCHEME}\nThen draw it.\n{SCHEME}", metadata={"nbgrader": TASK})
    status, cells = blanked(mine, task, *map(new_code_cell, others))
    assert status == 0 and cells[0].source.strip() == "Prove it.\nThen draw it."
    assert main(["copy", str(tmp_path / "out"), "--source", str(mine)]) == 0
    out = contents(tmp_path / "out")
    assert b"Prove it" in out["exercises/s.ipynb"] and b"secret" not in b"".join(out.values())


def test_a_cell_of_nothing_but_mark_scheme_goes_unless_nbgrader_knows_it(tmp_path):
    cells = [new_markdown_cell("Prove it."), new_markdown_cell(SCHEME), new_code_cell(SCHEME)]
    cells += [new_markdown_cell(SCHEME, metadata={"nbgrader": TASK}), new_code_cell("")]
    assert [cell.id for cell in blanked(tmp_path, *cells)[1]] == [cells[k].id for k in (0, 3, 4)]


@needs("nbgrader")
def test_every_delimiter_of_nbgrader_is_cut_out(tmp_path):
    from nbgrader.converters import GenerateAssignment

    defaults = {
        name: trait.default()
        for step in GenerateAssignment.preprocessors.default()
        for name, trait in step.class_traits().items()
        if "delim" in name
    }
    pairs = [name for name in defaults if name.startswith("begin")]
    assert len(pairs) == 3 and len(defaults) == 2 * len(pairs) + 2
    lines = [f"# {defaults[n]}\nsecret\n# {defaults[n.replace('begin', 'end')]}" for n in pairs]
    lines += [
        "### {autotest_delimiter} secret",
        "  # {hashed_delimiter} {autotest_delimiter} secret",
    ]
    status, cells = blanked(tmp_path, new_code_cell("\n".join(lines).format(**defaults)))
    assert status == 0 and cells[0].source.strip() == "answer = ...  # your answer"


@pytest.mark.parametrize("region", [SCHEME, "BEGIN SOLUTION\nsecret\nEND SOLUTION"])
def test_only_the_pictures_that_are_still_shown_stay_attached(region, tmp_path):
    names = ["the plot.png", "the plot.png.png", "the"]
    text = "![](attachment:the%20plot.png)\n" + region.replace(
        "secret", "![](attachment:the%20plot.png.png) <img src='attachment:the'>"
    )
    cell = new_markdown_cell(text, attachments={name: {"image/png": "AAAA"} for name in names})
    assert list(blanked(tmp_path, cell)[1][0].attachments) == ["the plot.png"]


@pytest.mark.parametrize("text", SLIPS)
def test_a_region_that_is_unclosed_or_misspelt_is_refused(text, tmp_path, capsys):
    assert blanked(tmp_path, new_code_cell(ANSWER), new_markdown_cell(text)) == (1, None)
    assert "Cell 2 of 's.ipynb' needs a line ### BEGIN " in capsys.readouterr().err


def test_the_word_solution_in_a_title_is_no_marker(tmp_path):
    assert blanked(tmp_path, new_markdown_cell("# SOLUTIONS"), new_code_cell("x = 1")) == (1, None)


@pytest.mark.parametrize("text", [SCHEME, "### HASHED AUTOTEST secret", *SLIPS])
def test_a_file_with_a_marker_is_left_behind(text, tmp_path, capsys):
    marked = {"c.ipynb": notebook(text), "exercises/c.ipynb": notebook("#", text)}
    mine = fill(small_course(tmp_path / "mine"), marked | {"files/c.md": text})
    assert main(["copy", str(tmp_path / "out"), "--source", str(mine)]) == 0
    assert b"secret" not in b"".join(contents(tmp_path / "out").values())
    assert "exercises/c.ipynb" in capsys.readouterr().out


@pytest.mark.parametrize("text", PROSE)
def test_ordinary_words_are_no_marker(text, tmp_path):
    mine = fill(small_course(tmp_path / "mine"), {"c.ipynb": notebook(text)})
    status, cells = blanked(mine, new_markdown_cell(text), new_code_cell(ANSWER))
    assert status == 0 and cells[0].source == text
    assert main(["copy", str(tmp_path / "out"), "--source", str(mine)]) == 0
    assert (tmp_path / "out" / "c.ipynb").exists()


@needs("myst_nb")
def test_a_folder_of_lessons_with_mark_schemes_is_not_taken_for_the_solutions(tmp_path, capsys):
    mine = fill(tmp_path / "mine", {"a.ipynb": notebook(f"# A\n{SCHEME}")})
    assert main(["slides", str(tmp_path / "out"), "--source", str(mine)]) == 1
    assert "--solutions" in capsys.readouterr().err and not (tmp_path / "out").exists()
