"""Run notebooks in a fresh kernel, to refresh their outputs."""
