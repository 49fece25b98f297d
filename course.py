"""Set the course up in .venv, and then run it.

    python course.py            open JupyterLab on lesson 00
    python course.py test ...   run the tests; further arguments go to pytest
    python course.py COMMAND    run a glmteach command, such as refresh

The first run needs the network. Later runs do not.
"""

import hashlib
import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
STAMP = VENV / "glmteach-installed"
UNFINISHED = "unfinished"


def say(message: str) -> None:
    print(f"==> {message}", flush=True)


def fingerprint() -> str:
    """Changes when the install must be repeated: new requirements, or a moved folder."""
    files = [(ROOT / name).read_bytes() for name in ("requirements.txt", "pyproject.toml")]
    return hashlib.sha256(b"\0".join([*files, os.fsencode(ROOT)])).hexdigest()


def works(*arguments: str) -> bool:
    """Does the environment's Python run these arguments without an error?"""
    try:
        return subprocess.run([str(PYTHON), *arguments], capture_output=True).returncode == 0
    except OSError:
        return False


def step(command: list[str], remedy: str) -> None:
    """Run one part of the install, or stop with a remedy."""
    if subprocess.run(command, cwd=ROOT).returncode:
        sys.exit(f"The install stopped; the lines above say why. {remedy}")


def install() -> None:
    """Make sure that .venv holds the course. The stamp is written last."""
    state = STAMP.read_text() if STAMP.exists() else ""
    if state == fingerprint() and works("-c", "pass"):
        return
    if not works("-m", "pip", "--version"):
        say("Step 1 of 3: making the virtual environment .venv")
        # Only a folder that is plainly a virtual environment is emptied.
        clear = ["--clear"] if (VENV / "pyvenv.cfg").exists() else []
        remedy = "On Debian or Ubuntu, install python3-venv. Then run this command again."
        step([sys.executable, "-m", "venv", *clear, str(VENV)], remedy)
    STAMP.write_text(UNFINISHED)
    pip = [str(PYTHON), "-m", "pip", "install", "--disable-pip-version-check"]
    remedy = "Check the network and the free disk space, then run this command again."
    # An interrupted pip can leave a package half written that it then believes is installed.
    afresh = ["--ignore-installed"] if state == UNFINISHED else []
    say("Step 2 of 3: installing the libraries (a few minutes, the first time only)")
    step([*pip, *afresh, "-r", "requirements.txt"], remedy)
    say("Step 3 of 3: installing glmteach")
    step([*pip, *afresh, "--no-deps", "-e", "."], remedy)
    STAMP.write_text(fingerprint())


def command_for(arguments: list[str]) -> list[str]:
    """What to run in the environment."""
    if arguments[:1] == ["test"]:
        return ["-m", "pytest", *arguments[1:]]
    if arguments:
        return ["-m", "glmteach", *arguments]
    return [
        *("-m", "jupyterlab", "--ip=127.0.0.1", f"--ServerApp.root_dir={ROOT}"),
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
        str(ROOT / "notebooks" / "00_start_here.ipynb"),
    ]


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit(f"The course needs Python 3.11 or later, and this is {sys.version.split()[0]}.")
    if arguments in (["-h"], ["--help"]):
        print(__doc__)
        return 0
    try:
        install()
    except KeyboardInterrupt:
        sys.exit("\nThe install was interrupted. Run the same command again to finish it.")
    except OSError as error:
        sys.exit(f"Cannot set up {VENV}: {error}. Move the course to a folder you can write in.")
    if not arguments:
        say("Opening JupyterLab. To stop it, press Ctrl-C twice here.")
    # As if the environment were activated, so that Jupyter finds this environment's kernel first.
    path = os.pathsep.join([str(PYTHON.parent), os.environ.get("PATH", "")])
    environment = {**os.environ, "PATH": path, "JUPYTER_PREFER_ENV_PATH": "1"}
    folder = ROOT if arguments[:1] == ["test"] else None
    child = subprocess.Popen([str(PYTHON), *command_for(arguments)], cwd=folder, env=environment)
    while True:
        try:
            return child.wait()
        except KeyboardInterrupt:
            continue  # the child has the same Ctrl-C, and decides when to stop


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
