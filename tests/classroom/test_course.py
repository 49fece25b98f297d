"""course.py's install, with real folders and a pip that only records its calls."""

import asyncio
import importlib.util
import os
import sys
import venv

import pytest
import zmq.asyncio
from packaging.requirements import Requirement

from ..common import ROOT
from .folders import contents, fill


@pytest.fixture
def course(tmp_path):
    for name in ("course.py", "requirements.txt", "pyproject.toml"):
        (tmp_path / name).write_bytes((ROOT / name).read_bytes())
    spec = importlib.util.spec_from_file_location("course", tmp_path / "course.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    module.installs, module.failure, module.real_step = [], None, module.step

    def step(command):
        if "venv" in command:
            make_venv(tmp_path / command[-1], pip=True)
        elif module.failure:
            raise module.failure
        else:
            module.installs.append(command)

    module.step = step
    return module


def make_venv(folder, pip):
    """A real pip would take seconds to put in, so an empty module answers for it."""
    venv.create(folder, symlinks=os.name != "nt")
    return fill(next(folder.rglob("site-packages")), {"pip.py": ""} if pip else {}) and folder


def test_an_install_is_finished_after_an_interruption_and_repeated_only_when_needed(course):
    course.failure = KeyboardInterrupt
    with pytest.raises(SystemExit, match="Run the same command again"):
        course.main(["test"])
    course.failure = None
    folder = course.install()
    assert len(course.installs) == 2 and all("--ignore-installed" in c for c in course.installs)
    assert all("--only-binary=:all:" in command for command in course.installs)
    course.THIS_PYTHON = "another"
    assert course.install() == folder == course.ROOT / ".venv" and len(course.installs) == 2

    (course.ROOT / "requirements.txt").write_text("numpy\n")
    course.install()
    assert len(course.installs) == 4 and "--ignore-installed" not in course.installs[-1]
    course.python_in(folder).unlink()
    course.install()
    assert len(course.installs) == 6 and course.works(folder, "-m", "pip")


def test_a_second_try_with_another_python_starts_afresh(course):
    course.failure = SystemExit
    with pytest.raises(SystemExit):
        course.install()
    fill(course.ROOT / ".venv", {"lib/of the first try": ""})
    course.failure, course.THIS_PYTHON = None, "another"
    assert "lib/of the first try" not in contents(course.install())


@pytest.mark.parametrize("kind", ["uv", "with pip", "plain folder", "file", "failed 0.1.0"])
def test_a_venv_that_may_be_someone_elses_is_left_alone(course, kind, capsys):
    theirs = course.ROOT / ".venv"
    if kind == "file":
        theirs.write_text("the name of an environment")
    elif kind == "plain folder":
        fill(theirs, {"notes": "mine"})
    else:
        make_venv(theirs, pip=kind != "uv")
        fill(theirs, {course.STAMP: course.UNFINISHED} if "0.1.0" in kind else {})
    before = contents(course.ROOT)
    assert course.install() == course.install() == course.ROOT / ".venv-glmteach"
    after = contents(course.ROOT).items()
    assert {name: text for name, text in after if not name.startswith(".venv-")} == before
    assert len(course.installs) == 2 and "leaves that alone" in capsys.readouterr().out


def test_a_working_venv_of_0_1_0_is_updated_and_never_emptied(course):
    folder = fill(make_venv(course.ROOT / ".venv", pip=True), {course.STAMP: "old", "mine": ""})
    assert course.install() == folder and len(course.installs) == 2
    course.python_in(folder).unlink()
    assert course.install() != folder and (folder / "mine").exists()


NO_MATCH = "ERROR: No matching distribution found for numpy==2.5.5"


@pytest.mark.parametrize(
    ("printed", "words"),
    [
        (f"WARNING: Retrying after 'NewConnectionError(...)'\n{NO_MATCH}", "could not be reached"),
        (f"SSLError(SSLCertVerificationError(1, '[SSL: ...\n{NO_MATCH}", "certificate"),
        ("ERROR: Could not install packages: [Errno 28] No space left on device", "disk is full"),
        ("HINT: this system does not have Windows Long Path support enabled.", "too long"),
        ("OSError: [Errno 13] Permission denied: 'x'", "could not be written"),
        ("ERROR: ResolutionImpossible: for help visit", "fit together"),
        ("was not created successfully because ensurepip is not\navailable", "python3-venv"),
        ("something new", "lines above"),
    ],
)
def test_a_failed_install_names_its_cause(course, printed, words):
    with pytest.raises(SystemExit, match=words):
        course.real_step([sys.executable, "-c", f"raise SystemExit({printed!r})"])


def test_a_library_with_no_wheel_is_named_by_the_real_pip(course, tmp_path):
    fill(tmp_path, {"index/lonely-1.0.tar.gz": "only its source"})
    pip = [sys.executable, "-m", "pip", "install", "--no-index", "--only-binary=:all:"]
    with pytest.raises(SystemExit, match=r"no ready-made lonely==1.0 for Python 3\.\d+.*3.11 to"):
        course.real_step([*pip, "--find-links", str(tmp_path / "index"), "lonely==1.0"])


@pytest.mark.parametrize("python", ["3.11", "3.12", "3.13", "3.14", "3.15"])
def test_every_python_gets_one_pin_of_each_library(python):
    """.ci/wheels asks the package index whether these have wheels."""
    lines = [
        line.partition("#")[0] for line in (ROOT / "requirements.txt").read_text().splitlines()
    ]
    pins = [Requirement(line.strip()) for line in lines if line]
    chosen = [p.name for p in pins if not p.marker or p.marker.evaluate({"python_version": python})]
    assert sorted(chosen) == sorted({pin.name for pin in pins})


def test_arguments_go_to_the_right_program(course):
    tests = course.command_for(["test", "-n", "0"])
    assert tests[:4] == ["-m", "pytest", "-n", "logical"] and tests[-2:] == ["-n", "0"]
    for command in (["refresh", "--help"], ["--version"]):
        assert course.command_for(command) == ["-m", "glmteach", *command]


def test_zmqs_warning_on_windows_does_not_fail_a_test(monkeypatch):
    loop = asyncio.new_event_loop()
    monkeypatch.setattr(asyncio, "ProactorEventLoop", type(loop), raising=False)
    try:
        assert zmq.asyncio._get_selector_windows(loop) is not loop  # the branch that warns
    finally:
        loop.close()
