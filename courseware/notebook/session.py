"""The ``lesson`` object of a student's notebook."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from courseware.checking.answers import UNANSWERED, Item, Number, Outcome, Prediction, is_unanswered, letter_in
from courseware.checking.report import Report
from courseware.data.series import Series
from courseware.errors import CoursewareError
from courseware.fitting.result import FitResult
from courseware.notebook import colab
from courseware.notebook.figures import Diagram, Explorer
from courseware.notebook.score import Score
from courseware.notebook.showing import is_being_graded, show
from courseware.notebook.verdicts import Verdicts
from courseware.sheets.description import Book
from courseware.sheets.history import in_format

__all__ = ["Content", "Session"]

WORKBOOK, CHALLENGE, STUDENT_ID = "workbook", "challenge", "student_id"
NO_ID = Outcome("wrong", "Give your student id at the top of the notebook, and run that cell.")


@dataclass(frozen=True)
class Content:
    """What a lesson holds besides its text: the workbook, the autograded items, and the figures by name.

    ``words`` are what follows the data: each stands where the text has its name in double braces.
    """

    book: Book
    items: Sequence[Item]
    figures: Mapping[str, Explorer | Diagram]
    words: Mapping[str, str] = field(default_factory=dict)

    @property
    def points(self) -> dict[str, int]:
        """The points of each check, by name."""
        challenge = {CHALLENGE: self.book.challenge.points} if self.book.challenge else {}
        return {item.name: item.points for item in self.items} | {WORKBOOK: self.book.points} | challenge

    def as_of(self, format: int) -> "Content":
        """With the items and the workbook's parts that it had in that format."""
        return replace(self, book=self.book.as_of(format), items=in_format(self.items, format))

    def item(self, name: str, student_id: str = "") -> Item | None:
        """What judges the answer of that name. The challenge is the student's own, so without an id there is none."""
        challenge = self.book.challenge
        if name != CHALLENGE or challenge is None:
            return next(item for item in self.items if item.name == name)
        if not student_id:
            return None
        numbers = challenge.numbers_for(student_id)
        return Number(name, lambda: challenge.answer(numbers), challenge.hint, challenge.tolerance)


class Session:
    """Shows a lesson's figures and checks its answers. `courseware.open_lesson` makes one.

    Attributes
    ----------
    cases
        The reported cases that the lesson was built on, from day 0, if it uses any.
    chosen
        If those are the instructor's own outbreak, the numbers that the lesson chose for it.
    """

    def __init__(
        self,
        content: Content,
        answers: Mapping[str, Any],
        folder: Path,
        check_workbook: Callable[[], Report | None],
        cases: Series | None,
        check_file: Callable[[Path], Report] | None = None,
        chosen: Mapping[str, float] | None = None,
        book_of_fit: Callable[[str, Series, FitResult], Book] | None = None,
    ) -> None:
        self._verdicts = Verdicts(self.check, content.points, answers)
        self._verdicts.watch()
        self._content, self._answers, self._folder = content, answers, folder
        self._check_workbook, self.cases = check_workbook, cases
        self._check_file, self.chosen, self._book_of_fit = check_file, chosen, book_of_fit

    def show(self, name: str) -> None:
        """Show a diagram, a figure or an explorer."""
        show(self._content.figures[name])

    def check(self, name: str) -> Score:
        """Check the answer held by the variable of that name, or the "workbook"."""
        points = self._content.points[name]
        if name == WORKBOOK:
            return workbook_score(self._check_workbook(), points)
        answer, item = self._answers.get(name), self._content.item(name, self.student_id)
        outcome = UNANSWERED if is_unanswered(answer) else item.judge(answer) if item else NO_ID
        return Score(points if outcome.state == "right" else 0, points, *outcome)

    def recall(self, name: str) -> None:
        """Show the prediction that you made under that name."""
        from IPython.display import Markdown, display

        item, letter = self._content.item(name), letter_in(self._answers.get(name))
        if isinstance(item, Prediction) and letter in list(item.options):
            display(Markdown(f"You predicted {item.spelt_out(letter)}"))
        else:
            display(Markdown(f"You have not made the prediction `{name}` yet. Make it before you read on."))

    def hand_in(self) -> None:
        """Show your marks so far, and the button that packs your work into a zip."""
        if is_being_graded():
            return
        from IPython.display import display

        from courseware.notebook.handing_in.panel import HandInPanel, PackingPanel
        from courseware.notebook.live_sheet.unsaved import storage_key
        from courseware.sheets.stamp import START_SHEET

        book = self._content.book
        if colab.is_colab():  # it answers a running cell, but not a button
            panel = PackingPanel(self._verdicts, "run this cell again")
            display(panel.widget)
            return panel.pack(lambda: (colab.gathered(self._folder, book.id), True))
        # JupyterLab and VS Code each tell the kernel its notebook's name.
        names = [*(str(self._answers.get(name)) for name in ("__session__", "__vsc_ipynb_file__")), f"{book.id}.ipynb"]
        sheets = [START_SHEET, *(sheet.name for sheet in book.sheets)]
        keys = {sheet: storage_key(self._folder / f"{book.id}.xlsx", sheet) for sheet in sheets}
        display(HandInPanel(self._verdicts, self._folder, names, keys).widget)

    @property
    def student_id(self) -> str:
        typed = self._answers.get(STUDENT_ID)
        return "" if is_unanswered(typed) else str(typed).strip()

    @property
    def numbers(self) -> dict[str, float]:
        """Your own numbers for the challenge, by symbol."""
        if not (self.student_id and self._content.book.challenge):
            raise CoursewareError(NO_ID.message)
        return self._content.book.challenge.numbers_for(self.student_id)

    def inputs(self, sheet: str) -> dict[str, float]:
        """The inputs of that sheet as they were handed out, by symbol."""
        return {each.name: each for each in self._content.book.sheets}[sheet].values

    def show_numbers(self) -> None:
        """Print your own numbers for the challenge."""
        if not (self.student_id and self._content.book.challenge):
            print("Your numbers will appear here once you have given your student id at the top.")
            return
        for number in self._content.book.challenge.numbers:
            print(f"{number.symbol} = {self.numbers[number.symbol]:.10g} {number.unit}")

    def workbook(self) -> None:
        """Say where the workbook is, making a fresh one if it is missing, and offer to download and upload it."""
        if is_being_graded():
            return
        from IPython.display import display

        from courseware.notebook.workbook_panel import workbook_panel

        path = self._folder / f"{self._content.book.id}.xlsx"
        if not path.exists():
            from courseware.sheets.writing import workbook_bytes

            path.write_bytes(workbook_bytes(self._content.book))
        print(f"To use Excel or LibreOffice on your own computer, open and save: {path}")
        print("On a server, download it, fill it in, and hand it back:")
        display(workbook_panel(path))

    def sheet(self, name: str) -> None:
        """Show that sheet of your workbook, to work on here. Each edit is saved in the file."""
        if not is_being_graded():
            from courseware.notebook.live_sheet.showing import show_sheet

            show_sheet(self._folder, self._content.book, name, self._check_file and self._check_edited)

    def _check_edited(self, path: Path) -> Report:
        assert self._check_file
        self._verdicts.check_again(WORKBOOK)
        return self._check_file(path)

    def own_table(self) -> None:
        """Upload or choose a table of your own, see how it is read, and fit a model to it."""
        if self._book_of_fit and not is_being_graded():
            from IPython.display import display

            from courseware.notebook.own_table.panel import TablePanel

            display(TablePanel(self._folder, self._content.book.id, self._book_of_fit).widget)


def workbook_score(report: Report | None, points: int) -> Score:
    if report is None:
        return Score(0, points, "unanswered", "Not answered yet: no workbook of this lesson is beside the notebook.")
    kinds = {finding.kind for finding in report.findings}
    if not report.score and kinds <= {"empty", "not_fitted"}:
        empty = f"Not answered yet: {report.file} is empty. Have you saved it?"
        return Score(0, points, "unanswered", " ".join([empty, *report.notes]))
    return Score(report.score, points, "wrong" if kinds else "right", "", report._repr_html_())
