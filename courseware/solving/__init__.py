"""Solver's job, done on a student's own formulas. It knows nothing of epidemics."""
