"""A second opinion on any fit. It shares no code with the package, and uses no derivative."""

import numpy as np
from scipy import optimize, special, stats

G = {
    "identity": lambda mu: mu,
    "log": np.log,
    "logit": special.logit,
    "probit": stats.norm.ppf,
    "cloglog": lambda mu: np.log(-np.log1p(-mu)),
    "cauchit": stats.cauchy.ppf,
    "sqrt": np.sqrt,
    "inverse": lambda mu: 1 / mu,
    "inverse_squared": lambda mu: mu**-2.0,
}
H = {
    "identity": lambda eta: eta,
    "log": np.exp,
    "logit": special.expit,
    "probit": special.ndtr,
    "cloglog": lambda eta: -np.expm1(-np.exp(eta)),
    "cauchit": lambda eta: 0.5 + np.arctan(eta) / np.pi,
    "sqrt": lambda eta: np.where(eta > 0, eta**2, np.nan),
    "inverse": lambda eta: 1 / eta,
    "inverse_squared": lambda eta: eta**-0.5,
}
LOG_TAILS = {
    "logit": lambda eta: (special.log_expit(eta), special.log_expit(-eta)),
    "probit": lambda eta: (special.log_ndtr(eta), special.log_ndtr(-eta)),
    "cloglog": lambda eta: (
        np.where(eta < -50, eta, np.log(-np.expm1(-np.exp(eta)))),
        -np.exp(eta),
    ),
    "cauchit": lambda eta: (
        np.log(np.arctan2(1, -eta) / np.pi),
        np.log(np.arctan2(1, eta) / np.pi),
    ),
    "log": lambda eta: (eta, np.log(-np.expm1(eta))),
}
PROBABILITY_LINKS = ["logit", "probit", "cloglog", "cauchit", "log", "identity"]
LINKS_OF = {
    "gaussian": ["identity", "log", "inverse", "sqrt"],
    "poisson": ["log", "identity", "sqrt", "inverse"],
    "quasipoisson": ["log", "identity", "sqrt"],
    "binomial": PROBABILITY_LINKS,
    "quasibinomial": PROBABILITY_LINKS[:4],
    "gamma": ["inverse", "log", "identity", "sqrt"],
    "exponential": ["inverse", "log", "identity"],
    "inverse_gaussian": ["inverse_squared", "log", "identity", "inverse"],
}
PAIRS = [(family, link) for family, links in LINKS_OF.items() for link in links]
CANONICAL = [(family, links[0]) for family, links in LINKS_OF.items()]


@np.errstate(all="ignore")
def deviance(family, link, y, m, eta):
    mu = H[link](eta)
    log_mu = eta if link == "log" else np.log(mu)
    if family == "gaussian":
        rows = (y - mu) ** 2
    elif family.endswith("poisson"):
        rows = 2 * (special.xlogy(y, y) - y * log_mu - y + mu)
    elif family.endswith("binomial"):
        yes, no = LOG_TAILS[link](eta) if link in LOG_TAILS else (log_mu, np.log1p(-mu))
        if np.isnan(yes + no).any():
            return np.inf
        fitted = np.where(y > 0, y * yes, 0) + np.where(y < 1, (1 - y) * no, 0)
        rows = -2 * (fitted + special.entr(y) + special.entr(1 - y))
    elif family == "inverse_gaussian":
        rows = (y - mu) ** 2 / (y * mu**2) + 0 * log_mu
    elif family in ("gamma", "exponential"):
        rows = 2 * (y / mu - 1 - np.log(y) + log_mu)
    else:
        raise NotImplementedError(f"Add the deviance of the {family} family here.")
    total = float(m @ rows)
    return total if np.isfinite(total) else np.inf


def gradient(f, x, step=1e-5):
    """Central differences. For a vector-valued f, row j is the derivative along x[j]."""
    return np.array([(f(x + step * e) - f(x - step * e)) / (2 * step) for e in np.eye(len(x))])


@np.errstate(all="ignore")
def search(f, p, reach):
    """The least value of f that Nelder-Mead finds from the origin, and where."""
    simplex = np.vstack([np.zeros(p), reach * np.eye(p)])
    options = {"initial_simplex": simplex, "xatol": 1e-4 * reach, "fatol": 1e-9, "maxfev": 300 * p}
    result = optimize.minimize(f, np.zeros(p), method="Nelder-Mead", options=options)
    return result.fun, result.x


def draw(rng, family, mu, m, dispersion=1.0):
    if family == "gaussian":
        return rng.normal(mu, np.sqrt(dispersion / m))
    if family.endswith("poisson"):
        return rng.poisson(m * mu) / m
    if family.endswith("binomial"):
        return rng.binomial(m.astype(int), mu) / m
    if family == "inverse_gaussian":
        return rng.wald(mu, m / dispersion)
    if family in ("gamma", "exponential"):
        return rng.gamma(m / dispersion, mu * dispersion / m)
    raise NotImplementedError(f"Add the draws of the {family} family here.")
