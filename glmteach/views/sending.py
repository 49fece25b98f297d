"""Numbers and models for the page, less the digits in which processors differ."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..api import GLM
from ..numerics.arrays import Array
from ..numerics.printing import number


def rounded(values: ArrayLike, digits: int) -> Any:
    """A number or nested lists, to so many significant digits: processors differ in the last."""
    array = np.asarray(values, dtype=float)
    return np.reshape([float(f"{v:z.{digits}g}") for v in array.ravel()], array.shape).tolist()


def coefficient_cells(beta: Array, X: Array) -> list[str]:
    """A coefficient that is 0 but for rounding, as at a flat start, is written as 0."""
    effects = np.abs(beta) * np.abs(X).max(axis=0)
    return [number(b, 6) for b in np.where(effects < 1e-10 * effects.max(), 0, beta)]


def row_formulas(model: GLM) -> dict[str, Any]:
    """What browser/families.js needs. `region` bounds the valid η, with None for an infinity."""
    ends = model.region.low, model.region.high
    return {
        "family": model.family.name,
        "shape": model.family.count_shape,
        "link": model.link.name,
        "region": [round(end, 14) if np.isfinite(end) else None for end in ends],
    }
