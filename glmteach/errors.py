"""What the package raises and warns, and the phrases that its messages share."""

import difflib
import functools
import inspect
import re
import sys
import warnings
from collections.abc import Callable, Collection, Iterable
from itertools import islice
from typing import ParamSpec, TypeVar

P = ParamSpec("P")
T = TypeVar("T")


class InputError(ValueError):
    """An argument cannot be used. The message names the cause and a remedy."""


class RankError(InputError):
    """Some columns of the design are combinations of others."""


class SingularError(InputError):
    """A step cannot be computed, because its linear system has no reliable solution."""


class NoValidCoefficients(InputError):
    """No β gives every row a mean that the family allows."""


class UnknownColumn(InputError):
    """A formula names a column that its table does not have."""


class UnknownArgument(InputError, TypeError):
    """A function has no argument of this name. Python's own error is a TypeError."""


class FitWarning(UserWarning):
    """A result needs care: there is no ordinary maximum, or the data were not as expected."""


def warn(message: str) -> None:
    """Give a FitWarning that points at the user's line, however deep the call."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith(
        ("glmteach.", "contextlib")
    ):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, FitWarning, stacklevel=level)


def listed(items: Collection[object], limit: int = 8) -> str:
    """Write 'a, b and c', cut short after `limit` items."""
    words = [str(item) for item in islice(items, limit)]
    if len(items) > limit:
        words.append(f"{len(items) - limit:,} more")
    return " and ".join([", ".join(words[:-1]), words[-1]]) if len(words) > 1 else "".join(words)


def quoted(names: Iterable[object], limit: int = 12) -> str:
    """Write a list of names, each in quotes."""
    return listed([f"'{name}'" for name in names], limit)


def counted(count: int, thing: str) -> str:
    """Write '1 row' or '3 rows'."""
    return f"1 {thing}" if count == 1 else f"{count} {thing}s"


def in_rows(labels: Collection[object]) -> str:
    """Write 'row 3' or 'rows 3, 5 and 8'."""
    return f"row{'s' if len(labels) > 1 else ''} {listed(labels)}"


def _is_near(typed: str, word: str) -> bool:
    """Could `typed` be a slip for `word`? Another number is no slip, and nor is 'un' in front."""
    numbers = [re.findall(r"[-<>]?\d+(?:\.\d+)?", text) for text in (typed, word)]
    if all(numbers) and numbers[0] != numbers[1]:
        return False
    a, b = sorted((re.sub(r"[\s_.()-]", "", text) for text in (typed, word)), key=len)
    changes = difflib.SequenceMatcher(None, a, b).get_opcodes()
    slips = sum(max(j - i, l - k) for change, i, j, k, l in changes if change != "equal")
    swapped = any(a[:i] + a[i : i + 2][::-1] + a[i + 2 :] == b for i in range(len(a)))
    stem = max(len(a) - 1, 3)  # another ending, as in 'half' for 'halving'
    other_ending = len(a) >= 4 and a[:stem] == b[:stem] and len(b) - len(a) <= 3
    allowed = 1 if len(b) >= 3 else 0
    if len(a) >= 6 and a[0] == b[0]:
        allowed = 2
    return slips <= allowed or swapped or other_ending


def unknown(what: str, name: object, choices: Iterable[object]) -> InputError:
    """Make the error for a name that is not among `choices`, and suggest the nearest."""
    choices = list(choices)
    by_spelling = {str(choice).casefold(): choice for choice in choices}
    near = [word for word in by_spelling if _is_near(str(name).casefold(), word)]
    nearest = difflib.get_close_matches(str(name).casefold(), near, n=1, cutoff=0)
    hint = f" Did you mean {by_spelling[nearest[0]]!r}?" if nearest else ""
    known = listed([repr(choice) for choice in choices], 50)
    known = f"The choices are {known}." if choices else "There are none to choose from."
    return InputError(f"Unknown {what} {name!r}.{hint} {known}")


def require_known(given: Iterable[str], known: Collection[str]) -> None:
    """Refuse the first argument whose name is not known."""
    for name in given:
        if name not in known:
            raise UnknownArgument(*unknown("argument", name, known).args)


def argument_names(function: Callable[..., object]) -> list[str]:
    """The arguments that can be given by name."""
    found = inspect.signature(function).parameters.values()
    named = [p.name for p in found if p.kind in (p.POSITIONAL_OR_KEYWORD, p.KEYWORD_ONLY)]
    return [name for name in named if name not in ("self", "cls")]


def lists_its_arguments(function: Callable[P, T]) -> Callable[P, T]:
    """Answer a slip in an argument's name with the choices, which Python's own error lacks."""
    known = argument_names(function)

    @functools.wraps(function)
    def checked(*arguments: P.args, **keywords: P.kwargs) -> T:
        require_known(keywords, known)
        return function(*arguments, **keywords)

    return checked
