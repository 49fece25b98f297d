"""Lessons 20 and 21: a response that is a vector, and rows that are correlated."""

import functools
import itertools
import re

import numpy as np
from scipy import linalg, special, stats

import glmteach as gt

from ...common import SEIZURES, cases, with_intercept
from .latex import PerRow, holds
from .worlds import equation, gradient, hessian

COUNTS = np.array([[4, 1, 0], [2, 3, 1], [1, 1, 2]])
COVARIATE = np.array([-0.5, 0.4, 1.2])
BETA = np.array([0.2, 1.1, 0.8])  # two cut points and a slope
MATRICES = {"matrix(": lambda *rows: np.array(rows), "row(": lambda *entries: np.array(entries)}


def with_matrices(latex):
    """Write each pmatrix as matrix(row(a, b), row(c, d)), which the reader can compute."""

    def written(match):
        rows = [f"row({row.replace('&', ',')})" for row in match[1].split("\\\\")]
        return f"matrix({','.join(rows)})"

    return re.sub(r"\\begin\{pmatrix\}(.*?)\\end\{pmatrix\}", written, latex)


def tables(m):
    """Every way to put m subjects into three categories."""
    return np.array([(m - a - b, a, b) for a in range(m + 1) for b in range(m + 1 - a)])


def variance_of_shares(m, chances):
    chance = stats.multinomial.pmf(tables(m), m, chances)
    return np.cov(tables(m)[:, 1:].T / m, aweights=chance, ddof=0)


def chances_from_logits(theta):
    return special.softmax([0, *theta])


def chances_from_cuts(eta):
    """The areas of a logistic density between its cuts, which are at -η."""
    return np.diff(stats.logistic.cdf([-np.inf, *-eta, np.inf]))


def log_chance(counts, chances):
    return stats.multinomial.logpmf(counts, np.sum(counts, axis=-1), chances)


@equation("20.1", "20.2", "20.3")
def multinomial_family(latex):
    theta, counts, m = np.array([0.3, -0.6]), COUNTS[1], 6
    mu, y = chances_from_logits(theta), counts / m

    def b(t):  # all the subjects in category 0 have the log-probability -m b
        return -log_chance([m, 0, 0], chances_from_logits(t)) / m

    world = {"m": m, "y_0": y[0], "μ_0": mu[0], "y": y[1:], "μ": mu[1:], "θ": theta, "b(": b}
    world |= {"y_j": PerRow(y[1:]), "μ_j": PerRow(gradient(b, theta))}
    world |= {"θ_j": PerRow(theta), "θ_k": PerRow(theta), "L": log_chance(counts, mu)}
    world |= {"c": np.log(special.factorial(m) / special.factorial(counts).prod())}
    world |= {"V": variance_of_shares(1, mu), "Var(y)": variance_of_shares(m, mu)}
    world["frac{∂μ}{∂θᵀ}"] = gradient(lambda t: chances_from_logits(t)[1:], theta)
    holds(latex.replace(r"\log f", "L"), world)  # as a symbol, it would hide log frac


@functools.cache
def vector_model(ordered):
    """Three rows, with the score and the information found from scipy's multinomial."""
    if ordered:
        X, beta = [np.array([[-1, 0, x], [0, -1, x]]) for x in COVARIATE], BETA
        chances = chances_from_cuts
    else:
        X, beta = [np.kron([1, x], np.eye(2)) for x in COVARIATE], np.array([0.2, -0.4, 0.5, 0.9])
        chances = chances_from_logits

    def of_row(X_i, counts):
        m, eta = counts.sum(), X_i @ beta
        mu = chances(eta)
        curvatures = -hessian(lambda e: log_chance(tables(m), chances(e)), eta)
        logits = np.log(mu[1:] / mu[0])
        by_theta = gradient(lambda t: log_chance(counts, chances_from_logits(t)), logits)
        return {
            **{"X_i": X_i, "m_i": m, "y_i": counts[1:] / m, "μ_i": mu[1:]},
            **{"V_i": variance_of_shares(1, mu), "Var(y_i)": variance_of_shares(m, mu)},
            "D_i": (D := gradient(lambda e: chances(e)[1:], eta)),
            "W_i": np.tensordot(np.exp(log_chance(tables(m), mu)), curvatures, 1),
            "frac{∂ℓ_i}{∂βᵀ}": gradient(lambda b: log_chance(counts, chances(X_i @ b)), beta)[None],
            "frac{∂ℓ_i}{∂θ_iᵀ}": by_theta[None],
            "frac{∂θ_i}{∂μ_iᵀ}": gradient(lambda v: np.log(v / (1 - v.sum())), mu[1:]),
            "frac{∂μ_i}{∂η_iᵀ}": D,
            "frac{∂η_i}{∂βᵀ}": X_i,
        }

    def loglik(b, counts):
        return sum(log_chance(row, chances(X_i @ b)) for X_i, row in zip(X, counts, strict=True))

    rows = [of_row(*pair) for pair in zip(X, COUNTS, strict=True)]
    world = {key: PerRow(row[key] for row in rows) for key in rows[0]}
    I = 0
    for X_i, m in zip(X, COUNTS.sum(axis=1), strict=True):
        scores = gradient(lambda b, X_i=X_i, m=m: log_chance(tables(m), chances(X_i @ b)), beta)
        I += scores.T * np.exp(log_chance(tables(m), chances(X_i @ beta))) @ scores
    return world | {"U": gradient(lambda b: loglik(b, COUNTS), beta), "I": I}


@equation("20.4", "20.5", "20.6", "20.7")
def score_and_information(latex):
    for ordered in (True, False):
        holds(latex, vector_model(ordered), exactly=1e-5)


@equation("20.10")
def canonical_link(latex):
    holds(latex, vector_model(ordered=False))


@equation("20.8")
def multinomial_deviance(latex):
    counts = COUNTS[1:]  # 0 log 0 is a convention of the text
    m, mu = counts.sum(axis=1, keepdims=True), np.array([[0.5, 0.3, 0.2], [0.1, 0.3, 0.6]])
    lost = log_chance(counts, counts / m).sum() - log_chance(counts, mu).sum()
    cells = {"m_i": np.repeat(m, 3), "y_{ij}": (counts / m).ravel(), "μ_{ij}": mu.ravel()}
    world = {key: PerRow(values) for key, values in cells.items()}
    holds(latex.replace("{i,j}", "i"), world | {"Dev": 2 * lost})


@equation("20.9")
def baseline_logits(latex):
    x, beta = 0.7, np.array([0.2, -0.4, 0.5, 0.9])
    mu = chances_from_logits(np.kron([1, x], np.eye(2)) @ beta)
    rows = {"μ_{ij}": PerRow(mu[1:]), "β_{0,j}": PerRow(beta[:2]), "β_{1,j}": PerRow(beta[2:])}
    holds(latex, rows | {"μ_{i0}": mu[0], "x_i": x})


@equation("20.11", "20.12")
def latent_scale(latex):
    x, cuts, gamma = 0.7, BETA[:2], BETA[2]
    above = PerRow(stats.logistic(loc=gamma * x).sf(cuts))
    world = {"Q_j": above, "τ_j": PerRow(cuts), "γ": gamma, "x": x, "F(": special.expit}
    holds(latex, world | {"Pr(ε>τ_j-γx)": above})


@equation("20.13")
def slopes_of_the_ordered_link(latex):
    eta = np.array([0.6, -0.5])
    _, mild, severe = chances_from_cuts(eta)
    world = {"D": gradient(lambda e: chances_from_cuts(e)[1:], eta)}
    holds(with_matrices(latex), world | MATRICES | {"Q_1": mild + severe, "Q_2": severe})


@equation("20.14", "20.15")
def observed_information(latex):
    eta, n = np.array([0.9, 0.1, -0.8]), np.array([3, 1, 4, 2])  # four grades, and j = 2
    mu, density = chances_from_cuts(eta), stats.logistic.pdf(eta)

    def loglik(e):
        return log_chance(n, chances_from_cuts(e))

    first, second = gradient(loglik, eta), hessian(loglik, eta)
    world = {"n_j": n[2], "n_{j-1}": n[1], "μ_j": mu[2], "μ_{j-1}": mu[1], "Q_j": mu[2:].sum()}
    world |= {"d_j": density[1], "d_{j+1}": density[2], "frac{∂ℓ}{∂η_j}": first[1]}
    world |= {"frac{∂^2ℓ}{∂η_j^2}": second[1, 1], "frac{∂^2ℓ}{∂η_j·∂η_{j+1}}": second[1, 2]}
    holds(latex, world)


class Clusters:
    """Three clusters of four counts. Each has a few possible outcomes, which fix its variance."""

    beta, phi, alpha = np.array([1.2, 0.4]), 1.7, 0.3

    def __init__(self):
        rng = np.random.default_rng(0)
        self.X = np.array([with_intercept(x) for x in rng.normal(size=(3, 4))])
        self.mu = np.exp(self.X @ self.beta)
        half = rng.normal(size=(3, 5, 4)) + rng.normal(size=(3, 5, 1))
        self.outcomes = self.mu[:, None] + np.concatenate([half, -half], axis=1)
        self.y = self.outcomes[:, 0]
        self.R = linalg.toeplitz([1, *[self.alpha] * 3])
        self.true = [np.cov(one.T, ddof=0) for one in self.outcomes]

    def working(self, beta, i):
        sd = np.sqrt(self.phi * np.exp(self.X[i] @ beta))
        return np.outer(sd, sd) * self.R

    def u(self, beta, i, y, covariance=None):
        """The gradient of a normal log-density in its mean, with the covariance held still."""
        fixed = self.working(beta, i) if covariance is None else covariance
        law = stats.multivariate_normal(cov=fixed)
        return gradient(lambda b: law.logpdf(y - np.exp(self.X[i] @ b)), beta)

    def part(self, beta, i, y, covariance=None):
        """Minus the average slope of u, over the responses y."""
        return -gradient(lambda b: self.u(b, i, y, covariance).mean(axis=0), beta)

    @functools.cached_property
    def symbols(self):
        every, beta = range(3), self.beta
        scores = [self.u(beta, i, self.outcomes[i]) for i in every]
        best = [self.u(beta, i, self.outcomes[i], self.true[i]) for i in every]
        I = sum(self.part(beta, i, self.outcomes[i]) for i in every)
        I_0 = sum(self.part(beta, i, self.outcomes[i], self.true[i]) for i in every)
        apart = [
            u @ np.linalg.inv(I) - u_0 @ np.linalg.inv(I_0)
            for u, u_0 in zip(scores, best, strict=True)
        ]
        rows = {
            **{"X_i": self.X, "y_i": self.y, "μ_i": self.mu, "Var(y_i)": self.true},
            "D_i": [np.diag(mu) for mu in self.mu],
            "S_i": [np.diag(stats.poisson.std(mu)) for mu in self.mu],
            "Σ_i": [self.working(beta, i) for i in every],
            "Z_i": np.sqrt(self.mu)[:, :, None] * self.X,
            "r_i": (self.y - self.mu) / np.sqrt(self.mu),
            "u_i": [u[0] for u in scores],
            "E(u_i)": [u.mean(axis=0) for u in scores],
            "E(y_i-μ_i)": self.outcomes.mean(axis=1) - self.mu,
            "E(u_iu_iᵀ)": [u.T @ u / len(u) for u in scores],
        }
        return {
            **{key: PerRow(values) for key, values in rows.items()},
            **{"φ": self.phi, "α": self.alpha, "R": self.R, "U": sum(u[0] for u in scores)},
            **{"I": I, "I_{best}": I_0, "E(frac{∂U}{∂βᵀ})": -I},
            "K": np.cov(np.sum(list(itertools.product(*scores)), axis=1).T, ddof=0),
            "Cov(U,U_{best})": sum(u.T @ u_0 / len(u) for u, u_0 in zip(scores, best, strict=True)),
            "Var(I^{-1}U-I_{best}^{-1}U_{best})": sum(np.cov(one.T, ddof=0) for one in apart),
        }


clusters = functools.cache(Clusters)


@equation("21.1", "21.2", "21.4", "21.5", "21.8", "21.10", "21.11")
def estimating_equations(latex):
    latex = latex.replace(r"\text{best}", "best")
    holds(with_matrices(latex), clusters().symbols | MATRICES, exactly=1e-5)


@equation("21.3")
def mean_of_the_score(latex):
    case = clusters()
    holds(latex, case.symbols)
    # With a wrong mean nothing is zero, so a slip in the first equality cannot hide.
    wrong = case.mu + [1, 0, 2, -1]
    means = {"E(u_i)": PerRow(case.u(case.beta, i, wrong[i]) for i in range(3))}
    means["E(y_i-μ_i)"] = PerRow(wrong - case.mu)
    holds(latex.rpartition("=")[0], case.symbols | means)


@functools.cache
def many_clusters():
    """Least squares with a wrong working correlation, in 400 clusters, and the exact variance."""
    rng, working = np.random.default_rng(0), np.linalg.inv(linalg.toeplitz([1, 0.2, 0.2]))
    X = np.array([with_intercept(x) for x in rng.normal(size=(400, 3))])
    true = linalg.toeplitz([1, 0.8, 0.5])
    y = rng.multivariate_normal(np.zeros(3), true, 400)
    root = np.linalg.cholesky(working).T
    solver = np.linalg.pinv((root @ X).reshape(-1, 2)).reshape(2, 400, 3) @ root
    beta = np.einsum("pij,ij->p", solver, y)
    u = np.einsum("ijp,jk,ik->ip", X, working, y - X @ beta)
    parts = X.swapaxes(1, 2) @ working @ X
    exact = np.einsum("pij,jk,qik->pq", solver, true, solver)
    return (root @ X, y @ root.T, beta), u, parts, exact


@equation("21.6")
def sandwich_by_cluster(latex):
    _, u, parts, exact = many_clusters()
    world = {"Var(β̂)": exact, "I": parts.sum(axis=0), "K̂": len(u) * np.cov(u.T, ddof=0)}
    holds(latex, world | {"û_i": PerRow(u)}, roughly=0.15)


@equation("21.9")
def jackknife(latex):
    (X, y, beta), u, parts, exact = many_clusters()

    def without(i):
        return np.linalg.lstsq(np.delete(X, i, 0).reshape(-1, 2), np.delete(y, i, 0).ravel())[0]

    rows = {"d_i": [without(i) - beta for i in range(len(y))], "I_i": parts, "û_i": u}
    world = {"Var(β̂)": exact, "I": parts.sum(axis=0), "N": len(y)}
    holds(latex, world | {key: PerRow(values) for key, values in rows.items()}, roughly=0.15)


@equation("21.7")
def moment_estimates(latex):
    """R's gee gives both estimates for the seizures, and the residuals at its fit."""
    reference = cases("beyond")["exchangeable"]
    model = gt.GLM.from_formula(SEIZURES, gt.load("seizures"))
    mu = model.mean(reference["coef"])
    r = ((model.y - mu) / np.sqrt(mu)).reshape(59, 4)
    pairs = np.array([pair for row in r for pair in itertools.combinations(row, 2)])
    world = {"φ̂": reference["phi"], "α̂": reference["alpha"], "n": r.size, "M": len(pairs), "p": 5}
    first, second = latex.split(r"\qquad")
    holds(first.replace("{i,j}", "i"), world | {"r_{ij}": PerRow(r.ravel())})
    world |= {"r_{ij}": PerRow(pairs[:, 0]), "r_{ik}": PerRow(pairs[:, 1])}
    holds(second.replace(r"\sum_{j<k}", ""), world)
