"""Draw responses from a known truth, refit each draw, and compare the estimates with the truth."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..api import GLM, PENALTIES, Fit, fit_quietly
from ..checks import inputs
from ..checks.derivatives import require_own
from ..control.options import Options
from ..cures.negative_binomial import grouping, with_shape
from ..errors import InputError, in_rows, lists_its_arguments, warn
from ..families import NegativeBinomial
from ..inference.estimate import COVARIANCES, LEVERAGE_ONE, NO_PENALISED_SANDWICH, leverage_warning
from ..inference.hypotheses import critical_value
from ..numerics.algebra import whitener
from ..numerics.arrays import Array, frozen, lazy, quietly
from ..rows import Rows
from .batch import Batch, dot, invert, times
from .firth import FirthBatch
from .many import MEMORY_LIMIT, Many, check_model, fit_chunks, plan

NO_DISPERSION, NO_PENALTY = inputs.Default(1.0), inputs.Default(None)  # a fit supplies its own


@dataclass(frozen=True, eq=False)
class Source:
    """Everything needed to draw the responses again, so that they need not be stored."""

    truth: GLM
    mu: Array
    dispersion: float
    seed: int
    n_sim: int
    chunk_size: int

    def chunks(self) -> Iterator[Array]:
        """The replicates in order. One stream fills them row by row, whatever the chunk size."""
        rng = np.random.default_rng(self.seed)
        for start in range(0, self.n_sim, self.chunk_size):
            mu = np.broadcast_to(self.mu, (min(self.chunk_size, self.n_sim - start), len(self.mu)))
            try:
                yield self.truth.family.draw(rng, mu, self.truth.weights, self.dispersion)
            except InputError:
                raise
            except ValueError as error:
                raise InputError(f"Cannot draw responses: {error}. Choose a milder beta.") from None


@dataclass(frozen=True, eq=False, repr=False)
class Simulation(Many):
    """The fits of simulated data. It has all that `fit_many` returns, and what follows.

    `target` is what the estimate aims at: the true β or, if the model is wrong, the β that it
    would fit to the true means. Summaries use the converged replicates and count the others.
    """

    target: Array
    _source: Source

    @lazy
    def score(self) -> Array:
        """U at the target, for each replicate."""
        X = self.model.X
        return self._each(lambda rows: rows.pull @ X / self._model_dispersion)

    @lazy
    def observed_information(self) -> Array:
        """J at the target, for each replicate."""
        back = np.linalg.inv(self.model.basis)
        orthonormal = self._each(lambda rows: self._batch.grams(rows.curvature))
        return frozen(back.T @ orthonormal @ back / self._model_dispersion)

    @property
    def expected_information(self) -> Array:
        """I at the target. It does not depend on the responses."""
        return self.model.expected_information(self.target, self._model_dispersion)

    @lazy
    def wald_statistic(self) -> Array:
        """(β̂ − target)ᵀI(β̂)(β̂ − target): the squared Mahalanobis distance."""
        error = self._fits.orthonormal_beta - self._orthonormal_target
        return frozen(dot(error, times(invert(self._fits.inverse), error)) / self.dispersion)

    @lazy
    def lr_statistic(self) -> Array:
        """2{ℓ(β̂) − ℓ(target)}. With Firth's penalty, both are penalised."""
        self._refuse_estimated_shape("lr_statistic")
        if self._penalty:
            height = FirthBatch(self.model).penalised_deviances
            return frozen(self._each(height) - self._each(height, at_estimate=True))
        return frozen((self._each(self._batch.deviances) - self.deviance) / self.dispersion)

    @lazy
    def score_statistic(self) -> Array:
        """UᵀI⁻¹U at the target. Where φ is known, even a replicate with no estimate has it."""
        self._refuse_estimated_shape("score_statistic")
        X = self._batch.X
        white = X @ whitener(X, self.model.working_weights(self.target))
        score = self._each(lambda rows: rows.pull @ white)
        return frozen(
            dot(score, score) / (1 if self.model.family.fixed_dispersion else self.dispersion)
        )

    @lists_its_arguments
    @quietly
    def standard_errors(self, cov: str = "expected") -> Array:
        """Each replicate's standard errors: "expected", "observed", "sandwich" or "HC3"."""
        cov = inputs.as_choice("covariance", cov, COVARIANCES)
        if cov == "expected":
            return self.se
        grams, bread = self._batch.grams, self._fits.inverse
        if cov == "observed":
            observed = self._each(lambda rows: grams(rows.curvature), at_estimate=True)
            return self._standard_errors(invert(observed) * self.dispersion[:, None, None])
        if self._penalty:
            raise InputError(NO_PENALISED_SANDWICH)
        exact = np.zeros(len(self.model.y), dtype=bool)

        def middle(rows: Rows) -> Array:
            hat = self._batch.leverages(rows.weight, invert(grams(rows.weight)))
            exact[(hat > LEVERAGE_ONE).any(axis=0)] = True
            left = np.where(hat > LEVERAGE_ONE, np.nan, 1 - hat) if cov == "HC3" else 1
            return grams((rows.pull / left) ** 2)

        meat = self._each(middle, at_estimate=True)
        if exact.any():
            warn(leverage_warning(in_rows(self.model.index[exact]), cov))
        return self._standard_errors(bread @ meat @ bread)

    def bias(self) -> pd.DataFrame:
        """Mean estimate minus target, with its Monte Carlo error and the estimates' spread."""
        errors = pd.DataFrame(self.coef - self.target, columns=self.model.names)
        columns = {"bias": errors.mean(), "mc_error": errors.sem(), "sd": errors.std()}
        return pd.DataFrame(columns).assign(failed=self.n_failed)

    @lists_its_arguments
    def coverage(self, level: float = 0.95, cov: str = "expected") -> pd.DataFrame:
        """How often the Wald interval holds the target, with the Monte Carlo error of that rate.

        `coverage` is among the converged replicates; `of_all` counts each failure as a miss.
        """
        n, p = self.model.X.shape
        df = None if self.model.family.fixed_dispersion else n - p
        if df == 0:
            raise InputError("There are as many coefficients as rows, so no intervals. Add rows.")
        quantile = np.sqrt(critical_value(inputs.as_level(level), 1, df))
        se = self.standard_errors(cov)
        hits = (np.abs(self.coef - self.target) <= quantile * se).sum(axis=0)
        hits = np.where(np.isnan(se[self.converged]).any(axis=0), np.nan, hits)
        used = self.counts["converged"] or np.nan
        rate = hits / used
        columns = {"coverage": rate, "mc_error": np.sqrt(rate * (1 - rate) / used)}
        table = pd.DataFrame(columns, index=self.model.names)
        return table.assign(failed=self.n_failed, of_all=hits / len(self))

    def responses(self) -> Array:
        """The simulated responses, a row per replicate. They are drawn again from the seed."""
        if (size := 16 * len(self) * len(self.model.y)) > MEMORY_LIMIT:
            raise InputError(
                f"The responses need {size / 1e9:,.1f} GB of memory, and the limit is "
                f"{MEMORY_LIMIT / 1e9:g} GB. Use refit(k) for one, or fewer replicates."
            )
        return np.concatenate(list(self._source.chunks()))

    def refit(self, k: int) -> Fit:
        """The full fit of replicate k, with its trace and message."""
        if inputs.as_count("k", k, least=0) >= len(self):
            raise InputError(f"There is no replicate {k}. Give a number from 0 to {len(self) - 1}.")
        chunk, row = divmod(int(k), self._source.chunk_size)
        Y = next(Y for i, Y in enumerate(self._source.chunks()) if i == chunk)
        return fit_quietly(self.model.with_response(Y[row]), penalty=self._penalty)

    def _refuse_estimated_shape(self, what: str) -> None:
        if self.model.family.estimates_shape:
            raise InputError(
                f"{what} is not computed for an estimated shape. Use wald_statistic, or give the "
                "shape: family=glmteach.families.NegativeBinomial(shape)."
            )

    @lazy
    def _batch(self) -> Batch:
        shaped = self.model.family.estimates_shape  # `_each` then supplies the shape
        return Batch(with_shape(self.model, 1.0) if shaped else self.model)

    @lazy
    def _orthonormal_target(self) -> Array:
        return np.linalg.solve(self.model.basis, self.target)

    @property
    def _model_dispersion(self) -> float:
        return 1.0 if self.model.family.fixed_dispersion else self._source.dispersion

    def _each(self, compute: Callable[[Rows], Array], at_estimate: bool = False) -> Array:
        """Compute something from every replicate's rows, at the target or at its own estimate."""
        parts, done = [], 0
        for Y in self._source.chunks():
            betas = (
                self._fits.orthonormal_beta[done : done + len(Y)]
                if at_estimate
                else self._orthonormal_target
            )
            eta = np.broadcast_to(self._batch.eta(betas), Y.shape)
            family = self.model.family
            if at_estimate and family.estimates_shape:
                family = family.at(self._fits.shape[done : done + len(Y), None])
            parts.append(compute(self._batch.response(Y, family).at(eta)))
            done += len(Y)
        return frozen(np.concatenate(parts))


@lists_its_arguments
def simulate(
    model: GLM | Fit,
    beta: ArrayLike | None = None,
    n_sim: int = 10_000,
    dispersion: Any = NO_DISPERSION,
    seed: Any = inputs.NO_SEED,
    truth: GLM | Fit | None = None,
    chunk_size: int | None = None,
    penalty: Any = NO_PENALTY,
) -> Simulation:
    """Draw `n_sim` sets of responses at `beta`, and fit `model` to each.

    Give a fit as `model` to take it as the truth, with its own coefficients, dispersion, shape
    and penalty. `penalty="firth"` fits each draw by Firth's method, and `penalty=None` by maximum
    likelihood. With no `seed` the draws come from a fixed stream that is not that of `seed=0`, nor
    of any seed that made your data.

    A `dispersion` above 1 makes counts negative binomial and proportions beta-binomial. To draw
    from another link, family or design, give that model or its fit as `truth`; `beta` is then
    its coefficients. The models' own responses are not used.

    >>> model = GLM([[1, x] for x in range(10)], [1] * 10, "poisson")
    >>> simulate(model, [2, 0.1], n_sim=1000)
    <Simulation of 1,000 fits: 1,000 converged>
    """
    source = model if truth is None else truth
    if isinstance(source, Fit):
        _require_truth(source, beta)
        beta = source.coef if beta is None else beta
        dispersion = inputs.or_else(dispersion, source.dispersion)
    if isinstance(model, Fit):
        penalty = inputs.or_else(penalty, model.penalty)
        model = model.model
    if isinstance(truth, Fit):
        truth = truth.model
    if beta is None:
        check_model(model)
        whose = "model" if truth is None else "truth"
        raise InputError(
            f"simulate needs the true coefficients. Give beta, or give a fit as {whose}."
        )
    dispersion, penalty = inputs.or_else(dispersion, 1.0), inputs.or_else(penalty, None)
    seed = inputs.or_else(seed, inputs.SEED_OF_SIMULATIONS)
    result = run(model, beta, n_sim, dispersion, seed, truth, chunk_size, penalty)
    result.warn_of_failures()
    return result


def _require_truth(fit: Fit, beta: Any) -> None:
    what, model = "Simulation from a fit", fit.model
    fit.require_inference(what)
    fit.require_spread(what)
    if isinstance(beta, int):
        raise InputError(f"The second argument is beta. For {beta} replicates, write n_sim={beta}.")
    if model.family.estimates_shape and (grouping(model)[0] != 1).any():
        raise InputError(
            "This fit reads a row of weight m as m copies of one count, and a simulation would "
            "draw their mean, which says less about the shape. Repeat each row m times instead."
        )


def run(
    model: GLM,
    beta: ArrayLike,
    n_sim: int,
    dispersion: float,
    seed: Any,
    truth: GLM | None = None,
    chunk_size: int | None = None,
    penalty: str | None = None,
) -> Simulation:
    """`simulate` without its warning, for a caller that shows the failures itself."""
    check_model(model)
    check_model(source := model if truth is None else truth, "truth")
    require_own(source.family, "draw")
    if len(source.y) != len(model.y):
        raise InputError(
            f"truth has {len(source.y)} rows and the model {len(model.y)}. Give both the same rows."
        )
    if source._labelled and model._labelled and not source.index.equals(model.index):
        raise InputError(
            "truth and the model have different row labels, or the same in another order. Make "
            "both from one table."
        )
    if truth is not None and model.family.estimates_shape:
        model = with_shape(model, None)  # a shape from an earlier fit is not the true one
    penalty, n_sim = (
        inputs.as_choice("penalty", penalty, PENALTIES),
        inputs.as_count("n_sim", n_sim),
    )
    size = plan(model, n_sim, chunk_size)
    if seed is None or isinstance(seed, np.random.Generator):
        seed = int(np.random.default_rng(seed).integers(2**63))
    mu, phi = source.mean(beta), inputs.as_positive("dispersion", dispersion)
    draws = Source(source, mu, phi, inputs.as_count("seed", seed, least=0), n_sim, size)
    target = (
        inputs.as_coefficients("beta", beta, model.names) if truth is None else _target(model, mu)
    )

    def possible(Y: Array) -> Array:
        if truth is not None and not model.family.in_support(Y).all():
            raise InputError(
                f"The {source.family} draws responses that are impossible for the {model.family}, "
                f"which must be {model.family.support}. Choose another truth or another model."
            )
        return Y

    fits = fit_chunks(model, map(possible, draws.chunks()), n_sim, penalty)
    return Simulation(model, fits, frozen(target), draws, _penalty=penalty)


def _target(model: GLM, mu: Array) -> Array:
    """The expected log-likelihood is the log-likelihood of the true means, so fit those."""
    low, high = model.family.mean_range
    if not ((low < mu) & (mu < high)).all():
        raise InputError(f"The true means are impossible for the {model.family}. Change beta.")
    known = model
    if model.family.estimates_shape:  # any shape will do, if the model can give the true means
        known = model.with_family(NegativeBinomial(1))
    fit = fit_quietly(known.with_response(mu), Options(tol=1e-13, max_iter=200))
    if model.family.estimates_shape and fit.deviance > 1e-10 * model.weights.sum():
        raise InputError(
            "The model cannot give the true means, so what it aims at depends on the shape. Give "
            "one: family=glmteach.families.NegativeBinomial(shape)."
        )
    if not fit.converged:
        raise InputError(f"The model has no best fit to the true means to aim at. {fit.message}")
    return fit.trace.path[-1]
