"""The answers to sheet 9, on several categories and correlated rows, and likely mistakes."""

import functools
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import special

from ...api import glm
from ...numerics.algebra import gram
from ...numerics.arrays import Array
from ..judging.cases import Random, cases
from ..judging.kinds import Choice, Exercise, Expression, Function, Value
from .inputs import any_design, design, number, numbers
from .messages import HESSIAN, NO_WEIGHTS, ONLY_THE_STEP, VARIANCE, W_INVERTED

Change = Callable[[Array], Array]
BUS, CAR = np.array([-1.2, 0.5]), np.array([-2.1, 0.7])  # each against walking
DIET = {
    "length": np.repeat([1, 2, 3, 4], 3),
    "fish": [0, 1, 0] * 4,  # and the baseline is insects
    "birds": [0, 0, 1] * 4,
    "count": [18, 5, 2, 14, 12, 2, 3, 11, 3, 5, 17, 12],
}
LITTERS = np.array([[2, 4, 3], [9, 7, 11], [1, 0, 3], [6, 9, 5]])


def any_probabilities(rng: Random, k: int) -> tuple[float, float]:
    first = number(rng, 0.05, 0.7)
    return first, number(rng, 0.05, 0.9 - first)


def full_variance(mu: Array) -> Array:
    return np.diag(mu) - np.outer(mu, mu)


def diagonal_variance(mu: Array) -> Array:
    return np.diag(mu * (1 - mu))


def multinomial(X: Array, counts: Array, B: Array, variance: Change = full_variance) -> list[Array]:
    m = counts.sum(axis=1)
    mu = special.softmax(np.column_stack([np.zeros(len(X)), X @ B.T]), axis=1)[:, 1:]
    U = (counts[:, 1:] - m[:, None] * mu).T @ X
    parts = [m[i] * np.kron(variance(mu[i]), np.outer(x, x)) for i, x in enumerate(X)]
    return [U.ravel(), np.sum(parts, axis=0)]


def by_covariate(X: Array, counts: Array, B: Array) -> list[Array]:
    """U and I with all the intercepts first."""
    U, I = multinomial(X, counts, B)
    order = np.arange(B.size).reshape(B.shape).T.ravel()
    return [U[order], I[np.ix_(order, order)]]


def one_in_each_row(X: Array, counts: Array, B: Array) -> list[Array]:
    return multinomial(X, counts / counts.sum(axis=1, keepdims=True), B)


def any_table(rng: Random, rows: int, q: int) -> Array:
    """Small counts, some of them zero, with at least one subject in each row."""
    counts = rng.poisson(2, (rows, q + 1)) + 0.0
    counts[np.arange(rows), rng.integers(0, q + 1, rows)] += 1
    return counts


def any_multinomial(rng: Random, k: int) -> tuple[Array, Array, Array]:
    X, q = any_design(rng, k), 1 + k // 3 % 3
    return X, any_table(rng, len(X), q), numbers(rng, -0.6, 0.6, (q, X.shape[1]))


def journey(chance: Callable[[float, float], float], ratio: float) -> list[float]:
    """The chance of the car at 4 km, from the odds of the bus and of the car."""
    return [chance(np.exp(BUS @ [1, 4]), np.exp(CAR @ [1, 4])), ratio]


def car_share(bus: float, car: float) -> float:
    return car / (1 + bus + car)


def diet(terms: str) -> list[float]:
    fit = glm(f"count ~ {terms} + fish:length + birds:length", DIET, "poisson")
    return [*fit.coef.iloc[-2:], fit.deviance]


def peak(tau1: float, tau2: float, gamma: float) -> list[float]:
    return [(tau1 + tau2) / (2 * gamma), np.tanh((tau2 - tau1) / 4)]


def any_cuts(rng: Random, k: int) -> tuple[float, float, float]:
    lower = number(rng, -3, 3)
    return lower, round(lower + number(rng, 0.3, 4), 2), (-1) ** k * number(rng, 0.3, 3)


def ordered(slopes: Change = lambda D: D, variance: Change = full_variance) -> Callable[..., Array]:
    """A scoring step for proportional odds, in which D and V may be made wrongly."""

    def step(X: Array, counts: Array, beta: Array) -> Array:
        q = counts.shape[1] - 1
        U, I = np.zeros(len(beta)), np.zeros((len(beta), len(beta)))
        difference = np.eye(q) - np.eye(q, k=1)
        for x, row in zip(X, counts, strict=True):
            X_i = np.column_stack([-np.eye(q), np.tile(x, (q, 1))])
            Q = special.expit(X_i @ beta)
            mu, change = difference @ Q, slopes(difference @ np.diag(Q * (1 - Q))) @ X_i
            weighted = change.T @ np.linalg.inv(variance(mu))
            U += weighted @ (row[1:] - row.sum() * mu)
            I += row.sum() * weighted @ change
        return beta + np.linalg.solve(I, U)

    return step


ordered_step = ordered()


def any_ordered(rng: Random, k: int) -> tuple[Array, Array, Array]:
    X, q = any_design(rng, k)[:, 1:], 1 + k // 3 % 4
    cuts = (np.cumsum(numbers(rng, 0.5, 1.2, q)) - 1.5).round(2)
    return X, any_table(rng, len(X), q), np.r_[cuts, numbers(rng, -0.4, 0.4, X.shape[1])]


def litter_errors(total: Change = lambda r: r.sum(axis=1)) -> Array:
    """The intercept's standard errors: the Poisson's, and the sandwich's by pup and by litter."""
    residuals, I = LITTERS - LITTERS.mean(), LITTERS.sum()
    return np.array([I**0.5, np.linalg.norm(residuals), np.linalg.norm(total(residuals))]) / I


def left_out(own_share: float = 1) -> Callable[..., Array]:
    """The jackknife, if so much of a cluster's own information is taken out with it."""

    def errors(X: Array, y: Array, mu: Array, cluster: Array) -> Array:
        I, moves = gram(X, mu), []
        for label in np.unique(cluster):
            inside = cluster == label
            rest = I - own_share * gram(X, mu * inside)
            moves.append(np.linalg.solve(rest, X.T @ ((y - mu) * inside)))
        return np.linalg.norm(moves, axis=0) * np.sqrt(1 - 1 / len(moves))

    return errors


jackknife = left_out()


def with_no_factor(errors: Callable[..., Array]) -> Callable[..., Array]:
    def larger(X: Array, y: Array, mu: Array, cluster: Array) -> Array:
        return errors(X, y, mu, cluster) / np.sqrt(1 - 1 / len(set(cluster)))

    return larger


def by_row(X: Array, y: Array, mu: Array, cluster: Array) -> Array:
    return jackknife(X, y, mu, np.arange(len(y)))


def any_labels(rng: Random, rows: int) -> Array:
    """Clusters of unequal sizes, whose labels have gaps and are not in order."""
    return rng.permutation(np.resize([7.0, 2, 7, 0, 5, 7, 2], rows))


def any_clustered_counts(rng: Random, k: int) -> tuple[Array, ...]:
    """No cluster is the only one that tells of some coefficient."""
    while True:
        X = any_design(rng, k, spare=4)
        mu, cluster = numbers(rng, 0.5, 6, len(X)), any_labels(rng, len(X))
        if all(np.linalg.matrix_rank(X[cluster != label]) == X.shape[1] for label in cluster):
            return X, rng.poisson(mu) + 0.0, mu, cluster


def estimating(
    weight: Callable[[Array, Array], Array] = lambda sd, R: np.linalg.inv(np.outer(sd, sd) * R),
) -> Callable[..., Array]:
    """One step for 0/1 outcomes, in which the inverse of Σ may be made wrongly."""

    def step(X: Array, y: Array, cluster: Array, beta: Array, alpha: float) -> Array:
        mu = special.expit(X @ beta)
        R = np.where(np.equal.outer(cluster, cluster), alpha, 0.0)
        np.fill_diagonal(R, 1)
        change = (mu * (1 - mu))[:, None] * X
        weighted = change.T @ weight(np.sqrt(mu * (1 - mu)), R)
        return beta + np.linalg.solve(weighted @ change, weighted @ (y - mu))

    return step


gee_step = estimating()


def any_clustered_outcomes(rng: Random, k: int) -> tuple[Any, ...]:
    X = any_design(rng, k, spare=3)
    y, beta = rng.integers(0, 2, len(X)) + 0.0, numbers(rng, -0.5, 0.5, X.shape[1])
    alpha = -0.1 if k % 5 == 0 else number(rng, 0.1, 0.8)
    return X, y, any_labels(rng, len(X)), beta, alpha


EXERCISES: dict[str, Exercise] = {
    "9.1": Expression(
        2,
        lambda a, b: [1 / a + 1 / (1 - a - b), 1 / (1 - a - b)],
        cases("mu1 mu2", (0.2, 0.3), (0.5, 0.1)),
        any_probabilities,
        {
            "Those are entries of V itself. Give the entries of its inverse.": (
                lambda a, b: [a * (1 - a), -a * b]
            ),
            "Your entry off the diagonal has the wrong sign. That of V is negative.": (
                lambda a, b: [1 / a + 1 / (1 - a - b), -1 / (1 - a - b)]
            ),
            "You inverted each entry of V. That is not the inverse of a matrix.": (
                lambda a, b: [1 / (a * (1 - a)), -1 / (a * b)]
            ),
        },
        parts=("first entry of the diagonal", "entry off the diagonal"),
    ),
    "9.2": Function(
        3,
        multinomial,
        cases(
            "X counts B",
            (design([0, 1, 2]), [[3, 1, 0], [1, 2, 2], [0, 1, 4]], [[0.2, 0.4], [-0.5, 0.9]]),
        ),
        any_multinomial,
        {
            "Your I has no terms between categories. V is not a diagonal matrix.": (
                functools.partial(multinomial, variance=diagonal_variance)
            ),
            NO_WEIGHTS: one_in_each_row,
            "You have all the intercepts first. Put all of category 1's coefficients first.": (
                by_covariate
            ),
            HESSIAN: lambda *given: [multinomial(*given)[0], -multinomial(*given)[1]],
        },
        parts=("U", "I"),
    ),
    "9.3": Value(
        2,
        lambda: journey(car_share, np.exp(CAR[1] - BUS[1])),
        {
            "Your probability is for the car against walking alone. The bus is a choice too.": (
                lambda: journey(lambda bus, car: car / (1 + car), np.exp(CAR[1] - BUS[1]))
            ),
            "Your probability leaves out walking, whose odds against itself are 1.": (
                lambda: journey(lambda bus, car: car / (bus + car), np.exp(CAR[1] - BUS[1]))
            ),
            "Your odds ratio is for the car against walking. Compare the car with the bus.": (
                lambda: journey(car_share, np.exp(CAR[1]))
            ),
            "You give the change in the log odds. Give the factor for the odds.": (
                lambda: journey(car_share, CAR[1] - BUS[1])
            ),
        },
        parts=("probability of the car", "odds ratio"),
    ),
    "9.4": Value(
        3,
        lambda: diet("factor(length) + fish + birds"),
        {
            "Your model has a straight line for the groups' totals. Each needs its own term.": (
                lambda: diet("length + fish + birds")
            ),
            "Your model has no term for the groups' totals, which were fixed.": (
                lambda: diet("fish + birds")
            ),
            "Your two lines have no intercepts. Each food but the baseline needs one.": (
                lambda: diet("factor(length)")
            ),
        },
        parts=("slope for fish", "slope for birds", "deviance"),
    ),
    "9.5": Expression(
        3,
        peak,
        cases("tau1 tau2 gamma", (1.0, 3.0, 0.5), (-2.0, -0.5, -1.5)),
        any_cuts,
        {
            "Your place is on the hidden scale. Give the x at which γx is there.": (
                lambda a, b, gamma: [(a + b) / 2, peak(a, b, gamma)[1]]
            ),
            "Your place has the wrong sign. The log odds are γx − τ.": (
                lambda a, b, gamma: peak(a, b, -gamma)
            ),
            "Your height uses the whole gap on each side of the centre. Each side has half.": (
                lambda a, b, gamma: [peak(a, b, gamma)[0], np.tanh((b - a) / 2)]
            ),
        },
        parts=("place", "height"),
    ),
    "9.6": Function(
        4,
        ordered_step,
        cases("X counts beta", ([[0], [1], [3]], [[4, 1, 0], [2, 2, 1], [0, 3, 2]], [0, 1, 0.2])),
        any_ordered,
        {
            "Your D is transposed. Its row j holds the slopes of the probability μⱼ.": (
                ordered(slopes=np.transpose)
            ),
            "Your D is diagonal. The probability μⱼ also depends on the next cut.": (
                ordered(slopes=lambda D: np.diag(D.diagonal()))
            ),
            "Your V is diagonal. The shares of one row have negative covariances.": (
                ordered(variance=diagonal_variance)
            ),
            NO_WEIGHTS: lambda X, n, beta: ordered_step(X, n / n.sum(axis=1)[:, None], beta),
            ONLY_THE_STEP: lambda X, counts, beta: ordered_step(X, counts, beta) - beta,
        },
        by_hand=True,
    ),
    "9.7": Value(
        2,
        litter_errors,
        {
            "You averaged each litter's residuals. Its part of the score is their sum.": (
                lambda: litter_errors(lambda r: r.mean(axis=1))
            ),
            "You added down the columns. A litter is a row of the table.": (
                lambda: litter_errors(lambda r: r.sum(axis=0))
            ),
            "Those are the standard errors of the mean. Give those of its logarithm, β.": (
                lambda: litter_errors() * LITTERS.mean()
            ),
            VARIANCE: lambda: litter_errors() ** 2,
        },
        parts=("Poisson", "sandwich by pup", "sandwich by litter"),
    ),
    "9.8": Function(
        3,
        jackknife,
        cases(
            "X y mu cluster",
            (design([0, 1, 2, 3, 1]), [3, 0, 6, 4, 1], [1, 2, 3, 5, 2], [4, 1, 4, 2, 1]),
        ),
        any_clustered_counts,
        {
            "That is the sandwich. Take each cluster's own information out of I.": (
                with_no_factor(left_out(own_share=0))
            ),
            "Each of your moves uses the whole of I. Take the cluster's own part out of it.": (
                left_out(own_share=0)
            ),
            "The factor (N − 1)/N is missing.": with_no_factor(jackknife),
            "You leave out one row at a time. Leave out a whole cluster.": by_row,
            VARIANCE: lambda *given: jackknife(*given) ** 2,
        },
        integers=["y", "cluster"],
    ),
    "9.9": Function(
        4,
        gee_step,
        cases(
            "X y cluster beta alpha",
            (design([0, 1, 2, 3, 1]), [0, 1, 1, 1, 0], [4, 1, 4, 2, 4], [-0.5, 0.6], 0.4),
        ),
        any_clustered_outcomes,
        {
            "That is the ordinary scoring step. The correlation is not in your Σ.": (
                estimating(lambda sd, R: np.diag(1 / sd**2))
            ),
            "Your S holds the variances. It should hold their square roots.": (
                estimating(lambda sd, R: np.linalg.inv(np.outer(sd**2, sd**2) * R))
            ),
            W_INVERTED: estimating(lambda sd, R: np.outer(sd, sd) * R),
            ONLY_THE_STEP: lambda X, y, cluster, beta, a: gee_step(X, y, cluster, beta, a) - beta,
        },
        integers=["y", "cluster"],
        by_hand=True,
    ),
    "9.10": Choice(
        1,
        "c2",
        {
            "a": "The counts of one fish are correlated, and so are the fish of one tank.",
            "b": "The fish of one tank share its water, and also its diet.",
            "d": "That leaves two clusters, and the fit makes the residuals of each add to zero.",
        },
        {
            "1": "More clusters help only if they are independent of each other.",
            "3": "A working correlation may be wrong. The independence of the clusters may not.",
            "4": "The size of the counts does not decide which of them are correlated.",
        },
    ),
    "9.11": Expression(
        4,
        lambda q, alpha: [q / (1 + (q - 1) * alpha), 1 / alpha],
        cases("q alpha", (4.0, 0.5), (1.0, 0.2)),
        lambda rng, k: (float(2 + 3 * k), number(rng, 0.05, 0.95)),
        {
            "Your weight is that of one row. Add up the cluster's q rows.": (
                lambda q, alpha: [1 / (1 + (q - 1) * alpha), 1 / alpha]
            ),
            "Each row is correlated with q − 1 others, and not with q.": (
                lambda q, alpha: [q / (1 + q * alpha), 1 / alpha]
            ),
            "You give variances. A weight is one over a variance.": (
                lambda q, alpha: [(1 + (q - 1) * alpha) / q, alpha]
            ),
        },
        parts=("weight", "limit"),
    ),
}
