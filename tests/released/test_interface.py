"""A program or notebook written for an earlier release still works."""

import functools
import json
import pickle
import re
import subprocess
import sys
import warnings
from pathlib import Path

import matplotlib as mpl
import numpy as np
import pytest

import glmteach as gt
from glmteach.classroom.cli import main
from glmteach.classroom.files import digest
from glmteach.classroom.handing_out.record import read_record

from ..classroom.folders import fill
from ..common import EQUATIONS, ROOT, write_notebook
from . import pickles
from .describe import describe, find

HERE, RELEASES = Path(__file__).parent, ["0.1.0", "0.3.0"]
each_release = pytest.mark.parametrize("release", RELEASES)


@functools.cache
def stored(release, name):
    return json.loads((HERE / release / f"{name}.json").read_bytes())


def each_of(part):
    """Run a test for each entry in this part of each release's interface."""
    pairs = [(one, name) for one in RELEASES for name in stored(one, "interface")[part]]
    return pytest.mark.parametrize(("release", "name"), pairs)


def accepts(now, before):
    """Does every call that fitted the old arguments fit the new ones, with the same meaning?"""
    fixed = [argument for argument in before if argument[0] != "*"]
    added = [argument for argument in now[len(fixed) :] if argument not in before]
    optional = all("=" in argument or argument[0] == "*" for argument in added)
    # An argument that had to be given may gain a default.
    now = [name if (name := argument.partition("=")[0]) in before else argument for argument in now]
    return now[: len(fixed)] == fixed and set(before) <= set(now) and optional


def test_a_changed_list_of_arguments_is_noticed():
    before = ["a", "b=1", "**options"]
    assert accepts(["a", "b=1", "c=2", "**options"], before)
    assert accepts(["a=None", "b=1", "**options"], before)
    changes = [["a", "b=2", "**options"], ["a", "c=2", "b=1", "**options"], ["a", "b=1"]]
    assert not any(accepts(now, before) for now in [*changes, ["a", "b=1", "c", "**options"]])


@each_of("names")
def test_a_name_keeps_its_arguments_and_members(release, name):
    before = stored(release, "interface")["names"][name]
    now = json.loads(json.dumps(describe(find(name))))
    assert now.get("value") == before.get("value")
    assert accepts(now.get("arguments", []), before.get("arguments", []))
    for part in ("keys", "bases", "members"):
        assert set(before.get(part, [])) - set(now.get(part, [])) == set()
    for member, arguments in before.get("members", {}).items():
        assert (now["members"][member] is None) == (arguments is None), member
        assert accepts(now["members"][member] or [], arguments or []), member


def test_the_lists_of_names_are_no_shorter_and_modules_are_there_on_a_fresh_import():
    listed = {*gt.__all__, *(f"views.{name}" for name in gt.views.__all__)}
    paths = [path for release in RELEASES for path in stored(release, "interface")["names"]]
    assert {path for path in paths if re.fullmatch(r"(views\.)?\w+", path)} <= listed
    code = "import glmteach as gt; gt.links.LINKS, gt.families.Gamma, gt.steps.irls_step, gt.views"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


@each_of("widgets")
def test_a_widgets_controls_take_the_same_values(release, name):
    widget = getattr(gt.views, name)()
    for control, values in stored(release, "interface")["widgets"][name].items():
        live = widget.controls[control]
        before = live.value
        with live.hold_trait_notifications():  # so that only the last value is drawn
            for value in values:
                live.value = value
                assert live.value == value
        assert live.value == values[-1]
        live.value = before
    assert widget.frame.png.startswith(b"\x89PNG") and widget.frame.caption.text


@each_of("commands")
def test_a_command_keeps_its_flags(release, name, capsys):
    with pytest.raises(SystemExit, match="0"):
        main([name, "--help"])
    flags = stored(release, "interface")["commands"][name]
    assert set(flags) <= set(re.findall(r"--\w+", capsys.readouterr().out))


@each_release
def test_file_names_and_equation_numbers_stay(release):
    sheets = [
        f"{folder}/{name}"
        for name in stored(release, "sheets")
        for folder in ("exercises", "solutions")
    ]
    names = [*stored(release, "lessons"), *sheets]
    assert [name for name in names if not (ROOT / "notebooks" / name).exists()] == []
    assert set(stored(release, "interface")["equations"]["numbers"]) <= EQUATIONS.keys()


@pytest.mark.parametrize(
    ("release", "lesson"), [(one, name) for one in RELEASES for name in stored(one, "lessons")]
)
@pytest.mark.thorough
def test_a_lessons_code_runs_and_prints_the_same_numbers(release, lesson, capsys, monkeypatch):
    def numbers(text):
        return re.findall(r"-?(?<![A-Za-z\d])\d+(?:\.\d+)?", text)  # temp1 is a name

    monkeypatch.chdir(ROOT / "notebooks")
    monkeypatch.setattr(warnings, "formatwarning", warnings.formatwarning)  # a lesson changes it
    space = {"display": repr}
    with warnings.catch_warnings(record=True), np.printoptions(), mpl.rc_context():
        for source, printed in stored(release, "lessons")[lesson]:
            exec(source, space)
            now = capsys.readouterr().out
            assert printed is None or numbers(now) == numbers(printed), source


@each_release
def test_exercises_keep_their_points(release):
    for name, sheet in stored(release, "sheets").items():
        tasks = find("exercises.checker.exercises")(int(name[6]))
        assert {key: tasks[key].points for key in sheet["points"]} == sheet["points"]


@each_release
@pytest.mark.thorough
def test_filled_in_sheets_earn_their_points(release, tmp_path, capsys):
    sheets = stored(release, "sheets")
    for name, sheet in sheets.items():
        write_notebook(tmp_path / name, *sheet["cells"])
    assert main(["check", str(tmp_path)]) == 0
    report = capsys.readouterr().out
    for name, sheet in sheets.items():
        total = sum(sheet["points"].values())
        assert f"{name}: {total} of {total} points" in report


@pytest.mark.parametrize("name", pickles.FITS)
def test_a_pickled_fit_opens_whole_and_can_be_pickled_again(name):
    old = pickle.loads((HERE / "0.3.0" / f"{name}.pickle").read_bytes())
    for fit in (old, pickle.loads(pickle.dumps(old))):
        assert str(fit.summary()) == str(pickles.made(name).summary())
        for key, values in pickles.answers(name, fit).items():
            np.testing.assert_allclose(values, stored("0.3.0", "pickles")[name][key], 1e-6, 1e-9)


@pytest.mark.parametrize("command", ["copy", "sheets", "slides", "site"])
@each_release
def test_a_folders_record_is_read(release, command, tmp_path):
    files = stored(release, "folders")[command]
    owners, hashes = read_record(fill(tmp_path, files))
    assert command in owners
    for name in files.keys() - {".glmteach.json"}:
        assert digest((tmp_path / name).read_bytes()) in hashes[name]


@each_release
def test_a_handed_out_folder_is_updated_where_it_is_untouched(release, tmp_path):
    files = {**stored(release, "folders")["copy"], "01_likelihood.ipynb": "my work"}
    assert main(["copy", str(fill(tmp_path, files))]) == 0
    assert (tmp_path / "01_likelihood.ipynb").read_text() == "my work"
    first = "00_start_here.ipynb"
    assert (tmp_path / first).read_bytes() == (ROOT / "notebooks" / first).read_bytes()
