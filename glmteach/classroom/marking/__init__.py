"""`glmteach check`: mark a sheet, or a whole class. Begin at `command`."""
