"""A result in words: its cause, and a remedy."""

import numpy as np

from ..checks.separation import Separation
from ..control.stopping import Ending, Reason, pearson_dispersion
from ..cures.firth import penalty_applies
from ..errors import counted, in_rows, quoted
from ..model import Model
from ..numerics.algebra import gram, whitener
from ..numerics.arrays import quietly
from ..numerics.printing import vector
from ..trace import Iterate, Trace
from .barrier import BarrierPath
from .result import Cause, Result, as_low

RESTART_REASONS = {
    Reason.NO_START: "The responses are not valid starting means",
    Reason.INVALID: "The first IRLS step gave invalid means",
    Reason.LIMIT: "IRLS had not converged after 25 iterations",
    Reason.SINGULAR: "An IRLS step could not be computed",
    Reason.STUCK: "IRLS could not lower the deviance",
    Reason.WALL: "IRLS ran into the edge of the valid region",
}
OF_SHAPES = {
    Cause.INFINITE_SHAPE: (
        "The counts are not overdispersed, so the shape has no finite estimate: the likelihood is "
        "largest at an infinite shape, which is the Poisson model. Use family='poisson'."
    ),
    Cause.ONLY_ZEROS: (
        "No maximum likelihood estimate exists: every count is 0, and the likelihood keeps rising "
        "as the shape or the means fall to 0. Check the response."
    ),
    Cause.SHAPE_AT_EDGE: (
        "Not converged: the steps met the boundary of the valid region before the shape had "
        "settled. Use the default arguments, or the log link."
    ),
    Cause.SHAPE_NOT_FOUND: (
        "Not converged: neither the alternating steps nor a search over the shape found a maximum. "
        "Try fewer terms, or the log link, whose likelihood is concave in β for every shape."
    ),
}
OTHER_MAXIMUM = "The likelihood has another, lower maximum, which the iterations reached first."
SEARCHED = "The alternating steps had not settled, so a search over the shape finished the fit."


@quietly
def message_of(result: Result) -> str:
    """The cause, and then anything unusual that happened on the way."""
    if result.cause in OF_SHAPES:
        return OF_SHAPES[result.cause]
    sentences, events = [_cause(result)], {iterate.event for iterate in result.trace}
    if result.before_restart is not None:
        sentences.append(
            f"{RESTART_REASONS[result.before_restart.reason]}, so the solver started again from "
            "the constant mean with safeguarded Newton-Raphson."
        )
    if "jump" in events:
        sentences.append(OTHER_MAXIMUM)
    if "search" in events and result.cause is Cause.MAXIMUM:
        sentences.append(SEARCHED)
    if result.last.shape == np.inf and result.cause is not Cause.UNFINISHED:
        sentences.append(OF_SHAPES[Cause.INFINITE_SHAPE])
    if damped := sum(iterate.own and iterate.damping > 0 for iterate in result.trace):
        sentences.append(
            f"In {counted(damped, 'iteration')}, the safeguard took a damped scoring step in place "
            f"of {result.last.method_name}."
        )
    if result.untested:
        sentences.append(
            f"But {result.last.method_name} was first called at the maximum, so this does not test "
            "it. Give a start that is further away."
        )
    if result.cause is Cause.SEPARATION and result.best is not None:
        sentences.append(
            f"{result.last.method_name} ended at a deviance of {result.last.deviance:.4f}, and the "
            f"default arguments reach {result.best.last.deviance:.4f}."
        )
    return " ".join(sentences)


def _cause(result: Result) -> str:
    last = result.last
    if result.cause is Cause.MAXIMUM:
        return f"Converged in {counted(len(result.trace) - 1, 'iteration')}."
    if result.cause is Cause.SEPARATION:
        assert last.model.separation is not None
        return _no_mle(last.model, last.model.separation)
    if result.cause is Cause.EDGE:
        assert result.edge is not None
        return _boundary(last, result.edge)
    if result.best is not None:
        return f"Not converged: {_own_failure(result.trace, result.ending, result.best)}"
    rescued = result.before_restart is not None
    return f"Not converged: {_failure(result.trace, result.ending, rescued)}"


def _no_mle(model: Model, separation: Separation) -> str:
    names = [name for name, runs in zip(model.names, separation.coefficients, strict=True) if runs]
    rows = in_rows(model.index[separation.rows])
    if model.region.mean_range == (0, 1) and model.family.mean_range == (0, 1):
        kind = "complete" if separation.rows.all() else "quasi-complete"
        cause = f"The outcome in {rows} can be predicted perfectly ({kind} separation)."
    else:
        cause = (
            f"The response in {rows} is at or beyond the limit of the mean (a count of 0, say), "
            "and no other row holds the fitted means back from that limit."
        )
    cure = "a penalised fit such as Firth's"
    if penalty_applies(model):
        cure += ": penalty='firth'"
    subject, verb = ("coefficients", "run") if len(names) > 1 else ("coefficient", "runs")
    return (
        f"No maximum likelihood estimate exists: the likelihood keeps rising as the {subject} of "
        f"{quoted(names)} {verb} off to infinity. {cause} The numbers "
        "reported are only the last iterate. Report the effect as unbounded, merge levels, or "
        f"use {cure}."
    )


def _boundary(last: Iterate, path: BarrierPath) -> str:
    model = last.model
    message = (
        "The likelihood is largest on the boundary of the valid region, where the fitted mean in "
        f"{in_rows(model.index[path.touching])} is at the limit of its range. The score need not "
        "be zero there, and the usual standard errors and tests do not apply. Try a link that "
        "cannot leave the range, such as log for a positive mean or logit for a probability."
    )
    if not as_low(last.deviance, path.deviance):
        message += (
            f" The iterations stopped short of that point, whose deviance is {path.deviance:.6g}; "
            "the default arguments reach it."
        )
    return message


def _failure(trace: Trace, ending: Ending, rescued: bool) -> str:
    """Why the iterations ended short of a maximum, and what to try."""
    last, steps = trace[-1], len(trace) - 1
    method, to_go = last.method_name, ending.to_go
    if ending.reason is Reason.INVALID:
        remedy = "start='mean'" if steps == 1 and trace[0].beta is None else "safeguard='halving'"
        return (
            f"step {steps} of {method} left the valid region: "
            f"{last.model.invalid_means(last.rows)}. Try {remedy}, or the default arguments."
        )
    if ending.reason is Reason.RULE and to_go < 1e100:
        return (
            f"the stopping rule was met at iteration {steps}, with about {to_go:.2g} standard "
            "errors still to go. Use a smaller tol, or stop='auto'."
        )
    cause = {
        Reason.RULE: f"the stopping rule was met at iteration {steps}, but not at a maximum.",
        Reason.LIMIT: f"the limit of {counted(steps, 'iteration')} was reached.",
        Reason.SINGULAR: f"the information at iteration {steps} is singular or overflows.",
        Reason.STUCK: f"no part of the {method} step from iteration {steps} lowers the deviance.",
        Reason.WALL: f"by iteration {steps} the steps had jammed at the edge of the valid region.",
    }[ending.reason]
    if rescued and (ending.reason is not Reason.LIMIT or steps >= 100):
        remedy = (
            "Some coefficients may be running off to infinity: look at the trace, and try "
            "another start, another link or fewer terms."
        )
    elif ending.reason is Reason.RULE:
        remedy = "Use a smaller tol or stop='auto', or try another start."
    elif ending.reason is Reason.LIMIT:
        remedy = "Raise max_iter, or try another start or method='auto'."
    else:
        remedy = "Try another start, safeguard='damping', or the default arguments."
    return f"{cause}{_flatness(last)} {remedy}"


def _flatness(last: Iterate) -> str:
    """Say so if the likelihood does not curve down in every direction."""
    X, rows = last.model.orthonormal.X, last.rows
    observed = gram(X, rows.curvature, whitener(X, np.maximum(rows.weight, np.abs(rows.curvature))))
    least = np.linalg.eigvalsh(observed)[0] if np.isfinite(observed).all() else np.nan
    if least < -1e-10:
        return " The observed information there is not positive definite."
    if least <= 1e-10:
        return " The likelihood is flat in some direction there, so a maximum need not be unique."
    return ""


def _own_failure(trace: Trace, ending: Ending, best: Result) -> str:
    """Where a user's algorithm ended, how far that is from the maximum, and where to look."""
    last, steps = trace[-1], len(trace) - 1
    name = last.method_name
    check = "Compare each line of the step with its formula."
    if last.criterion:
        check = "Your step gets the model with no penalty, and must adjust the score itself."
    if not last.valid:
        fault = last.model.invalid_means(last.rows)
        if last.event == "regression":
            return f"the regression before {name} left the valid region: {fault}. Try start='mean'."
        return f"step {steps} of {name} left the valid region: {fault}. Shorten the step. {check}"
    slow = "If the steps are only short"
    cause, remedy = {
        Reason.LIMIT: (
            f"{name} reached the limit of {counted(steps, 'iteration')}.",
            f"{slow}, raise max_iter. {check}",
        ),
        Reason.RULE: (
            f"{name} met the stopping rule at iteration {steps}.",
            f"{slow}, use a smaller tol, or stop='auto'. {check}",
        ),
        Reason.SETTLED: (f"{name} had stopped moving by iteration {steps}.", check),
        Reason.STUCK: (
            f"no part of the step of {name} from iteration {steps} lowers the deviance.",
            f"{check} To see where it leads, give safeguard=None.",
        ),
        Reason.WALL: (f"by iteration {steps}, {name} had jammed at the edge.", check),
        Reason.SINGULAR: (f"step {steps + 1} of {name} overflows.", "Try another start."),
        Reason.FOLLOWED: (
            f"{name} ends at iteration {steps}.",
            f"If it is still moving, let it run longer. {check}",
        ),
    }[ending.reason]
    if last.beta is None:
        return f"the regression before {name} cannot be computed. Try start='mean'."
    return f"{cause} {_score_at(last)} {_way_to(best, last)} {remedy}"


def _score_at(last: Iterate) -> str:
    X, rows = last.model.orthonormal.X, last.rows
    score = "adjusted score" if last.criterion else "score"
    length = np.linalg.norm(whitener(X, rows.weight).T @ (X.T @ rows.pull))
    if length < 1e-3 * pearson_dispersion(last.model, rows) ** 0.5 and _flatness(last):
        return f"The {score} there is all but zero, and yet it is no maximum.{_flatness(last)}"
    return f"The {score} is not zero there: it is {vector(last.score)}."


def _way_to(best: Result, last: Iterate) -> str:
    """The distance is √((β − β̂)ᵀI(β̂)(β − β̂)), the most by which any combination is off."""
    top = best.last
    if best.cause is Cause.SEPARATION:
        return (
            "These data have no maximum likelihood estimate, but the deviance can fall from "
            f"{last.deviance:.4f} to {top.deviance:.4f}."
        )
    if top.beta is None or best.cause not in (Cause.MAXIMUM, Cause.EDGE):
        return "The default arguments find no maximum either."
    if best.cause is Cause.EDGE:
        return f"The maximum is on the boundary of the valid region, at {vector(top.beta)}."
    rows = top.model.response.at(top.eta)
    squared = rows.weight @ (last.eta - top.eta) ** 2
    distance = np.sqrt(squared / pearson_dispersion(top.model, rows))
    if not distance < 1e12:  # an exact fit has no standard errors
        return f"The maximum is at {vector(top.beta)}."
    rounded = f"{distance:.2g}" if distance < 10 else f"{distance:.0f}"
    return f"The maximum is {rounded} standard errors away, at {vector(top.beta)}."
