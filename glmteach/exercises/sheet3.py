"""The answers to sheet 3, on the algorithms, and their likely mistakes."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ..api import GLM
from ..families import Family
from ..links import LINKS, Link
from ..numerics.algebra import gram
from ..numerics.algebra import weighted_least_squares as regress
from ..numerics.arrays import Array
from ..rows import Rows
from ..steps import fisher_step, irls_step, newton_step
from .kinds import Choice, Exercise, Function, Value
from .shared import (
    EXPECTED,
    G_FOR_H,
    NO_OFFSET,
    NO_WEIGHTS,
    OBSERVED,
    W_INVERTED,
    Described,
    cases,
    design,
    model,
    models,
)

ONLY_THE_STEP = "You return the change in β. Add it to the current β."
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


def order(errors: Array) -> float:
    first, second = np.diff(np.log(errors[-3:]))
    return float(second / first)


def settled(weights: Callable[[Rows], Array]) -> Callable[..., Array]:
    """Where binomial IRLS comes to rest with these weights."""

    def fit(X: Array, y: Array, m: Array, link: Link) -> Array:
        one = GLM(X, y, "binomial", link, m)
        beta: Array = np.zeros(X.shape[1])
        for _ in range(50):
            beta = regress(X, one.working_response(beta), weights(one.rows(beta)))
        return beta

    return fit


EXERCISES: dict[str, Exercise] = {
    "3.1": Function(
        1,
        newton_step,
        [
            {"model": model(**case), "beta": start["beta"]}
            for case, start in zip(models("X y m family link"), models("beta"), strict=True)
        ],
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
    ),
    "3.2": Function(
        2,
        on_model(fisher_step),
        models("X y m beta family link"),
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
    "3.4": Function(
        3,
        irls,
        models("X y m offset beta family link"),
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
    ),
    "3.5": Function(
        2,
        loop(),
        cases(
            "step beta tol max_iter",
            (Described("halve beta", lambda beta: beta / 2), [8, 4], 2.5, 10),
            (Described("add [1, -1]", lambda beta: beta + np.array([1, -1])), [0, 0], 0.1, 3),
            (Described("square each entry", np.square), [0.5, 0.9, 0.1], 1e-3, 50),
        ),
        {
            "The start is missing from the path.": lambda *given: loop()(*given)[1:],
            "The path lacks the iterate that met the stopping rule.": (
                lambda step, beta, tol, limit: loop()(step, beta, tol, limit + 1)[:-1]
            ),
            "Your changes cancel or go negative. Take their absolute values.": loop(np.sum),
            "You stop too early. Add up the absolute changes, and take no other norm.": loop(
                lambda change: np.abs(change).max()
            ),
            "You stop one step short of max_iter. The start does not count as a step.": (
                lambda step, beta, tol, limit: loop()(step, beta, tol, limit - 1)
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
    "3.8": Function(
        3,
        lambda X, y, m, link: GLM(X, y, "binomial", link, m).fit(tol=1e-12).coef,
        cases(
            "X y m link",
            (design([0, 1, 2]), [0.1, 0.7, 0.8], [10, 20, 5], LINKS["cloglog"]),
            (design([0, 1, 2, 3]), [0.2, 0.1, 0.75, 0.9], [5, 10, 4, 20], LINKS["probit"]),
            (design([0, 1, 2, 3]), [0.2, 0.1, 0.75, 0.9], [5, 10, 4, 20], LINKS["logit"]),
        ),
        {
            "The bug is still there. Which line is true only of the logit link?": settled(
                lambda r: r.m * r.variance
            ),
            "You have found the line, but check the power of h′ in it.": settled(
                lambda r: r.weight / r.slope
            ),
            NO_WEIGHTS: settled(lambda r: r.weight / r.m),
        },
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
            "2": "Squaring would double the number of correct digits. Here it grows steadily.",
            "3": "The errors are going to zero, so there is an estimate to converge to.",
            "4": "Each step here removes four fifths of the error, which no halved step does.",
        },
    ),
}
