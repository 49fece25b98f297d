"""A model as a user gives it, from arrays or a formula. The arguments are checked here, once."""

from __future__ import annotations

import copy
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .checks import inputs
from .checks.aliasing import OFFER, Aliasing, independent, names_where
from .checks.derivatives import check_derivatives
from .checks.labels import as_pandas, has_row_labels, row_labels
from .errors import InputError, RankError, UnknownColumn, lists_its_arguments
from .families import Family
from .links import Link
from .model import Model
from .numerics.arrays import Array, Mask, frozen

if TYPE_CHECKING:  # formulaic is slow to import, and a model made from arrays does not need it
    from .formula import Formula

ALIASED = ("error", "drop")


class Specification(Model):
    """The base of `GLM`: a `Model` that knows what it was made from, and so can be updated."""

    formula: Formula | None = None
    aliasing: Aliasing | None = None  # the whole design, if aliased="drop" left columns out
    _aliased = "error"
    _arguments: dict[str, Any]  # the table, and what `from_formula` was given for its rows

    @lists_its_arguments
    def __init__(
        self,
        X: ArrayLike,
        y: ArrayLike,
        family: str | Family = "poisson",
        link: str | Link | None = None,
        weights: ArrayLike | None = None,
        offset: ArrayLike | None = None,
        names: Any = None,
        aliased: str = "error",
    ) -> None:
        family, self._link_given = inputs.as_family(family), link is not None
        link = inputs.as_link(family.default_link if link is None else link)
        self._aliased = inputs.as_choice("aliased", aliased, ALIASED)

        X = as_pandas("X", X)
        design = inputs.as_design(X)
        n, each = len(design), "row of X"
        names = inputs.column_names(names, X, design)
        response = inputs.as_vector("y", y, n, each)
        m = np.ones(n) if weights is None else inputs.as_vector("weights", weights, n, each)
        shift = np.zeros(n) if offset is None else inputs.as_vector("offset", offset, n, each)
        labels = row_labels(n, X=X, y=y, weights=weights, offset=offset)
        self._labelled = any(map(has_row_labels, (X, y, weights, offset)))

        inputs.require_finite("weights", m, labels)
        inputs.require(m >= 0, "weights is negative", m, labels, "Give group sizes, 0 or more.")
        self.present = m > 0
        if not self.present.any():
            raise InputError("weights is zero in every row, so no rows are left. Give group sizes.")
        if not self.present.all():
            design, response, m, shift = (a[self.present] for a in (design, response, m, shift))
            labels = labels[self.present]
        if not np.isfinite(design).all():
            for name, column in zip(names, design.T, strict=True):
                inputs.require_finite(f"The column '{name}' of X", column, labels)
        inputs.require_finite("offset", shift, labels)
        inputs.require_finite("The response y", response, labels)
        response = inputs.without_single_rounding(family, response, m)
        inputs.check_response(family, response, m, labels)

        if self._aliased == "drop" and not (kept := independent(design)).all():
            if not kept.any():
                raise InputError("Every column of X is zero. Keep at least an intercept.")
            self.aliasing = Aliasing(frozen(design), names, kept)
            design, names = design[:, kept], names_where(names, kept)
        try:
            super().__init__(design, response, family, link, m, shift, names, labels)
        except RankError as error:
            raise RankError(f"{error} {OFFER}") from None
        check_derivatives(family, link, self.region.some_means())

    @classmethod
    @lists_its_arguments
    def from_formula(
        cls,
        formula: str,
        data: pd.DataFrame | Mapping[str, Any],
        family: str | Family = "poisson",
        link: str | Link | None = None,
        weights: str | ArrayLike | None = None,
        offset: str | ArrayLike | None = None,
        subset: str | ArrayLike | None = None,
        aliased: str = "error",
    ) -> Self:
        """Build the model from an R formula. `weights` and `offset` may name columns of `data`.

        `subset` is True for the rows to fit, or is a condition such as "age > 40".
        """
        from .formula import Formula
        from .formula.design import as_table

        aliased = inputs.as_choice("aliased", aliased, ALIASED)
        given = {"weights": weights, "offset": offset, "subset": subset}
        labelled, table = has_row_labels(data), as_table("data", as_pandas("data", data)).copy()
        if not labelled and len(labels := row_labels(0, **given)) == len(table):
            table.index = labels
        parsed = Formula(formula, table, inputs.as_family(family), given, aliased == "drop")
        m, shift = parsed.weights, parsed.offset
        try:
            model = cls(parsed.X, parsed.y, family, link, m, shift, parsed.names, aliased)
        except RankError:
            parsed.check_rank()  # which can offer a formula, where the model knows only columns
            raise
        model.formula, model._arguments = parsed, {"data": table, **copy.deepcopy(given)}
        model.trials = None if parsed.trials is None else parsed.trials[model.present]
        return model

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__(state)
        if "trials" not in state and self.formula and self.formula.trials is not None:
            self.trials = self.formula.trials[self.present]  # as release 0.3.0 pickled them
        for values in (self.X, self.y, self.weights, self.offset):
            frozen(values)  # a pickle does not keep that

    def _for_another_design(self) -> Self:
        twin = super()._for_another_design()
        twin.formula, twin.aliasing, twin._arguments = None, None, {}
        return twin

    def with_rows(self, keep: Mask, X: Array, names: tuple[str, ...]) -> Self:
        twin = super().with_rows(keep, X, names)
        twin.present = self.present.copy()
        twin.present[self.present] = keep
        return twin

    def updated(self, formula: str | None, changes: dict[str, Any]) -> Self:
        """The model for `Fit.update`. `changes` are arguments of `from_formula`."""
        default = inputs.as_link(self.family.default_link)
        follows_family = not self._link_given and self.link.name == default.name
        link = None if follows_family else self.link
        kept: dict[str, Any] = {"family": self.family, "link": link, "aliased": self._aliased}
        if self.formula is None:
            return self._updated_arrays(formula, kept, changes)
        if "data" in changes:  # a dot in the old formula must not take in new columns
            text = self.formula.updated(". ~ ." if formula is None else formula)
            return self.from_formula(text, **(self._arguments | kept | changes))
        text = self.formula.text if formula is None else self.formula.updated(formula)
        arguments, replaced = self._arguments | kept, self._has_other_responses()
        if replaced and arguments["data"].index.is_unique:
            arguments["subset"] = arguments["data"].index.isin(self.index)
        try:
            model = self.from_formula(text, **(arguments | changes))
        except UnknownColumn as error:
            raise UnknownColumn(
                f"{error} update reads a copy of the table, made with the first fit. For a column "
                "that you have added since, give the table again as data=."
            ) from None
        return model._with_responses_of(self) if replaced else model

    def _updated_arrays(
        self, formula: str | None, kept: dict[str, Any], changes: dict[str, Any]
    ) -> Self:
        if formula is not None or "data" in changes or "subset" in changes:
            raise InputError(
                "This model was made from arrays, so it has no formula or data to update. Make a "
                "new GLM from the columns that you want, or start from glm(formula, data)."
            )
        if "weights" in changes and not self.present.all():
            raise InputError(
                "The rows of weight zero were not kept. Make a new GLM with the weights."
            )
        whole = self.aliasing or self
        y = pd.Series(self.y, self.index) if self._labelled or not self.present.all() else self.y
        arguments: dict[str, Any] = {**kept, "weights": self.weights, "offset": self.offset}
        return type(self)(whole.X, y, names=whole.names, **(arguments | changes))

    def _has_other_responses(self) -> bool:
        """Is this a replicate, whose responses are not those of the formula's table?"""
        assert self.formula is not None
        in_table = self.formula.y.to_numpy()[self.present]
        in_table = inputs.without_single_rounding(self.family, in_table, self.weights)
        return not np.array_equal(self.y, in_table)

    def _with_responses_of(self, replicate: Specification) -> Self:
        assert self.formula is not None and replicate.formula is not None
        drawn = pd.DataFrame({"y": replicate.y, "m": replicate.weights}, replicate.index)
        if drawn.index.is_unique:
            drawn = drawn.reindex(self.index)
        same_rows = drawn.index.equals(self.index) and np.array_equal(drawn["m"], self.weights)
        if not (same_rows and self.formula.has_response_of(replicate.formula)):
            raise InputError(
                "This fit is of simulated responses, which hold only for its own response, rows "
                "and weights. To change those, put fit.model.y in a table, and give that as data=."
            )
        inputs.check_response(self.family, drawn["y"].to_numpy(), self.weights, self.index)
        return self.with_response(drawn["y"].to_numpy())
