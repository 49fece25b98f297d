"""The fits that one stepper shows: their names, looks and paths, and where they part."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.linalg import solve_triangular

from ...api import Fit
from ...drawing.parts import require_fit
from ...errors import InputError
from ...numerics.arrays import Array
from ...trace import Iterate

LOOKS = {"newton": ("red", "triangle"), "fisher": ("blue", "square"), "irls": ("green", "dot")}
SPARE = [("purple", "diamond"), ("orange", "dot"), ("ink", "cross"), *LOOKS.values()]
SAME = 1e-7  # two iterates that differ by a smaller fraction differ by rounding


@dataclass(frozen=True)
class Climb:
    """One fit. `path` has a row for each iterate, in the first fit's basis, or NaN for no β."""

    fit: Fit
    name: str
    colour: str
    shape: str
    path: Array

    def reached(self, k: int) -> int:
        """A fit that has ended stays at its last iterate."""
        return min(k, self.fit.n_iter)

    def at(self, k: int) -> Iterate:
        """The iterate that is shown at iteration k."""
        return self.fit.trace[self.reached(k)]


def climbs_of(fit: Fit, beside: Fit | Sequence[Fit] | None) -> list[Climb]:
    """The fit, and then those beside it. A built-in method keeps its look in the whole course."""
    others: list[Any] = [] if beside is None else [beside]
    if isinstance(beside, list | tuple):
        others = list(beside)
    fits = [fit, *others]
    if len(fits) > len(SPARE):
        raise InputError(f"beside takes at most {len(SPARE) - 1} fits. Use a second stepper.")
    for other in others:
        require_fit(other, "beside")
        _require_same_coefficients(fit, other)
    looks: dict[int, tuple[str, str]] = {}
    for j, one in enumerate(fits):
        first = one.trace[0]
        if not first.own and LOOKS[first.method] not in looks.values():
            looks[j] = LOOKS[first.method]
    names, climbs = [one.trace[0].method_name for one in fits], []
    for j, one in enumerate(fits):
        if j not in looks:
            looks[j] = next(look for look in SPARE if look not in looks.values())
        name = names[j] if names.count(names[j]) == 1 else f"{names[j]} (fit {j + 1})"
        climbs.append(Climb(one, name, *looks[j], _path(one, fit.model.basis)))
    return climbs


def _require_same_coefficients(fit: Fit, other: Fit) -> None:
    ours, theirs = fit.model, other.model
    alike = {
        "design matrix": _equal(ours.X, theirs.X),
        "response": _equal(ours.y, theirs.y),
        "offset": _equal(ours.offset, theirs.offset),
        "link": ours.link.name == theirs.link.name,
    }
    for part, same in alike.items():
        if not same:
            raise InputError(
                f"A fit in beside has another {part}, so its path is not on the same map. Fit one "
                "model in both ways, as in beside=fit.model.fit('newton'), or use two steppers."
            )


def _equal(one: Array, other: Array) -> bool:
    return one.shape == other.shape and np.allclose(one, other, rtol=1e-10, atol=0)


def _path(fit: Fit, basis: Array) -> Array:
    if not np.array_equal(fit.model.basis, basis):
        return np.asarray(solve_triangular(basis, fit.trace.path.T, check_finite=False).T)
    missing = np.full(len(basis), np.nan)
    return np.array([missing if it.beta is None else it.orthonormal_beta for it in fit.trace])


def parting(one: Climb, other: Climb) -> int | None:
    """The first iteration at which two fits differ, of those that both took."""
    for k, (ours, theirs) in enumerate(zip(one.path, other.path, strict=False)):
        size = np.abs(ours).max()
        if not np.allclose(ours, theirs, rtol=0, atol=SAME * np.nan_to_num(size), equal_nan=True):
            return k
    return None
