"""The record of a fit: every iterate, from the start to the last."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, overload

import numpy as np
import pandas as pd

from .model import Model
from .numerics.algebra import gram
from .numerics.arrays import Array, frozen, quietly
from .numerics.printing import Table, column
from .rows import Rows

METHOD_NAMES = {"newton": "Newton-Raphson", "fisher": "Fisher scoring", "irls": "IRLS"}


@dataclass(frozen=True, eq=False)
class Iterate:
    """One iterate. It stores p numbers, and recomputes anything longer when asked.

    `beta` is None at R's start, which gives means and no coefficients. `step_size` is the
    fraction of the full step that led here, and `damping` the λ that was used for it. `event` is
    "start", "step", "restart", "barrier", "jump" or "search", or "regression" for the step from
    starting means that comes before one's own. Score and information are for dispersion 1. In a
    fit by Firth's method they are those of the adjusted data.
    """

    model: Model = field(repr=False)
    beta: Array | None
    point: Array | None = field(repr=False)  # the released name of `orthonormal_beta`
    deviance: float
    method: str
    event: str = "step"
    step_size: float | None = None
    damping: float = 0.0
    # The name and value of `objective`, if that is not the deviance.
    criterion: tuple[str, float] | None = field(default=None, repr=False)
    own: bool = field(default=False, repr=False)  # is `method` a user's function or loop?

    @property
    def method_name(self) -> str:
        """What tables and figures call the method."""
        return self.method if self.own else METHOD_NAMES[self.method]

    @property
    def uses_observed(self) -> bool:
        """Is the method's matrix J, and not I?"""
        return self.method == "newton" and not self.own

    @property
    def objective(self) -> float:
        """What the fit lowers: the deviance, Firth's penalised deviance, or with a shape, −2ℓ."""
        return self.criterion[1] if self.criterion else self.deviance

    @property
    def shape(self) -> float | None:
        """The negative binomial's shape here. None for any other family."""
        return self.model.family.count_shape

    @property
    def orthonormal_beta(self) -> Array | None:
        """The coefficients of `model.orthonormal` that give the same means as `beta`."""
        return self.point

    @property
    def valid(self) -> bool:
        """Does every row have a mean that the model allows?"""
        return self.deviance < np.inf

    @property
    @quietly
    def rows(self) -> Rows:
        """What each row contributes here."""
        if self.orthonormal_beta is None:
            return self.model.response.at_starting_means()
        orthonormal = self.model.orthonormal
        return orthonormal.rows_at(orthonormal.X @ self.orthonormal_beta + orthonormal.offset)

    @property
    def eta(self) -> Array:
        """The linear predictors."""
        return self.rows.eta

    @property
    def mu(self) -> Array:
        """The means, also where they are not valid."""
        return self.rows.mu

    @property
    def working_response(self) -> Array:
        """z, which the next IRLS step regresses on X."""
        return self._if_valid(self.rows.working_response)

    @property
    def working_weights(self) -> Array:
        """The weights of that regression."""
        return self._if_valid(self.rows.weight)

    @property
    @quietly
    def score(self) -> Array:
        """U."""
        return self.model.X.T @ self._if_valid(self.rows.pull)

    @property
    def information_weights(self) -> Array:
        """The diagonal matrix between Xᵀ and X in `information`."""
        return self._if_valid(self.rows.curvature if self.uses_observed else self.rows.weight)

    @property
    @quietly
    def information(self) -> Array:
        """The matrix that the method uses: J for Newton-Raphson, else I."""
        if self.uses_observed and self.beta is not None and self.valid and self.criterion:
            return self.model.observed_information(self.beta)  # a penalty's is not a sum over rows
        return gram(self.model.X, self.information_weights)

    @property
    def note(self) -> str:
        """How this iterate was reached, in a few words."""
        if self.event != "step":
            how = {
                "start": "starting means" if self.beta is None else "start",
                "restart": "restart from the constant mean",
                "jump": "jump from a local maximum to a higher point",
                "search": "search over the shape",
                "barrier": "Newton-Raphson with a barrier",
                "regression": f"regression on the starting means, before {self.method_name}",
            }[self.event]
        elif self.damping and self.own:
            how = f"damped scoring, in place of {self.method_name}"
        elif self.damping:
            how = f"{self.method_name}, damped"
        elif self.step_size != 1:
            how = f"{self.method_name}, step × {self.step_size:.3g}"
        else:
            how = self.method_name
        return how if self.valid else f"{how}: invalid means"

    def _if_valid(self, values: Array) -> Array:
        return values if self.valid else np.full_like(values, np.nan)


def record(
    model: Model,
    orthonormal_beta: Array,
    method: str,
    event: str = "step",
    step_size: float | None = None,
    damping: float = 0.0,
) -> Iterate:
    """The iterate at these coefficients of `model.orthonormal`."""
    beta = frozen(model.basis @ orthonormal_beta)
    deviance = model.orthonormal.deviance(orthonormal_beta)
    return Iterate(model, beta, orthonormal_beta, deviance, method, event, step_size, damping)


class Trace(Sequence[Iterate]):
    """The iterates in order: `trace[0]` is the start, and `trace[-1]` the last."""

    def __init__(self, iterates: Sequence[Iterate]) -> None:
        self._iterates = tuple(iterates)

    @overload
    def __getitem__(self, k: int) -> Iterate: ...
    @overload
    def __getitem__(self, k: slice) -> Sequence[Iterate]: ...
    def __getitem__(self, k: int | slice) -> Iterate | Sequence[Iterate]:
        return self._iterates[k]

    def __len__(self) -> int:
        return len(self._iterates)

    @property
    def path(self) -> Array:
        """The coefficients, a row per iterate. NaN where the start has none."""
        missing = np.full(len(self[0].model.names), np.nan)
        return np.array([missing if it.beta is None else it.beta for it in self])

    def to_frame(self) -> pd.DataFrame:
        """A row per iterate: the coefficients, deviance, step size and how it was reached."""
        names = self[0].model.names
        frame = pd.DataFrame(self.path, columns=list(names)).rename_axis("iteration")
        extras: dict[str, Any] = {"deviance": [it.deviance for it in self]}
        if self[0].criterion:
            if self[0].shape is not None:
                extras = {"shape": [it.shape for it in self]} | extras
            extras[self[0].criterion[0]] = [it.objective for it in self]
        extras |= {
            "step_size": np.array([it.step_size for it in self], dtype=float),
            "how": [it.note for it in self],
        }
        for label, values in extras.items():
            while label in frame:  # a coefficient of the same name keeps it
                label += "_"
            frame[label] = values
        return frame

    def _table(self) -> Table:
        frame = self.to_frame()
        shown = frame.columns[:-2]
        numbers = [column(frame[label].to_numpy(), 7) for label in shown]
        cells = zip(map(str, frame.index), *numbers, frame.iloc[:, -1], strict=True)
        return Table(["iteration", *shown, "how"], [list(row) for row in cells])

    def __repr__(self) -> str:
        return self._table().text()

    def _repr_html_(self) -> str:
        return self._table().html()
