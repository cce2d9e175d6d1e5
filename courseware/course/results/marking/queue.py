"""What the page asks of each kind of thing that needs a person."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from courseware.course.folder import Course
from courseware.errors import CoursewareError

__all__: list[str] = []


class Conflict(CoursewareError):
    """Something is no longer as the marker saw it. ``now`` is its present state, if that may still be replaced."""

    def __init__(self, message: str, now: Any = None) -> None:
        super().__init__(message)
        self.now = now


@dataclass(frozen=True)
class Summary:
    """One queue, such as the answers to a question, and how many of its students are ``waiting``."""

    lesson: str
    name: str
    title: str
    students: int
    waiting: int


@dataclass(frozen=True)
class Kind:
    """One kind of queue. The page has a view of the same name, in ``frontend/marking``.

    All but ``summaries`` take the course, the lesson and the queue's name, and then one thing more.
    """

    summaries: Callable[[Course], list[Summary]]
    # All that the page shows of a queue, given whether students are to be named.
    view: Callable[[Course, str, str, bool], dict[str, Any]]
    # Saves a decision. The request says what the marker saw (``was``) and wants (``now``), and may come twice.
    change: Callable[[Course, str, str, dict[str, Any]], None]
    # The media type and content of a picture or a file, given the key by which the view refers to it.
    picture: Callable[[Course, str, str, str], tuple[str, bytes]]
