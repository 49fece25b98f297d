"""Call a student's function, and turn whatever goes wrong into a sentence about their line."""

import copy
import inspect
import linecache
import sys
import time
import traceback
from collections.abc import Callable, Mapping
from types import FrameType
from typing import Any

from .compare import NotAttempted, Wrong

SECONDS = 10.0  # no exercise needs a tenth of this


class _OutOfTime(BaseException):
    """Not an Exception, so that the student's own `except` does not swallow it."""


def call(function: Callable[..., Any], inputs: Mapping[str, Any]) -> Any:
    """The function's result on copies of the inputs, which are passed by position."""
    try:
        inspect.signature(function).bind(*inputs)
    except (TypeError, ValueError):
        raise Wrong(f"Your function must take the arguments ({', '.join(inputs)}).") from None
    theirs, deadline = getattr(function, "__globals__", None), time.monotonic() + SECONDS

    def watch(frame: FrameType, _event: str, _argument: Any) -> Any:
        if frame.f_globals is not theirs:
            return None
        if time.monotonic() > deadline:
            raise _OutOfTime
        return watch

    debugger, arguments = sys.gettrace(), copy.deepcopy(list(inputs.values()))
    sys.settrace(watch)  # unlike an alarm signal, this works on Windows
    try:
        result = function(*arguments)
    except NotImplementedError:
        raise NotAttempted from None
    except _OutOfTime as error:
        cause = f"was still running after {SECONDS:g} seconds, so a loop may never end"
        raise Wrong(f"Your function {cause}.{_place(error, theirs)}") from None
    except (Exception, SystemExit) as error:
        cause = f"raised {type(error).__name__}: {' '.join(str(error).split()):.300}"
        raise Wrong(f"Your function {cause}{_place(error, theirs)}") from None
    finally:
        sys.settrace(debugger)
    if result is ...:
        raise NotAttempted
    if result is None:
        raise Wrong("Your function returns nothing. End it with a return statement.")
    return result


def _place(error: BaseException, theirs: object) -> str:
    """The deepest line that the student wrote."""
    frames = [
        pair for pair in traceback.walk_tb(error.__traceback__) if pair[0].f_globals is theirs
    ]
    if not frames:
        return ""
    frame, number = frames[-1]
    line = linecache.getline(frame.f_code.co_filename, number).strip()
    return f"\nIn {frame.f_code.co_name}, at line {number} of its cell:\n    {line}"
