"""Generalized linear models, fitted step by step.

>>> import glmteach as gt
>>> fit = gt.glm("cases ~ time", gt.load("polio"), family="poisson")
>>> fit.coef.round(6).to_dict()
{'(Intercept)': 0.626639, 'time': -0.004263}

To see how it works, read links, families, rows, model, steps and solver, in that order.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .errors import FitWarning, InputError, RankError

if TYPE_CHECKING:
    from .families import Family as Family
    from .fit import Fit as Fit
    from .inference import lr_test as lr_test
    from .inference import score_test as score_test
    from .links import Link as Link
    from .many import fit_many as fit_many
    from .model import GLM as GLM
    from .model import glm as glm
    from .reading import read_table as read_table
    from .simulation import simulate as simulate
    from .steps import fisher_step as fisher_step
    from .steps import irls_step as irls_step
    from .steps import newton_step as newton_step
    from .tables import load as load
    from .views.stepping import stepper as stepper

__version__ = "0.2.0"

# Each name is imported on first use, so that `import glmteach` loads no heavy library.
_HOMES = {
    "GLM": "model",
    "glm": "model",
    "Family": "families",
    "Link": "links",
    "Fit": "fit",
    "newton_step": "steps",
    "fisher_step": "steps",
    "irls_step": "steps",
    "lr_test": "inference",
    "score_test": "inference",
    "fit_many": "many",
    "simulate": "simulation",
    "load": "tables",
    "read_table": "reading",
    "stepper": "views.stepping",
}
__all__ = ["FitWarning", "InputError", "RankError"]
__all__ += list(_HOMES)


def __getattr__(name: str) -> Any:
    if name in ("families", "links", "steps", "views"):
        return import_module(f".{name}", __name__)
    if name not in _HOMES:
        raise AttributeError(f"module 'glmteach' has no attribute {name!r}")
    globals()[name] = getattr(import_module(f".{_HOMES[name]}", __name__), name)
    return globals()[name]


def __dir__() -> list[str]:
    return sorted(__all__)
