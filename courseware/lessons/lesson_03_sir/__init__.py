"""Lesson 3: recovery, the peak, herd immunity and overshoot."""

from courseware.lessons.lesson import Lesson
from courseware.lessons.lesson_03_sir.figures import FIGURES
from courseware.lessons.lesson_03_sir.questions import ITEMS, RETIRED
from courseware.lessons.lesson_03_sir.workbook import BOOK, ID, TITLE
from courseware.notebook import Content

__all__: list[str] = []


LESSON = Lesson(ID, TITLE, Content(BOOK, (*ITEMS, *RETIRED), FIGURES))
