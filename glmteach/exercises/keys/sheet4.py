"""The answers to sheet 4, on real data, and their likely mistakes."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.special import ndtri

from ...api import Fit, glm
from ...datasets import load
from ...families import FAMILIES, Family
from ...numerics.arrays import Array
from ..judging.cases import Case, Random, cases
from ..judging.compare import Part
from ..judging.kinds import Choice, Exercise, Function, Value
from .inputs import any_model
from .messages import N_FOR_DF, NO_OFFSET, NO_WEIGHTS, VARIANCE

CLICKS = [4, 7, 14, 11, 19, 24, 31, 27, 35, 40]
GEIGER = {"sources": np.repeat(range(5), 2), "clicks": CLICKS}
WAVES = " + cos(2*pi*time/12) + sin(2*pi*time/12) + cos(2*pi*time/6) + sin(2*pi*time/6)"
EXPOSURE = " + offset(log(person_years))"
QUADRATIC = "age + I(age^2)"
OTHER_CURVES = ["factor(age)", "age + I(age^3)", "age + I(age^2) + I(age^3)", "age + log(age)"]
NOT_QUADRATIC = "Your numbers are close, but they are from a model that is not quadratic in age."


def two_links(
    measure: Callable[[Fit], float] = lambda f: f.deviance, scale: str = "response"
) -> Any:
    fits = [glm("clicks ~ sources", GEIGER, link=link) for link in ("identity", "log")]
    return [measure(f) for f in fits], [
        f.predict({"sources": [8]}, scale)["fit"].item() for f in fits
    ]


def polio_step(first_year: int = 1973, waves: str = WAVES, months: int = 12) -> list[float]:
    small = glm(f"cases ~ time{waves}", load("polio"))
    large = glm(f"cases ~ time{waves} + I(year >= {first_year})", load("polio"))
    return [small.deviance - large.deviance, 100 * np.expm1(months * large.coef["time"])]


def pearson(y: Array, mu: Array, m: Array, p: float, family: Family) -> float:
    return float(m @ ((y - mu) ** 2 / family.variance(mu))) / (len(y) - p)


def clotting(link: str = "inverse") -> Fit:
    return glm("time ~ log(conc) * lot", load("clotting"), "gamma", link)


def interaction(shrink: float = 1.0, power: int = 1, link: str = "inverse") -> list[float]:
    fit = clotting(link)
    return [shrink * fit.dispersion, (np.sqrt(shrink) * fit.se.iloc[-1]) ** power]


def log_concentration(intercept: list[int], slope: list[int]) -> float:
    coef = clotting().coef.to_numpy()
    return float((1 / 30 - coef[intercept].sum()) / coef[slope].sum())


def smoking(terms: str = "age + I(age^2) + smoker", offset: str = EXPOSURE) -> Array:
    """The log rate ratio, and its interval."""
    fit = glm(f"deaths ~ {terms}{offset}", load("doctors"))
    return np.array([fit.coef["smokeryes"], *fit.conf_int().loc["smokeryes"]])


def widened(multiplier: float) -> Array:
    """The rate ratio, and an interval of so many standard errors."""
    return np.exp(smoking()[0] + (smoking() - smoking()[0]) * multiplier / ndtri(0.975))


def ratio_by_age(ages: list[int], main_effect: int = 1, curve: str = QUADRATIC) -> Array:
    table = load("doctors").assign(s=lambda table: (table["smoker"] == "yes").astype(int))
    coef = glm(f"deaths ~ {curve} + s + I(age * s){EXPOSURE}", table).coef
    return np.exp(main_effect * coef["s"] + coef.iloc[-1] * np.array(ages))


def age_models(
    measure: Callable[[Fit], float] = lambda fit: fit.aic,
    curves: tuple[str, ...] = ("age", QUADRATIC, "factor(age)"),
    offset: str = EXPOSURE,
) -> list[float]:
    return [measure(glm(f"deaths ~ {c} + smoker{offset}", load("doctors"))) for c in curves]


def stays(times: float = 2, response: str = "log(duration)", link: str = "identity") -> list[float]:
    """The Gaussian model's AIC plus so many times Σ log y, and the Gamma model's minus that."""
    table = load("hospital")
    gaussian = glm(f"{response} ~ age + temp1", table, "gaussian", link)
    aic = gaussian.aic + times * np.log(table["duration"]).sum()
    return [aic, glm("duration ~ age + temp1", table, "gamma", "log").aic - aic]


def other_estimate(dispersion: Callable[[Fit], float]) -> list[float]:
    return interaction(dispersion(clotting()) / clotting().dispersion)


def any_fitted(rng: Random, k: int) -> Case:
    case = any_model(rng, k)
    mu = case["link"].h(case["X"] @ case["beta"]).round(3)
    return {**case, "mu": mu, "p": int(rng.integers(1, len(mu)))}


EXERCISES: dict[str, Exercise] = {
    "4.1": Value(
        2,
        two_links,
        {
            "Your second prediction is η. Turn it into a mean.": lambda: two_links(scale="link"),
            "Those are the AICs, and not the deviances.": lambda: two_links(lambda f: f.aic),
            "Those are the null deviances, of a model with no slope.": (
                lambda: two_links(lambda f: f.null_deviance)
            ),
        },
        parts=[
            Part(name, labels=("the identity link", "the log link"))
            for name in ("deviances", "predictions")
        ],
    ),
    "4.2": Choice(
        1,
        "a3",
        {
            "b": "What does that link say will happen to the count each time a source is added?",
            "c": "The data alone are not decisive, but you also know how the counts arise.",
        },
        {
            "1": "A canonical link makes the algebra shorter. That is no evidence that it is true.",
            "2": "Neither model is a special case of the other, so the usual test does not apply.",
            "4": "Every fitted mean is positive under both links, so this cannot decide.",
        },
    ),
    "4.3": Value(
        3,
        polio_step,
        {
            "Your trend is per month. Compound it over a year.": lambda: polio_step(months=1),
            "Your trend is the change in log μ. Turn it into a change in μ.": lambda: [
                polio_step()[0],
                100 * np.log1p(polio_step()[1] / 100),
            ],
            "Your trend is twelve times one month's change. The months multiply, and do not add.": (
                lambda: np.multiply(polio_step(months=1), [1, 12])
            ),
            "Your step comes a year late. 1973 itself belongs after it.": lambda: polio_step(1974),
            "The seasonal waves are left out. Keep them in both models.": (
                lambda: polio_step(waves="")
            ),
            "Your trend is a share. Give it as a percentage.": (
                lambda: np.divide(polio_step(), [1, 100])
            ),
        },
        parts=("fall in deviance", "yearly change"),
    ),
    "4.4": Choice(
        1,
        "b4",
        {
            "a": "Would we have tried January 1973 if the plot had looked different?",
            "c": "The trend after the step is not clearly different from zero.",
        },
        {
            "1": "A step is a legitimate column of X, and the models are nested.",
            "2": "The fit converged to the maximum: look at its status.",
            "3": "Overdispersion changes the standard errors. It does not bias the coefficients.",
        },
    ),
    "4.5": Function(
        2,
        pearson,
        cases(
            "y mu m p family",
            ([1, 4, 6], [2, 3, 8], [1, 2, 4], 1, FAMILIES["gamma"]),
            ([0.1, 0.5, 0.8, 1], [0.2, 0.4, 0.7, 0.9], [10, 8, 5, 4], 2, FAMILIES["binomial"]),
        ),
        any_fitted,
        {
            N_FOR_DF: lambda y, mu, m, p, family: pearson(y, mu, m, 0, family),
            NO_WEIGHTS: lambda y, mu, m, p, family: pearson(y, mu, m / m, p, family),
            "You evaluate V at the responses. It is a function of the mean.": (
                lambda y, mu, m, p, family: pearson(mu, y, m, p, family)
            ),
            "The squared residuals are not divided by V(μ).": (
                lambda y, mu, m, p, family: pearson(y, mu, m, p, FAMILIES["gaussian"])
            ),
            "You divided by n − 1. Each of the p coefficients uses one degree of freedom.": (
                lambda y, mu, m, p, family: pearson(y, mu, m, 1, family)
            ),
            "You divided by n − p − 1. The intercept is already counted in p.": (
                lambda y, mu, m, p, family: pearson(y, mu, m, p + 1, family)
            ),
            "Your n is the sum of the group sizes. It should be the number of rows.": (
                lambda y, mu, m, p, family: pearson(y, mu, m, p + len(y) - m.sum(), family)
            ),
            "That is Pearson's statistic. Divide it by its degrees of freedom.": (
                lambda y, mu, m, p, family: pearson(y, mu, m, len(y) - 1, family)
            ),
            "You divide each term by m. The variance is V/m, so dividing by it multiplies by m.": (
                lambda y, mu, m, p, family: pearson(y, mu, 1 / m, p, family)
            ),
            "That is the square root of the estimate. φ is on the scale of a variance.": (
                lambda y, mu, m, p, family: pearson(y, mu, m, p, family) ** 0.5
            ),
        },
    ),
    "4.6": Value(
        3,
        interaction,
        {
            N_FOR_DF: lambda: interaction(shrink=1 - 4 / 18),
            VARIANCE: lambda: interaction(power=2),
            "Your φ is right, but your standard error does not use it.": (
                lambda: [clotting().dispersion, interaction(1 / clotting().dispersion)[1]]
            ),
            "You inverted one entry of I. Invert the whole matrix, and then take the entry.": (
                lambda: [clotting().dispersion, np.linalg.inv(clotting().cov())[-1, -1] ** -0.5]
            ),
            "That is the fit with the log link. Use the reciprocal.": lambda: interaction(
                link="log"
            ),
            "That is the estimate from the deviance. Use the Pearson residuals.": (
                lambda: other_estimate(lambda fit: fit.deviance / 14)
            ),
            "That is the maximum likelihood estimate of φ, or the deviance over n. Use (9.4).": (
                lambda: other_estimate(lambda fit: fit.deviance / 18)
            ),
        },
        parts=("dispersion", "standard error"),
    ),
    "4.7": Value(
        2,
        lambda: np.exp(log_concentration([0, 2], [1, 3])),
        {
            "That is the logarithm of the concentration.": lambda: log_concentration(
                [0, 2], [1, 3]
            ),
            "That is for lot one, the reference level.": lambda: np.exp(
                log_concentration([0], [1])
            ),
            "Lot two has its own slope as well as its own intercept.": (
                lambda: np.exp(log_concentration([0, 2], [1]))
            ),
        },
    ),
    "4.8": Value(
        2,
        lambda: np.exp(smoking()),
        {
            f"{NO_OFFSET} You are comparing numbers of deaths, not rates.": (
                lambda: np.exp(smoking(offset=""))
            ),
            "Those are on the scale of the log rate.": smoking,
            "Age is left out, and the smokers were the older group.": lambda: np.exp(
                smoking("smoker")
            ),
            "Your interval is symmetric. Build it on the log scale, and then map its ends.": (
                lambda: np.exp(smoking()[0]) * (1 + smoking() - smoking()[0])
            ),
            "That is the non-smokers' rate divided by the smokers'. Turn it over.": (
                lambda: np.exp(-smoking())[[0, 2, 1]]
            ),
            "Your model is a straight line in age. It needs the square of age too.": (
                lambda: np.exp(smoking("age + smoker"))
            ),
            "You gave log(person_years) a coefficient. "
            "An offset has none: put it inside offset(...).": (
                lambda: np.exp(smoking(offset=" + log(person_years)"))
            ),
            "Your interval is one standard error on each side. It should be 1.96.": (
                lambda: widened(1)
            ),
        },
        parts=[Part(labels=("the estimate", "the lower end", "the upper end"))],
        near_misses={
            NOT_QUADRATIC: lambda: [np.exp(smoking(f"{c} + smoker")) for c in OTHER_CURVES],
            "Your interval is 2 standard errors on each side. Use 1.96.": lambda: [widened(2)],
        },
    ),
    "4.9": Value(
        3,
        lambda: ratio_by_age([40, 80]),
        {
            "The main effect of smoking is left out. It is the log ratio at age 0.": (
                lambda: ratio_by_age([40, 80], main_effect=0)
            ),
            "Those are the logarithms of the ratios.": lambda: np.log(ratio_by_age([40, 80])),
        },
        parts=[Part(labels=("age 40", "age 80"))],
        near_misses={
            NOT_QUADRATIC: lambda: [ratio_by_age([40, 80], curve=c) for c in OTHER_CURVES]
        },
    ),
    "4.10": Value(
        2,
        age_models,
        {
            "Those are the deviances. AIC is made from the log-likelihood.": (
                lambda: age_models(lambda fit: fit.deviance)
            ),
            "Those are the deviances plus 2p. They differ as the AICs do, but are not −2ℓ + 2p.": (
                lambda: age_models(lambda fit: fit.deviance + 2 * len(fit.coef))
            ),
            "Your last two models are the same. A factor has a coefficient for each age.": (
                lambda: age_models(curves=("age", QUADRATIC, QUADRATIC))
            ),
            NO_OFFSET: lambda: age_models(offset=""),
        },
        # Other curves have an AIC within 0.5% of the quadratic's, so allow only for rounding.
        parts=("straight line", Part("quadratic", 0, 0.06), Part("factor", 0, 0.06)),
    ),
    "4.11": Value(
        4,
        stays,
        {
            "That AIC is from a density for log y. The Gamma model's is from a density for y.": (
                lambda: stays(0)
            ),
            "Your correction has the wrong sign. The density of y is that of log y divided by y.": (
                lambda: stays(-2)
            ),
            "You added the change in −ℓ only once. AIC has −2ℓ.": lambda: stays(1),
            "That is a Gaussian model for y with the log link. Take the logarithm of y itself.": (
                lambda: stays(0, "duration", "log")
            ),
        },
        # The difference may be taken between two AICs that were each rounded to one decimal.
        parts=("AIC", Part("difference", 0, 0.1)),
    ),
}
