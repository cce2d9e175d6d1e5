"""Lesson 5: five periods, vaccination, and a forecast tested on days that the fit never saw."""

from courseware.data.series import Series
from courseware.lessons.lesson import Lesson
from courseware.lessons.lesson_05_sir_v.figures import figures_for
from courseware.lessons.lesson_05_sir_v.questions import items, retired
from courseware.lessons.lesson_05_sir_v.workbook import ID, LAST_DAY, TITLE, book
from courseware.notebook import Content

__all__: list[str] = []


def content(cases: Series) -> Content:
    return Content(book(cases), (*items(cases), *retired(cases)), figures_for(cases))


LESSON = Lesson(ID, TITLE, content, last_day=LAST_DAY)
