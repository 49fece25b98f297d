"""Build X, y, the weights and the offset from a formula, and X again for new data."""

import contextlib
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from ..checks import inputs
from ..checks.labels import row_labels
from ..errors import InputError, UnknownColumn, in_rows, quoted, unknown, warn
from ..families import Family
from ..numerics.arrays import Array, Mask
from . import missing, rank
from . import values as v
from .columns import Columns, Term, WholeColumns
from .response import as_response
from .syntax import column_node, parse
from .terms import Set, Terms, update
from .variables import Variable


@contextlib.contextmanager
def _not_too_deep() -> Iterator[None]:
    try:
        yield
    except RecursionError:
        raise InputError(
            "A part of the formula is too long to read. Compute it as a column of the data."
        ) from None


class Formula:
    """A formula applied to a table. `table` holds the rows and columns that it uses.

    `given` holds the weights, offset and subset. If `whole`, X is coded as by `WholeColumns`.
    `terms` are in R's order, without the intercept, which is column 0 if `intercept`. `success` is
    the level that a response of two levels counts as 1, and otherwise None.
    """

    left_out = 0  # the number of rows that are not in the subset

    @_not_too_deep()
    def __init__(
        self, text: str, data: Any, family: Family, given: Mapping[str, Any], whole: bool = False
    ) -> None:
        data = as_table("data", data)
        self._available = columns = list(data.columns)
        self._terms = terms = Terms(text, columns)
        self.text, self.intercept = terms.text, terms.intercept
        response = Variable(terms.response, columns)
        self.response_name = response.text
        named = [Variable(node, columns) for node in terms.variables]
        self._variables = {i: named[i] for i in sorted(set().union(*terms.sets))}
        self._offsets = [Variable(node.parts[0], columns) for node in terms.offsets]
        self.covariates = _columns(self._variables.values())

        # Weights and an offset are expressions in the columns, or else numbers, one per row.
        by_name, extras = {}, {}
        for key in ("weights", "offset"):
            if isinstance(given[key], str):
                by_name[key] = _expression(given[key], columns)
            elif given[key] is not None:
                extras[key] = inputs.as_vector(key, given[key], len(data), "row of data")
        row_labels(len(data), data=data, **given)
        self._named_offset, self.offset_by_value = by_name.get("offset"), "offset" in extras

        used = [response, *self._variables.values(), *self._offsets, *by_name.values()]
        subtracted = [variable for variable in named if variable not in used]
        table = _select(data, _columns(used + subtracted))
        if not len(table):
            raise InputError("data has no rows to fit: it is empty. Check the table.")
        values = missing.learn(used, subtracted, table)
        extras |= {key: _numbers(variable, values[variable]) for key, variable in by_name.items()}
        m = extras.get("weights", np.ones(len(table)))

        # As in R, the variables are computed from all the rows, and the subset is taken afterwards.
        chosen = _chosen_rows(given["subset"], data)
        of_chosen = {variable: _rows(x, chosen) for variable, x in values.items()}
        keep = chosen.copy()
        keep[chosen] = ~missing.rows_to_drop(
            of_chosen, subtracted, terms, table[chosen], unused=m[chosen] == 0
        )
        self.table, self.dropped = table[keep], table.index[chosen & ~keep]
        self.left_out = int((~chosen).sum())
        values = {variable: _rows(x, keep) for variable, x in values.items()}

        rows = self.table.index
        y, self.trials, self.success = as_response(response, values[response], rows, family)
        self.y = pd.Series(y, index=rows)
        self.weights = m[keep] if self.trials is None else m[keep] * self.trials
        self.offset = extras.get("offset", np.zeros(len(keep)))[keep]
        self.offset += sum(_numbers(variable, values[variable]) for variable in self._offsets)

        self._build({i: values[variable] for i, variable in self._variables.items()}, whole)

    def _build(self, values: dict[int, Any], whole: bool) -> None:
        """Make X. Only rows with a weight above zero count towards the levels and the rank."""
        terms, n, counted, levels = self._terms, len(self.table), self.weights != 0, {}
        for i, variable in self._variables.items():
            if v.kind(x := _rows(values[i], counted)) == "numbers":
                continue
            if variable.node.kind == "name" and v.kind(x) == "text":
                _refuse_digits(variable, x, self.table[counted])
            levels[i] = v.levels_of(x)
            if len(levels[i]) < 2:
                raise InputError(
                    f"{variable.text!r} needs two or more levels in the rows used, but has "
                    f"{quoted(levels[i]) or 'none'}. Write {terms.without([Set({i})])!r}."
                )
            values[i] = np.zeros(n)
            values[i][counted] = v.positions(x, levels[i])
        rank.check_size(terms, levels, values, n, int(counted.sum()), whole)
        self._columns = columns = (WholeColumns if whole else Columns)(terms, levels, terms.sets)
        self.X = columns.matrix(values, n)
        self.names, self.terms = columns.names, columns.terms
        self._values = values

    def check_rank(self) -> None:
        """Raise a RankError that names the terms at fault, if the columns are dependent."""
        counted = self.weights != 0
        values = {i: _rows(x, counted) for i, x in self._values.items()}
        rank.check_rank(self._columns, self.X[counted], values)

    @property
    def lacks_rows(self) -> bool:
        """Were any rows of the data dropped, or left out of the subset?"""
        return len(self.dropped) > 0 or self.left_out > 0

    def whole_design(self) -> tuple[Array, tuple[Term, ...]]:
        """X with all of R's columns, and the terms with their places in it."""
        columns = WholeColumns(self._terms, self._columns.levels, self._terms.sets)
        return columns.matrix(self._values, len(self.table)), columns.terms

    def has_response_of(self, other: "Formula") -> bool:
        """Are the left sides the same, apart from spaces?"""
        return self._terms.response == other._terms.response

    def updated(self, new: str) -> str:
        """The text that R's update gives for a new formula such as '. ~ . - x'."""
        return update(self.text, new, self._available)

    def new_rows(self, new: Any, offset_given: bool) -> tuple[Array, Array, pd.Index]:
        """X, the offset and the labels for new data. A row with a missing value is NaN."""
        new = as_table("new", new)
        if offset_given and self._offsets and not (self._named_offset or self.offset_by_value):
            raise InputError("The formula computes the offset from `new`. Leave out offset=...")
        named = [self._named_offset] if self._named_offset and not offset_given else []
        used = [*self._variables.values(), *self._offsets, *named]
        table = _select(new, _columns(used))
        X, offset = np.full((len(new), len(self.names)), np.nan), np.zeros(len(new))
        values = {variable: variable.compute(table) for variable in used if len(new)}
        complete = ~missing.incomplete(values.values(), len(new))
        if complete.any():
            coded = {i: _rows(values[one], complete) for i, one in self._variables.items()}
            for i, levels in self._columns.levels.items():
                coded[i] = v.positions(coded[i], levels, f"level of {self._variables[i].text}")
            X[complete] = self._columns.matrix(coded, int(complete.sum()))
            offset += sum(_numbers(one, values[one]) for one in self._offsets + named)
        return X, offset, new.index


def as_table(argument: str, data: Any) -> pd.DataFrame:
    """A DataFrame whose column names are text. In a dict, one value stands for every row."""
    if isinstance(data, Mapping):
        indexes = [x.index for x in data.values() if isinstance(x, pd.Series)]
        plain = [x for x in data.values() if np.iterable(x) and not isinstance(x, str | pd.Series)]
        if plain and not all(index.equals(indexes[0]) for index in indexes):
            raise InputError(
                f"The Series in {argument} have different row labels, and other columns have none. "
                "Give one DataFrame."
            )
        try:
            data = pd.DataFrame(dict(data), index=None if indexes or plain else [0])
        except (ValueError, TypeError) as error:
            raise InputError(
                f"{argument} is not a table: {error}. Give columns of one length."
            ) from None
    if not isinstance(data, pd.DataFrame):
        raise InputError(
            f"{argument} must be a DataFrame or a dict of columns, not {type(data).__name__}. "
            "For a table of the course, use glmteach.load(name)."
        )
    return data.set_axis([str(name) for name in data.columns], axis=1)


def _expression(text: str, columns: list[str]) -> Variable:
    return Variable(column_node(text) if text in columns else parse(text), columns)


def _chosen_rows(subset: Any, data: pd.DataFrame) -> Mask:
    """The rows that `subset` asks for. Numbers are refused: they could be labels or positions."""
    if subset is None:
        return np.ones(len(data), dtype=bool)
    if isinstance(subset, str):
        condition = _expression(subset, list(data.columns))
        subset = condition.learn(_select(data, condition.columns))
    given = np.asarray(subset, dtype=object)
    unknown_rows = pd.isna(given)
    if given.shape != (len(data),) or pd.api.types.infer_dtype(given[~unknown_rows]) != "boolean":
        raise InputError(
            f"subset must be True or False for each of the {len(data)} rows of data, as in "
            "subset=data.age > 40 or subset='age > 40'. To choose rows by their labels, write "
            "subset=data.index.isin([...])."
        )
    if unknown_rows.any():
        warn(f"subset is missing in {in_rows(data.index[unknown_rows])}, so that is left out.")
    chosen = np.where(unknown_rows, False, given).astype(bool)
    if not chosen.any():
        raise InputError("subset is False in every row, so no rows are left. Check the condition.")
    return chosen


def _columns(variables: Iterable[Variable]) -> list[str]:
    return list(dict.fromkeys(name for variable in variables for name in variable.columns))


def _select(data: pd.DataFrame, names: list[str]) -> pd.DataFrame:
    for name in names:
        if name not in data.columns:
            raise UnknownColumn(
                f"The model needs a column that is not there. {unknown('column', name, data)}"
            )
        if list(data.columns).count(name) > 1:
            raise InputError(f"Several columns are called '{name}'. Rename all but one.")
    return data[names].copy()


def _rows(x: Any, keep: Mask) -> Any:
    return x[:, keep] if x.ndim == 2 else x[keep]


def _numbers(variable: Variable, x: Any) -> Array:
    """The value of weights or of an offset."""
    if v.kind(x) in ("text", "factor") or x.size != x.shape[-1]:
        raise InputError(
            f"{variable.text!r} must be one column of numbers, to serve as weights or an offset. "
            f"If it holds digits as text, write as.numeric(as.character({variable.node.source}))."
        )
    return v.numbers(x).ravel()


def _refuse_digits(variable: Variable, x: Any, table: pd.DataFrame) -> None:
    """A stray word in a column of numbers would otherwise make a level of every number."""
    if variable.text in table.attrs.get("labels", ()):  # read_table has settled that it is text
        return
    words, name = pd.isna(pd.to_numeric(x, errors="coerce")), variable.node.source
    if len(x) and words.mean() <= 0.5:
        cause = f"numbers stored as text. Write as.numeric({name})"
        if words.any():
            where = f"{in_rows(table.index[words])} ({x[words][0]!r})"
            cause = f"mostly numbers, but text in {where}. Correct that"
        raise InputError(
            f"The column '{variable.text}' holds {cause}, or write factor({name}) if the values "
            "are meant as levels."
        )
