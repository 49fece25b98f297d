"""Start JupyterLab on a lesson: on this machine only, and behind its usual token."""

import os
import subprocess
import sys
import sysconfig
from collections.abc import Sequence
from pathlib import Path
from urllib.parse import quote

# Its one setting stops the question about Jupyter's news, which would cover the first widget.
SETTINGS = Path(__file__).with_name("jupyter")


def open_lab(root: Path, lesson: Path, options: Sequence[str]) -> int:
    """Serve the folder `root` until Ctrl-C. `options` are JupyterLab's, and replace ours."""
    ours = [
        "--ip=127.0.0.1",
        f"--ServerApp.root_dir={root}",
        f"--LabApp.default_url=/lab/tree/{quote(lesson.relative_to(root).as_posix())}",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    ]
    if hasattr(os, "geteuid") and os.geteuid() == 0:  # as in a container, which has no other user
        ours.append("--allow-root")
    given = {option.partition("=")[0] for option in options}
    ours = [option for option in ours if option.partition("=")[0] not in given]
    print("Opening JupyterLab. To stop it, press Ctrl-C twice here.", flush=True)
    command = [sys.executable, "-m", "jupyterlab", str(lesson), *ours, *options]
    # So that a terminal in JupyterLab finds this environment's pytest and glmteach.
    path = os.pathsep.join([sysconfig.get_path("scripts"), os.environ.get("PATH", os.defpath)])
    settings = filter(None, [os.environ.get("JUPYTER_CONFIG_PATH"), str(SETTINGS)])
    environment = {**os.environ, "PATH": path, "JUPYTER_CONFIG_PATH": os.pathsep.join(settings)}
    server = subprocess.Popen(command, cwd=root, env=environment)
    while True:
        try:
            return server.wait()
        except KeyboardInterrupt:
            continue  # the server has the same Ctrl-C, and decides when to stop


if __name__ == "__main__":  # course.py's way in: it opens the clone itself, and copies nothing
    from .trust import trust_shipped

    clone, first = map(Path, sys.argv[1:3])
    trust_shipped(first.parent)
    raise SystemExit(open_lab(clone, first, sys.argv[3:]))
