"""Values for the lessons' symbols that owe nothing to the lessons' formulas.

They come from scipy's densities, by numerical differentiation and integration. Only θ(μ) and b(θ)
are read from the table in lesson 01, and (1.3) tests those.
"""

import functools

import numpy as np
from scipy import optimize, special, stats

from ...common import LESSONS, markdown, with_intercept
from .latex import PerRow, holds, plain, value

CHECKS = {}  # from an equation's number to a function of its LaTeX

# Each takes the mean and s = φ/m, and gives a scipy distribution with its arguments.
LAWS = {
    "gaussian": lambda mu, s: (stats.norm, mu, np.sqrt(s)),
    "poisson": lambda mu, s: (stats.poisson, mu / s),
    "binomial": lambda mu, s: (stats.binom, np.rint(1 / s), mu),
    "gamma": lambda mu, s: (stats.gamma, 1 / s, 0, mu * s),
    "inverse_gaussian": lambda mu, s: (stats.invgauss, mu * s, 0, 1 / s),
}
DISCRETE = ("poisson", "binomial")  # their law is that of the total y/s
INVERSE_LINKS = {
    "identity": lambda eta: eta,
    "log": np.exp,
    "sqrt": np.square,
    "logit": special.expit,
    "probit": special.ndtr,
}
GENERAL = [
    ("gamma", "sqrt"),
    ("inverse_gaussian", "log"),
    ("gaussian", "log"),
    ("poisson", "identity"),
    ("binomial", "probit"),
]
CANONICAL = [("poisson", "log"), ("binomial", "logit"), ("gaussian", "identity")]


def equation(*numbers):
    """Register a function as the test of these equations."""

    def register(check):
        assert not CHECKS.keys() & set(numbers)
        CHECKS.update(dict.fromkeys(numbers, check))
        return check

    return register


def in_models(numbers, pairs, **design):
    """Register equations that need nothing beyond the symbols of a model."""

    @equation(*numbers.split())
    def check(latex):
        for pair in pairs:
            holds(latex, example(*pair, **design).symbols)


def slope(f, x, step=1e-3):
    """df/dx by five points."""
    return (8 * (f(x + step) - f(x - step)) - f(x + 2 * step) + f(x - 2 * step)) / (12 * step)


def gradient(f, beta):
    """The derivative in each coefficient, along the last axis."""
    units = np.eye(len(beta))
    return np.stack([slope(lambda t, e=e: f(beta + t * e), 0.0) for e in units], axis=-1)


def hessian(f, beta):
    return gradient(lambda b: gradient(f, b), beta)


def log_density(family, y, mu, s):
    law, *arguments = LAWS[family](mu, s)
    if family in DISCRETE:
        return law.logpmf(np.rint(y / s), *arguments)
    return law.logpdf(y, *arguments)


def moments(family, mu, s):
    law, *arguments = LAWS[family](mu, s)
    mean, variance = law.stats(*arguments)
    return (mean * s, variance * s**2) if family in DISCRETE else (mean, variance)


def nodes(family, mu, s):
    """Values of y and their probabilities, fine enough to take any expectation."""
    law, *arguments = LAWS[family](mu, s)
    low, high = law.ppf(1e-14, *arguments), law.isf(1e-14, *arguments)
    if family in DISCRETE:
        y, width = np.arange(low, high + 1) * s, 1
    else:
        t, width = special.roots_legendre(200)
        y, width = low + (t + 1) * (high - low) / 2, width * (high - low) / 2
    return y, width * np.exp(log_density(family, y, mu, s))


@functools.cache
def table_row(family):
    """θ(μ), b(θ) and V(μ), as the table in lesson 01 prints them."""
    text, start = markdown(LESSONS[1]), f"| {family.replace('_', ' ')} |"
    line = next(line for line in text.splitlines() if line.lower().startswith(start))
    theta, b, V = (plain(entry.strip(" $")) for entry in line.split("|")[3:6])
    return (
        lambda mu: value(theta, {"μ": mu}),
        lambda t: value(b, {"θ": t}),
        lambda mu: value(V, {"μ": mu}),
    )


def family_symbols(family):
    """The functions of one family. c is whatever the density leaves over at some other mean."""
    theta, b, _ = table_row(family)

    def V(mu):
        return moments(family, mu, 0.5)[1] / 0.5

    def c(y, s):
        return log_density(family, y, 0.6, s) - (y * theta(0.6) - b(theta(0.6))) / s

    def loss(y, mu):  # twice the log-likelihood lost, at weight 1
        return 2 * (log_density(family, y, y, 1 / 60) - log_density(family, y, mu, 1 / 60)) / 60

    return {
        "b(": b,
        "b'(": lambda t: slope(b, t, 1e-4),
        "b''(": lambda t: slope(lambda u: slope(b, u, 2e-4), t, 2e-4),
        "c(": c,
        "d(": loss,
        "V(": V,
        "V'(": lambda mu: slope(V, mu),
    }


class Example:
    """Six rows. Unless it is `bare`, m, φ and the offset are all far from their usual values."""

    def __init__(self, family, link, bare=False):
        self.family, self.link, self.h = family, link, INVERSE_LINKS[link]
        self.X = with_intercept(np.array([-1, -0.6, 0.1, 0.4, 0.8, 1.3]))
        self.m = np.ones(6) if bare else np.array([3.0, 5, 4, 6, 10, 12])
        self.offset = np.zeros(6) if bare else np.array([0.1, -0.1, 0.2, 0, -0.2, 0.15])
        self.phi = 1.0 if family in DISCRETE else 0.2
        self.s = self.phi / self.m
        if family != "binomial":
            self.y, self.beta = np.array([1.0, 3, 2, 5, 4, 6]), np.array([1.4, 0.3])
        else:
            successes = [0, 1, 0, 1, 1, 0] if bare else [1, 1, 3, 2, 7, 11]
            self.y, self.beta = successes / self.m, np.array([0.4, 0.3])

    def eta(self, beta):
        return self.X @ beta + self.offset

    def loglik(self, beta):
        return log_density(self.family, self.y, self.h(self.eta(beta)), self.s).sum()

    def score(self, beta):
        return gradient(self.loglik, beta)

    def observed(self, beta):
        return -hessian(self.loglik, beta)

    def averaged(self, quantity, beta, means=None):
        """For each row, the expectation of quantity(ℓ_i), where ℓ_i is a function of β."""
        found = []
        for i, mu in enumerate(self.h(self.eta(beta)) if means is None else means):
            y, chance = nodes(self.family, mu, self.s[i])

            def row(b, i=i, y=y):
                return log_density(self.family, y, self.h(self.eta(b)[i]), self.s[i])

            found.append(np.tensordot(chance, quantity(row), 1))
        return np.array(found)

    def expected_by_row(self, beta):
        return self.averaged(lambda row: -hessian(row, beta), beta)

    def expected(self, beta):
        return self.expected_by_row(beta).sum(axis=0)

    @functools.cached_property
    def estimate(self):
        return optimize.root(self.score, self.beta, tol=1e-11).x

    @functools.cached_property
    def symbols(self):
        X, y, m, phi, beta, h = self.X, self.y, self.m, self.phi, self.beta, self.h
        eta, functions = self.eta(beta), family_symbols(self.family)
        mu, V, theta = h(eta), functions["V("], table_row(self.family)[0]
        each = self.expected_by_row(beta)
        w, I, U = phi * each[:, 0, 0], each.sum(axis=0), self.score(beta)

        def outer(row):
            u = gradient(row, beta)
            return u[:, :, None] * u[:, None, :]

        def a(eta):
            return slope(h, eta) / V(h(eta))

        def g(mean):
            return optimize.newton(lambda e: h(e) - mean, 0.5, tol=1e-14)

        rows = {"x_i": X, "y_i": y, "m_i": m, "o_i": self.offset, "η_i": eta, "μ_i": mu, "w_i": w}
        rows["θ_i"] = [theta(mean) for mean in mu]
        return {
            **functions,
            **{key: PerRow(values) for key, values in rows.items()},
            **{"X": X, "y": y, "m": m, "μ": mu, "φ": phi, "β": beta, "n": 6, "p": 2, "V": V(mu)},
            **{"ℓ(": self.loglik, "U(": self.score, "J(": self.observed, "I(": self.expected},
            **{"ℓ": self.loglik(beta), "U": U, "J": self.observed(beta), "I": I, "E(J)": I},
            "E(U)": self.averaged(lambda row: gradient(row, beta), beta).sum(axis=0),
            "Var(U)": self.averaged(outer, beta).sum(axis=0),
            "E(y)": moments(self.family, mu, self.s)[0],
            "Var(y)": np.diag(moments(self.family, mu, self.s)[1]),
            "Σ": np.diag(phi * V(mu) / m),
            "D": np.diag(slope(h, eta)),
            "W": np.diag(w),
            "Id": np.eye(2),
            "h'(": lambda eta: slope(h, eta),
            "h''(": lambda eta: slope(lambda e: slope(h, e), eta),
            "g'(": lambda mean: slope(g, mean),
            "a(": a,
            "a'(": lambda eta: slope(a, eta),
        }


example = functools.cache(Example)
