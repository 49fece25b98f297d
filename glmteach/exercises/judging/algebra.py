"""Put numbers into a student's algebra, which may be in sympy or in text."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ...errors import listed
from .compare import Wrong


def evaluated(answer: Any, values: Mapping[str, float]) -> Any:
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
        return {name: evaluated(part, values) for name, part in answer.items()}
    if isinstance(answer, list | tuple):
        return [evaluated(part, values) for part in answer]
    if callable(answer) and not isinstance(answer, sympy.Basic):
        raise Wrong(f"Give an expression in {listed(values)}, not a function.")
    if not isinstance(answer, sympy.Basic):
        return answer
    answer = answer.doit()
    if strangers := sorted({str(symbol) for symbol in answer.free_symbols} - values.keys()):
        raise Wrong(f"Use only the symbols {listed(values)}. Substitute for {listed(strangers)}.")
    try:
        number = complex(
            answer.xreplace({s: sympy.Float(values[str(s)]) for s in answer.free_symbols})
        )
    except TypeError:
        raise Wrong(f"Cannot compute {answer}. Use sympy's functions, such as sp.exp.") from None
    return np.nan if number.imag else number.real
