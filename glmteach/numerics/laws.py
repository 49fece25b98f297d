"""What the families need that is longer than a formula: two kinds of draw, and one root."""

import numpy as np
from scipy.special import digamma

from ..errors import InputError
from .arrays import Array, is_whole


def draw_counts(rng: np.random.Generator, mu: Array, m: Array, dispersion: float) -> Array:
    """Means of m counts, with variance φμ/m."""
    if dispersion < 1:
        raise InputError("Counts can be simulated only with a dispersion of 1 or more.")
    if dispersion == 1:
        return rng.poisson(m * mu) / m
    # The negative binomial whose variance is φ times its mean.
    size = np.maximum(m * mu / (dispersion - 1), np.finfo(float).tiny)
    return rng.negative_binomial(size, 1 / dispersion) / m


def draw_proportions(rng: np.random.Generator, mu: Array, m: Array, dispersion: float) -> Array:
    """Proportions out of m trials, with variance φμ(1 − μ)/m."""
    if not is_whole(m):
        raise InputError("To simulate proportions, the weights must be whole numbers of trials.")
    trials = np.rint(m).astype(np.int64)
    if dispersion == 1:
        return rng.binomial(trials, mu) / trials
    if not 1 < dispersion < trials.min():
        raise InputError(
            f"Proportions cannot be simulated with dispersion {dispersion:g}: it must be 1, "
            f"or between 1 and the smallest group size, here {trials.min()}. "
            "Use larger groups or dispersion=1."
        )
    # Beta-binomial. A stream per replicate keeps the draws the same however they are batched.
    size, tiny = (trials - dispersion) / (dispersion - 1), np.finfo(float).tiny
    rows = np.atleast_2d(mu)
    successes = [
        stream.binomial(trials, stream.beta(size * p + tiny, size * (1 - p) + tiny))
        for stream, p in zip(rng.spawn(len(rows)), rows, strict=True)
    ]
    return np.reshape(successes, mu.shape) / trials


def gamma_dispersion(deviance: float, m: Array) -> float:
    """The φ that solves 2Σm{log(m/φ) − ψ(m/φ)} = deviance, which maximises the likelihood."""
    from scipy.optimize import brentq

    def excess(phi: float) -> float:
        return float(2 * m @ (np.log(m / phi) - digamma(m / phi))) - deviance

    # 1/(2a) < log a − ψ(a) < 1/a brackets the root. For a huge shape a, rounding hides the
    # difference, but then the lower bound is exact.
    high = deviance / len(m)
    if high < 1e-7 * m.min():
        return high
    return float(brentq(excess, high / 2, 2 * high, xtol=1e-14 * high))
