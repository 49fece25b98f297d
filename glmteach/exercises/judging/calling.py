"""Call a student's function, and turn whatever goes wrong into a sentence about their line."""

import contextlib
import copy
import inspect
import io
import linecache
import re
import sys
import time
import traceback
from collections.abc import Callable, Iterator, Mapping
from types import FrameType
from typing import Any

from ... import errors
from .compare import NotAttempted, Wrong

SECONDS = 10.0  # no exercise needs a tenth of this
FITTING = tuple(f"glmteach.{name}" for name in ("steps", "solver", "search", "cures", "simulation"))
POWER = "In Python, a power is written with **, as in d**2. The sign ^ means something else."
# Slips of notation that Python reports in words of its own.
SLIPS = {
    r"bitwise_xor|for \^:": POWER,
    r"(ndarray|float|float64|int)' object is not callable": (
        "An array or a number has a bracket after it. Write a product with *, and an index in [ ]."
    ),
}


class Raised(Wrong):
    """The function raised an exception."""


class Forbidden(Exception):
    """The function left the work to the package. The text is the name of what it called."""


class _OutOfTime(BaseException):
    """Not an Exception, so that the student's own `except` does not swallow it."""


class Printed(io.StringIO):
    """The start of what a function prints, which may be endless."""

    def write(self, text: str) -> int:
        super().write(text[: max(600 - self.tell(), 0)])
        return len(text)


def call(
    function: Callable[..., Any], inputs: Mapping[str, Any], printed: Printed, by_hand: bool
) -> Any:
    """The function's result on copies of the inputs, which are passed by position.

    With `by_hand`, it must not reach the package's steps or its fitting, under any name.
    """
    try:
        inspect.signature(function).bind(*inputs)
    except (TypeError, ValueError):
        raise Wrong(f"Your function must take the arguments ({', '.join(inputs)}).") from None
    arguments = copy.deepcopy(list(inputs.values()))
    with watched(namespace(function), by_hand), contextlib.redirect_stdout(printed):
        result = function(*arguments)
    if result is ...:
        raise NotAttempted
    if result is None:
        raise Wrong("Your function returns nothing here. Every path through it needs a return.")
    return result


@contextlib.contextmanager
def watched(theirs: object, by_hand: bool = False) -> Iterator[None]:
    """Limit the time of the code whose globals are `theirs`, and put any error into words."""
    deadline = time.monotonic() + SECONDS
    used: list[str] = []

    def watch(frame: FrameType, event: str, _argument: Any) -> Any:
        if by_hand and event == "call" and not used and _module(frame).startswith(FITTING):
            used.append(_entrance(frame))
        if frame.f_globals is not theirs:
            return None
        if time.monotonic() > deadline:
            raise _OutOfTime
        return watch

    debugger = sys.gettrace()
    sys.settrace(watch)  # unlike an alarm signal, this works on Windows
    try:
        yield
    except NotImplementedError:
        raise NotAttempted from None
    except _OutOfTime as error:
        cause = f"was still running after {SECONDS:g} seconds, so a loop may never end"
        raise Wrong(f"Your function {cause}.{_place(error, theirs)}") from None
    except (Exception, SystemExit) as error:
        raise Raised(f"Your function {_explained(error)}{_place(error, theirs)}") from None
    finally:
        sys.settrace(debugger)
        if used:
            raise Forbidden(used[0]) from None


def _explained(error: BaseException) -> str:
    name, text = type(error).__name__, " ".join(str(error).split())
    for pattern, advice in SLIPS.items():
        if re.search(pattern, text):
            return f"raised {name}. {advice}"
    return f"raised {name}: {text:.300}"


def namespace(function: Any) -> Any:
    """The globals of the student's code, behind any decorator or `functools.partial`."""
    function = inspect.unwrap(getattr(function, "func", function))
    return getattr(
        function if inspect.isroutine(function) else function.__call__, "__globals__", {}
    )


def _module(frame: FrameType) -> str:
    return str(frame.f_globals.get("__name__"))


def _entrance(frame: FrameType) -> str:
    """The name of the package's function that the student called, which led to this frame."""
    name = frame.f_code.co_name
    while (caller := frame.f_back) and _module(caller).startswith("glmteach."):
        if _module(caller) == __name__:
            break
        if _module(caller) != errors.__name__:  # whose wrapper only checks the arguments' names
            name = caller.f_code.co_name
        frame = caller
    return name


def _place(error: BaseException, theirs: object) -> str:
    """The deepest line that the student wrote."""
    frames = [
        pair for pair in traceback.walk_tb(error.__traceback__) if pair[0].f_globals is theirs
    ]
    if not frames or frames[-1][0].f_code.co_name == "<module>":
        return ""
    frame, number = frames[-1]
    line = linecache.getline(frame.f_code.co_filename, number).strip()
    return f"\nIn {frame.f_code.co_name}, at line {number} of its cell:\n    {line}"
