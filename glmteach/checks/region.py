"""The valid region: the linear predictors whose mean both the family and the link allow."""

import numpy as np

from ..errors import InputError
from ..families import Family
from ..links import Link
from ..numerics.arrays import Array, Cached, Mask, lazy


class Region(Cached):
    """An open interval of η from `low` to `high`, and the means at its two ends."""

    def __init__(self, family: Family, link: Link) -> None:
        self.family, self.link = family, link
        lows, highs = zip(family.mean_range, link.mean_range, strict=True)
        means = np.array([max(lows), min(highs)], dtype=float)
        if means[0] >= means[1]:
            raise InputError(f"The {link} gives no mean that the {family} allows. Choose another.")
        with np.errstate(all="ignore"):
            ends = link.g(means)
        if np.isnan(ends).any():
            raise InputError(
                f"The {link} is undefined for some means from {means[0]:g} to {means[1]:g}. "
                "Give the link a mean_range that holds the values of h, such as (0, 1)."
            )
        self.mean_range = float(means[0]), float(means[1])
        # 1/μ over the whole line has a pole in the middle, and no ends.
        self.monotone = bool(ends[0] != ends[1])
        self.increasing = bool(ends[0] < ends[1])
        self.low, self.high = sorted(map(float, ends)) if self.monotone else (-np.inf, np.inf)
        self.end_means = means if self.increasing else means[::-1]
        self.bounded = bool(np.isfinite([self.low, self.high]).any())

    def holds(self, eta: Array) -> Mask:
        """Which linear predictors are valid."""
        return (self.low < eta) & (eta < self.high)

    def some_means(self) -> Array:
        """Three ordinary valid means."""
        low, high = self.mean_range
        low = low if np.isfinite(low) else min(0.0, high - 2)
        return low + np.array([0.2, 0.45, 0.7]) * min(high - low, 2.0)

    @lazy
    def canonical(self) -> bool:
        """Is h′/V constant? Then the observed information is the expected."""
        mu = self.some_means()
        theta_prime = self.link.h_prime(self.link.g(mu)) / self.family.variance(mu)
        return bool(np.abs(theta_prime / theta_prime[0] - 1).max() < 1e-12)

    def runaway_signs(self, y: Array) -> Array:
        """+1 where a row's likelihood rises for ever as η → ∞, −1 where as η → −∞, else 0.

        That is so when y is at or beyond the mean that η approaches but never gives.
        """
        signs = np.zeros_like(y)
        if self.monotone:
            turn = 1 if self.increasing else -1
            for sign, end, mean in zip((-1, 1), (self.low, self.high), self.end_means, strict=True):
                if np.isinf(end):
                    signs[sign * turn * (y - mean) >= 0] = sign
        return signs

    def walls(self, y: Array) -> list[tuple[int, float, Mask]]:
        """Each finite end that some rows can touch with a likelihood above zero.

        Gives the direction that leads inward, the end's η, and those rows.
        """
        found: list[tuple[int, float, Mask]] = []
        if not self.bounded:
            return found
        for inward, end, mean in zip((1, -1), (self.low, self.high), self.end_means, strict=True):
            if np.isfinite(end):
                with np.errstate(all="ignore"):
                    rows = np.isfinite(self.family.unit_deviance(y, np.full_like(y, mean)))
                if rows.any():
                    found.append((inward, end, rows))
        return found
