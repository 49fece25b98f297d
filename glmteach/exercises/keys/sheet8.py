"""The answers to sheet 8, on the negative binomial and Firth's method, and likely mistakes."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import special, stats

from ...api import GLM, glm
from ...families import NegativeBinomial
from ...numerics.algebra import gram
from ...numerics.arrays import Array
from ...rows import Rows
from ..judging.cases import Case, Random, cases
from ..judging.kinds import Exercise, Expression, Function, Value, one_of_several
from ..judging.steps import Step
from .inputs import any_counts, any_model, design, number, numbers
from .messages import G_FOR_H, NO_OFFSET, NO_WEIGHTS, ONLY_THE_STEP, VARIANCE

NESTS = {
    "height": np.repeat(range(4), 4),
    "mites": [1, 4, 0, 3, 7, 2, 1, 6, 3, 12, 5, 9, 18, 6, 14, 7],
}
ILL, GROUPS = np.array([6, 0]), np.array([15, 14])
# When each remedy is the right one, and what each sign looks like.
REMEDIES = {
    "a": "Firth's method is for a coefficient that has no finite estimate.",
    "b": "The negative binomial is for residuals that spread more as the mean grows.",
    "c": "Quasi-Poisson is for residuals whose spread is too large, but the same at every mean.",
    "d": "Another term is for residuals whose average changes with the mean.",
}
SIGNS = {
    "1": "These residuals are centred near zero at every mean.",
    "2": "These residuals do not form a level band that is much too wide at every mean.",
    "3": "These residuals do not spread more widely about their average at larger means.",
    "4": "In this trace, every coefficient stops changing.",
}


def one_row(V: float, residual: float, slope: float) -> list[float]:
    return [V, residual * slope / V, slope**2 / V]


def derivatives(X: Array, y: Array, offset: Array, beta: Array, k: float) -> list[Array]:
    one = GLM(X, y, NegativeBinomial(shape=k), offset=offset)
    return [one.score(beta), one.observed_information(beta), one.expected_information(beta)]


def reordered(*order: int) -> Callable[..., list[Array]]:
    return lambda *given: [derivatives(*given)[j] for j in order]


def poisson(X: Array, y: Array, offset: Array, beta: Array, k: float) -> list[Array]:
    one = GLM(X, y, offset=offset)
    return [one.score(beta), one.observed_information(beta), one.expected_information(beta)]


def any_shape(rng: Random, k: int) -> Case:
    return {**any_counts(rng, k), "k": number(rng, 0.1, [1, 5, 40][k // 3 % 3])}


def slopes(y: Array, mu: Array, k: float) -> tuple[float, float]:
    """The first and second derivatives of ℓ with respect to k."""
    first, second = (special.polygamma(n, y + k) - special.polygamma(n, k) for n in (0, 1))
    first = first - np.log1p(mu / k) + (mu - y) / (mu + k)
    return first.sum(), np.sum(second + 1 / k - (2 * mu + k - y) / (mu + k) ** 2)


def shape_step(rule: Callable[[float, float, float], float]) -> Callable[..., float]:
    return lambda y, mu, k: rule(k, *slopes(y, mu, k))


def any_sample(rng: Random, k: int) -> tuple[Array, Array, float]:
    """A shape on either side of the maximum, where ℓ is concave in log k and the step matters."""
    while True:
        mu, shape = numbers(rng, 0.5, 12, 3 + k // 3), number(rng, 0.1, 4)
        y = rng.poisson(mu * rng.exponential(size=len(mu))) + 0.0
        s, c = slopes(y, mu, shape)
        if s + shape * c < 0 and 0.1 < abs(s / (s + shape * c)) < 2:
            return y, mu, shape


def mites(twice: int = 2, share: float = 0.5) -> list[Any]:
    small, large = (glm("mites ~ height", NESTS, name) for name in ("poisson", "negative_binomial"))
    statistic = twice * (large.loglik - small.loglik)
    return [large.shape, statistic, share * stats.chi2.sf(statistic, 1)]


def fall_in_deviance() -> list[Any]:
    small, large = (glm("mites ~ height", NESTS, name) for name in ("poisson", "negative_binomial"))
    fall = small.deviance - large.deviance
    return [large.shape, fall, stats.chi2.sf(fall, 1) / 2]


def firth(extra: Callable[[Array, Rows], Array]) -> Callable[..., Array]:
    """A step in which each row's pull gains this function of its leverage."""

    def step(X: Array, y: Array, m: Array, beta: Array) -> Array:
        rows = GLM(X, y, "binomial", weights=m).rows(beta)
        Q = np.linalg.qr(np.sqrt(rows.weight)[:, None] * X)[0]
        pull = rows.pull + extra((Q * Q).sum(axis=1), rows)
        return beta + np.linalg.solve(gram(X, rows.weight), X.T @ pull)

    return step


firth_step = firth(lambda h, r: h * (0.5 - r.mu))


def any_logistic(rng: Random, k: int) -> Case:
    """Grouped or single outcomes, which are often separated."""
    case = any_model(rng, k, ("binomial", "logit"))
    single = {"y": (case["X"][:, 1] > 0) + 0.0, "m": np.ones(len(case["y"]))}
    return {**case, **single} if k % 2 else case


def vaccine(added: Array | float = 0.5, extra_trials: int = 0) -> list[float]:
    mu = (ILL + added) / (GROUPS + 2 * added)
    variance = np.sum(1 / ((GROUPS + extra_trials) * mu * (1 - mu)))
    return [np.diff(special.logit(mu))[0], np.sqrt(variance)]


def rate(T: float, t: float, beta: float, added: float = 0.5) -> list[float]:
    return [T + added - t * np.exp(beta), (T + added) / t]


def independent(y: Array, to_margins: float = 0.5, per_coefficient: float = 0.5) -> Array:
    """The fitted table, if so much is added to each row's and column's total, and to the whole."""
    rows, columns = y.sum(axis=1) + to_margins, y.sum(axis=0) + to_margins
    total = y.sum() + per_coefficient * (sum(y.shape) - 1)
    return total * np.outer(rows / rows.sum(), columns / columns.sum())


def any_sparse_table(rng: Random, k: int) -> tuple[Array]:
    """Small counts, and often an empty row or column."""
    y = rng.poisson(2, (2 + k % 3, 2 + k // 3 % 3)) + 0.0
    y[-1, -1] += 1
    if k % 2:
        y[0] = 0
    if k % 5 == 0:
        y[:, 0] = 0
    return (y,)


EXERCISES: dict[str, Exercise] = {
    "8.1": Expression(
        3,
        lambda y, mu, k: one_row(mu + mu**2 / k, y - mu, 2 * mu**0.5),
        cases("y mu k", (5.0, 2.0, 3.0), (0.0, 6.0, 0.5)),
        lambda rng, k: (float(k), number(rng, 0.2, 9), number(rng, 0.2, 9)),
        {
            "Your u and w are for the log link. Here μ = η².": (
                lambda y, mu, k: one_row(mu + mu**2 / k, y - mu, mu)
            ),
            G_FOR_H: lambda y, mu, k: one_row(mu + mu**2 / k, y - mu, 0.5 / mu**0.5),
            "You have k where 1/k belongs. A large shape should give the Poisson variance.": (
                lambda y, mu, k: one_row(mu + mu**2 * k, y - mu, 2 * mu**0.5)
            ),
        },
        parts=("V", "u", "w"),
    ),
    "8.2": Function(
        3,
        derivatives,
        cases("X y offset beta k", (design([0, 1, 2]), [4, 0, 9], [0.2, 0, -0.3], [0.5, 0.4], 2.0)),
        any_shape,
        {
            "Those are the Poisson's. The shape k must appear in all three.": poisson,
            NO_OFFSET: lambda X, y, offset, beta, k: derivatives(X, y, 0 * offset, beta, k),
            "Your J is I. The log link is not canonical here, so J depends on y.": (
                reordered(0, 2, 2)
            ),
            "J and I are in each other's places. Return U, then J, then I.": (reordered(0, 2, 1)),
            "You have k where 1/k belongs. A large shape should give the Poisson's results.": (
                lambda X, y, offset, beta, k: derivatives(X, y, offset, beta, 1 / k)
            ),
        },
        parts=("U", "J", "I"),
    ),
    "8.3": Function(
        3,
        shape_step(lambda k, s, c: k * np.exp(-s / (s + k * c))),
        cases("y mu k", ([0, 9, 2], [3, 4, 5], 0.5), ([1, 0, 14, 3], [2, 2, 6, 6], 2.0)),
        any_sample,
        {
            "That is Newton's step in k itself. Take the step in log k.": (
                shape_step(lambda k, s, c: k - s / c)
            ),
            "Your second derivative lacks the term k·s. Use the product rule on k·s.": (
                shape_step(lambda k, s, c: k * np.exp(-s / (k * c)))
            ),
            "You return the new log k. Return the new k.": (
                shape_step(lambda k, s, c: np.log(k) - s / (s + k * c))
            ),
            "You step the wrong way. Subtract the first derivative over the second.": (
                shape_step(lambda k, s, c: k * np.exp(s / (s + k * c)))
            ),
        },
        by_hand=True,
    ),
    "8.4": Value(
        2,
        mites,
        {
            "Your p-value is from χ² alone. The Poisson is on the boundary, so halve it.": (
                lambda: mites(share=1)
            ),
            "The likelihood-ratio statistic is twice the gain in ℓ.": lambda: mites(twice=1),
            "You subtracted deviances. Those of different families cannot be compared.": (
                fall_in_deviance
            ),
        },
        parts=("shape", "statistic", "p-value"),
    ),
    "8.5": Expression(
        2,
        rate,
        cases("T t beta", (3.0, 2.0, 0.4), (0.0, 5.0, -1.0)),
        lambda rng, k: (float(k), number(rng, 0.5, 9), number(rng, -2, 2)),
        {
            "Those are the ordinary score and the MLE. Add the penalty first.": (
                lambda T, t, beta: rate(T, t, beta, 0)
            ),
            "Your penalty is log I. It should be half of that.": (
                lambda T, t, beta: rate(T, t, beta, 1)
            ),
            "You subtract the penalty. It is added to ℓ.": (
                lambda T, t, beta: rate(T, t, beta, -0.5)
            ),
            "Your estimate is of β. Give the rate, exp(β).": (
                lambda T, t, beta: [rate(T, t, beta)[0], np.log((T + 0.5) / t)]
            ),
        },
        parts=("adjusted score", "estimate of the rate"),
    ),
    "8.6": Step(
        3,
        firth_step,
        cases(
            "X y m beta",
            (design([0, 1, 3]), [0, 0.5, 1], [3, 2, 4], [-0.5, 0.8]),
            (design([1, 2, 3, 4]), [0, 0, 1, 1], [1, 1, 1, 1], [-2, 1]),
        ),
        any_logistic,
        {
            "That is the ordinary scoring step. The leverages are not in your score.": (
                firth(lambda h, r: 0 * h)
            ),
            "You add half the leverage to the successes, but nothing to the trials.": (
                firth(lambda h, r: h / 2)
            ),
            "Your leverages lack the weights w. They should add up to the number of columns.": (
                firth(lambda h, r: h / r.weight * (0.5 - r.mu))
            ),
            "You multiply the adjustment by m. The leverage already includes m.": (
                firth(lambda h, r: r.m * h * (0.5 - r.mu))
            ),
            NO_WEIGHTS: lambda X, y, m, beta: firth_step(X, y, m / m, beta),
            ONLY_THE_STEP: lambda X, y, m, beta: firth_step(X, y, m, beta) - beta,
            "Your score lacks m. Multiply each y − μ by its number of trials.": (
                firth(lambda h, r: h * (0.5 - r.mu) + r.pull / r.m - r.pull)
            ),
        },
        by_hand=True,
        exercise="8.6",
        name="firth_step",
        penalty="firth",
    ),
    "8.7": Value(
        3,
        vaccine,
        {
            "Your standard error counts the added halves as data. Use the real group sizes.": (
                lambda: vaccine(extra_trials=1)
            ),
            "You adjusted only the group with a zero. Both rows have leverage 1.": (
                lambda: vaccine(np.array([0, 0.5]))
            ),
            "You added 1 to each cell. A row gains half a success and half a failure.": (
                lambda: vaccine(1)
            ),
            VARIANCE: lambda: np.power(vaccine(), [1, 2]),
        },
        parts=("estimate", "standard error"),
    ),
    "8.8": one_of_several("b3", REMEDIES, SIGNS),
    "8.9": one_of_several("a4", REMEDIES, SIGNS),
    "8.10": one_of_several("d1", REMEDIES, SIGNS),
    "8.11": Function(
        4,
        independent,
        cases("y", ([[0, 0], [1, 5]],), ([[2, 0, 1], [4, 0, 3]],)),
        any_sparse_table,
        {
            "That is the ordinary fit, with no penalty.": lambda y: independent(y, 0, 0),
            "You add a half to every cell. That is Firth's fit only if every leverage is 1.": (
                lambda y: independent(y + 0.5, 0, 0)
            ),
            "Your shares are right, but your table adds up to the observed total.": (
                lambda y: independent(y, 0.5, 0)
            ),
            "Your penalty is log det I. It should be half of that.": lambda y: independent(y, 1, 1),
        },
        count=18,
        integers=["y"],
        by_hand=True,
    ),
}
