"""From linear predictors to `Rows`: by the textbook's formulas, or by a variant where needed."""

import numpy as np

from ..checks.region import Region
from ..numerics.arrays import Array, Mask, quietly
from ..rows import Rows
from .variants import (
    CountRows,
    FixedParts,
    LogLinearRows,
    ProportionRows,
    UngroupedRows,
    variant_for,
)

MOST_TEXTBOOK_ROWS = 20_000  # beyond this, the variants' speed is worth having
# Between these means, the textbook's rounding is within what the safeguards allow for.
ORDINARY_COUNTS, ORDINARY_PROPORTIONS = (0.01, 1e6), (0.01, 0.99)


class Response(FixedParts):
    """The part of a model that does not involve X. `y` may have a row for each of many fits."""

    def __init__(self, region: Region, y: Array, m: Array, offset: Array) -> None:
        super().__init__(region.family, region.link, y, m, offset)
        self.region, self.variant = region, variant_for(region.family, region.link)
        # A row that can touch a wall may have a curvature of exactly 0, which rounding would blur.
        self.textbook_first = y.ndim == 1 and len(y) <= MOST_TEXTBOOK_ROWS and not region.walls(y)

    def at(self, eta: Array) -> Rows:
        """The rows' contributions at these linear predictors."""
        rows = Rows(self.family, self.link, self.y, self.m, self.offset, eta)
        if self.variant is None:
            return rows if self.textbook_first or self.grouped else UngroupedRows(self, eta)
        low, high = ORDINARY_PROPORTIONS if self.variant is ProportionRows else ORDINARY_COUNTS
        if self.textbook_first and eta.ndim == 1 and low < rows.mu.min() and rows.mu.max() < high:
            return rows
        return self.variant(self, eta)

    @quietly
    def at_starting_means(self) -> Rows:
        """R's start: means close to the responses, or NaN where invalid. No β need give them."""
        mu = self.family.starting_means(self.y, self.m)
        low, high = self.region.mean_range
        if not (low < mu.min() and mu.max() < high):
            return self.at(np.where((low < mu) & (mu < high), self.link.g(mu), np.nan))
        rows = self.at(self.link.g(mu))
        rows.mu = mu  # not h(g(μ)), which has been rounded twice
        return rows

    def subset(self, keep: Mask) -> "Response":
        """Some of the replicates, with the logarithms that have already been taken."""
        part = Response(self.region, self.y[keep], self.m, self.offset)
        if self.variant is ProportionRows:
            part.entropy = self.entropy[keep]
        elif self.variant in (CountRows, LogLinearRows):
            part.y_log_y = self.y_log_y[keep]
        return part
