"""What the package raises and warns, and the phrases that its messages share."""

import difflib
import sys
import warnings
from collections.abc import Collection, Iterable
from itertools import islice


class InputError(ValueError):
    """An argument cannot be used. The message names the cause and a remedy."""


class RankError(InputError):
    """Some columns of the design are combinations of others."""


class SingularError(InputError):
    """A step cannot be computed, because its linear system has no reliable solution."""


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


def in_rows(labels: Collection[object]) -> str:
    """Write 'row 3' or 'rows 3, 5 and 8'."""
    return f"row{'s' if len(labels) > 1 else ''} {listed(labels)}"


def unknown(what: str, name: object, choices: Iterable[object]) -> InputError:
    """Make the error for a name that is not among `choices`, and suggest the nearest."""
    choices = list(choices)
    by_spelling = {str(choice).casefold(): choice for choice in choices}
    nearest = difflib.get_close_matches(str(name).casefold(), by_spelling, n=1, cutoff=0.5)
    hint = f" Did you mean {by_spelling[nearest[0]]!r}?" if nearest else ""
    known = listed([repr(choice) for choice in choices], 40)
    return InputError(f"Unknown {what} {name!r}.{hint} The choices are {known}.")
