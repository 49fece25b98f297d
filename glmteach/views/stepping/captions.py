"""What the stepper says under each iterate."""

from collections.abc import Sequence

import numpy as np

from ...cures.firth import Penalised
from ...errors import listed
from ...numerics.printing import Table, number
from ...trace import Iterate
from ..marks import Caption
from ..sending import coefficient_cells
from .climbs import Climb, parting
from .quadratic import Quadratic


def caption(climbs: Sequence[Climb], k: int, quadratic: Quadratic | None) -> Caption:
    """The words follow the first fit, and the table has them all."""
    first, last = climbs[0], max(climb.fit.n_iter for climb in climbs)
    fit, now = first.fit, first.at(k)
    words = [f"Iteration {k} of {last} ({now.note})."]
    if k > fit.n_iter:
        words = [f"Iteration {k} of {last}. {first.name} stopped at iteration {fit.n_iter}."]
    elif now.beta is None:
        words.append("The first means are taken from the data, so there are no coefficients yet.")
    elif k == 0:
        words.append("The search begins at a guess.")
    elif quadratic is not None:
        words.append(_reason(first.at(k - 1), now, quadratic))
    if len(climbs) == 1 and now.beta is not None and now.valid:
        words.append(_height(now))
    words += [_comparison(first, other, k) for other in climbs[1:]]
    if k >= fit.n_iter:
        words.append(fit.message)
    if (p := len(fit.model.names)) > 2:
        words.append(
            f"The map is a slice through 2 of the {p} coefficients, with the rest near their best."
        )
    return Caption(" ".join(words), _numbers(now) if len(climbs) == 1 else _all_fits(climbs, k))


def _reason(old: Iterate, new: Iterate, quadratic: Quadratic) -> str:
    if old.beta is None:
        return "A regression on the starting means gives the first coefficients."
    if not quadratic.has_top and quadratic.observed:
        return "J was not positive definite, so the quadratic has no maximum."
    if new.damping:
        return "The top of the quadratic was no improvement, so the step was damped."
    which = "the quadratic"
    if new.own and not new.model.region.canonical:  # with the canonical link there is only one
        which = "Newton's quadratic" if quadratic.observed else "scoring's quadratic"
    if new.step_size not in (1, None):
        return f"The top of {which} was no improvement, so the step stops short of it."
    return f"The step goes to the top of {which}."


def _comparison(first: Climb, other: Climb, now: int) -> str:
    both, k = listed([first.name, other.name]), parting(first, other)
    if k == 0:
        words = f"{both} part at iteration 0. To compare their steps, give both the same start."
    elif k is not None and now < k:
        words = f"{both} agree so far, and will part at iteration {k}."
    elif k == now:
        words = f"{both} part at iteration {k}, which is this one."
    elif k is not None:
        words = f"{both} parted at iteration {k}."
    elif first.fit.n_iter == other.fit.n_iter:
        words = f"{both} agree at every iteration."
    else:
        words = f"{both} agree until one of them stops."
    ours, theirs = first.fit, other.fit
    same_rows = np.array_equal(ours.model.weights, theirs.model.weights)
    same_family = ours.model.family.name == theirs.model.family.name
    if not (same_rows and same_family and ours.penalty == theirs.penalty):
        words += " They climb different functions, and the first one's is drawn."
    return words


def _height(now: Iterate) -> str:
    if now.criterion is None:
        return f"Deviance {number(now.deviance, 7)}."
    if now.shape is None:
        return f"Deviance {number(now.deviance, 7)}; with the penalty, {number(now.objective, 7)}."
    shape = number(now.shape, 6) if now.shape < np.inf else "infinite"
    return f"Shape {shape}. Log-likelihood {number(-now.objective / 2, 7)}."


def _numbers(now: Iterate) -> Table:
    names = now.model.names
    values = scores = ["-"] * len(names)
    if now.beta is not None:
        # Below this size, the digits of the score are rounding and differ between processors.
        noise = 1e-7 * (np.abs(now.model.X).T @ np.abs(now.rows.pull))
        both = zip(now.score, noise, strict=True)
        scores = ["≈ 0" if abs(u) <= tiny else _roughly(u) for u, tiny in both]
        values = coefficient_cells(now.beta, now.model.X)
    label = "adjusted score" if isinstance(now.model, Penalised) else "score"
    return Table(["", *names], [["coefficient", *values], [label, *scores]])


def _roughly(value: float) -> str:
    return f"{float(f'{value:.3g}'):,.0f}" if 100 <= abs(value) < 1e7 else number(value, 3)


def _all_fits(climbs: Sequence[Climb], k: int) -> Table:
    rows = []
    for climb in climbs:
        now = climb.at(k)
        values = coefficient_cells(climb.fit.trace.path[climb.reached(k)], now.model.X)
        ended = climb.fit.status.replace("no_mle", "no MLE").replace("_", " ")
        deviance = number(now.deviance, 7) if now.valid else "invalid"
        rows.append([climb.name, *values, deviance, ended if k >= climb.fit.n_iter else "-"])
    return Table(["", *climbs[0].fit.model.names, "deviance", "ended"], rows)
