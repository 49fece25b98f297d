"""Time the sampling explorer in the page, from a change of n or m to its full histogram."""

import statistics
import time

from glmteach import views
from tests.views.pages import html_of, opened, strict_page
from tests.views.races import TIMED


def sampling(report, loop):
    """`loop` is the time that a statsmodels loop takes for as many Poisson fits of 100 rows."""
    times, longest = [], 0
    with strict_page(1100, 900) as page:
        reader = opened(page, html_of(views.sampling_explorer()))
        for m in (1, 2, 5, 20, 100):
            start = time.perf_counter()
            settings = {"truth": "poisson, log", "n": 100, "m": m, "drawn": 10_000}
            _, tasks = reader.root.evaluate(TIMED, settings)
            times.append(time.perf_counter() - start)
            longest = max(longest, *tasks)
    what = f"sampling widget: 10,000 data sets at n = 100 (longest task {longest:.0f} ms)"
    report(what, statistics.median(times), "statsmodels loop", loop)
