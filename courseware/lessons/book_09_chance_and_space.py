"""The path from which source notebooks of format 1 import `solve`."""

from courseware.lessons.lesson_09_chance_and_space import solve

__all__ = ["solve"]
