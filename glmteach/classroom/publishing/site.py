"""Build the course as static pages, with Sphinx and myst-nb. No notebook is run."""

import json
import subprocess
import sys
import tempfile
from collections.abc import Mapping
from pathlib import Path
from urllib.parse import quote

from ... import _HOMES, views
from ...datasets import course_path
from ...errors import InputError
from ..files import read_folder
from ..handing_out.handouts import is_lesson
from ..notebooks import parse
from .crossrefs import References
from .home import about, home
from .pages import as_download, as_page, markdown, topics
from .sheets import checking_files, is_blank_sheet

ASSETS = Path(__file__).parent / "assets"
FITTING = [*_HOMES, "families.NegativeBinomial", "InputError", "RankError", "FitWarning"]
RESULTS = ["trace.Trace", "trace.Iterate", "inference.TestResult", "inference.Ellipsoid"]
RESULTS += ["many.Many", "simulation.Simulation"]


def build_site(
    handouts: Mapping[str, bytes],
    slides: str | None = None,
    checks: bool = False,
    get: str | None = None,
) -> dict[str, bytes]:
    """The site's files, by path. The pages stand where their sources do in the repository.

    `slides` is the name of a folder of slides that lies beside the site. With `checks`, the sheets
    check answers in the page. `get` is where students get the course.
    """
    return _sphinx(sources(handouts, slides, checks, get)) | _downloads(handouts)


def sources(
    handouts: Mapping[str, bytes], slides: str | None, checks: bool, get: str | None
) -> dict[str, bytes]:
    """What Sphinx makes the pages from."""
    notebooks = {f"notebooks/{name}": name for name in handouts if name.endswith(".ipynb")}
    lessons = {page: name for page, name in notebooks.items() if is_lesson(name)}
    texts = {page: markdown(parse(handouts[name], name)) for page, name in lessons.items()}
    references = References(texts)
    files = {f"notebooks/{name}": content for name, content in handouts.items()}
    # myst looks for a picture under its address, in which a space is %20.
    files |= {quote(name): files[name] for name in files if not name.endswith((".ipynb", ".md"))}
    sheets = {page: files[page] for page in notebooks if is_blank_sheet(page, files[page])}
    files |= {page: as_page(page, files, references, checks) for page in notebooks}
    if checks and sheets:
        files |= checking_files(sheets)
    files["about.md"] = about().encode()
    files |= {f"docs/{name}": content for name, content in read_folder(course_path("docs")).items()}
    files["data/README.md"] = (course_path("data") / "README.md").read_bytes()
    files["api.rst"] = _reference().encode()
    for page in [page for page in files if page.endswith(".md") and page[:10] != "notebooks/"]:
        files[page] = references.linked(files[page].decode(), page).encode()
    first_page = home(notebooks, slides, "progress.md" in files, get)
    files["index.md"] = (first_page + _contents(list(files))).encode()
    by_page = topics({page.removesuffix(".ipynb"): text for page, text in texts.items()})
    files["_static/topics.js"] = f"window.TOPICS = {json.dumps(by_page)};".encode()
    return files


def _downloads(handouts: Mapping[str, bytes]) -> dict[str, bytes]:
    names = [name for name in handouts if name.endswith(".ipynb")]
    return {f"_sources/notebooks/{name}": as_download(name, handouts) for name in names}


def _sphinx(files: dict[str, bytes]) -> dict[str, bytes]:
    files["conf.py"] = (ASSETS / "sphinx.conf").read_bytes()
    for name in ("site.css", "sheets.css", "site.js", "search.js"):
        files[f"_static/{name}"] = (ASSETS / name).read_bytes()
    print("Building the pages, which takes about a minute ...", flush=True)
    with tempfile.TemporaryDirectory() as scratch:
        for name, content in files.items():
            Path(scratch, "in", name).parent.mkdir(parents=True, exist_ok=True)
            Path(scratch, "in", name).write_bytes(content)
        command = [sys.executable, "-m", "sphinx", "-q", "-b", "html", "-d", "cache", "in", "out"]
        run = subprocess.run(command, cwd=scratch, capture_output=True, text=True, errors="replace")
        remarks = run.stderr.replace(str(Path(scratch, "in").resolve()), "").strip()
        if run.returncode:
            last = [line.strip() for line in remarks.splitlines() if "Error" in line][-1:]
            raise InputError(f"Sphinx could not build the site. {' '.join(last) or remarks[-500:]}")
        if remarks:  # such as a dead link in an edited lesson
            print(remarks, file=sys.stderr)
        # Without .nojekyll, GitHub Pages hides the folders whose names start with an underscore.
        return read_folder(Path(scratch, "out")) | {".nojekyll": b""}


def _contents(names: list[str]) -> str:
    """The navigation, which Sphinx wants on the front page."""
    pages = [name for name in names if name.endswith((".ipynb", ".md", ".rst"))]
    captions = {"notebooks": "Lessons", "notebooks/exercises": "Exercise sheets"}
    captions["notebooks/solutions"] = "Solutions"
    groups: dict[str, list[str]] = {caption: [] for caption in [*captions.values(), "Reference"]}
    for page in pages:
        folder = "notebooks/exercises" if page == "progress.md" else page.rpartition("/")[0]
        groups[captions.get(folder, "Reference")].append(page.rpartition(".")[0])
    return "".join(
        "\n".join(["", "```{toctree}", ":hidden:", f":caption: {caption}", *members, "```", ""])
        for caption, members in groups.items()
        if members
    )


def _reference() -> str:
    """The API page: every public name, for autodoc to fill in from the docstrings."""
    drawing = [f"views.{name}" for name in views.__all__ if name.islower() and name != "stepper"]
    sections = {"Fitting": FITTING, "Results": RESULTS, "Figures and widgets": drawing}
    sections["Exercises"] = [
        f"exercises.{name}" for name in ("check", "hint", "show_score", "own_code", "side_by_side")
    ]
    lines = ["API reference", "=============", ""]
    for title, names in sections.items():
        lines += [title, "-" * len(title), ""]
        for name in names:
            kind = "class" if name.rpartition(".")[2][0].isupper() else "function"
            lines += [f".. auto{kind}:: glmteach.{name}", ""]
    return "\n".join(lines)
