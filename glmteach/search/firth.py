"""A whole fit by Firth's method: when to stop, and what method="auto" does if IRLS is not enough.

The penalised likelihood need not be concave. IRLS can then be slow, or end at a lower maximum.
Coefficients here are those of `model.orthonormal`.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ..control.methods import Method
from ..control.options import Options
from ..control.starts import Start, constant_mean
from ..control.stopping import CONVERGED_WITHIN, STOP_WITHIN, Ending, Reason, change, close_enough
from ..cures.firth import Penalised
from ..errors import SingularError
from ..model import Model
from ..numerics.algebra import gram, solve, weighted_least_squares, whitener
from ..numerics.arrays import Array
from ..trace import Iterate, Trace
from .driver import IRLS_ITERATION_LIMIT, Search

PLAIN_STEPS = (4, 12)  # other starts: after this many steps of IRLS with no penalty
PUSH = 8.0  # and more starts: the η of a row of high leverage is moved this far
MOST_PUSHED, HIGH_LEVERAGE = 4, 0.5  # the row of highest leverage is always among them
SAME_HEIGHT = 1e-6  # in penalised deviance
SAME_PLACE = 0.1  # in standard errors


def _score_length(iterate: Iterate) -> float:
    beta, model = iterate.orthonormal_beta, iterate.model.orthonormal
    return np.inf if beta is None else float(np.linalg.norm(_standardised(model, beta)[1]))


def _standardised(model: Model, beta: Array) -> tuple[Array, Array]:
    """A basis in which a step of length 1 is about one standard error, and the score in it."""
    root = whitener(model.X, model.rows(beta).weight)
    return root, root.T @ model.score(beta)


def _curvatures(model: Model, beta: Array) -> tuple[Array, Array, Array, Array]:
    """That basis and score, with the eigenvalues and eigenvectors of J in it."""
    root, score = _standardised(model, beta)
    assert isinstance(model, Penalised)
    observed = model.curvature(beta, model.X @ root)
    if not np.isfinite(observed).all():
        return root, score, np.full_like(beta, np.nan), root
    return root, score, *np.linalg.eigh(observed)


def _uphill_step(model: Model, beta: Array) -> Array:
    """Newton's step where J is positive definite. In any other direction, go well uphill."""
    root, score, values, vectors = _curvatures(model, beta)
    if np.isnan(values).any():
        raise SingularError("The information overflows.")
    slopes = vectors.T @ score
    away = np.copysign(np.maximum(np.abs(slopes), 0.1), slopes)  # also from a saddle
    return beta + root @ vectors @ np.where(values > 1e-10, slopes / values, away)


class FirthSearch(Search):
    """The objective is the penalised deviance, which a `Penalised` model has as its deviance."""

    model: Penalised
    uphill = Method("newton", _uphill_step)
    saw_another = False  # did a climb from another start end in another place?

    def first_run(self, start: Start, options: Options) -> None:
        self.own_start = start is not None
        super().first_run(start, options)

    def stop(self, old: Iterate, new: Iterate, options: Options) -> Ending | None:
        """The user's rule. "auto" also waits until the adjusted score is all but zero."""
        if new.orthonormal_beta is None or not new.valid:
            return Ending(Reason.INVALID)
        if options.stop != "auto":
            met = change(options.stop, old, new) < options.tol
        else:
            now = _score_length(new)
            met = now < STOP_WITHIN and close_enough(now, _score_length(old), options.tol)
        return Ending(Reason.RULE, self.to_go(new.orthonormal_beta)) if met else None

    def to_go(self, beta: Array) -> float:
        _, score, values, vectors = _curvatures(self.model.orthonormal, beta)
        return float(np.linalg.norm(vectors.T @ score / values)) if values[0] > 1e-10 else np.inf

    def has_failed(self) -> bool:
        return self.ending.to_go >= CONVERGED_WITHIN and self.iterations_left > 0

    def rescue(self) -> None:
        """Newton's method: from where IRLS is, if that was only slow."""
        if self.ending.reason not in (Reason.LIMIT, Reason.RULE):
            self.go_to(constant_mean(self.model.orthonormal), "restart")
        self.climb_uphill()

    def higher_point(self) -> Array | None:
        if self.ending.reason is not Reason.RULE:
            return None
        best = last = self.iterates[-1]
        for beta in _other_starts(last, self.own_start):
            if np.isfinite(beta).all() and self.model.orthonormal.deviance(beta) < np.inf:
                other = SecondClimb(self, last)
                other.go_to(beta, "start")
                other.climb_uphill()
                if not other.is_back(other.iterates[-1]):
                    self.saw_another = True
                if other.iterates[-1].deviance < best.deviance - SAME_HEIGHT:
                    best = other.iterates[-1]
        return None if best is last else best.orthonormal_beta

    def as_trace(self, iterates: list[Iterate]) -> Trace:
        return Trace([_with_both_deviances(self.model, iterate) for iterate in iterates])


class SecondClimb(FirthSearch):
    """From another start. It need not finish, once it has come back to the known maximum."""

    def __init__(self, first: FirthSearch, known: Iterate) -> None:
        super().__init__(first.model, replace(first.options, max_iter=IRLS_ITERATION_LIMIT))
        self.known, self.known_rows = known, first.model.response.at(known.eta)

    def is_back(self, new: Iterate) -> bool:
        """Is this just beside the known maximum, and no higher?"""
        model, rows = self.model.orthonormal, self.known_rows
        if new.orthonormal_beta is None or new.deviance < self.known.deviance - SAME_HEIGHT:
            return False
        apart = model.X @ new.orthonormal_beta + model.offset - rows.eta
        return bool(rows.weight @ apart**2 < SAME_PLACE**2)

    def stop(self, old: Iterate, new: Iterate, options: Options) -> Ending | None:
        return Ending(Reason.RULE) if self.is_back(new) else super().stop(old, new, options)


def _other_starts(last: Iterate, own_start: bool) -> Iterator[Array]:
    """The penalty holds the mean of a far row away from 0 and 1. Another maximum lets it go."""
    model, X = last.model.orthonormal, last.model.orthonormal.X
    rows = model.response.at(last.eta)
    white = X @ (root := whitener(X, rows.weight))
    leverage = rows.weight * (white * white).sum(axis=1)
    for rank, i in enumerate(np.argsort(-leverage)[:MOST_PUSHED]):
        if rank == 0 or leverage[i] > HIGH_LEVERAGE:
            push = np.copysign(PUSH, rows.residual[i]) / (white[i] @ white[i])
            yield last.orthonormal_beta + push * root @ white[i]

    rows = model.response.at_starting_means()
    with suppress(SingularError):
        beta = weighted_least_squares(X, rows.working_response, rows.weight)
        for k in range(1, max(PLAIN_STEPS) + 1):
            if k in PLAIN_STEPS or (k == 1 and own_start):
                yield beta
            rows = model.response.at(X @ beta + model.offset)
            beta = beta + solve(gram(X, rows.weight), X.T @ rows.pull)


def _with_both_deviances(model: Penalised, iterate: Iterate) -> Iterate:
    """In the loop, `deviance` was the penalised one. A user gets both, under their own names."""
    rows = iterate.rows if iterate.beta is None else model.response.at(iterate.eta)
    deviance = model.total_deviance(rows) if iterate.valid else np.inf
    log_det = model.hat_root(rows)[1] + model.constant if iterate.valid else 0.0
    return replace(iterate, deviance=deviance, criterion=("penalised deviance", deviance - log_det))
