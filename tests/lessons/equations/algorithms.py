"""Lessons 04 to 07: the three algorithms, and the two Poisson links."""

import numpy as np
from scipy import integrate, stats

import glmteach as gt

from .latex import PerRow, holds
from .theory import as_package
from .worlds import GENERAL, equation, example, gradient, in_models, nodes, slope

in_models("4.5 7.2", [("poisson", "log")], bare=True)
in_models("5.4 7.3", [("poisson", "identity")], bare=True)
in_models("5.5", [("gaussian", "identity")], bare=True)
Y = np.array([1, 3, 2, 5, 4, 6])


def one_mean(beta):
    """The score for a single Poisson mean exp(β)."""
    return slope(lambda b: stats.poisson.logpmf(Y, np.exp(b)).sum(), beta)


def newton_in_one_parameter():
    old, best = 1.9, np.log(Y.mean())
    new = gt.newton_step(gt.GLM(np.ones(6), Y), [old]).item()

    def bend(t):
        return slope(lambda b: slope(one_mean, b, 0.01), old + t * (best - old), 0.01)

    return {
        **{"n": 6, "ȳ": Y.mean(), "β": old, "β^{(k)}": old, "β^{(k+1)}": new},
        **{"U(": one_mean, "J(": lambda b: -slope(one_mean, b)},
        **{"U": one_mean(old), "U'": slope(one_mean, old), "e_k": old - best},
        "e_{k+1}": new - best,
        # Taylor's remainder as an integral, which is U″ at some point in between.
        "U''(ξ)": 2 * integrate.fixed_quad(lambda t: (1 - t) * np.vectorize(bend)(t), 0, 1)[0],
    }


@equation("4.1", "4.2", "4.6")
def one_parameter(latex):
    holds(latex, newton_in_one_parameter())


@equation("4.3")
def taylor(latex):
    for pair in GENERAL:
        case = example(*pair)
        world = case.symbols | {"δ": np.array([2e-3, -3e-3])}
        # Measured from the tangent plane's height, so that the small quadratic term counts.
        plane = world["ℓ"] + world["U"] @ world["δ"]
        holds(latex, world | {"ℓ(": lambda b, case=case, plane=plane: case.loglik(b) - plane}, 0.02)


def one_step(step, latex, pairs, **design):
    for pair in pairs:
        case = example(*pair, **design)
        model = as_package(case)
        new, z = step(model, case.beta), model.working_response(case.beta)
        steps = {"β^{(k)}": case.beta, "β^{(k+1)}": new, "β^+": new, "z": z, "z_i": PerRow(z)}
        holds(latex, case.symbols | steps | {"γ": np.array([0.3, -0.8])})


@equation("4.4")
def newton(latex):
    one_step(gt.newton_step, latex, GENERAL)


@equation("5.2", "6.1", "6.3", "6.4", "6.5")
def scoring(latex):
    one_step(gt.fisher_step, latex, GENERAL)


@equation("6.6")
def log_link_working_values(latex):
    one_step(gt.irls_step, latex, [("poisson", "log")], bare=True)


@equation("7.4")
def identity_link_irls(latex):
    one_step(gt.fisher_step, latex, [("poisson", "identity")], bare=True)


@equation("5.1")
def exponential_mean(latex):
    def curvature(y):
        return -slope(lambda a: slope(lambda mu: stats.expon.logpdf(y, scale=mu), a), 5.0)

    U = slope(lambda mu: stats.expon.logpdf(Y, scale=mu).sum(), 5.0)
    y, chance = nodes("gamma", 5.0, 1)
    world = {"U": U, "J": curvature(Y).sum(), "I": 6 * chance @ curvature(y)}
    holds(latex, world | {"n": 6, "ȳ": Y.mean(), "μ": 5.0})


@equation("5.3")
def uphill(latex):
    for pair in GENERAL:
        case = example(*pair)
        delta = gt.fisher_step(as_package(case), case.beta) - case.beta
        rise = slope(lambda t, case=case, d=delta: case.loglik(case.beta + t * d), 0.0)
        holds(latex, case.symbols | {"δ": delta, "frac{d}{dt}·ℓ(β+tδ)|_{t=0}": rise})


@equation("5.6", "5.7")
def linear_convergence(latex):
    case = example("gamma", "sqrt")
    best, model = case.estimate, as_package(case)
    I, J = case.expected(best), case.observed(best)
    path = [best + 0.05]
    while np.linalg.norm(path[-1] - best) > 1e-7:
        path.append(gt.fisher_step(model, path[-1]))
    old, new = path[-3:-1]
    rho = np.abs(1 - np.linalg.eigvals(np.linalg.solve(I, J))).max()
    errors = {"β^{(k)}": old, "e_k": old - best, "e_{k+1}": new - best}
    holds(latex, case.symbols | errors | {"Î": I, "Ĵ": J, "ρ": rho}, roughly=0.02)


@equation("5.6a")
def error_along_the_eigenvectors(latex):
    case = example("gamma", "sqrt")
    best, model = case.estimate, as_package(case)
    kappa, v = np.linalg.eig(np.eye(2) - np.linalg.solve(case.expected(best), case.observed(best)))
    c = np.array([1e-4, 2e-4])
    second = gt.fisher_step(model, gt.fisher_step(model, best + v @ c))
    parts = {"c_j": PerRow(c), "κ_j": PerRow(kappa), "v_j": PerRow(v.T)}
    holds(latex, parts | {"e_k": second - best, "k": 2}, roughly=0.02)


@equation("6.2")
def working_response_moments(latex):
    for pair in GENERAL:
        case = example(*pair)
        means, variances = PerRow(), PerRow()
        for i, mu in enumerate(case.symbols["μ"]):
            y, chance = nodes(case.family, mu, case.s[i])
            rows = (
                as_package(case)
                .with_response(y[:, None] + 0 * case.y)
                .response.at(case.eta(case.beta))
            )
            z = (case.X @ case.beta + rows.working_residual)[:, i]
            means.append(chance @ z)
            variances.append(chance @ (z - means[-1]) ** 2)
        spread = PerRow(np.diag(case.symbols["Var(y)"]))
        holds(latex, case.symbols | {"E(z_i)": means, "Var(z_i)": variances, "Var(y_i)": spread})


@equation("6.7", "6.8")
def hat_matrix(latex):
    for pair in GENERAL:
        world = example(*pair).symbols
        scaled = np.sqrt(world["W"]) @ world["X"]
        holds(latex, world | {"H": scaled @ np.linalg.lstsq(scaled, np.eye(6))[0]})


@equation("6.9", "6.10")
def pearson(latex):
    for pair in GENERAL:
        case = example(*pair)
        model = as_package(case)

        def P(beta, model=model):
            return np.sum(model.rows(beta).pearson ** 2)

        z = PerRow(model.working_response(case.beta))
        holds(latex, case.symbols | {"z_i": z, "P(": P, "frac{∂P}{∂β}": gradient(P, case.beta)})


@equation("7.1")
def effects(latex):
    holds(latex, {"β_0": 1.3, "β_1": 0.4, "x": 2.5})
