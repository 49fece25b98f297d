"""Figures and widgets. The statistics stays in the lessons; only the drawing is here."""

from ..drawing.picture import panels, show
from ..drawing.plots import contours, histogram
from ..drawing.style import BLUE, GREEN, GREY, INK, METHODS, ORANGE, PURPLE, RED, setup
from .binning import residual_binner
from .correlation import correlation_explorer
from .coverage import coverage_explorer
from .curvature import curvature_explorer
from .cut_points import cut_point_explorer
from .hypotheses import three_tests
from .likelihood import likelihood_explorer
from .margins import margin_fitter
from .newton import newton_explorer
from .polio import polio_builder
from .racing import race
from .reweighting import inside_irls
from .sampling import sampling_explorer
from .selection import selection_explorer
from .separation import separation_explorer
from .shape import shape_explorer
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
    "correlation_explorer",
    "coverage_explorer",
    "curvature_explorer",
    "cut_point_explorer",
    "histogram",
    "inside_irls",
    "likelihood_explorer",
    "margin_fitter",
    "newton_explorer",
    "panels",
    "polio_builder",
    "race",
    "residual_binner",
    "sampling_explorer",
    "selection_explorer",
    "separation_explorer",
    "setup",
    "shape_explorer",
    "show",
    "stepper",
    "three_tests",
]
