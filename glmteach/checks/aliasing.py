"""Columns that are combinations of earlier ones. R calls them aliased, and leaves them out."""

from dataclasses import dataclass

import numpy as np

from ..numerics.arrays import Array, Mask
from ..numerics.basis import dependences

OFFER = "Or give aliased='drop' to leave out the dependent columns, as R does."


@dataclass(frozen=True, eq=False)
class Aliasing:
    """A whole design, of which a model has only the `kept` columns."""

    X: Array
    names: tuple[str, ...]
    kept: Mask

    @property
    def dropped(self) -> tuple[str, ...]:
        """The names of the other columns."""
        return names_where(self.names, ~self.kept)

    def cannot_estimate(self, new: Array) -> Mask:
        """The new rows whose mean would depend on which of the dependent columns was left out."""
        scale = np.abs(self.X[:, self.kept]).max(axis=0)
        kept, dropped = self.X[:, self.kept] / scale, self.X[:, ~self.kept]
        recipes = np.linalg.lstsq(kept, dropped, rcond=0)[0]
        gap = np.abs(new[:, ~self.kept] - new[:, self.kept] / scale @ recipes)
        # Allow for the rounding in the recipes, which the rows of the fit show.
        blur = np.abs(dropped - kept @ recipes).max(axis=0) + 1e-10 * np.abs(dropped).max(axis=0)
        reach = np.abs(new[:, self.kept] / scale).max(axis=1, initial=1, keepdims=True)
        return (gap > 100 * blur * reach).any(axis=1)


def independent(X: Array) -> Mask:
    """Which columns are not combinations of earlier ones."""
    kept = np.ones(X.shape[1], dtype=bool)
    if X.size:
        kept[list(dependences(X))] = False
    return kept


def without_aliased(X: Array, names: tuple[str, ...]) -> tuple[Array, tuple[str, ...]]:
    """The independent columns, and their names."""
    kept = independent(X)
    return X[:, kept], names_where(names, kept)


def names_where(names: tuple[str, ...], wanted: Mask) -> tuple[str, ...]:
    """Some of the names."""
    return tuple(name for name, is_wanted in zip(names, wanted, strict=True) if is_wanted)
