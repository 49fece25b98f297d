"""Time the package beside its peers, in one run. docs/speed.md has the method and the figures.

pip install statsmodels scikit-learn
python -m benchmarks.speed
"""

import statistics
import time
import tracemalloc
import warnings

import numpy as np
import statsmodels.api as sm
from sklearn.linear_model import PoissonRegressor

import glmteach as gt

from .dragging import drags, presses
from .marking import marking
from .profiles import profiles
from .reading import reading
from .sampling import sampling
from .stepping import stepping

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


def report(work, ours, peer, theirs):
    ratio = theirs / ours
    cells = [work, f"{ours * 1e3:.4g} ms", peer, f"{theirs * 1e3:.5g} ms", f"{ratio:.3g}"]
    print(f"| {' | '.join(cells)} |", flush=True)


def replicates(family, n, beta):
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
    report("one Poisson fit, n = 100, model built and trace kept", ours, "statsmodels", theirs)


def one_large_fit():
    X = np.column_stack([np.ones(10**6), rng.normal(size=(10**6, 19))])
    y = rng.poisson(np.exp(X @ np.append(0.5, rng.normal(0, 0.1, 19)))).astype(float)
    times = {
        n: seconds(lambda n=n: gt.GLM(X[:n], y[:n]).fit().se, 3) for n in (250_000, 500_000, 10**6)
    }
    theirs = seconds(lambda: sm.GLM(y, X, sm.families.Poisson()).fit().bse, 1)
    report("one Poisson fit of 1,000,000 × 20", times[10**6], "statsmodels", theirs)
    peer = PoissonRegressor(alpha=0, fit_intercept=False, solver="newton-cholesky", tol=1e-8)
    theirs = seconds(lambda: peer.fit(X, y), 3)
    report("the same", times[10**6], "scikit-learn newton-cholesky", theirs)
    tracemalloc.start()
    gt.GLM(X, y).fit().summary()
    peak = tracemalloc.get_traced_memory()[1] / X.nbytes
    tracemalloc.stop()
    per_row = ", ".join(f"{t / n * 1e6:.2f} at {n:,}" for n, t in times.items())
    return f"Peak memory: {peak:.2f} times X. Microseconds per row: {per_row}."


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    print("| Work | glmteach | Peer | Its time | Ratio |\n|---|---|---|---|---|")
    loop, X, Y = replicates("poisson", 100, [1, 0.25])
    replicates("binomial", 20, [0, 1.5])
    one_small_fit(X, Y)
    remark = one_large_fit()
    sampling(report, loop)
    presses(report)
    drags(report)
    print(f"\n{remark}\n")
    stepping()
    profiles()
    marking()
    reading()
