"""The answers to sheet 2, on the information, and their likely mistakes."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.special import expit, lambertw

from ...api import GLM
from ...families import Family
from ...links import Link
from ...numerics.algebra import gram
from ...numerics.arrays import Array
from ...rows import Rows
from ..judging.cases import Case, Random, cases
from ..judging.compare import Part
from ..judging.kinds import Choice, Exercise, Expression, Function, Value
from .inputs import (
    any_counts,
    any_covariance,
    any_design,
    any_model,
    design,
    model,
    models,
    number,
    numbers,
)
from .messages import (
    EXPECTED,
    G_FOR_H,
    HESSIAN,
    NO_OFFSET,
    NO_PHI,
    NO_WEIGHTS,
    OBSERVED,
    TIMES_V,
    W_INVERTED,
)

BULBS, BULB_BETA = GLM(design([0, 1, 3, 4]), [2, 1, 9, 5], "exponential", "log"), [0.5, 0.3]
TABLE = GLM(design([0, 1, 2, 3]), [1.5, 3.6, 10.25, 14], "poisson", "sqrt", [2, 5, 4, 1])
FIVE = [
    f"the {name} family"
    for name in ("Gaussian", "Poisson", "binomial", "Gamma", "inverse Gaussian")
]
KEEP_PHI = "You have put φ = 1 for the Poisson and binomial. That is true, but keep it as a symbol."
ROWS = TABLE.rows([1, 1])


def rates(X: Array, y: Array, offset: Array, beta: Array, sign: int = 1) -> list[Array]:
    mu = np.exp(X @ beta + offset)
    return [np.log(mu), X.T @ (y - mu), sign * gram(X, mu), sign * gram(X, mu)]


def table(pull: Array, weight: Array) -> list[Array]:
    return [TABLE.X.T @ pull, gram(TABLE.X, weight)]


def variances(mu: float) -> Array:
    return np.array([1, mu, mu * (1 - mu), mu**2, mu**3])


def per_family(V: Array, residual: float, m: Any, slope: float, square: float) -> list[Array]:
    return [m * residual * slope / V, m * square / V]


def fixed_phi(phi: float) -> Array:
    return np.array([phi, 1, 1, phi, phi])


def observed(X: Array, y: Array, m: Array, beta: Array, family: Family, link: Link) -> Array:
    return model(X, y, m, family, link).observed_information(beta)


def expected(X: Array, y: Array, m: Array, beta: Array, family: Family, link: Link) -> Array:
    return model(X, y, m, family, link).expected_information(beta)


def curvature(recipe: Callable[[Rows, Array, Array], Array]) -> Callable[..., Array]:
    """J with this recipe for each row, from the rows and the two terms of a′ in (3.4)."""

    def wrong(X: Array, y: Array, m: Array, beta: Array, family: Family, link: Link) -> Array:
        rows = model(X, y, m, family, link).rows(beta)
        link_term = link.h_double_prime(rows.eta) / rows.variance
        return gram(
            X, recipe(rows, link_term, family.variance_prime(rows.mu) * rows.theta_prime**2)
        )

    return wrong


def a_prime(recipe: Callable[[Rows, Array, Array], Array]) -> Callable[..., Array]:
    """J with this recipe for a′ alone."""
    return curvature(
        lambda r, first, second: r.weight - r.m * r.residual * recipe(r, first, second)
    )


def moments(X: Array, d: Array, s: Array, gap: Array, C: Any) -> list[Array]:
    return [(X.T * d / s) @ gap, (X.T * d / s) @ C @ (X.T * d / s).T, gram(X, d**2 / s)]


def any_rates(rng: Random, k: int) -> Case:
    case = any_counts(rng, k)
    return {**case, "t": numbers(rng, 0.1, 9, len(case["y"]))}


def any_row(rng: Random, k: int) -> Case:
    y, mu = numbers(rng, 0.05, 0.95, 2).tolist()
    return {
        "y": y,
        "mu": mu,
        "m": k + 2.0,
        "phi": number(rng, 0.2, 4),
        "d": number(rng, 0.2, 3) * (-1) ** k,
    }


def any_moments(rng: Random, k: int) -> tuple[Array, ...]:
    X = any_design(rng, k)
    n = len(X)
    d, s = numbers(rng, 0.2, 3, n) * (-1) ** k, numbers(rng, 0.2, 5, n)
    return X, d, s, numbers(rng, -2, 2, n), any_covariance(rng, n)


def plan(n: float, c: float, k: float, d: float, q: float) -> list[float]:
    """In t = kd the least variance is (1 + exp(t/2))²/t² times a constant."""
    best = 2 * (1 + lambertw(np.exp(-1)).real)
    return [(1 / (1 - q) + np.exp(k * d) / q) / (n * c * d**2), expit(k * d / 2), best / k]


def replanned(j: int, part: Callable[..., float]) -> Callable[..., list[float]]:
    """The plan with part j wrong."""
    return lambda *given: [*plan(*given)[:j], part(*given), *plan(*given)[j + 1 :]]


EXERCISES: dict[str, Exercise] = {
    "2.1": Expression(
        2,
        lambda y, eta: (y / np.exp(eta) - 1, y / np.exp(eta), 1),
        cases("y eta", (3.0, 0.5), (0.4, -1.0), (7.0, 2.5)),
        lambda rng, k: (number(rng, 0.1, 9), number(rng, -3, 3)),
        {
            HESSIAN: lambda y, eta: (y / np.exp(eta) - 1, -y / np.exp(eta), -1),
            "Your I still depends on y. It is the expectation of J, over y.": (
                lambda y, eta: (y / np.exp(eta) - 1, y / np.exp(eta), y / np.exp(eta))
            ),
            "You have differentiated with respect to μ. The parameter is η.": lambda y, eta: (
                (y - np.exp(eta)) / np.exp(2 * eta),
                (2 * y - np.exp(eta)) / np.exp(3 * eta),
                np.exp(-2 * eta),
            ),
            "You have made exp(η) the rate. In this model it is the mean.": (
                lambda y, eta: (1 - y * np.exp(eta), y * np.exp(eta), 1)
            ),
        },
        parts=("U", "J", "I"),
    ),
    "2.2": Value(
        2,
        lambda: BULBS.expected_information(BULB_BETA),
        {
            "That is the observed information J. A variance over y cannot depend on the y seen.": (
                lambda: BULBS.observed_information(BULB_BETA)
            ),
            "You have weighted by Var(y). The score divides each y by its mean first.": (
                lambda: gram(BULBS.X, BULBS.mean(BULB_BETA) ** 2)
            ),
            "That is the inverse, which is the covariance of the estimate and not of the score.": (
                lambda: np.linalg.inv(BULBS.expected_information(BULB_BETA))
            ),
        },
    ),
    "2.3": Function(
        3,
        lambda X, y, t, beta: rates(X, y, np.log(t), beta),
        cases(
            "X y t beta",
            (design([0, 1, 2]), [3, 1, 8], [2, 0.5, 4], [0.2, 0.1]),
            (design([1, 2, 3, 5], [0, 1, 0, 1]), [0, 4, 2, 9], [3, 5, 1.5, 6], [-0.5, 0.1, 0.4]),
        ),
        any_rates,
        {
            NO_OFFSET: lambda X, y, t, beta: rates(X, y, 0 * t, beta),
            "You add t itself to η. It is the mean that is proportional to t.": rates,
            HESSIAN: lambda X, y, t, beta: rates(X, y, np.log(t), beta, sign=-1),
            "U, J and I are right, but in this course η includes the offset.": (
                lambda X, y, t, beta: [X @ beta, *rates(X, y, np.log(t), beta)[1:]]
            ),
        },
        parts=("eta", "U", "J", "I"),
    ),
    "2.4": Value(
        3,
        lambda: table(ROWS.pull, ROWS.weight),
        {
            NO_WEIGHTS: lambda: table(ROWS.pull / TABLE.weights, ROWS.weight / TABLE.weights),
            G_FOR_H: lambda: table(ROWS.pull / ROWS.slope**2, ROWS.weight / ROWS.slope**4),
            OBSERVED: lambda: table(ROWS.pull, ROWS.curvature),
            W_INVERTED: lambda: table(ROWS.pull, 1 / ROWS.weight),
        },
        parts=("U", "I"),
    ),
    "2.5": Expression(
        2,
        lambda y, mu, m, phi, d: per_family(variances(mu), y - mu, m / phi, d, d**2),
        cases("y mu m phi d", (0.5, 0.2, 4.0, 0.5, 3.0), (0.1, 0.7, 10.0, 2.0, -0.4)),
        any_row,
        {
            "The slope d must appear twice in the information, once for each derivative.": (
                lambda y, mu, m, phi, d: per_family(variances(mu), y - mu, m / phi, d, d)
            ),
            G_FOR_H: lambda y, mu, m, phi, d: per_family(
                variances(mu), y - mu, m / phi, 1 / d, d**-2
            ),
            TIMES_V: (
                lambda y, mu, m, phi, d: per_family(1 / variances(mu), y - mu, m / phi, d, d**2)
            ),
            NO_WEIGHTS: lambda y, mu, m, phi, d: per_family(
                variances(mu), y - mu, 1 / phi, d, d**2
            ),
            NO_PHI: lambda y, mu, m, phi, d: per_family(variances(mu), y - mu, m, d, d**2),
            KEEP_PHI: lambda y, mu, m, phi, d: per_family(
                variances(mu), y - mu, m / fixed_phi(phi), d, d**2
            ),
            "Your scores lack the factor d, which the chain rule gives.": (
                lambda y, mu, m, phi, d: per_family(variances(mu), y - mu, m / phi, 1, d**2)
            ),
            "Your informations have m²/φ² where m/φ belongs. Var(y) has the factor φ/m.": (
                lambda y, mu, m, phi, d: per_family(
                    variances(mu), (y - mu) * phi / m, (m / phi) ** 2, d, d**2
                )
            ),
            "Your binomial V has a factor m. Here y is a proportion, and V depends on μ alone.": (
                lambda y, mu, m, phi, d: per_family(
                    variances(mu) * [1, 1, m, 1, 1], y - mu, m / phi, d, d**2
                )
            ),
        },
        parts=(Part("list of scores", labels=FIVE), Part("list of informations", labels=FIVE)),
    ),
    "2.6": Expression(
        2,
        lambda y, mu, m, phi: (m * (y - mu) / phi, m * variances(mu) / phi),
        cases("y mu m phi", (0.5, 0.2, 4.0, 0.5), (0.1, 0.7, 10.0, 2.0)),
        any_row,
        {
            "Your informations are for h′ = 1. The canonical link has another slope.": (
                lambda y, mu, m, phi: (m * (y - mu) / phi, m / variances(mu) / phi)
            ),
            NO_WEIGHTS: lambda y, mu, m, phi: ((y - mu) / phi, variances(mu) / phi),
            KEEP_PHI: lambda y, mu, m, phi: (
                m * (y - mu) / phi,
                m * variances(mu) / fixed_phi(phi),
            ),
            "You have put φ = 1. Keep φ as a symbol, because three of these families need it.": (
                lambda y, mu, m, phi: (m * (y - mu), m * variances(mu))
            ),
        },
        parts=("score", Part("list of informations", labels=FIVE)),
    ),
    "2.7": Function(
        3,
        observed,
        models("X y m beta family link"),
        any_model,
        {
            EXPECTED: expected,
            HESSIAN: lambda *given: -observed(*given),
            "The term in the residuals has the wrong sign.": (
                lambda *given: 2 * expected(*given) - observed(*given)
            ),
            "You have held V(μ) fixed while differentiating. It moves with η too.": a_prime(
                lambda r, first, second: first
            ),
            NO_WEIGHTS: lambda X, y, m, *rest: observed(X, y, m / m, *rest),
            "Your a′ lacks the term in h″. The slope h′ changes with η too.": (
                a_prime(lambda r, first, second: -second)
            ),
            "Your term in V′ has h′ only once. By the chain rule, dV/dη is V′h′.": (
                a_prime(lambda r, first, second: first - second / r.slope)
            ),
            "Your term in V′ has the wrong sign. V is in the denominator of a.": (
                a_prime(lambda r, first, second: first + second)
            ),
            "Your term in V′ is divided by V only once. The derivative of 1/V is −V′/V².": (
                a_prime(lambda r, first, second: first - second * r.variance)
            ),
            "The term in the residuals lacks the group sizes m.": (
                a_prime(lambda r, first, second: (first - second) / r.m)
            ),
            "You have only the term in the residuals. The working weight is missing.": (
                curvature(lambda r, first, second: r.curvature - r.weight)
            ),
        },
    ),
    "2.8": Function(
        3,
        moments,
        cases(
            "X d s gap true_cov",
            (design([0, 1]), [1, 2], [2, 5], [0.5, -1], [[3, 1], [1, 4]]),
            (
                design([0, 1, 3]),
                [0.5, 3, 2],
                [1, 4, 3],
                [0, 2, 1],
                [[2, 1, 0], [1, 5, 2], [0, 2, 6]],
            ),
        ),
        any_moments,
        {
            "Your Var(U) is I. That identity needs the model's covariance to be the true one.": (
                lambda X, d, s, gap, C: moments(X, d, s, gap, np.diag(s))
            ),
            "You use only the diagonal of the true covariance. The rows may be correlated.": (
                lambda X, d, s, gap, C: moments(X, d, s, gap, np.diag(np.diag(C)))
            ),
            "Σ is not inverted.": lambda X, d, s, gap, C: moments(X, d, 1 / s, gap, C),
            "Your E(U) is zero. That needs the model's means to be the true ones.": (
                lambda X, d, s, gap, C: moments(X, d, s, 0 * gap, C)
            ),
        },
        parts=("mean of U", "variance of U", "I"),
    ),
    "2.9": Choice(
        1,
        "b3",
        {
            "a": "The weights are equal here, but a row's information has another factor.",
            "c": "Each row has the same x, but does it have the same working weight?",
            "d": "Independence makes the rows' informations add. It does not make them equal.",
        },
        {
            "1": "That is true of all three studies.",
            "2": "The canonical link makes J equal to I, which is another matter.",
            "4": "The formula is exact at every n when it holds, and a large n does not rescue it.",
        },
    ),
    "2.10": Expression(
        4,
        plan,
        cases("n c k d q", (20.0, 50.0, 0.5, 3.0, 0.4), (12.0, 8.0, 1.5, 0.6, 0.7)),
        lambda rng, k: (k + 5.0, *numbers(rng, 0.3, 2.5, 3).tolist(), number(rng, 0.1, 0.9)),
        {
            "Your variance is one over a diagonal entry of I, as if the intercept were known. "
            "Invert the whole matrix.": replanned(
                0, lambda n, c, k, d, q: np.exp(k * d) / (n * c * d**2 * q)
            ),
            "Your variance is for the difference of the two log means. The slope divides that "
            "difference by d.": replanned(0, lambda n, c, k, d, q: plan(n, c, k, d, q)[0] * d**2),
            "Your share is that of the dishes with no dose.": (
                replanned(1, lambda n, c, k, d, q: expit(-k * d / 2))
            ),
            "Your share gives both groups the same expected total. That is not the minimum.": (
                replanned(1, lambda n, c, k, d, q: expit(k * d))
            ),
            "Your dose is the best one if the intercept is known. Minimise the whole variance.": (
                replanned(2, lambda n, c, k, d, q: 2 / k)
            ),
        },
        parts=("variance", "best share", "best dose"),
    ),
}
