"""Lesson 8: the epidemic as a ball in a landscape, and what noise does to a forecast."""

from courseware.lessons.lesson import Lesson
from courseware.lessons.lesson_08_drift_diffusion.figures import FIGURES, window_error
from courseware.lessons.lesson_08_drift_diffusion.questions import ITEMS, RETIRED
from courseware.lessons.lesson_08_drift_diffusion.workbook import BOOK, ID, TITLE
from courseware.notebook import Content

# The model solution in the notebook imports this.
__all__ = ["window_error"]


LESSON = Lesson(ID, TITLE, Content(BOOK, (*ITEMS, *RETIRED), FIGURES))
