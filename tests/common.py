"""What several test files use."""

import importlib.util
import json
import os
import re
import subprocess
import sys
from pathlib import Path

import nbformat
import numpy as np
import pytest

import glmteach as gt

ROOT = Path(__file__).parent.parent
LESSONS = sorted((ROOT / "notebooks").glob("[0-9]*.ipynb"))
SOLUTIONS = sorted((ROOT / "notebooks" / "solutions").glob("sheet_*.ipynb"))
PAPERS = [ROOT / "notebooks" / "solutions" / f"{name}.ipynb" for name in ("exam", "project")]
LECTURES = LESSONS[1:]  # lesson 00 is done at home
# The slowest browser tests take a few decks: wide derivations, `set` directions and steps.
SAMPLED = [p for p in LECTURES if p.name[:2] in ("03", "12", "17") or os.getenv("EVERY_DECK")]
SEASONAL = "cos(2*pi*time/12) + sin(2*pi*time/12) + cos(2*pi*time/6) + sin(2*pi*time/6)"
SEIZURES = "seizures ~ log(baseline / 4) + treatment + log(age) + I(visit == 4)"


def numbered_equations(text):
    """The number and the LaTeX of each displayed equation that has a tag."""
    shown = re.findall(r"(?s)\$\$(.*?)\$\$|\\begin\{align\*\}(.*?)\\end\{align\*\}", text)
    bodies = ["".join(parts).strip() for parts in shown]
    return [(tag, body) for body in bodies for tag in re.findall(r"\\tag\{(.*?)\}", body)]


def markdown(path):
    cells = nbformat.read(path, 4).cells
    return "\n\n".join(cell.source for cell in cells if cell.cell_type == "markdown")


EQUATIONS = dict(pair for lesson in LESSONS for pair in numbered_equations(markdown(lesson)))


def needs(package):
    """Skip a test without an optional package, except in CI, where that must not go unnoticed."""
    absent = not importlib.util.find_spec(package) and not os.environ.get("CI")
    return pytest.mark.skipif(absent, reason=f"{package} is not installed")


def sliced(cases, step):
    """Every `step`th case of a sweep is in the default run, and the rest are thorough."""
    return [
        case if k % step == 0 else pytest.param(case, marks=pytest.mark.thorough)
        for k, case in enumerate(cases)
    ]


def shell(script, folder):
    """Run lines of shell with this Python's commands first on the path, and return the output."""
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    options = {"cwd": folder, "env": os.environ | {"PATH": path}, "text": True}
    done = subprocess.run(["sh", "-ec", script], capture_output=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def cases(name):
    return json.loads((ROOT / "tests" / "cases" / f"{name}.json").read_text())


def model_of(case):
    X, y, weights, offset = (
        None if case[key] is None else np.array(case[key], dtype=float)
        for key in ("X", "y", "weights", "offset")
    )
    return gt.GLM(X, y, case["family"], case["link"], weights, offset)


def write_notebook(path, *sources):
    cells = [nbformat.v4.new_code_cell(source) for source in sources]
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    nbformat.write(nbformat.v4.new_notebook(cells=cells, metadata=kernel), path)
    return path


def with_intercept(*columns):
    return np.column_stack([np.ones(len(columns[0])), *columns])


def counts(link="log"):
    return gt.GLM.from_formula("y ~ x", gt.load("counts"), "poisson", link)


def failing(model, status, **options):
    """A fit that must end with this status and exactly one warning, which is its message."""
    with pytest.warns(gt.FitWarning) as caught:
        fit = model.fit(**options)
    assert [str(warning.message) for warning in caught] == [fit.message]
    assert fit.status == status, fit.message
    return fit
