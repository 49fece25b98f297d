"""The answers to sheet 7, on reading and comparing models, and their likely mistakes."""

from collections.abc import Callable
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats
from scipy.special import expit

from ...api import GLM, glm
from ...numerics.algebra import gram
from ...numerics.arrays import Array
from ..judging.cases import Random, cases
from ..judging.compare import Part
from ..judging.kinds import Choice, Exercise, Expression, Function, Value
from .inputs import any_design, design, number, numbers
from .messages import VARIANCE

RISKS = expit(-3.2 + 0.04 * 60 + np.array([0, 0.9]))
FALLS, COLUMNS = -np.diff([196.4, 151.1, 118.6, 109.3]), np.array([3, 1, 3])
TERMS = ("site", "depth", "site:depth")
SEEDS = pd.DataFrame(
    product(["clay", "loam", "sand"], ["plain", "soaked"], ["failed", "grew"]),
    columns=["soil", "seed", "result"],
).assign(count=[31, 14, 11, 9, 12, 23, 6, 44, 19, 6, 27, 21])
SEEDLINGS = pd.DataFrame(
    product(["clay", "loam"], ["plain", "soaked"], ["failed", "weak", "strong"]),
    columns=["soil", "seed", "result"],
).assign(count=[26, 15, 7, 8, 5, 9, 7, 9, 8, 9, 14, 31])
WRONG_DENOMINATOR = "Your p-value has the wrong degrees of freedom in the denominator of F."


def effects(log_odds: float = 0.4, risks: Array = RISKS) -> list[float]:
    return [np.exp(log_odds), risks[1] - risks[0], risks[1] / risks[0]]


def predictors(X: Array, beta: Array, j: int) -> Array:
    """Each row's η with column j at 0, and then at 1."""
    return X @ beta + beta[j] * (np.array([[0], [1]]) - X[:, j])


def difference(eta: Array) -> float:
    return float(np.mean(expit(eta[1]) - expit(eta[0])))


def any_exposure(rng: Random, k: int) -> tuple[Array, Array, int]:
    X = any_design(rng, k)
    j = int(rng.integers(1, X.shape[1]))
    X[:, j] = rng.permutation(np.arange(len(X)) <= rng.integers(len(X) - 1))
    return X, numbers(rng, -2, 2, X.shape[1]), j


def f_tests(dispersion: float = 102.4 / 32, q: Array = COLUMNS, left: int = 32) -> list[Array]:
    F = FALLS / q / dispersion
    return [F, stats.f.sf(F[-1], q[-1], left)]


def other_denominators() -> list[list[Any]]:
    """F is near 1, where the tail hardly depends on them. It may have been rounded first."""
    F = f_tests()[0]
    others = [left for left in range(1, 41) if left != 32]
    tails = [stats.f.sf(F[-1].round(places), 3, others) for places in (2, 3, 4, 5)]
    return [[F, p] for p in np.array(tails).ravel()]


def variety_test(q: int = 4, left: int = 8, scatter: float = 9.3) -> list[float]:
    F = (41.7 - 9.9) / q / (scatter / left)
    return [F, left, stats.f.sf(F, q, left)]


def free_cells(y: Array) -> int:
    return (y.shape[0] * y.shape[1] - 1) * (y.shape[2] - 1)


def joint(y: Array, axis: int = 2) -> Array:
    """The fitted counts, if the factor on this axis is independent of the other two."""
    others = tuple({0, 1, 2} - {axis})
    return y.sum(axis, keepdims=True) * y.sum(others, keepdims=True) / y.sum()


def given_first(y: Array) -> Array:
    """The fitted counts, if the last two factors are independent given the first."""
    return y.sum(2, keepdims=True) * y.sum(1, keepdims=True) / y.sum((1, 2), keepdims=True)


def any_table(rng: Random, k: int) -> tuple[Array]:
    """Sides of unequal lengths, and zeros in cells but not in margins."""
    while True:
        y = rng.poisson(rng.exponential(6, rng.integers(2, 4 + k // 16, 3))) + 0.0
        if y.sum(2).all() and y.sum((0, 1)).all():
            return (y,)


def scale(mu: Array, totals: Array, axis: int) -> Array:
    return mu * np.expand_dims(totals / mu.sum(axis), axis)


def cycling(cycle: Callable[[Array, Array, Array], Array]) -> Callable[..., Array]:
    def fit(start: Array, rows: Array, columns: Array, cycles: int) -> Array:
        for _ in range(cycles):
            start = cycle(start, rows, columns)
        return start

    return fit


rake = cycling(lambda mu, rows, columns: scale(scale(mu, rows, 1), columns, 0))


def any_margins(rng: Random, k: int) -> tuple[Array, Array, Array, int]:
    """Strong associations, so that each cycle counts, and at times a cell that must stay zero."""
    shape = rng.integers(2, 4 + k // 16, 2)
    start = rng.choice([1.0, 2, 5, 400], shape)
    start[0, 0] *= k % 3 > 0
    y = rng.integers(1, 30, shape) * (start > 0) + 0.0
    return start, y.sum(1), y.sum(0), [1, 2, 3, 6, 15][k % 5]


def soaking(terms: str = "soil * seed + soil * result + seed * result") -> list[float]:
    fit = glm(f"count ~ {terms}", SEEDS)
    name = "seedsoaked:resultgrew"
    return [np.exp(fit.coef[name]), fit.se[name], fit.deviance]


def three_results(terms: str = "soil * seed + soil * result", added: str = "seed:result") -> Array:
    small, large = (glm(f"count ~ {terms}{more}", SEEDLINGS) for more in ("", f" + {added}"))
    return np.array([small.deviance - large.deviance, len(large.coef) - len(small.coef)])


def binned(
    used_up: Callable[[Array, Array, Array], float], power: float = 0.5
) -> Callable[..., float]:
    """A bin's residual, if the fit uses up this much of its variance, given X, w and the bin."""

    def residual(X: Array, y: Array, mu: Array, inside: Array) -> float:
        w = mu * (1 - mu)
        return float(inside @ (y - mu) / (inside @ w - used_up(X, w, inside)) ** power)

    return residual


def by_the_fit(X: Array, w: Array, inside: Array) -> float:
    overlap = X.T @ (w * inside)
    return float(overlap @ np.linalg.solve(gram(X, w), overlap))


def by_leverages(X: Array, w: Array, inside: Array) -> float:
    leverages = w * np.diag(X @ np.linalg.solve(gram(X, w), X.T))
    return float(inside @ (w * leverages))


def fitted_bin(X: Array, y: Array, inside: Any) -> tuple[Array, ...]:
    return X, y, GLM(X, y, "binomial").fit().fitted.to_numpy().round(7), inside


def any_bin(rng: Random, k: int) -> tuple[Array, ...]:
    """A fit that exists, and a bin that its columns do not already account for."""
    while True:
        X = any_design(rng, k, spare=6)
        y, inside = rng.integers(0, 2, len(X)) + 0.0, rng.random(len(X)) < 0.4
        is_new = np.linalg.matrix_rank(np.c_[X, inside]) > X.shape[1]
        if is_new and GLM(X, y, "binomial").separation is None:
            given = fitted_bin(X, y, inside)
            if abs(inside @ (y - given[2])) > 0.1:
                return given


EXERCISES: dict[str, Exercise] = {
    "7.1": Value(
        2,
        effects,
        {
            "Your odds ratio is for one year. Ten years add ten times as much to η.": (
                lambda: effects(0.04)
            ),
            "Your first number is the log of the odds ratio.": lambda: [0.4, *effects()[1:]],
            "You multiplied one year's odds ratio by ten. Raise it to the power ten.": (
                lambda: effects(0.04 + np.log(10))
            ),
            "Your risk ratio is a ratio of odds. Divide the two probabilities.": (
                lambda: [*effects()[:2], np.exp(0.9)]
            ),
            "You used the odds as probabilities. A probability is odds/(1 + odds).": (
                lambda: effects(risks=RISKS / (1 - RISKS))
            ),
        },
        parts=("odds ratio", "risk difference", "risk ratio"),
    ),
    "7.2": Function(
        3,
        lambda *given: difference(predictors(*given)),
        cases(
            "X beta j",
            (design([0, 1, 1], [2, -1, 3]), [-1, 1.5, 0.8], 1),
            (design([1, 4, 2, 0], [1, 0, 0, 0]), [0.5, -0.6, -2], 2),
        ),
        any_exposure,
        {
            "You add 1 to the column, so an exposed row goes from 1 to 2. Set it to 0 and to 1.": (
                lambda X, beta, j: difference(X @ beta + [[0], [beta[j]]])
            ),
            "That is the difference for the average row. Average the rows' differences.": (
                lambda X, beta, j: difference(predictors(X, beta, j).mean(axis=1))
            ),
            "You compare the exposed rows with the other rows. Compare each row with itself.": (
                lambda X, beta, j: (
                    expit(X @ beta)[X[:, j] == 1].mean() - expit(X @ beta)[X[:, j] == 0].mean()
                )
            ),
            "That is the average slope of the curve. The change from 0 to 1 is not small.": (
                lambda X, beta, j: beta[j] * np.mean(expit(X @ beta) * expit(-X @ beta))
            ),
            "You always get zero. To have two versions of X, make each with X.copy().": (
                lambda X, beta, j: 0.0
            ),
        },
    ),
    "7.3": Expression(
        3,
        lambda a, b, c, d: (np.log(a * d / (b * c)), 1 / a + 1 / b + 1 / c + 1 / d),
        cases("a b c d", (3.0, 7.0, 2.0, 11.0), (20.0, 5.0, 8.0, 9.0)),
        lambda rng, k: tuple(number(rng, 1, 40) for _ in range(4)),
        {
            "Your estimate is the odds ratio. The coefficient is its logarithm.": (
                lambda a, b, c, d: (a * d / (b * c), 1 / a + 1 / b + 1 / c + 1 / d)
            ),
            "Your variance is one over a diagonal entry of I. Invert the whole matrix.": (
                lambda a, b, c, d: (np.log(a * d / (b * c)), 1 / a + 1 / b)
            ),
            "That is the standard error. Give the variance.": (
                lambda a, b, c, d: (np.log(a * d / (b * c)), np.sqrt(1 / a + 1 / b + 1 / c + 1 / d))
            ),
        },
        parts=("estimate", "variance"),
    ),
    "7.4": Value(
        3,
        f_tests,
        {
            "You have not divided by the dispersion.": lambda: f_tests(1),
            "Your dispersion is from the deviance. Use Pearson's statistic.": (
                lambda: f_tests(109.3 / 32)
            ),
            "Each term has one degree of freedom in your table. Count its columns of X.": (
                lambda: f_tests(102.4 / 36, np.ones(3), 36)
            ),
            "Your F statistics are right, but your p-value is from χ². Use the F distribution.": (
                lambda: [f_tests()[0], stats.chi2.sf(3 * f_tests()[0][-1], 3)]
            ),
            "Your p-value is the lower tail. A large F is the evidence, so take the upper tail.": (
                lambda: [f_tests()[0], 1 - f_tests()[1]]
            ),
            "You count four columns for the four sites. The reference level has no column.": (
                lambda: f_tests(102.4 / 30, np.array([4, 1, 4]), 30)
            ),
        },
        # The p-value's tolerance is what rounding F to two decimals can do.
        parts=(Part("F statistics", labels=TERMS), Part("p-value", 0, 0.0008)),
        near_misses={WRONG_DENOMINATOR: other_denominators},
    ),
    "7.5": Choice(
        1,
        "b2",
        {
            "a": "Ben finds a large fall for income. What is in Ana's model before she adds it?",
            "c": "Both end with the same deviance. Must a term give the same fall in either order?",
        },
        {
            "1": "Both analysts end with the same deviance, so both reached the same fit.",
            "3": "A dispersion would divide every fall by the same number, for both analysts.",
            "4": "Neither analyst fits an interaction, so the table says nothing about one.",
        },
    ),
    "7.6": Function(
        3,
        lambda y: (joint(y), free_cells(y)),
        cases("y", ([[[4, 1], [2, 6]], [[3, 3], [9, 2]]],)),
        any_table,
        {
            "Your fit makes all three factors independent. A and B may be associated.": (
                lambda y: (joint(joint(y), 0), free_cells(y))
            ),
            "Your fit is for A independent of B and C. It is C, the last axis, that is alone.": (
                lambda y: (joint(y, 0), free_cells(y))
            ),
            "Your fitted values are probabilities. They should add up to the total count.": (
                lambda y: (joint(y) / y.sum(), free_cells(y))
            ),
            "Your fit is right, but your second number counts the coefficients.": (
                lambda y: (joint(y), y.size - free_cells(y))
            ),
            "Your fit is right, but you count the intercept twice: once in each margin.": (
                lambda y: (joint(y), free_cells(y) - 1)
            ),
            "Your fit is (17.3), in which C may depend on A. Here C is independent of both.": (
                lambda y: (given_first(y), free_cells(y))
            ),
        },
        parts=("fitted counts", Part("degrees of freedom", rtol=0)),
    ),
    "7.7": Function(
        3,
        rake,
        cases(
            "start rows columns cycles",
            ([[8, 1], [2, 4]], [10, 30], [25, 15], 1),
            ([[9, 1, 3], [1, 6, 2]], [20, 40], [30, 10, 20], 2),
        ),
        any_margins,
        {
            "You scale the columns first. Each cycle begins with the rows.": (
                cycling(lambda mu, rows, columns: scale(scale(mu, columns, 0), rows, 1))
            ),
            "You take both sets of sums from the same table. Add up again after the rows.": (
                cycling(lambda mu, rows, columns: scale(mu, rows, 1) * columns / mu.sum(0))
            ),
            "You do only one cycle. Scaling the columns changes the row totals again.": (
                lambda start, rows, columns, cycles: rake(start, rows, columns, 1)
            ),
            "You start from a table of equal numbers, which loses the odds ratios of `start`.": (
                lambda start, rows, columns, cycles: rake(
                    np.ones_like(start), rows, columns, cycles
                )
            ),
        },
        by_hand=True,
    ),
    "7.8": Value(
        3,
        soaking,
        {
            "Your first number is the log of the odds ratio.": (
                lambda: [np.log(soaking()[0]), *soaking()[1:]]
            ),
            "Your model lacks soil:seed. The logistic model takes those totals as given.": (
                lambda: soaking("seed * result + soil * result")
            ),
            "Your model lacks soil:result, so it does not allow for the soil.": (
                lambda: soaking("soil * seed + seed * result")
            ),
            "Your model has the three-way term, so its odds ratio is for clay alone.": (
                lambda: soaking("soil * seed * result")
            ),
            VARIANCE: lambda: np.power(soaking(), [1, 2, 1]),
        },
        parts=("odds ratio", "standard error", "deviance"),
    ),
    "7.9": Choice(
        1,
        "a4",
        {
            "b": "Your case is either mild or severe. Which hospital does better for each?",
            "c": "Both sets of shares are right. Work them out, and ask why they differ.",
        },
        {
            "1": "The hospitals treated the same number of patients.",
            "2": "North is better for both kinds of case, so no interaction is needed for this.",
            "3": "Overdispersion changes standard errors. It cannot reverse a comparison.",
        },
    ),
    "7.10": Value(
        2,
        variety_test,
        {
            "Your degrees of freedom are those of the smaller model. Use the larger one's.": (
                lambda: variety_test(left=12)
            ),
            "You have not counted the intercept among the coefficients.": (
                lambda: variety_test(left=9)
            ),
            "You count a column for every level. The reference level has no column.": (
                lambda: variety_test(5, 6)
            ),
            "Your dispersion is from the deviance. Use Pearson's statistic.": (
                lambda: variety_test(scatter=9.9)
            ),
        },
        parts=("F", Part("degrees of freedom", rtol=0), "p-value"),
    ),
    "7.11": Value(
        3,
        three_results,
        {
            "That is the fall in the table added over the soils. To allow for the soil, both "
            "models need soil:seed and soil:result.": lambda: three_results("seed + result"),
            "Your larger model lets the effect of soaking differ between the soils.": (
                lambda: three_results(added="soil * seed * result")
            ),
            "Your fall is right. Count the columns that the term adds: result has three levels.": (
                lambda: [three_results()[0], 1]
            ),
        },
        parts=("fall in deviance", Part("degrees of freedom", rtol=0)),
    ),
    "7.12": Function(
        4,
        binned(by_the_fit),
        cases(
            "X y mu inside",
            fitted_bin(design(np.arange(5)), np.array([0.0, 1, 0, 1, 1]), np.arange(5) < 2),
        ),
        any_bin,
        {
            "That is (15.6), which treats the fitted means as if they were known.": (
                binned(lambda X, w, inside: 0)
            ),
            "You correct each row by its own leverage. The residuals are correlated too.": (
                binned(by_leverages)
            ),
            "You add a term for the fit. The fit follows the data, so it reduces the variance.": (
                binned(lambda *given: -by_the_fit(*given))
            ),
            VARIANCE: binned(by_the_fit, power=1),
        },
        count=18,
        integers=["y"],
    ),
}
