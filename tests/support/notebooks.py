"""A simulated student's notebook of lesson 3, to be changed and marked without a course."""

import json
from functools import cache

from nbformat import from_dict
from nbformat.v4 import new_code_cell, new_markdown_cell, new_output

from courseware.course.execution.launch import Nursery
from courseware.course.execution.process import Conditions
from courseware.course.execution.run import run_notebook
from courseware.course.execution.scheme import scheme_of
from courseware.course.handouts.notebooks import source_notebook, student_notebook
from courseware.course.intake.notebook_file import read_notebook
from courseware.course.simulation import answered_notebook
from courseware.lessons import find_lesson

LESSON = "03_sir"
PICTURE = "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mP8z8BQDwAEhQGAhKmMIQAAAABJRU5ErkJggg=="


@cache
def source():
    return source_notebook(find_lesson(LESSON).edition())


@cache
def scheme():
    return scheme_of(student_notebook(source()), find_lesson(LESSON).edition().content)


@cache
def nursery():
    """One for all the tests of a process, which it ends with."""
    return Nursery(libraries=[f"courseware.lessons.lesson_{LESSON}"])


class Work:
    """``share`` of the answers are given, all of them right."""

    def __init__(self, folder, share=1, notebook=None):
        self.notebook = from_dict(notebook) if notebook else answered_notebook(source(), "student01", share)
        self.path, self.files = folder / "work.ipynb", {}

    def __getitem__(self, cell_id):
        return next(cell for cell in self.notebook.cells if cell.get("id") == cell_id)

    def __setitem__(self, cell_id, text):
        self[cell_id].source = text

    def add(self, text, *, above=None, below=None, markdown=False):
        cell = (new_markdown_cell if markdown else new_code_cell)(text)
        self.notebook.cells.insert(self.notebook.cells.index(self[above or below]) + bool(below), cell)
        return cell

    def run_all(self, *then):
        """Number the cells as if they were run from the top, and then these once more."""
        cells = [cell for cell in self.notebook.cells if cell.cell_type == "code"]
        for count, cell in enumerate([*cells, *then], 1):
            cell.execution_count = count

    def saw_pass(self, name):
        said = {"courseware": {"state": "right", "message": ""}}
        self[f"check_{name}"].outputs = [new_output("execute_result", data={"text/plain": "1.0"}, metadata=said)]

    def lose_metadata(self):
        for cell in self.notebook.cells:
            cell.metadata = {}
            del cell["id"]

    def save(self):
        self.path.write_text(json.dumps(self.notebook), encoding="utf-8")
        return self.path

    def run(self, seconds=30):
        return run_notebook(read_notebook(self.save()), scheme(), Conditions(self.files, seconds, nursery=nursery()))


def not_right(result):
    """The state of each check that did not pass, but for the workbook's."""
    states = {name.removeprefix("check_"): score.state for name, score in result.scores.items()}
    return {name: state for name, state in states.items() if state != "right" and name != "workbook"}
