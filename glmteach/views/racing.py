"""The three methods side by side, from one start."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from ..api import GLM, Fit, fit_quietly
from ..checks.inputs import as_choice, as_positive
from ..control.options import STEPS, Options
from ..datasets import load
from ..drawing.parts import key
from ..drawing.style import GREY, INK, METHODS, ORANGE
from ..numerics.printing import Table
from ..trace import METHOD_NAMES
from .draggable import Draggable
from .frames import Caption, Control, Painter, menu, slider
from .surface import Surface, invalid_patch

LAPS = 20
MEANS = [0.5, 1, 2, 4, 8, 12, 20, 30]
FINISH = 1e-8  # a method has arrived when it is this near to the MLE
# In `counts` the three group means lie almost on a line, which flatters scoring with the identity
# link. The invented counts have the same x, and group means of 4, 5.5 and 14.
CURVED = [3, 5, 4, 5, 6, 7, 12, 14, 16]
DATA = {"the nine counts": "counts", "curved counts": "curved"}


def race(
    link: str = "identity", left: float = 4, right: float = 4, data: str = "counts"
) -> Draggable:
    """Poisson regression on nine counts. The start is the curve with these means at x = −1 and 1.

    `data` is "counts", or "curved" for invented counts whose group means are far from a line.
    """
    links, data = ["identity", "log", "sqrt"], as_choice("data", data, list(DATA.values()))
    left, right = as_positive("left", left), as_positive("right", right)
    sets = {name: {"title": text, **_table(name).to_dict("list")} for text, name in DATA.items()}
    return Draggable(
        "race",
        {"sets": sets, "methods": METHOD_NAMES, "laps": LAPS, "finish": FINISH},
        "Newton-Raphson, Fisher scoring and IRLS from one start: paths, fitted means and errors",
        _scene,
        [
            Control("data", "Data", DATA, data, "menu"),
            menu("link", "Link", dict.fromkeys([as_choice("link", link, links), *links]).keys()),
            menu("safeguard", "Safeguard", ["none", "halving", "damping"]),
            slider("left", "Starting mean at x = −1", sorted({*MEANS, left}), left),
            slider("right", "Starting mean at x = 1", sorted({*MEANS, right}), right),
            slider("k", "Iteration", range(LAPS + 1), LAPS),
        ],
    )


def _table(data: str) -> pd.DataFrame:
    return load("counts").assign(y=CURVED) if data == "curved" else load("counts")


def _scene(
    figure: Figure, data: str, link: str, safeguard: str, left: float, right: float
) -> Painter:
    model = GLM.from_formula("y ~ x", _table(data), "poisson", link)
    low, high = model.link.g(np.array([left, right], dtype=float))
    start = [(high + low) / 2, (high - low) / 2]
    best = fit_quietly(model, Options("newton", "halving", "absolute", 1e-13), "mean").trace[-1]
    guard = None if safeguard == "none" else safeguard  # a menu shows None as a blank
    fits = {m: fit_quietly(model, Options(m, guard, "absolute", 1e-14, LAPS), start) for m in STEPS}
    errors = {
        m: np.linalg.norm(fit.trace.path - np.asarray(best.beta), axis=1) for m, fit in fits.items()
    }
    surface = Surface(model, [*(it for fit in fits.values() for it in fit.trace), best], [0, 1])

    plane, curves, progress = figure.subplots(1, 3)
    surface.draw(plane)
    plane.plot(*surface.place([best]).T, "*", color=INK, markersize=11, zorder=5)
    plane.set(title="Paths on the log-likelihood", xlabel="intercept β₀", ylabel="slope β₁")
    x = np.linspace(-1.2, 1.2, 50)
    curves.plot(model.X[:, 1], model.y, "o", color=INK, zorder=5)
    curves.plot(x, model.link.h(start[0] + start[1] * x), color=ORANGE)
    curves.set(title="Fitted means", xlabel="x", ylabel="count", ylim=(-4, 31))
    progress.axhline(FINISH, color=GREY, linestyle=":", linewidth=1)
    progress.set(yscale="log", ylim=(1e-12, 1e3), yticks=[1e-8, 1e-4, 1])
    progress.set(title="Distance to the MLE ★", xlabel="iteration", xlim=(-0.5, LAPS + 0.5))
    shaded = [invalid_patch()] * bool(np.isnan(surface.fall).any())
    key(figure, [*METHODS.values(), {"color": ORANGE, "label": "start"}, *shaded])

    def paint(k: int) -> Caption:
        rows = []
        for method, fit in fits.items():
            arrivals = np.flatnonzero(errors[method] < FINISH)
            at, look = min(k, fit.n_iter, *arrivals), METHODS[method]
            beta, error = fit.trace.path[at], errors[method][at]
            plane.plot(*surface.place(fit.trace[: at + 1]).T, **look)
            curves.plot(x, model.link.h(beta[0] + beta[1] * x).clip(-99, 99), color=look["color"])
            progress.plot(errors[method][: at + 1].clip(3e-12, 3e2), **look)
            cells = [f"{b:z.6f}" if abs(b) < 1e4 else f"{b:.2e}" for b in beta]
            cells.append(f"{error:.1e}" if error >= FINISH else "under 1e-8")
            rows.append([look["label"], *cells, _state(fit, k, at, error)])
        return Caption(
            f"Each method has taken up to {k} step{'s' * (k != 1)}.",
            Table(["", "β₀", "β₁", "distance", "last step"], rows),
        )

    return paint


def _state(fit: Fit, k: int, at: int, error: float) -> str:
    now = fit.trace[at]
    if error < FINISH:
        return f"arrived at step {at}"
    if not now.valid:
        return f"stopped: step {at} gave invalid means"
    if k > at:
        return f"stopped: no usable step from iterate {at}"
    if now.step_size is None:
        return "start"
    return "damped" if now.damping else "full" if now.step_size == 1 else f"× {now.step_size:.3g}"
