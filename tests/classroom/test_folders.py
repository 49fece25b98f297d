"""Every command on every kind of folder: nothing is lost, and nothing is left published."""

import json
import os
import stat
import subprocess
import sys
from pathlib import Path

import pytest

from glmteach.classroom import cli
from glmteach.classroom.cli import main
from glmteach.classroom.files import write_whole
from glmteach.classroom.handing_out import delivery

from ..common import ROOT, needs, sliced
from .folders import contents, fill, notebook, small_course

pytestmark = needs("myst_nb")
RECORD = ".glmteach.json"
RELEASED = json.loads((ROOT / "tests" / "released" / "0.1.0" / "folders.json").read_bytes())
WRITERS = ["copy", "site", "slides"]
STRANGERS = {"a.ipynb": "mine", "index.html": "mine", "lib/x.js": "mine", "thesis/1.tex": "mine"}


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Runs a command on a folder. Sphinx is slow, so a site here is a page for each notebook."""
    source = small_course(tmp_path / "source")
    monkeypatch.setattr(
        "glmteach.classroom.publishing.site.build_site",
        lambda files, *_: (
            {f"_sources/notebooks/{n}": c for n, c in files.items()} | {"index.html": b""}
        ),
    )
    monkeypatch.setattr(cli, "open_lab", lambda *_: 0)

    def run(command, folder, *flags):
        takes_source = command in (*WRITERS, "lab")
        return main([command, str(folder), *["--source", str(source)] * takes_source, *flags])

    run.source = source
    return run


def interrupted(run, command, folder, monkeypatch):
    """Stop a command at its third file, with no chance to tidy up."""
    written = []

    def write(path, content):
        if len(written) == 2:
            raise KeyboardInterrupt
        written.append(write_whole(path, content))

    with monkeypatch.context() as patch:
        patch.setattr(delivery, "write_whole", write)
        assert run(command, folder, "--solutions") == 130


KINDS = ["empty", "stranger", *WRITERS, *(f"{w} cut short" for w in WRITERS)]
KINDS += [f"{w} of 0.1.0" for w in WRITERS]


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("command", sliced([*WRITERS, "lab", "sheets", "check"], 2))
def test_no_command_loses_a_file(command, kind, run, tmp_path, monkeypatch, capsys):
    folder, maker = tmp_path / "folder", kind.split()[0]
    folder.mkdir()
    if kind in WRITERS:
        assert run(kind, folder, "--solutions") == 0
    elif kind.endswith("short"):
        interrupted(run, maker, folder, monkeypatch)
    elif kind.endswith("0.1.0"):
        fill(folder, RELEASED[maker])
    theirs = dict(STRANGERS) if kind != "empty" else {}
    if ours := [name for name in contents(folder) if name != RECORD]:
        theirs[ours[-1]] = "edited"
    before = contents(fill(folder, theirs))
    capsys.readouterr()

    status, after = run(command, folder), contents(folder)
    printed, same = capsys.readouterr(), command.replace("lab", "copy")
    assert all(after[name] == text.encode() for name, text in theirs.items())
    if maker in WRITERS and same in WRITERS and maker != same:
        assert status == 1 and after == before and "Name another folder" in printed.err
    elif same in WRITERS:
        assert status == 0
    gone = before.keys() - after.keys()
    assert not gone or command == maker != "copy"
    assert all(f"  {name}\n" in printed.out for name in gone)


def test_slides_in_a_copy_of_the_course_prints_a_remedy_that_works(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    assert main(["copy", "mine", "--solutions"]) == 0
    before = contents(tmp_path / "mine")
    assert main(["slides", "mine"]) == 1
    assert main(capsys.readouterr().err.partition("run: glmteach")[2].split()) == 0
    assert contents(tmp_path / "mine") == before and len(before) > 27
    assert (tmp_path / "slides" / "02_score.html").exists()


@pytest.mark.parametrize("start", ["built", "killed", "of 0.1.0"])
def test_a_second_site_takes_the_solutions_down(start, run, tmp_path, capsys):
    site = tmp_path / "site"
    if start == "built":
        run("site", site, "--solutions")
    elif start == "killed":
        code = (
            "import os, sys; from pathlib import Path; "
            "from glmteach.classroom.handing_out import delivery as d"
        )
        code += "\nd.write_whole = lambda *a, real=d.write_whole: (real(*a), os._exit(1))"
        code += (
            "\nd.deliver({'notebooks/solutions/s.html': b'SOLUTION'}, Path(sys.argv[1]), 'site')"
        )
        subprocess.run([sys.executable, "-c", code, site])
    else:
        fill(site, RELEASED["site"])
    assert any(b"SOLUTION" in content for content in contents(site).values())
    assert run("site", site) == 0 and "are removed:" in capsys.readouterr().out
    assert not any(b"SOLUTION" in content for content in contents(site).values())
    assert not list(site.rglob("solutions"))


@pytest.mark.parametrize("damage", ["_sources/notebooks/solutions/s.ipynb", RECORD])
def test_solutions_that_cannot_be_taken_down_are_pointed_out(damage, run, tmp_path, capsys):
    run("site", tmp_path / "site", "--solutions")
    fill(tmp_path / "site", {damage: "changed"})
    assert run("site", tmp_path / "site") == 0
    assert "still holds solutions" in capsys.readouterr().out


def test_a_folder_from_0_1_0_is_updated_where_it_is_untouched(run, tmp_path):
    folder = fill(tmp_path / "old", {**RELEASED["copy"], "01_likelihood.ipynb": "my work"})
    new = notebook("# Second edition")
    fill(run.source, {"00_start_here.ipynb": new, "01_likelihood.ipynb": new})
    assert run("copy", folder) == 0
    assert (folder / "00_start_here.ipynb").read_text() == new
    assert (folder / "01_likelihood.ipynb").read_text() == "my work"
    assert RELEASED["copy"].keys() <= contents(folder).keys()


@pytest.mark.parametrize("record", ["copy", "sheets"])
def test_a_blank_from_0_1_0_follows_its_solution(record, tmp_path):
    files = dict(RELEASED["copy"])
    if record == "sheets":
        del files[RECORD]
        files[f"exercises/{RECORD}"] = RELEASED["sheets"][RECORD]
    name = "sheet_1_score.ipynb"
    files[f"solutions/{name}"] = files[f"solutions/{name}"].replace("# Sheet", "# Homework")
    assert main(["sheets", str(fill(tmp_path, files))]) == 0
    assert "# Homework" in (tmp_path / "exercises" / name).read_text()


def test_a_0_1_0_record_that_two_commands_shared_protects_the_notebooks(run, tmp_path):
    record = json.loads(RELEASED["slides"][RECORD]) | json.loads(RELEASED["copy"][RECORD])
    files = {**RELEASED["slides"], **RELEASED["copy"], RECORD: json.dumps(record)}
    before = contents(fill(tmp_path / "both", files))
    assert run("slides", tmp_path / "both") == 1 and contents(tmp_path / "both") == before


def test_a_record_cannot_reach_outside_its_folder_and_a_later_one_is_refused(run, tmp_path):
    run("slides", tmp_path / "deck")
    record = json.loads((tmp_path / "deck" / RECORD).read_bytes())
    record["files"]["../outside.html"] = record["files"]["a.html"]
    fill(tmp_path, {"outside.html": (tmp_path / "deck" / "a.html").read_bytes()})
    assert run("slides", fill(tmp_path / "deck", {RECORD: json.dumps(record)})) == 0
    assert (tmp_path / "outside.html").exists()
    assert run("slides", fill(tmp_path / "deck", {RECORD: '{"format": 3}'})) == 1


def test_line_endings_changed_by_git_are_not_an_edit(run, tmp_path):
    run("copy", tmp_path / "mine")
    path = tmp_path / "mine" / "a.ipynb"
    path.write_bytes(path.read_bytes().replace(b"\n", b"\r\n"))
    fill(run.source, {"a.ipynb": notebook("# New")})
    assert run("copy", tmp_path / "mine") == 0 and "# New" in path.read_text()


def test_a_write_that_fails_half_way_leaves_the_old_file(tmp_path, monkeypatch):
    real = Path.write_bytes

    def half(path, content):
        real(path, content[:2])
        raise OSError("No space left on device")

    fill(tmp_path, {"work": "precious"})
    monkeypatch.setattr(Path, "write_bytes", half)
    with pytest.raises(OSError, match="No space"):
        write_whole(tmp_path / "work", b"new content")
    assert contents(tmp_path) == {"work": b"precious"}


def test_a_new_file_is_made_in_its_own_folder_and_so_has_its_permissions(tmp_path, monkeypatch):
    """On Windows a file takes its access rights from the folder that it is created in."""
    created, real = [], Path.replace
    monkeypatch.setattr(Path, "replace", lambda a, b: (created.append(a.parent), real(a, b)))
    write_whole(tmp_path / "ours", b"")
    (tmp_path / "plain").touch()
    assert created == [tmp_path.resolve()]
    assert (tmp_path / "ours").stat().st_mode == (tmp_path / "plain").stat().st_mode
    if os.name != "nt":
        (tmp_path / "ours").chmod(0o640)
        write_whole(tmp_path / "ours", b"again")
        assert stat.S_IMODE((tmp_path / "ours").stat().st_mode) == 0o640
