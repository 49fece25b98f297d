"""The commands that hand the course out, from a clone and from an installed wheel."""

import os
import shutil
import subprocess
import sys
import venv

import pytest

from glmteach.classroom import cli
from glmteach.classroom.cli import main

from ..common import LESSONS, PAPERS, ROOT, SOLUTIONS

COMMANDS = ["copy", "lab", "check", "refresh", "sheets", "site", "slides"]


def names(folder):
    return sorted(path.relative_to(folder).as_posix() for path in folder.rglob("*.ipynb"))


SOLVED = PAPERS + SOLUTIONS
HANDOUTS = [path.name for path in LESSONS] + [f"exercises/{path.name}" for path in SOLVED]
HANDOUTS.append("revision.ipynb")


def test_copy_gives_solutions_only_on_request(tmp_path):
    assert main(["copy", str(tmp_path)]) == 0
    assert names(tmp_path) == HANDOUTS and (tmp_path / "files" / "doctors_export.csv").exists()
    assert main(["copy", str(tmp_path), "--solutions"]) == 0
    assert names(tmp_path) == HANDOUTS + [f"solutions/{path.name}" for path in SOLVED]


def test_a_second_copy_keeps_edits_and_updates_the_rest(tmp_path, capsys):
    source, folder = tmp_path / "source", tmp_path / "cours d'été"
    source.mkdir()
    for name in "abcd":
        (source / f"{name}.ipynb").write_text("old")
    copy = ["copy", str(folder), "--source", str(source)]
    assert main(copy) == 0
    (folder / "a.ipynb").write_text("my work")
    (folder / "b.ipynb").unlink()
    (folder / "e.ipynb").write_text("my own")
    for name in "ace":
        (source / f"{name}.ipynb").write_text("new")
    for _ in range(2):
        assert main(copy) == 0
        assert capsys.readouterr().out.endswith("away:\n  a.ipynb\n  e.ipynb\n")
        texts = [(folder / f"{name}.ipynb").read_text() for name in "abcde"]
        assert texts == ["my work", "old", "new", "old", "my own"]

    (folder / ".glmteach.json").write_text("[damaged")
    (source / "d.ipynb").write_text("new")
    assert main(copy) == 0 and (folder / "d.ipynb").read_text() == "old"


@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_has_help_and_fails_in_a_sentence(command, tmp_path, capsys, monkeypatch):
    with pytest.raises(SystemExit, match="0"):
        main([command, "--help"])
    assert f"usage: glmteach {command}" in capsys.readouterr().out
    monkeypatch.chdir(tmp_path)
    (tmp_path / "taken").write_text("mine")
    assert main([command, "taken"]) == 1
    assert capsys.readouterr().err.startswith("glmteach: ")
    assert (tmp_path / "taken").read_text() == "mine"


def test_without_the_extra_publishing_says_what_to_install(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(cli, "PUBLISHING", ["not_installed"])
    assert main(["slides", str(tmp_path)]) == 1 and "[publish]" in capsys.readouterr().err


@pytest.mark.thorough
def test_a_wheel_and_a_git_url_work_in_a_clean_environment(tmp_path):
    def run(*command, cwd=tmp_path):
        clean = {key: value for key, value in os.environ.items() if not key.startswith("PYTHON")}
        done = subprocess.run(command, cwd=cwd, env=clean, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    source = tmp_path / "source"
    shutil.copytree(
        ROOT, source, ignore=shutil.ignore_patterns(".git", ".venv*", "node_modules", "*_cache")
    )
    run("git", "init", cwd=source)
    run("git", "add", ".", cwd=source)
    run("git", "-c", "user.name=test", "-c", "user.email=test@test", "commit", "-m.", cwd=source)
    run(sys.executable, "-m", "pip", "wheel", "--no-deps", "-w", "dist", source)
    venv.create(tmp_path / "env", with_pip=True)
    scripts = tmp_path / "env" / ("Scripts" if os.name == "nt" else "bin")
    pip = [scripts / "python", "-m", "pip"]
    fit = "import glmteach as gt; print(gt.glm('cases ~ time', gt.load('polio')), gt.__file__)"
    for k, package in enumerate([next((tmp_path / "dist").iterdir()), f"git+{source.as_uri()}"]):
        run(*pip, "install", "--no-compile", package)
        printed = run(scripts / "python", "-c", fit)
        assert "Converged in 5 iterations" in printed and str(tmp_path / "env") in printed
        run(scripts / "glmteach", "copy", f"course{k}")
        assert "up to date" in run(scripts / "python", "-m", "glmteach", "copy", f"course{k}")
        assert names(tmp_path / f"course{k}") == HANDOUTS
        run(*pip, "uninstall", "--yes", "glmteach")
