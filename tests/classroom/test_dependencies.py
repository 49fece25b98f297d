"""pyproject.toml declares every library that the package imports."""

import ast
import sys
import tomllib
from importlib.metadata import packages_distributions, requires

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from ..common import ROOT

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
# The folders that may import from an extra. Every other file must work after `pip install .`.
EXTRAS = {"reading": "files", "publishing": "publish"}


def libraries(path):
    """The top-level names that a file imports, anywhere in it, from outside Python and glmteach."""
    names = []
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom) and node.level == 0:
            names.append(node.module)
    return {name.partition(".")[0] for name in names} - sys.stdlib_module_names - {"glmteach"}


def test_every_import_is_declared_in_its_group():
    providers, undeclared = packages_distributions(), set()
    for path in (ROOT / "glmteach").rglob("*.py"):
        lines = list(PROJECT["dependencies"])
        for part in EXTRAS.keys() & path.relative_to(ROOT).parts:
            lines += PROJECT["optional-dependencies"][EXTRAS[part]]
        declared = {canonicalize_name(Requirement(line).name) for line in lines}
        for name in libraries(path):
            if declared.isdisjoint(map(canonicalize_name, providers.get(name, [name]))):
                undeclared.add(name)
    assert undeclared == set()


def test_nothing_that_needs_zeromq_is_asked_for_under_webassembly():
    def needed(lines):
        for wanted in map(Requirement, lines):
            if not wanted.marker or wanted.marker.evaluate({"sys_platform": "emscripten"}):
                yield canonicalize_name(wanted.name)
                yield from needed(requires(wanted.name) or [])

    names = set(needed(PROJECT["dependencies"]))
    assert "ipywidgets" in names and names.isdisjoint({"pyzmq", "tornado", "psutil"})
