"""Which rows are fitted. As in R, variables are computed first, and incomplete rows then go."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from ..errors import InputError, counted, in_rows, quoted, warn
from ..numerics.arrays import Mask
from .terms import Terms
from .variables import Variable

Values = dict[Variable, Any]


def incomplete(values: Iterable[Any], n: int) -> Mask:
    """The rows in which any of these values is missing."""
    return np.any(np.vstack([np.zeros(n, dtype=bool), *map(pd.isna, values)]), axis=0)


def learn(used: list[Variable], subtracted: list[Variable], table: pd.DataFrame) -> Values:
    """Each variable in every row. `scale` alone leaves out the rows that have missing cells."""
    values = {variable: variable.learn(table) for variable in used}
    for one in subtracted:  # a lone column may be of any type, such as dates
        lone = one.node.kind == "name" and one.columns
        values[one] = table[one.text].to_numpy() if lone else one.learn(table)
    lost = incomplete(values.values(), len(table)) & table.isna().to_numpy().any(axis=1)
    scaled = [one for one in used if "scale" in one.functions and lost.any()]
    return values | {one: one.learn(table, scaled_on=~lost) for one in scaled}


def rows_to_drop(
    values: Values, subtracted: list[Variable], terms: Terms, table: pd.DataFrame, unused: Mask
) -> Mask:
    """Find the rows, and say why they go. `unused` rows have weight zero, and may hold 0/0."""
    lost, blank, made, advice = np.zeros(len(table), dtype=bool), [], [], ""
    for variable, x in values.items():
        if (rows := incomplete([x], len(table))).any():
            cells = table[variable.columns].isna().to_numpy() & rows[:, None]
            blank += [name for name, c in zip(variable.columns, cells.T, strict=True) if c.any()]
            if (rows & ~cells.any(axis=1) & ~unused).any():
                made.append(variable.text)
            rows &= cells.any(axis=1) | ~unused
            if variable in subtracted and (rows & ~lost).any():
                advice = (
                    " As in R, a subtracted variable's missing values count too. To keep those "
                    f"rows, write {terms.written()!r}."
                )
            lost |= rows
    causes = []
    if blank:
        causes.append(f"missing values in {quoted(dict.fromkeys(blank))}")
    if made:
        causes.append(f"values that are not a number (NaN) in {quoted(made)}")
    cause = ", and ".join(causes)
    if lost.all():
        raise InputError(
            f"data has no rows to fit: every row is dropped, for {cause}."
            + (advice or " Check the table and the terms.")
        )
    if count := int(lost.sum()):
        warn(
            f"{counted(count, 'row')} dropped, of {len(table)}, for {cause}: "
            f"{in_rows(table.index[lost])}.{advice}"
        )
    return lost
