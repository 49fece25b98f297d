"""Build X, y, the weights and the offset from a formula, and X again for new data."""

import re
from collections.abc import Mapping
from typing import Any

import formulaic
import numpy as np
import pandas as pd
from formulaic.errors import FormulaicError

from ..checks import inputs
from ..errors import InputError, in_rows, quoted, unknown, warn
from ..families import Family, Proportions
from ..numerics.arrays import Array
from .functions import factor, level_name
from .syntax import Token, parse, tokenise
from .variables import Variable


class Formula:
    """A formula applied to a table. `table` holds the rows and columns that it uses."""

    def __init__(self, text: str, data: Any, family: Family, weights: Any, offset: Any) -> None:
        data = _as_table("data", data)
        columns = list(data.columns)
        parsed = parse(text, columns)
        self.text = " ".join(text.split())
        try:
            self._terms: Any = formulaic.Formula(parsed.terms)
        except (FormulaicError, SyntaxError, ValueError):
            raise InputError(
                f"Cannot read the terms of {text!r}. Check the brackets, join terms with + or *, "
                "and put a column name with spaces or symbols inside `backticks`."
            ) from None
        variables = {alias: Variable(tokens, columns) for alias, tokens in parsed.variables.items()}
        used = {str(part) for term in self._terms for part in term.factors}
        self._variables = {alias: v for alias, v in variables.items() if alias in used}
        self._offsets = [Variable(tokens, columns) for tokens in parsed.offsets]
        response = Variable(parsed.response, columns)
        self.response_name = response.text
        self.covariates = _columns(*self._variables.values())

        # Weights and an offset are expressions in the columns, or else numbers, one per row.
        by_name = {
            key: Variable([Token("quoted", v, v)] if v in columns else tokenise(v), columns)
            for key, v in (("weights", weights), ("offset", offset))
            if isinstance(v, str)
        }
        by_value = {
            key: inputs.as_vector(key, v, len(data), "row of data")
            for key, v in (("weights", weights), ("offset", offset))
            if v is not None and key not in by_name
        }
        inputs.row_labels(len(data), data=data, weights=weights, offset=offset)
        self._named_offset, self.offset_by_value = by_name.get("offset"), "offset" in by_value

        needed = _columns(response, *self._variables.values(), *self._offsets, *by_name.values())
        table = _select(data, needed)
        complete = self._drop_incomplete(table)
        table = table[complete]
        extras = {key: values[complete] for key, values in by_value.items()}
        extras |= {key: _numbers(variable, table) for key, variable in by_name.items()}

        y, self.trials = _response(response, table, family)
        m = extras.get("weights", np.ones(len(table)))
        self.table, self.y = table, pd.Series(y, index=table.index)
        self.weights = m if self.trials is None else m * self.trials
        self.offset = self._offset(table) + extras.get("offset", 0.0)

        self._levels: dict[str, list[str]] = {}
        matrix = self._matrix(self._terms, table, counted=self.weights != 0)
        self._spec = matrix.model_spec
        self.X = np.asarray(matrix, dtype=float)
        self.names = _distinct([self._name(column) for column in self._spec.column_names])

    def new_rows(self, new: Any, offset_given: bool) -> tuple[Array, Array, pd.Index]:
        """X, the offset and the labels for new data. A row with a missing value is NaN."""
        new = _as_table("new", new)
        offsets = [self._named_offset] if self._named_offset and not offset_given else []
        if offset_given and self._offsets and not (self._named_offset or self.offset_by_value):
            raise InputError("The formula computes the offset from `new`. Leave out offset=...")
        table = _select(new, _columns(*self._variables.values(), *self._offsets, *offsets))
        complete = table.notna().all(axis=1).to_numpy()
        X, offset = np.full((len(new), len(self.names)), np.nan), np.zeros(len(new))
        if complete.any():
            table = table[complete]
            X[complete] = np.asarray(self._matrix(self._spec, table, counted=None))
            offset[complete] = self._offset(table) + sum(_numbers(v, table) for v in offsets)
        return X, offset, new.index

    def _drop_incomplete(self, table: pd.DataFrame) -> Any:
        missing = table.isna()
        complete = ~missing.any(axis=1).to_numpy()
        self.dropped = table.index[~complete]
        culprits = quoted(table.columns[missing.any()])
        if not complete.any():
            cause = f"every row has a missing value in {culprits}" if len(table) else "it is empty"
            raise InputError(f"data has no rows to fit: {cause}. Check the table and the terms.")
        if count := len(self.dropped):
            warn(
                f"{count} row{'s' * (count > 1)} dropped, of {len(table)}, for missing values in "
                f"{culprits}: {in_rows(self.dropped)}."
            )
        return complete

    def _offset(self, table: pd.DataFrame) -> Array:
        return sum((_numbers(v, table) for v in self._offsets), np.zeros(len(table)))

    def _matrix(self, spec: Any, table: pd.DataFrame, counted: Any) -> Any:
        """Hand the variables to formulaic. `counted` marks the rows of a fit; None for new data."""
        frame, matrices = pd.DataFrame(index=pd.RangeIndex(len(table))), {}
        for alias, variable in self._variables.items():
            value = variable.compute(table)
            numeric = not isinstance(value, pd.Categorical) and value.dtype.kind in "fiu"
            if counted is not None and not numeric:
                self._levels[alias] = _levels_in(variable, factor(value)[counted])
            if alias in self._levels:
                frame[alias] = _codes(variable, value, self._levels[alias], strict=counted is None)
            elif not numeric:
                raise InputError(f"{variable.text!r} was a number in the fit. Give numbers in new.")
            elif value.ndim == 2:
                matrices[alias] = value
            else:
                frame[alias] = value
        options = {} if counted is None else {"na_action": "ignore", "output": "numpy"}
        return spec.get_model_matrix(frame, context=matrices, **options)

    def _name(self, column: str) -> str:
        """From formulaic's v0[T.1]:v2 to R's lottwo:log(conc)."""

        def part(match: re.Match[str]) -> str:
            alias, index = match.groups()
            if index is None:
                return self._variables[alias].text
            suffix = self._levels[alias][int(index)] if alias in self._levels else int(index) + 1
            return f"{self._variables[alias].text}{suffix}"

        if column == "Intercept":
            return "(Intercept)"
        parts = sorted(column.split(":"), key=lambda p: int(p[1:].partition("[")[0]))
        return re.sub(r"(v\d+)(?:\[(?:T\.)?(\d+)\])?", part, ":".join(parts))


def _as_table(argument: str, data: Any) -> pd.DataFrame:
    if isinstance(data, Mapping):
        try:
            data = pd.DataFrame(
                {k: np.atleast_1d(v) if np.isscalar(v) else v for k, v in data.items()}
            )
        except ValueError as error:
            raise InputError(
                f"{argument} is not a table: {error}. Give columns of one length."
            ) from None
    if not isinstance(data, pd.DataFrame):
        raise InputError(
            f"{argument} must be a DataFrame or a dict of columns, not {type(data).__name__}. "
            "For a table of the course, use glmteach.load(name)."
        )
    return data.set_axis([str(name) for name in data.columns], axis=1)


def _columns(*variables: Variable) -> list[str]:
    return list(dict.fromkeys(name for variable in variables for name in variable.columns))


def _select(data: pd.DataFrame, names: list[str]) -> pd.DataFrame:
    for name in names:
        if name not in data.columns:
            raise InputError(
                f"The model needs a column that is not there. {unknown('column', name, data)}"
            )
        if list(data.columns).count(name) > 1:
            raise InputError(f"Several columns are called '{name}'. Rename all but one.")
    return data[names].copy()


def _numbers(variable: Variable, table: pd.DataFrame) -> Array:
    return inputs.as_vector(repr(variable.text), variable.compute(table), len(table), "row")


def _levels_in(variable: Variable, values: pd.Categorical) -> list[str]:
    levels = [level_name(level) for level in values.remove_unused_categories().categories]
    if len(levels) < 2:
        raise InputError(
            f"{variable.text!r} needs two or more levels in the rows used, but has "
            f"{quoted(levels) or 'none'}. Remove it from the formula."
        )
    return levels


def _codes(variable: Variable, value: Any, levels: list[str], strict: bool) -> pd.Categorical:
    """Levels as 0, 1, ... Unless `strict`, an unseen level belongs to a row of weight zero."""
    values = factor(value).remove_unused_categories()
    position = {level: code for code, level in enumerate(levels)}
    names = [level_name(level) for level in values.categories]
    if strict and (unseen := [name for name in names if name not in position]):
        raise unknown(f"level of {variable.text}", unseen[0], levels)
    if (values.codes < 0).any():
        raise InputError(f"{variable.text!r} is NaN in some rows. Correct or remove them.")
    codes = np.array([position.get(name, 0) for name in names])[values.codes]
    return pd.Categorical(codes, categories=range(len(levels)))


def _response(
    variable: Variable, table: pd.DataFrame, family: Family
) -> tuple[Array, Array | None]:
    """y, and the numbers of trials if the response is cbind(successes, failures)."""
    value, binomial = variable.compute(table), isinstance(family, Proportions)
    if isinstance(value, pd.Categorical) or value.dtype.kind in "OU":
        values = factor(value).remove_unused_categories()
        if len(values.categories) != 2 or not binomial:
            raise InputError(
                f"The response {variable.text!r} has the levels {quoted(values.categories)}. It "
                "must be numbers, or two levels with family='binomial'. To pick out one level, "
                "write I(response == 'level')."
            )
        return values.codes.astype(float), None  # as in R, the second level is success
    counts = value.astype(float)
    if counts.ndim == 1:
        return counts, None
    if counts.shape[1] != 2 or not binomial:
        raise InputError(
            "A response of several columns must be cbind(successes, failures), with "
            "family='binomial' or 'quasibinomial'."
        )
    for what, column in zip(("successes", "failures"), counts.T, strict=True):
        problem = f"The number of {what} in {variable.text} is negative or not finite"
        remedy = "Correct those rows; the successes cannot exceed the trials."
        inputs.require((column >= 0) & np.isfinite(column), problem, column, table.index, remedy)
    trials = counts.sum(axis=1)
    return counts[:, 0] / np.where(trials > 0, trials, 1), trials


def _distinct(names: list[str]) -> list[str]:
    """Level 1 of x and the column x1 would share a name. Number the later one."""
    return [
        f"{name} ({names[:j].count(name) + 1})" if name in names[:j] else name
        for j, name in enumerate(names)
    ]
