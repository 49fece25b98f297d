"""The checks at the door. Past them, the numerical code may trust its arrays."""

import numbers
import re
from collections.abc import Mapping, Sequence
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from ..errors import InputError, in_rows, listed, quoted, unknown, warn
from ..families import BY_NAME, Family
from ..links import LINKS, Link
from ..numerics.arrays import Array, Mask
from .labels import by_name

Part = TypeVar("Part", Family, Link)
R_SPELLINGS = {"1/mu^2": "inverse_squared"}


class Default:
    """An argument's default, which can be told from the same value when a user types it."""

    def __init__(self, value: Any) -> None:
        self.value = value

    def __repr__(self) -> str:
        return repr(self.value)


def or_else(argument: Any, otherwise: Any) -> Any:
    """An argument, unless it was left at its `Default`."""
    return otherwise if isinstance(argument, Default) else argument


# A student who makes x with default_rng(0) must not get the same numbers again as noise. So when
# no seed is given, each use has a fixed seed of its own, which nobody would type.
NO_SEED = Default(0)
SEED_OF_SIMULATIONS = 0x676C6D74_73696D75
SEED_OF_RESIDUALS = 0x676C6D74_72657369


def as_numbers(argument: str, value: Any) -> Array:
    """A new float array, with NaN for anything marked as missing."""
    try:
        if np.ma.isMaskedArray(value):
            value = np.ma.filled(value.astype(float), np.nan)
        raw = np.asarray(value.toarray() if hasattr(value, "toarray") else value)
        if raw.dtype.kind in "cmM":
            raise TypeError(f"it holds values of type {raw.dtype}")
        if raw.dtype == object:
            raw = np.where(pd.isna(raw), np.nan, raw)
        return np.array(raw, dtype=float, order="C")
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(
            f"{argument} must be an array of real numbers, but {error}. "
            "Convert it first; for columns of text, use a formula."
        ) from None


def as_vector(argument: str, value: Any, length: int, each: str) -> Array:
    """One number for `each` of `length` things. A column or row matrix is flattened."""
    vector = as_numbers(argument, value)
    if vector.size != length or vector.size != max(vector.shape, default=1):
        found = f"length {vector.size}" if vector.ndim == 1 else f"shape {vector.shape}"
        raise InputError(
            f"{argument} has {found}, but must have length {length}. Give one number per {each}."
        )
    return vector.reshape(length)


def as_coefficients(argument: str, value: Any, names: Sequence[str]) -> Array:
    """One finite number per coefficient. A dict or a Series goes by name."""
    if type(value) is np.ndarray and value.shape == (len(names),) and value.dtype == float:
        vector = value.copy()  # the solver's case, at every step
    else:
        if isinstance(value, Mapping) and set(value) != set(names):
            raise InputError(f"{argument} must have exactly the keys {quoted(names)}.")
        value = by_name(argument, value, names, "the coefficients")
        vector = as_vector(argument, value, len(names), f"coefficient ({listed(names)})")
    if not np.isfinite(vector).all():
        raise InputError(f"{argument} holds NaN or infinity. Give finite numbers.")
    return vector


def as_positive(argument: str, value: Any) -> float:
    """A finite number above zero."""
    if not isinstance(value, numbers.Real) or not 0 < float(value) < np.inf:
        raise InputError(f"{argument} must be a finite number above 0, not {value!r}.")
    return float(value)


def as_count(argument: str, value: Any, least: int = 1) -> int:
    """A whole number that is at least `least`."""
    whole = isinstance(value, numbers.Real) and float(value).is_integer()
    if not whole or isinstance(value, bool) or value < least:
        raise InputError(f"{argument} must be a whole number, {least} or more, not {value!r}.")
    return int(value)


def as_generator(seed: Any) -> np.random.Generator:
    """Random numbers from a whole number, a numpy Generator, or None for fresh ones."""
    fresh = seed is None or isinstance(seed, np.random.Generator)
    return np.random.default_rng(seed if fresh else as_count("seed", seed, least=0))


def as_level(level: Any) -> float:
    """A confidence level."""
    if not isinstance(level, numbers.Real) or not 0 < float(level) < 1:
        raise InputError(f"level must lie between 0 and 1, such as 0.95, not {level!r}.")
    return float(level)


def as_choice(argument: str, value: Any, choices: Sequence[Any]) -> Any:
    """One of a few words, in any letter case."""
    word = value.strip().lower() if isinstance(value, str) else value
    spelt = {choice.lower() if isinstance(choice, str) else choice: choice for choice in choices}
    if not isinstance(word, str | None) or word not in spelt:
        raise unknown(argument, value, choices)
    return spelt[word]


def as_family(family: Any) -> Family:
    """A family, from its name, its class or an object."""
    return _as_part("family", family, Family, BY_NAME)  # type: ignore[type-abstract]


def as_link(link: Any) -> Link:
    """A link, from its name, its class or an object."""
    return _as_part("link", link, Link, LINKS)  # type: ignore[type-abstract]


def _as_part(argument: str, value: Any, kind: type[Part], known: dict[str, Part]) -> Part:
    if isinstance(value, type) and issubclass(value, kind):
        if value.__abstractmethods__:
            missing = quoted(sorted(value.__abstractmethods__))
            raise InputError(f"The {argument} {value.__name__} lacks {missing}. Define each.")
        return value()
    if isinstance(value, kind):
        return value
    if not isinstance(value, str):
        raise InputError(
            f"{argument} must be a name such as {list(known)[1]!r} or a glmteach.{kind.__name__}, "
            f"not an object of type {type(value).__name__}."
        )
    word = value.strip().lower()
    word = re.sub(r"[ .-]", "_", R_SPELLINGS.get(word, word))
    if word not in known:
        raise unknown(argument, value, known)
    return known[word]


def as_design(X: Any) -> Array:
    """A matrix with at least one row and one column. A vector is taken as one column."""
    design = as_numbers("X", X)
    if design.ndim == 1:
        design = design[:, None]
    if design.ndim != 2:
        raise InputError(f"X has shape {design.shape}. Give a matrix with one row per response.")
    if not len(design):
        raise InputError("X has no rows. Check the filter that selected the data.")
    if not design.shape[1]:
        raise InputError("X has no columns. Keep at least an intercept, a column of ones.")
    return design


def column_names(names: Any, X: Any, design: Array) -> tuple[str, ...]:
    """The names given, or else a DataFrame's own, or else x0, x1 and so on."""
    p = design.shape[1]
    if names is None:
        names = X.columns if isinstance(X, pd.DataFrame) else [f"x{j}" for j in range(p)]
    words = tuple(map(str, names if np.iterable(names) and not isinstance(names, str) else [names]))
    if len(words) != p:
        raise InputError(f"names has length {len(words)}, but X has {p} columns. Give one each.")
    own = tuple(map(str, X.columns)) if isinstance(X, pd.DataFrame) else words
    if own != words and set(own) == set(words):
        raise InputError(
            "names has the column labels of X in another order. Leave out names, and to reorder "
            "the columns give X[names]."
        )
    if len(set(words)) < p:
        twice = sorted({word for word in words if words.count(word) > 1})
        raise InputError(f"The names of the columns repeat {quoted(twice)}. Rename one of each.")
    return words


def require(good: Mask, problem: str, values: Array, labels: pd.Index, remedy: str) -> None:
    """Raise InputError unless every row is good, showing the first that are not."""
    if not good.all():
        shown = ", ".join(f"{value:g}" for value in values[~good][:3])
        more = ", ..." if np.count_nonzero(~good) > 3 else ""
        raise InputError(f"{problem} in {in_rows(labels[~good])} ({shown}{more}). {remedy}")


def require_finite(argument: str, values: Array, labels: pd.Index) -> None:
    """Raise InputError for NaN or infinity."""
    remedy = "Correct or remove those rows."
    require(np.isfinite(values), f"{argument} is NaN or infinite", values, labels, remedy)


def without_single_rounding(family: Family, y: Array, m: Array) -> Array:
    """Counts over m that were stored as float32, given their lost digits again."""
    if family.quasi_name and not family.has_likelihood(y, m):
        exact = np.rint(m * y) / m
        with np.errstate(all="ignore"):
            single = (y.astype(np.float32) == y).all()
        if single and (np.abs(exact - y) <= np.finfo(np.float32).eps * y).all():
            return exact
    return y


def check_response(family: Family, y: Array, m: Array, labels: pd.Index) -> None:
    """Refuse responses that the family cannot give, and warn of counts that are not whole."""
    remedy = f"It must be {family.support}. Correct those rows, or choose another family."
    problem = f"The response y is impossible for the {family}"
    require(family.in_support(y), problem, y, labels, remedy)
    if family.quasi_name and not family.has_likelihood(y, m):
        fractional = np.abs(m * y - np.rint(m * y)) > 1e-7
        rows = labels[fractional if fractional.any() else m != np.rint(m)]
        warn(
            f"The counts (weights times y) are non-integer in {in_rows(rows)}. The model is "
            f"fitted, but the {family.name} likelihood and AIC do not apply. If y is a group mean, "
            f"give the group sizes as weights; otherwise use family='{family.quasi_name}'."
        )
