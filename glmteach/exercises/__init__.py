"""The checker behind the exercise sheets.

`checker` has the two calls that a sheet makes, and `kinds` the four kinds of answer. The modules
sheet1 to sheet6 compute each exercise's answer and its likely mistakes: they spoil the sheets.
"""

from .checker import check, show_score

__all__ = ["check", "show_score"]
