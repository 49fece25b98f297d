"""The code that a lesson prints, to try on other data."""

import ast

import nbformat
import numpy as np
from scipy import special, stats

import glmteach as gt

from ...common import LESSONS


def code_cells(lesson):
    cells = nbformat.read(LESSONS[lesson], 4).cells
    return [cell.source for cell in cells if cell.cell_type == "code"]


def functions_of(lesson, **names):
    """The functions that a lesson defines. Its other statements are not run."""
    names |= {"np": np, "special": special, "stats": stats, "gt": gt}
    for source in code_cells(lesson):
        for statement in ast.parse(source).body:
            if isinstance(statement, ast.FunctionDef):
                exec(ast.unparse(statement), names)
    return names
