"""Reported counts: the bundled series, and readers for publishers' files."""
