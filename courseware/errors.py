"""The one exception that the package raises on purpose."""

__all__ = ["CoursewareError"]


class CoursewareError(ValueError):
    """Bad input. The message is one plain sentence that gives the cause and, if there is one, the cure."""
