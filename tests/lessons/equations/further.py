"""Lessons 15 to 19: binary outcomes, tables of models and of counts, and the two cures."""

import numpy as np
from scipy import integrate, optimize, special, stats

import glmteach as gt

from .inference import TRUTH, simulated
from .latex import PerRow, holds
from .theory import as_package, at_the_estimate
from .worlds import equation, example, gradient, slope


def binary():
    return example("binomial", "logit", bare=True)


@equation("15.1")
def logistic_working_values(latex):
    case = binary()
    world = case.symbols
    z = case.eta(case.beta) + (case.y - world["μ"]) * slope(special.logit, world["μ"], 1e-4)
    holds(latex, world | {"z_i": PerRow(z)})


@equation("15.2", "15.3")
def effect_of_one_covariate(latex):
    def mu(x):
        return stats.logistic.cdf(0.4 - 0.7 * x)

    world = {"μ_0": mu(2), "μ_1": mu(3), "μ": mu(2), "η": 0.4 - 0.7 * 2, "β_j": -0.7}
    holds(latex, world | {"frac{∂μ}{∂x_j}": slope(mu, 2)})


@equation("15.4")
def risk_difference(latex):
    case = binary()
    fit = gt.glm("y ~ x", {"x": case.X[:, 1], "y": case.y}, "binomial")
    change = fit.predict({"x": case.X[:, 1] + 0.3})["fit"].mean() - fit.fitted.mean()
    world = {"Δ": change, "h(": special.expit, "η_i": PerRow(case.X @ fit.coef), "n": 6}
    holds(latex, world | {"β_1": fit.coef["x"], "δ": 0.3})


@equation("15.5")
def binary_deviance(latex):
    holds(latex, at_the_estimate(binary()) | {"Dev": -2 * binary().loglik(binary().estimate)})


@equation("15.6")
def binned_residual(latex):
    case = binary()
    mu = case.symbols["μ"]
    total = stats.poisson_binom(mu)  # the distribution of the number of ones
    R = (case.y.sum() - total.mean()) / total.std()
    holds(latex, {"R": R, "y_i": PerRow(case.y), "μ̂_i": PerRow(mu)})


@equation("16.1")
def another_coding(latex):
    holds(latex, binary().symbols | {"T": np.array([[1.0, 1], [0, -2]])})


@equation("16.2", "16.3")
def analysis_of_deviance(latex):
    yarn = gt.load("yarn")
    sequence = ["1", "wool", "wool + tension", "wool * tension"]
    fits = [gt.glm(f"breaks ~ {terms}", yarn, "quasipoisson") for terms in sequence]
    table, deviances = gt.anova(fits[-1])[1:], [fit.deviance for fit in fits]
    rows = {"Dev_{j-1}": deviances[:-1], "Dev_j": deviances[1:], "q": table["df"]}
    rows["F"] = stats.f.isf(table["p_value"], table["df"], 48)
    world = {"Dev_0": deviances[0], "Dev_r": deviances[-1], "φ̂": fits[-1].dispersion}
    holds(latex, world | {key: PerRow(values) for key, values in rows.items()})


@equation("16.4", "16.5")
def gain_on_old_data_and_loss_on_new(latex):
    sim = simulated(n=20_000, n_sim=3)
    X = sim.model.X

    def loglik(y):  # apart from a constant
        return lambda b: y @ (X @ b) - np.exp(X @ b).sum()

    for y, best in zip(sim.responses(), sim.coef, strict=True):
        Q = (best - TRUTH) @ sim.expected_information @ (best - TRUTH)
        world = {"β": TRUTH, "β̂": best, "Q": Q, "ℓ(": loglik(y), "L(": loglik(np.exp(X @ TRUTH))}
        holds(latex, world, roughly=0.03)


@equation("16.6")
def many_tests(latex):
    holds(latex, {"Pr(reject)": stats.binom.sf(0, 7, 0.1), "α": 0.1, "r": 7})


def admissions(terms):
    """The observed and the fitted counts, by department, sex and outcome."""
    table = gt.load("admissions").sort_values(["department", "sex", "outcome"])
    fit = gt.glm(f"count ~ {terms}", table, tol=1e-13)
    return fit, fit.model.y.reshape(6, 2, 2), fit.fitted.to_numpy().reshape(6, 2, 2)


@equation("17.1")
def poisson_as_total_and_multinomial(latex):
    y, mu = np.array([3, 0, 5, 2]), np.array([2.5, 1, 4, 1.2])
    rows = {"y_i": PerRow(y), "μ_i": PerRow(mu), "π_i": PerRow(mu / mu.sum())}
    holds(latex, rows | {"M": mu.sum(), "N": y.sum()})


@equation("17.2")
def fitted_margins(latex):
    fit, y, mu = admissions("department * sex + outcome")
    for column in fit.model.X.T:
        holds(latex, {"x_{ij}": PerRow(column), "μ̂_i": PerRow(mu.flat), "y_i": PerRow(y.flat)})


@equation("17.2a")
def independence_in_a_two_way_table(latex):
    y = admissions("1")[1].sum(axis=0)
    cells = {"y": y.ravel(), "sex": list("ffmm"), "outcome": list("arar")}
    mu = PerRow(gt.glm("y ~ sex + outcome", cells, tol=1e-13).fitted)
    world = {"y_{s+}": PerRow(np.repeat(y.sum(1), 2)), "y_{+o}": PerRow(np.tile(y.sum(0), 2))}
    world |= {"P": stats.chi2_contingency(y, correction=False).statistic, "N": y.sum()}
    holds(latex, world | {"μ̂_{so}": mu, "μ̂_i": mu, "y_i": PerRow(y.flat)})


def by_cell(**arrays):
    return {key: PerRow(np.broadcast_to(one, (6, 2, 2)).flat) for key, one in arrays.items()}


@equation("17.3")
def conditional_independence(latex):
    _, y, mu = admissions("department * (sex + outcome)")
    totals = {"y_{ds+}": 2, "y_{d+o}": 1, "y_{d++}": (1, 2)}
    sums = {key: y.sum(axis, keepdims=True) for key, axis in totals.items()}
    holds(latex, by_cell(**sums, **{"μ̂_{dso}": mu}))


@equation("17.4")
def log_odds_in_a_log_linear_model(latex):
    world = {}
    for o, department, sex in (("a", 1.1, 0.2), ("r", -0.4, 0.9)):
        world |= {f"λ_{{d{o}}}": department, f"λ_{{s{o}}}": sex}
        world[f"μ_{{ds{o}}}"] = np.exp(0.3 + department + sex)
    holds(latex, world)


@equation("17.5", "17.6")
def best_scaling(latex):
    y, mu = np.array([7, 2]), np.array([3.0, 1.5])

    def gain(delta):
        return (stats.poisson.logpmf(y, mu * np.exp(delta)) - stats.poisson.logpmf(y, mu)).sum()

    best = mu * np.exp(optimize.brentq(lambda delta: slope(gain, delta), -3, 3))
    world = {"Δ": gain(0.4), "δ": 0.4, "y_{ds+}": y.sum(), "μ_{ds+}": mu.sum()}
    holds(latex, world | {"μ_{dso}": PerRow(mu), "μ_{dso}^{new}": PerRow(best)})


def negative_binomial(mu, k):
    return stats.nbinom(k, k / (k + mu))


@equation("18.1", "18.2", "18.3")
def poisson_gamma_mixture(latex):
    y, mu, k = 3, 2.5, 1.7
    law, hidden = negative_binomial(mu, k), stats.gamma(k, scale=1 / k)
    world = {"y": y, "μ": mu, "k": k, "f(y)": law.pmf(y), "Γ(": special.gamma, "infty": np.inf}
    world["c"] = special.gammaln(y + k) - special.gammaln([k, y + 1]).sum() + k * np.log(k)
    scaled = stats.gamma(k, scale=mu / k)
    world |= {"Var(y)": law.var(), "E(μG)": scaled.mean(), "Var(μG)": scaled.var()}
    mean_of_variance = integrate.quad(lambda g: stats.poisson.var(mu * g) * hidden.pdf(g), 0, 60)
    square = integrate.quad(lambda g: stats.poisson.mean(mu * g) ** 2 * hidden.pdf(g), 0, 60)
    world |= {"E(Var(ymidG))": mean_of_variance[0], "Var(E(ymidG))": square[0] - mu**2}
    holds(latex, world)


@equation("18.4", "18.5", "18.6", "18.7")
def negative_binomial_derivatives(latex):
    case, k = example("poisson", "log", bare=True), 1.7
    mu = case.symbols["μ"]

    def loglik(beta, k):
        return negative_binomial(np.exp(case.X @ beta), k).logpmf(case.y).sum()

    def score(k):
        return gradient(lambda beta: loglik(beta, k), case.beta)

    def first(k):
        return slope(lambda shape: loglik(case.beta, shape), k)

    world = {"k": k, "U": score(k), "w_i": PerRow(mu**2 / negative_binomial(mu, k).var())}
    world |= {"frac{∂ℓ}{∂k}": first(k), "frac{∂^2ℓ}{∂k^2}": slope(first, k, 1e-2)}
    world |= {"frac{∂U}{∂k}": slope(score, k, 1e-2), "ψ(": special.digamma}
    holds(latex, case.symbols | world | {"ψ'(": lambda x: slope(special.digamma, x)})


@equation("19.1")
def bias_of_the_log_odds(latex):
    m, mu = 2000, 0.8
    s = np.arange(1, m)  # the two infinite estimates have a chance below 1e-190
    bias = stats.binom.pmf(s, m, mu) @ special.logit(s / m) - special.logit(mu)
    second = slope(lambda u: slope(special.logit, u), mu)
    holds(latex, {"bias": bias, "g''(μ)": second, "μ": mu, "m": m}, roughly=0.01)


@equation("19.2")
def firth_for_one_proportion(latex):
    fit = gt.GLM([[1]], [1], "binomial", weights=[7]).fit(penalty="firth", tol=1e-14)
    holds(latex, {"m": 7, "y": 1, "μ̃": fit.fitted.item()}, exactly=1e-5)


def penalty_of(case):
    return lambda beta: np.linalg.slogdet(as_package(case).expected_information(beta))[1]


@equation("19.3")
def penalised_loglik(latex):
    case = example("binomial", "logit")
    fit = as_package(case).fit(penalty="firth")
    world = {"β": fit.coef.to_numpy(), "ℓ^*(β)": fit.penalised_loglik}
    holds(latex, case.symbols | world | {"detI(": lambda b: np.linalg.det(case.expected(b))})


@equation("19.4", "19.5", "19.6")
def adjusted_score(latex):
    case = binary() if "z_i" in latex else example("binomial", "logit")
    world, change = case.symbols, gradient(penalty_of(case), case.beta)
    adjusted = world["U"] + change / 2
    root = np.sqrt(world["W"]) @ case.X
    leverage = np.diag(root @ np.linalg.pinv(root))
    weights = gradient(lambda b: case.m * stats.logistic.pdf(case.eta(b)), case.beta)
    z = case.eta(case.beta) + (case.y - world["μ"] - leverage * (world["μ"] - 0.5)) / world["w_i"]
    if "z_i" in latex:  # its regression is the scoring step with the adjusted score
        regression = np.linalg.solve(world["I"], case.X.T @ world["W"] @ z)
        assert np.allclose(regression, case.beta + np.linalg.solve(world["I"], adjusted))
    rows = {"H_{ii}": leverage, "x_{ij}": case.X[:, 1], "z_i": z}
    rows["frac{∂w_i}{∂β_j}"] = weights[:, 1]
    world = world | {"U^*": adjusted, "frac{∂logdetI}{∂β_j}": change[1]}
    holds(latex, world | {key: PerRow(values) for key, values in rows.items()})


@equation("19.7")
def a_half_in_each_cell(latex):
    model = gt.GLM([[1, 0], [1, 1]], [3 / 11, 1], "binomial", weights=[11, 6])
    estimate = model.fit(penalty="firth", tol=1e-14).coef.iloc[1]
    holds(latex, {"β̃_1": estimate, "a": 8, "b": 3, "c": 0, "d": 6}, exactly=1e-5)
