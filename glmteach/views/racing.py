"""The three methods side by side, from one start."""

import numpy as np
from matplotlib.figure import Figure

from ..api import GLM, Fit, fit_quietly
from ..checks.inputs import as_choice, as_positive
from ..control.options import STEPS, Options
from ..datasets import load
from ..drawing.parts import note
from ..drawing.style import INK, METHODS, RED
from ..numerics.printing import Table
from .explorer import Explorer
from .frames import Caption, Painter, menu, slider
from .surface import Surface

LAPS = 10
MEANS = [0.5, 1, 2, 4, 8, 12, 20, 30]
FLOOR = 1e-12  # errors below this are rounding


def race(link: str = "identity", left: float = 4, right: float = 4) -> Explorer:
    """Poisson regression on `counts`. The start is the line with these means at x = −1 and 1."""
    links = ["identity", "log", "sqrt"]
    left, right = as_positive("left", left), as_positive("right", right)
    return Explorer(
        "Newton-Raphson, Fisher scoring and IRLS on the log-likelihood, and their errors",
        _scene,
        [
            menu("link", "Link", dict.fromkeys([as_choice("link", link, links), *links]).keys()),
            menu("safeguard", "Safeguard", ["none", "halving", "damping"]),
            slider("left", "Starting mean at x = −1", sorted({*MEANS, left}), left),
            slider("right", "Starting mean at x = 1", sorted({*MEANS, right}), right),
            slider("k", "Iteration", range(LAPS + 1), 0),
        ],
        size=(10.5, 3.5),
    )


def _scene(figure: Figure, link: str, safeguard: str, left: float, right: float) -> Painter:
    model = GLM.from_formula("y ~ x", load("counts"), "poisson", link)
    low, high = model.link.g(np.array([left, right], dtype=float))
    start = [(high + low) / 2, (high - low) / 2]
    best = fit_quietly(model, Options("newton", "halving", "absolute", 1e-13), "mean").trace[-1]
    guard = None if safeguard == "none" else safeguard  # a menu shows None as a blank
    fits = {m: fit_quietly(model, Options(m, guard, "absolute", 1e-14, LAPS), start) for m in STEPS}
    errors = {
        m: np.linalg.norm(fit.trace.path - np.asarray(best.beta), axis=1) for m, fit in fits.items()
    }
    surface = Surface(model, [*(it for fit in fits.values() for it in fit.trace), best], [0, 1])

    *lanes, progress = figure.subplots(1, 4)
    for axes, method in zip(lanes, fits, strict=True):
        surface.draw(axes, labelled=False)
        axes.plot(*surface.place([best]).T, "*", color=INK, markersize=11)
        axes.set_title(METHODS[method]["label"], color=METHODS[method]["color"])
        axes.set_xlabel("intercept β₀")
        axes.set_ylabel("slope β₁" if axes is lanes[0] else "")
        axes.tick_params(labelleft=axes is lanes[0])
    progress.set(
        yscale="log", ylim=(FLOOR / 3, 1e3), xlim=(-0.5, LAPS + 0.5), xticks=range(0, LAPS + 1, 2)
    )
    progress.set(title="Distance to the MLE ★", xlabel="iteration", yticks=[1e-12, 1e-8, 1e-4, 1])

    def paint(k: int) -> Caption:
        rows = []
        for axes, (method, fit) in zip(lanes, fits.items(), strict=True):
            at = min(k, fit.n_iter)
            now, error = fit.trace[at], errors[method][at]
            axes.plot(*surface.place(fit.trace[: at + 1]).T, **METHODS[method])
            progress.plot(errors[method][: at + 1].clip(FLOOR, 1e3), **METHODS[method])
            state = _state(fit, k, error)
            if state.startswith("stopped") or not surface.in_view(now):
                note(axes, "stopped" if state.startswith("stopped") else "off the chart", color=RED)
            beta = [f"{b:z.6f}" if abs(b) < 1e4 else f"{b:.2e}" for b in fit.trace.path[at]]
            distance = f"{error:.1e}" if error > 1e-10 else "under 1e-10"
            rows.append([METHODS[method]["label"], *beta, distance, state])
        shaded = " Shading marks the β that give an invalid mean." * bool(
            np.isnan(surface.fall).any()
        )
        return Caption(
            f"After {k} step{'s' * (k != 1)}.{shaded}",
            Table(["", "β₀", "β₁", "distance", "last step"], rows),
        )

    return paint


def _state(fit: Fit, k: int, error: float) -> str:
    now = fit.trace[min(k, fit.n_iter)]
    if error <= 1e-10:
        return "arrived"
    if not now.valid:
        return f"stopped: step {fit.n_iter} gave invalid means"
    if k > fit.n_iter:
        return f"stopped: no usable step from iterate {fit.n_iter}"
    if now.step_size is None:
        return "start"
    return "damped" if now.damping else "full" if now.step_size == 1 else f"× {now.step_size:.3g}"
