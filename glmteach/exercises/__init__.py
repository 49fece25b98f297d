"""The checker behind the exercise sheets.

`checker` has the calls that a student makes, and `judging` compares an answer with the right one.
`own_steps` runs a student's step for the stepper.
`keys` has the right answers and `mysteries` the fits to diagnose: reading those spoils the sheets.
"""

from .checker import check, hint, show_score
from .own_steps import own_code, side_by_side

__all__ = ["check", "hint", "own_code", "show_score", "side_by_side"]
