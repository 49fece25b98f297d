"""From the terms and the values of their variables to the columns of X, with R's names."""

import itertools
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import formulaic
import numpy as np
import pandas as pd
from formulaic.parser import types

from ..numerics.arrays import Array
from .terms import Set, Terms


@dataclass(frozen=True)
class Term:
    """A term's label as it is typed, its variables, and the positions of its columns in X."""

    label: str
    variables: tuple[str, ...]
    columns: tuple[int, ...]


class Columns:
    """How some terms are coded. A variable is known by its position in `terms.variables`.

    formulaic sees variables called v0, v1, ... with levels 0, 1, ..., and never a user's text.
    """

    def __init__(self, terms: Terms, levels: Mapping[int, list[str]], sets: list[Set]) -> None:
        self.formula, self.levels, self.sets = terms, levels, sets
        self._spec: Any = None

    def matrix(self, values: Mapping[int, Array], n: int) -> Array:
        """X for n rows. A factor's values are the positions of its levels."""
        frame, matrices = {}, {}
        for i, x in values.items():
            if i in self.levels:
                frame[f"v{i}"] = pd.Categorical.from_codes(
                    np.nan_to_num(x).astype(int), pd.RangeIndex(len(self.levels[i]))
                )
            elif x.ndim == 2:
                matrices[f"v{i}"] = x.T
            else:
                frame[f"v{i}"] = x  # type: ignore[assignment]
        data = pd.DataFrame(frame, index=pd.RangeIndex(n))
        with np.errstate(all="ignore"):
            if self._spec is not None:
                return np.asarray(self._spec.get_model_matrix(data, context=matrices), dtype=float)
            lookups = [
                types.Term([types.Factor(f"v{i}", eval_method="lookup") for i in sorted(term)])
                for term in self.sets
            ]
            one = types.Term([types.Factor("1", eval_method="literal")])
            wanted = [one, *lookups] if self.formula.intercept else lookups
            matrix = formulaic.SimpleFormula(wanted, _ordering="none").get_model_matrix(
                data, context=matrices, na_action="ignore", output="numpy"
            )
        self._spec = matrix.model_spec
        self.names = _distinct([self._name(column) for column in self._spec.column_names])
        self.terms = tuple(
            self._term(term, self._spec.term_indices[lookup])
            for term, lookup in zip(self.sets, lookups, strict=True)
        )
        return np.asarray(matrix, dtype=float)

    def owners(self) -> list[Set]:
        """The term of each column. The intercept's is empty."""
        pairs = zip(self.sets, self.terms, strict=True)
        owners = [term_set for term_set, term in pairs for _ in term.columns]
        return [Set(), *owners] if self.formula.intercept else owners

    def _term(self, term: Set, places: Iterable[int]) -> Term:
        variables = tuple(self.formula.variables[i].source for i in sorted(term))
        return Term(self.formula.label(term), variables, tuple(places))

    def _name(self, column: str) -> str:
        """From formulaic's v0[T.1]:v2 to R's lottwo:log(conc)."""
        parts = {}
        for i, index in re.findall(r"v(\d+)(?:\[(?:T\.)?(\d+)\])?", column):
            node, levels = self.formula.variables[int(i)], self.levels.get(int(i))
            suffix = index and (levels[int(index)] if levels else str(int(index) + 1))
            parts[int(i)] = (node.value if node.kind == "name" else node.source) + suffix
        return ":".join(parts[i] for i in sorted(parts)) if parts else "(Intercept)"


class WholeColumns(Columns):
    """R's coding, which may have columns to spare where formulaic's has just enough.

    The spare ones matter when a term is taken out, and when R's choice of columns is asked for.
    """

    def matrix(self, values: Mapping[int, Array], n: int) -> Array:
        columns = {"1": np.ones(n)} if self.formula.intercept else {}
        terms, lacks_constant = [], not self.formula.intercept
        for k, term in enumerate(self.sets):
            choices = []
            for i in sorted(term):
                contrasts = i in self.levels and self._is_spanned(term - {i}, self.sets[:k])
                if i in self.levels and lacks_constant:  # the first factor stands in for it
                    contrasts = lacks_constant = False
                choices.append(self._coded(i, values[i], contrasts))
            first = len(columns)
            for parts in itertools.product(*reversed(choices)):  # the first changes fastest
                names, factors = zip(*parts, strict=True)
                with np.errstate(all="ignore"):
                    columns[f"term {k}: {':'.join(names)}"] = np.prod(factors, axis=0)
            terms.append(self._term(term, range(first, len(columns))))
        self.names, self.terms = _distinct([self._name(name) for name in columns]), tuple(terms)
        return np.reshape(list(columns.values()), (len(columns), n)).T

    def _is_spanned(self, rest: Set, earlier: list[Set]) -> bool:
        """Is it the constant, or an earlier term, or one with only factors added?"""
        return not rest or any(rest <= term and term - rest <= set(self.levels) for term in earlier)

    def _coded(self, i: int, x: Array, contrasts: bool) -> list[tuple[str, Array]]:
        """A variable's own columns, under formulaic's names."""
        if i in self.levels:
            codes = range(1 if contrasts else 0, len(self.levels[i]))
            return [(f"v{i}[{code}]", (x == code).astype(float)) for code in codes]
        if x.ndim == 2:
            return [(f"v{i}[{j}]", column) for j, column in enumerate(x)]
        return [(f"v{i}", x)]


def _distinct(names: list[str]) -> list[str]:
    """Level 1 of x and the column x1 would share a name. Number the later one."""
    return [
        f"{name} ({names[:j].count(name) + 1})" if name in names[:j] else name
        for j, name in enumerate(names)
    ]
