"""Where things go in a panel. The page and the still picture are both drawn from these places."""

from collections.abc import Sequence

import numpy as np
from matplotlib.ticker import MaxNLocator

from ..numerics.arrays import Array
from .marks import Axis, Mark, Panel

ROW = 1040  # the greatest total width of panels that stand side by side
FAR = 30  # in widths of the panel. Nothing is drawn to a place that is further off.


def share(axis: Axis, values: Array) -> Array:
    """How far along the axis each value is, from 0 to 1. An infinite one is just past the end."""
    (low, high), along = axis.limits, values
    if axis.log:
        low, high, along = np.log(low), np.log(high), np.log(np.maximum(values, 1e-300))
    shares = np.clip((along - low) / (high - low), -1e300, 1e300)
    return np.where(np.isinf(values), 0.5 + 0.51 * np.sign(shares), shares)


def places(panel: Panel, mark: Mark) -> tuple[Array, Array]:
    """A mark's places as shares of the panel. A far one is brought nearer, in its own direction."""
    if mark.kind == "note":
        return mark.x, mark.y
    with np.errstate(all="ignore"):
        across, up = share(panel.x, mark.x) - 0.5, share(panel.y, mark.y) - 0.5
        shrink = np.maximum(1, np.maximum(np.abs(across), np.abs(up)) / FAR)
        return across / shrink + 0.5, up / shrink + 0.5


def ticks(axis: Axis) -> list[tuple[float, str]]:
    """The ticks that lie on the axis, as shares of it, with their text."""
    given = _round_ticks(axis) if axis.ticks is None else axis.ticks
    shares = share(axis, np.array(list(given), dtype=float))
    both = zip(shares.tolist(), given.values(), strict=True)
    return [(at, words) for at, words in both if -1e-9 <= at <= 1 + 1e-9]


def _round_ticks(axis: Axis) -> dict[float, str]:
    low, high = sorted(axis.limits)
    if axis.log:
        powers = MaxNLocator(5, integer=True).tick_values(np.log10(low), np.log10(high))
        values = [10.0**power for power in powers if abs(power) < 300]
        if high < 100 * low:
            values = [k * 10.0**power for power in np.unique(np.floor(powers)) for k in (1, 2, 5)]
        return {value: _written(value, 3) for value in values}
    locator = MaxNLocator(6, steps=[1, 2, 5, 10], min_n_ticks=3)
    values = list(locator.tick_values(low, high))
    gap = values[1] - values[0]
    return {value: _written(round(value / gap) * gap, 12) for value in values}


def _written(value: float, digits: int) -> str:
    if value == 0 or 1e-4 <= abs(value) * (1 + 1e-9) < 1e6:
        words = f"{value:z.{max(digits, 6)}g}"
    else:
        mantissa, power = f"{value:.{digits - 1}e}".split("e")
        words = f"{mantissa.rstrip('0').rstrip('.')}e{int(power)}"
    return words.replace("-", "−")


def margin(panel: Panel) -> int:
    """The room at the left of the plot, for the label and the ticks."""
    letters = max((len(words) for _, words in ticks(panel.y)), default=0)
    label = 22 if panel.y.label else 6
    return label + 6 + 8 * min(letters, 14)


def rows(panels: Sequence[Panel]) -> list[list[int]]:
    """The positions of the panels in each row."""
    found: list[list[int]] = [[]]
    for k, panel in enumerate(panels):
        if found[-1] and sum(panels[j].width for j in found[-1]) + panel.width > ROW:
            found.append([])
        found[-1].append(k)
    return found
