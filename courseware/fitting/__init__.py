"""Least squares, one module per model family."""
