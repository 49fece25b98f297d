"""How high a model's likelihood can go, whether or not some coefficients reach that height."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import qr

from ..cures.firth import Penalised
from ..cures.negative_binomial import at_shape, shape_of, with_shape
from ..errors import NoValidCoefficients
from ..model import Model
from ..numerics.arrays import quietly
from ..search import Cause, maximise
from ..trace import Iterate
from .criteria import aic


class Height(NamedTuple):
    """`objective` is what the fit lowers, as in `Iterate`. Two of them differ by 2Δℓ·φ."""

    objective: float
    deviance: float
    model: Model  # with its estimated shape, if it has one
    status: str

    @property
    def testable(self) -> bool:
        """Is this the supremum, with no mean held at the boundary of the valid region?"""
        return self.status in ("converged", "no_mle")

    @property
    def aic(self) -> float:
        return aic(self.model, self.deviance)


@quietly
def best_height(model: Model, start: ArrayLike | None = None) -> Height:
    """Fit the model. It may have no columns. If no coefficients are valid, the deviance is ∞."""
    if not model.names:
        return _of_offset(model)
    try:
        found = maximise(model, start=start)
    except NoValidCoefficients:
        return Height(np.inf, np.inf, model, "invalid")
    return height_of(found.last, found.status, found.cause)


@quietly
def height_of(last: Iterate, status: str, cause: Cause | None) -> Height:
    """The height of a finished fit. With no MLE it is the limit, wherever the iterations ended."""
    model, separation = last.model, last.model.separation if status == "no_mle" else None
    if cause is Cause.ONLY_ZEROS:
        return Height(0.0, 0.0, model, status)
    if cause is Cause.INFINITE_SHAPE:  # the supremum, which the Poisson fit reaches
        status = "converged"
    if separation is None:
        return Height(last.objective, last.deviance, model, status)
    # The separated rows go to the limit of the mean. The others have an ordinary fit.
    gone, region = separation.rows, model.region
    y, m = model.y[gone], model.weights[gone]
    limits = region.end_means[(separation.signs[gone] > 0).astype(int)]
    lost = float(m @ np.where(y == limits, 0.0, model.family.unit_deviance(y, limits)))
    if gone.all():
        return Height(lost, lost, model, status)
    X = model.orthonormal.X[~gone]
    Q, R, _ = qr(X, mode="economic", pivoting=True)
    blur = 1e-14 * np.linalg.norm(np.abs(model.X).max(axis=0)[:, None] * model.basis)
    Q = Q[:, np.abs(R.diagonal()) > 1e-11 + blur * np.sqrt(len(X))]
    rest = best_height(model.with_rows(~gone, Q, tuple(map(str, range(Q.shape[1])))))
    if model.family.estimates_shape:
        model = with_shape(model, shape_of(rest.model))
    status = status if rest.testable else rest.status
    return Height(rest.objective + lost, rest.deviance + lost, model, status)


def _of_offset(model: Model) -> Height:
    """With no coefficients there is nothing to fit, except a shape."""
    from scipy.optimize import minimize_scalar

    def at(shape: float) -> Iterate:
        held = with_shape(model, shape)
        return at_shape(_only_offset(held), shape)

    if model.family.estimates_shape:
        grid = np.arange(-20.0, 41.0)
        near = grid[np.argmin([at(np.exp(t)).objective for t in grid])]
        t = minimize_scalar(lambda t: at(np.exp(t)).objective, bounds=(near - 1, near + 1)).x
        last = min(at(np.inf), at(float(np.exp(t))), key=lambda iterate: iterate.objective)
    else:
        last = _only_offset(model)
    status = "converged" if last.valid else "invalid"
    constant = model.constant if isinstance(model, Penalised) else 0
    return Height(last.objective - constant, last.deviance, last.model, status)


def _only_offset(model: Model) -> Iterate:
    none = np.empty(0)
    return Iterate(model, none, none, model.deviance(none), "irls")
