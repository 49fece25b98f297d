"""Figures and widgets. The statistics stays in the lessons; only the drawing is here."""

from ..drawing.picture import panels, show
from ..drawing.plots import contours, histogram
from ..drawing.style import BLUE, GREEN, GREY, INK, METHODS, ORANGE, PURPLE, RED, setup
from .covering import coverage_explorer
from .curvature import curvature_explorer
from .hypotheses import three_tests
from .likelihood import likelihood_explorer
from .newton import newton_explorer
from .polio import polio_builder
from .racing import race
from .reweighting import inside_irls
from .sampling import sampling_explorer
from .separation import separation_explorer
from .stepping import stepper

__all__ = [
    "BLUE",
    "GREEN",
    "GREY",
    "INK",
    "METHODS",
    "ORANGE",
    "PURPLE",
    "RED",
    "contours",
    "coverage_explorer",
    "curvature_explorer",
    "histogram",
    "inside_irls",
    "likelihood_explorer",
    "newton_explorer",
    "panels",
    "polio_builder",
    "race",
    "sampling_explorer",
    "separation_explorer",
    "setup",
    "show",
    "stepper",
    "three_tests",
]
