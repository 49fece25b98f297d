"""A step as the loop uses it: where it proposes to go, and the record of where it went."""

from collections.abc import Callable

from ..errors import SingularError
from ..model import Model
from ..numerics.arrays import Array
from ..trace import Iterate, record
from .options import STEPS
from .safeguards import Move
from .starts import Start, first_iterate, first_regression

Step = Callable[[Model, Array], Array]  # such as newton_step


class Method:
    """One of our steps. They give the same path in any basis, so they use `model.orthonormal`."""

    def __init__(self, name: str, step: Step) -> None:
        self.name, self.step = name, step

    def start(self, model: Model, start: Start) -> Iterate:
        """Iterate 0."""
        return first_iterate(model, start, self.name)

    def propose(self, old: Iterate) -> Array | None:
        """The full step's end, in the orthonormal basis. None if it cannot be computed."""
        try:
            if old.orthonormal_beta is None:
                return first_regression(old)
            return self.step(old.model.orthonormal, old.orthonormal_beta)
        except SingularError:
            return None

    def record(self, old: Iterate, move: Move) -> Iterate:
        """The iterate that the safeguard has chosen."""
        return record(old.model, move.beta, self.name, "step", move.step_size, move.damping)


METHODS = {name: Method(name, step) for name, step in STEPS.items()}
