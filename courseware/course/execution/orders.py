"""The orders in which a notebook's cells may be run, and the answers that need no running."""

import re
from typing import Any, NamedTuple

from courseware.checking.answers import is_unanswered, plain
from courseware.course.execution.repair import Repaired, own_code
from courseware.course.execution.scheme import Scheme
from courseware.course.handouts.notebooks import role
from courseware.course.intake.code_names import gives_answer, literals, names_in, statements
from courseware.course.intake.notebook_file import Saved
from courseware.notebook.session import STUDENT_ID

__all__: list[str] = []

SETUP = "setup"


class Step(NamedTuple):
    """Run ``code``; then, if the cell is a check, mark it."""

    cell_id: str
    code: str = ""
    saved: Saved = Saved()


def page_order(repaired: Repaired, scheme: Scheme) -> list[Step]:
    """From top to bottom. An untouched stub comes first, so that it cannot undo an answer given in another way."""
    items = {check.item for check in scheme.checks.values()}
    steps = [
        Step(cell.id) if cell.id in scheme.checks else Step(cell.id, cell.source, _saved(repaired, cell.id))
        for cell in repaired.notebook.cells
        if cell.id in scheme.checks or (cell.cell_type == "code" and cell.id != SETUP)
    ]
    steps.sort(key=lambda step: step.cell_id not in items or _is_work(step, repaired))
    return steps if any(check.tests for check in scheme.checks.values()) else _without_demonstrations(steps, repaired)


def _is_work(step: Step, repaired: Repaired) -> bool:
    """A release may come with an answer in place, as when a student's notebook is its own standard."""
    return step.cell_id in repaired.origins or gives_answer(step.code, step.cell_id)


def _saved(repaired: Repaired, cell_id: str) -> Saved:
    return repaired.origins[cell_id].saved if cell_id in repaired.origins else Saved()


def _without_demonstrations(steps: list[Step], repaired: Repaired) -> list[Step]:
    """The lesson's own cells may take seconds to fit a model. They are run if they make a name that is used."""
    given = {cell.id for cell in repaired.notebook.cells if role(cell) == "free"} - repaired.origins.keys()
    idle = {step for step in steps if step.cell_id in given and names_in(step.code).sets}
    while True:
        words = set(re.findall(r"\w+", " ".join(step.code for step in steps if step not in idle)))
        if not (used := {step for step in idle if names_in(step.code).sets & words}):
            return [step for step in steps if step not in idle]
        idle -= used


def saved_order(repaired: Repaired, scheme: Scheme) -> list[Step]:
    """The student's own cells, in the order of the numbers that Jupyter put beside them."""
    layout = repaired.layout
    ran = [
        (cell, place)
        for cell, place in zip(layout.cells, layout.places, strict=True)
        if cell.kind == "code" and cell.ran
    ]
    steps = []
    for cell, place in sorted(ran, key=lambda pair: pair[0].ran):
        is_test = place in scheme.checks and bool(scheme.checks[place].tests)
        steps.append(Step(place or "", "" if is_test else own_code(cell), cell.saved))
    return steps


def is_out_of_order(repaired: Repaired) -> bool:
    """Whether the student ran their cells in another order than they now have."""
    counts = [
        origin.ran for cell in repaired.notebook.cells if (origin := repaired.origins.get(cell.id)) and origin.ran
    ]
    saved = [cell.ran for cell in repaired.layout.cells if cell.ran]
    return counts != sorted(counts) or saved != sorted(saved)


def plain_answers(steps: list[Step], repaired: Repaired, scheme: Scheme) -> tuple[dict[str, Any], bool]:
    """The answers that can be read without running anything, and whether anything is left to run."""
    own = [step for step in steps if _is_work(step, repaired)]
    needs_kernel = any(literals(step.code) is None for step in own) or any(c.tests for c in scheme.checks.values())
    known: dict[str, Any] = {} if needs_kernel else {STUDENT_ID: None}
    values: dict[str, Any] = {}
    for step in steps:
        if (check := scheme.checks.get(step.cell_id)) and not (needs_kernel and is_unanswered(values.get(check.item))):
            known[check.item] = plain(values.get(check.item))
        elif step in own:
            values = {} if (given := literals(step.code)) is None else values | given
        if step.cell_id == STUDENT_ID and step in own:
            known |= _typed_id(step.code)
    return known, needs_kernel


def _typed_id(code: str) -> dict[str, Any]:
    typed = [literals(each) for each in statements(code) if STUDENT_ID in names_in(each).sets]
    return (
        {STUDENT_ID: plain(typed[-1][STUDENT_ID])}
        if typed and typed[-1] and not is_unanswered(typed[-1][STUDENT_ID])
        else {}
    )
