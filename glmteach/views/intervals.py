"""The intervals of many data sets, one above another, with those that miss the truth marked."""

import numpy as np

from ..numerics.arrays import Array
from . import marks
from .marks import Axis, Mark

SHOWN = 20  # so that about one should miss
DATA_SETS = Axis("data set", (0, SHOWN + 3.5), {k: str(k) for k in (1, 5, 10, 15, 20)})


def interval_marks(estimate: Array, half: Array, truth: float, colour: str) -> list[Mark]:
    """The first SHOWN of the intervals `estimate` ± `half`."""
    middle, place = estimate[:SHOWN], np.arange(1, SHOWN + 1)
    low, high = middle - half[:SHOWN], middle + half[:SHOWN]
    miss = (truth < low) | (high < truth)
    tips = [f"Set {k}: {a:z.2f} to {b:z.2f}" for k, a, b in zip(place, low, high, strict=True)]
    missing = low[miss], place[miss], high[miss], place[miss]
    return [
        marks.segments(truth, 0, truth, SHOWN + 0.8, "ink thin dashed", label="the truth"),
        marks.segments(low, place, high, place, colour, name="intervals"),
        marks.segments(*missing, "red thick", label="misses the truth"),
        marks.dots(middle, place, colour, 2.8, name="estimates", texts=tips, linked=True),
        marks.note(f"{miss.sum()} of {SHOWN} miss", "top left", "red"),
    ]
