"""Trying a lesson on each source of US cases."""

from functools import cache

import numpy as np
from scipy.optimize import minimize

from courseware import check_workbook
from courseware.checking.recompute.trials import attempt
from courseware.course.handouts.files import companion_files
from courseware.course.handouts.notebooks import solved_notebook, source_notebook
from courseware.data.bundled import us_cases
from courseware.data.sources import load_series
from courseware.sheets.writing import workbook_bytes

FILES = {"jhu": "time_series_covid19_confirmed_global.csv", "ecdc": "COVID-19-geographic-disbtribution-worldwide.csv"}
_load = cache(load_series)


def cases_from(source, request):
    return us_cases() if source == "bundled" else _load(request.getfixturevalue("shared_data") / FILES[source], "US")


def assert_full_marks(edition, folder):
    """Mark the solved workbook by its content alone, then run the solved notebook in ``folder``, the current one."""
    for name, content in companion_files(edition).items():
        (folder / name).write_bytes(content)
    book, path = edition.content.book, folder / f"{edition.lesson.id}.xlsx"
    assert check_workbook(path).score == 0
    path.write_bytes(workbook_bytes(book, solved=True))
    report = check_workbook(path)
    assert (report.status, report.findings, report.score) == ("graded", [], book.points)

    namespace, scores = {}, {}
    for cell in solved_notebook(source_notebook(edition)).cells:
        if cell.id.startswith("check_"):
            scores[cell.id.removeprefix("check_")] = eval(cell.source, namespace).points
        elif cell.cell_type == "code" and not cell.id.startswith("show_"):
            exec(cell.source, namespace)
    assert scores == edition.content.points
    assert namespace["lesson"].cases.counts == edition.cases.counts
    return namespace


def solved_locally(sheet, start, objective="SS"):
    """Where a local optimiser with Solver's bounds and automatic scaling ends."""
    cells = [cell for cell in sheet.parameters if cell.symbol in sheet.fit.adjust]
    scale, first = np.array([start[cell.symbol] for cell in cells]), sheet.solve(start)[objective]

    def values(x):
        return start | {cell.symbol: value for cell, value in zip(cells, x * scale, strict=True)}

    def relative_sum(x):
        # Far from the fit the solver refuses values for which a sheet would show a huge sum.
        trial = attempt(sheet, values(x))
        return trial.solution[objective] / first if trial else 1e6

    bounds = np.array([(cell.low, cell.high) for cell in cells]) / scale[:, np.newaxis]
    return values(minimize(relative_sum, np.ones(len(cells)), bounds=bounds, tol=1e-12).x)
