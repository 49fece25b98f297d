"""The answers to sheet 6, on failed fits and wrong models, and their likely mistakes."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from scipy.optimize import linprog

from ..api import GLM
from ..families import Family
from ..links import Link
from ..numerics.arrays import Array
from .kinds import Choice, Exercise, Function, Value
from .shared import NO_WEIGHTS, VARIANCE, Described, cases, design, model, models

CURVATURE = np.array([[2, 3], [3, 1]])
# What each diagnosis and each remedy would show, for a student who has picked it wrongly.
DIAGNOSES = {
    "a": "With separation, some coefficient grows by a steady amount at every step.",
    "b": "On a boundary, a mean reaches the end of its range while the score stays large.",
    "c": "Steps that are too long land on alternate sides, and the deviance rises.",
    "d": "Slow convergence has steps and a score that both shrink towards zero.",
}
REMEDIES = {
    "1": "More iterations help only when the iterates are closing in on a zero of the score.",
    "2": "A safeguard helps only when full steps overshoot a maximum that is there.",
    "3": "Another link helps when it is the link's range that is in the way.",
    "4": "A penalty is for a coefficient that the data cannot keep finite.",
}


def diagnosis(right: str) -> Choice:
    choices, reasons = (
        {k: v for k, v in d.items() if k not in right} for d in (DIAGNOSES, REMEDIES)
    )
    return Choice(1, right, choices, reasons)


def halving(worse: Callable[[float, float], bool], most: int = 30) -> Callable[..., Array]:
    def halve(deviance: Callable[[Array], float], beta: Array, delta: Array) -> Array:
        for _ in range(most):
            if worse(deviance(beta + delta), deviance(beta)):
                delta = delta / 2
        return beta + delta

    return halve


def unacceptable(new: float, old: float) -> bool:
    return not new <= old


def separated(X: Array, y: Array) -> bool:
    return GLM(X, y, "binomial").separation is not None


def completely(X: Array, y: Array) -> bool:
    found = GLM(X, y, "binomial").separation
    return found is not None and bool(found.rows.all())


def with_positive_direction(X: Array, y: Array) -> bool:
    signed = (2 * y - 1)[:, None] * X
    best = linprog(-signed.sum(axis=0), -signed, np.zeros(len(y)), bounds=(0, 1)).fun
    return best is not None and best < -1e-7


def errors(one: GLM, beta: Array, u: Array) -> Array:
    return np.linalg.norm(np.linalg.solve(one.expected_information(beta), u.T), axis=1)


def with_pulls(pulls: Callable[[Any], Array]) -> Callable[..., Array]:
    """The sandwich's standard errors, with this recipe for each row's dℓ/dη."""

    def standard_errors(
        X: Array, y: Array, m: Array, beta: Array, family: Family, link: Link
    ) -> Array:
        one = model(X, y, m, family, link)
        return errors(one, beta, pulls(one.rows(beta))[:, None] * X)

    return standard_errors


sandwich = with_pulls(lambda r: r.pull)


def scores(X: Array, y: Array, beta: Array) -> Array:
    return (y - np.exp(X @ beta))[:, None] * X


def clustered(X: Array, y: Array, beta: Array, cluster: Array, average: bool = False) -> Array:
    member = np.unique(cluster)[:, None] == cluster
    share = member / member.sum(axis=1, keepdims=True) if average else member
    return errors(GLM(X, y), beta, share @ scores(X, y, beta))


EXERCISES: dict[str, Exercise] = {
    "6.1": diagnosis("b3"),
    "6.2": diagnosis("d1"),
    "6.3": diagnosis("a4"),
    "6.4": diagnosis("c2"),
    "6.5": Function(
        3,
        halving(unacceptable),
        cases(
            "deviance beta delta",
            (Described("the sum of squares of beta", lambda b: b @ b), [1], [-10]),
            (Described("the sum of squares of beta", lambda b: b @ b), [3, 4], [-2, -5]),
            (Described("the sum of squares of beta", lambda b: b @ b), [2], [-4]),
            (Described("sum(beta - log(beta))", lambda b: np.sum(b - np.log(b))), [3], [-9]),
        ),
        {
            "You halve only once. One halving may not be enough.": halving(unacceptable, most=1),
            "You accept a deviance of NaN. Every comparison with NaN is false, so > misses it.": (
                halving(lambda new, old: new > old)
            ),
            "You refuse a step that leaves the deviance as it was. Only a rise is a fault.": (
                halving(lambda new, old: not new < old)
            ),
            "You halve before trying the full step, which is often the best.": (
                lambda deviance, beta, delta: halving(unacceptable)(deviance, beta, delta / 2)
            ),
            "You return the step. Add it to β.": (
                lambda deviance, beta, delta: halving(unacceptable)(deviance, beta, delta) - beta
            ),
        },
    ),
    "6.6": Value(
        2,
        lambda: -np.linalg.eigvalsh(CURVATURE)[0],
        {
            "A positive diagonal does not make a matrix positive definite.": (
                lambda: -CURVATURE.diagonal().min()
            ),
            "You used the wrong eigenvalue. Which one has to be lifted to zero?": (
                lambda: np.linalg.eigvalsh(CURVATURE)[-1]
            ),
        },
    ),
    "6.7": Function(
        2,
        lambda x, y: separated(design(x), y),
        cases(
            "x y",
            ([1, 2, 3, 4], [0, 1, 0, 1]),
            ([1, 2, 3, 4], [0, 0, 1, 1]),
            ([1, 2, 2, 3], [0, 0, 1, 1]),
            ([5, 1, 7, 2], [0, 1, 0, 1]),
            ([4, 2, 2, 0], [0, 0, 1, 1]),
            ([1, 2, 3], [0, 1, 0]),
            ([3, 1, 2, 5, 4], [1, 0, 0, 1, 1]),
        ),
        {
            "You miss quasi-complete separation, in which the two outcomes meet at one x.": (
                lambda x, y: completely(design(x), y)
            ),
            "You look in one direction only. The successes may be the ones on the left.": (
                lambda x, y: x[y == 0].max() <= x[y == 1].min()
            ),
        },
    ),
    "6.8": Function(
        4,
        separated,
        cases(
            "X y",
            (design([1, 2, 3, 4]), [0, 1, 0, 1]),
            (design([1, 2, 3, 4]), [0, 0, 1, 1]),
            (design([0, 0, 1, 1]), [0, 1, 1, 1]),
            (design([1, 3, 2, 4], [3, 1, 4, 2]), [0, 0, 1, 1]),
            (design([0, 1, 0, 1], [0, 1, 1, 0]), [0, 0, 1, 1]),
        ),
        {
            "You never find a separation. Check the signs: linprog minimises.": lambda X, y: False,
            "You look at one covariate at a time. A combination of them may separate.": (
                lambda X, y: any(separated(design(x), y) for x in X.T[1:])
            ),
            "Your v has no negative entries. That is linprog's default, so set its bounds.": (
                with_positive_direction
            ),
            "You miss quasi-complete separation, in which some rows have xᵀv = 0.": completely,
        },
    ),
    "6.9": Function(
        3,
        sandwich,
        models("X y m beta family link"),
        {
            VARIANCE: lambda *given: sandwich(*given) ** 2,
            "Those are the usual standard errors, from the bread alone.": with_pulls(
                lambda r: np.sqrt(r.weight)
            ),
            "A row's score is its plain residual only under the canonical link.": with_pulls(
                lambda r: r.m * r.residual
            ),
            f"In the rows' scores: {NO_WEIGHTS}": with_pulls(lambda r: r.pull / r.m),
        },
    ),
    "6.10": Function(
        3,
        clustered,
        cases(
            "X y beta cluster",
            (design([0, 1, 0, 2]), [2, 5, 0, 4], [0.4, 0.6], [0, 0, 1, 1]),
            (design([0, 1, 2, 0, 1, 3]), [1, 4, 2, 3, 0, 9], [0.3, 0.5], [7, 2, 7, 5, 2, 7]),
        ),
        {
            "That is the ordinary sandwich. The cross terms within a cluster are missing.": (
                lambda X, y, beta, cluster: errors(GLM(X, y), beta, scores(X, y, beta))
            ),
            "You average the scores within a cluster. The score is a sum, so add them.": (
                partial(clustered, average=True)
            ),
            VARIANCE: lambda *given: clustered(*given) ** 2,
        },
    ),
}
