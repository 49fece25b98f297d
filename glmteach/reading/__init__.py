"""From a file as people save it to a table.

`files` gets the bytes, and `formats` says what they are. Text goes through `encodings` and
`separators`, and a workbook through `workbooks` and `sheets`. Then `header` and `layout` find the
names and the body, and `columns` turns each column into `numbers` or `labels`. The files of R,
Stata and SPSS store their columns' types, and go to `r_objects`, `r_files`, `stata` and `typed`.
"""

from .table import read_table

__all__ = ["read_table"]
