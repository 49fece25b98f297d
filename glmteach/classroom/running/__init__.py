"""Run notebooks in a fresh kernel, to mark them or to refresh their outputs."""
