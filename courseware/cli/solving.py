"""The ``solve`` command."""

import sys
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from courseware.cli.options import LessonFolders
from courseware.errors import CoursewareError

__all__: list[str] = []


def solve(
    file: Annotated[Path, Argument(metavar="FILE", help="A lesson's workbook, filled in, or one from 'fit'.")],
    output: Annotated[Path, Option("--output", "-o", metavar="OUT", help="The copy to write.")],
    sheet: Annotated[str | None, Option(metavar="NAME", help="Fit only this sheet.")] = None,
    vary: Annotated[
        list[str] | None, Option(metavar="INPUT", help="Vary this input, in place of the lesson's choice. Repeatable.")
    ] = None,
    lessons: LessonFolders = None,
) -> None:
    """Do Solver's job on a workbook's own formulas, into a copy."""
    from courseware.lessons.recognising import book_of
    from courseware.sheets.reading.cells import read_workbook
    from courseware.solving.sheet import Solution
    from courseware.solving.workbook import solve_workbook, write_solved_copy

    if output.suffix.lower() != ".xlsx" and (output.suffix.lower(), file.suffix.lower()) != (".xlsm", ".xlsm"):
        raise CoursewareError(f"The copy is an Excel workbook, so its name must end in .xlsx, unlike {output.name}.")
    saved = read_workbook(file)
    outcomes = solve_workbook(saved, book_of(saved, lessons or []), sheet, vary or [])
    write_solved_copy(file, [each for each in outcomes.values() if isinstance(each, Solution)], output)
    for name, outcome in outcomes.items():
        if isinstance(outcome, Solution):
            values = (f"  {symbol} = {value:.9g}" for symbol, value in outcome.values.items())
            print(f"{name}: {outcome.remarks}", *values, sep="\n")
        else:
            print(f"{name} was not fitted: {outcome}", file=sys.stderr)
    print(f"Wrote {output}.")
