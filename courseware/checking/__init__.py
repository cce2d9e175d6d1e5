"""Marking workbooks and answers, naming mistakes, and reporting. Nothing here knows about epidemics."""
