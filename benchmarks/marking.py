"""Time the marking of 200 sheets. docs/speed.md has the figure.

python -m benchmarks.marking [NUMBER]
"""

import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from tests.common import ROOT, write_notebook


def marking(count=200):
    """Each of the eight filled-in sheets of release 0.3.0 in turn."""
    sheets = list(json.loads((ROOT / "tests/released/0.3.0/sheets.json").read_bytes()).items())
    with tempfile.TemporaryDirectory() as folder:
        for k in range(count):
            name, sheet = sheets[k % len(sheets)]
            Path(folder, f"student {k}").mkdir()
            write_notebook(Path(folder, f"student {k}", name), *sheet["cells"])
        start = time.perf_counter()
        command = [sys.executable, "-m", "glmteach", "check", folder]
        subprocess.run(command, check=True, capture_output=True)
        seconds = time.perf_counter() - start
    print(f"Marking {count} sheets: {seconds:.0f} s, or {60 * count / seconds:.0f} a minute.")


if __name__ == "__main__":
    marking(*map(int, sys.argv[1:]))
