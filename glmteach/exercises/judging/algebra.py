"""Put numbers into a student's algebra, which may be in sympy or in text."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ...errors import listed
from .calling import POWER
from .compare import Wrong
from .forms import is_real


def evaluated(answer: Any, values: Mapping[str, float]) -> Any:
    """Symbols are matched by name, so a student's own, with other assumptions, will do."""
    import sympy

    if isinstance(answer, str):
        answer = _parsed(answer, list(values))
    if isinstance(answer, sympy.MatrixBase) or hasattr(answer, "tolist"):
        answer = answer.tolist()
    if isinstance(answer, Mapping):
        return {name: evaluated(part, values) for name, part in answer.items()}
    if isinstance(answer, list | tuple | sympy.Tuple):
        return [evaluated(part, values) for part in answer]
    if callable(answer) and not isinstance(answer, sympy.Basic):
        raise Wrong(f"Give an expression in {listed(values)}, not a function.")
    if isinstance(answer, str):
        raise Wrong(f"Give an expression in {listed(values)}, with no quotes inside it.")
    if not isinstance(answer, sympy.Basic):
        return answer
    if answer.has(sympy.Xor):
        raise Wrong(POWER)
    if isinstance(answer, sympy.Eq):
        raise Wrong("Give an expression, and not an equation: only its right side.")
    return _number(answer, values)


def _parsed(text: str, names: list[str]) -> Any:
    import sympy

    known = {"sp": sympy, "np": sympy, "e": sympy.E} | {name: sympy.Symbol(name) for name in names}
    try:
        return sympy.sympify(text, known)
    except sympy.SympifyError:
        cause = "Write every product with a *, and close every bracket."
    except Exception as error:  # the text is run as Python, which can raise anything
        cause = f"It raised {type(error).__name__}: {' '.join(str(error).split()):.200}"
        if "not callable" in cause:
            cause = "Write every product with a *, also before a bracket."
    raise Wrong(f"Cannot read {text!r:.70}. {cause}")


def _number(expression: Any, values: Mapping[str, float]) -> float:
    import sympy

    try:
        done = expression.doit()
        strangers = sorted({str(symbol) for symbol in done.free_symbols} - values.keys())
        if not strangers:
            numbers = {symbol: sympy.Float(values[str(symbol)]) for symbol in done.free_symbols}
            number = complex(done.xreplace(numbers))
            return number.real if is_real(number) else np.nan
    except Exception:  # sympy has an error of its own for each kind of thing that is no number
        raise Wrong(
            f"Cannot compute {expression} as a number. Use sympy's functions, such as sp.exp, "
            "and write every product with a *."
        ) from None
    raise Wrong(f"Use only the symbols {listed(values)}. Substitute for {listed(strangers)}.")
