"""Changing some cells of a student's file, and nothing else in it."""
