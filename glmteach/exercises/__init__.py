"""The checker behind the exercise sheets.

`checker` has the calls that a student makes, and `judging` compares an answer with the right one.
`keys` has the right answers and `mysteries` the fits to diagnose: reading those spoils the sheets.
"""

from .checker import check, hint, show_score

__all__ = ["check", "hint", "show_score"]
