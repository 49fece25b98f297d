"""Tests of one fit within another, and the checks that the two can be compared."""

import numpy as np

from ..errors import InputError, lists_its_arguments
from ..model import Model
from ..numerics.algebra import whitener
from ..numerics.arrays import quietly
from ..search import objective_of
from .estimate import Estimate
from .hypotheses import TestResult, as_test, reference_df
from .supremum import Height, best_height, height_of


@lists_its_arguments
def lr_test(small: Estimate, large: Estimate) -> TestResult:
    """The likelihood-ratio test of `small` within `large`: the fall in deviance, over φ.

    With no MLE it uses the supremum of the likelihood. With estimated shapes it uses twice the
    rise in log-likelihood. Firth's fits are compared under the penalty of the larger model.
    """
    what = "The likelihood-ratio test"
    df = extra_coefficients(small, large)
    low, high = height_within(small, large, what), height_within(large, large, what)
    large.require_spread(what)
    name = "Penalised likelihood-ratio" if large.penalty else "Likelihood-ratio"
    return as_test(name, fall(low, high, large) / large.dispersion, df, reference_df(large))


@lists_its_arguments
def score_test(small: Estimate, large: Estimate) -> TestResult:
    """Rao's test of `small` within `large`: UᵀI⁻¹U of the large model at the small one's estimate.

    Where the dispersion is known, the large model need not have an MLE.
    """
    df = extra_coefficients(small, large)
    if large.penalty:
        raise InputError(
            "The score test needs the smaller model's maximum likelihood estimate, not Firth's. "
            "Fit both with no penalty, or use lr_test."
        )
    small.require_inference("The score test")
    if not large.model.family.fixed_dispersion:
        large.require_inference("The score test")
        large.require_spread("The score test")
    X = large.model.orthonormal.X
    score = whitener(X, small.rows.weight).T @ (X.T @ small.rows.pull)
    return as_test("Score", score @ score / large.dispersion, df, reference_df(large))


def height_within(fit: Estimate, largest: Estimate, what: str) -> Height:
    """The fit's height, on a scale that can be compared with the largest model's."""
    height = height_of(fit.trace[-1], fit.status, fit.cause)
    if height.testable and fit.penalty and fit is not largest:
        a, objective = fit.model, objective_of(largest.model, largest.penalty)
        height = best_height(objective.with_design(a.X, a.names, a.offset))
    if not height.testable:
        why = fit.message if not fit.converged else "It fails under the larger model's penalty."
        raise InputError(f"{what} needs a converged fit, and this one is not. {why}")
    return height


def fall(small: Height, large: Height, largest: Estimate) -> float:
    """How much lower the larger model's deviance is."""
    change = small.objective - large.objective
    if change / largest.dispersion < -1e-3:
        raise InputError(
            "The larger model has the higher deviance, so it is at a poor local maximum. "
            "Fit it again, starting from the smaller model's estimate."
        )
    return max(change, 0.0)


def extra_coefficients(small: Estimate, large: Estimate) -> int:
    """How many more coefficients `large` has, once it is certain that the models are nested."""
    if not (isinstance(small, Estimate) and isinstance(large, Estimate)):
        raise InputError("The test compares two fits. Call .fit() on each model first.")
    a, b = small.model, large.model
    _require_one_likelihood(small, large)
    # Where rows were taken out of a table, equal responses may yet be of other rows.
    labelled = a.formula and b.formula and (a.formula.lacks_rows or b.formula.lacks_rows)
    same = np.array_equal(a.y, b.y) and np.array_equal(a.weights, b.weights)
    if not same or (labelled and not a.index.equals(b.index)):
        raise InputError(
            f"The models are not fitted to the same rows: their responses or weights differ "
            f"({len(a.y)} and {len(b.y)} rows). Drop rows with missing values first, and fit "
            "both to that table."
        )
    df = len(b.names) - len(a.names)
    if df <= 0:
        raise InputError(
            f"The first model must be nested in the second, but they have {len(a.names)} and "
            f"{len(b.names)} coefficients. Give the smaller model first."
        )
    # Every η of the small model must be one that the large model can give.
    needed, span = np.column_stack([a.orthonormal.X, a.offset - b.offset]), b.orthonormal.X
    missed = np.linalg.norm(needed - span @ np.linalg.lstsq(span, needed)[0], axis=0)
    sizes = np.append(np.ones(len(a.names)), np.linalg.norm(a.offset) + np.linalg.norm(b.offset))
    blur = 1e-14 * sum(np.linalg.norm(np.abs(m.X).max(axis=0)[:, None] * m.basis) for m in (a, b))
    outside = missed > (1e-9 + blur * np.sqrt(len(a.y))) * sizes
    if outside.any():
        name = [*a.names, "the offset"][int(outside.argmax())]
        raise InputError(
            f"The models are not nested: the larger one cannot reproduce '{name}' of the smaller. "
            "Add that term to the larger model, or compare the two by AIC."
        )
    return df


@quietly
def _require_one_likelihood(small: Estimate, large: Estimate) -> None:
    """A name is not enough: a family or a link can have a parameter of its own."""
    a, b = small.model, large.model
    if small.penalty != large.penalty:
        raise InputError(
            "One fit has Firth's penalty and the other has none. Use the same for both."
        )
    if a.family.name == b.family.limit_name or b.family.name == a.family.limit_name:
        raise InputError(
            "The models have different families. The Poisson is the negative binomial at the "
            "boundary of its shape, where the usual test does not hold. Compare them by AIC, or "
            "take twice the difference in loglik, and halve its p-value from χ² on 1 df."
        )
    mu = np.append(a.region.some_means(), np.nanquantile(small.rows.mu, [0, 0.5, 1]))

    def signature(model: Model) -> tuple[object, ...]:
        family = model.family
        variance = "estimated" if family.estimates_shape else family.variance(mu)
        return family.name, model.link.name, family.fixed_dispersion, variance, model.link.g(mu)

    if not all(map(_alike, signature(a), signature(b))):
        first, second = (f"the {model.family} and {model.link}" for model in (a, b))
        raise InputError(
            f"The models are not nested: one has {first}, the other "
            f"{second if second != first else 'a different family or link of the same name'}. "
            "Use the same for both, or compare them by AIC."
        )


def _alike(one: object, other: object) -> bool:
    if isinstance(one, np.ndarray) and isinstance(other, np.ndarray):
        return bool(np.allclose(one, other, rtol=1e-12, atol=0, equal_nan=True))
    return type(one) is type(other) and one == other
