"""The replicates that Python draws for the sampling explorer: a fit's own, or a still picture's."""

import warnings
from collections.abc import Callable
from typing import Any

import numpy as np

from ..api import fit_quietly
from ..drawing.parts import span
from ..errors import FitWarning
from ..inference.hypotheses import critical_value
from ..numerics.arrays import Array, lazy
from ..simulation import Simulation
from ..simulation.batch import STATUSES
from .scatter import Scatter
from .sending import rounded

COUNTS = (30, 100, 300, 1000, 3000, 10_000)
MOST_RESPONSES, MOST_ESTIMATES = 10_000_000, 70_000  # to hold in memory, and to save in a notebook
MOST_SLOW = 25  # a fit that ends on the boundary takes a thousand times as long as the others
FIRST, MOST_DOTS = 56, 200  # the data sets that are saved whole, and the rows of each


def affordable(simulate: Callable[[int], Simulation]) -> Simulation:
    """10,000 replicates, or as many as take a few seconds. `simulate` is given their number."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", FitWarning)  # the widget counts the failures itself
        sim = simulate(COUNTS[0])
        n, p = sim.model.X.shape
        for count in COUNTS[1:]:
            too_large = count * n > MOST_RESPONSES or count * p > MOST_ESTIMATES
            if too_large or sim.counts["boundary"] + sim.counts["not_converged"] >= MOST_SLOW:
                break
            sim = simulate(count)
    return sim


def wald_quantile(fixed_dispersion: bool, df: int) -> float:
    """The number of standard errors on each side of a 95% interval."""
    return float(np.sqrt(critical_value(0.95, 1, None if fixed_dispersion else df)))


class Replicates:
    """A simulation as the explorer shows it. Arrays have a row for each replicate."""

    def __init__(self, sim: Simulation, penalty: str | None = None) -> None:
        self.sim, self.penalty, self.data = sim, penalty, Scatter(sim.model, None, MOST_DOTS)
        n, p = sim.model.X.shape
        self.se = np.sqrt(np.diag(np.linalg.inv(sim.expected_information)))
        self.z = (sim.coef - sim.target) / self.se
        self.margin = wald_quantile(sim.model.family.fixed_dispersion, n - p) * sim.se
        self.covers = np.abs(sim.coef - sim.target) <= self.margin
        self.truth = self.data.mu(np.linalg.solve(sim.model.basis, sim.target))

    @lazy
    def _responses(self) -> Array:
        return self.sim.responses()

    def data_set(self, k: int) -> tuple[Array, Array]:
        """Replicate k's responses in the rows that are drawn, and its curve of fitted means."""
        model, y = self.sim.model, self._responses[k]
        if self.sim.converged[k]:
            beta = self.sim.coef[k]
        else:  # the last iterate shows where the fit was going
            beta = fit_quietly(model.with_response(y), penalty=self.penalty).trace.path[-1]
        return y[self.data.rows], self.data.mu(np.linalg.solve(model.basis, beta))

    def for_browser(self, j: int) -> dict[str, Any]:
        """What `savedReplicates` of browser/replicates.js needs. Of the later data sets it has the
        last, some that are left out, and some from all over the histogram of coefficient j.
        """
        sim, count, data = self.sim, len(self.sim), self.data
        ranked = np.argsort(self.z[:, j], kind="stable")[: sim.counts["converged"]]
        places = np.searchsorted(self.z[ranked, j], np.linspace(-4, 4, 17))
        spread = ranked[places[places < len(ranked)]]
        chosen = {
            *range(min(FIRST, count)),
            count - 1,
            *np.flatnonzero(~sim.converged)[:3],
            *spread,
        }
        sets = {int(k): self.data_set(k) for k in sorted(chosen)}
        low, high = limits = span(self.truth, *(y for y, _ in sets.values()))

        def heights(values: Array) -> list[int]:
            """In thousandths of the axis."""
            shares = np.nan_to_num((values - low) / (high - low)).clip(-1, 2)
            return list(np.floor(1000 * shares + 0.50137).astype(int).tolist())

        return {
            "x": rounded(data.x, 12),
            "along": rounded(data.along, 12),
            "xLimits": rounded(data.axis.limits, 12),
            "levels": list(data.axis.ticks.values()) if data.axis.ticks else None,
            "labels": [data.axis.label, data.y_label],
            "limits": rounded(limits, 9),
            "joined": data.joined,
            "penalised": bool(self.penalty),
            "first": min(FIRST, count),
            "means": heights(sim.model.mean(sim.target)[data.rows]),
            "truth": heights(self.truth),
            "statuses": STATUSES,
            "codes": "".join(str(STATUSES.index(status)) for status in sim.status),
            "sets": {k: [heights(y), heights(mu)] for k, (y, mu) in sets.items()},
            "coefficients": [self._coefficient(i, list(sets)) for i in range(len(self.se))],
        }

    def _coefficient(self, j: int, saved: list[int]) -> dict[str, Any]:
        z, margin = np.nan_to_num(self.z[:, j]), np.nan_to_num(self.margin[:, j]) / self.se[j]
        return {
            "name": self.sim.model.names[j],
            "beta": rounded(self.sim.target[j], 9),
            "se": rounded(self.se[j], 6),
            "hundredths": np.floor(100 * z).astype(int).tolist(),
            "covers": "".join(self.covers[:, j].astype(int).astype(str)),
            "intervals": {k: rounded([z[k], margin[k]], 5) for k in saved},
        }
