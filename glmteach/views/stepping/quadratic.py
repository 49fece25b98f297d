"""The quadratic approximation to ℓ whose top a step was aiming for."""

from dataclasses import dataclass

import numpy as np

from ...control.starts import first_regression
from ...cures.firth import Penalised
from ...numerics.algebra import gram
from ...numerics.arrays import Array
from ...trace import Iterate


@dataclass(frozen=True, eq=False)
class Quadratic:
    """Its `curvature` is J if it is `observed`, and else I. Both are for a dispersion of 1."""

    peak: Array
    curvature: Array
    observed: bool

    @property
    def has_top(self) -> bool:
        """Is the peak a maximum? With J it can be a saddle or a minimum."""
        return bool(np.linalg.eigvalsh(self.curvature)[0] > 0)

    def falls(self, betas: Array) -> Array:
        """How far it is below its peak, for each row."""
        gaps = betas - self.peak
        return np.asarray(((gaps @ self.curvature) * gaps).sum(axis=-1) / 2)


def quadratic_of(old: Iterate, new: Iterate) -> Quadratic | None:
    """The quadratic at `old` that explains the step to `new`, if either J's or I's does."""
    start, end = old.orthonormal_beta, new.orthonormal_beta
    if not old.valid or end is None or new.event not in ("step", "regression"):
        return None
    if not new.own:
        return _at(old, new.uses_observed)
    for observed in (False, True):
        found = _at(old, observed)
        if found is None:
            continue
        if start is None:
            aimed, size = found.peak, np.linalg.norm(end)
        else:
            aimed = start + (new.step_size or 1) * (found.peak - start)
            size = np.linalg.norm(end - start)
        if np.linalg.norm(aimed - end) <= 1e-5 * size:
            return found
    return None


def _at(iterate: Iterate, observed: bool) -> Quadratic | None:
    model, rows, beta = iterate.model.orthonormal, iterate.rows, iterate.orthonormal_beta
    try:
        if beta is None:
            curvature, peak = gram(model.X, rows.weight), first_regression(iterate)
        else:
            curvature = gram(model.X, rows.curvature if observed else rows.weight)
            if observed and isinstance(model, Penalised):
                curvature = model.observed_information(beta)
            peak = beta + np.linalg.solve(curvature, model.X.T @ rows.pull)
    except ValueError:
        return None
    if not (np.isfinite(peak).all() and np.isfinite(curvature).all()):
        return None
    return Quadratic(peak, curvature, observed and beta is not None)
