"""The README's first command and `glmteach lab`, up to a served lesson."""

import contextlib
import json
import os
import re
import signal
import socket
import subprocess
import sys
import time
import urllib.error
import urllib.request
from pathlib import Path

import pytest

from glmteach.classroom.cli import main

from ..browser import chromium, needs_browser
from ..common import ROOT

FIRST = re.search(r"```sh\npython (course\.py.*?) *#", (ROOT / "README.md").read_text("utf-8"))[1]
LESSON = "00_start_here.ipynb"
fetch = urllib.request.build_opener(urllib.request.ProxyHandler({})).open
posix = pytest.mark.skipif(os.name == "nt", reason="it stops the server through a process group")
set_up = pytest.mark.skipif(
    Path(sys.prefix).parent != ROOT, reason="course.py would install: run `python course.py test`"
)


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def listens(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@contextlib.contextmanager
def served(arguments, scratch, **variables):
    """Run Python with a browser that only notes its address. Yields what Jupyter says of itself."""
    browser = scratch / "browser"
    browser.write_text(f'#!/bin/sh\necho "$1" > "{scratch}/opened"\n')
    browser.chmod(0o755)
    homes = ["JUPYTER_RUNTIME", "JUPYTER_CONFIG", "JUPYTER_DATA"]
    homes += ["JUPYTERLAB_WORKSPACES", "JUPYTERLAB_SETTINGS"]
    variables |= {f"{name}_DIR": str(scratch) for name in homes} | {"BROWSER": str(browser)}
    with (scratch / "log").open("w") as log:
        options = {"cwd": ROOT, "env": os.environ | variables, "start_new_session": True}
        child = subprocess.Popen([sys.executable, *arguments], stdout=log, stderr=log, **options)
    try:
        deadline = time.monotonic() + 120
        while "Use Control-C" not in (printed := (scratch / "log").read_text()):
            assert child.poll() is None and time.monotonic() < deadline, printed
            time.sleep(0.1)
        server = json.loads(next(scratch.glob("jpserver-*.json")).read_text())
        while not listens(server["port"]):  # Jupyter prints that line just before it listens
            assert child.poll() is None and time.monotonic() < deadline, printed
            time.sleep(0.1)
        yield server
    finally:
        with contextlib.suppress(ProcessLookupError):
            os.killpg(child.pid, signal.SIGTERM)
        child.wait(60)


def assert_serves(server, port, lesson):
    address = f"http://127.0.0.1:{port}/api/contents/{lesson}"
    assert server["hostname"] == "127.0.0.1" and len(server["token"]) > 20
    assert json.load(fetch(f"{address}?token={server['token']}"))["content"]["cells"]
    with pytest.raises(urllib.error.HTTPError, match="403"):
        fetch(address)


@posix
@set_up
def test_the_readmes_first_command_opens_lesson_00(tmp_path):
    port = free_port()
    with served(FIRST.split(), tmp_path, JUPYTER_PORT=str(port)) as server:
        assert_serves(server, port, f"notebooks/{LESSON}")
        redirect = Path((tmp_path / "opened").read_text().strip().removeprefix("file://"))
        assert f"/lab/tree/notebooks/{LESSON}?token=" in redirect.read_text()


@posix
@pytest.mark.parametrize("command", [pytest.param("course.py", marks=set_up), "lab"])
@pytest.mark.thorough
def test_options_are_passed_on(command, tmp_path):
    port, clone = free_port(), command == "course.py"
    start = [command] if clone else ["-m", "glmteach", "lab"]
    options = ["--port", str(port), *[str(tmp_path / "mine")] * (not clone), "--no-browser"]
    with served([*start, *options, "--allow-root"], tmp_path) as server:
        assert_serves(server, port, "notebooks/" * clone + LESSON)
    assert not (tmp_path / "opened").exists()


@posix
@needs_browser
@pytest.mark.thorough
@pytest.mark.parametrize("command", [pytest.param("course.py", marks=set_up), "lab"])
def test_the_printed_address_leads_to_a_widget_that_works_with_nothing_over_it(command, tmp_path):
    start = [command] if command == "course.py" else ["-m", "glmteach", "lab", tmp_path / "mine"]
    options = ["--no-browser", f"--port={free_port()}"]
    with served([*start, *options], tmp_path), chromium() as page:
        page.goto(re.findall(r"http://127\S+token=\w+", (tmp_path / "log").read_text())[0])
        stepper = page.locator(".glmteach-stepper").first
        stepper.get_by_role("button", name="Forward").click()
        stepper.get_by_text("Iteration 1 of").first.wait_for()
        page.get_by_text("| Idle").wait_for()  # by now, Jupyter would have asked about its news
        assert page.locator(".Toastify__toast, .jp-Dialog").count() == 0
        assert page.outside == []


@pytest.mark.parametrize("user", [0, 1000])
def test_only_root_is_given_allow_root(user, tmp_path, monkeypatch):
    started, real = [], subprocess.Popen
    monkeypatch.setenv("JUPYTER_DATA_DIR", str(tmp_path / "jupyter"))
    monkeypatch.setattr(os, "geteuid", lambda: user, raising=False)
    monkeypatch.setattr(
        subprocess, "Popen", lambda c, **_: started.append(c) or real([sys.executable, "-c", ""])
    )
    (tmp_path / "0 mine.ipynb").touch()
    assert main(["lab", str(tmp_path), "--ServerApp.port_retries=0"]) == 0
    (command,) = started
    assert ("--allow-root" in command) == (user == 0) and str(tmp_path / LESSON) in command
    assert command[-1] == "--ServerApp.port_retries=0"


def test_an_unknown_options_value_is_not_taken_for_the_folder(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(SystemExit):
        main(["lab", "--log-level", "DEBUG"])
    assert "--name=value" in capsys.readouterr().err and not list(tmp_path.iterdir())
