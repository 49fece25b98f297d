"""A user's own algorithm: a step that the loop calls, or the path of a loop that they wrote."""

import functools
import inspect
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from scipy.linalg import solve_triangular

from ..checks.inputs import as_coefficients, as_numbers
from ..errors import InputError, listed, warn
from ..model import Model
from ..numerics.arrays import Array, frozen, lazy
from ..numerics.printing import vector
from ..trace import Iterate
from .methods import Method
from .safeguards import Move
from .starts import Start, at_coefficients, first_iterate


class OwnMethod(Method):
    """The step sees the user's model and β, since gradient ascent, say, depends on the basis."""

    def __init__(self, step: Callable[..., Any], model: Model) -> None:
        super().__init__(name_of(step), step)
        self.model, self.iteration = model, 0
        try:
            inspect.signature(step).bind(model, "beta")
        except TypeError:
            raise InputError(
                f"{self.name} must take two arguments, the model and beta, and return the next "
                "beta. If it takes others, wrap it, as in "
                "method=lambda model, beta: my_step(model.X, model.y, beta)."
            ) from None
        except ValueError:  # a compiled function need not say what it takes
            pass

    def start(self, model: Model, start: Start) -> Iterate:
        return replace(super().start(model, start), own=True)

    def propose(self, old: Iterate) -> Array | None:
        self.iteration += 1
        if old.beta is None:
            return super().propose(old)
        self.proposal = self._checked(self._call(old.beta), old.beta)
        full = solve_triangular(self.model.basis, self.proposal)
        return full if np.isfinite(full).all() else None

    def record(self, old: Iterate, move: Move) -> Iterate:
        new = replace(super().record(old, move), own=True)
        if old.beta is None:
            return replace(new, event="regression")
        if move.damping:
            return new
        # Keep the user's very numbers, which a trip through the other basis would round.
        if move.step_size == 1:
            return replace(new, beta=frozen(self.proposal))
        return replace(new, beta=frozen(old.beta + move.step_size * (self.proposal - old.beta)))

    @property
    def _where(self) -> str:
        return f"At iteration {self.iteration}, {self.name}"

    def _call(self, beta: Array) -> Any:
        """Run the step, and leave the model and the trace as they were, whatever it does."""
        model, given = self.model, beta.copy()
        parts = {"model": model, "model.family": model.family, "model.link": model.link}
        before = {name: dict(vars(part)) for name, part in parts.items()}
        try:
            answer = self.step(model, given)
        except Exception as error:
            error.add_note(f"{self._where} raised this. It was given beta = {vector(beta)}.")
            raise
        finally:
            replaced = []
            for name, part in parts.items():
                replaced += [f"{name}.{key}" for key in _put_back(part, before[name])]
            model.forget()  # the step may have written into the rows that the solver remembers
        if replaced:
            raise InputError(
                f"{self._where} replaced {replaced[0]}, which has been put back. A step may "
                "only read the model. Keep your own values in variables of their own."
            )
        if not np.array_equal(given, beta):
            raise InputError(
                f"{self._where} changed its argument beta, as `beta += step` or `beta[j] = ...` "
                "does. Return a new array: write `beta + step`, or begin with `beta = beta.copy()`."
            )
        return answer

    def _checked(self, answer: Any, beta: Array) -> Array:
        names = self.model.names
        if answer is None:
            raise InputError(f"{self._where} returned None. End it with `return` and the new beta.")
        wanted = f"Return only the new beta: a vector with a number for each of {listed(names)}."
        if not isinstance(answer, dict):
            try:
                numbers = as_numbers("beta", answer)
            except InputError:
                what = f"a {type(answer).__name__} that is not a vector of real numbers"
                raise InputError(f"{self._where} returned {what}. {wanted}") from None
            if np.atleast_1d(numbers).shape != beta.shape:
                raise InputError(
                    f"{self._where} returned the shape {numbers.shape}, not {beta.shape}. {wanted}"
                )
            if not np.isfinite(numbers).all():
                raise InputError(
                    f"{self._where} returned NaN or infinity, from beta = {vector(beta)}. Look for "
                    f"0/0, an overflow, or the logarithm of a negative number.{self._earlier()}"
                )
        try:
            return as_coefficients("beta", answer, names)  # a dict or a Series goes by its labels
        except InputError as error:
            raise InputError(f"{self._where} returned labels that do not fit: {error}") from None

    def _earlier(self) -> str:
        if self.iteration == 1:
            return ""
        return f" To see the path up to there, give max_iter={self.iteration - 1}."


def _put_back(part: Any, before: dict[str, Any]) -> list[str]:
    """Undo what a step has assigned to an object, and name it. A new cached value is no change."""
    changed = [key for key, value in before.items() if getattr(part, key, None) is not value]
    for key in vars(part).keys() - before.keys():
        declared = inspect.getattr_static(type(part), key, None)
        if not key.startswith("_") and not isinstance(declared, lazy | functools.cached_property):
            changed.append(key)
    for key in changed:
        if key in before:
            setattr(part, key, before[key])
        else:
            delattr(part, key)
    return changed


def name_of(step: Any) -> str:
    """What a trace calls a function."""
    while isinstance(step, functools.partial):
        step = step.func
    return str(getattr(step, "__name__", type(step).__name__))


class UnsavedStep:
    """Stands for a user's function in a pickled fit, which must open without that function."""

    def __init__(self, name: str) -> None:
        self.__name__ = name

    def __call__(self, model: Model, beta: Array) -> Array:
        raise InputError(
            f"The function {self.__name__} was not saved or copied with this fit. Give it again "
            "as method=, or give method='auto'."
        )


def iterates_of(model: Model, path: Any, name: str) -> list[Iterate]:
    """The iterates of a path with one β to a row. A first row of NaN is R's starting means."""
    names, rows = model.names, _rows_of(path, model.names)
    iterates = []
    for k, row in enumerate(rows):
        if k == 0 and len(rows) > 1 and not isinstance(row, dict) and np.all(pd.isna(row)):
            iterates.append(first_iterate(model, None, name))
            continue
        try:
            beta = as_coefficients(f"Row {k} of path", row, names)
            if not np.isfinite(solve_triangular(model.basis, beta)).all():
                raise InputError(f"Row {k} of path is too large to compute with.")
        except InputError as error:
            earlier = f" To see the path up to there, give path[:{k}]." if k else ""
            raise InputError(f"{error}{earlier}") from None
        iterate = at_coefficients(model, beta, name)
        iterates.append(replace(iterate, event="step", step_size=1.0) if k else iterate)
    if len(rows) > 2 and all(row is rows[0] for row in rows):
        warn(
            "Every row of path is one and the same array, so only its last value is left. If your "
            "loop changes beta in place, as `beta += step` does, append beta.copy()."
        )
    return [replace(iterate, own=True) for iterate in iterates]


def _rows_of(path: Any, names: tuple[str, ...]) -> list[Any]:
    if isinstance(path, pd.DataFrame):
        path = [row for _, row in path.iterrows()]
    is_sequence = np.iterable(path) and not isinstance(path, str | dict)
    rows = list(path) if is_sequence else []
    if not rows or (len(names) > 1 and np.isscalar(rows[0])):
        raise InputError(
            f"path must hold the iterates, one to a row, each with a number for {listed(names)}. "
            "In your loop, begin with path = [beta], and append each new beta. To run a step "
            "function, use model.fit(method=my_step)."
        )
    return rows
