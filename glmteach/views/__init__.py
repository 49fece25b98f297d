"""Figures and widgets. The statistics stays in the lessons; only the drawing is here."""

from .covering import coverage_explorer
from .curvature import curvature_explorer
from .likelihood import likelihood_explorer
from .newton import newton_explorer
from .picture import panels, show
from .plots import contours, histogram
from .polio import polio_builder
from .racing import race
from .reweighting import inside_irls
from .sampling import sampling_explorer
from .separation import separation_explorer
from .stepping import stepper
from .style import BLUE, GREEN, GREY, INK, METHODS, ORANGE, PURPLE, RED, setup
from .testing import three_tests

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
