"""Time the profile intervals. docs/speed.md has the figures.

python -m benchmarks.profiles
"""

import statistics
import time

import glmteach as gt


def profiles():
    endometrial, polio = gt.load("endometrial"), gt.load("polio")
    fits = {
        "Firth's, `HG ~ NV + PI + EH` on `endometrial`": lambda: gt.glm(
            "HG ~ NV + PI + EH", endometrial, "binomial", penalty="firth"
        ),
        "ordinary, `cases ~ time` on `polio`": lambda: gt.glm("cases ~ time", polio),
    }
    print("| Profile intervals | Time |\n|---|---|")
    for name, make in fits.items():
        times = []
        for _ in range(5):
            fit, start = make(), time.process_time()
            fit.conf_int(method="profile")
            times.append(time.process_time() - start)
        print(f"| {name} | {statistics.median(times) * 1e3:.0f} ms |")


if __name__ == "__main__":
    profiles()
