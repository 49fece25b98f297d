"""The answers to sheet 3, on the algorithms, and their likely mistakes."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ...api import GLM
from ...families import Family
from ...links import LINKS, Link
from ...numerics.algebra import gram
from ...numerics.algebra import weighted_least_squares as regress
from ...numerics.arrays import Array
from ...rows import Rows
from ...steps import fisher_step, irls_step, newton_step
from ..judging.cases import Code, Random, cases
from ..judging.compare import Part
from ..judging.kinds import Choice, Exercise, Expression, Function, Value
from ..judging.steps import Step
from .inputs import any_design, any_model, design, model, models, number
from .messages import EXPECTED, G_FOR_H, NO_OFFSET, NO_WEIGHTS, OBSERVED, ONLY_THE_STEP, W_INVERTED

SMALL = GLM(design([0, 1, 2]), [3, 2, 10])
ROWS = SMALL.rows(np.log([2, 2]))
Z = ROWS.working_response
RESCALE, ITERATE = np.array([[1, -4], [0, 0.2]]), np.array([-1.2, 0.15])


def on_model(step: Callable[[GLM, Array], Array]) -> Callable[..., Array]:
    return lambda X, y, m, beta, family, link: step(model(X, y, m, family, link), beta)


def scoring(recipe: Callable[[Rows], tuple[Array, Array]]) -> Callable[..., Array]:
    """A scoring step whose dℓ/dη and w come from the rows by this recipe."""

    def step(one: GLM, beta: Array) -> Array:
        pull, w = recipe(one.rows(beta))
        return beta + np.linalg.solve(gram(one.X, w), one.X.T @ pull)

    return on_model(step)


def by_hand(z: Array, w: Array) -> list[Array]:
    return [z, w, regress(SMALL.X, z, w)]


def regression(recipe: Callable[[Rows, Array], tuple[Array, Array]]) -> Callable[..., Array]:
    """An IRLS step whose z and w come from the rows and the offset by this recipe."""

    def step(X: Array, y: Array, m: Array, offset: Array, beta: Array, *pair: Any) -> Array:
        return regress(X, *recipe(model(X, y, m, pair[0], pair[1], offset).rows(beta), offset))

    return step


def irls(
    X: Array, y: Array, m: Array, offset: Array, beta: Array, family: Family, link: Link
) -> Array:
    return irls_step(model(X, y, m, family, link, offset), beta)


def loop(size: Callable[[Array], Any] = lambda change: np.abs(change).sum()) -> Any:
    def path(step: Callable[[Array], Array], beta: Array, tol: float, max_iter: int) -> list[Array]:
        iterates = [beta]
        for _ in range(max_iter):
            iterates.append(step(iterates[-1]))
            if size(iterates[-1] - iterates[-2]) < tol:
                break
        return iterates

    return path


def without_the_last(step: Code, beta: Array, tol: float, max_iter: int) -> list[Array]:
    path = loop()(step, beta, tol, max_iter)
    return path[:-1] if np.abs(path[-1] - path[-2]).sum() < tol else path


def order(errors: Array) -> float:
    first, second = np.diff(np.log(errors[-3:]))
    return float(second / first)


def settled(weights: Callable[[Rows], Array], steps: int = 50) -> Callable[..., Array]:
    """Where binomial IRLS ends, from zero, with these weights."""

    def fit(X: Array, y: Array, m: Array, link: Link) -> Array:
        one = GLM(X, y, "binomial", link, m)
        beta: Array = np.zeros(X.shape[1])
        for _ in range(steps):
            beta = regress(X, one.working_response(beta), weights(one.rows(beta)))
        return beta

    return fit


def any_start(rng: Random, k: int) -> tuple[GLM, Array]:
    while True:
        case = any_model(rng, k)
        one = model(*(case[name] for name in ("X", "y", "m", "family", "link")))
        if np.linalg.cond(one.observed_information(case["beta"])) < 1e4:
            return one, case["beta"]


def any_iteration(rng: Random, k: int) -> tuple[Code, Array, float, int]:
    """Changes that shrink, alternate, grow or stall, and limits that are met first or last."""
    rules = ["beta / 2", "1 - 0.75 * beta", "-1.5 * beta", "beta[::-1] / 4", "np.cos(beta)", "beta"]
    start = rng.choice([-16.0, -8, -4, 4, 8, 16], 2 + k % 7 // 3)
    if k == 0:  # the second change equals tol, so it is not below it
        return Code("lambda beta: beta / 2"), start, float(np.abs(start).sum() / 4), 10
    if k == 1:  # more steps than any usual limit
        return Code("lambda beta: beta + 1"), start, 0.5, 120
    tol, limit = rng.choice([3, 0.3, 0.03, 1e-6]), rng.choice([1, 2, 5, 12, 25])
    return Code(f"lambda beta: {rules[k % 6]}"), start, float(tol), int(limit)


def any_errors(rng: Random, k: int) -> tuple[list[float]]:
    """Irregular errors, and then three of a known order."""
    q, last = 1.0 if k % 4 == 0 else rng.uniform(1, 3), [10 ** rng.uniform(-3, -0.5)]
    for power in (1, q):
        last.append(last[-1] * (0.1 + k / 50) ** power)
    return ([float(f"{error:.4g}") for error in [*rng.uniform(0.5, 9, k % 5), *last]],)


def any_proportions(rng: Random, k: int) -> tuple[Array, Array, Array, Link]:
    """Data on which a right loop converges from zero in ten steps, with no safeguard."""
    link = LINKS[("probit", "cloglog", "logit")[k // 3 % 3]]
    while True:
        X = any_design(rng, k)
        m = rng.choice([10.0, 20, 50, 100], len(X))
        eta = X @ rng.normal(0, 0.5, X.shape[1]) + rng.normal(-2 * (k % 2), 0.4, len(X))
        y = np.clip((m * link.h(eta)).round(), 1, m - 1) / m
        early, late = (settled(lambda r: r.weight, steps)(X, y, m, link) for steps in (10, 20))
        if np.allclose(early, late, 1e-5, 0):
            return X, y, m, link


def next_errors(t: float) -> list[float]:
    """After a step of Newton's method and of scoring, for exponential lifetimes."""
    return [t - np.expm1(t), t + np.expm1(-t)]


EXERCISES: dict[str, Exercise] = {
    "3.1": Step(
        1,
        newton_step,
        [
            {"model": model(**case), "beta": start["beta"]}
            for case, start in zip(models("X y m family link"), models("beta"), strict=True)
        ],
        any_start,
        {
            EXPECTED: fisher_step,
            "You step the wrong way. J is already minus the Hessian.": (
                lambda one, beta: 2 * beta - newton_step(one, beta)
            ),
            ONLY_THE_STEP: lambda one, beta: newton_step(one, beta) - beta,
            "You multiply the score by J. Sharp curvature should make the step shorter.": (
                lambda one, beta: beta + one.observed_information(beta) @ one.score(beta)
            ),
        },
        by_hand=True,
        exercise="3.1",
        name="newton",
    ),
    "3.2": Step(
        2,
        on_model(fisher_step),
        models("X y m beta family link"),
        any_model,
        {
            OBSERVED: on_model(newton_step),
            W_INVERTED: scoring(lambda r: (r.pull, 1 / r.weight)),
            NO_WEIGHTS: lambda X, y, m, *rest: on_model(fisher_step)(X, y, m / m, *rest),
            ONLY_THE_STEP: on_model(lambda one, beta: fisher_step(one, beta) - beta),
            G_FOR_H: scoring(lambda r: (r.pull / r.slope**2, r.weight / r.slope**4)),
            "Your U lacks the factor h′ of the chain rule.": scoring(
                lambda r: (r.pull / r.slope, r.weight)
            ),
            "Your weights have h′ only once. Compare them with (2.7).": scoring(
                lambda r: (r.pull, r.weight / r.slope)
            ),
        },
        by_hand=True,
        exercise="3.2",
        name="scoring",
    ),
    "3.3": Value(
        2,
        lambda: by_hand(Z, ROWS.weight),
        {
            G_FOR_H: lambda: by_hand(ROWS.eta + ROWS.residual * ROWS.slope, ROWS.weight),
            W_INVERTED: lambda: by_hand(Z, 1 / ROWS.weight),
            "Your z is only the working residual. The tangent starts from the current η.": (
                lambda: by_hand(ROWS.working_residual, ROWS.weight)
            ),
            "z and w are right, but your regression does not use the weights.": (
                lambda: [Z, ROWS.weight, regress(SMALL.X, Z, np.ones(3))]
            ),
            "Your z is g(y) itself. IRLS uses the tangent to g at the current mean.": (
                lambda: by_hand(np.log(SMALL.y), ROWS.weight)
            ),
        },
        parts=("z", "w", "new beta"),
    ),
    "3.4": Step(
        3,
        irls,
        models("X y m offset beta family link"),
        any_model,
        {
            "The offset is still in z, so the regression tries to explain it with X.": regression(
                lambda r, offset: (r.eta + r.working_residual, r.weight)
            ),
            NO_OFFSET: lambda X, y, m, offset, *rest: irls(X, y, m, 0 * offset, *rest),
            "You scale the rows by w, which weights their squares by w².": regression(
                lambda r, offset: (r.working_response, r.weight**2)
            ),
            G_FOR_H: regression(
                lambda r, offset: (r.eta - offset + r.residual * r.slope, r.weight)
            ),
            NO_WEIGHTS: lambda X, y, m, *rest: irls(X, y, m / m, *rest),
        },
        by_hand=True,
        exercise="3.4",
        name="irls",
    ),
    "3.5": Function(
        2,
        loop(),
        cases(
            "step beta tol max_iter",
            (Code("lambda beta: beta / 2"), [8, 4], 2.5, 10),
            (Code("lambda beta: beta + [1, -1]"), [0, 0], 0.1, 3),
            (Code("np.square"), [0.5, 0.9, 0.1], 1e-3, 50),
        ),
        any_iteration,
        {
            "The start is missing from the path.": lambda *given: loop()(*given)[1:],
            "The path lacks the iterate that met the stopping rule.": without_the_last,
            "You add the changes with their signs. Take their absolute values.": loop(np.sum),
            "You test only the largest change. Add up the absolute changes.": (
                loop(lambda change: np.abs(change).max())
            ),
            "You stop one step short of max_iter. The start does not count as a step.": (
                lambda step, beta, tol, limit: loop()(step, beta, tol, limit - 1)
            ),
            "You take one step more than max_iter.": (
                lambda step, beta, tol, limit: loop()(step, beta, tol, limit + 1)
            ),
            "You return only the last iterate. Return the whole path.": (
                lambda *given: loop()(*given)[-1]
            ),
            "You never stop before max_iter steps. Stop as soon as a change is below tol.": (
                loop(lambda change: np.inf)
            ),
            "You test the Euclidean length of the change. Add up the absolute changes.": (
                loop(np.linalg.norm)
            ),
            "You test the mean of the absolute changes. Use their sum.": (
                loop(lambda change: np.abs(change).mean())
            ),
            "You take the absolute value after adding, so changes of opposite sign cancel.": (
                loop(lambda change: abs(change.sum()))
            ),
            "You stop when the change equals tol. It must be below tol.": (
                lambda step, beta, tol, limit: loop()(step, beta, np.nextafter(tol, np.inf), limit)
            ),
        },
    ),
    "3.6": Value(
        3,
        lambda: np.linalg.solve(RESCALE, ITERATE),
        {
            "The fitted means stay the same, so the coefficients of new columns cannot.": (
                lambda: ITERATE
            ),
            "You transformed β as the columns are transformed. It must undo that change.": (
                lambda: RESCALE @ ITERATE
            ),
            "The slope is right. The intercept is now η at another temperature.": (
                lambda: ITERATE / np.diag(RESCALE)
            ),
        },
    ),
    "3.7": Function(
        2,
        order,
        cases(
            "errors",
            ([0.9, 0.5, 0.1, 0.004],),
            ([3, 1, 0.3, 0.06, 0.012],),
            ([0.5, 0.3, 0.2, 0.01, 1e-5, 1e-12],),
        ),
        any_errors,
        {
            "You use the first three errors. The order shows only near the end.": (
                lambda errors: order(errors[:3])
            ),
            "That is the ratio of the errors, which is the rate and not the order.": (
                lambda errors: errors[-1] / errors[-2]
            ),
            "You have taken the constant C to be 1. Use a third error to eliminate it.": (
                lambda errors: np.log(errors[-1]) / np.log(errors[-2])
            ),
        },
    ),
    "3.8": Step(
        3,
        lambda X, y, m, link: GLM(X, y, "binomial", link, m).fit(tol=1e-12).coef,
        cases(
            "X y m link",
            (design([0, 1, 2]), [0.1, 0.7, 0.8], [10, 20, 5], LINKS["cloglog"]),
            (design([0, 1, 2, 3]), [0.2, 0.1, 0.75, 0.9], [5, 10, 4, 20], LINKS["probit"]),
            (design([0, 1, 2, 3]), [0.2, 0.1, 0.75, 0.9], [5, 10, 4, 20], LINKS["logit"]),
        ),
        any_proportions,
        {
            "Your results are those of the faulty loop. "
            "Which line is true only of the logit link?": (settled(lambda r: r.m * r.variance)),
            "Your results are those of the weights m·h′/V. Check the power of h′.": (
                settled(lambda r: r.weight / r.slope)
            ),
            NO_WEIGHTS: settled(lambda r: r.weight / r.m),
            "Your results are those of the weights m·h′. That equals m·h′²/V only for the logit.": (
                settled(lambda r: r.m * r.slope)
            ),
            "Your weights lack the division by the variance, μ(1 − μ).": (
                settled(lambda r: r.m * r.slope**2)
            ),
            "Your weights lack the factor h′². They are for z, and not for y.": (
                settled(lambda r: r.m / r.variance)
            ),
            W_INVERTED: settled(lambda r: 1 / r.weight),
            **{
                f"Your result is iterate {steps} from zero. Go on until β stops changing.": settled(
                    lambda r: r.weight, steps
                )
                for steps in range(1, 6)
            },
        },
        by_hand=True,
        count=18,
        exercise="3.8",
        name="mended_irls",
    ),
    "3.9": Choice(
        1,
        "d1",
        {
            "a": "Divide each error by the last. Would Newton's method keep that ratio fixed?",
            "b": "With the logit link, how does scoring differ from Newton's method?",
            "c": "Newton's method uses the true curvature, whatever the link.",
        },
        {
            "2": "The square of 5⁻⁴ is 5⁻⁸, but the error after 5⁻⁴ is 5⁻⁵.",
            "3": "The errors are going to zero, so there is an estimate to converge to.",
            "4": "Halving is not needed to explain this. Full steps can give a constant ratio.",
        },
    ),
    "3.10": Expression(
        4,
        lambda t: [*next_errors(t), 2],
        cases("t", (0.5,), (-1.2,)),
        lambda rng, k: (number(rng, 0.2, 3) * (-1) ** k,),
        {
            "Both errors are right. Now expand scoring's in powers of t. A link that is not "
            "canonical does not always make it linear.": lambda t: [*next_errors(t), 1],
            "The methods are in each other's places. Which divides by J? Check t's sign too.": (
                lambda t: [*next_errors(t)[::-1], 2]
            ),
            "Those are the two steps. The next error is the old error plus the step.": (
                lambda t: [*np.subtract(next_errors(t), t), 2]
            ),
        },
        parts=("Newton's next error", "scoring's next error", Part("order", rtol=0)),
    ),
}
