"""Lesson 1: old row and new row, the step's error, doubling, and a first least-squares fit."""

from courseware.data.series import Series
from courseware.lessons.lesson import Lesson
from courseware.lessons.lesson_01_unlimited_growth.figures import LAST_DAY, figures_for
from courseware.lessons.lesson_01_unlimited_growth.own_outbreak import ADAPTATION
from courseware.lessons.lesson_01_unlimited_growth.questions import RETIRED, items
from courseware.lessons.lesson_01_unlimited_growth.workbook import ID, TITLE, book, fit_sheet
from courseware.notebook import Content

__all__: list[str] = []


def content(cases: Series) -> Content:
    return Content(book(fit_sheet(cases)), (*items(cases), *RETIRED), figures_for(cases))


LESSON = Lesson(ID, TITLE, content, last_day=LAST_DAY, adaptation=ADAPTATION)
