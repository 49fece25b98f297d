"""The chosen and the generated inputs on which several sheets try a function."""

from typing import Any

import numpy as np

from ...api import GLM
from ...families import FAMILIES, Family
from ...links import LINKS, Link
from ...numerics.arrays import Array
from ..judging.cases import Case, Random, cases

# A family, a link, and the centre and half-width of a range of η in which every mean is valid.
PAIRS = [
    ("gamma", "log", 0.5, 1.5),
    ("binomial", "cloglog", -0.5, 1.2),
    ("poisson", "sqrt", 2.0, 1.2),
    ("gamma", "inverse", 1.0, 0.6),
    ("binomial", "probit", 0.2, 1.5),
    ("gaussian", "log", 1.0, 1.0),
    ("poisson", "identity", 4.0, 3.0),
    ("inverse_gaussian", "inverse_squared", 1.0, 0.6),
    ("poisson", "log", 0.5, 2.5),
    ("binomial", "logit", -1.0, 3.0),
    ("gaussian", "identity", -1.0, 4.0),
]


def design(*columns: Any) -> Array:
    """An intercept, and then these columns."""
    return np.column_stack([np.ones(len(columns[0])), *columns])


def model(X: Array, y: Array, m: Array, family: Family, link: Link, offset: Any = None) -> GLM:
    """The package's model, which gives most of the right answers."""
    return GLM(X, y, family, link, m, offset)


def models(names: str) -> list[Case]:
    """These ingredients of three small models. None of the links is canonical."""
    everything = cases(
        "X y m offset beta phi family link",
        (design([0, 1, 2]), [2, 1, 6], [2, 1, 3], [0.1, 0, -0.2], [0.5, 0.3], 0.5)
        + (FAMILIES["gamma"], LINKS["log"]),
        (design([-1, 0, 1, 3]), [0.2, 0.25, 0.9, 0.5], [5, 4, 10, 2], [0, 0.3, -0.1, 0.2])
        + ([0.4, -0.2], 1.0, FAMILIES["binomial"], LINKS["cloglog"]),
        (design([0, 1, 2, 3, 4], [1, 0, 0, 1, 1]), [3, 0.5, 4, 12, 7], [1, 2, 3, 1, 4])
        + ([0.2, 0, 0.1, 0.5, 0], [1.5, 0.2, 0.3], 1.0, FAMILIES["poisson"], LINKS["sqrt"]),
    )
    return [{name: case[name] for name in names.split()} for case in everything]


def number(rng: Random, low: float, high: float) -> float:
    """A number that is short enough to read."""
    return round(float(rng.uniform(low, high)), 2)


def numbers(rng: Random, low: float, high: float, size: Any) -> Array:
    """An array of such numbers."""
    return rng.uniform(low, high, size).round(2) + 0.0  # adding zero turns -0.0 into 0.0


def any_design(rng: Random, k: int, spare: int = 1) -> Array:
    """Unsorted rows, often with ties. There are two to four columns, and more rows as k grows."""
    p = 2 + k % 3
    while True:
        X = design(*rng.integers(-2, 3, (p - 1, p + spare + k % 30 // 4)))
        if np.linalg.matrix_rank(X) == p:
            return X


def any_covariance(rng: Random, p: int) -> Array:
    """A positive definite matrix, with covariances of either sign."""
    root = rng.integers(-2, 3, (p, p))
    return root @ root.T + np.diag(rng.integers(1, 4, p)) + 0.0


def any_model(rng: Random, k: int, pair: tuple[str, str] | None = None) -> Case:
    """The ingredients of a model, at a β that is valid with or without the offset."""
    choices = [row for row in PAIRS if pair in (None, row[:2])]
    family, link, centre, width = choices[k % len(choices)]
    X = any_design(rng, k)
    n, p = X.shape
    beta = np.r_[centre, numbers(rng, -0.4 * width / (p - 1), 0.4 * width / (p - 1), p - 1)]
    m, mu = rng.choice([1.0, 2, 4, 5, 10], n), LINKS[link].h(X @ beta)
    if family == "binomial":
        y = rng.binomial(m.astype(int), rng.beta(3 * mu, 3 * (1 - mu))) / m
    elif family == "poisson":
        y = rng.poisson(m * mu * rng.exponential(size=n)) / m
    else:
        y = (mu * rng.uniform(0.3, 2.5, n)).round(2)
    return {
        "X": X,
        "y": y,
        "m": m,
        "beta": beta,
        "family": FAMILIES[family],
        "link": LINKS[link],
        "offset": numbers(rng, -0.15 * width, 0.15 * width, n),
        "phi": 1.0 if family in ("binomial", "poisson") else number(rng, 0.2, 3),
    }


def any_counts(rng: Random, k: int) -> Case:
    """The ingredients of a Poisson model with the log link, whose counts include zeros."""
    case = any_model(rng, k, ("poisson", "log"))
    return {**case, "y": case["y"].round()}
