"""From an R formula and a table to X and y.

`syntax` finds the variables in the formula, `variables` computes them from the table, and
`design` has formulaic expand the terms into columns.
"""

from .design import Formula

__all__ = ["Formula"]
