"""Thousands of fits of one design: the fast path first, and the full solver for what it leaves."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from ..api import GLM, PENALTIES, fit_quietly
from ..checks import inputs
from ..checks.labels import as_pandas, in_order
from ..control.starts import constant_mean
from ..cures.firth import require_penalty_applies
from ..cures.negative_binomial import with_shape
from ..errors import InputError, listed, lists_its_arguments, warn
from ..numerics.algebra import whitener
from ..numerics.arrays import Array, Cached, Mask, frozen, lazy, quietly
from ..numerics.progress import progress
from ..search import Cause
from ..search.shapes import ShapeProfile
from .batch import CONVERGED, NO_MLE, STATUSES, UNSETTLED, Batch, BatchFits
from .firth import FirthBatch
from .shapes import ShapeBatch

CELLS = 64_000  # responses in a chunk: enough to hide Python's overhead, few enough for the cache
MEMORY_LIMIT = 2e9  # bytes of results, which a student's laptop can hold


@dataclass(frozen=True, eq=False, repr=False)
class Many(Cached):
    """The fits of many replicates, as arrays with a row for each.

    `status` is what a single fit would report. Where it is not "converged" there is no ordinary
    maximum, and the replicate's numbers are NaN. A maximum on the boundary is such a case.
    """

    model: GLM
    _fits: BatchFits
    _penalty: str | None = field(default=None, kw_only=True)

    def __len__(self) -> int:
        return len(self._fits.code)

    def __repr__(self) -> str:
        return f"<{type(self).__name__} of {len(self):,} fits: {self._tally()}>"

    @lazy
    def status(self) -> NDArray[np.str_]:
        """Each replicate's status."""
        return frozen(np.array(STATUSES)[self._fits.code])

    @property
    def converged(self) -> Mask:
        """Which replicates have an estimate."""
        return self._fits.code == CONVERGED

    @property
    def counts(self) -> dict[str, int]:
        """How many replicates have each status."""
        return dict(zip(STATUSES, np.bincount(self._fits.code, minlength=4).tolist(), strict=True))

    @property
    def n_failed(self) -> int:
        """How many replicates have no ordinary maximum."""
        return len(self) - self.counts["converged"]

    @lazy
    def coef(self) -> Array:
        """The estimates."""
        return frozen(self._fits.orthonormal_beta @ self.model.basis.T)

    @lazy
    def se(self) -> Array:
        """Standard errors, from the expected information at each estimate."""
        return frozen(self._standard_errors(self._fits.inverse * self.dispersion[:, None, None]))

    @property
    def deviance(self) -> Array:
        """The deviances."""
        return frozen(self._fits.deviance)

    @property
    def dispersion(self) -> Array:
        """1 where the family fixes φ, else the Pearson estimates."""
        return frozen(self._fits.dispersion)

    @property
    def shape(self) -> Array:
        """The negative binomial's estimated shapes. Infinite where there is no overdispersion."""
        return self._of_shapes(self._fits.shape)

    @property
    def lr_against_poisson(self) -> Array:
        """Twice the rise in log-likelihood from the Poisson to the estimated shape. It may be 0."""
        return self._of_shapes(self._fits.gain)

    def _of_shapes(self, values: Array) -> Array:
        if not self.model.family.estimates_shape:
            raise InputError("These fits estimate no shape. Use family='negative_binomial'.")
        return frozen(values)

    def warn_of_failures(self) -> None:
        """Give one FitWarning if any replicate has no ordinary maximum."""
        if self.n_failed:
            warn(
                f"{self.n_failed:,} of {len(self):,} replicates have no ordinary maximum "
                f"({self._tally()}). Their coefficients are NaN; `status` says which they are."
            )

    def _tally(self) -> str:
        return listed([f"{count:,} {status}" for status, count in self.counts.items() if count])

    def _standard_errors(self, covariances: Array) -> Array:
        basis = self.model.basis
        return np.sqrt(np.einsum("ij,rji->ri", basis, covariances @ basis.T))


@lists_its_arguments
def fit_many(
    model: GLM, Y: ArrayLike, chunk_size: int | None = None, penalty: str | None = None
) -> Many:
    """Fit the model's design, weights and offset to each row of Y.

    `chunk_size` is the number of replicates fitted at once. It changes speed and memory only.
    `penalty` is as in `GLM.fit`. The columns of a DataFrame are matched with the model's rows.

    >>> model = GLM([[1, 0], [1, 0], [1, 1], [1, 1]], [1, 1, 1, 1], "poisson", "identity")
    >>> fit_many(model, [[2, 4, 5, 9], [1, 3, 2, 4]]).coef.round(6)
    array([[3., 4.],
           [2., 1.]])
    """
    check_model(model)
    penalty, Y = inputs.as_choice("penalty", penalty, PENALTIES), as_pandas("Y", Y)
    if isinstance(Y, pd.DataFrame):
        Y = _by_row_label(model, Y)
    table = Y if type(Y) is np.ndarray else inputs.as_numbers("Y", Y)
    widths = (len(model.y), len(model.present))
    if table.ndim != 2 or table.shape[1] not in widths or not len(table):
        raise InputError(
            f"Y has shape {table.shape}, but needs a row for each replicate and {widths[1]} "
            "columns, one for each row of the model. Transpose it, or for one replicate give [y]."
        )
    size = plan(model, len(table), chunk_size)

    def chunks() -> Iterator[Array]:
        for i in range(0, len(table), size):
            chunk = inputs.as_numbers("Y", table[i : i + size])
            yield chunk if chunk.shape[1] == widths[0] else chunk[:, model.present]

    _check_responses(model, chunks())
    many = Many(model, fit_chunks(model, chunks(), len(table), penalty), _penalty=penalty)
    many.warn_of_failures()
    return many


def _by_row_label(model: GLM, Y: pd.DataFrame) -> pd.DataFrame:
    """Y's columns in the order of the model's rows, if they can be labels of those."""
    unnamed = (
        model.index.equals(pd.RangeIndex(len(model.y))) and Y.columns.inferred_type == "string"
    )
    if unnamed or Y.shape[1] not in (len(model.y), len(model.present)):
        return Y
    used = Y if Y.shape[1] == len(model.y) else Y.loc[:, Y.columns.isin(model.index)]
    return used.iloc[:, in_order("Y", used.columns, model.index, "the model's rows")]


def check_model(model: object, argument: str = "model") -> None:
    """A fit in place of its model is the likely slip."""
    if not isinstance(model, GLM):
        raise InputError(f"{argument} must be a GLM, not a {type(model).__name__}. Use fit.model.")


def plan(model: GLM, replicates: int, chunk_size: int | None) -> int:
    """The number of replicates per chunk, once it is clear that the work fits in memory."""
    n, p = model.X.shape
    each = 8 * (5 * p * p + 4 * p + 12)  # the results, and what a simulation derives from them
    if replicates * each > MEMORY_LIMIT:
        raise InputError(
            f"{replicates:,} replicates need {replicates * each / 1e9:,.1f} GB of memory for their "
            f"results, and the limit is {MEMORY_LIMIT / 1e9:g} GB. Ask for at most "
            f"{int(MEMORY_LIMIT // each):,} at a time."
        )
    if chunk_size is None:
        return max(1, CELLS // max(n, p * p))
    return min(inputs.as_count("chunk_size", chunk_size), max(1, int(MEMORY_LIMIT // (200 * n))))


def _check_responses(model: GLM, chunks: Iterable[Array]) -> None:
    done, warned = 0, False
    for chunk in chunks:
        good = np.isfinite(chunk) & model.family.in_support(chunk)
        if not good.all():
            k = int(good.all(axis=1).argmin())
            problem = f"Y[{done + k}] is missing or impossible for the {model.family}"
            remedy = f"Responses must be finite and {model.family.support}."
            inputs.require(good[k], problem, chunk[k], model.index, remedy)
        counts = model.family.quasi_name is not None
        if counts and not warned and not model.family.has_likelihood(chunk, model.weights):
            warned = True
            warn(
                f"Y holds non-integer counts, so the {model.family.name} likelihood does not apply."
            )
        done += len(chunk)


def fit_chunks(
    model: GLM, chunks: Iterable[Array], total: int, penalty: str | None = None
) -> BatchFits:
    """Fit every replicate. A progress bar appears if that takes over two seconds."""
    # These raise at once if the penalty does not apply, or if no β is valid.
    if penalty:
        require_penalty_applies(model)
    constant_mean((with_shape(model, 1.0) if model.family.estimates_shape else model).orthonormal)
    batch = _batch_for(model, penalty)
    results, done = BatchFits.empty(total, len(model.names)), 0
    separations: list[Array] = []
    # Once it has freed a block this large, the C library keeps a chunk's memory for the next.
    # Otherwise it fetches every array from the system afresh, which takes a quarter of the time.
    np.empty(48 * CELLS)
    with progress(total=total, unit="fit") as bar:
        for Y in chunks:
            fits = batch.fit(Y)
            unsettled = np.flatnonzero(fits.code == UNSETTLED)
            bar.update(len(Y) - len(unsettled))
            for i in unsettled:
                _settle(model, Y[i], fits, int(i), separations, penalty)
                bar.update()
            for name, values in vars(fits).items():
                getattr(results, name)[done : done + len(Y)] = values
            done += len(Y)
    return results


def _batch_for(model: GLM, penalty: str | None) -> Batch:
    if penalty:
        return FirthBatch(model)
    return ShapeBatch(model) if model.family.estimates_shape else Batch(model)


@quietly
def _settle(
    model: GLM, y: Array, fits: BatchFits, i: int, separations: list[Array], penalty: str | None
) -> None:
    """Give replicate i to the full solver, unless a separation already found also holds for it."""
    for values in (fits.orthonormal_beta, fits.inverse, fits.deviance, fits.dispersion):
        values[i] = np.nan
    signs = model.region.runaway_signs(y)
    if any(known @ signs == known @ known for known in separations):
        fits.code[i] = NO_MLE
        return
    try:
        fit = fit_quietly(model.with_response(y), penalty=penalty)
    except InputError:  # a drawn response has underflowed to 0
        fits.code[i] = STATUSES.index("not_converged")
        return
    fits.code[i] = STATUSES.index(fit.status)
    if model.family.estimates_shape and (fit.converged or fit.cause is Cause.INFINITE_SHAPE):
        poisson = ShapeProfile(fit.model).poisson.last
        fits.shape[i], fits.gain[i] = fit.shape, poisson.objective - fit.trace[-1].objective
    if fit.converged:
        root = whitener(model.orthonormal.X, fit.rows.weight)
        fits.orthonormal_beta[i], fits.inverse[i] = fit.trace[-1].orthonormal_beta, root @ root.T
        fits.deviance[i], fits.dispersion[i] = fit.deviance, fit.dispersion
    elif (
        fit.status == "no_mle"
        and (found := fit.model.separation)
        and signs[found.rows].all()
        and len(separations) < 200
    ):
        separations.append(signs * found.rows)
