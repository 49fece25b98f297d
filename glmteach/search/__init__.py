"""A whole fit: the loop, whatever method="auto" adds to it, and the verdict. Begin at `driver`."""

from ..control.options import DEFAULTS, Options
from ..control.own import OwnMethod
from ..control.starts import Start
from ..cures.firth import Penalised
from ..model import Model
from .driver import Search
from .firth import FirthSearch
from .messages import message_of
from .ordinary import OrdinarySearch
from .own import OwnSearch
from .result import Cause, Result
from .shapes import ShapeSearch

__all__ = ["Cause", "FirthSearch", "OwnSearch", "Result"]
__all__ += ["maximise", "message_of", "objective_of", "search_for"]


def objective_of(model: Model, penalty: str | None) -> Model:
    """The model whose deviance a fit lowers. A smaller one made from it keeps its penalty."""
    return Penalised(model) if penalty else model


def search_for(model: Model, options: Options = DEFAULTS) -> Search:
    """The kind of search that a model needs."""
    if isinstance(model, Penalised):
        return FirthSearch(model, options)
    if model.family.estimates_shape:
        return ShapeSearch(model, options)
    return OrdinarySearch(model, options)


def maximise(
    model: Model, options: Options = DEFAULTS, start: Start = None, penalty: str | None = None
) -> Result:
    """Fit a model."""
    search = search_for(objective_of(model, penalty), options)
    if callable(options.method):
        search = OwnSearch(search, OwnMethod(options.method, model))
    return search.run(start)
