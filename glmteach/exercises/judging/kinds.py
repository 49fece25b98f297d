"""The four kinds of exercise. `judge` returns if the answer is right, and raises Wrong if not.

`mistakes` maps a message to a function like `right`, which computes what that mistake would give.
`parts` names the things asked for, where there are several. See docs/checker.md.
"""

import functools
import re
import textwrap
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Protocol

import numpy as np

from .algebra import evaluated
from .calling import Forbidden, Printed, Raised, call
from .cases import Case, Random, cases, listing, shown, size, wrapped
from .compare import Answer, NotAttempted, Part, Wrong, betrays, is_copy, same
from .faults import Test, fault
from .forms import as_answer

Mistakes = Mapping[str, Callable[..., Any]]


class Exercise(Protocol):
    @property
    def points(self) -> int: ...

    def judge(self, answer: Any) -> None: ...


def as_parts(parts: Sequence[str | Part]) -> list[Part]:
    return [Part(part) if isinstance(part, str) else part for part in parts] or [Part()]


@dataclass(frozen=True, eq=False)
class Value:
    """A number, an array, or several of them.

    `near_misses` are wrong methods that come within the tolerance. Each gives a list of answers.
    """

    points: int
    right: Callable[[], Any]
    mistakes: Mistakes
    parts: Sequence[str | Part] = ()
    near_misses: Mistakes = field(default_factory=dict)

    def judge(self, answer: Any) -> None:
        parts = as_parts(self.parts)
        given, right = as_answer(answer, parts), as_answer(_computed(self.right), parts)
        for message, misses in self.near_misses.items():
            if any(betrays(given, as_answer(miss, parts), right) for miss in _computed(misses)):
                raise Wrong(message)
        if same(given, right, parts):
            return
        named = [
            message
            for message, mistake in self.mistakes.items()
            if is_copy(given, as_answer(_computed(mistake), parts), right, parts)
        ]
        raise Wrong(named[0] if len(named) == 1 else fault(given, right, parts))


@functools.cache
def _computed(function: Callable[[], Any]) -> Any:
    return function()


@dataclass(frozen=True)
class Trial:
    """What a student's function was given, and its result or what went wrong."""

    case: Case
    result: Answer | None
    trouble: str = ""
    printed: str = ""


@dataclass(frozen=True, eq=False)
class Function:
    """A function, tried on the `chosen` cases and on `count` more from `draw(rng, k)`.

    A case has the arguments by name. `draw` may give them as a tuple, or among others by name.
    `integers` names the arguments that a student may take to be of that type.
    """

    points: int
    right: Callable[..., Any]
    chosen: Sequence[Case]
    draw: Callable[[Random, int], Case | tuple[Any, ...]]
    mistakes: Mistakes
    parts: Sequence[str | Part] = ()
    count: int = 33
    integers: Sequence[str] = ()
    by_hand: bool = False
    _known: dict[tuple[object, int], Answer | None] = field(default_factory=dict, repr=False)

    def generated(self, seed: int, count: int) -> list[Case]:
        """The same inputs at every call, so that a verdict does not change from run to run."""
        rng, names = np.random.default_rng(seed), list(self.chosen[0])
        drawn = [self.draw(rng, k) for k in range(count)]
        rows = [row if isinstance(row, tuple) else tuple(row[n] for n in names) for row in drawn]
        return cases(" ".join(names), *rows)

    @functools.cached_property
    def cases(self) -> list[Case]:
        """The chosen cases, and then the generated ones."""
        return [*self.chosen, *self.generated(0, self.count)]

    def judge(self, answer: Any) -> None:
        trial = functools.cache(lambda k: self.tried(answer, self.cases[k]))
        order = sorted(range(len(self.cases)), key=self._size)

        def agrees(function: Callable[..., Any], k: int) -> bool:
            given, other = trial(k).result, self._expected(function, k)
            if given is None or other is None:
                return False
            return same(given, other, as_parts(self.parts), lenient=k >= len(self.chosen))

        k = next((k for k in order if not agrees(self.right, k)), None)
        if k is None:
            return

        def explains(mistake: Callable[..., Any]) -> bool:
            """Does it give every result, and not only the first wrong one?"""
            usable = (j for j in [k, *order] if self._expected(mistake, j) is not None)
            wrong = (j for j in order if not agrees(self.right, j))
            return all(agrees(mistake, j) for j in usable) and any(
                agrees(mistake, j) for j in wrong
            )

        for message, mistake in self.mistakes.items():
            if explains(mistake):
                raise Wrong(self._report(message, trial(k), k))
        raise Wrong(self._report(self._described(trial, k), trial(k), k))

    def _described(self, trial: Callable[[int], Trial], k: int) -> str:
        """How the results differ, if no known mistake gives them. Case k is the one to be shown."""
        given, right = trial(k).result, self._expected(self.right, k)
        parts, every = as_parts(self.parts), range(len(self.cases))
        if given is None or right is None:
            return trial(k).trouble
        if all(shown(trial(j).result or []) == shown(given) for j in every):
            return "It gives the same result for every input that was tried."
        if isinstance(truth := self.right(*self.cases[k].values()), bool):
            return f"It does not return {truth} for the input below."

        def holds(test: Test, part: int, j: int) -> bool:
            theirs, ours = trial(j).result, self._expected(self.right, j)
            if theirs is None or ours is None or theirs[part].shape != ours[part].shape:
                return False
            return test(theirs[part], ours[part], parts[part])

        def always(test: Test, part: int) -> bool:
            return all(holds(test, part, j) for j in every)

        return fault(given, right, parts, k >= len(self.chosen), always)

    def _expected(self, function: Callable[..., Any], k: int) -> Answer | None:
        """None where a mistaken method breaks down, as it may do in many different ways."""
        if (function, k) not in self._known:
            try:
                result = as_answer(function(*self.cases[k].values()), as_parts(self.parts))
            except (ValueError, ArithmeticError):
                if function is self.right:
                    raise
                result = None
            self._known[function, k] = result
        return self._known[function, k]

    def _size(self, k: int) -> int:
        return sum(map(size, [*self.cases[k].values(), *(self._expected(self.right, k) or [])]))

    def tried(self, answer: Any, case: Case) -> Trial:
        if not callable(answer):
            raise Wrong("Give the function itself: its name, with no brackets after it.")
        printed = Printed()
        try:
            result = as_answer(call(answer, case, printed, self.by_hand), as_parts(self.parts))
        except Forbidden as name:
            raise Wrong(
                f"Your function uses the package's `{name}`. In this exercise, write the "
                "calculation yourself, without the package's steps or its fitting."
            ) from None
        except Wrong as error:
            floats = [name for name in self.integers if case[name].dtype == float]
            if floats and isinstance(error, Raised):
                return self.tried(answer, {**case, **{n: case[n].astype(int) for n in floats}})
            return Trial(case, None, str(error), printed.getvalue())
        return Trial(case, result, printed=printed.getvalue())

    def _report(self, message: str, trial: Trial, k: int) -> str:
        """The message, and then the input that shows the fault."""
        given, right, results = trial.result, self._expected(self.right, k), []
        truth = self.right(*self.cases[k].values())
        if isinstance(truth, bool):
            results = [f"It should return {truth}."]
        elif given and right:
            for title, result in (("You get:", given), ("Expected:", right)):
                results += [title, wrapped(", ".join(map(shown, result)))]
        if trial.printed.strip():
            results += ["It printed:", textwrap.indent(trial.printed.rstrip(), " " * 4)]
        heading = "Of the inputs tried, this is the smallest on which it fails:"
        return "\n".join([message, heading, listing(trial.case), *results])


@dataclass(frozen=True, eq=False)
class Expression(Function):
    """Algebra, in sympy or as text. Two forms are equivalent if they agree in every case."""

    count: int = 8

    def tried(self, answer: Any, case: Case) -> Trial:
        return Trial(case, as_answer(evaluated(answer, case), as_parts(self.parts)))

    def _report(self, message: str, trial: Trial, k: int) -> str:
        report = super()._report(message, trial, k)
        return re.sub("Of the inputs tried.*", "For example, put in these values:", report)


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


def one_of_several(right: str, choices: dict[str, str], reasons: dict[str, str]) -> Choice:
    """A one-point question whose replies are shared with others, which have other right pairs."""
    wrong = ({key: text for key, text in d.items() if key not in right} for d in (choices, reasons))
    return Choice(1, right, *wrong)
