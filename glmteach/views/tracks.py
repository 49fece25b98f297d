"""A model of two coefficients, laid out for the race."""

import itertools
from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy.linalg import qr

from ..api import Fit
from ..control.starts import constant_mean
from ..drawing.parts import DataPanel, span
from ..numerics.arrays import Array, lazy, quietly
from ..steps import newton_step
from .marks import Axis
from .planes import Plane, Window
from .sending import rounded, row_formulas


class Track:
    """A *place* on the plane is (β₀ + cβ₁, β₁). Where x is far from 0, the contours of (β₀, β₁)
    are too thin to see, and c is then a round number near the middle of x. Otherwise it is 0.

    The reader also sets a start by its means in two rows, the `ends`. `means` are the lowest and
    the highest that can be dragged to, and the step. `near` is the first window on the plane.
    By default that holds the MLE and the usual `start`, which is given by its two means.
    """

    def __init__(
        self,
        fit: Fit,
        means: Sequence[float] | None = None,
        near: Window | None = None,
        start: list[float] | None = None,
    ) -> None:
        self.model = model = fit.model
        self.best = newton_step(model, newton_step(model, fit.coef.to_numpy()))
        self.dispersion = fit.dispersion if 1e-20 < fit.dispersion < np.inf else 1.0
        X, offset = model.X, model.offset
        self.shear = _shear(X, model.working_weights(self.best))
        self.design = np.column_stack([X[:, 0], X[:, 1] - self.shear * X[:, 0]])
        weighted = self.design.T * model.working_weights(self.best)
        self.se = np.sqrt(self.dispersion * np.diag(np.linalg.inv(weighted @ self.design)))

        # With the log link an offset is an exposure, and the rates lie round one curve.
        rates = model.link.name == "log" and np.ptp(offset) > 0
        self.offset = np.zeros_like(offset) if rates else offset
        self.y, y_label = model.y * np.exp(self.offset - offset), DataPanel(model).y_label
        varying = np.flatnonzero(np.ptp(X, axis=0) > 0)
        self.x, self.x_name = X[:, varying[-1]], model.names[varying[-1]]
        self.sloped = len(varying) == 1
        self.joined = bool(self.sloped and np.ptp(self.offset) == 0)
        ends = [self.x.argmin(), self.x.argmax()]
        if not self.sloped:
            ends = list(qr(model.orthonormal.X.T, pivoting=True, mode="r")[1][:2])
        self.ends = sorted(map(int, ends), key=lambda i: self.x[i])

        self.mean_range = (0, np.inf) if rates else model.region.mean_range
        fitted = self.means_at(self.place(self.best))
        self.means = means or _draggable_means(np.append(self.y, fitted), self.mean_range)
        self.x_axis = Axis(self.x_name, span(self.x, margin=0.12))
        up = span(self.y, fitted, self.means[:2])
        self.y_axis = Axis(f"{y_label} / exp(offset)" if rates else y_label, up)
        self._near, self.start = near, start or self._flat_start()

    def place(self, beta: Array) -> Array:
        """Where coefficients lie on the plane. `beta` may be a path."""
        return np.asarray(beta) @ np.array([[1, 0], [self.shear, 1]])

    def beta(self, place: Array) -> Array:
        """The coefficients at a place."""
        return np.array([place[0] - self.shear * place[1], place[1]])

    @quietly
    def through(self, means: Sequence[float]) -> Array:
        """The place that gives the two end rows these means."""
        eta = self.model.link.g(np.array(means, dtype=float))
        return np.linalg.solve(self.design[self.ends], eta - self.offset[self.ends])

    def means_at(self, place: Array) -> Array:
        """The mean of every row, or its rate."""
        return self.model.link.h(self.design @ place + self.offset)

    def _flat_start(self) -> list[float]:
        """The two means of a valid start that is flat, or as nearly so as the model allows."""
        beta = self.model.basis @ constant_mean(self.model.orthonormal)
        exact = self.means_at(self.place(beta))[self.ends]
        digits = max(3, int(np.log10(np.abs(exact).max() / self.means[2] + 1)) + 1)
        near: list[float] = rounded(exact, digits)
        valid = self.model.deviance(self.beta(self.through(near))) < np.inf
        return near if valid else rounded(exact, 10)

    @property
    def end_names(self) -> list[str]:
        """Where the two ends are, in words."""
        if self.sloped:
            return [f"{self.x_name} = {self.x[i]:.6g}".replace("= -", "= −") for i in self.ends]
        return [f"row {self.model.index[i]}" for i in self.ends]

    @property
    def finish(self) -> float:
        """A method has arrived when it is this near to the MLE. It is 1e-8, unless the coefficients
        are so small that any start is that near, or so large that rounding is further.
        """
        size = np.abs([*self.best, *self.se, self.shear * self.se[1]]).max()
        return 1e-8 if 0.01 <= size <= 1000 else float(f"1e{round(np.log10(size)) - 9}")

    @lazy
    def planes(self) -> list[Plane]:
        """The nearest window, and if need be one that holds every start that can be dragged to."""
        top, first = self.place(self.best), self.through(self.start)
        near = np.column_stack([top - 4.5 * self.se, top + 4.5 * self.se, first])
        windows = [self._near or _window(near, 0.15)]
        corners = np.array(
            [self.through(two) for two in itertools.product(self.means[:2], repeat=2)]
        )
        corners = corners[np.isfinite(corners).all(axis=1)]
        low, high = np.transpose(windows[0])
        if ((corners < low) | (corners > high)).any():
            windows.append(_window(np.column_stack([low, high, *corners]), 0.04))
        return [Plane(self.model, self.design, top, self.dispersion, one) for one in windows]

    def plane_for(self, place: Array) -> Plane:
        """The nearest window that holds a place."""
        return next((plane for plane in self.planes if plane.holds(place)), self.planes[-1])

    @property
    def plane_labels(self) -> list[str]:
        """The labels of the plane's two axes."""
        across, up = "intercept β₀", "slope β₁"
        if np.ptp(self.model.X[:, 0]) > 0:
            across, up = f"β₀, of {self.model.names[0]}", f"β₁, of {self.model.names[1]}"
        if self.shear:
            across = f"β₀ {'+' if self.shear > 0 else '−'} {abs(self.shear):.12g} β₁"
        return [across, up]

    def for_browser(self) -> dict[str, Any]:
        """What browser/track.js needs."""
        model, x, y = self.model, self.x_axis, self.y_axis
        columns = {"first": self.design[:, 0], "second": self.design[:, 1], "y": model.y}
        columns |= {"m": model.weights, "offset": model.offset}
        shown = {"x": self.x, "y": self.y, "offset": self.offset}
        return {
            **row_formulas(model),
            **{name: rounded(values, 15) for name, values in columns.items()},
            "shown": {name: rounded(values, 12) for name, values in shown.items()},
            "top": rounded(self.place(self.best), 9),
            "shear": self.shear,
            "finish": self.finish,
            "joined": self.joined,
            "ends": self.ends,
            "endNames": self.end_names,
            "means": list(self.means),
            "labels": [*self.plane_labels, x.label, y.label],
            "limits": rounded([x.limits, y.limits], 12),
            "windows": [plane.for_browser() for plane in self.planes],
        }


def _shear(X: Array, weights: Array) -> float:
    (a, b), (_, d) = X.T * weights @ X
    if b * b < 0.7 * a * d:
        return 0.0
    left = X[:, 1] - b / a * X[:, 0]
    spread = np.sqrt(weights @ left**2 / a)
    return round(float(b / a), -int(np.floor(np.log10(spread))))


def _draggable_means(values: Array, allowed: tuple[float, float]) -> list[float]:
    """A round range a little wider than the values, inside what is allowed, and its step."""
    low, high = span(values, margin=0.25)
    step = 10.0 ** np.floor(np.log10((high - low) / 30))
    low = max(np.floor(low / step) * step, allowed[0] + step)
    high = min(np.ceil(high / step) * step, allowed[1] - step)
    return list(rounded([low, high, step], 12))


def _window(places: Array, margin: float) -> Window:
    """Round limits for places, which are the columns."""
    limits = []
    for along in places:
        decimals = 2 - int(np.floor(np.log10(np.ptp(along))))
        low, high = span(along, margin=margin)
        limits.append((round(low, decimals), round(high, decimals)))
    return limits[0], limits[1]
