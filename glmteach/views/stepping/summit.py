"""The point that a fit is heading for, and the scale on which distances from it are measured."""

import numpy as np

from ...api import Fit, fit_quietly
from ...control.starts import constant_mean
from ...cures.firth import Penalised
from ...model import Model
from ...numerics.algebra import whitener
from ...numerics.arrays import Array
from ...simulation.batch import Batch
from ...simulation.firth import FirthBatch
from ...simulation.many import CELLS


class Summit:
    """The maximum, or the best iterate where there is none. `name` is then empty.

    Here and in the rest of the stepper, coefficients are those of the orthonormal basis.
    """

    def __init__(self, fit: Fit) -> None:
        if fit.status == "not_converged":
            fit = fit_quietly(fit.model, penalty=fit.penalty)
        valid = [it for it in fit.trace if it.beta is not None and it.valid]
        exists = fit.status in ("converged", "boundary") and fit.trace[-1] in valid
        best = fit.trace[-1] if exists else min(valid or fit.trace, key=lambda it: it.objective)
        self.model, self.shape = best.model, best.shape
        beta = best.orthonormal_beta if valid else constant_mean(self.model.orthonormal)
        assert beta is not None
        self.beta, self.name = beta, ""
        if exists:
            self.name = "Firth's estimate" if fit.penalty else "MLE"
        self.dispersion = fit.dispersion if exists and 1e-300 < fit.dispersion < np.inf else 1.0
        # At a wall the information is infinite, and gives no scale.
        flat = constant_mean(self.model.orthonormal)
        self.root = self._spread([beta, flat] if fit.status != "boundary" else [flat])

    def _spread(self, candidates: list[Array]) -> Array:
        """A root of the covariance at the first candidate whose information is well behaved."""
        orthonormal = self.model.orthonormal
        for beta in candidates:
            root = whitener(orthonormal.X, orthonormal.rows(beta).weight) * np.sqrt(self.dispersion)
            typical = np.linalg.norm(orthonormal.X @ root, axis=1).max()
            if np.isfinite(root).all() and typical < 30 * (1 + np.abs(orthonormal.X @ beta).max()):
                return root
        return np.eye(len(self.beta))

    def length(self, change: Array) -> float:
        """The size of a change in the coefficients, in standard errors."""
        return float(np.linalg.norm(np.linalg.solve(self.root, change)))

    def falls(self, betas: Array, model: Model | None = None, hold: bool = False) -> Array:
        """How far ℓ is below its value here, for each row. NaN where a mean is invalid.

        With `hold`, an η beyond a wall is held at the wall, so that contours run up to it.
        """
        model = model or self.model
        batch, region = Batch(model), model.region
        measure = batch.deviances
        if isinstance(model, Penalised):
            measure = FirthBatch(model).penalised_deviances
        betas, found = np.vstack([self.beta, betas]), []
        for chunk in np.array_split(betas, min(len(betas), 1 + len(betas) * len(model.y) // CELLS)):
            eta = batch.eta(chunk)
            if hold and region.bounded:
                gap = 1e-12 * np.abs(batch.eta(self.beta)).max()
                eta = eta.clip(region.low + gap, region.high - gap)
            found.append(measure(model.orthonormal.response.at(eta)))
        deviances = np.concatenate(found)
        return np.asarray(deviances[1:] - deviances[0]) / (2 * self.dispersion)
