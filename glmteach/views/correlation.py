"""What a working correlation does to the spread of an estimate, and to its standard errors.

The responses are normal, with the identity link. For a fixed working correlation the estimating
equations are then linear, so the estimate and its true spread have exact formulas.
"""

import functools
from dataclasses import dataclass

import numpy as np

from ..numerics.arrays import Array
from ..numerics.printing import Table
from . import marks
from .controls import menu, slider
from .marks import Axis, Caption, Panel, View
from .widget import Widget

PATIENTS, VISITS, REPLICATES = 60, 4, 2000
TRUE = [0, 0.3, 0.6, 0.8]
WORKING = [0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9]
COVARIATES = {"dose: changes at each visit": "dose", "treatment: one for each patient": "treatment"}


def correlation_explorer() -> Widget:
    """The same simulated trials, analysed with each working correlation."""
    return Widget(
        "correlation",
        "The spread of an estimate and its two standard errors, for each working correlation",
        _scene,
        [
            menu("covariate", "Covariate", COVARIATES),
            slider("truth", "True correlation", TRUE, 0.6),
            slider("working", "Working correlation α", WORKING, 0),
        ],
        invitation="Drag the orange dot to the right, to raise the working correlation.",
        steps=[],
        telling={"working": 0.2},
        phone=[[0], [1]],
    )


@dataclass(frozen=True)
class Trials:
    """Each trial's error in the slope, the errors' exact SD, and two average standard errors."""

    errors: Array
    spread: float
    model: float
    sandwich: float


def _exchangeable(alpha: float) -> Array:
    return np.where(np.eye(VISITS) == 1, 1.0, alpha)


def _covariate(name: str) -> Array:
    """A row for each patient. It has mean 0 and variance 1, so the intercept can be left aside."""
    if name == "treatment":
        return np.repeat([-1.0, 1.0], PATIENTS * VISITS // 2).reshape(PATIENTS, VISITS)
    dose = np.random.default_rng(0).normal(size=(PATIENTS, VISITS))
    return (dose - dose.mean()) / dose.std()


@functools.cache
def _noise(truth: float) -> Array:
    """y − μ in every trial, with variance 1 and the true correlation."""
    independent = np.random.default_rng(1).normal(size=(REPLICATES, PATIENTS, VISITS))
    return independent @ np.linalg.cholesky(_exchangeable(truth)).T


@functools.cache
def _trials(covariate: str, truth: float, working: float) -> Trials:
    x, noise = _covariate(covariate), _noise(truth)
    weighted = x @ np.linalg.inv(_exchangeable(working))
    I, K = np.sum(weighted * x), np.sum(weighted @ _exchangeable(truth) * weighted)
    errors = np.sum(weighted * noise, axis=(1, 2)) / I

    residuals = noise - noise.mean(axis=(1, 2), keepdims=True) - errors[:, None, None] * x
    phi = np.sum(residuals**2, axis=(1, 2)) / (x.size - 2)
    u = np.sum(weighted * residuals, axis=2)
    model, sandwich = np.sqrt(phi / I), np.linalg.norm(u, axis=1) / I
    return Trials(errors, np.sqrt(K) / I, model.mean(), sandwich.mean())


def _scene(covariate: str, truth: float, working: float) -> View:
    found = _trials(covariate, truth, working)
    header = ["true SD", "the model's SE", "the sandwich's SE"]
    row = [f"{one:.3f}" for one in (found.spread, found.model, found.sandwich)]
    caption = Caption(_words(covariate, truth, working), Table(header, [row]))
    return View([_spreads(covariate, truth, working), _histogram(covariate, found)], caption)


def _spreads(covariate: str, truth: float, working: float) -> Panel:
    every = [_trials(covariate, truth, alpha) for alpha in WORKING]
    spreads = [one.spread for one in every]
    models, sandwiches = [one.model for one in every], [one.sandwich for one in every]
    top = 0.08 if covariate == "dose" else 0.14
    drawn = [
        marks.vertical(truth, "grey dotted", name="truth", label="true correlation"),
        marks.line(WORKING, spreads, "ink thick", name="spread", label="true SD"),
        marks.line(WORKING, models, "red dashed", name="model", label="the model's SE"),
        marks.dots(WORKING, sandwiches, "green", 4, "triangle", label="the sandwich's SE"),
        marks.segments(working, top / 16, working, top, "orange thin", name="α"),
        marks.knob(WORKING, top / 16, "working", WORKING.index(working)),
    ]
    across = Axis("working correlation α", (-0.05, 0.95))
    return Panel("The spread, and its estimates", across, Axis("SD or SE", (0, top)), drawn, 520)


def _histogram(covariate: str, found: Trials) -> Panel:
    reach = 0.2 if covariate == "dose" else 0.4
    heights, edges = np.histogram(found.errors, np.linspace(-reach, reach, 41))
    width = edges[1] - edges[0]
    fine = np.linspace(-reach, reach, 81)
    claimed = np.exp(-((fine / found.model) ** 2) / 2) / (found.model * np.sqrt(2 * np.pi))
    drawn = [
        marks.bars(edges[:-1] + width / 2, heights, "grey", width, name="errors"),
        marks.line(fine, REPLICATES * width * claimed, "red dashed", name="claimed"),
        marks.vertical(0, "ink thin"),
    ]
    across, up = Axis("estimate minus truth", (-reach, reach)), Axis("trials", (0, 360))
    return Panel(f"{REPLICATES:,} trials, and the model's claim", across, up, drawn, 480)


def _words(covariate: str, truth: float, working: float) -> str:
    found, best = _trials(covariate, truth, working), _trials(covariate, truth, truth)
    if working == truth:
        words = "The working correlation is the true one."
    elif covariate == "treatment":
        words = "The working correlation is wrong, but the estimate is the same for every α."
    else:
        loss = found.spread / best.spread - 1
        words = f"The working correlation is wrong, which makes the SD {loss:.1%} larger."
    ratio = found.model / found.spread
    if ratio < 0.95:
        return f"{words} The model's standard error is {1 - ratio:.0%} too small."
    if ratio > 1.05:
        return f"{words} The model's standard error is {ratio - 1:.0%} too large."
    return f"{words} The model's standard error is about right."
