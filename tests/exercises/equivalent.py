"""The mutants that may pass, by exercise and by reason. The reasons are model-written."""

LIST = "numpy treats a list as an array here"
SQUARED = "the difference is squared, so its sign does not matter"
TRIAL = "trial = gt.GLM([[1, 0], [1, 1]], [{}, {}], 'binomial', weights=[10, 10])"
SIMULATE = "sim = gt.simulate(trial, [-1, 2.5], n_sim={}, seed={})"
PROGRAMME = "best = optimize.linprog(-signed.{}(axis=0), -signed, np.zeros(len(y)), bounds={})"
BRACKET = "the search starts from another bracket round the same root"
ROOT = "the function changes sign, and keeps its root"
FOXES = "rate = optimize.brentq(lambda r: {}, {}, mean)"
ENDS = "profile_ends = [optimize.brentq(excess, median, far) for far in ({}, median * {})]"

# These compute the same thing as the solution.
EQUIVALENT = {
    "1.7": {LIST: ["raw_score = [pull.sum(), pull @ level]"]},
    "1.10": {
        BRACKET: [
            FOXES.format("r / (1 - np.exp(-r)) - mean", low) for low in (1, "1 - mean", "mean - 2")
        ],
        ROOT: [FOXES.format("mean - r / (1 - np.exp(-r))", "mean - 1")],
    },
    "3.3": {
        LIST: ["X, y, mu = (np.array([[1, 0], [1, 1], [1, 2]]), [3, 2, 10], np.array([2, 4, 8]))"]
    },
    "3.5": {
        LIST: ["return path"],
        "the absolute value is taken": ["if np.abs(path[-2] - path[-1]).sum() < tol:"],
    },
    "3.6": {LIST: ["A = [[1, -20 / 5], [0, 1 / 5]]"]},
    "3.8": {
        "the loop has converged long before": [
            f"for _ in range({limit}):" for limit in ("50 + 1", "50 - 1", 51, 49, 25)
        ],
        "a factor of −1 in every weight cancels from the normal equations": [
            "w = m * link.h_prime(eta) ** 2 / (mu * (mu - 1))"
        ],
    },
    "4.5": {SQUARED: ["return np.sum(m * (mu - y) ** 2 / family.variance(mu)) / (len(y) - p)"]},
    "4.6": {SQUARED: ["phi_clot = np.sum((mu - y) ** 2 / mu ** 2) / (n - p)"]},
    "5.2": {
        "the absolute value is taken": [
            "hits = (np.abs(truth - estimates) <= 1.96 * errors)[~failed]"
        ],
        "the sheet does not say whether an interval includes its ends": [
            "hits = (np.abs(estimates - truth) < 1.96 * errors)[~failed]"
        ],
    },
    "5.3": {
        "the simulation ignores the model's own responses": [
            TRIAL.format(*pair) for y in (0.51, 0.25, 1.0) for pair in ((y, 0.5), (0.5, y))
        ],
        "it estimates the same two numbers from other draws": [
            *(SIMULATE.format(n, 1) for n in (100_001, 99_999, 50_000, 10_000)),
            *(SIMULATE.format(100_000, seed) for seed in (0, 2)),
        ],
    },
    "5.6": {SQUARED: ["gap = zeta - A @ beta"]},
    "5.9": {LIST: ["d = [-1 / beta[1], beta[0] / beta[1] ** 2]"]},
    "5.10": {SQUARED: ["return (wald, ratio, (expected - total) ** 2 / expected)"]},
    "5.11": {
        BRACKET: [
            "median = -full.coef.iloc[0]",
            *(ENDS.format(low, 2) for low in (2, "2 / median", "median / 3")),
            ENDS.format("median / 2", 3),
        ],
        ROOT: ["return stats.chi2(1).ppf(0.95) - (aphids(dose - x0).deviance - full.deviance)"],
        "a column's sign does not change a fit's deviance": [
            "return aphids(x0 - dose).deviance - full.deviance - stats.chi2(1).ppf(0.95)"
        ],
    },
    "6.8": {
        "any allowance of the size of rounding error will do": [
            f"return -best.fun {test}" for test in (">= 1e-07", "> 1.02e-07", "> 5e-08", "> 2e-07")
        ],
        "−v separates the reversed outcomes": ["signed = (1 - 2 * y)[:, None] * X"],
        "a positive factor does not change a sign": [
            "signed = (3 * y - 1)[:, None] * X",
            PROGRAMME.format("mean", (-1, 1)),
        ],
        "any box with zero inside it holds a multiple of v": [
            PROGRAMME.format("sum", bounds) for bounds in ((-1, 2), (-2, 1))
        ],
    },
    "6.9": {SQUARED: ["u = (m * (mu - y) * slope / family.variance(mu))[:, None] * X"]},
    "6.10": {SQUARED: ["u = (mu - y)[:, None] * X"]},
    "6.11": {
        "any allowance of the size of rounding error will do": [
            f"return best.fun {test}"
            for test in ("<= -1e-07", "< -1.02e-07", "< -5e-08", "< -2e-07")
        ],
        "any box with zero inside it holds a multiple of v": [
            f"best = optimize.linprog(zeros.sum(axis=0), *conditions, bounds={bounds})"
            for bounds in ((-1, 2), (-2, 1))
        ],
    },
    "7.4": {
        "the first term has as many columns as the last": [
            "p_interaction = stats.f(q[-0], left).sf(f_values[-1])"
        ]
    },
    "7.7": {
        "the columns' step removes a factor that all the rows share": [
            "mu = mu * (rows / mu.mean(axis=1))[:, None]"
        ]
    },
    "9.6": {"U and I both change sign": ["V = np.outer(mu, mu) - np.diag(mu)"]},
    "9.7": {SQUARED: ["residuals, I = (ticks.mean() - ticks, ticks.sum())"]},
    "9.8": {
        SQUARED: ["u = X[rows].T @ (mu[rows] - y[rows])", "moves.append(np.linalg.solve(rest, u))"]
    },
}

# These are wrong, but the number asked for moves by less than rounding to three figures can.
WITHIN_TOLERANCE = {
    "4.8": {
        "the ends move by 0.4%": [
            "log_ratio = fit.coef['smokeryes'] + 1.9992 * fit.se['smokeryes'] * np.array([0, -1, 1])"
        ],
    },
}
