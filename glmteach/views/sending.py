"""Numbers and models as JSON, for a script that computes in the page."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..api import GLM


def rounded(values: ArrayLike, digits: int) -> Any:
    """A number or nested lists, to so many significant digits: processors differ in the last."""
    array = np.asarray(values, dtype=float)
    return np.reshape([float(f"{v:z.{digits}g}") for v in array.ravel()], array.shape).tolist()


def row_formulas(model: GLM) -> dict[str, Any]:
    """What browser/families.js needs. `region` bounds the valid η, with None for an infinity."""
    ends = model.region.low, model.region.high
    return {
        "family": model.family.name,
        "shape": model.family.count_shape,
        "link": model.link.name,
        "region": [round(end, 14) if np.isfinite(end) else None for end in ends],
    }
