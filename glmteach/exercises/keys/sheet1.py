"""The answers to sheet 1, on the score, and their likely mistakes."""

from typing import Any

import numpy as np
from scipy.special import gammaln, lambertw

from ...api import GLM
from ...families import Family
from ...links import Link
from ...numerics.arrays import Array
from ..judging.cases import Code, Random, cases
from ..judging.kinds import Choice, Exercise, Expression, Function, Value
from .inputs import any_counts, any_model, design, model, models, number, numbers
from .messages import G_FOR_H, NO_OFFSET, NO_PHI, NO_WEIGHTS, TIMES_V

NIGHTS, MOTHS, AT = design([-2, -1, 0, 1, 2, 3]), np.array([2, 5, 4, 9, 11, 20]), [1.5, 0.4]
UNLIT, LIT = np.array([3, 5, 4, 8]), np.array([9, 14, 13])
PLOTS, SIZES, MEANS = design([0, 1, 2]), np.array([5, 2, 8]), np.array([2.4, 6.5, 9.25])
TIMES, FOXES = np.arange(1, 6), np.array([42, 21, 9, 3, 1])
SEEN, SIGHTINGS = FOXES.sum(), FOXES @ TIMES
FITTED = np.exp(PLOTS @ [1, 0.5])


def score(
    X: Array, y: Array, m: Array, offset: Array, beta: Array, phi: float, family: Family, link: Link
) -> Array:
    return model(X, y, m, family, link, offset).score(beta, phi)


def misweighted(slope_power: int, variance_power: int, at: str = "eta") -> Any:
    """The score with h′ and V raised to the wrong powers, or h′ taken at the wrong place."""

    def wrong(
        X: Array, y: Array, m: Array, offset: Array, beta: Array, phi: float, *pair: Any
    ) -> Array:
        rows = model(X, y, m, pair[0], pair[1], offset).rows(beta)
        slope = pair[1].h_prime(getattr(rows, at))
        return X.T @ (m * rows.residual * slope**slope_power * rows.variance**variance_power) / phi

    return wrong


def gaussian(mu: float, slope: float, x: float, y: float, beta: float, phi: float) -> list[float]:
    return [(y - x * beta) * x / phi, (y - mu) * slope * x / phi]


def any_groups(rng: Random, k: int) -> tuple[Array, Array, Code]:
    links = [
        "np.log",
        "lambda mu: mu",
        "lambda mu: 1 / mu**2",
        "lambda mu: np.log(-np.log(1 - mu))",
    ]
    y0, y1 = (numbers(rng, 0.05, 0.95, rng.integers(2, 4 + k // 4)) for _ in range(2))
    return y0, y1, Code(links[k % 4])


def any_gaussian(rng: Random, k: int) -> tuple[float, ...]:
    sign = -1 if k % 4 == 3 else 1  # the sheet promises only that xβ is positive
    return (
        sign * number(rng, 0.2, 3),
        number(rng, -3, 6),
        sign * number(rng, 0.2, 3),
        number(rng, 0.2, 4),
    )


def fox_rate() -> float:
    """The positive root of λ = ȳ(1 − exp(−λ)), which Lambert's function gives."""
    mean = SIGHTINGS / SEEN
    return float(mean + lambertw(-mean * np.exp(-mean)).real)


def foxes(rate: float) -> list[float]:
    return [rate, SEEN / np.expm1(rate)]


EXERCISES: dict[str, Exercise] = {
    "1.1": Value(
        1,
        lambda: GLM(NIGHTS, MOTHS).loglik(AT),
        {
            "The terms log(y!) are left out. They do not move the maximum, but are asked for.": (
                lambda: GLM(NIGHTS, MOTHS).loglik(AT) + gammaln(MOTHS + 1).sum()
            ),
            "You have used the linear predictor as the mean. The link is the log.": (
                lambda: GLM(NIGHTS, MOTHS, link="identity").loglik(AT)
            ),
        },
    ),
    "1.2": Function(
        2,
        lambda X, y, beta: GLM(X, y).score(beta),
        cases(
            "X y beta",
            (design([0, 1, 2]), [1, 4, 3], [0.5, 0.2]),
            (NIGHTS, MOTHS.tolist(), AT),
            (design([1, 2, 3, 4], [0, 1, 1, 0]), [0, 2, 7, 3], [0.3, 0.1, -0.4]),
        ),
        any_counts,
        {
            "The sign is reversed. The score is the gradient of ℓ, and points uphill.": (
                lambda X, y, beta: -GLM(X, y).score(beta)
            ),
            "The factor h′(η) is missing. For this link it is not 1.": (
                lambda X, y, beta: X.T @ (y / np.exp(X @ beta) - 1)
            ),
            G_FOR_H: lambda X, y, beta: X.T @ ((y - np.exp(X @ beta)) / np.exp(X @ beta) ** 2),
            "You have used the linear predictor as the mean. Apply the inverse link first.": (
                lambda X, y, beta: X.T @ (y - X @ beta)
            ),
        },
    ),
    "1.3": Expression(
        2,
        lambda theta, mu: (-np.log(1 - np.exp(theta)), mu + mu**2),
        cases("theta mu", (-0.5, 2.0), (-1.3, 0.4), (-0.1, 7.0)),
        lambda rng, k: (number(rng, -3, -0.05), number(rng, 0.1, 9)),
        {
            "Check the sign of b. In (1.3) it is subtracted from yθ.": (
                lambda theta, mu: (np.log(1 - np.exp(theta)), mu + mu**2)
            ),
            "Your V is b″ written in terms of θ. The variance function is a function of μ.": (
                lambda theta, mu: (-np.log(1 - np.exp(theta)), 1 / (2 * np.sinh(theta / 2)) ** 2)
            ),
            "Your b is written in terms of μ. It is asked for as a function of θ.": (
                lambda theta, mu: (np.log(1 + mu), mu + mu**2)
            ),
            "Your V is the binomial's. Recheck the signs as you differentiate b.": (
                lambda theta, mu: (-np.log(1 - np.exp(theta)), mu - mu**2)
            ),
        },
        parts=("b", "V"),
    ),
    "1.4": Value(
        2,
        lambda: GLM(design([0] * 4 + [1] * 3), [*UNLIT, *LIT]).fit().coef,
        {
            "Those are the fitted means. The coefficients are on the scale of the link.": (
                lambda: [UNLIT.mean(), LIT.mean()]
            ),
            "Your second number is the lit traps' η. That is the sum of both coefficients.": (
                lambda: np.log([UNLIT.mean(), LIT.mean()])
            ),
            "You have used the groups' totals, and the groups are not the same size.": (
                lambda: np.log([UNLIT.sum(), LIT.sum() / UNLIT.sum()])
            ),
            "You have averaged the logarithms. The link acts on the mean, not on the data.": (
                lambda: np.diff([0, np.log(UNLIT).mean(), np.log(LIT).mean()])
            ),
        },
    ),
    "1.5": Function(
        3,
        lambda y0, y1, g: np.diff([0, g(y0.mean()), g(y1.mean())]),
        cases(
            "y0 y1 g",
            ([1, 7], [4, 9, 14], Code("np.sqrt")),
            ([2, 3, 7], [10, 20], Code("lambda mu: 1 / mu")),
            ([0.1, 0.3], [0.5, 0.9], Code("lambda mu: np.log(mu / (1 - mu))")),
        ),
        any_groups,
        {
            "Your second number is the second group's η. That is the sum of both coefficients.": (
                lambda y0, y1, g: [g(y0.mean()), g(y1.mean())]
            ),
            "You applied g to the difference of the means. Effects add on the scale of g.": (
                lambda y0, y1, g: [g(y0.mean()), g(y1.mean() - y0.mean())]
            ),
            "You have averaged g(y). The link acts on the mean, not on the data.": (
                lambda y0, y1, g: np.diff([0, g(y0).mean(), g(y1).mean()])
            ),
        },
    ),
    "1.6": Expression(
        2,
        lambda x, y, beta, phi: gaussian((x * beta) ** 2, 2 * x * beta, x, y, beta, phi),
        cases("x y beta phi", (2.0, 3.0, 0.7, 0.5), (0.6, 5.0, 3.0, 2.0), (1.5, -1.0, 1.1, 4.0)),
        any_gaussian,
        {
            G_FOR_H: lambda x, y, b, phi: gaussian((x * b) ** 2, 1 / (2 * x * b), x, y, b, phi),
            "You have taken μ = √η. The link is the square root, so its inverse gives the mean.": (
                lambda x, y, b, phi: gaussian((x * b) ** 0.5, 0.5 / (x * b) ** 0.5, x, y, b, phi)
            ),
            "The factor h′(η) is missing from the second score.": (
                lambda x, y, b, phi: gaussian((x * b) ** 2, 1, x, y, b, phi)
            ),
            NO_PHI: (lambda x, y, b, phi: gaussian((x * b) ** 2, 2 * x * b, x, y, b, 1)),
        },
        parts=("score for the identity link", "score for the square-root link"),
    ),
    "1.7": Value(
        2,
        lambda: GLM(PLOTS, MEANS, weights=SIZES).score([1, 0.5]),
        {
            NO_WEIGHTS: lambda: PLOTS.T @ (MEANS - FITTED),
            "You compared each group's total with the mean of one plot. Scale both by m.": (
                lambda: PLOTS.T @ (SIZES * MEANS - FITTED)
            ),
        },
    ),
    "1.8": Function(
        3,
        score,
        models("X y m offset beta phi family link"),
        any_model,
        {
            G_FOR_H: misweighted(-1, -1),
            "You evaluate h′ at the mean. It is a function of η.": misweighted(1, -1, at="mu"),
            "The factor h′/V is missing. It is 1 only for the canonical link.": misweighted(0, 0),
            TIMES_V: misweighted(1, 1),
            "The factor h′(η) is missing. It comes from the step from η to μ.": misweighted(0, -1),
            NO_WEIGHTS: lambda X, y, m, *rest: score(X, y, m / m, *rest),
            NO_OFFSET: lambda X, y, m, offset, *rest: score(X, y, m, 0 * offset, *rest),
            NO_PHI: (
                lambda X, y, m, offset, beta, phi, *rest: score(X, y, m, offset, beta, 1, *rest)
            ),
        },
    ),
    "1.9": Choice(
        1,
        "c2",
        {
            "a": "Could the totals have failed to agree? Write out the intercept's score equation.",
            "b": "Agreement could count for the link only if another data set might disagree.",
        },
        {
            "1": "That is about an average over data sets. These totals agree exactly.",
            "3": "The sample's size plays no part. The same happens with a million nights.",
            "4": "Lesson 02 has a probit fit whose fitted total is not the observed one.",
        },
    ),
    "1.10": Value(
        4,
        lambda: foxes(fox_rate()),
        {
            "Your rate is the mean of the counts that were seen. That estimates μ, and not λ.": (
                lambda: foxes(SIGHTINGS / SEEN)
            ),
            "Your rate is right. But the chance of a zero is a share of all the foxes, and not "
            "of those that were seen.": lambda: [fox_rate(), SEEN * np.exp(-fox_rate())],
            "Your second number is all the foxes. Give only those that were never seen.": (
                lambda: np.add(foxes(fox_rate()), [0, SEEN])
            ),
            "Your first number is θ. Give λ.": lambda: [np.log(fox_rate()), foxes(fox_rate())[1]],
        },
        parts=("rate", "number never seen"),
    ),
}
