"""A file, to cells, to formulas with plain references."""
