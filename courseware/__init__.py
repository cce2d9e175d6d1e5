"""Epidemic models the spreadsheet way."""
