"""The analysis of deviance: tables that compare a model with smaller ones, on the same rows."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..checks.aliasing import without_aliased
from ..checks.inputs import as_choice
from ..cures.negative_binomial import shape_of
from ..errors import InputError, lists_its_arguments, quoted, warn
from ..numerics.arrays import Array
from ..numerics.progress import progress
from ..search import maximise, message_of, objective_of
from ..specification import Specification
from .comparison import extra_coefficients, fall, height_within
from .estimate import Estimate
from .hypotheses import as_test, reference_df
from .supremum import Height, best_height

TESTS = (None, "Chisq", "F")


class Part(NamedTuple):
    """A term of a formula or, in a model made from arrays, one column."""

    label: str
    variables: frozenset[str]
    columns: tuple[int, ...]


@lists_its_arguments
def anova(fit: Estimate, *larger: Estimate, test: str | None = None) -> pd.DataFrame:
    """The analysis of deviance: one fit's terms added in turn, or nested fits from small to large.

    Each row is tested against the row above. `df` and `change` are the degrees of freedom and the
    deviance between the two. `df_resid`, `deviance` and `aic` are the row's own. `statistic` is χ²,
    or F on the largest model's Pearson dispersion. With an estimated shape, `change` is twice the
    rise in `loglik`. With Firth's penalty, `deviance` is penalised as the largest model is.

    `test` is "Chisq" or "F". The default is χ² if the family fixes the dispersion, and else F.

    >>> from glmteach import glm, load
    >>> anova(glm("breaks ~ wool + tension", load("yarn")))[["df", "change"]].round(2)
              df  change
    (null)   NaN     NaN
    wool     1.0   16.04
    tension  2.0   70.94
    """
    what, fits = "The analysis of deviance", [fit, *larger]
    top, test = _largest(fits, what), as_choice("test", test, TESTS)
    if larger:
        formulas = [one.model.formula for one in fits]
        labels = [f.text if f else f"model {k}" for k, f in enumerate(formulas, 1)]
        fits = [_on_rows_of(one, fits[-1]) for one in fits]
        for small, large in pairwise(fits):
            extra_coefficients(small, large)
        heights = [height_within(one, fits[-1], what) for one in fits]
    else:
        X, parts = _whole_design(fit.model)
        heights = [_without(fit, X, parts[k:]) for k in progress(range(len(parts)), unit="fit")]
        heights, labels = [*heights, top], ["(null)", *(part.label for part in parts)]
    pairs = [(None, heights[0]), *pairwise(heights)]
    return _table(fits[-1], labels, heights, pairs, test)


@lists_its_arguments
def drop1(fit: Estimate, test: str | None = None) -> pd.DataFrame:
    """Test each term that no interaction contains, by fitting the model without it.

    `test` and the columns are as in `anova`. `deviance` and `aic` are those of the model without
    the term. F uses Pearson's dispersion, as in `anova`; R's drop1 uses the deviance's.

    >>> from glmteach import glm, load
    >>> drop1(glm("breaks ~ wool * tension", load("yarn")))[["df", "change"]].round(2)
                   df  change
    wool:tension  2.0   28.09
    """
    top, test = _largest([fit], "drop1"), as_choice("test", test, TESTS)
    X, parts = _whole_design(fit.model)
    free = [part for part in parts if not any(part.variables < other.variables for other in parts)]
    heights = [_without(fit, X, [part]) for part in progress(free, unit="fit")]
    labels = [part.label for part in free]
    return _table(fit, labels, heights, [(one, top) for one in heights], test)


def _largest(fits: list[Estimate], what: str) -> Height:
    for fit in fits:
        if not isinstance(fit, Estimate):
            raise InputError(
                f"{what} needs fits, one to an argument, not a {type(fit).__name__}. "
                "Make each with glm(...) or model.fit()."
            )
    height = height_within(fits[-1], fits[-1], what)
    fits[-1].require_spread(what)
    return height


def _whole_design(model: Specification) -> tuple[Array, list[Part]]:
    """X and its terms. A column that is spare in the model may be needed in a smaller one."""
    if model.formula:
        X, terms = model.formula.whole_design()
        return X[model.present], [Part(t.label, frozenset(t.variables), t.columns) for t in terms]
    whole = model.aliasing or model
    varying = np.flatnonzero(np.ptp(whole.X, axis=0) > 0).tolist()
    return whole.X, [Part(whole.names[j], frozenset([whole.names[j]]), (j,)) for j in varying]


def _without(fit: Estimate, X: Array, parts: list[Part]) -> Height:
    """As in R, the terms' columns are taken out of X, and the others stay as they are coded."""
    rest = np.delete(X, [j for part in parts for j in part.columns], axis=1)
    rest, names = without_aliased(rest, tuple(map(str, range(rest.shape[1]))))
    model = objective_of(fit.model, fit.penalty)
    return best_height(model.with_design(rest, names, model.offset))


def _on_rows_of(fit: Estimate, largest: Estimate) -> Estimate:
    """Fit again without the rows that the largest model dropped for its missing values."""
    model, wanted = fit.model, largest.model
    if not (model.formula and wanted.formula) or len(model.y) == len(wanted.y):
        return fit
    keep = ~model.index.isin(wanted.formula.dropped)
    if not model.index[keep].equals(wanted.index):
        return fit
    warn(
        f"'{model.formula.text}' was fitted again to the {keep.sum():,} rows of the largest model, "
        f"in place of its own {len(keep):,}."
    )
    fewer = model.with_rows(keep, *without_aliased(model.X[keep], model.names))  # a level may go
    found = maximise(fewer, penalty=fit.penalty)
    return Estimate(
        fewer, found.trace, found.status, message_of(found), fit.penalty, cause=found.cause
    )


def _table(
    largest: Estimate,
    labels: list[str],
    heights: list[Height],
    pairs: list[tuple[Height | None, Height]] | list[tuple[Height, Height]],
    test: str | None,
) -> pd.DataFrame:
    columns = ["df", "change", "df_resid", "deviance", "aic", "statistic", "p_value"]
    if largest.model.family.estimates_shape:
        columns[4:4] = ["shape", "loglik"]
    if test == "F" and largest.model.family.fixed_dispersion:
        warn(
            f"The {largest.model.family} has a known dispersion, so F has infinite degrees of "
            "freedom and gives the p-values of χ². To estimate the dispersion, use a quasi family."
        )
    rows = []
    for own, (small, large) in zip(heights, pairs, strict=True):
        row: dict[str, float] = {"df_resid": len(own.model.y) - len(own.model.names)}
        if own.status != "not_converged":
            row["deviance"] = own.objective if largest.penalty else own.deviance
            row["aic"] = np.nan if largest.penalty else own.aic
            if own.model.family.estimates_shape:
                row |= {"shape": shape_of(own.model), "loglik": -own.objective / 2}
        if small is not None:
            row["df"] = df = len(large.model.names) - len(small.model.names)
            if df == 0:  # the term has only aliased columns
                row["change"] = 0.0
            elif small.testable and large.testable:
                row["change"] = change = fall(small, large, largest)
                row["statistic"], row["p_value"] = _tested(change, df, largest, test)
        rows.append(row)
    if failed := [label for label, one in zip(labels, heights, strict=True) if not one.testable]:
        warn(
            f"The model in the row of {quoted(failed)} has no maximum inside the valid region, so "
            "the tests that use it are NaN. Fit that model alone to see why."
        )
    return pd.DataFrame(rows, labels, columns, dtype=float).astype({"df_resid": int})


def _tested(change: float, df: int, largest: Estimate, test: str | None) -> tuple[float, float]:
    """The statistic and its p-value."""
    df_resid = None if test == "Chisq" else reference_df(largest)
    found = as_test("", change / largest.dispersion, df, df_resid)
    if test == "F" and df_resid is None:
        return found.statistic / df, found.p_value
    return found.statistic, found.p_value
