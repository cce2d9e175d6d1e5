"""Lesson 6: six compartments, R worked back from deaths, and damped oscillators fitted to the states."""

from courseware.lessons.lesson import Lesson
from courseware.lessons.lesson_06_damped_oscillators.figures import FIGURES
from courseware.lessons.lesson_06_damped_oscillators.questions import ITEMS, RETIRED
from courseware.lessons.lesson_06_damped_oscillators.workbook import BOOK, ID, TITLE
from courseware.notebook import Content

__all__: list[str] = []


LESSON = Lesson(ID, TITLE, Content(BOOK, (*ITEMS, *RETIRED), FIGURES))
