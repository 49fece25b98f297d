"""The left side of a formula, as y."""

from typing import Any

import numpy as np
import pandas as pd

from ..checks import inputs
from ..errors import InputError, quoted
from ..families import Family
from ..numerics.arrays import Array
from . import values as v
from .variables import Variable


def as_response(
    variable: Variable, x: Any, rows: pd.Index, family: Family
) -> tuple[Array, Array | None, str | None]:
    """y, the numbers of trials for cbind(successes, failures), and the level that is success."""
    binomial, name = family.has_trials, variable.node.source
    if v.kind(x) in ("text", "factor"):
        levels = v.levels_of(x)
        if len(levels) != 2 or not binomial:
            digits = pd.notna(pd.to_numeric(levels, errors="coerce"))
            remedy = f"To pick out one level, write I({name} == {levels[-1]!r})."
            if digits.all():
                remedy = f"For numbers, write as.numeric(as.character({name}))."
            elif digits.mean() > 0.5:
                remedy = f"For numbers, correct {quoted(np.array(levels)[~digits], 4)}."
            raise InputError(
                f"The response {variable.text!r} has the levels {quoted(levels)}. It must be "
                f"numbers, or two levels with family='binomial'. {remedy}"
            )
        return v.positions(x, levels), None, levels[1]  # as in R, the second level is success
    counts = np.atleast_2d(v.numbers(x))
    if len(counts) == 1:
        return counts[0], None, None
    if len(counts) != 2 or not binomial:
        raise InputError(
            "A response of several columns must be cbind(successes, failures), with "
            "family='binomial' or 'quasibinomial'."
        )
    for what, column in zip(("successes", "failures"), counts, strict=True):
        problem = f"The number of {what} in {variable.text} is negative or not finite"
        remedy = "Correct those rows; the successes cannot exceed the trials."
        inputs.require((column >= 0) & np.isfinite(column), problem, column, rows, remedy)
    trials = counts.sum(axis=0)
    return counts[0] / np.where(trials > 0, trials, 1), trials, None
