"""The choices that a user makes for a fit."""

from dataclasses import dataclass
from typing import Any, Self

from ..checks import inputs
from ..errors import InputError, unknown
from ..steps import fisher_step, irls_step, newton_step

STEPS = {"newton": newton_step, "fisher": fisher_step, "irls": irls_step}


@dataclass(frozen=True)
class Options:
    """The arguments of `GLM.fit`, apart from the start and the penalty."""

    method: Any = "auto"  # a name, or the user's own step
    safeguard: str | None = "halving"
    stop: str = "auto"
    tol: float = 1e-8
    max_iter: int = 100

    @classmethod
    def checked(cls, method: Any, safeguard: Any, stop: Any, tol: Any, max_iter: Any) -> Self:
        """Options from a user's arguments."""
        return cls(
            _as_method(method),
            inputs.as_choice("safeguard", safeguard, ("halving", "damping", None)),
            inputs.as_choice("stop", stop, ("auto", "deviance", "relative", "absolute")),
            inputs.as_positive("tol", tol),
            inputs.as_count("max_iter", max_iter),
        )


def _as_method(method: Any) -> Any:
    if callable(method):
        return method
    try:
        return inputs.as_choice("method", method, ("auto", *STEPS))
    except InputError:
        shown = method if isinstance(method, str | None) else type(method).__name__
        raise InputError(
            f"{unknown('method', shown, ('auto', *STEPS))} For a step of your own, give the "
            "function itself, as in method=my_step. For a loop's iterates, use model.follow(path)."
        ) from None


DEFAULTS = Options()
