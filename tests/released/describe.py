"""Describe what the package offers, in a form that can be stored and compared with a later release.

`python -m tests.released.describe` prints the description of the installed release.
"""

import functools
import importlib
import inspect
import json
import warnings

import glmteach as gt

ALSO_OFFERED = [
    *("trace.Trace", "trace.Iterate", "inference.TestResult", "inference.Ellipsoid", "many.Many"),
    *("simulation.Simulation", "errors.FitWarning", "links.LINKS", "families.FAMILIES"),
    *("steps.newton_step", "steps.fisher_step", "steps.irls_step"),
    *("exercises.check", "exercises.show_score", "exercises.mysteries.mystery"),
    *("exercises.hint", "exercises.mysteries.poisson_fit"),
]
WIDGETS = [
    *("coverage_explorer", "curvature_explorer", "inside_irls", "likelihood_explorer"),
    *("newton_explorer", "polio_builder", "race", "sampling_explorer", "separation_explorer"),
    *("three_tests", "margin_fitter", "residual_binner", "selection_explorer", "shape_explorer"),
]


def find(path):
    """What `from glmteach.a.b import c` gives."""
    module, _, name = f"glmteach.{path}".rpartition(".")
    return getattr(importlib.import_module(module), name)


def arguments(function):
    """Each argument as a caller writes it, with its default."""
    plain = inspect.Parameter.empty
    found = inspect.signature(function).parameters.values()
    return [str(p.replace(annotation=plain)) for p in found if p.name[0] != "_"]


@functools.cache
def examples():
    """An object of each class, since some attributes exist only on objects."""
    fit = gt.glm("y ~ x", gt.load("counts"))
    made = [fit, fit.model, fit.trace, fit.trace[1], fit.wald_test("x"), fit.confidence_ellipsoid()]
    made += [gt.fit_many(fit.model, [fit.model.y]), gt.simulate(fit.model, fit.coef, 5)]
    made += [*gt.links.LINKS.values(), *gt.families.FAMILIES.values()]
    return {type(one): one for one in made}


def members(kind):
    """The public attributes of a class: a method's arguments, or None for a value."""
    if issubclass(kind, BaseException):
        return {}
    names = [name for name in dir(examples().get(kind, kind)) if name[0] != "_"]
    found = {name: getattr(kind, name, None) for name in names}
    return {
        name: [a for a in arguments(one) if a != "self"] if callable(one) else None
        for name, one in found.items()
    }


def describe(thing):
    """A function's arguments, a class's members, a table's keys or a constant's value."""
    if inspect.isclass(thing) and issubclass(thing, BaseException):
        return {"bases": [base.__name__ for base in thing.__mro__]}
    if inspect.isclass(thing):
        return {"arguments": arguments(thing), "members": members(thing)}
    if callable(thing):
        return {"arguments": arguments(thing)}
    return {"keys": list(thing)} if isinstance(thing, dict) else {"value": thing}


def settings(widget):
    """The values that each control of a widget accepts."""

    def values(control):
        if hasattr(control, "options"):
            return [value for _, value in control.options]
        return list(range(control.max + 1)) if hasattr(control, "max") else [False, True]

    return {name: values(control) for name, control in widget.controls.items()}


def offered():
    """Everything that a release promises to keep."""
    paths = [*gt.__all__, *(f"views.{name}" for name in gt.views.__all__), *ALSO_OFFERED]
    for home, base in (("links", gt.Link), ("families", gt.Family)):
        inside = inspect.getmembers(getattr(gt, home), inspect.isclass)
        paths += [f"{home}.{name}" for name, kind in inside if issubclass(kind, base)]
    widgets = {name: settings(getattr(gt.views, name)()) for name in WIDGETS}
    return {"names": {path: describe(find(path)) for path in paths}, "widgets": widgets}


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    print(json.dumps(offered(), ensure_ascii=False))
