"""An exercise whose answer is a step from β to the next β, which the stepper can show."""

import time
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...api import GLM
from ...numerics.arrays import Array
from ...steps import fisher_step
from .calling import SECONDS, namespace
from .cases import Case
from .compare import Part, Wrong
from .kinds import Function

Start = tuple[GLM, Array]
MOST_STEPS = 25


@dataclass(frozen=True, eq=False, kw_only=True)
class Step(Function):
    """`exercise` is its id, and `name` what the sheet calls the function.

    The step is shown on one of the checker's own cases, or else from one of the `starts`.
    """

    exercise: str
    name: str
    starts: Callable[[], Iterable[Start]] | None = None
    penalty: str | None = None

    def judge(self, answer: Any) -> None:
        try:
            super().judge(answer)
        except Wrong as fault:
            if self.parting(answer) is None:
                raise
            call = f'gt.exercises.side_by_side("{self.exercise}", {self._name_of(answer)})'
            raise Wrong(
                f"{fault}\nTo watch it beside the right one, run this in a new cell:\n"
                f"    gt.stepper(**{call})"
            ) from None

    def _name_of(self, answer: Any) -> str:
        """The student may have checked a function of another name."""
        names = [name for name, value in namespace(answer).items() if value is answer]
        names = [name for name in names if not name.startswith("_")]
        return names[0] if names and self.name not in names else self.name

    def all_starts(self) -> Iterator[Start]:
        yield from self.starts() if self.starts else map(_start_of, self.cases)

    def parting(self, answer: Any) -> Start | None:
        """The first start from which the step gives a wrong β, if there is one."""
        deadline = time.monotonic() + SECONDS  # an endless loop would use that up at every start
        for model, beta in self.all_starts():
            if time.monotonic() > deadline:
                break
            try:
                theirs = self.after(answer, model, beta)
            except Wrong:
                continue
            if not Part().agrees(theirs, self.after(self.right, model, beta), lenient=True):
                return model, beta
        return None

    def after(self, function: Any, model: GLM, beta: Array) -> Array:
        """The function's next β, or Wrong if it gives none."""
        case = {name: _argument(name, model, beta) for name in self.chosen[0]}
        if function is self.right:
            return np.asarray(function(*case.values()))
        trial = self.tried(function, case)
        if trial.result is None:
            raise Wrong(trial.trouble)
        if trial.result[0].shape != beta.shape or not np.isfinite(trial.result[0]).all():
            raise Wrong(f"Your function must return {len(beta)} finite numbers, the next β.")
        return trial.result[0]

    def path(self, function: Any, model: GLM, beta: Array) -> list[Array]:
        """The iterates, until they stop changing, leave the valid region or break down."""
        path = [beta, self.after(function, model, beta)]
        while len(path) <= MOST_STEPS and np.isfinite(_deviance(model, path[-1])):
            if np.allclose(path[-1], path[-2], 1e-8, 1e-10):
                break
            try:
                path.append(self.after(function, model, path[-1]))
            except (Wrong, ValueError):
                break
        return path


def _start_of(case: Case) -> Start:
    """Exercises that name no family are about proportions, and one with no β starts at zero."""
    if "model" in case:
        return case["model"], case["beta"]
    family, link, offset = case.get("family", "binomial"), case.get("link"), case.get("offset")
    model = GLM(case["X"], case["y"], family, link, case["m"], offset)
    return model, case.get("beta", np.zeros(model.X.shape[1]))


def _argument(name: str, model: GLM, beta: Array) -> Any:
    match name:
        case "model":
            return model
        case "beta":
            return beta
        case "m":
            return model.weights
        case "deviance":
            return lambda other: _deviance(model, other)
        case "delta":
            return fisher_step(model, beta) - beta
    return getattr(model, name)


def _deviance(model: GLM, beta: Array) -> float:
    """NaN where a mean is invalid, as a plain formula gives."""
    deviance = model.deviance(beta)
    return deviance if np.isfinite(deviance) else np.nan
