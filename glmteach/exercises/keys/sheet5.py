"""The answers to sheet 5, on large samples and inference, and their likely mistakes."""

from functools import partial
from typing import Any

import numpy as np
from scipy import optimize, special, stats

from ...api import GLM, Fit, glm
from ...datasets import load
from ...numerics.arrays import Array
from ..judging.cases import Random, cases
from ..judging.compare import Part
from ..judging.kinds import Choice, Exercise, Expression, Function, Value
from .inputs import any_covariance, design, number, numbers
from .messages import VARIANCE

Z, CHI2 = special.ndtri(0.975), special.chdtri(2, 0.05)
COVARIANCE = np.array([[0.09, -0.03], [-0.03, 0.04]])
DOSES, KILLED = np.arange(1, 6), np.array([1, 1, 3, 4, 7])
APHIDS = GLM(design(DOSES), KILLED / 10, "binomial", weights=[10] * 5)
BENDS = np.diff(np.eye(5), 2, axis=0)[:, 1:]  # the youngest band's coefficient is fixed at zero


def summarise(hits: Any, failed: Any, power: float = 0.5) -> list[float]:
    rate = np.mean(hits)
    return [rate, (rate * (1 - rate) / len(hits)) ** power, np.sum(failed)]


def coverage(
    estimates: Array, errors: Array, truth: float, power: float = 0.5, z: float = Z
) -> list[float]:
    failed = np.isnan(estimates)
    return summarise((np.abs(estimates - truth) <= z * errors)[~failed], failed, power)


def exact_study(slope: bool = True) -> Array:
    """The share with no estimate, and the coverage among the rest, over all 11 × 11 outcomes."""
    s = np.arange(1, 10)
    chance = np.outer(*(stats.binom.pmf(s, 10, special.expit(eta)) for eta in (-1, 1.5)))
    log_odds, variance = np.log(s / (10 - s)), 1 / s + 1 / (10 - s)
    error = log_odds - log_odds[:, None] - 2.5 if slope else log_odds[:, None] + np.ones(9)
    covered = np.abs(error) <= Z * np.sqrt(slope * variance + variance[:, None])
    return np.array([1 - chance.sum(), chance[covered].sum() / chance.sum()])


def wald(beta: Array, C: Array, A: Array, zeta: Array) -> float:
    return float((A @ beta - zeta) @ np.linalg.solve(A @ C @ A.T, A @ beta - zeta))


def by_age(age: str = "factor(age)") -> Fit:
    return glm(f"deaths ~ {age} + smoker + offset(log(person_years))", load("doctors"))


def age_test(rows: Array) -> list[float]:
    """The rows are for the last coefficients before smoking."""
    test = by_age().wald_test(np.pad(rows, [(0, 0), (5 - rows.shape[1], 1)]))
    return [test.statistic, test.df]


def spreads(matrix: Array = COVARIANCE) -> Array:
    return np.sqrt(np.linalg.eigvalsh(matrix)[::-1])


def median_dose(beta: Array, C: Array, power: float = 0.5) -> Array:
    gradient = np.array([-1 / beta[1], beta[0] / beta[1] ** 2])
    return -beta[0] / beta[1] + Z * (gradient @ C @ gradient) ** power * np.array([0, -1, 1])


def three_tests(total: float, n: int, mu0: float) -> Array:
    expected, log_ratio = n * mu0, np.log(total / (n * mu0))
    ratio = 2 * (total * log_ratio - total + expected)
    return np.array([total * log_ratio**2, ratio, (total - expected) ** 2 / expected])


def any_study(rng: Random, k: int) -> tuple[Array, Array, float]:
    """Some intervals only just cover, and some only just miss. There may be many failures."""
    n, truth = 3 + k, number(rng, -3, 3)
    distance = rng.choice([0.3, 1.2, 1.7, 1.93, 1.95, 1.97, 1.99, 2.3, 4], n) * rng.choice(
        [-1, 1], n
    )
    errors = rng.choice([0.1, 0.5, 1, 2], n)
    errors[rng.permutation(n)[: k % 4 * n // 5]] = np.nan
    return (truth + distance * errors).round(3), errors, truth


def any_hypothesis(rng: Random, k: int) -> tuple[Array, ...]:
    p = 2 + k % 3
    while True:
        A = rng.integers(-2, 3, (rng.integers(1, p + 1), p)) + 0.0
        if np.linalg.matrix_rank(A) == len(A):
            return numbers(rng, -4, 4, p), any_covariance(rng, p), A, numbers(rng, -2, 2, len(A))


def any_curve(rng: Random, k: int) -> tuple[Array, Array]:
    """Wide intervals, but no end so near zero that 1.96 and 1.95996 would give different ends."""
    while True:
        beta = np.array([number(rng, -6, 6), number(rng, 0.5, 3) * (-1) ** k])
        C = any_covariance(rng, 2) / 10
        if (size := np.abs(median_dose(beta, C))).min() > 0.05 * size.max():
            return beta, C


def aphid_dose() -> Array:
    fit = APHIDS.fit()
    return median_dose(fit.coef.to_numpy(), fit.cov().to_numpy())


def profile_ends(cut: float = Z**2, refit: bool = True) -> list[float]:
    """The two median doses at which the deviance has risen by `cut`."""
    best, centre = APHIDS.fit(), aphid_dose()[0]

    def excess(dose: float) -> float:
        held = GLM((DOSES - dose)[:, None], APHIDS.y, "binomial", weights=APHIDS.weights)
        deviance = held.fit().deviance if refit else held.deviance(best.coef.to_numpy()[1:])
        return deviance - best.deviance - cut

    return [optimize.brentq(excess, centre, far, xtol=1e-7) for far in (2, 20)]


EXERCISES: dict[str, Exercise] = {
    "5.1": Value(
        1,
        lambda: 0.95 * 0.05 / 0.002**2,
        {
            "That is for a rate of one half. You know roughly what the rate will be.": (
                lambda: 0.25 / 0.002**2
            ),
            "You set the variance of the rate, not its standard error, to the target.": (
                lambda: 0.95 * 0.05 / 0.002
            ),
            "That is for a margin of 1.96 errors. One error is asked for.": (
                lambda: 0.95 * 0.05 * (Z / 0.002) ** 2
            ),
        },
    ),
    "5.2": Function(
        2,
        coverage,
        cases(
            "estimates errors truth",
            ([0.9, 2.0, np.nan, -0.5, 1.2], [0.2, 0.3, np.nan, 0.4, 0.5], 1.0),
            ([3, 1, 5.5, 4, 2.4, 3.1], [1, 0.5, 1, 2, 0.4, 0.1], 3.0),
        ),
        any_study,
        {
            "Your rate counts each failed replicate as a miss. Report them separately.": (
                lambda b, se, truth: summarise(np.abs(b - truth) <= Z * se, np.isnan(b))
            ),
            "You notice an interval only when it is too high. It can miss on either side.": (
                lambda b, se, truth: coverage(np.maximum(b, truth), se, truth)
            ),
            VARIANCE: lambda b, se, truth: coverage(b, se, truth, power=1),
            "Your N includes the failed replicates, which took no part in the rate.": (
                lambda b, se, truth: coverage(b, se, truth) * np.sqrt([1, np.isfinite(b).mean(), 1])
            ),
            "Your intervals are for 90%. Use 1.96 standard errors.": partial(coverage, z=1.645),
            "Your intervals are 2 standard errors on each side. Use 1.96.": partial(coverage, z=2),
            "Your intervals are one standard error on each side. Use 1.96.": partial(coverage, z=1),
            "Your rate counts each failed replicate as covering. Report them separately.": (
                lambda b, se, truth: summarise(~(np.abs(b - truth) > Z * se), np.isnan(b))
            ),
            "Your last number is the share that failed. Give how many failed.": (
                lambda b, se, truth: np.divide(coverage(b, se, truth), [1, 1, len(b)])
            ),
        },
        parts=("coverage", "Monte Carlo error", Part("number of failures", rtol=0)),
    ),
    "5.3": Value(
        3,
        exact_study,
        {
            "Your coverage counts each failure as a miss. Take it among those with an estimate.": (
                lambda: exact_study() * [1, 1 - exact_study()[0]]
            ),
            "That is the intercept's coverage. The slope is the second coefficient.": (
                lambda: exact_study(slope=False)
            ),
            "Your first number is the share that do have an estimate.": (
                lambda: np.abs(exact_study() - [1, 0])
            ),
            "Your coverage is too high, by about as much as if each failure counted as "
            "covering. Leave the failures out, and give three significant figures.": (
                lambda: [exact_study()[0], 1 - np.prod(1 - exact_study())]
            ),
        },
        # Each allows about four of its own Monte Carlo errors, after rounding to three figures.
        parts=(Part("share with no estimate", 0, 0.005), Part("coverage", 0, 0.0024)),
    ),
    "5.4": Choice(
        1,
        "c1",
        {
            "a": "Which data sets were in the count, and which were not?",
            "b": "With a very large number of replicates, the Monte Carlo error is very small.",
        },
        {
            "2": "An interval's width falls with the size of each data set, not with their number.",
            "3": "The logit link is canonical, so J and I are the same matrix here.",
            "4": "The data were drawn from the very model that was fitted.",
        },
    ),
    "5.5": Expression(
        3,
        lambda ybar, mu, n: np.sqrt(ybar / mu),
        cases("ybar mu n", (3.0, 2.0, 10.0), (0.4, 1.5, 25.0)),
        lambda rng, k: (number(rng, 0.1, 9), number(rng, 0.1, 9), k + 2.0),
        {
            "That is the ratio of the informations. A statistic uses the square root.": (
                lambda ybar, mu, n: ybar / mu
            ),
            "That is upside down, or is for the parameter μ and not log μ.": (
                lambda ybar, mu, n: np.sqrt(mu / ybar)
            ),
        },
    ),
    "5.6": Function(
        2,
        wald,
        cases(
            "beta C A zeta",
            ([1, 3], [[2, 1], [1, 4]], [[1, -1]], [0.5]),
            ([1, 2, 4], [[2, 1, 0], [1, 3, 1], [0, 1, 5]], [[0, 1, 0], [1, 0, -2]], [1, -3]),
        ),
        any_hypothesis,
        {
            "ζ is left out.": lambda beta, C, A, zeta: wald(beta, C, A, 0 * zeta),
            "The covariance of Aβ is not inverted.": (
                lambda b, C, A, zeta: (A @ b - zeta) @ A @ C @ A.T @ (A @ b - zeta)
            ),
            "You invert C before applying A. The inverse of ACAᵀ is not AC⁻¹Aᵀ.": (
                lambda b, C, A, zeta: (A @ b - zeta) @ A @ np.linalg.solve(C, A.T) @ (A @ b - zeta)
            ),
            "You add up separate tests. That ignores the correlation between them.": (
                lambda b, C, A, zeta: np.sum((A @ b - zeta) ** 2 / np.diag(A @ C @ A.T))
            ),
        },
    ),
    "5.7": Value(
        3,
        lambda: age_test(BENDS),
        {
            "That tests that age has no effect at all. A straight line may have any slope.": (
                lambda: age_test(np.eye(4))
            ),
            "The youngest band must be on the line too. Its coefficient is fixed at zero.": (
                lambda: age_test(BENDS[1:])
            ),
            "You took the intercept as the youngest band's effect. That effect is fixed at zero.": (
                lambda: age_test(np.diff(np.eye(5), 2, axis=0))
            ),
            "Your statistic is right. Its degrees of freedom are the number of rows of A.": (
                lambda: [age_test(BENDS)[0], 4]
            ),
            "That is the likelihood-ratio statistic. Give Wald's.": (
                lambda: [by_age("age").deviance - by_age().deviance, 3]
            ),
            "Your statistic is divided by its degrees of freedom, as for an F test. "
            "Do not divide.": (lambda: np.divide(age_test(BENDS), [3, 1])),
            "That tests that the four older bands are equal. A straight line may have any slope.": (
                lambda: age_test(np.diff(np.eye(4), axis=0))
            ),
        },
        parts=("statistic", Part("degrees of freedom", rtol=0)),
    ),
    "5.8": Value(
        2,
        lambda: np.sqrt(CHI2) * spreads(),
        {
            "You used 1.96, which is for one coefficient at a time.": lambda: Z * spreads(),
            "The eigenvalues are variances, and a length needs a standard deviation.": (
                lambda: np.sqrt(CHI2) * spreads() ** 2
            ),
            "Those are the squares of the half-lengths.": lambda: CHI2 * spreads() ** 2,
            "You used the diagonal of C. The ellipse is tilted.": (
                lambda: np.sqrt(CHI2 * np.diag(COVARIANCE))
            ),
            "You used the eigenvalues of the inverse of C.": lambda: (
                np.sqrt(CHI2) / spreads()[::-1]
            ),
        },
    ),
    "5.9": Function(
        3,
        median_dose,
        cases(
            "beta C",
            ([-3, 2], [[0.5, -0.2], [-0.2, 0.1]]),
            ([1, 0.5], [[0.09, 0.01], [0.01, 0.004]]),
            ([4, -1.6], [[0.8, -0.3], [-0.3, 0.15]]),
        ),
        any_curve,
        {
            "The covariance between the two coefficients is left out.": (
                lambda beta, C: median_dose(beta, np.diag(np.diag(C)))
            ),
            "One entry of your gradient has the wrong sign.": (
                lambda beta, C: median_dose(beta, C * [[1, -1], [-1, 1]])
            ),
            VARIANCE: lambda beta, C: median_dose(beta, C, power=1),
        },
        parts=("estimate", "lower end", "upper end"),
    ),
    "5.10": Function(
        3,
        three_tests,
        cases("total n mu0", (12, 4, 2.0), (3, 10, 1.5), (250, 100, 2.2)),
        lambda rng, k: (1 + k**2, int(rng.integers(1, 5 + 4 * k)), number(rng, 0.1, 6)),
        {
            "Your Wald statistic is for the parameter μ. The model's parameter is log μ.": (
                lambda t, n, mu0: [(t - n * mu0) ** 2 / t, *three_tests(t, n, mu0)[1:]]
            ),
            "Your Wald statistic has I at the null value. It belongs at the estimate.": (
                lambda t, n, mu0: three_tests(t, n, mu0) * [n * mu0 / t, 1, 1]
            ),
            "The likelihood-ratio statistic is twice the fall in ℓ.": (
                lambda t, n, mu0: three_tests(t, n, mu0) * [1, 0.5, 1]
            ),
            "Your score statistic has I at the estimate. It needs no estimate.": (
                lambda t, n, mu0: three_tests(t, n, mu0) * [1, 1, n * mu0 / t]
            ),
        },
        parts=("Wald statistic", "likelihood-ratio statistic", "score statistic"),
    ),
    "5.11": Value(
        4,
        profile_ends,
        {
            "That is the delta-method interval, which is symmetric. Follow the deviance itself.": (
                lambda: aphid_dose()[1:]
            ),
            "You hold the slope at its estimate. Fit it again for each median dose.": (
                lambda: profile_ends(refit=False)
            ),
            "Your cut-off is half of the right one. The deviance is already twice a fall in ℓ.": (
                lambda: profile_ends(Z**2 / 2)
            ),
            "Your cut-off is from χ² on two degrees of freedom. Only one parameter is held.": (
                lambda: profile_ends(float(CHI2))
            ),
        },
        parts=[Part(labels=("the lower end", "the upper end"))],
    ),
}
