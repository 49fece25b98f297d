"""A real JupyterLab on the loopback address, and a real Chromium to open it."""

import contextlib
import json
import os
import secrets
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import pytest

NAMES = ["chromium", "chromium-browser", "google-chrome", "chrome", "msedge"]
BROWSER = os.environ.get("GLMTEACH_BROWSER") or next(filter(None, map(shutil.which, NAMES)), None)
needs_browser = pytest.mark.skipif(
    not BROWSER and not os.environ.get("CI"),
    reason="no Chromium or Chrome on PATH; set GLMTEACH_BROWSER to the browser's program",
)
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
SETTINGS = {
    "apputils-extension/notification": {"fetchNews": "false"},
    "notebook-extension/tracker": {"windowingMode": "none"},  # so that every cell is in the page
    "docmanager-extension/plugin": {"autosave": False},
}


@contextlib.contextmanager
def jupyterlab(folder):
    """Serve a folder, with settings of its own. Yields a function from file name to address."""
    with tempfile.TemporaryDirectory() as scratch:
        for name, values in SETTINGS.items():
            file = Path(scratch, "settings", "@jupyterlab", f"{name}.jupyterlab-settings")
            file.parent.mkdir(parents=True, exist_ok=True)
            file.write_text(json.dumps(values))
        token = secrets.token_hex()
        homes = {"JUPYTERLAB_SETTINGS_DIR": str(Path(scratch, "settings")), "JUPYTER_TOKEN": token}
        for name in ("JUPYTER_RUNTIME", "JUPYTER_CONFIG", "JUPYTER_DATA", "JUPYTERLAB_WORKSPACES"):
            homes[f"{name}_DIR"] = scratch
        command = [sys.executable, "-m", "jupyterlab", "--no-browser", "--allow-root"]
        command += ["--ip=127.0.0.1", "--port=0", "--expose-app-in-browser"]
        command += ["--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate"]
        command += ["--LabApp.extension_manager=readonly"]
        log = Path(scratch, "log")
        with log.open("w") as out:
            server = subprocess.Popen(command, cwd=folder, env=os.environ | homes, stderr=out)
        try:
            deadline = time.monotonic() + 90
            while "is running at" not in log.read_text():
                assert server.poll() is None and time.monotonic() < deadline, log.read_text()
                time.sleep(0.1)
            port = json.loads(next(Path(scratch).glob("jpserver-*.json")).read_text())["port"]
            yield lambda name: f"http://127.0.0.1:{port}/lab/tree/{name}?reset&token={token}"
        finally:
            server.terminate()
            server.wait(60)


@contextlib.contextmanager
def chromium(width=1366, height=900):
    """A page at a laptop's width. `page.outside` lists the requests that it was refused."""
    from playwright.sync_api import sync_playwright

    assert BROWSER, "CI must install Chromium"
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=BROWSER, args=QUIET)
        page = browser.new_page(viewport={"width": width, "height": height})
        page.set_default_timeout(90_000)
        page.outside = []

        def refuse(route):
            page.outside.append(route.request.url)
            route.abort()

        page.route(lambda url: url.startswith("http") and "//127.0.0.1:" not in url, refuse)
        try:
            yield page
        finally:
            browser.close()


def wait_for_kernel(page):
    page.wait_for_function(
        "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.status == 'idle'"
    )


def run_all(page):
    """Run every cell of the open notebook, and wait for the last."""
    wait_for_kernel(page)
    page.evaluate("window.jupyterapp.commands.execute('notebook:run-all-cells').then(() => 0)")
