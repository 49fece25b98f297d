"""Time and weigh the stepper beside that of release 0.3.0, which is taken from git's history.

python -m benchmarks.stepping
"""

import io
import json
import os
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

ROOT, RELEASE = Path(__file__).parent.parent, "7cc7e4d"
# Runs under either release. The first stepper pays for the imports and the fonts, and is not timed.
MEASURE = """
import json, statistics, sys, time
import numpy as np
import glmteach as gt

def simulated(rows):
    rng = np.random.default_rng(0)
    x = rng.uniform(0, 2, rows)
    return gt.glm("y ~ x", {"x": x, "y": rng.poisson(1 + 3 * x**2)}, link="identity")

polio = gt.glm("cases ~ time", gt.load("polio"), link="identity")
gt.stepper(gt.glm("y ~ x", gt.load("counts")))._repr_mimebundle_()
found = {}
fits = {"polio": polio, "3,000 rows": simulated(3000), "30,000 rows": simulated(30000)}
for name, fit in fits.items():
    times = []
    for _ in range(3):
        start = time.process_time()
        output = gt.stepper(fit)._repr_mimebundle_()[0]
        times.append(time.process_time() - start)
    size = len(json.dumps(output, ensure_ascii=False).encode())
    found[name] = [len(fit.trace), statistics.median(times), size]
json.dump(found, sys.stdout)
"""


def measured(folder):
    """For each fit: its number of iterates, and the stepper's seconds and bytes."""
    settings = os.environ | {"PYTHONPATH": str(folder), "OPENBLAS_NUM_THREADS": "1"}
    command = [sys.executable, "-c", MEASURE]
    return json.loads(subprocess.check_output(command, cwd=folder, env=settings))


def stepping():
    archive = subprocess.check_output(["git", "archive", RELEASE, "glmteach", "data"], cwd=ROOT)
    with (
        tempfile.TemporaryDirectory() as folder,
        tarfile.open(fileobj=io.BytesIO(archive)) as files,
    ):
        files.extractall(folder, filter="data")
        old, new = measured(folder), measured(ROOT)
    print("| Fit | Iterates | Time | In 0.3.0 | Times as fast | Size | In 0.3.0 | Share |")
    print("|---|---|---|---|---|---|---|---|")
    for name, (iterates, seconds, size) in new.items():
        _, old_seconds, old_size = old[name]
        times = f"{seconds:.2f} s | {old_seconds:.2f} s | {old_seconds / seconds:.1f}"
        sizes = f"{size / 1000:.0f} kB | {old_size / 1000:.0f} kB | {size / old_size:.2f}"
        print(f"| {name} | {iterates} | {times} | {sizes} |")


if __name__ == "__main__":
    stepping()
