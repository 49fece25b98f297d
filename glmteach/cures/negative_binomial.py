"""The negative binomial with an unknown shape k: a step for β and a step for k, in turn.

For a known k it is an ordinary family, so the step for β is one round of the ordinary loop. The
expected information between β and k is zero, so each step hardly disturbs the other.
"""

from dataclasses import replace
from typing import TypeVar

import numpy as np

from ..control.methods import METHODS
from ..control.options import Options
from ..control.safeguards import SAFEGUARDS
from ..control.stopping import Ending, Reason, close_enough, reason_to_stop
from ..model import Model
from ..numerics import mixture
from ..numerics.arrays import Array
from ..solver import climb
from ..trace import Iterate, record

LONGEST_STEP = 2.0  # in log k
AnyModel = TypeVar("AnyModel", bound=Model)


def alternate(first: Iterate, options: Options) -> tuple[list[Iterate], Ending]:
    """Go up the log-likelihood in β and in k. Returns the iterates, and why they ended."""
    method, safeguard = METHODS[options.method], SAFEGUARDS[options.safeguard]
    one_step = replace(options, max_iter=1)
    iterates, before = [first], np.inf
    for _ in range(options.max_iter):
        # 1. One step for β, with the shape held fixed.
        old = iterates[-1]
        model, shape = old.model, shape_of(old.model)
        (*_, new), ending = climb(model, old, method, safeguard, reason_to_stop, one_step)
        if ending.reason not in (Reason.RULE, Reason.LIMIT):
            return iterates if new is old else [*iterates, at_shape(new, shape)], ending

        # 2. One step for the shape, with the means held fixed.
        shape, shape_to_go = shape_step(model, new.mu, shape)
        iterates.append(at_shape(new, shape))
        model.forget()

        # 3. Stop, once neither has anywhere to go.
        to_go = shape_to_go if model_runs_off(model, ending) else max(shape_to_go, ending.to_go)
        watched = to_go if options.stop == "auto" else shape_to_go
        if ending.reason is Reason.RULE and close_enough(watched, before, options.tol):
            return iterates, Ending(Reason.RULE, max(shape_to_go, ending.to_go))
        before = watched
    return iterates, Ending(Reason.LIMIT)


def shape_step(model: Model, mu: Array, shape: float) -> tuple[float, float]:
    """Newton's step for log k, halved if ℓ falls. Also its length in standard errors."""
    score, information = shape_derivatives(model, mu, shape)
    slope, curvature = shape * score, shape**2 * information - shape * score  # for log k
    step = slope / curvature if curvature > 0 else np.copysign(LONGEST_STEP, slope)
    step = np.clip(step, -LONGEST_STEP, LONGEST_STEP)
    here = loglik(model, mu, shape)
    while abs(step) > 1e-3 and not loglik(model, mu, shape * np.exp(step)) >= here:
        step /= 2
    return float(shape * np.exp(step)), abs(slope) / curvature**0.5 if curvature > 0 else np.inf


def loglik(model: Model, mu: Array, shape: float) -> float:
    """ℓ at these means and this shape."""
    copies, size = grouping(model)
    y, mu, k = size * model.y, size * mu, size * shape
    return float(copies @ (mixture.saturated_loglik(y, k) - mixture.unit_deviance(y, mu, k) / 2))


def shape_derivatives(model: Model, mu: Array, shape: float) -> tuple[float, float]:
    """dℓ/dk and −d²ℓ/dk², with the means held fixed."""
    copies, size = grouping(model)
    totals = size * model.y, size * mu, size * shape
    return (
        float(copies @ (size * mixture.shape_score(*totals))),
        float(copies @ (size**2 * mixture.shape_curvature(*totals))),
    )


def grouping(model: Model) -> tuple[Array, Array]:
    """A row of weight m is m copies of one count, as in R, or else one mean of m counts.

    The two have the same score for β, but not for k. The total of m counts has the shape mk.
    """
    return model.copies, model.weights / model.copies


def model_runs_off(model: Model, ending: Ending) -> bool:
    """Has the rule been met by coefficients that are on their way to infinity?"""
    return ending == Ending(Reason.RULE) and model.separation is not None


def shape_of(model: Model) -> float:
    """The shape of a negative binomial model."""
    shape = model.family.count_shape
    assert shape is not None
    return shape


def with_shape(model: AnyModel, shape: float | None) -> AnyModel:
    """The same model at another shape."""
    return model.with_family(model.family.at(shape))


def at_shape(iterate: Iterate, shape: float) -> Iterate:
    """The same coefficients at another shape. Deviances of two shapes cannot be compared."""
    model, beta = with_shape(iterate.model, shape), iterate.orthonormal_beta
    deviance = iterate.deviance if beta is None else record(model, beta, iterate.method).deviance
    height = loglik(model, iterate.mu, shape) if iterate.valid else -np.inf
    return replace(iterate, model=model, deviance=deviance, criterion=("−2 loglik", -2 * height))
