"""Quantile residuals: Φ⁻¹(F(y)), which is standard normal if the model is right.

A discrete F jumps at y, so a point is drawn at random from inside the jump (Dunn and Smyth, 1996).
"""

from typing import Any

import numpy as np
from scipy.special import ndtri

from ..checks.derivatives import require_own
from ..errors import InputError
from ..model import Model
from ..numerics.arrays import Array, quietly
from ..rows import Rows


@quietly
def quantile_residuals(
    model: Model, rows: Rows, dispersion: float, rng: np.random.Generator
) -> Array:
    """One for each row."""
    law, y = _distribution(model, rows.mu, dispersion)
    below, above = law.cdf(y), law.sf(y)
    if hasattr(law, "pmf"):
        u = rng.random(len(y))
        below, above = (1 - u) * law.cdf(y - 1) + u * below, (1 - u) * law.sf(y - 1) + u * above
    values = np.where(below < above, ndtri(below), -ndtri(above))  # the smaller tail has the digits
    # Beyond about 38, the tail underflows. The deviance residual is close to it there.
    far = np.sign(rows.residual) * np.sqrt(rows.deviance / dispersion)
    return np.where(np.isfinite(values), values, far)


def _distribution(model: Model, mu: Array, phi: float) -> tuple[Any, Array]:
    """The fitted distribution of each row, and the value that was seen."""
    family, y, m = model.family, model.y, model.weights
    if family.quasi_name and not family.has_likelihood(y, m):
        raise InputError(
            f"Quantile residuals need a distribution, and the {family} has none for these "
            "responses. Use the 'deviance' or the 'pearson' residuals."
        )
    require_own(family, "distribution")
    law = family.distribution(mu, m, phi)
    if not hasattr(law, "pmf"):
        return law, y
    size = m / model.copies  # a discrete distribution is of a total
    return family.distribution(mu, size, phi), np.rint(size * y)
