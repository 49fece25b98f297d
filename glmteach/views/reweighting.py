"""Inside IRLS: the working response, the weights, and each weighted regression."""

import numpy as np
from matplotlib.figure import Figure

from ..api import GLM, fit_quietly
from ..control.options import Options
from ..datasets import load
from ..drawing.parts import DataPanel, key, note, span
from ..drawing.style import GREEN, GREY, INK
from ..numerics.printing import Table, number
from .explorer import Explorer
from .frames import Caption, Painter, menu, slider
from .player import sweep

REGRESSIONS = 6
EXAMPLES = {
    "beetles: binomial, logit": ("cbind(killed, exposed - killed) ~ log_dose", "binomial", "logit"),
    "counts: Poisson, log": ("y ~ x", "poisson", "log"),
    "counts: Poisson, identity": ("y ~ x", "poisson", "identity"),
    "hospital: Gamma, log": ("duration ~ age", "gamma", "log"),
}
STARTS = {"a constant mean": "mean", "the responses, as in R": None}


def inside_irls() -> Explorer:
    """Each IRLS step as the straight-line regression that it is."""
    k = slider("k", "Iteration", range(REGRESSIONS), 0)
    return Explorer(
        "The data with the current means, and the weighted regression that gives the next ones",
        _scene,
        [
            menu("example", "Data", EXAMPLES.keys()),
            menu("start", "Start", STARTS.keys()),
            k,
        ],
        {
            "Beetles": sweep(k, range(5)),
            "Counts, identity link": sweep(k, range(2), example="counts: Poisson, identity"),
            "Hospital": sweep(k, range(3), example="hospital: Gamma, log"),
            "Beetles, from the responses": sweep(k, range(2), start="the responses, as in R"),
        },
    )


def _scene(figure: Figure, example: str, start: str) -> Painter:
    formula, family, link = EXAMPLES[example]
    model = GLM.from_formula(formula, load(example.partition(":")[0]), family, link)
    options = Options("irls", None, "absolute", 1e-300, REGRESSIONS)
    trace = fit_quietly(model, options, STARTS[start]).trace
    data, x = DataPanel(model), model.X[:, 1]
    fine = np.linspace(*span(x), 100)

    means, working = figure.subplots(1, 2)
    data.draw(means, *(it.mu for it in trace))
    means.set_title("On the scale of the data")
    data.label(working, "working response z")
    heights = [values for it in trace for values in (it.working_response, it.eta)]
    working.set(title="On the scale of the link", ylim=span(*heights, margin=0.12))
    heaviest = max(it.working_weights.max() for it in trace)
    area = 4000 / max(len(x), 8) / heaviest
    before = {"color": INK, "linestyle": "--", "linewidth": 1.5}
    bubble = {"color": GREEN, "marker": "o", "linestyle": "", "alpha": 0.4, "markersize": 13}
    key(
        figure,
        [
            {"color": GREY, "marker": "o", "linestyle": "", "label": "y"},
            {**bubble, "label": "z, with area as weight"},
            {**before, "label": "this iterate"},
            {"color": GREEN, "label": "the weighted regression: next iterate"},
        ],
    )

    def paint(k: int) -> Caption:
        now, following = trace[min(k, len(trace) - 1)], trace[min(k + 1, len(trace) - 1)]
        w = now.working_weights
        working.scatter(x, now.working_response, area * w, GREEN, alpha=0.4)
        working.plot(x, now.working_response, ".", color=INK, markersize=3)
        rows: list[list[str]] = []
        for label, iterate, look in (("next", following, {"color": GREEN}), ("this", now, before)):
            if iterate.beta is None:
                means.plot(x, iterate.mu, "x", color=INK)
                continue
            line = iterate.beta[0] + iterate.beta[1] * fine
            working.plot(fine, line, **look)
            means.plot(fine, model.link.h(line), **look)
            rows.insert(
                0, [f"{label} iterate", *(f"{v:z.5f}" for v in (*iterate.beta, iterate.deviance))]
            )
        note(means, f"iteration {k}")
        weights = f"The weights run from {number(w.min(), 3)} to {number(w.max(), 3)}."
        if np.ptp(w) < 1e-9 * w.max():
            weights = f"Every weight is {number(w[0], 3)}."
        if now.beta is None:
            weights += " The starting means (crosses) follow the data, so there is no line yet."
        return Caption(weights, Table(["", "intercept", "slope", "deviance"], rows))

    return paint
