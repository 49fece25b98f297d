"""The exam prints well, and no part of a marking scheme leaves without --solutions."""

import html
import json
import re
import shutil

import nbformat
import pypdfium2
import pytest

from glmteach.classroom.cli import main
from glmteach.classroom.handing_out.regions import REGIONS

from ..browser import needs_browser
from ..classroom.folders import BLANKS, contents, fill, notebook
from ..common import PAPERS, markdown, needs
from .pages import faults

pytestmark = needs("myst_nb")
thorough = pytest.mark.thorough
QUESTIONS = [f"Question {k}" for k in range(1, 6)]


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    """A function that runs a command on a course of one lesson and the papers, once each way."""
    folder = tmp_path_factory.mktemp("papers")
    source = fill(folder / "source", {"a.ipynb": notebook("# A lesson"), "solutions/.keep": ""})
    for paper in PAPERS:
        shutil.copy(paper, source / "solutions")
        shutil.copy(paper, source / f"stray_{paper.name}")  # where slides would take it from
    assert main(["sheets", str(source)]) == 0

    def run(command, *flags):
        out = folder / "".join([command, *flags])
        if not out.exists():
            assert main([command, str(out), "--source", str(source), *flags]) == 0
        return out

    return run


def words(text):
    return " ".join(re.findall(r"[a-z]+", html.unescape(text).replace("\\n", " ").lower()))


def private_parts(paper):
    """Each run of five plain words that only the scheme has, its code, its ties and its figures."""
    cells = nbformat.read(paper, 4).cells
    hidden = "\n".join(m[0] for cell in cells for m in REGIONS["MARK SCHEME"].finditer(cell.source))
    public = words(markdown(BLANKS / paper.name))
    phrases = {words(run) for run in re.findall(r"(?:\b[A-Za-z]+ ){4}[A-Za-z]+\b", hidden)}
    ties = {tie for cell in cells for tie in cell.metadata.get("ties", []) if " = " in tie}
    outputs = [output.get("data", {}) for cell in cells for output in cell.get("outputs", [])]
    figures = {data["image/png"][:2000] for data in outputs if "image/png" in data}
    return {one for one in phrases if one not in public}, ties | figures


def leaks(folder, paper):
    """The files that hold a private part of the paper. The manual shares a few ordinary phrases."""
    phrases, exact = private_parts(paper)
    assert len(phrases) > 50 and len(exact) > 10
    found = set()
    for name, content in contents(folder).items():
        if not re.match(r"(_sources/)?(docs/|data/|api|index)|_static/(?!topics)|lib/", name):
            text = content.decode(errors="replace")
            plain = words(text)
            if any(one in plain for one in phrases) or any(one in text for one in exact):
                found.add(name)
    return found


@pytest.mark.parametrize("paper", PAPERS, ids=lambda path: path.stem)
@pytest.mark.parametrize("command", ["copy", "slides", pytest.param("site", marks=thorough)])
def test_a_scheme_goes_out_only_with_the_solutions(made, command, paper):
    assert leaks(made(command), paper) == set()
    expected = {
        "copy": {f"solutions/{paper.name}"},
        "slides": {f"stray_{paper.stem}.html"},
        "site": {
            f"notebooks/solutions/{paper.stem}.html",
            f"_sources/notebooks/solutions/{paper.name}",
        },
    }
    assert leaks(made(command, "--solutions"), paper) >= expected[command]


@thorough
def test_the_sites_search_and_pictures_know_the_schemes_only_with_the_solutions(made):
    def indexed(site):
        text = (site / "searchindex.js").read_text(encoding="utf-8")
        index = json.loads(text.removeprefix("Search.setIndex(").removesuffix(")"))
        assert {"junction", "rubric"} <= index["terms"].keys() | index["titleterms"].keys()
        return {"slutski", "araihazar"} & {
            term
            for term, pages in index["terms"].items()
            for k in (pages if isinstance(pages, list) else [pages])
            if index["docnames"][k].startswith("notebooks/")
        }

    def pictures(site):
        return {path.name for path in site.glob("_images/*")}

    public, whole = made("site"), made("site", "--solutions")
    assert indexed(public) == set() and len(indexed(whole)) == 2
    assert pictures(public) == set() and len(pictures(whole)) == 2


def printed(page, file):
    """The text of each sheet of paper, and its first letters. The page must choose A4 itself."""
    assert [fault for fault in faults(page, file) if not fault.startswith("file:")] == []
    paper = pypdfium2.PdfDocument(page.pdf(prefer_css_page_size=True))
    for sheet in paper:
        assert sheet.get_size() == pytest.approx((595, 842), abs=1)
        ink = sheet.render(scale=0.5, grayscale=True).to_numpy().squeeze() < 200
        assert not ink[:, :25].any() and not ink[:, -25:].any()
    pages = [sheet.get_textpage() for sheet in paper]
    sheets = [one.get_text_bounded() for one in pages]
    assert all(f"Page {k} of {len(sheets)}" in text for k, text in enumerate(sheets, 1))
    return sheets, [one.get_text_bounded(bottom=750, right=300).strip()[:10] for one in pages]


@thorough
@needs_browser
def test_the_exam_prints_as_a_cover_and_one_page_for_each_question(made, page):
    sheets, tops = printed(page, made("site") / "notebooks/exercises/exam.html")
    assert tops[0].startswith("Exam") and tops[1:] == QUESTIONS
    assert "Converged in" in sheets[-1] and "End of the paper" in sheets[-1]
    assert not re.search(r"import |Show the cell|Search|Previous|download", "".join(sheets))


@thorough
@needs_browser
def test_the_scheme_prints_with_no_code(made, page):
    sheets, tops = printed(page, made("site", "--solutions") / "notebooks/solutions/exam.html")
    assert "Marking scheme" in sheets[0] and "End of the paper" in sheets[-1]
    assert [top for top in tops if top.startswith("Question")] == QUESTIONS
    assert not re.search(r"import |Show the cell|MARK SCHEME", "".join(sheets))
    assert "".join(sheets).count("Residual deviance:") == 1
