"""Set the course up in .venv, and then run it.

    python course.py              open JupyterLab on lesson 00
    python course.py --port 9000  the same, with options for JupyterLab, such as --no-browser
    python course.py test ...     run the tests on every core; further arguments go to pytest
    python course.py COMMAND      run a glmteach command, such as refresh

The first run needs the network. Later runs do not.
"""

from __future__ import annotations  # so that a Python that is too old gets as far as saying so

import hashlib
import os
import platform
import re
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
PYTHONS = "3.11 to 3.15"  # the versions that requirements.txt has wheels for
OURS = "glmteach-made-this"  # only a folder with this file is ever emptied; it names the Python
STAMP = "glmteach-installed"
UNFINISHED = "unfinished"
THIS_PYTHON = f"{sys.base_prefix} {sys.version}"
# What pip prints, and what to do about it. A lost network also ends in "No matching distribution".
FAILURES = {
    r"No space left|Errno 28|not enough space|quota exceeded": "The disk is full. Free 2 GB",
    r"Long Path|WinError 206": "A path is too long for Windows. Move the course to C:\\glmteach",
    r"Permission denied|Access is denied": (
        "A file could not be written. Close JupyterLab, or move the course to a folder of your own"
    ),
    r"CERTIFICATE_VERIFY_FAILED|SSLError": (
        "The package server's certificate was refused. Try another network, or set PIP_CERT"
    ),
    r"Connection\w*Error|ProxyError|Timeout|timed out|Connection (reset|broken)": (
        "The package server could not be reached. Check the network, and any proxy"
    ),
    r"(?:No matching distribution found for|no matching distributions available.*:)\s+(\S+)": (
        "pip found no ready-made {library} for Python {python} on {system}. "
        f"Use a 64-bit Python {PYTHONS} on a system that still gets updates"
    ),
    r"ResolutionImpossible": (
        "The libraries named above have no versions that fit together on Python {python}. "
        f"Check any constraints in pip's settings, or use another Python from {PYTHONS}"
    ),
    r"ensurepip": "This Python cannot make environments. On Debian or Ubuntu, install python3-venv",
}


def say(message: str) -> None:
    print(f"==> {message}", flush=True)


def read(path: Path) -> str:
    return path.read_text(encoding="utf-8") if path.is_file() else ""


def python_in(venv: Path) -> Path:
    return venv / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def fingerprint() -> str:
    """Changes when the install must be repeated: new requirements, or a moved folder."""
    files = [(ROOT / name).read_bytes() for name in ("requirements.txt", "pyproject.toml")]
    return hashlib.sha256(b"\0".join([*files, os.fsencode(ROOT)])).hexdigest()


def works(venv: Path, *arguments: str) -> bool:
    """Does the environment's Python run these arguments without an error?"""
    try:
        return not subprocess.run([python_in(venv), *arguments], capture_output=True).returncode
    except OSError:
        return False


def remedy(printed: str) -> str:
    """Why a part of the install failed, from what it printed, and what to do."""
    here = {"python": platform.python_version(), "system": platform.platform(terse=True)}
    for pattern, advice in FAILURES.items():
        match = re.search(pattern, printed)
        if match:
            return advice.format(library=match[match.lastindex or 0], **here)
    return "The lines above say why. Mend that"


def step(command: list[str]) -> None:
    """Run one part of the install, or stop with its cause and a remedy."""
    child = subprocess.Popen(command, cwd=ROOT, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    printed = b""
    for line in child.stdout or []:
        printed += line
        sys.stdout.buffer.write(line)
        sys.stdout.flush()
    if child.wait():
        advice = remedy(printed.decode(errors="replace"))
        sys.exit(f"The install stopped. {advice}, then run this command again.")


def choose_folder() -> Path:
    """.venv, unless that is someone else's. Then the course makes one beside it."""
    usual, spare = ROOT / ".venv", ROOT / ".venv-glmteach"
    if (spare / OURS).exists():
        return spare
    # Release 0.1.0 left only a stamp, also in folders that it had not made. Use, but never empty.
    if read(usual / STAMP) not in ("", UNFINISHED) and works(usual, "-c", "import pip"):
        return usual
    for venv in (usual, spare):
        if (venv / OURS).exists() or not os.path.lexists(venv) or is_empty(venv):
            return venv
    sys.exit(f"course.py did not make {usual} or {spare}. Move one away, and run this again.")


def is_empty(folder: Path) -> bool:
    return folder.is_dir() and not any(folder.iterdir())


def make_afresh(venv: Path) -> None:
    """Empty a folder of ours, and make an environment there. The mark stays throughout."""
    venv.mkdir(exist_ok=True)
    (venv / OURS).write_text("", encoding="utf-8")
    for path in venv.iterdir():
        if path.is_dir() and not path.is_symlink():
            shutil.rmtree(path)
        elif path.name != OURS:
            path.unlink()
    # If this very environment is active, its Python has just been removed.
    step([getattr(sys, "_base_executable", sys.executable), "-m", "venv", str(venv)])
    (venv / OURS).write_text(THIS_PYTHON, encoding="utf-8")


def install() -> Path:
    """Make sure that an environment holds the course, and return it. The stamp is written last."""
    venv = choose_folder()
    if read(venv / STAMP) == fingerprint() and works(venv, "-c", "pass"):
        return venv
    if venv.name != ".venv":
        say(f"course.py cannot vouch for .venv, so it leaves that alone and uses {venv.name}.")
    finished_once = read(venv / STAMP) not in ("", UNFINISHED)
    may_reuse = finished_once or read(venv / OURS) == THIS_PYTHON
    if not (may_reuse and works(venv, "-m", "pip", "--version")):
        say(f"Step 1 of 3: making the virtual environment {venv.name}")
        make_afresh(venv)
    # An interrupted pip can leave a package half written that it then believes is installed.
    afresh = ["--ignore-installed"] if read(venv / STAMP) == UNFINISHED else []
    (venv / STAMP).write_text(UNFINISHED, encoding="utf-8")
    # With no wheel, pip would try to compile the library, and fail after many minutes.
    pip = [str(python_in(venv)), "-m", "pip", "install", "--disable-pip-version-check"]
    pip += ["--only-binary=:all:", *afresh]
    say("Step 2 of 3: installing the libraries (a few minutes, the first time only)")
    step([*pip, "-r", "requirements.txt"])
    say("Step 3 of 3: installing glmteach")
    step([*pip, "--no-deps", "-e", "."])
    (venv / STAMP).write_text(fingerprint(), encoding="utf-8")
    return venv


def command_for(arguments: list[str]) -> list[str]:
    """What to run in the environment."""
    if arguments[:1] == ["test"]:
        # A file's tests stay together, since a notebook's cells share a kernel.
        spread = ["-n", "logical", "--dist", "loadfile", "--no-loadscope-reorder"]
        return ["-m", "pytest", *spread, *arguments[1:]]
    if arguments == ["--version"] or (arguments and not arguments[0].startswith("-")):
        return ["-m", "glmteach", *arguments]
    lesson = ROOT / "notebooks" / "00_start_here.ipynb"
    return ["-m", "glmteach.classroom.lab", str(ROOT), str(lesson), *arguments]


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit(f"The course needs Python {PYTHONS}, and this is {platform.python_version()}.")
    if arguments in (["-h"], ["--help"]):
        print(__doc__)
        return 0
    try:
        python = python_in(install())
    except KeyboardInterrupt:
        sys.exit("\nThe install was interrupted. Run the same command again to finish it.")
    except OSError as error:
        sys.exit(f"The install stopped: {error}. {remedy(str(error))}, then run this again.")
    # As if the environment were activated, so that Jupyter finds this environment's kernel first.
    path = os.pathsep.join([str(python.parent), os.environ.get("PATH", "")])
    environment = {**os.environ, "PATH": path, "JUPYTER_PREFER_ENV_PATH": "1"}
    testing = arguments[:1] == ["test"]
    if testing:  # the test processes already fill the cores
        environment.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
    command = [str(python), *command_for(arguments)]
    child = subprocess.Popen(command, cwd=ROOT if testing else None, env=environment)
    while True:
        try:
            return child.wait()
        except KeyboardInterrupt:
            continue  # the child has the same Ctrl-C, and decides when to stop


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
