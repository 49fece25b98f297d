"""Two chosen coefficients as axes, and the contours of ℓ in a window of them."""

from collections.abc import Sequence

import numpy as np
from scipy.interpolate import RectBivariateSpline

from ...control.stopping import near_wall
from ...numerics.algebra import whitener
from ...numerics.arrays import Array
from .. import marks
from ..hills import hill
from ..marks import Mark
from .summit import Summit

GRID, COARSEST = 45, 13  # places along each side of a window
BUDGET = 2e6  # rows times places. Beyond it, fewer places are computed and a spline joins them.


class Plane:
    """Any other coefficients follow their linear regression on the chosen two, in the normal
    approximation. Holding them fixed would give a thin slice that the path never enters.
    """

    def __init__(self, summit: Summit, chosen: Sequence[int]) -> None:
        self.summit, self.to_axes = summit, summit.model.basis[list(chosen)]
        names = [summit.model.names[j] for j in chosen]
        self.labels = [axis_label(name) for name in names]
        self._unshear(names)
        self.se = np.linalg.norm(self.to_axes @ summit.root, axis=1)
        self.top, self._lift = self.to_axes @ summit.beta, self._regression()

    def _unshear(self, names: list[str]) -> None:
        """Nearly collinear coefficients give contours too thin to see. Mix them on one axis."""
        first, second = self.to_axes @ self.summit.root
        most = 0.98 if self.summit.name else 0.8  # a ridge that rises for ever is thinner still
        if abs(first @ second) > most * np.linalg.norm(first) * np.linalg.norm(second):
            exact = -(first @ second) / (second @ second)
            left = np.linalg.norm(first + exact * second) / np.linalg.norm(second)
            share = round(float(exact), 1 - int(np.floor(np.log10(max(left, 1e-15 * abs(exact))))))
            self.to_axes = np.array([self.to_axes[0] + share * self.to_axes[1], self.to_axes[1]])
            self.labels[0] = (
                f"{names[0]} {'+' if share > 0 else '−'} {abs(share):.12g} × {names[1]}"
            )

    def _regression(self) -> Array:
        """How every coordinate moves with the axes.

        The covariance at the summit is used, however wide. With any other, the slice would cut
        across a ridge that rises for ever, and show a peak that is not there.
        """
        orthonormal = self.summit.model.orthonormal
        rows = orthonormal.rows(self.summit.beta)
        root = whitener(orthonormal.X, rows.weight + 1e-14 * rows.weight.max())
        if near_wall(orthonormal, rows.eta, 1e-6) or not np.isfinite(root).all():
            root = self.summit.root
        se = np.linalg.norm(self.to_axes @ root, axis=1)
        return np.asarray(root @ np.linalg.pinv(self.to_axes @ root / se[:, None]) / se)

    def place(self, betas: Array) -> Array:
        """Where these coefficients lie on the axes."""
        return np.asarray(np.clip(betas @ self.to_axes.T, -1e100, 1e100))

    def betas(self, places: Array) -> Array:
        """The coefficients at these places."""
        return np.asarray(self.summit.beta + (places - self.top) @ self._lift.T)

    def contours(self, window: Array, depth: float) -> list[Mark]:
        """The backdrop between two corners. One contour is at `depth`, if that is in view."""
        low, high = window + 0.03 * np.outer([-1, 1], window[1] - window[0])
        fall = self._falls(low, high)
        fall -= min(fall.min(), 0)
        lowest, highest = np.quantile(fall, [0.002, 0.9])
        if not lowest < depth < highest:
            depth = float(np.quantile(fall, 0.3))
        # A quadratic's contours are then evenly spaced, and so are those of a rise for ever.
        factors = (np.arange(1, 7) / 3) ** 2 if self.summit.name else 5.0 ** np.arange(-3, 4)
        rounded = {float(f"{depth * factor:.2g}") for factor in factors}
        depths = sorted(one for one in rounded if lowest < one < highest)
        x, y = np.linspace(low, high, GRID).T
        drawn = hill(x, y, fall, depths, labelled=depths[1::2] or depths)
        kept = [mark for mark in drawn if mark.kind != "text" or self._is_valid(mark)]
        return [*kept, *self._invalid(low, high)]

    def _is_valid(self, label: Mark) -> bool:
        betas = self.betas(np.column_stack([label.x, label.y]))
        return bool(np.isfinite(self.summit.falls(betas)).all())

    def _falls(self, low: Array, high: Array) -> Array:
        count = int(np.clip(np.sqrt(BUDGET / len(self.summit.model.y)), COARSEST, GRID))
        places = np.stack(np.meshgrid(*np.linspace(low, high, count).T), axis=-1).reshape(-1, 2)
        fall = self.summit.falls(self.betas(places), hold=True).reshape(count, count)
        fall = np.nan_to_num(fall, nan=1e100).clip(max=1e100)
        if count == GRID:
            return fall
        # On this scale a steep corner does not make the spline swing near the top.
        unit = max(np.quantile(np.abs(fall), 0.3), 1e-300)
        coarse, fine = np.linspace(0, 1, count), np.linspace(0, 1, GRID)
        spline = RectBivariateSpline(coarse, coarse, np.arcsinh(fall / unit).clip(max=30))
        return np.asarray(unit * np.sinh(spline(fine, fine)))

    def _invalid(self, low: Array, high: Array) -> list[Mark]:
        """Shades what is left of the window when each wall has cut its part off."""
        model = self.summit.model.orthonormal
        frame = valid = np.array([low, [high[0], low[1]], high, [low[0], high[1]]])
        while model.region.bounded and len(valid):
            eta = self.betas(valid) @ model.X.T + model.offset
            beyond = np.hstack([model.region.low - eta, eta - model.region.high])
            worst = beyond[:, beyond.max(axis=0).argmax()]
            if not worst.max() > 1e-6 * np.abs(eta).max():
                break
            valid = _cut(valid, worst)
        if valid is frame:
            return []
        x, y = np.vstack([frame, [np.nan, np.nan], valid[::-1]]).T
        return [marks.area(x, y, "paper"), marks.area(x, y, "grey", label="invalid means")]


def _cut(corners: Array, beyond: Array) -> Array:
    """The part of a polygon where a linear function, `beyond` at its corners, is negative."""
    kept = []
    for j in range(len(corners)):
        if (beyond[j - 1] > 0) != (beyond[j] > 0):
            share = beyond[j - 1] / (beyond[j - 1] - beyond[j])
            kept.append(corners[j - 1] + share * (corners[j] - corners[j - 1]))
        if beyond[j] <= 0:
            kept.append(corners[j])
    return np.reshape(kept, (-1, 2))


def axis_label(name: str) -> str:
    """What an axis calls a coefficient."""
    return "intercept" if name == "(Intercept)" else f"coefficient of {name}"
