"""The stepper: any fit, an iterate at a time."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ..api import Fit
from ..cures.firth import Penalised
from ..drawing.parts import DataPanel, key, note, require_fit, span
from ..drawing.style import INK, METHODS, PURPLE, RED
from ..errors import InputError, unknown
from ..numerics.printing import Table, number
from ..trace import Iterate
from .explorer import Explorer
from .frames import Caption, Painter, slider
from .player import sweep
from .surface import Surface, invalid_patch, quadratic

MOST_EMBEDDED = 26  # frames saved in the notebook, at about 80 kB each


def stepper(
    fit: Fit, pair: Sequence[str | int] | None = None, against: str | None = None
) -> Explorer:
    """Step through a fit: the means, the path on the log-likelihood, and the convergence.

    `pair` names the two coefficients whose contours are drawn, and `against` the covariate that
    the data are plotted against. A saved notebook holds up to 26 of the iterates.
    """
    require_fit(fit, "The stepper")
    chosen, data = _chosen(fit, pair), DataPanel(fit.model, against)
    control = slider("k", "Iteration", range(len(fit.trace)), 0)
    turns = [
        k + d
        for k, it in enumerate(fit.trace)
        if it.event in ("restart", "jump", "search")
        for d in (-1, 0)
    ]
    first = [fit.n_iter, *turns, *range(10), *np.linspace(0, fit.n_iter, 12).astype(int)]
    ranked = [k for k in dict.fromkeys([*first, *range(fit.n_iter)]) if k <= fit.n_iter]
    return Explorer(
        "The fit, one iteration at a time: fitted means, path on the log-likelihood, convergence",
        lambda figure: _scene(figure, fit, chosen, data),
        [control],
        {"": sweep(control, sorted(ranked[:MOST_EMBEDDED]))},
        size=(10.5, 4.0),
        telling={"k": fit.n_iter},  # the whole path
    )


def _chosen(fit: Fit, pair: Sequence[str | int] | None) -> list[int]:
    """The pair asked for; or else any runaway coefficient, then the first that are not constant."""
    names, p = fit.model.names, len(fit.model.names)
    if pair is None:
        found = fit.model.separation if fit.status == "no_mle" else None
        calm = ~found.coefficients if found else np.zeros(p, dtype=bool)
        constant = np.ptp(fit.model.X, axis=0) == 0
        return sorted(sorted(range(p), key=lambda j: (calm[j], constant[j]))[:2])
    if isinstance(pair, str) or not np.iterable(pair):
        pair = [pair]
    for name in pair:
        if name not in names and name not in range(p):
            raise unknown("coefficient", name, names)
    chosen = [names.index(name) if isinstance(name, str) else int(name) for name in pair]
    if len(set(chosen)) != 2 or len(chosen) != 2:
        raise InputError("pair must name two different coefficients. Give two, or leave it out.")
    return chosen


def _scene(figure: Figure, fit: Fit, chosen: list[int], data: DataPanel) -> Painter:
    trace, p = fit.trace, len(fit.model.names)
    means, contours, progress = figure.subplots(1, 3, width_ratios=[1.15, 1.15, 0.9])
    best = min(trace[1:] or trace, key=lambda it: it.objective)
    # An invalid last step is shown too, where it leaves the range rather than overflows.
    data.draw(
        means,
        *(
            it.mu
            for it in (best, trace[-1])
            if (it is best and it.valid) or (not it.valid and fit.model.region.bounded)
        ),
    )
    means.set_title("Fitted means")

    surface = Surface(
        best.model,
        trace,
        chosen,
        fit.dispersion if fit.converged or fit.status == "boundary" else 1,
    )
    if p == 1:
        contours.plot(surface.grid[:, 0], -surface.fall, color=INK, linewidth=1.2)
        low = min(max(np.nanmax(surface.fall, initial=1), 1e-6), 5 * surface.levels[-1])
        contours.set(xlim=surface.limits[0], ylim=(-low, 0.25 * low), xlabel=surface.labels[0])
        contours.set_ylabel("relative to the best")
    else:
        surface.draw(contours)
    contours.set_title(_title(fit, best))

    changes = _draw_progress(progress, fit)
    look = METHODS[trace[-1].method]
    entries = [
        {**METHODS[method], "label": METHODS[method]["label"]}
        for method in dict.fromkeys(it.method for it in trace)
    ]
    entries.append({"color": look["color"], "linestyle": "--", "label": "next step's quadratic"})
    entries += [
        {"color": color, "marker": marker, "label": label}
        for label, (color, marker, _) in changes.items()
    ]
    shaded = [invalid_patch()] if p > 1 and np.isnan(surface.fall).any() else []
    key(figure, entries + shaded)

    def paint(k: int) -> Caption:
        now, color = trace[k], METHODS[trace[k].method]["color"]
        data.overlay(means, now.mu, color=color, linewidth=2 if now.beta is not None else 1)
        means.text(1, 1.025, f"iteration {k}", transform=means.transAxes, ha="right", color=color)
        _draw_path(contours, surface, trace[: k + 1])
        if now.valid and (k == fit.n_iter or trace[k + 1].event == "step"):
            if p == 1:
                _draw_parabola(contours, surface, now, color)
            else:
                surface.draw_quadratic(contours, now, color)
        if now.beta is None or not now.valid or not surface.in_view(now):
            words = (
                "no β yet"
                if now.beta is None
                else "off the chart"
                if now.valid
                else "invalid means"
            )
            note(contours, words, color=INK if now.beta is None else RED)
        for shade, marker, values in changes.values():
            progress.plot(range(1, k + 1), values[:k], color=shade, marker=marker, markersize=5)
        return Caption(_words(fit, k), _numbers(now))

    return paint


def _title(fit: Fit, best: Iterate) -> str:
    sliced = len(fit.model.names) > 2
    if fit.penalty:
        return "Penalised ℓ: a 2-D slice" if sliced else "Penalised log-likelihood"
    if best.shape is not None:
        return f"ℓ at shape {best.shape:.3g}".replace("inf", "∞") + ": a 2-D slice" * sliced
    return "Log-likelihood: a 2-D slice" if sliced else "Log-likelihood"


def _draw_progress(axes: Axes, fit: Fit) -> dict[str, tuple[str, str, np.ndarray]]:
    """The series faintly in full. On a log scale, fast convergence bends downward."""
    watched = fit.trace[0].criterion[0] if fit.trace[0].criterion else "deviance"
    watched = "2ℓ" if fit.shape is not None and fit.trace[0].criterion else watched
    series = {
        f"|Δ {watched}|": (INK, "D", np.abs(np.diff([it.objective for it in fit.trace]))),
        "‖Δβ‖": (PURPLE, "v", np.linalg.norm(np.diff(fit.trace.path, axis=0), axis=1)),
    }
    shapes = np.array([it.shape for it in fit.trace], dtype=float)
    if fit.model.family.estimates_shape and np.isfinite(shapes).all():
        series["|Δ shape|"] = (RED, "s", np.abs(np.diff(shapes)))
    for color, _, values in series.values():
        values[~np.isfinite(values)] = np.nan
        values.clip(1e-16 * np.nanmin([*values[values > 0][:1], 1]), 1e100, out=values)
        axes.plot(range(1, fit.n_iter + 1), values, color=color, alpha=0.2)
    low, high = span(*(np.log10(values) for _, _, values in series.values()))
    axes.set_ylim(10 ** min(low, high - 2), 10**high)
    axes.set(yscale="log", xlim=(0, fit.n_iter + 0.5), xlabel="iteration", title="Convergence")
    axes.set_ylabel("change in one step")
    axes.xaxis.set_major_locator(MaxNLocator(6, integer=True))
    axes.minorticks_off()
    return series


def _draw_path(axes: Axes, surface: Surface, iterates: Sequence[Iterate]) -> None:
    known = [it for it in iterates if it.orthonormal_beta is not None]
    places = surface.place(known)
    if places.shape[1] == 1:
        heights = [(surface.top - surface.deviance(it)) / (2 * surface.dispersion) for it in known]
        places = np.column_stack([places, np.clip(heights, -1e100, 1e100)])
    for i, iterate in enumerate(known):
        joined = i > 0 and iterate.event in ("step", "barrier") and len(surface.limits) == 2
        axes.plot(
            *places[i - joined : i + 1].T, **METHODS[iterate.method], markevery=[-1], zorder=4
        )
    axes.plot(*places[-1:].T, "o", color=INK, markerfacecolor="none", markersize=14, zorder=5)


def _draw_parabola(axes: Axes, surface: Surface, now: Iterate, color: str) -> None:
    if (found := quadratic(now)) is None:
        return
    x, falls = surface.grid[:, 0], surface.model_falls(*found)
    peak = 0.0  # starting means give the parabola a shape but no height
    if now.orthonormal_beta is not None:
        gap = (found[0] - now.orthonormal_beta)[0]
        peak = (surface.top - surface.deviance(now) + gap**2 / found[1][0, 0]) / (
            2 * surface.dispersion
        )
    axes.plot(x, peak - falls, "--", color=color)
    axes.plot(surface.to_axes @ found[0], peak, "+", color=color, markersize=14, markeredgewidth=2)


def _words(fit: Fit, k: int) -> str:
    now, p = fit.trace[k], len(fit.model.names)
    words = [f"Iteration {k} of {fit.n_iter} ({now.note})."]
    if now.beta is None:
        words.append("The means are taken from the data, so there are no coefficients yet.")
    elif now.valid:
        words.append(_height(now))
    found = quadratic(now) if now.valid else None
    if found is not None and now.method == "newton" and np.linalg.eigvalsh(found[1])[0] < 0:
        words.append("J is not positive definite here, so the quadratic has no maximum.")
    if k == fit.n_iter or (k == 0 and not fit.converged):
        words.append(fit.message)
    if p > 2:
        words.append(
            f"The contours are a slice that shows 2 of the {p} coefficients. At each point, the "
            "rest are set to approximately their best values."
        )
    return " ".join(words)


def _height(now: Iterate) -> str:
    if now.criterion is None:
        return f"Deviance {number(now.deviance, 7)}."
    if now.shape is None:
        return f"Deviance {number(now.deviance, 7)}; with the penalty, {number(now.objective, 7)}."
    shape = number(now.shape, 6) if now.shape < np.inf else "infinite"
    return f"Shape {shape}. Log-likelihood {number(-now.objective / 2, 7)}."


def _numbers(now: Iterate) -> Table | None:
    if now.beta is None:
        return None
    # Below this size, the digits of the score are rounding and differ between processors.
    noise = 1e-7 * (np.abs(now.model.X).T @ np.abs(now.rows.pull))
    score = [
        "≈ 0" if abs(u) <= tiny else number(u, 3) for u, tiny in zip(now.score, noise, strict=True)
    ]
    penalised = isinstance(now.model, Penalised)
    rows = [
        ["coefficient", *(number(b, 6) for b in now.beta)],
        ["adjusted score" if penalised else "score", *score],
    ]
    return Table(["", *now.model.names], rows)
