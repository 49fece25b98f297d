"""The answers to sheet 6, on failed fits and wrong models, and their likely mistakes."""

from collections.abc import Callable
from functools import partial
from operator import itemgetter, le, lt

import numpy as np
from scipy.optimize import linprog

from ...api import GLM
from ...numerics.algebra import gram
from ...numerics.arrays import Array
from ...rows import Rows
from ..judging.cases import Code, Random, cases
from ..judging.kinds import Exercise, Function, Value, one_of_several
from ..judging.steps import Step
from .inputs import any_counts, any_design, any_model, design, model, models, numbers
from .messages import NO_WEIGHTS, OBSERVED, VARIANCE

CURVATURE = np.array([[2, 3], [3, 1]])
SQUARES, NAN_OUTSIDE = Code("lambda b: b @ b"), Code("lambda b: np.sum(b - np.log(b))")
INFINITE_OUTSIDE = Code("lambda b: np.sum(b + 1 / b) if b.min() > 0 else np.inf")
TWO_MINIMA = Code("lambda b: np.sum((b**2 - 4) ** 2)")
# What each diagnosis and each remedy would show, for a student who has picked it wrongly.
DIAGNOSES = {
    "a": "With separation, some coefficient grows by a steady amount at every step.",
    "b": "On a boundary, a mean reaches the end of its range while the score stays large.",
    "c": "Steps that are too long land on alternate sides, and the deviance rises.",
    "d": "Slow convergence has steps and a score that both shrink towards zero.",
}
REMEDIES = {
    "1": "More iterations help only when the iterates are approaching a zero of the score.",
    "2": "A safeguard helps only when full steps overshoot a maximum that is there.",
    "3": "Another link helps when this link lets a mean leave its valid range.",
    "4": "A penalty is for a coefficient that the data cannot keep finite.",
}


def halving(worse: Callable[[float, float], bool], most: int = 30) -> Callable[..., Array]:
    def halve(deviance: Callable[[Array], float], beta: Array, delta: Array) -> Array:
        for _ in range(most):
            if worse(deviance(beta + delta), deviance(beta)):
                delta = delta / 2
        return beta + delta

    return halve


def best_halving(deviance: Callable[[Array], float], beta: Array, delta: Array) -> Array:
    tries = [beta + delta / 2**k for k in range(30)]
    return tries[np.nanargmin([deviance(new) for new in tries])]


def unacceptable(new: float, old: float) -> bool:
    return not new <= old


def separated(X: Array, y: Array) -> bool:
    return GLM(X, y, "binomial").separation is not None


def has_cut(x: Array, y: Array, below: Callable[[float, float], bool] = le) -> bool:
    return any(below(x[y == side].max(), x[y != side].min()) for side in (0, 1))


def completely(X: Array, y: Array) -> bool:
    found = GLM(X, y, "binomial").separation
    return found is not None and bool(found.rows.all())


def with_positive_direction(X: Array, y: Array) -> bool:
    signed = (2 * y - 1)[:, None] * X
    best = linprog(-signed.sum(axis=0), -signed, np.zeros(len(y)), bounds=(0, 1)).fun
    return best is not None and best < -1e-7


def errors(X: Array, w: Array, u: Array) -> Array:
    return np.linalg.norm(np.linalg.solve(gram(X, w), u.T), axis=1)


def on_rows(recipe: Callable[[Array, Rows], Array]) -> Callable[..., Array]:
    return lambda X, y, m, beta, family, link: recipe(X, model(X, y, m, family, link).rows(beta))


def with_pulls(
    pulls: Callable[[Rows], Array], weights: Callable[[Rows], Array] = lambda r: r.weight
) -> Callable[..., Array]:
    """The sandwich's standard errors, with these recipes for each row's dℓ/dη and w."""
    return on_rows(lambda X, r: errors(X, weights(r), pulls(r)[:, None] * X))


def covariance(X: Array, rows: Rows, times: int = 2) -> Array:
    inverse = np.linalg.inv(gram(X, rows.weight))
    return inverse @ gram(X, rows.pull**2) @ np.linalg.matrix_power(inverse, times - 1)


sandwich = with_pulls(lambda r: r.pull)


def scores(X: Array, y: Array, beta: Array) -> Array:
    return (y - np.exp(X @ beta))[:, None] * X


def clustered(X: Array, y: Array, beta: Array, cluster: Array, average: bool = False) -> Array:
    member = np.unique(cluster)[:, None] == cluster
    share = member / member.sum(axis=1, keepdims=True) if average else member
    return errors(X, np.exp(X @ beta), share @ scores(X, y, beta))


def any_step(rng: Random, k: int) -> tuple[Code, Array, Array]:
    """An uphill step that needs up to 18 halvings. What is left of it is never tiny."""
    beta = rng.integers(3, 9, 1 + k % 2) + 0.0
    if k % 5 == 4:  # the deviance at some try is only just higher, or only just lower
        return SQUARES, beta, -beta * (2 + (-1) ** k * 1e-4) * 2 ** (k // 10)
    delta = -numbers(rng, 1.1, 1.9, len(beta)) * 2 ** min(k * 3 // 5, 19)
    deviance = [SQUARES, NAN_OUTSIDE, INFINITE_OUTSIDE, TWO_MINIMA][k % 5]
    return deviance, beta, delta


def overshoots() -> list[tuple[GLM, Array]]:
    """Starts whose full step is far too long, gives a negative mean, is best, and is only fair."""
    x, y = np.arange(5), [2, 3, 6, 14, 25]
    log, identity = GLM(design(x), y), GLM(design(x), y, link="identity")
    starts = [(log, [0, 0]), (identity, [10, 0]), (log, [1, 0.6]), (log, [1.5, 0.15])]
    return [(one, np.array(beta, dtype=float)) for one, beta in starts]


def any_outcomes(rng: Random, k: int) -> tuple[Array, Array]:
    """Shuffled rows with a cut anywhere: a gap, a tie, a tiny gap, a tiny overlap, or a mixture."""
    n = 3 + k // 10
    x, cut = np.cumsum(rng.choice([1.0, 1, 2, 20], n)) - 9, rng.integers(1, n)
    y = (np.arange(n) >= cut) + 0.0
    if k % 5 == 4:
        y = rng.permutation(y)
    elif k % 5:
        x[cut] = round(x[cut - 1] + [0, 0.004, -0.004][k % 5 - 1], 3)
    order = rng.permutation(n)
    return x[order], (1 - y if k % 2 else y)[order]


def any_pattern(rng: Random, k: int) -> tuple[Array, Array]:
    """Outcomes on the two sides of a plane, with rows on it, and at times one on the wrong side."""
    if k % 4 == 0:  # a tie at 0, and one row so near it that the programme's maximum is small
        gap = [0.004, 0.03, 0.2][k % 3] * rng.choice([-1, 1])
        return design([0, gap, 0]), np.array([0.0, k // 4 % 2, 1])
    if k % 4 == 1:
        x, y = any_outcomes(rng, 10 + k)
        return design(x), y
    while True:
        X = any_design(rng, k, spare=3)
        side = X @ rng.integers(-2, 3, X.shape[1]) + rng.uniform(-0.5, 0.5, len(X))
        y = ((side > 0) ^ (rng.random(len(X)) < 0.3 * (k % 2))) + 0.0
        if 0 < y.mean() < 1:
            return X, y


def any_clusters(rng: Random, k: int) -> tuple[Array, ...]:
    """Clusters of unequal sizes, whose labels have gaps and are in no order."""
    while True:
        X, y, beta = itemgetter("X", "y", "beta")(any_counts(rng, k))
        labels = rng.choice(30, 2 + len(y) // 4, replace=False)
        given = X, y, beta, rng.permutation([*labels, *rng.choice(labels, len(y) - len(labels))])
        # Rounding could make a variance of zero negative, in code that is right.
        if min(clustered(*given).min(), clustered(*given, average=True).min()) > 0.01:
            return X, y, beta, given[3] + 0.0


def runs_away(X: Array, y: Array) -> bool:
    return GLM(X, y).separation is not None


def lowers_zeros_alone(X: Array, y: Array) -> bool:
    """Is there a direction that lowers the rows with zeros, whatever it does to the others?"""
    zeros = X[y == 0]
    best = linprog(zeros.sum(axis=0), zeros, np.zeros(len(zeros)), bounds=(-1, 1)).fun
    return best is not None and best < -1e-7


def any_zeros(rng: Random, k: int) -> tuple[Array, Array]:
    """Often the positive counts are on a plane, with the zeros on one side of it or on both."""
    while True:
        X = any_design(rng, k, spare=2)
        side = X @ rng.integers(-2, 3, X.shape[1])
        positive = rng.random(len(X)) < 0.7 if k % 5 == 0 else side == 0
        one_sided = side.min() >= 0 or side.max() <= 0
        if 0 < positive.mean() < 1 and one_sided == (k % 2 == 1):
            return X, positive * rng.choice([1.0, 1, 2, 7], len(X))


EXERCISES: dict[str, Exercise] = {
    "6.1": one_of_several("b3", DIAGNOSES, REMEDIES),
    "6.2": one_of_several("d1", DIAGNOSES, REMEDIES),
    "6.3": one_of_several("a4", DIAGNOSES, REMEDIES),
    "6.4": one_of_several("c2", DIAGNOSES, REMEDIES),
    "6.5": Step(
        3,
        halving(unacceptable),
        cases(
            "deviance beta delta",
            (SQUARES, [1], [-10]),
            (SQUARES, [3, 4], [-2, -5]),
            (SQUARES, [2], [-4]),
            (NAN_OUTSIDE, [3], [-9]),
        ),
        any_step,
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
            "You return the try with the lowest deviance. Return the first that is good enough.": (
                best_halving
            ),
        },
        exercise="6.5",
        name="halve",
        starts=overshoots,
    ),
    "6.6": Value(
        2,
        lambda: -np.linalg.eigvalsh(CURVATURE)[0],
        {
            "That is minus the smallest entry on the diagonal. Use the eigenvalues.": (
                lambda: -CURVATURE.diagonal().min()
            ),
            "You used the wrong eigenvalue. Which one must be raised to zero?": (
                lambda: np.linalg.eigvalsh(CURVATURE)[-1]
            ),
        },
    ),
    "6.7": Function(
        2,
        has_cut,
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
        any_outcomes,
        {
            "You miss quasi-complete separation, in which the two outcomes meet at one x.": (
                partial(has_cut, below=lt)
            ),
            "You look in one direction only. The successes may be the ones on the left.": (
                lambda x, y: x[y == 0].max() <= x[y == 1].min()
            ),
            "Your answers are reversed. Return True when the MLE does not exist.": (
                lambda x, y: not has_cut(x, y)
            ),
            "You try only the cut at the mean of x. The cut may be anywhere.": (
                lambda x, y: any(
                    (side * (2 * y - 1) * (x - x.mean()) >= 0).all() for side in (1, -1)
                )
            ),
            "You compare the first and last rows of the groups. The rows may be in any order.": (
                lambda x, y: x[y == 0][-1] <= x[y == 1][0] or x[y == 1][-1] <= x[y == 0][0]
            ),
        },
        count=60,
        integers=["y"],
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
        any_pattern,
        {
            "It returns False for every input that was tried.": lambda X, y: False,
            "You look at one covariate at a time. A combination of them may separate.": (
                lambda X, y: any(has_cut(x, y) for x in X.T[1:])
            ),
            "It finds a separation only if v needs no negative entry. Let v go down to −1.": (
                with_positive_direction
            ),
            "You miss quasi-complete separation, in which some rows have xᵀv = 0.": completely,
            "It returns True for every input that was tried.": lambda X, y: True,
        },
        count=48,
        integers=["y"],
    ),
    "6.9": Function(
        3,
        sandwich,
        models("X y m beta family link"),
        any_model,
        {
            VARIANCE: lambda *given: sandwich(*given) ** 2,
            "Those are the usual standard errors, from I⁻¹ alone.": (
                with_pulls(lambda r: np.sqrt(r.weight))
            ),
            "A row's score is its plain residual only under the canonical link.": with_pulls(
                lambda r: r.m * r.residual
            ),
            f"In the rows' scores: {NO_WEIGHTS}": with_pulls(lambda r: r.pull / r.m),
            "That is the whole covariance matrix. Return the square roots of its diagonal.": (
                on_rows(covariance)
            ),
            "You have I⁻¹ on only one side of K.": (
                on_rows(lambda X, r: np.diag(covariance(X, r, times=1)) ** 0.5)
            ),
            f"In the information: {NO_WEIGHTS}": with_pulls(
                lambda r: r.pull, lambda r: r.weight / r.m
            ),
            NO_WEIGHTS: lambda X, y, m, *rest: sandwich(X, y, m / m, *rest),
            "Your K has m only once. Each score has a factor m, so its square has m².": (
                with_pulls(lambda r: r.pull / np.sqrt(r.m))
            ),
            "You add the scores before you multiply them. K needs each row's own product.": (
                on_rows(lambda X, r: errors(X, r.weight, (r.pull @ X)[None]))
            ),
            OBSERVED: with_pulls(lambda r: r.pull, lambda r: r.curvature),
            "You multiply the covariance by n/(n − p). That correction is not in (13.4).": (
                lambda X, *rest: sandwich(X, *rest) * np.sqrt(len(X) / (len(X) - X.shape[1]))
            ),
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
        any_clusters,
        {
            "That is the ordinary sandwich. The cross terms within a cluster are missing.": (
                lambda X, y, beta, cluster: errors(X, np.exp(X @ beta), scores(X, y, beta))
            ),
            "You average the scores within a cluster. The score is a sum, so add them.": (
                partial(clustered, average=True)
            ),
            VARIANCE: lambda *given: clustered(*given) ** 2,
        },
        integers=["cluster"],
    ),
    "6.11": Function(
        4,
        runs_away,
        cases(
            "X y",
            (design([0, 1, 2]), [0, 0, 3]),
            (design([0, 1, 2]), [0, 3, 0]),
            (design([0, 1, 2]), [0, 2, 3]),
            (design([0, 1, 2]), [1, 2, 3]),
            (design([0, 1, 2]), [0, 0, 0]),
            (design([0, 0.01, 0]), [1, 0, 2]),
            (design([0, 0, 1, 1]), [0, 0, 1, 4]),
        ),
        any_zeros,
        {
            "You treat the positive counts as successes. Their means cannot rise without limit.": (
                lambda X, y: separated(X, np.sign(y))
            ),
            "You let the means of the positive counts move freely. They must stay as they are.": (
                lowers_zeros_alone
            ),
            "You test only whether some v leaves the positive counts alone. It must also raise "
            "no mean of a zero count.": lambda X, y: bool(
                np.linalg.matrix_rank(X * np.sign(y)[:, None]) < X.shape[1]
            ),
            "Your answers are reversed. Return True when the MLE does not exist.": (
                lambda X, y: not runs_away(X, y)
            ),
        },
        count=40,
        integers=["y"],
        by_hand=True,
    ),
}
