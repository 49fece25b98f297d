"""Arithmetic that knows nothing of models: linear algebra, accurate tails, draws and printing."""
