"""Refuse a design that is too large or has dependent columns, and give a formula that works."""

import itertools
import math
from collections import Counter
from collections.abc import Mapping

import numpy as np

from ..checks.aliasing import OFFER
from ..errors import InputError, RankError, listed
from ..numerics import basis
from ..numerics.arrays import Array
from .columns import Columns
from .terms import MAX_COLUMNS, Set, Terms

MAX_CELLS = 50_000_000  # 400 MB, of which a fit holds several copies
MAX_SATURATED = 200  # up to this many rows, a level for each row is taken to be meant

Levels = Mapping[int, list[str]]


def check_size(
    terms: Terms, levels: Levels, values: Mapping[int, Array], rows: int, counted: int, whole: bool
) -> None:
    """Count the columns before any is made. `counted` rows have a weight above zero.

    A `whole` design may have more columns than rows, since some of them will be dropped.
    """
    widths = {i: len(levels[i]) if i in levels else len(np.atleast_2d(values[i])) for i in values}
    sizes = {term: math.prod(widths[i] for i in term) for term in terms.sets}
    # A term spans one block of contrasts for each subset of its factors. Terms share such blocks.
    blocks = {Set()} if terms.intercept else set()
    for term in (term for term in sizes if sizes[term] <= MAX_COLUMNS):
        choices = ([(i,), ()] if i in levels else [(i,)] for i in term)
        blocks |= {Set(itertools.chain(*choice)) for choice in itertools.product(*choices)}
    free = {i: width - 1 if i in levels else width for i, width in widths.items()}
    count = sum(math.prod(free[i] for i in block) for block in blocks)
    count = max([count, *sizes.values()])

    ids = [i for i in levels if widths[i] > 0.9 * counted]
    if ids and ((count > counted and not whole) or counted > MAX_SATURATED):
        name = terms.variables[ids[0]].source.strip("`")
        raise RankError(
            f"'{name}' has {widths[ids[0]]:,} levels in {counted:,} rows, as an ID column does. "
            "A coefficient for each row leaves nothing to learn from. Leave it out: write "
            f"{terms.without([Set({i}) for i in ids])!r}."
        )
    if count > MAX_COLUMNS or count * rows > MAX_CELLS:
        widest = max(reversed(sizes), key=sizes.__getitem__, default=Set())
        remedy = "Use fewer terms or fewer rows."
        if sizes.get(widest, 0) > 1:
            remedy = (
                f"The largest term is '{terms.label(widest)}', with {sizes[widest]:,}. Merge some "
                f"levels, or write {terms.without([widest])!r}."
            )
        raise InputError(
            f"The design would have {rows:,} rows and at least {count:,} columns. The limits are "
            f"{MAX_COLUMNS:,} columns, and {MAX_CELLS:,} for rows times columns. {remedy}"
        )


def check_rank(columns: Columns, X: Array, values: Mapping[int, Array]) -> None:
    """Explain dependent columns by the terms. Each remedy is tried before it is offered."""
    # An empty or infinite X is left to the model, which names the rows at fault.
    if not (X.size and np.isfinite(X).all() and (found := basis.dependences(X))):
        return
    formula, owners = columns.formula, columns.owners()

    def still_faulty(unwanted: list[Set]) -> list[Set]:
        smaller = Columns(formula, columns.levels, formula.kept(unwanted))
        again = basis.dependences(smaller.matrix(values, len(X))) if smaller.sets else {}
        return [smaller.owners()[j] for j in again]

    faulty = [owners[j] for j in found]
    while more := still_faulty(faulty):  # without one term, another may get more columns
        faulty += more
    first, fewer = faulty[0], formula.without(faulty)

    if cells := _empty_cells(columns, first, values):
        remedy = f"Merge some levels, or write {fewer!r}."
        touched = [term for term in formula.sets if term & first]
        if first <= columns.levels.keys() and all(term <= first for term in touched + faulty):
            factors = ", ".join(formula.variables[i].source for i in sorted(first))
            merged = formula.without(touched, [f"interaction({factors})"])
            remedy += f" For a mean in each combination that has rows, write {merged!r}."
        raise RankError(
            f"The term '{formula.label(first)}' cannot be estimated, because there are no rows "
            f"with {cells}. {remedy} {OFFER}"
        ) from None

    # The later term is blamed. But if the earlier is a large factor, it may be the one to go.
    remedy, partners = f"Write {fewer!r}.", [owners[i] for shared in found.values() for i in shared]
    for rival, count in Counter(partners).most_common(1):
        if count >= 5 and rival not in faulty and not still_faulty([rival]):
            remedy = (
                f"Leave out '{formula.label(rival)}', and write {formula.without([rival])!r}. "
                f"To keep it, write {fewer!r}."
            )
    message = f"{basis.describe(X, columns.names, found)} {remedy}{basis.centring(X, found)}"
    raise RankError(f"{message} {OFFER}") from None


def _empty_cells(columns: Columns, term: Set, codes: Mapping[int, Array]) -> str:
    """The combinations of the term's factors that no row has, in words."""
    factors = sorted(term & columns.levels.keys())
    seen = set(zip(*(codes[i] for i in factors), strict=True))
    names = [columns.formula.variables[i].source for i in factors]
    cells = [
        ", ".join(
            f"{name} = '{columns.levels[i][code]}'"
            for name, i, code in zip(names, factors, cell, strict=True)
        )
        for cell in itertools.product(*(range(len(columns.levels[i])) for i in factors))
        if factors and cell not in seen
    ]
    return listed([f"({cell})" for cell in cells], 4)
