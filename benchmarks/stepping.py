"""Time and weigh the stepper. docs/speed.md has the figures.

python -m benchmarks.stepping
"""

import json
import statistics
import time

import numpy as np

import glmteach as gt


def simulated(rows):
    rng = np.random.default_rng(0)
    x = rng.uniform(0, 2, rows)
    return gt.glm("y ~ x", {"x": x, "y": rng.poisson(1 + 3 * x**2)}, link="identity")


def stepping():
    polio = gt.glm("cases ~ time", gt.load("polio"), link="identity")
    gt.stepper(polio)._repr_mimebundle_()  # this one pays for the imports and the fonts
    print("| Fit | Iterates | Time | Size |\n|---|---|---|---|")
    fits = {"polio": polio, "3,000 rows": simulated(3000), "30,000 rows": simulated(30000)}
    for name, fit in fits.items():
        times = []
        for _ in range(3):
            start = time.process_time()
            output = gt.stepper(fit)._repr_mimebundle_()[0]
            times.append(time.process_time() - start)
        seconds = statistics.median(times)
        size = len(json.dumps(output, ensure_ascii=False).encode())
        print(f"| {name} | {len(fit.trace)} | {seconds:.2f} s | {size / 1000:.0f} kB |")


if __name__ == "__main__":
    stepping()
