"""The stepper's controls, and its panels put together."""

import functools
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...api import Fit
from ...drawing.parts import require_fit
from ...errors import InputError, unknown
from ...numerics.arrays import quietly
from .. import marks
from ..controls import menu, slider, spread_out
from ..marks import Axis, Mark, Panel, View
from ..scatter import Scatter
from ..widget import Widget
from .above import Above
from .captions import caption
from .climbs import Climb, climbs_of, parting
from .convergence import Convergence
from .plane import Plane
from .quadratic import Quadratic, quadratic_of
from .side import Side
from .summit import Summit

MOST_ROWS = 400  # that are drawn
MOST_SENT = 60  # iterates in the page
SIDE, CONVERGENCE, BOTH = "along the step", "convergence", "both"


@quietly
def stepper(
    fit: Fit,
    pair: Sequence[str | int] | None = None,
    against: str | None = None,
    beside: Fit | Sequence[Fit] | None = None,
) -> Widget:
    """Step through a fit: its means, its path on the log-likelihood, and the reason for each step.

    `pair` names the two coefficients whose contours are drawn, and `against` the covariate that
    the data are plotted against. `beside` is another fit of the same model, or a list of them,
    to lay over this one. The caption then names the first iteration at which they part.
    """
    require_fit(fit, "The stepper")
    climbs = climbs_of(fit, beside)
    scene = Scene(climbs, _chosen(fit, pair), against)
    controls = [slider("k", "Iteration", range(scene.last + 1), 0)]
    telling: dict[str, int | str] = {"k": scene.first_step}
    if len(climbs) > 1:
        telling["k"] = max(parting(*climbs[:2]) or 0, scene.first_step)
    if scene.above is not None:
        panels = [SIDE, CONVERGENCE] if len(climbs) == 1 else [CONVERGENCE, SIDE]
        controls.insert(0, menu("right", "Right panel", panels))
        telling["right"] = BOTH
    invitation = "Press Forward. A quadratic imitates the hill, and the search moves to its top."
    if fit.trace[0].own:
        invitation = "Press Forward to take one step of your algorithm."
    return Widget(
        "stepper",
        "The fit, one iteration at a time: fitted means, path on the log-likelihood, convergence",
        scene.view,
        controls,
        invitation=invitation,
        telling=telling,
        phone=[[1], [0, 2]],
        sent={"k": scene.sent},
        presses=12,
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
        if hasattr(name, "trace"):
            raise InputError("pair takes the names of coefficients. Give another fit as beside=.")
        if name not in names and name not in range(p):
            raise unknown("coefficient", name, names)
    chosen = [names.index(name) if isinstance(name, str) else int(name) for name in pair]
    if len(set(chosen)) != 2 or len(chosen) != 2:
        raise InputError("pair must name two different coefficients. Give two, or leave it out.")
    return chosen


class Scene:
    """The view of iteration k shows the step that led to it."""

    def __init__(self, climbs: list[Climb], chosen: list[int], against: str | None) -> None:
        self.climbs, self.first, fit = climbs, climbs[0], climbs[0].fit
        self.last = max(climb.fit.n_iter for climb in climbs)
        self.first_step = min(2 if fit.trace[0].beta is None else 1, self.last)
        self.sent = spread_out(self.last, MOST_SENT) | self._turns()
        self.scatter, self.summit = Scatter(fit.model, against, MOST_ROWS), Summit(fit)
        self._quadratics: dict[int, Quadratic | None] = {}
        self._sides: dict[int, Side] = {}
        self._means = functools.cache(self._draw_means)  # several views share each

        iterates = [climb.path[climb.reached(k)] for climb in climbs for k in self.sent]
        self.y = Axis(self.scatter.y_label, self.scatter.limits(map(self.scatter.mu, iterates)))
        self.data, self.convergence = self.scatter.data(self.y.limits), Convergence(climbs)
        self.height = "Penalised ℓ" if fit.penalty else "Log-likelihood ℓ"
        self.above = None
        if len(chosen) == 2:
            title = f"{self.height} from above"
            if fit.model.family.estimates_shape:
                title = f"ℓ from above, at shape {self.summit.shape:.3g}".replace("inf", "∞")
            steps = {k: self.quadratic(k) for k in sorted(self.sent - {0}) or [0]}
            self.above = Above(Plane(self.summit, chosen), climbs, steps, title)
        self.key = self._key()

    def _turns(self) -> set[int]:
        """The iterations that a long fit must not skip."""
        turns = {climb.fit.n_iter for climb in self.climbs}
        turns |= {parting(self.first, other) or 0 for other in self.climbs[1:]}
        for k, iterate in enumerate(self.first.fit.trace):
            if k and iterate.event in ("restart", "jump"):
                turns |= {k - 1, k}
        return turns

    def quadratic(self, k: int) -> Quadratic | None:
        """That of the first fit's step to iterate k."""
        if 0 < k <= self.first.fit.n_iter and k not in self._quadratics:
            self._quadratics[k] = quadratic_of(self.first.at(k - 1), self.first.at(k))
        return self._quadratics.get(k)

    def _key(self) -> list[Mark]:
        key = [mark for mark in self.data if mark.label]
        for climb in self.climbs:
            key.append(marks.line(0, 0, climb.colour, shape=climb.shape, label=climb.name))
        colour = self.first.colour
        key.append(self.scatter.curve(np.zeros(1), f"{colour} faint", label="one step earlier"))
        if any(self.quadratic(k) for k in self.sent):
            label = "the quadratic, and its top"
            key.append(marks.line(0, 0, "ink dashed", shape="cross", label=label))
        if self.summit.name:
            key.append(marks.dots(0, 0, "ink", shape="star", label=self.summit.name))
        return key

    def _draw_means(self, k: int) -> Panel:
        scatter, first, drawn = self.scatter, self.first, list(self.data)
        if k > 0 and first.at(k - 1).beta is not None:
            earlier = scatter.mu(first.path[first.reached(k - 1)])
            drawn.append(scatter.curve(earlier, f"{first.colour} faint"))
        for climb in self.climbs:
            if climb.at(k).beta is None:
                means = climb.at(k).mu[scatter.rows]
                drawn.append(marks.dots(scatter.x, means, f"{climb.colour} open", scatter.radius))
            else:
                means = scatter.mu(climb.path[climb.reached(k)])
                look = f"{climb.colour} {scatter.bold if climb is first else 'dashed'}"
                drawn.append(scatter.curve(means, look, name=climb.name))
        return Panel("The data and the fitted means", scatter.axis, self.y, drawn, 350, 320)

    def _side(self, k: int, quadratic: bool, shown: int) -> Panel:
        step = max(k, self.first_step)
        if step not in self._sides:
            self._sides[step] = Side(self.summit, self.first, step, self.quadratic(step))
        title = "ℓ from the side" if self.above else self.height
        return self._sides[step].panel(title, quadratic and step == k, shown)

    def _panels(self, k: int, right: str, quadratic: bool, moved: bool) -> list[Panel]:
        shown = k if moved else max(k - 1, 0)
        panels = [self._means(shown)]
        if self.above is not None:
            panels.append(self.above.panel(k, shown, self.quadratic(k) if quadratic else None))
        if right != CONVERGENCE:
            panels.append(self._side(k, quadratic, shown))
        if right == BOTH and self.above is not None:  # a still picture has no menu, and no Forward
            panels.append(self.convergence.panel(self.last))
            return [replace(panel, width=500, height=270) for panel in panels]
        if right != SIDE:
            panels.append(self.convergence.panel(shown))
        return panels

    def view(self, k: int, right: str = BOTH) -> View:
        """On the way to it the map zooms, the quadratic appears, and then the iterate moves."""
        via = []
        if k > 0:
            via = [self._panels(k, right, quadratic, False) for quadratic in (False, True)]
        return View(
            self._panels(k, right, k > 0, k > 0),
            caption(self.climbs, k, self.quadratic(k)),
            via,
            f"Iteration {k} of {self.last}",
            self.key,
        )
