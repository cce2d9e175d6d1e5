"""Recalculating cells: one interface, `job`, and one module for each engine."""
