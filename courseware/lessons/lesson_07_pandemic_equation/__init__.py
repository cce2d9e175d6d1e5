"""Lesson 7: stretched waves, events, their link to SIR, and why a good fit is no forecast."""

from courseware.lessons.lesson import Lesson
from courseware.lessons.lesson_07_pandemic_equation.figures import FIGURES
from courseware.lessons.lesson_07_pandemic_equation.questions import ITEMS, RETIRED
from courseware.lessons.lesson_07_pandemic_equation.workbook import BOOK, ID, TITLE
from courseware.notebook import Content

__all__: list[str] = []


LESSON = Lesson(ID, TITLE, Content(BOOK, (*ITEMS, *RETIRED), FIGURES))
