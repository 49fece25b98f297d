"""Lessons 08 to 14: the case studies, the large-sample results, and what goes wrong."""

import functools

import numpy as np
from scipy import integrate, optimize, special, stats

import glmteach as gt

from ...common import with_intercept
from .latex import PerRow, holds, plain, relations, value
from .theory import as_package, at_the_estimate
from .worlds import GENERAL, equation, example, gradient, slope

TRUTH = np.array([1.0, 0.6, -0.4])
CLOSE = 0.06  # a covariance from 10,000 replicates has a relative error of about 0.015


def maximiser(f, low, high):
    found = optimize.minimize_scalar(lambda x: -f(x), bounds=(low, high), options={"xatol": 1e-12})
    return found.x


@functools.cache
def design(n, family="poisson", link="log"):
    x = np.linspace(-1, 1, n)
    return gt.GLM(with_intercept(x, x**2), np.ones(n), family, link)


@functools.cache
def simulated(family="poisson", link="log", dispersion=1.0, n=200, n_sim=10_000):
    return gt.simulate(design(n, family, link), TRUTH, n_sim, dispersion, seed=7)


def follows(latex, worlds):
    """Assert that the left side, over these replicates, has the law on the right."""
    ((left, _, right),) = [claim for claim in relations(latex) if claim[1] == "~"]
    laws = {"χ^2_p": stats.chi2(3), "χ^2_q": stats.chi2(2), "N(": lambda *both: both}
    law = value(right, worlds[0] | laws)
    draws = np.array([value(left, world) for world in worlds])
    if isinstance(law, tuple):
        whiten = np.linalg.inv(np.linalg.cholesky(law[1]))
        columns, law = whiten @ (draws[:, :, 0] - law[0]).T, stats.norm
    else:
        columns = [draws]
    for column in columns:  # chance exceeds 2/√N in fewer than one run in a thousand
        assert stats.kstest(column, law.cdf).statistic < 2 / np.sqrt(len(worlds))


@functools.cache
def replicates():
    """A world for each of 1,000 large Poisson samples. The last two coefficients are tested."""
    sim = simulated(n=600, n_sim=1000)
    model, Y, I = sim.model, sim.responses(), sim.expected_information
    null = gt.GLM(model.X[:, :1], model.y, offset=model.X[:, 1:] @ TRUTH[1:])
    restricted = np.column_stack([gt.fit_many(null, Y).coef, np.tile(TRUTH[1:], (len(Y), 1))])
    common = {"β": TRUTH, "n": 600, "I": I, "M": I / 600, "I(": model.expected_information}
    common |= {"A": np.eye(3)[1:], "ζ": TRUTH[1:]}
    return [
        common
        | {"β̂": best, "β̃": other, "C": np.linalg.inv(model.expected_information(best)), "φ": 1}
        | {"U(β)": U, "Dev(": one.deviance}
        | {"ℓ(": lambda b, y=y: stats.poisson.logpmf(y, np.exp(model.X @ b)).sum()}
        for y, best, other, U in zip(Y, sim.coef, restricted, sim.score, strict=True)
        for one in [model.with_response(y)]
    ]


@equation("8.1", "8.3")
def waves(latex):
    a, b, omega = 0.3, -0.5, 2 * np.pi / 12

    def wave(t):
        return a * np.cos(omega * t) + b * np.sin(omega * t)

    peak = optimize.brentq(lambda t: slope(wave, t), 7, 11)
    holds(latex, {"B": wave(peak), "t_0": peak, "t": 2.3, "ω": omega, "β_c": a, "β_s": b})


@equation("8.2", "8.4")
def aic_and_residuals(latex):
    case = example("poisson", "log", bare=True)
    fit = as_package(case).fit(tol=1e-13)
    rows = {"r_t": fit.residuals("pearson"), "y_t": case.y, "μ̂_t": case.h(case.eta(case.estimate))}
    world = case.symbols | {"AIC": fit.aic, "β̂": case.estimate}
    holds(latex, world | {key: PerRow(values) for key, values in rows.items()})


@equation("8.5")
def overdispersed_covariance(latex):
    sim = simulated(dispersion=2.0)
    world = {"Var(β̂)": np.cov(sim.coef.T), "Var(U)": np.cov(sim.score.T)}
    holds(latex, world | {"I": sim.expected_information, "K": world["Var(U)"]}, CLOSE)


@equation("8.6")
def mean_of_correlated_observations(latex):
    covariance = 1.5**2 * np.where(np.eye(12), 1, 0.2)
    average = np.full(12, 1 / 12)
    holds(latex, {"Var(ȳ)": average @ covariance @ average, "σ": 1.5, "m": 12, "corr": 0.2})


@equation("9.1")
def constant_weights(latex):
    holds(latex, example("gamma", "log", bare=True).symbols)


def small_dispersion():
    sim = simulated("inverse_gaussian", "log", 0.01, n=12)
    X, Y, mu = sim.model.X, sim.responses(), np.exp(sim.model.X @ TRUTH)
    scaled, errors, fitted = X / np.sqrt(mu)[:, None], (Y - mu) / mu**1.5, np.exp(sim.coef @ X.T)
    H = scaled @ np.linalg.pinv(scaled)
    return {
        **{"X": X, "W": np.diag(1 / mu), "H": H, "Id": np.eye(12), "φ": 0.01, "n": 12, "p": 3},
        **{"Var(β̂)": np.cov(sim.coef.T), "I": sim.expected_information},
        "E(P)": np.mean(np.sum((Y - fitted) ** 2 / fitted**3, axis=1)),
        "E(εᵀ(Id-H)·ε)": np.mean(np.sum(errors @ (np.eye(12) - H) * errors, axis=1)),
    }


@equation("9.2")
def dispersion_in_the_covariance(latex):
    holds(latex, small_dispersion(), CLOSE)


@equation("9.3")
def mean_of_pearsons_statistic(latex):
    holds(latex, small_dispersion(), CLOSE, exactly=0.02)  # one side of an = is simulated


@equation("9.4")
def pearson_estimate(latex):
    for pair in GENERAL[:3]:
        case = example(*pair)
        phi = as_package(case).fit("newton", case.estimate).dispersion
        holds(latex, at_the_estimate(case) | {"φ̂": phi})


@equation("9.5", "9.6")
def gamma_shape(latex):
    fit = gt.glm("duration ~ age + temp1", gt.load("hospital"), "gamma", "log")

    def loglik(shape):
        return stats.gamma.logpdf(fit.model.y, shape, scale=fit.fitted / shape).sum()

    world = {"ℓ": loglik(3.0), "ν": 3.0, "ν̂": maximiser(loglik, 1, 20), "Dev": fit.deviance}
    world |= {"Γ(": special.gamma, "ψ(": lambda v: slope(special.gammaln, v)}
    holds(latex, world | {"n": 25, "y_i": PerRow(fit.model.y)})


@equation("9.7")
def cooks_distance(latex):
    fit = as_package(example("gamma", "log")).fit("irls", stop="absolute", tol=1e-12)
    last, X = fit.trace[-1], fit.model.X
    root, moves = np.sqrt(last.working_weights), PerRow()
    for keep in ~np.eye(6, dtype=bool):
        without = np.linalg.lstsq((root[:, None] * X)[keep], (root * last.working_response)[keep])
        delta = without[0] - last.beta
        moves.append(delta @ last.information @ delta / (2 * fit.dispersion))
    world = {"Cook_i": moves, "r_i": PerRow(fit.residuals("pearson"))}
    holds(latex, world | {"H_{ii}": PerRow(fit.leverage), "p": 2, "φ̂": fit.dispersion})


@equation("10.1", "10.2")
def exact_expansion(latex):
    case = example("gamma", "sqrt")
    line = np.vectorize(
        lambda t: case.observed(case.beta + t * (case.estimate - case.beta)), signature="()->(2,2)"
    )
    average = integrate.fixed_quad(lambda t: line(t).T, 0, 1, n=12)[0]
    holds(latex, case.symbols | {"β̂": case.estimate, "J̄": average})


@equation("10.3", "10.4", "10.5", "11.2", "11.6")
def large_sample_law(latex):
    follows(latex, replicates())


@equation("10.4a")
def information_at_the_estimate(latex):
    worlds = [w | {"Î": np.linalg.inv(w["C"]), "Id": np.eye(3)} for w in replicates()]
    follows(latex, worlds)
    holds(latex, worlds[0])


@equation("11.7a")
def wilks_as_a_distance(latex):
    for world in replicates()[:20]:
        Z = np.linalg.cholesky(world["I"]).T @ (world["β̂"] - TRUTH)  # only Z[0] involves β₀
        holds(latex, world | {"Z_j": PerRow(Z[1:])}, roughly=0.15)


@equation("11.7")
def fall_in_deviance(latex):
    follows(latex, replicates())
    holds(latex, replicates()[0])
    case = example("gamma", "sqrt")  # here φ is not 1
    others = {"β̂": case.estimate, "β̃": case.beta, "Dev(": as_package(case).deviance}
    holds(latex, case.symbols | others)


@equation("11.1b")
def wald_test_of_one_coefficient(latex):
    fit = simulated().refit(0)
    Z = np.sqrt(fit.wald_test([[0, 1, 0]], [0.25]).statistic)
    holds(latex, {"Z": Z, "β̂_j": fit.coef.iloc[1], "ζ": 0.25, "C_{jj}": fit.se.iloc[1] ** 2})


@equation("11.1", "11.1a")
def wald_interval(latex):
    sim, ends = simulated(), [plain(latex).rstrip(".").replace("±", sign) for sign in "-+"]
    level = {"c_α": stats.norm.isf(0.05 / 2)}
    low, high = (
        np.array([value(end, level | {"β̂_j": b, "C_{jj}": s**2}) for b, s in pairs])
        for end in ends
        for pairs in [zip(sim.coef[:, 1], sim.se[:, 1], strict=True)]
    )
    assert abs(np.mean((low < TRUTH[1]) & (TRUTH[1] < high)) - 0.95) < 0.007  # three errors


@equation("11.3")
def spectral_decomposition(latex):
    world = replicates()[0]
    values, vectors = np.linalg.eigh(world["C"])
    holds(latex, world | {"κ_j": PerRow(values), "v_j": PerRow(vectors.T)})


@equation("11.3a", "11.3b")
def covariance_of_the_fitted_values(latex):
    sim = simulated()
    X = sim.model.X[::40]
    world = {"X": X, "C": np.linalg.inv(sim.expected_information), "D": np.diag(np.exp(X @ TRUTH))}
    eta = X @ sim.coef.T
    holds(latex, world | {"Cov(η̂)": np.cov(eta), "Cov(μ̂)": np.cov(np.exp(eta))}, CLOSE)


@equation("11.4")
def delta_method(latex):
    sim, x = simulated(), np.array([1, 0.7, 0.49])
    eta, C = sim.coef @ x, np.linalg.inv(sim.expected_information)
    world = {"Var(η̂)": eta.var(), "Var(μ̂)": np.exp(eta).var(), "η̂": x @ TRUTH, "x": x, "C": C}
    holds(latex, world | {"h'(": lambda e: slope(np.exp, e)}, CLOSE)


@equation("11.5")
def likelihood_ratio_is_nearly_quadratic(latex):
    model = simulated("gamma", "log", 0.02, n=2000, n_sim=1).refit(0).model
    world = {"β": TRUTH, "β̂": model.fit("newton", TRUTH, tol=1e-14).coef.to_numpy()}
    world["δ"] = world["β̂"] - TRUTH
    functions = {"ℓ(": model.loglik, "U(": model.score, "J(": model.observed_information}
    holds(latex, world | functions | {"I(": model.expected_information}, 0.03)


@equation("11.8")
def hauck_donner(latex):
    def loglik(beta):
        return stats.binom.logpmf(17, 20, special.expit(beta))

    best = optimize.brentq(lambda b: slope(loglik, b), 0, 5)
    information = -slope(lambda b: slope(loglik, b), best)
    holds(latex, {"β̂": best, "I(β̂)": information, "s": 17, "m": 20})


@equation("12.1")
def directional_derivative(latex):
    holds(latex, example("binomial", "logit", bare=True).symbols | {"v": np.array([0.7, -1.2])})


@equation("12.2")
def damping(latex):
    case = example("poisson", "log")
    start = np.array([-2.0, 0.0])
    first = as_package(case).fit("fisher", start, "damping").trace[1]
    assert first.damping > 0
    world = {"δ": first.beta - start, "λ": first.damping, "X": case.X}
    holds(latex, world | {"I": case.expected(start), "U": case.score(start)})


@equation("13.1")
def target_of_a_wrong_model(latex):
    case, true_means = example("gamma", "sqrt"), np.array([1.0, 1.5, 2, 4, 4.5, 9])
    truth = gt.GLM(np.eye(6), case.y, "gamma", "identity", case.m)
    start = gt.simulate(as_package(case), true_means, 1, case.phi, truth=truth).target

    def mean_score(beta):
        return case.averaged(lambda row: gradient(row, beta), beta, true_means).sum(axis=0)

    target = optimize.root(mean_score, start).x
    assert np.allclose(target, start, atol=1e-5)
    eta = case.eta(target)
    rows = {"μ_i^0": PerRow(true_means), "μ_i^*": PerRow(case.h(eta)), "η_i^*": PerRow(eta)}
    holds(latex, case.symbols | rows | {"E(U(β^*))": mean_score(target)}, exactly=1e-4)


@equation("13.2")
def sandwich(latex):
    X = design(200).X  # a wrong mean and a link that is not canonical, so E(J) is not I
    model = gt.GLM(X[:, :2], np.ones(200), "poisson", "identity")
    sim = gt.simulate(model, [2, 0.5, 1.2], dispersion=2, seed=7, truth=design(200))
    J = sim.observed_information.mean(axis=0)
    world = {"Var(β̂)": np.cov(sim.coef.T), "J_*": J, "K": np.cov(sim.score.T)}
    holds(latex, world | {"Var(J_*^{-1}U)": np.cov(np.linalg.solve(J, sim.score.T))}, CLOSE)


@equation("13.3", "13.4")
def two_repairs(latex):
    sim = simulated(dispersion=2.0, n=1500, n_sim=4000)
    fit = sim.refit(0)
    X, I = fit.model.X, fit.trace[-1].information
    u = gradient(lambda b: stats.poisson.logpmf(fit.model.y, np.exp(X @ b)), fit.coef.to_numpy())
    world = {"Var(β̂)": np.cov(sim.coef.T), "φ̂": fit.estimate_dispersion(), "X": X, "I": I}
    world |= {"W": np.diag(fit.fitted), "û_i": PerRow(u), "K̂": I @ fit.cov("sandwich").values @ I}
    holds(latex, world, roughly=0.2)  # one sample's estimate; leaving out a factor gives 0.5


@equation("13.5")
def variance_of_a_sum(latex):
    rng = np.random.default_rng(7)
    u = rng.normal(size=(500, 4, 2)).cumsum(axis=1)  # replicate, row, coefficient
    joint = np.cov(u.reshape(500, 8).T).reshape(4, 2, 4, 2)
    cross = sum(joint[i, :, j] for i in range(4) for j in range(4) if i != j)
    world = {"K": np.cov(u.sum(axis=1).T), "Var(u_i)": PerRow(joint[i, :, i] for i in range(4))}
    holds(latex, world | {"∑_{i≠j}Cov(u_i,u_j)": cross})


@equation("14.1")
def exposure(latex):
    case = example("poisson", "log")
    holds(latex, case.symbols | {"t_i": PerRow(np.exp(case.offset))})


@equation("14.2")
def natural_deaths(latex):
    holds(latex, {"η": 0.7, "c": 0.1, "h(η)": 1 - (1 - 0.1) * stats.logistic.sf(0.7)})
