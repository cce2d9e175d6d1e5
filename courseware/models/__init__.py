"""Reference solvers: plain functions over NumPy and SciPy, one module per model family."""
