"""Lesson 9: forecasts with noise, their percentiles, and an epidemic among neighbours."""

from courseware.lessons.lesson import Lesson
from courseware.lessons.lesson_09_chance_and_space.figures import FIGURES
from courseware.lessons.lesson_09_chance_and_space.questions import ITEMS, RETIRED
from courseware.lessons.lesson_09_chance_and_space.workbook import BOOK, ID, TITLE, solve
from courseware.notebook import Content

# The model solution in the notebook imports this.
__all__ = ["solve"]


LESSON = Lesson(ID, TITLE, Content(BOOK, (*ITEMS, *RETIRED), FIGURES))
