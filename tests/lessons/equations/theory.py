"""Lessons 01 to 03: the likelihood, the score and the information."""

import numpy as np
from scipy import integrate, stats

import glmteach as gt

from .latex import PerRow, holds
from .worlds import (
    CANONICAL,
    DISCRETE,
    GENERAL,
    LAWS,
    equation,
    example,
    family_symbols,
    gradient,
    in_models,
    log_density,
    moments,
    nodes,
    slope,
    table_row,
)

in_models("1.1", [("poisson", "log")], bare=True)
in_models("1.9 2.5 2.6 2.7 2.8 2.12 3.2 3.4 3.5 3.7 3.9", GENERAL)
in_models("2.10 3.8", CANONICAL)


def as_package(case):
    return gt.GLM(case.X, case.y, case.family, case.link, case.m, case.offset)


def one_response(family, m=4):
    """The symbols of a single y, which is the mean of m."""
    mu, y, t, phi = 0.4, 0.75, 0.3, 1.0 if family in DISCRETE else 0.2
    theta, b, _ = table_row(family)
    functions, (values, chance) = family_symbols(family), nodes(family, mu, phi / m)
    mean, variance = moments(family, mu, phi / m)
    return functions | {
        **{"μ": mu, "y": y, "t": t, "m": m, "φ": phi, "θ": theta(mu)},
        "θ_t": theta(mu) + t * phi / m,
        "f(y)": np.exp(log_density(family, y, mu, phi / m)),
        "c": lambda world: functions["c("](world["y"], phi / m),
        "support": (values[0], 1.5 * values[-1]),
        "E(y)": mean,
        "Var(y)": variance,
        "E(e^{ty})": chance @ np.exp(t * values),
        "frac{dθ}{dμ}": slope(theta, mu),
        "frac{db}{dμ}": slope(lambda u: b(theta(u)), mu),
    }


@equation("1.2")
def poisson_as_an_exponential(latex):
    holds(latex, {"μ": 2.5, "y": 4, "θ": np.log(2.5)})


@equation("1.3", "1.5", "1.6", "1.7", "1.12")
def every_family(latex):
    for family in LAWS:
        holds(latex, one_response(family))
        assert np.isclose(table_row(family)[2](0.4), family_symbols(family)["V("](0.4))


@equation("1.3a", "1.6a")
def log_densities(latex):
    normal = {"logf(y)": stats.norm.logpdf(0.75, 0.4, 1.5 / 2), "σ": 1.5, "π": np.pi}
    binomial = {"logf(y)": stats.binom.logpmf(3, 4, 0.4), "c": np.log(4)}
    holds(latex, {"y": 0.75, "μ": 0.4, "m": 4} | (normal if "sigma" in latex else binomial))


@equation("1.3b", "1.4a")
def cumulants(latex):
    for family in LAWS:
        world = one_response(family)
        y, chance = nodes(family, world["μ"], world["φ"] / world["m"])

        def K(t, y=y, chance=chance):
            return np.log(chance @ np.exp(t * y))

        def first(t, K=K):
            return slope(K, t)

        derivatives = {"κ(": K, "κ'(": first, "κ''(": lambda t, f=first: slope(f, t, 1e-2)}
        holds(latex, world | derivatives | {"E(y^2)": chance @ y**2})


@equation("1.10a")
def grouping_keeps_the_likelihood(latex):
    y = np.array([0.25, 1.0, 0.5, 2.0])
    for family in LAWS:
        holds(latex, one_response(family) | {"y_j": PerRow(y), "ȳ": y.mean()})


@equation("1.4")
def moment_generating_function(latex):
    for family in LAWS.keys() - DISCRETE:
        holds(latex, one_response(family))


@equation("1.10")
def mean_of_replicates(latex):
    for family in LAWS:
        world = one_response(family, m=2)
        (y, chance), t = nodes(family, world["μ"], world["φ"]), world["t"]
        world["E(e^{tȳ})"] = chance @ np.exp(t * np.add.outer(y, y) / 2) @ chance
        world["E(e^{ty/m})"] = chance @ np.exp(t * y / 2)
        holds(latex, world)


@equation("1.11")
def deviance(latex):
    for pair in GENERAL:
        case = example(*pair)
        saturated = log_density(case.family, case.y, case.y, case.s).sum()
        holds(latex, case.symbols | {"Dev(": as_package(case).deviance, "ℓ_{sat}": saturated})


@equation("1.13")
def poisson_deviance(latex):
    lost = stats.poisson.logpmf(4, 4) - stats.poisson.logpmf(4, 2.5)
    holds(latex, {"y": 4, "μ": 2.5, "d(y,μ)": 2 * lost})


@equation("2.1", "2.2", "2.3", "2.4")
def chain_rule(latex):
    for pair in GENERAL:
        case = example(*pair)
        theta, beta, eta = np.vectorize(table_row(case.family)[0]), case.beta, case.eta(case.beta)

        def rows(mu, case=case):
            return log_density(case.family, case.y, mu, case.s)

        factors = {
            "frac{∂ℓ_i}{∂β}": gradient(lambda b, case=case: rows(case.h(case.eta(b))), beta),
            "frac{∂ℓ_i}{∂θ_i}": slope(rows, case.h(eta)) / slope(theta, case.h(eta)),
            "frac{∂θ_i}{∂μ_i}": slope(theta, case.h(eta)),
            "frac{∂μ_i}{∂η_i}": slope(case.h, eta),
            "frac{∂η_i}{∂β}": gradient(case.eta, beta),
        }
        holds(latex, case.symbols | {key: PerRow(values) for key, values in factors.items()})


def at_the_estimate(case):
    eta = case.eta(case.estimate)
    return case.symbols | {"η̂_i": PerRow(eta), "μ̂_i": PerRow(case.h(eta)), "μ̂": case.h(eta)}


@equation("2.9")
def score_equations(latex):
    for pair in GENERAL:
        holds(latex, at_the_estimate(example(*pair)))


@equation("2.11")
def sufficient_statistics(latex):
    for pair in CANONICAL:
        holds(latex, at_the_estimate(example(*pair)))


@equation("3.1")
def observed_information(latex):
    for pair in GENERAL:
        case = example(*pair)
        J = as_package(case).observed_information(case.beta, case.phi)
        holds(latex, {"J(β)": J, "frac{∂U}{∂βᵀ}": gradient(case.score, case.beta)})


@equation("3.3")
def product_rule(latex):
    for pair in GENERAL:
        case = example(*pair)
        world = dict(case.symbols)
        for name, f in (("μ_i", case.h), ("a_i", world["a("])):
            found = gradient(lambda beta, f=f, case=case: f(case.eta(beta)), case.beta)
            world[f"frac{{∂{name}}}{{∂βᵀ}}"] = PerRow(found[:, None, :])
        holds(latex, world)


@equation("3.6")
def quadratic_form(latex):
    for pair in GENERAL:
        holds(latex, example(*pair).symbols | {"v": np.array([0.7, -1.2])})


@equation("3.10", "3.11")
def bartlett_identities(latex):
    """For the logistic distribution's location, which is not an exponential family."""
    law, beta = stats.logistic, 0.3

    def score(y, b=beta):
        return slope(lambda t: law.logpdf(y, t), b)

    def observed(y):
        return -slope(lambda b: score(y, b), beta)

    def mean(f):
        return integrate.quad(lambda y: f(y) * law.pdf(y, beta), -30, 30, epsabs=1e-7)[0]

    of_y = {"f": lambda y: law.pdf(y, beta), "U": score, "J": observed}
    of_y["frac{∂U}{∂βᵀ}"] = lambda y: -observed(y)
    of_y["frac{∂f}{∂β}"] = of_y["frac{∂f}{∂βᵀ}"] = lambda y: slope(lambda b: law.pdf(y, b), beta)
    world = {key: lambda world, f=f: f(world["y"]) for key, f in of_y.items()}
    world |= {"E(U)": mean(score), "E(J)": mean(observed), "Var(U)": mean(lambda y: score(y) ** 2)}
    holds(latex, world | {"support": (-30, 30)})


@equation("3.12", "3.13")
def matrix_form(latex):
    for pair in GENERAL:
        case = example(*pair)
        world, eta = case.symbols, case.eta(case.beta)
        R = np.diag(case.m * (case.y - world["μ"]) * world["a'("](eta) / case.phi)
        means = gradient(lambda beta, case=case: case.h(case.eta(beta)), case.beta)
        holds(latex, world | {"R": R, "frac{∂μ}{∂βᵀ}": means})


@equation("3.14")
def random_covariates(latex):
    """Two rows, drawn from the example's six with no replacement."""
    case = example("gamma", "sqrt")
    each = case.expected_by_row(case.beta)
    designs = [
        gt.GLM(case.X[rows], case.y[rows], "gamma", "sqrt", case.m[rows], case.offset[rows])
        for rows in ([i, j] for i in range(6) for j in range(6) if i != j)
    ]
    average = np.mean([one.expected_information(case.beta, case.phi) for one in designs], axis=0)
    world = {"E(I)": average, "n": 2, "I_1": each.mean(axis=0), "φ": case.phi}
    holds(latex, world | {"E(w·x·xᵀ)": case.X.T @ case.symbols["W"] @ case.X / 6})
