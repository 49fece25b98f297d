"""From a file as people save it to a table.

`files` gets the cells out of text or a workbook, `layout` finds the header and the body among
them, and `columns` turns each column into numbers or text.
"""

from .table import read_table

__all__ = ["read_table"]
