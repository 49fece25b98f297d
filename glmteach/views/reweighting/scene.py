"""Three panels: the data, the link with its tangents, and the regression.

The last two share their vertical axis, so a row's z is at one height in both.
"""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from ...api import Fit
from ...drawing.parts import span
from ...numerics.arrays import Array
from .. import marks
from ..marks import Axis, Mark, Panel, View
from ..scatter import Scatter
from .regression import Regression, Stage

MOST_ROWS = 200  # that are drawn
FEW = 30  # rows, up to which each has its guide lines


class Scene:
    """The axes have room for the iterations in `shown`."""

    def __init__(self, fit: Fit, against: str | None, shown: Iterable[int]) -> None:
        self.fit, self.scatter = fit, Scatter(fit.model, against, MOST_ROWS)
        self._regressions: dict[int, Regression] = {}
        rows, every = self.scatter.rows, [self.regression(k) for k in shown]
        means = span(*(values[rows] for one in every for values in (one.y, one.mu)))
        self.y = Axis(self.scatter.y_label, means)
        self.mu = Axis("mean μ, and response y", means)
        self.heights = span(*map(self._needed, every), margin=0)
        self.x = replace(self.scatter.axis, limits=span(self.scatter.axis.limits, margin=0.03))
        self.few = len(rows) <= FEW
        stroke = "" if self.few else " thin faint"
        self.tangent, self.stick = f"red{stroke}", f"purple{stroke}"

        low, high = fit.model.region.mean_range
        ends = np.clip(means, low, high)
        along = ends[0] + np.ptp(ends) * (1 - np.cos(np.linspace(0.01, np.pi - 0.01, 70))) / 2
        self.link = marks.line(along, fit.model.link.g(along), "ink thin", label="the link g")

    def regression(self, k: int) -> Regression:
        """A fit that has stopped stays at its last iterate."""
        k = min(k, self.fit.n_iter)
        if k not in self._regressions:
            self._regressions[k] = Regression(self.fit, k)
        return self._regressions[k]

    def _needed(self, now: Regression) -> tuple[float, float]:
        """The heights of one regression, less any wild z, which has little weight."""
        rows = self.scatter.rows
        z, fitted = now.z[rows], self.scatter.eta(now.beta)
        bulk = span(now.eta[rows], fitted, z[now.w[rows] > now.w[rows].max() / 10], margin=0.75)
        return span(now.eta[rows], fitted, z[(bulk[0] < z) & (z < bulk[1])], margin=0.12)

    def _height_axis(self, now: Regression, label: str) -> Axis:
        """One axis for every iteration, unless that would flatten this one."""
        limits = self._needed(now)
        if np.ptp(self.heights) < 3 * np.ptp(limits):
            limits = self.heights
        return Axis(label, limits, zooms=True)

    def view(self, k: int, stage: Stage) -> View:
        """A step to z first draws the tangents, and then the dots go along them."""
        now, before = self.regression(k), None
        if now.k > 0 and self.fit.trace[now.k - 1].valid:
            before = self.regression(now.k - 1)
        via = [self._panels(now, before, stage, slid=False)] if stage is Stage.Z else []
        return View(
            self._panels(now, before, stage, slid=stage is not Stage.CURVE),
            now.caption(stage, before),
            via,
            f"Iteration {k}: {stage.value}",
            self._key(),
        )

    def _key(self) -> list[Mark]:
        one = np.zeros(1)
        return [
            marks.dots(0, 0, "grey", label="y"),
            self.scatter.curve(one, "green", label="the fit"),
            self.scatter.curve(one, "green faint", label="the fit before"),
            self.link,
            marks.line(0, 0, "red", label="its tangents"),
            marks.line(0, 0, "purple", label="residuals"),
            marks.dots(0, 0, "blue", label="z, with its weight as area"),
        ]

    def _panels(
        self, now: Regression, before: Regression | None, stage: Stage, slid: bool
    ) -> list[Panel]:
        z = "z + offset" if self.fit.model.offset.any() else "z"
        middle = self._height_axis(now, f"η = g(μ), and {z}")
        right = self._height_axis(now, f"η, and {z}")
        regression = self._regression(now, stage, slid)
        z_shown = now.z[self.scatter.rows]
        off = ~((right.limits[0] <= z_shown) & (z_shown <= right.limits[1]))
        if slid and off.any():
            regression.append(marks.note(f"{off.sum()} off the chart", "bottom right"))
        data, link = self._data(now, before, stage, slid), self._link(now, stage, slid, middle)
        return [
            Panel("The data", self.x, self.y, data, 330, 330),
            Panel("From y to z", self.mu, middle, link, 330, 330),
            Panel("The weighted regression", self.x, right, regression, 380, 330),
        ]

    def _tips(self, now: Regression) -> list[str]:
        rows = self.scatter.rows
        columns = zip(*(values[rows] for values in (now.y, now.mu, now.z, now.w)), strict=True)
        tips = [f"y {y:.3g}, μ {mu:.3g}, z {z:z.3g}, weight {w:.3g}" for y, mu, z, w in columns]
        return [tip.replace(" -", " −") for tip in tips]

    def _data(
        self, now: Regression, before: Regression | None, stage: Stage, slid: bool
    ) -> list[Mark]:
        scatter, beta, drawn = self.scatter, now.iterate.orthonormal_beta, []
        x, y, mu, tips = scatter.x, now.y[scatter.rows], now.mu[scatter.rows], self._tips(now)
        if stage is Stage.Z:
            drawn.append(marks.segments(x, mu, x, y if slid else mu, self.stick, name="gaps"))
        drawn.append(marks.dots(x, y, "grey", scatter.radius, texts=tips, linked=True))
        if before is not None and (earlier := before.iterate.orthonormal_beta) is not None:
            drawn.append(scatter.curve(scatter.mu(earlier), "green faint"))
        if beta is None:
            drawn.append(marks.dots(x, mu, "green open", scatter.radius + 2))
        else:
            drawn.append(scatter.curve(scatter.mu(beta), f"green {scatter.bold}", name="curve"))
        return [*drawn, marks.tips(x, mu, tips, linked=True)]

    def _link(self, now: Regression, stage: Stage, slid: bool, height: Axis) -> list[Mark]:
        """Pointing at a row joins its linked marks in their order: the mean, z, and y."""
        rows, radius = self.scatter.rows, self.scatter.radius
        y, mu, eta, z = now.y[rows], now.mu[rows], now.eta[rows], now.z[rows]
        floor, _ = span(height.limits, margin=-0.025)
        linked: dict[str, Any] = {"texts": self._tips(now), "linked": True}
        means = marks.dots(mu, eta, "green", radius, name="means", **linked)
        responses = marks.dots(y, floor, "grey", radius, **linked)
        # The row that is furthest from its mean has a name over each of its dots.
        i, up = np.abs(y - mu).round(9).argmax(), 0.06 * np.ptp(height.limits)
        names = [marks.text([y[i], mu[i]], [floor + up, eta[i] + up], ["y", "μ"], "ink bold")]
        if stage is Stage.CURVE:
            return [self.link, means, responses, *names]
        if slid:
            names.append(marks.text(y[i], z[i] + up, "z", "blue bold"))
        guides = []
        if self.few:
            guides.append(marks.segments(y, floor, y, z, "grey thin dotted"))
        if self.few and stage is Stage.Z:
            guides.append(self._tangents(now))
        end = (y, z) if slid else (mu, eta)
        route = marks.segments(mu, eta, *end, self.tangent, name=f"route {now.k}")
        moved = marks.dots(*end, "blue", radius, name=f"z {now.k}", **linked)
        return [self.link, *guides, route, means, moved, responses, *names]

    def _tangents(self, now: Regression) -> Mark:
        """Each runs on a little way in both directions, so that it reads as a tangent."""
        rows, (across, up) = self.scatter.rows, (np.ptp(self.mu.limits), np.ptp(self.heights))
        y, mu, eta = now.y[rows], now.mu[rows], now.eta[rows]
        slope = 1 / now.iterate.rows.slope[rows]
        reach = 0.12 / np.hypot(1 / across, slope / up)
        left, right = np.minimum(y, mu - reach), np.maximum(y, mu + reach)
        return marks.segments(
            left, eta + slope * (left - mu), right, eta + slope * (right - mu), "red thin"
        )

    def _regression(self, now: Regression, stage: Stage, slid: bool) -> list[Mark]:
        scatter, beta, drawn = self.scatter, now.iterate.orthonormal_beta, []
        x, eta, tips = scatter.x, now.eta[scatter.rows], self._tips(now)
        z = now.z[scatter.rows] if slid else eta
        if stage is Stage.Z:
            drawn.append(marks.segments(x, eta, x, z, self.stick, name="gaps"))
        if stage is not Stage.CURVE:
            radii = scatter.radius if stage is Stage.Z else self._radii(now)
            drawn.append(marks.dots(x, z, "blue faint", radii, name=f"weights {now.k}"))
        if beta is None:
            drawn.append(marks.dots(x, eta, "green open", scatter.radius + 2))
        elif stage is Stage.LINE:
            drawn.append(scatter.curve(scatter.eta(beta), "green faint"))
        line = now.beta if stage is Stage.LINE else beta
        if line is not None:
            drawn.append(scatter.curve(scatter.eta(line), f"green {scatter.bold}", name="line"))
        if stage in (Stage.CURVE, Stage.Z) and scatter.joined and self.few:
            drawn.append(marks.dots(x, eta, "green", scatter.radius, texts=tips, linked=True))
        else:
            drawn.append(marks.tips(x, eta, tips, linked=True))
        if stage is not Stage.CURVE:
            size = scatter.radius if stage is Stage.Z else 1.5
            drawn.append(marks.dots(x, z, "blue", size, name=f"z {now.k}", texts=tips, linked=True))
        return drawn

    def _radii(self, now: Regression) -> Array:
        """Only the ratios of the weights matter, so the heaviest row always has the same size."""
        w = now.w[self.scatter.rows]
        return np.asarray(
            np.clip(60 / np.sqrt(len(w)), 6, 19) * np.sqrt(np.nan_to_num(w / w.max()))
        )
