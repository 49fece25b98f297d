"""The package stays small enough to read. `lint-imports` holds it to its layers."""

import ast
import subprocess
import sys

import glmteach as gt

from .common import ROOT

PACKAGE = ROOT / "glmteach"
READING_PATH = ["links", "families", "rows", "model", "steps", "solver"]


def source(name):
    return (PACKAGE / f"{name}.py").read_text(encoding="utf-8")


def test_the_reading_path_is_short_and_the_top_is_tidy():
    assert sum(len(source(name).splitlines()) for name in READING_PATH) <= 900
    assert len(list(PACKAGE.glob("*.py"))) <= 15


def test_the_loop_comes_first_and_fits_on_a_screen():
    kinds = ast.FunctionDef | ast.ClassDef
    loop, *_ = (node for node in ast.parse(source("solver")).body if isinstance(node, kinds))
    assert loop.name == "climb" and loop.end_lineno - loop.lineno < 40


def test_the_files_that_students_are_sent_to_are_there_on_a_fresh_import():
    assert all(name in gt.__doc__ for name in READING_PATH)
    code = f"import glmteach as gt; {', '.join(f'gt.{name}' for name in READING_PATH)}"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
    assert not hasattr(gt, "no_such_name") and callable(gt.glm)


def test_a_poisson_family_is_not_a_quasi_one():
    assert not issubclass(gt.families.Poisson, gt.families.QuasiPoisson)
    assert not issubclass(gt.families.Binomial, gt.families.QuasiBinomial)
