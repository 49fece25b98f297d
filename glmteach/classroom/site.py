"""Build the course as static pages, with Sphinx and myst-nb. No notebook is run."""

import subprocess
import sys
import tempfile
from collections.abc import Mapping
from pathlib import Path

from .. import _HOMES, views
from ..datasets import course_path
from ..errors import InputError
from .files import read_folder
from .notebooks import parse, serialise
from .refresh import strip

ASSETS = Path(__file__).parent / "assets"
FITTING = [*_HOMES, "InputError", "RankError", "FitWarning"]
RESULTS = ["trace.Trace", "trace.Iterate", "inference.TestResult", "inference.Ellipsoid"]
RESULTS += ["many.Many", "simulation.Simulation"]


def build_site(notebooks: Mapping[str, bytes]) -> dict[str, bytes]:
    """The site's files, by path. The pages stand where their sources do in the repository."""
    files = {f"notebooks/{name}": _prepared(name, content) for name, content in notebooks.items()}
    files |= {f"docs/{name}": content for name, content in read_folder(course_path("docs")).items()}
    files["data/README.md"] = (course_path("data") / "README.md").read_bytes()
    files["api.rst"] = _reference().encode()
    files["index.md"] = course_path("README.md").read_bytes() + _contents(list(files)).encode()
    files["conf.py"] = (ASSETS / "sphinx.conf").read_bytes()
    files["_static/site.css"] = (ASSETS / "site.css").read_bytes()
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


def _prepared(name: str, content: bytes) -> bytes:
    """A notebook with no live widgets, and with its figures' alt text where myst-nb looks."""
    if not name.endswith(".ipynb"):
        return content
    notebook = parse(content, name)
    strip(notebook)
    for cell in notebook.cells:
        for output in cell.get("outputs", []):
            about = output.get("metadata", {}).get("image/png", {})
            if {"alt", "width"} <= about.keys():
                image = {"alt": about["alt"], "width": f"{about['width']}px"}
                cell.metadata["mystnb"] = {"image": image}
    return serialise(notebook)


def _contents(names: list[str]) -> str:
    """The navigation, which Sphinx wants on the front page."""
    pages = [name for name in names if name.endswith((".ipynb", ".md", ".rst"))]
    captions = {"notebooks": "Lessons", "notebooks/exercises": "Exercise sheets"}
    captions["notebooks/solutions"] = "Solutions"
    groups: dict[str, list[str]] = {caption: [] for caption in [*captions.values(), "Reference"]}
    for page in pages:
        groups[captions.get(page.rpartition("/")[0], "Reference")].append(page.rpartition(".")[0])
    return "".join(
        "\n".join(["", "```{toctree}", ":hidden:", f":caption: {caption}", *members, "```", ""])
        for caption, members in groups.items()
        if members
    )


def _reference() -> str:
    """The API page: every public name, for autodoc to fill in from the docstrings."""
    drawing = [f"views.{name}" for name in views.__all__ if name.islower() and name != "stepper"]
    sections = {"Fitting": FITTING, "Results": RESULTS, "Figures and widgets": drawing}
    sections["Exercises"] = ["exercises.check", "exercises.show_score"]
    lines = ["API reference", "=============", ""]
    for title, names in sections.items():
        lines += [title, "-" * len(title), ""]
        for name in names:
            kind = "class" if name.rpartition(".")[2][0].isupper() else "function"
            lines += [f".. auto{kind}:: glmteach.{name}", ""]
    return "\n".join(lines)
