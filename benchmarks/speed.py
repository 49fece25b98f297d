"""Time the package beside its peers, in one run. docs/speed.md has the method and the figures.

pip install statsmodels scikit-learn
python -m benchmarks.speed
"""

import os
import statistics
import subprocess
import tempfile
import time
import tracemalloc
import warnings
from pathlib import Path

import numpy as np
import statsmodels.api as sm
from playwright.sync_api import sync_playwright
from sklearn.linear_model import PoissonRegressor

import glmteach as gt
from tests.browser import BROWSER, QUIET, jupyterlab, run_all
from tests.common import write_notebook

from .dragging import drags
from .marking import marking
from .profiles import profiles
from .reading import reading

REPLICATES = 10_000
rng = np.random.default_rng(0)


def seconds(work, repeats=5):
    """The median time of several runs."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def report(work, ours, peer, theirs, target=None):
    ratio = theirs / ours
    verdict = f"at least {target}: {'met' if ratio >= target else 'MISSED'}" if target else ""
    cells = [work, f"{ours * 1e3:.4g} ms", peer, f"{theirs * 1e3:.5g} ms", f"{ratio:.3g}", verdict]
    print(f"| {' | '.join(cells)} |", flush=True)


def replicates(family, n, beta, target):
    """Returns the time of the statsmodels loop, and the data."""
    X = np.column_stack([np.ones(n), np.linspace(-2, 2, n)])
    model = gt.GLM(X, np.ones(n), family)
    Y = gt.simulate(model, beta, REPLICATES).responses()
    law = getattr(sm.families, family.title())()

    def ours():
        many = gt.fit_many(model, Y)
        return many.coef, many.se, many.status

    # The two take turns, so that a busy spell on the machine slows both alike.
    loop, batches = 0, []
    for part in np.array_split(Y, 10):
        loop += seconds(lambda part=part: [sm.GLM(y, X, law).fit().bse for y in part], 1)
        batches.append(seconds(ours, 1))
    failed = np.count_nonzero(ours()[2] != "converged")
    report(
        f"10,000 {family} fits, n = {n} ({failed} have no MLE)",
        statistics.median(batches),
        "statsmodels loop",
        loop,
        target,
    )
    return loop, X, Y


def one_small_fit(X, Y):
    rounds = [
        (
            seconds(lambda: [gt.GLM(X, y, "poisson").fit() for y in Y[:200]], 1),
            seconds(lambda: [sm.GLM(y, X, sm.families.Poisson()).fit() for y in Y[:200]], 1),
        )
        for _ in range(9)
    ]
    ours, theirs = np.median(rounds, axis=0) / 200
    report("one Poisson fit, n = 100, model built and trace kept", ours, "statsmodels", theirs, 1)


def one_large_fit():
    X = np.column_stack([np.ones(10**6), rng.normal(size=(10**6, 19))])
    y = rng.poisson(np.exp(X @ np.append(0.5, rng.normal(0, 0.1, 19)))).astype(float)
    times = {
        n: seconds(lambda n=n: gt.GLM(X[:n], y[:n]).fit().se, 3) for n in (250_000, 500_000, 10**6)
    }
    theirs = seconds(lambda: sm.GLM(y, X, sm.families.Poisson()).fit().bse, 1)
    report("one Poisson fit of 1,000,000 × 20", times[10**6], "statsmodels", theirs, 4)
    peer = PoissonRegressor(alpha=0, fit_intercept=False, solver="newton-cholesky", tol=1e-8)
    theirs = seconds(lambda: peer.fit(X, y), 3)
    report("the same", times[10**6], "scikit-learn newton-cholesky", theirs, 0.8)
    tracemalloc.start()
    gt.GLM(X, y).fit().summary()
    peak = tracemalloc.get_traced_memory()[1] / X.nbytes
    tracemalloc.stop()
    per_row = ", ".join(f"{t / n * 1e6:.2f} at {n:,}" for n, t in times.items())
    return f"Peak memory: {peak:.2f} times X (target: under 5). Microseconds per row: {per_row}."


def sampling_widget(loop):
    """Every move is to a setting not yet drawn, so nothing comes from a cache."""
    widget, times = gt.views.sampling_explorer(), []
    controls = widget.controls
    controls["truth"].value = "poisson, log"
    for m in controls["m"].options:
        controls["n"].value = 50
        controls["m"].value = m[1]
        times.append(seconds(lambda: setattr(controls["n"], "value", 100), 1))
    report("sampling widget: move n to 100", statistics.median(times), "statsmodels loop", loop, 15)
    widget = gt.views.sampling_explorer()
    widget.controls["n"].value = 100
    widget.controls["truth"].value = "poisson, log"
    times = [
        seconds(lambda m=m: setattr(widget.controls["m"], "value", m), 1) for m in (2, 5, 20, 100)
    ]
    report(
        "sampling widget: move m, at n = 100",
        statistics.median(times),
        "statsmodels loop",
        loop,
        15,
    )


OURS = """import glmteach as gt
stepper = gt.stepper(gt.glm("cases ~ time", gt.load("polio")))
stepper"""
THEIRS = """import ipywidgets, matplotlib.pyplot as plt
from glmteach.views.frames import DPI
gt.views.setup()
@ipywidgets.interact(k=ipywidgets.IntSlider(0, 0, 5))
def redraw(k):
    figure = plt.figure(figsize=stepper.renderer.size, dpi=DPI, layout="constrained")
    stepper.renderer.scene(figure)(k)
    plt.show()"""
# From the key going down until the cell holds another picture, decoded, and a frame has begun.
# The two cells take turns.
STEP_BOTH = """async () => {
    const pause = ms => new Promise(done => setTimeout(done, ms));
    const cells = [...document.querySelectorAll('.jp-CodeCell')].slice(0, 2), times = [[], []];
    await pause(3000);
    for (const key of ['ArrowRight', 'ArrowLeft', 'ArrowRight', 'ArrowLeft']) {
        for (const [k, cell] of cells.entries()) {
            const image = () => [...cell.querySelectorAll('.jp-OutputArea img')].pop();
            const slider = cell.querySelector('.widget-slider [role=slider]');
            slider.scrollIntoView();
            for (let step = 0; step < 5; step++) {
                await pause(400);
                const shown = [...cell.querySelectorAll('img')].map(picture => picture.src);
                const start = performance.now();
                slider.dispatchEvent(new KeyboardEvent('keydown', {key, bubbles: true}));
                while (!image() || shown.includes(image().src) || !image().naturalWidth)
                    await new Promise(requestAnimationFrame);
                times[k].push((performance.now() - start) / 1000);
            }
        }
    }
    return times;
}"""


def stepper_in_the_browser():
    """Playwright copies every kernel message to itself, so it is detached while the clock runs."""
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        write_notebook(Path(folder, "race.ipynb"), OURS, THEIRS)
        profile = Path(folder, "profile")
        command = [BROWSER, *QUIET, "--headless", "--window-size=1366,900", "--no-first-run"]
        command += ["--remote-debugging-port=0", f"--user-data-dir={profile}", "about:blank"]
        command += ["--no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0)
        with jupyterlab(Path(folder)) as address:
            program = subprocess.Popen(command, stderr=subprocess.DEVNULL)

            def attach():
                while program.poll() is None and not (profile / "DevToolsActivePort").exists():
                    time.sleep(0.1)
                time.sleep(3)
                port = (profile / "DevToolsActivePort").read_text().split()[0]
                browser = playwright.chromium.connect_over_cdp(f"http://127.0.0.1:{port}")
                return browser, browser.contexts[0].pages[0]

            try:
                browser, page = attach()
                page.goto(address("race.ipynb"))
                run_all(page)
                page.locator(".jp-CodeCell").nth(1).locator("img").wait_for()
                page.evaluate(f"() => {{ window.times = ({STEP_BOTH})() }}")
                browser.close()
                time.sleep(60)
                ours, theirs = map(statistics.median, attach()[1].evaluate("window.times"))
            finally:
                program.terminate()
                program.wait()
    report("stepper: key press to picture", ours, "`interact`, same figure", theirs, 10)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    print("| Work | glmteach | Peer | Its time | Ratio | Target |\n|---|---|---|---|---|---|")
    loop, X, Y = replicates("poisson", 100, [1, 0.25], 100)
    replicates("binomial", 20, [0, 1.5], 20)
    one_small_fit(X, Y)
    remark = one_large_fit()
    sampling_widget(loop)
    stepper_in_the_browser()
    drags(report)
    print(f"\n{remark}\n")
    profiles()
    marking()
    reading()
