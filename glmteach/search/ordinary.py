"""What method="auto" adds to an ordinary fit: a restart, a barrier, and a second search."""

from dataclasses import replace

import numpy as np

from ..control.options import Options
from ..control.starts import constant_mean
from ..control.stopping import Ending, Reason, deviance_noise
from ..numerics.arrays import Array, Mask
from ..rows import Rows
from .driver import IRLS_ITERATION_LIMIT, Search
from .result import Result

SAME_PEAK = 1e-4  # two searches whose deviances differ by a smaller fraction have agreed


class OrdinarySearch(Search):
    """Maximum likelihood, for a family with no shape to estimate."""

    before_restart: Ending | None = None

    def has_failed(self) -> bool:
        reason = self.ending.reason
        if reason is Reason.NO_START:
            return True
        if reason is Reason.RULE or not self.iterations_left:
            return False
        return reason is Reason.INVALID or self.model.separation is None

    def rescue(self) -> None:
        """Newton's method from the constant mean, and then along a barrier if a wall stops it."""
        model, self.before_restart = self.model, self.ending
        self.go_to(constant_mean(model.orthonormal), "restart" if self.iterates else "start")
        self.climb_uphill(IRLS_ITERATION_LIMIT if model.region.walls(model.y) else np.inf)
        if self.ending.reason is Reason.RULE or model.separation or self.barrier is None:
            return
        for beta in self.barrier.betas[: self.iterations_left]:
            self.go_to(beta, "barrier")
        if self.barrier.touching.any():
            self.ending = Ending(Reason.WALL)
        else:
            self.climb_uphill()

    def higher_point(self) -> Array | None:
        """Search again from the constant mean, unless the likelihood looks concave."""
        orthonormal, last = self.model.orthonormal, self.iterates[-1]
        if self.ending.to_go == np.inf or self.model.region.canonical:
            return None
        assert last.orthonormal_beta is not None
        rows = orthonormal.rows(last.orthonormal_beta)
        if not convex_rows(rows).any():
            return None
        second = OrdinarySearch(self.model, Options())
        second.first_run("mean", Options("fisher", max_iter=IRLS_ITERATION_LIMIT))
        smooth = all(it.step_size in (None, 1) for it in self.iterates + second.iterates)
        margin = SAME_PEAK * last.deviance + deviance_noise(orthonormal, rows)
        if not smooth or abs(second.iterates[-1].deviance - last.deviance) > margin:
            second.rescue()
        seen = [it for it in self.iterates + second.iterates if it.beta is not None]
        best = min(seen, key=lambda it: it.deviance)
        return best.orthonormal_beta if best.deviance < last.deviance - margin else None

    def result(self) -> Result:
        found = super().result()
        if self.before_restart is None:
            return found
        return replace(found, before_restart=self.before_restart)


def convex_rows(rows: Rows) -> Mask:
    """The rows whose own log-likelihood is convex here."""
    return rows.curvature < -1e-9 * rows.weight
