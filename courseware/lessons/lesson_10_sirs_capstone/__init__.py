"""Lesson 10: waning immunity, equilibria, a model to referee, and an outbreak to fit."""

from courseware.lessons.lesson import Lesson
from courseware.lessons.lesson_10_sirs_capstone.figures import FIGURES
from courseware.lessons.lesson_10_sirs_capstone.own_outbreak import ADAPTATION
from courseware.lessons.lesson_10_sirs_capstone.questions import ITEMS, RETIRED
from courseware.lessons.lesson_10_sirs_capstone.workbook import BOOK, ID, TITLE
from courseware.notebook import Content

__all__: list[str] = []


LESSON = Lesson(ID, TITLE, Content(BOOK, (*ITEMS, *RETIRED), FIGURES), adaptation=ADAPTATION)
