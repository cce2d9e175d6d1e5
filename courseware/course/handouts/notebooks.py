"""From a lesson's one source to its nbgrader notebooks.

A source is a jupytext percent file. Its cells may carry these short markers, which are spelt out here:

``# %% setup``                               the first code cells
``# %% answer="name"``                       a solution, followed by its check
``# %% [markdown] written="name" points=2``  a model answer and rubric, marked by hand
``# %% sheet="Model" parts="x v"``           the rules or hints for those parts, and the live sheet
``# %% [markdown] hints=true``               a folded hint for each paragraph
``# %% [markdown] reveal="Name it"``         folded text; with ``prediction="name"``, under the student's prediction
``# %% workbook``                            the workbook and its check; each line becomes a cell between
``# %% challenge``                           the personal challenge; the cell holds its solution

Any cell may add ``data="usual"`` or ``data="own"``, to appear only without, or only with, an instructor's own outbreak.
"""

import ast
import re
from collections.abc import Iterator
from copy import deepcopy
from functools import lru_cache
from itertools import pairwise
from pathlib import Path
from typing import Any

import nbformat
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from courseware.checking.answers import Choice, Prediction
from courseware.course.handouts.folded import as_markdown, folded, help_with, in_steps
from courseware.errors import CoursewareError
from courseware.lessons.lesson import Edition
from courseware.notebook.session import CHALLENGE, STUDENT_ID, WORKBOOK, Content

__all__: list[str] = []

TEXT_STUB = "*Double-click here, and write your answer in place of this line.*"
BEGIN, END = "### BEGIN SOLUTION", "### END SOLUTION"
_SOLUTION = re.compile(rf"^ *{BEGIN}\n.*?{END}$", re.DOTALL | re.MULTILINE)
_BLANK = re.compile(r"\{\{(\w+)\}\}")
_HOW_TO = (
    "Run each cell in turn with **Shift+Enter**. To answer, put your answer in place of the three dots `...` and "
    "run that cell: the verdict appears under it. You may try as often as you like. A prediction earns its point "
    "whether it is right or wrong, so make it before you look further. Hints cost nothing: click one "
    "to open it. You may add cells for your own working."
)


def answer_label(name: str) -> str:
    """A visible label, by which an answer is found again if its cell's metadata is lost."""
    return f"# Answer: {name}"


def written_label(name: str) -> str:
    return f"**Written answer: {name}**"


def check_id(name: str) -> str:
    return f"check_{name}"


def role(cell: NotebookNode) -> str:
    """What a cell of a generated notebook is: "answer", "written", "check", "given", "free" code or "text"."""
    settings, is_code = cell.metadata.get("nbgrader"), cell.cell_type == "code"
    if not settings:
        return "free" if is_code else "text"
    if settings.get("solution") or settings.get("task"):
        return "written" if "points" in settings and (settings.get("grade") or settings.get("task")) else "answer"
    return "check" if settings.get("grade") else "given"


def is_task(cell: NotebookNode) -> bool:
    """nbgrader's "manually graded task" is a prompt, whose answer is in the cells below it."""
    return bool(cell.metadata.get("nbgrader", {}).get("task"))


def source_notebook(edition: Edition, *, workbook_only: bool = False) -> NotebookNode:
    """The instructor's notebook, with solutions; or one that does nothing but check the workbook."""
    import jupytext

    lesson = edition.lesson
    if workbook_only:
        text = (
            f"# %% [markdown]\n# # {lesson.title}\n#\n# Only the workbook is handed in.\n\n# %% open\n\n# %% workbook\n"
        )
    elif lesson.source and lesson.source.is_file():
        text = lesson.source.read_text(encoding="utf-8")
    else:
        raise CoursewareError(f"The lesson {lesson.id} has no notebook; write {lesson.source}, or use --workbook-only.")
    written = list(_for_its_data(jupytext.reads(text, fmt="py:percent").cells, edition))
    _print_options(written, edition.content)
    helped = {cell.metadata.sheet for cell in written if "sheet" in cell.metadata}
    cells = [cell for each in written for cell in _expand(each, edition, helped)]
    cells += [] if workbook_only else _ending()
    checks = [cell.metadata.nbgrader.grade_id for cell in cells if role(cell) == "check"]
    if not workbook_only and (unmatched := set(checks) ^ set(map(check_id, edition.content.points))):
        names = ", ".join(sorted(name.removeprefix(check_id("")) for name in unmatched))
        raise CoursewareError(f"The source of {lesson.id} has no cell for: {names}.")
    metadata = {
        "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
        "language_info": {"name": "python"},
        "courseware": {"format": edition.format, "lesson": lesson.id, "edition": edition.digest},
    }
    for number, cell in enumerate(cells):
        cell.id = f"cell_{number}"
    return with_graded_ids(new_notebook(cells=cells, metadata=nbformat.from_dict(metadata)))


def with_install_cell(notebook: NotebookNode, code: str) -> NotebookNode:
    """Just above the cell that opens the lesson. The other cells keep their ids."""
    cell = _graded(new_code_cell(code, metadata={"cellView": "form", "jupyter": {"source_hidden": True}}), "install")
    notebook.cells.insert([each.id for each in notebook.cells].index("setup"), cell)
    return with_graded_ids(notebook)


def with_graded_ids(notebook: NotebookNode) -> NotebookNode:
    """Give each cell its id in the gradebook. Others keep theirs, by which students' copies know them."""
    taken = set()
    for number, cell in enumerate(notebook.cells):
        own = cell.get("id") if cell.get("id") not in taken else None
        cell.id = cell.metadata.get("nbgrader", {}).get("grade_id") or own or f"unnamed_{number}"
        taken.add(cell.id)
    return notebook


def student_notebook(source: NotebookNode) -> NotebookNode:
    """What ``nbgrader generate_assignment`` releases, without the seconds that importing nbgrader takes."""
    notebook = deepcopy(source)
    for cell in notebook.cells:
        cell.source = _SOLUTION.sub(TEXT_STUB if cell.cell_type == "markdown" else "", cell.source)
    return notebook


def solved_notebook(source: NotebookNode) -> NotebookNode:
    """The notebook of a student who got everything right."""
    notebook = deepcopy(source)
    for cell in notebook.cells:
        cell.source = re.sub(rf"^ *({BEGIN}|{END})\n?", "", cell.source, flags=re.MULTILINE).rstrip()
    return notebook


def _for_its_data(cells: list[NotebookNode], edition: Edition) -> Iterator[NotebookNode]:
    wanted = "usual" if edition.chosen is None else "own"
    words = {name: as_markdown(text) for name, text in edition.content.words.items()}
    for cell in cells:
        if cell.metadata.pop("data", wanted) == wanted:
            if cell.cell_type == "markdown":
                cell.source = _BLANK.sub(lambda blank: words.get(blank[1], blank[0]), cell.source)
            yield cell


def _print_options(cells: list[NotebookNode], content: Content) -> None:
    """Put the options of each prediction under its question."""
    predictions = {item.name: item for item in content.items if isinstance(item, Prediction)}
    for question, answer in pairwise(cells):
        if (item := predictions.get(answer.metadata.get("answer"))) and not isinstance(item.options, str):
            if question.cell_type != "markdown" or question.metadata:
                raise CoursewareError(f"In {content.book.id}, the question must stand just above '{item.name}'.")
            question.source += "\n" + "".join(f"\n- {item.spelt_out(letter)}" for letter in item.options)


def _expand(cell: NotebookNode, edition: Edition, helped: set[str]) -> Iterator[NotebookNode]:
    marker = cell.metadata.get("title")
    if marker == "setup":
        yield from _setup(edition)
    elif marker == "open":
        yield _opening(edition)
    elif marker == WORKBOOK:
        yield from _workbook(cell.source, edition.content, helped)
    elif "sheet" in cell.metadata:
        yield from _sheet(cell.metadata.sheet, cell.metadata.get("parts", "").split(), edition.content)
    elif "hints" in cell.metadata:
        yield new_markdown_cell(in_steps(cell.source.strip().split("\n\n")))
    elif "reveal" in cell.metadata:
        yield from _reveal(cell, edition.content)
    elif marker == CHALLENGE:
        yield from _challenge(cell.source, edition.content)
    elif "answer" in cell.metadata:
        yield from _answer(cell.metadata.answer, cell.source, edition.content)
    elif "written" in cell.metadata:
        name, points = cell.metadata.written, cell.metadata.get("points", 2)
        text = f"{written_label(name)} ({points} points, marked by hand)\n\n{BEGIN}\n{cell.source}\n{END}"
        yield _graded(new_markdown_cell(text), name, solution=True, points=points)
    elif figure := re.fullmatch(r'lesson\.show\("(\w+)"\)', cell.source):
        yield _graded(new_code_cell(cell.source), f"show_{figure[1]}")
    else:
        yield (new_markdown_cell if cell.cell_type == "markdown" else new_code_cell)(cell.source)


def _graded(cell: NotebookNode, grade_id: str, *, solution: bool = False, points: int | None = None) -> NotebookNode:
    settings: dict[str, Any] = {"grade_id": grade_id, "schema_version": 3, "task": False}
    settings |= {"solution": solution, "locked": not solution, "grade": points is not None}
    cell.metadata.nbgrader = settings | ({} if points is None else {"points": points})
    cell.metadata.deletable = False
    if not solution:
        cell.metadata.editable = False
    return cell


def _opening(edition: Edition) -> NotebookNode:
    digest = f', edition="{edition.digest}"' if edition.digest else ""
    call = f'open_lesson("{edition.lesson.id}", globals(){digest}, format={edition.format})'
    return _graded(new_code_cell(f"from courseware import open_lesson\n\nlesson = {call}"), "setup")


def _setup(edition: Edition) -> Iterator[NotebookNode]:
    yield new_markdown_cell(_HOW_TO)
    yield _opening(edition)
    if edition.content.book.challenge:
        stub = f'{STUDENT_ID} = "..."  # your student id, between the quotation marks'
        code = f'{answer_label(STUDENT_ID)}\n{stub}\n{BEGIN}\n{STUDENT_ID} = "student00"\n{END}'
        yield _graded(new_code_cell(code), STUDENT_ID, solution=True)


def _ending() -> list[NotebookNode]:
    """Unknown to the gradebook, so that notebooks with and without it fit the same course."""
    advice = (
        "Run the next cell, and press **Hand in**. If you have reopened the notebook, first choose Run > Run All Cells."
    )
    button = new_code_cell("lesson.hand_in()", metadata={"deletable": False, "editable": False})
    return [new_markdown_cell(f"## Hand in\n\n{advice}"), button]


def _sheet(name: str, parts: list[str], content: Content) -> Iterator[NotebookNode]:
    if text := help_with(content.book, name, parts):
        yield new_markdown_cell(text)
    yield new_code_cell(f'lesson.sheet("{name}")')


def _reveal(cell: NotebookNode, content: Content) -> Iterator[NotebookNode]:
    if name := cell.metadata.get("prediction"):
        if not any(item.name == name and isinstance(item, Prediction) for item in content.items):
            raise CoursewareError(f"The source of {content.book.id} recalls '{name}', which is not a prediction.")
        yield new_code_cell(f'lesson.recall("{name}")')
    yield new_markdown_cell(folded(cell.metadata.reveal, cell.source))


def _workbook(lines: str, content: Content, helped: set[str]) -> Iterator[NotebookNode]:
    """Sheets that had no cell of their own get their rules and hints here."""
    for sheet in content.book.sheets:
        if sheet.name not in helped and (text := help_with(content.book, sheet.name)):
            yield new_markdown_cell(f"**Sheet {sheet.name}**\n\n{text}")
    saved = "What you type in a sheet here is saved in your workbook, which Excel and LibreOffice open too."
    advice = saved if lines or helped else "The workbook's first sheet takes you through it. Save it as you go."
    yield new_markdown_cell(f"{advice} When it is done, run its check below.")
    yield _graded(new_code_cell("lesson.workbook()"), "show_workbook")
    yield from map(new_code_cell, filter(None, lines.splitlines()))
    yield _check(WORKBOOK, content)


def _challenge(solution: str, content: Content) -> Iterator[NotebookNode]:
    challenge = content.book.challenge
    if challenge is None:
        raise CoursewareError(f"The source of {content.book.id} has a challenge cell, but its Book has no challenge.")
    task = challenge.task.replace("_", r"\_")
    yield new_markdown_cell(
        "### Your own challenge\n\nThe numbers below follow from your student id, and are the same as in your "
        f"workbook. {task} Give four significant figures or more, here and on the workbook's first sheet."
    )
    yield _graded(new_code_cell("lesson.show_numbers()"), "show_numbers")
    yield from _answer(CHALLENGE, solution, content)


def _answer(name: str, solution: str, content: Content) -> Iterator[NotebookNode]:
    if name not in content.points:
        raise CoursewareError(f"The source of {content.book.id} answers '{name}', which is not one of its items.")
    is_letter = any(item.name == name and isinstance(item, Choice | Prediction) for item in content.items)
    stub = _function_stub(name, solution) or (
        f'{name} = "..."  # one letter, between the quotation marks' if is_letter else f"{name} = ...  # a number"
    )
    code = f"{answer_label(name)}\n{stub}\n{BEGIN}\n{solution.strip()}\n{END}"
    yield _graded(new_code_cell(code), name, solution=True)
    yield _check(name, content)


def _function_stub(name: str, solution: str) -> str:
    """Everything up to the end of the function's docstring, so that imports before it are given too."""
    for node in ast.parse(solution).body:
        if isinstance(node, ast.FunctionDef) and node.name == name:
            end = node.body[0].end_lineno if ast.get_docstring(node) else node.body[0].lineno - 1
            return "\n".join([*solution.splitlines()[:end], "    return ..."])
    return ""


def _check(name: str, content: Content) -> NotebookNode:
    return _graded(new_code_cell(f'lesson.check("{name}")'), check_id(name), points=content.points[name])


def release_of(path: Path) -> NotebookNode:
    """The notebook as it is now. Callers share it, so copy it before changing it."""
    try:
        return _parsed(path.read_bytes())
    except (OSError, ValueError):
        raise CoursewareError(f"{path} is missing or damaged; run 'nbgrader generate_assignment' again.") from None


@lru_cache(maxsize=64)
def _parsed(content: bytes) -> NotebookNode:
    return with_graded_ids(nbformat.reads(content.decode("utf-8"), as_version=4))
