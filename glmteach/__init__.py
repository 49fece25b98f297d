"""Generalized linear models, fitted step by step.

>>> import glmteach as gt
>>> fit = gt.glm("cases ~ time", gt.load("polio"), family="poisson")
>>> fit.coef.round(6).to_dict()
{'(Intercept)': 0.626639, 'time': -0.004263}

To see how it works, read links, families, rows, model, steps and solver, in that order.
The negative binomial and Firth's method are in `cures`.
"""

from importlib import import_module
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

from .errors import FitWarning, InputError, RankError

if TYPE_CHECKING:
    from .api import GLM as GLM
    from .api import Fit as Fit
    from .api import glm as glm
    from .datasets import load as load
    from .families import Family as Family
    from .inference import anova as anova
    from .inference import drop1 as drop1
    from .inference import lr_test as lr_test
    from .inference import score_test as score_test
    from .links import Link as Link
    from .reading import read_table as read_table
    from .simulation import fit_many as fit_many
    from .simulation import simulate as simulate
    from .steps import fisher_step as fisher_step
    from .steps import irls_step as irls_step
    from .steps import newton_step as newton_step
    from .views.stepping import stepper as stepper

__version__ = "0.4.0"

# Each name is imported on first use, so that `import glmteach` loads no heavy library.
_HOMES = {
    "GLM": "api",
    "glm": "api",
    "Family": "families",
    "Link": "links",
    "Fit": "api",
    "newton_step": "steps",
    "fisher_step": "steps",
    "irls_step": "steps",
    "lr_test": "inference",
    "score_test": "inference",
    "anova": "inference",
    "drop1": "inference",
    "fit_many": "simulation",
    "simulate": "simulation",
    "load": "datasets",
    "read_table": "reading",
    "stepper": "views.stepping",
}
__all__ = ["FitWarning", "InputError", "RankError"]
__all__ += list(_HOMES)


def __getattr__(name: str) -> Any:
    if name.isidentifier() and name[0] != "_" and find_spec(f"{__name__}.{name}"):  # gt.solver
        return import_module(f".{name}", __name__)
    if name not in _HOMES:
        raise AttributeError(f"module 'glmteach' has no attribute {name!r}")
    globals()[name] = getattr(import_module(f".{_HOMES[name]}", __name__), name)
    return globals()[name]


def __dir__() -> list[str]:
    return sorted(__all__)
