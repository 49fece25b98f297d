"""The four kinds of exercise. `judge` returns if the answer is right, and raises Wrong if not.

`mistakes` maps a message to a function like `right`, which computes what that mistake would give.
`parts` names the things asked for, where there are several.
"""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from ..errors import listed
from .calling import call
from .compare import NotAttempted, Parts, Wrong, as_parts, fault, same, shown

Mistakes = Mapping[str, Callable[..., Any]]
THREE_FIGURES = 5e-3  # the largest relative error of rounding to three significant figures


class Exercise(Protocol):
    @property
    def points(self) -> int: ...

    def judge(self, answer: Any) -> None: ...


@dataclass(frozen=True)
class Value:
    """A number, an array, or several of them."""

    points: int
    right: Callable[[], Any]
    mistakes: Mistakes
    parts: Sequence[str] = ()
    rtol: float = THREE_FIGURES
    atol: float = 0.0

    def judge(self, answer: Any) -> None:
        given, right = as_parts(answer, self.parts), as_parts(self.right(), self.parts)
        if same(given, right, self.rtol, self.atol):
            return
        for message, mistake in self.mistakes.items():
            if same(given, as_parts(mistake(), self.parts), self.rtol, self.atol):
                raise Wrong(message)
        raise Wrong(fault(given, right, self.parts, self.rtol, self.atol))


@dataclass(frozen=True)
class Function:
    """A function, tried on each of `cases`: its arguments by name, the smallest case first."""

    points: int
    right: Callable[..., Any]
    cases: Sequence[Mapping[str, Any]]
    mistakes: Mistakes
    parts: Sequence[str] = ()
    rtol: float = 1e-3

    def judge(self, answer: Any) -> None:
        given = [self._result(answer, case) for case in self.cases]
        right, wrong = self._compare(given, self.right)
        if not wrong:
            return
        for message, mistake in self.mistakes.items():
            if not self._compare(given, mistake)[1]:
                raise Wrong(message)
        k = wrong[0]
        if isinstance(truth := self.right(*self.cases[k].values()), bool):
            raise Wrong(f"It should return {truth} here, and does not.{_listing(self.cases[k])}")
        if callable(answer) and all(same(result, given[0], 0) for result in given):
            raise Wrong("It gives the same result for every input. Compute it from the arguments.")
        yours, ours = (shown(r[k] if self.parts else r[k][0]) for r in (given, right))
        raise Wrong(
            f"{fault(given[k], right[k], self.parts, self.rtol)}{_listing(self.cases[k])}"
            f"\nYou get   {yours}\nExpected  {ours}"
        )

    def _compare(
        self, given: list[Parts], function: Callable[..., Any]
    ) -> tuple[list[Parts], list[int]]:
        """The function's results, and the cases in which the student's differ from them."""
        results = [as_parts(function(*case.values()), self.parts) for case in self.cases]
        return results, [k for k, r in enumerate(results) if not same(given[k], r, self.rtol)]

    def _result(self, answer: Any, case: Mapping[str, Any]) -> Parts:
        if not callable(answer):
            raise Wrong("Give the function itself: its name, with no brackets after it.")
        try:
            return as_parts(call(answer, case), self.parts)
        except Wrong as error:
            raise Wrong(f"{error}{_listing(case)}") from None


def _listing(case: Mapping[str, Any]) -> str:
    return "\nTried with" + "".join(f"\n    {name} = {shown(v)}" for name, v in case.items())


@dataclass(frozen=True)
class Expression(Function):
    """Algebra, in sympy or as text. Two forms are equivalent if they agree in every case."""

    def _result(self, answer: Any, case: Mapping[str, Any]) -> Parts:
        return as_parts(_evaluated(answer, case), self.parts)


def _evaluated(answer: Any, values: Mapping[str, float]) -> Any:
    """Symbols are matched by name, so a student's own, with other assumptions, will do."""
    import sympy

    if isinstance(answer, str):
        try:
            answer = sympy.sympify(answer, {name: sympy.Symbol(name) for name in values})
        except (sympy.SympifyError, TypeError, AttributeError):
            raise Wrong(f"Cannot read {answer!r:.70}. Write every product with a *.") from None
    if isinstance(answer, sympy.MatrixBase | np.ndarray):
        answer = answer.tolist()
    if isinstance(answer, Mapping):
        return {name: _evaluated(part, values) for name, part in answer.items()}
    if isinstance(answer, list | tuple):
        return [_evaluated(part, values) for part in answer]
    if callable(answer) and not isinstance(answer, sympy.Basic):
        raise Wrong(f"Give an expression in {listed(values)}, not a function.")
    if not isinstance(answer, sympy.Basic):
        return answer
    answer = answer.doit()
    if strangers := sorted({str(symbol) for symbol in answer.free_symbols} - values.keys()):
        raise Wrong(f"Use only the symbols {listed(values)}. Substitute for {listed(strangers)}.")
    try:
        number = complex(answer.subs({s: values[str(s)] for s in answer.free_symbols}))
    except TypeError:
        raise Wrong(f"Cannot compute {answer}. Use sympy's functions, such as sp.exp.") from None
    return np.nan if number.imag else number.real


@dataclass(frozen=True)
class Choice:
    """A letter and the number of its reason. The mappings say why each other one is wrong."""

    points: int
    right: str
    choices: Mapping[str, str]
    reasons: Mapping[str, str]

    def judge(self, answer: Any) -> None:
        pieces = answer if isinstance(answer, list | tuple) else [answer]
        if pieces and all(
            piece is ... or (isinstance(piece, str) and not piece.strip()) for piece in pieces
        ):
            raise NotAttempted
        text = re.sub(r"[\W_]", "", "".join(map(str, pieces))).lower()
        letter, digit = self.right[0], self.right[1]
        letters, digits = sorted([letter, *self.choices]), sorted([digit, *self.reasons])
        if len(text) != 2 or max(text) not in letters or min(text) not in digits:
            raise Wrong(
                f"Give one letter from {letters[0]} to {letters[-1]} and the number of one reason "
                f'from {digits[0]} to {digits[-1]}, in the form ("a", 1).'
            )
        if max(text) != letter:
            raise Wrong(self.choices[max(text)])
        if min(text) != digit:
            raise Wrong(f"The letter is right, but not the number. {self.reasons[min(text)]}")
