"""The lessons: one folder each, with its workbook, its questions and its figures."""

from courseware.lessons.lesson import DAY_ZERO, Lesson
from courseware.lessons.registry import all_lessons, find_lesson

__all__ = ["DAY_ZERO", "Lesson", "all_lessons", "find_lesson"]
