"""The contours of a log-likelihood as marks, with the look of browser/contours.js."""

from collections.abc import Container, Iterable
from typing import Any

import numpy as np
from contourpy import contour_generator

from ..numerics.arrays import Array
from . import marks
from .marks import Mark


def outline(x: Array, y: Array, values: Array, level: float) -> tuple[Array, Array]:
    """The edge of the region where the values are below a level. `values[i, j]` is at x[j], y[i].

    The edge of the grid closes the region, so the grid should reach a little beyond the panel.
    """
    tracer = contour_generator(x, y, values, fill_type="OuterOffset")
    found: Any = tracer.filled(-np.inf, level)
    rings = [np.full((0, 2), np.nan)]
    for points, offsets in zip(*found, strict=True):
        for ring in np.split(points, offsets[1:-1]):
            rings += [ring, np.full((1, 2), np.nan)]
    across, up = np.concatenate(rings).T
    return across, up


def hill(
    x: Array,
    y: Array,
    fall: Array,
    depths: Iterable[float],
    labelled: Container[float] | None = None,
) -> list[Mark]:
    """Shaded and labelled contours. `fall` is how far ℓ is below its top, and NaN where invalid."""
    # Near the top the square root of the fall is a cone, which a coarse grid follows well.
    root = np.sqrt(np.clip(np.nan_to_num(fall, nan=np.inf), 0, 1e100))
    shapes, labels = [], []
    taken = [np.unravel_index(root.argmin(), root.shape)[::-1] / (np.array([len(x), len(y)]) - 1)]
    for depth in depths:
        across, up = outline(x, y, root, np.sqrt(depth))
        shapes += [marks.area(across, up, "blue height"), marks.line(across, up, "grey thin")]
        # A label goes to the lower right, clear of the edges, of the top and of other labels.
        shares = np.column_stack([(across - x[0]) / np.ptp(x), (up - y[0]) / np.ptp(y)])
        gaps = np.abs(shares[:, None] - np.array(taken)) / [0.14, 0.08]
        free = (np.abs(shares - 0.5) < [0.33, 0.38]).all(axis=1) & (gaps.max(axis=2) > 1).all(
            axis=1
        )
        if free.any() and (labelled is None or depth in labelled):
            k = np.where(free, shares @ [1, -0.41], -np.inf).argmax()
            taken.append(shares[k])
            labels.append(marks.text(across[k], up[k], f"−{depth:g}", "grey"))
    return shapes + labels


def clear_of(drawn: Iterable[Mark], route: Array, size: Array) -> list[Mark]:
    """The marks, less any label that these places run through. `size` is that of the window."""

    def crossed(label: Mark) -> bool:
        gaps = np.abs(route - [label.x[0], label.y[0]]) / size
        return bool((gaps < [0.08, 0.04]).all(axis=1).any())

    return [mark for mark in drawn if mark.kind != "text" or not crossed(mark)]
