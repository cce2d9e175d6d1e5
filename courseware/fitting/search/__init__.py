"""The searches behind the fits: their unknowns, starting points and exact derivatives."""
