"""The race as the package runs it, for `frame` and the still picture."""

from collections.abc import Sequence

import numpy as np

from ..api import Fit, fit_quietly
from ..control.options import Options
from ..errors import counted
from ..numerics.arrays import Array
from ..numerics.printing import Table
from ..trace import METHOD_NAMES
from . import marks
from .marks import Axis, Caption, Mark, Panel, View
from .tracks import Track

LAPS = 20
# Newton's line is drawn last, and its dashes let scoring's show.
LOOKS = {
    "fisher": ("fisher", "square"),
    "irls": ("irls", "dot"),
    "newton": ("newton dashed", "triangle"),
}


def race_view(track: Track, safeguard: str, means: Sequence[float], k: int) -> View:
    """The first k steps of each method, from the start with these two means."""
    start, finish = track.through(means), track.finish
    plane = track.plane_for(start)
    paths = [*plane.backdrop(), marks.dots(start[0], start[1], "orange", 10)]
    curves = [marks.dots(track.x, track.y, "ink", 4 if len(track.x) <= 50 else 2)]
    curves.append(_means(track, start, "orange", "start"))
    errors = [marks.horizontal(finish, "grey thin dotted")]
    rows, words = {}, "This start gives an invalid mean, so it has no likelihood."
    if track.model.deviance(track.beta(start)) < np.inf:
        words = f"Each method has taken up to {counted(k, 'step')}."
        for method, (look, shape) in LOOKS.items():
            guard = None if safeguard == "none" else safeguard  # a menu shows None as a blank
            options = Options(method, guard, "absolute", 1e-6 * finish, LAPS)
            fit = fit_quietly(track.model, options, track.beta(start))
            gaps = np.linalg.norm(fit.trace.path - track.best, axis=1)
            at = min(k, fit.n_iter, *np.flatnonzero(gaps < finish))
            places, name = track.place(fit.trace.path[: at + 1]), METHOD_NAMES[method]
            draw = marks.dots if method == "irls" else marks.line  # IRLS takes scoring's steps
            paths.append(draw(places[:, 0], places[:, 1], look, shape=shape, label=name))
            heights = gaps[: at + 1].clip(3e-4 * finish, 3e10 * finish)
            errors.append(draw(range(at + 1), heights, look, shape=shape))
            if method != "irls":
                curves.append(_means(track, places[-1], look))
            gap = f"{gaps[at]:.1e}" if gaps[at] >= finish else f"under {_power(finish)}"
            cells = [_coefficient(b, finish) for b in fit.trace.path[at]]
            rows[method] = [name, *cells, gap, _state(fit, k, at, gaps[at] < finish)]
    top = track.place(track.best)
    paths.append(marks.dots(top[0], top[1], "ink", shape="star", label="MLE"))

    across, up = map(Axis, track.plane_labels, plane.window)
    ticks = {finish * 10**power: _power(finish * 10**power) for power in (0, 4, 8)}
    steps = Axis("iteration", (-0.6, LAPS + 0.6))
    distance = Axis("", (1e-4 * finish, 1e11 * finish), ticks, log=True)
    table = [rows[method] for method in METHOD_NAMES if method in rows]
    return View(
        [
            Panel("Paths on the log-likelihood", across, up, paths, 420, 320),
            Panel("Fitted means", track.x_axis, track.y_axis, curves, 310, 320),
            Panel("Distance to the MLE", steps, distance, errors, 270, 320),
        ],
        Caption(words, Table(["", "β₀", "β₁", "distance", "last step"], table)),
    )


def _coefficient(value: float, finish: float) -> str:
    return f"{value:z.6f}" if abs(value) < 1e6 and finish >= 1e-8 else f"{value:.4e}"


def _power(value: float) -> str:
    exponent = round(np.log10(value))
    return f"1e{exponent}" if exponent else "1"


def _means(track: Track, place: Array, look: str, label: str = "") -> Mark:
    if not track.joined:
        return marks.dots(track.x, track.means_at(place), f"{look} open", 3, label=label)
    x = np.linspace(track.x.min(), track.x.max(), 60)
    left, right = (track.design @ place + track.offset)[track.ends]
    return marks.line(x, track.model.link.h(np.linspace(left, right, 60)), look, label=label)


def _state(fit: Fit, k: int, at: int, arrived: bool) -> str:
    now = fit.trace[at]
    if arrived:
        return f"arrived at step {at}"
    if not now.valid:
        return f"stopped: step {at} gave invalid means"
    if k > at:
        return f"stopped: no usable step from iterate {at}"
    if now.step_size is None:
        return "start"
    return "damped" if now.damping else "full" if now.step_size == 1 else f"× {now.step_size:.3g}"
