"""What the site's pages are made from, which can be seen without the minutes of a build."""

import re

import nbformat
import pytest

from glmteach.classroom.cli import main
from glmteach.classroom.publishing import home, site
from glmteach.exercises.judging.kinds import Value
from glmteach.exercises.keys import sheet1

from ..classroom.folders import BLANKS, fill, notebook
from ..common import LESSONS, needs
from .answers import CHECKED

pytestmark = needs("myst_nb")


@pytest.fixture
def sources(tmp_path, monkeypatch):
    """Runs `glmteach site` on a lesson and the given sheets, up to the call of Sphinx."""
    monkeypatch.setattr(site, "_sphinx", lambda files: files)
    monkeypatch.setattr(home, "_race", lambda: "")  # its picture takes most of the time

    def sources(sheets, *flags):
        files = {f"exercises/{name}": content for name, content in sheets.items()}
        source = fill(tmp_path / "source", {"a.ipynb": notebook("# A"), **files})
        assert main(["site", str(tmp_path / "out"), "--source", str(source), *flags]) == 0
        return tmp_path / "out"

    return sources


def test_an_output_that_is_kept_off_its_slide_is_open_on_the_page(sources):
    sheet = nbformat.reads(notebook("# B", "1 + 1"), 4)
    sheet.cells[1].metadata.tags = ["hide-output", "show-input"]
    page = sources({"b.ipynb": nbformat.writes(sheet)}) / "notebooks" / "exercises" / "b.ipynb"
    assert nbformat.read(page, 4).cells[1].metadata.tags == ["show-input"]


def test_a_new_exercise_is_checked_unaided_and_only_if_asked(sources, monkeypatch):
    new = Value(2, lambda: [1234.5678, 2], {"A secret slip.": lambda: [1, 2]})
    monkeypatch.setitem(sheet1.EXERCISES, "1.99", new)
    sheet = notebook(
        "# New",
        "w, x = np.array([3]), np.array([4, 5])\nnew = ...  # your answer",
        'check("1.99", new)',
    )
    for flags, holders in [(["--checks"], 1), ([], 0), (["--solutions"], 1)]:
        out = sources({"new.ipynb": sheet}, *flags)
        files = [path.read_bytes() for path in out.rglob("*") if path.is_file()]
        assert sum(b"1234.5678" in one or b"secret slip" in one for one in files) == holders
        page = (out / "notebooks/exercises/new.ipynb").read_text("utf-8")
        assert page.count("data-exercise") == holders and "[4, 5]" in page
        assert ("x = [4, 5]" in page) == bool(holders)
        assert (out / "progress.md").exists() == bool(holders)


def test_a_question_has_its_data_its_trace_and_its_figure(sources):
    out = sources({p.name: p.read_bytes() for p in BLANKS.glob("sheet_[468]*")}, "--checks")
    pages = [nbformat.read(path, 4) for path in sorted(out.glob("notebooks/exercises/*"))]
    cells = {cell.id: cell for page in pages for cell in page.cells}
    assert (
        "[4, 7, 14, 11," in cells["answer-4-1"].source and "..." not in cells["answer-4-1"].source
    )
    assert "<td>52407</td>" in cells["check-4-8"].source
    assert (out / "_static/data/doctors.csv").exists()
    assert "size of the score" in cells["given-6-1"].outputs[0].data["text/html"]
    assert sum("image/png" in str(cell.get("outputs")) for cell in pages[2].cells) == 3
    for key, cell in cells.items():
        if key.startswith("check-"):
            name = key.removeprefix("check-").replace("-", ".")
            assert ("needs Python" in cell.source) == (name not in CHECKED), name
        if key.startswith("answer-"):
            assert not cell.outputs


def test_the_map_has_every_lesson_with_its_question():
    rows = home.ROW.findall(home._readme())
    assert [row[0] for row in rows] == [f"notebooks/{path.name}" for path in LESSONS]
    sheets = [f"notebooks/exercises/{path.name}" for path in sorted(BLANKS.glob("sheet_*"))]
    assert [row[2] for row in rows if row[2]] == sheets
    assert "## Documentation" in home.about()


@pytest.mark.parametrize(
    ("address", "shown"),
    [
        ("https://example.org/?a=1&b={2}", '<a href="https://example.org/?a=1&amp;b={2}">'),
        ("S:\\stats\n\n<b>$lesson 01$", "<code>S:\\stats &lt;b&gt;$lesson 01$</code>"),
    ],
)
def test_the_address_stays_text_and_only_a_web_address_is_a_link(sources, address, shown):
    text = (sources({}, "--get", address) / "index.md").read_text("utf-8")
    assert shown in re.search('<p class="get">.*</p>', text)[0]


def test_an_empty_address_is_refused(tmp_path, capsys):
    assert main(["site", str(tmp_path / "out"), "--get", " "]) == 1
    assert "--get is empty" in capsys.readouterr().err and not (tmp_path / "out").exists()
