"""Lesson 2: the susceptible fraction, logistic growth, and flattening the curve."""

from courseware.lessons.lesson import Lesson
from courseware.lessons.lesson_02_finite_population.figures import FIGURES
from courseware.lessons.lesson_02_finite_population.questions import ITEMS, RETIRED
from courseware.lessons.lesson_02_finite_population.workbook import BOOK, ID, TITLE
from courseware.notebook import Content

__all__: list[str] = []


LESSON = Lesson(ID, TITLE, Content(BOOK, (*ITEMS, *RETIRED), FIGURES))
