"""The fits to diagnose on sheets 6 and 8. Reading this spoils 6.1 to 6.4, and 8.8 to 8.10."""

import numpy as np
import pandas as pd

from ..api import GLM, Fit, fit_quietly
from ..checks.inputs import as_choice
from ..control.options import Options
from .keys.inputs import design

LINE = design(np.arange(-3, 4))
MODELS: dict[str, tuple[GLM, list[float]]] = {
    "a": (GLM(design(np.arange(4)), [0.2, 0.5, 0.9, 1], "binomial", "log", [10] * 4), [-1, 0.1]),
    "b": (GLM(LINE, [1, 1, 9, 12, 10, 2, 2], "poisson", "identity"), [5, -1]),
    "c": (
        GLM(
            design([1, 2, 3, 4, 5, 2, 3, 4, 5, 6], [4, 3, 3, 1, 1, 5, 4, 4, 2, 3]),
            [0] * 5 + [1] * 5,
            "binomial",
        ),
        [0, 0, 0],
    ),
    "d": (GLM(LINE, [24, 2, 1, 1, 1, 1, 27], "poisson", "identity"), [8, 0.2]),
}


def mystery(name: str) -> pd.DataFrame:
    """Eight steps of Fisher scoring on one of the models "a" to "d"."""
    model, start = MODELS[as_choice("mystery", name, list(MODELS))]
    options = Options("fisher", "halving" if model.link.name == "log" else None, max_iter=8)
    trace = fit_quietly(model, options, start).trace
    table = pd.DataFrame(trace.path, columns=["β₀", "β₁", "β₂"][: len(start)])
    table["deviance"] = [it.deviance for it in trace]
    table["size of the score"] = [np.linalg.norm(it.score) for it in trace]
    table["smallest mean"] = [it.mu.min() for it in trace]
    table["largest mean"] = [it.mu.max() for it in trace]
    return table.rename_axis("iteration").round(3)


def poisson_fit(name: str) -> Fit:
    """Poisson IRLS from a constant mean, for at most twelve steps, on the counts "a" to "c"."""
    rng, x = np.random.default_rng(4), np.linspace(-1, 1, 150)
    X, group = design(x), np.arange(len(x)) % 25 == 0
    match as_choice("fit", name, ["a", "b", "c"]):
        case "a":
            mu = np.exp(2.4 + 1.8 * x) * rng.gamma(5, 1 / 5, len(x))
        case "b":
            X, mu = design(x, group), np.exp(2.4 + x) * ~group
        case _:
            mu = np.exp(2.4 + x + 1.2 * x**2)
    return fit_quietly(GLM(X, rng.poisson(mu)), Options("irls", max_iter=12), "mean")
