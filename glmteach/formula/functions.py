"""The functions that a formula may call, under their R names."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
from formulaic.transforms import poly as orthogonal_polynomials

from ..errors import InputError, quoted, unknown


def level_name(value: Any) -> str:
    """A level as R prints it: 50, not 50.0."""
    if isinstance(value, bool | np.bool_):
        return "TRUE" if value else "FALSE"
    return f"{value:.15g}" if isinstance(value, float) else str(value)


def factor(x: Any, levels: Any = None) -> pd.Categorical:
    """Levels go in the order given, or a Categorical's own, or else numbers and then alphabet."""
    values = pd.Categorical(x)
    if levels is None and isinstance(x, pd.Categorical):
        levels = x.categories
    elif levels is None:
        levels = sorted(
            values.categories,
            key=lambda v: (1, v.casefold(), v.swapcase()) if isinstance(v, str) else (0, v, ""),
        )
    if extra := [
        level_name(v) for v in values.remove_unused_categories().categories if v not in list(levels)
    ]:
        raise InputError(
            f"The levels given leave out {quoted(extra)}. Add them, or drop those rows."
        )
    return values.set_categories(list(levels))


def relevel(x: Any, ref: Any, memory: dict[str, Any]) -> pd.Categorical:
    """Make `ref` the level that the others are compared with."""
    levels = list(factor(x).categories)
    first = [level for level in levels if level_name(level) == level_name(ref)]
    if not first and not memory:  # new data need not hold the reference level
        raise unknown("level", level_name(ref), map(level_name, levels))
    memory["checked"] = True
    return factor(x, first + [level for level in levels if level not in first])


def as_numeric(x: Any) -> Any:
    """Logical values and digits as numbers. R would give a factor's codes, which is a trap."""
    return np.asarray(x, dtype=float)


def poly(x: Any, degree: float = 1, raw: bool = False, *, memory: dict[str, Any]) -> Any:
    """Polynomials that are orthogonal on the data of the fit, or plain powers if `raw`."""
    if not raw and not memory and degree >= len(np.unique(x)):
        raise InputError("poly needs more distinct values than its degree. Lower the degree.")
    return np.asarray(orthogonal_polynomials(x, int(degree), raw=raw, _state=memory))


def scale(x: Any, center: Any = True, scale: Any = True, *, memory: dict[str, Any]) -> Any:
    """Subtract the mean and divide by the standard deviation, or by the numbers given."""
    x = x - memory.setdefault("center", np.mean(x) if center is True else float(center))
    spread = np.sqrt(x @ x / max(len(x) - 1, 1)) if scale is True else float(scale) or 1.0
    return x / memory.setdefault("scale", spread)


def remembered(statistic: Callable[[Any], Any]) -> Callable[..., Any]:
    """A statistic of the data of the fit. It keeps that value when we predict for new data."""
    return lambda x, memory: memory["value"] if memory else memory.setdefault("value", statistic(x))


# Each call of one of these has a `memory` of its own.
WITH_MEMORY: dict[str, Callable[..., Any]] = {
    "poly": poly,
    "scale": scale,
    "relevel": relevel,
    **{name: remembered(getattr(np, name)) for name in ("mean", "median", "min", "max", "sum")},
    "sd": remembered(lambda x: np.std(x, ddof=1)),
    "std": remembered(np.std),
}

PLAIN: dict[str, Callable[..., Any]] = {
    "I": lambda x: x,
    "c": lambda *values: list(values),
    "cbind": lambda *columns: np.column_stack(np.broadcast_arrays(*columns)),
    "factor": factor,
    "as.factor": factor,
    "C": factor,
    "as.numeric": as_numeric,
    "as.integer": lambda x: np.trunc(as_numeric(x)),
    "ifelse": np.where,
    "where": np.where,
    "log": lambda x, base=np.e: np.log(x) / np.log(base),
    "round": lambda x, digits=0: np.round(x, int(digits)),
    "pmin": np.minimum,
    "pmax": np.maximum,
    "ceiling": np.ceil,
    **{f.__name__: f for f in (np.exp, np.expm1, np.log2, np.log10, np.log1p, np.sqrt, np.floor)},
    **{f.__name__: f for f in (np.sin, np.cos, np.tan, np.tanh, np.sign)},
    "abs": np.abs,
    "asin": np.arcsin,
    "acos": np.arccos,
    "atan": np.arctan,
}

CONSTANTS = {"pi": np.pi, "np.pi": np.pi} | {
    word: word[0] == "T" for word in ("TRUE", "FALSE", "T", "F", "True", "False")
}
