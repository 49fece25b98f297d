"""Thousands of fits at once. `sampling` draws the responses, and `many` has `batch` fit them."""

from .many import Many, fit_many
from .sampling import Simulation, simulate

__all__ = ["Many", "Simulation", "fit_many", "simulate"]
