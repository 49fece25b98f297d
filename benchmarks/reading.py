"""Time `read_table` beside pandas, on clean files of 8 MB and of several shapes.

python -m benchmarks.reading
"""

import statistics
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

import glmteach as gt

SIZE = 8_000_000  # bytes


def shapes(rng):
    """For each shape: a function from the number of rows to a table, and how it is written."""

    def mixed(n):
        table = {f"x{j}": rng.normal(size=n).round(4) for j in range(5)}
        table |= {"age": rng.integers(18, 90, n), "y": rng.poisson(3, n)}
        return table | {"group": rng.choice(["control", "low", "high"], n)}

    def with_ids(n):
        table = {"id": [f"P{k}" for k in range(n)]} | mixed(n)
        return table | {"x0": np.where(rng.random(n) < 0.05, np.nan, table["x0"])}

    def numbers(columns, draw):
        return lambda n: {f"x{j}": draw(n) for j in range(columns)}

    return {
        "numbers and labels": (mixed, {}),
        "the same, with IDs, quotes and NA": (with_ids, {"quoting": 2, "na_rep": "NA"}),
        "the same, with semicolons and decimal commas": (mixed, {"sep": ";", "decimal": ","}),
        "the same, with tabs": (mixed, {"sep": "\t"}),
        "the same, with spaces": (mixed, {"sep": " "}),
        "10 columns of 17 digits": (numbers(10, lambda n: rng.normal(size=n)), {}),
        "10 columns of counts": (numbers(10, lambda n: rng.poisson(3, n)), {}),
        "2 columns": (numbers(2, lambda n: rng.normal(size=n).round(3)), {}),
        "500 columns": (numbers(500, lambda n: rng.normal(size=n).round(4)), {}),
    }


def cpu_seconds(work):
    start = time.process_time()
    work()
    return time.process_time() - start


def timings(names=None, repeats=5):
    """For each shape, the median CPU time of `read_table` and of pandas. They take turns."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "clean.csv")
        for name, (make, dialect) in shapes(np.random.default_rng(0)).items():
            if names and name not in names:
                continue
            some = pd.DataFrame(make(1000)).to_csv(index=False, **dialect)
            pd.DataFrame(make(1000 * SIZE // len(some))).to_csv(path, index=False, **dialect)
            told = {key: dialect[key] for key in ("sep", "decimal") if key in dialect}
            readers = (lambda: gt.read_table(path), lambda told=told: pd.read_csv(path, **told))
            pd.testing.assert_frame_equal(*(read() for read in readers))
            rounds = [[cpu_seconds(read) for read in readers] for _ in range(repeats)]
            yield name, *map(statistics.median, zip(*rounds, strict=True))


def reading():
    """Print the table of docs/speed.md."""
    print("| A clean file of 8 MB | `read_table` | `pandas.read_csv` | Times as long |")
    print("|---|---|---|---|")
    for name, ours, theirs in timings():
        cells = [name, f"{ours * 1e3:.0f} ms", f"{theirs * 1e3:.0f} ms", f"{ours / theirs:.1f}"]
        print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    reading()
