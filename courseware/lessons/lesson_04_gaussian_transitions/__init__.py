"""Lesson 4: a step and a Gaussian transition in the infection rate constant, fitted to US cases."""

from courseware.data.series import Series
from courseware.lessons.lesson import Lesson
from courseware.lessons.lesson_04_gaussian_transitions.figures import figures_for
from courseware.lessons.lesson_04_gaussian_transitions.own_outbreak import ADAPTATION
from courseware.lessons.lesson_04_gaussian_transitions.questions import items, retired
from courseware.lessons.lesson_04_gaussian_transitions.workbook import ID, LABOR_DAY, TITLE, book
from courseware.notebook import Content

__all__: list[str] = []


def content(cases: Series) -> Content:
    return Content(book(cases), (*items(cases), *retired(cases)), figures_for(cases))


LESSON = Lesson(ID, TITLE, content, last_day=LABOR_DAY, adaptation=ADAPTATION)
