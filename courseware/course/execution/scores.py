"""From what a kernel showed to a score. This is the judge, and it runs outside the student's code."""

import math
import threading
from typing import Any, NamedTuple

from nbformat import NotebookNode

from courseware.checking.answers import UNANSWERED, Choice, Function, Outcome, Prediction, is_unanswered, letter_in
from courseware.course.execution.process import Stopped
from courseware.course.execution.rerun import Rerun, Seen
from courseware.course.execution.scheme import Check
from courseware.notebook.score import Score
from courseware.notebook.session import CHALLENGE, NO_ID, STUDENT_ID, Content

__all__: list[str] = []

_ONE_AT_A_TIME = threading.Lock()  # an instructor's lesson need not be safe in threads


class Verdict(NamedTuple):
    """``is_unfinished`` says that an error or a missing value is the cause, which another order may cure."""

    score: Score
    answer: Any = None
    is_unfinished: bool = False
    outputs: list[NotebookNode] | None = None
    """What an instructor's tests showed, if it was they that decided."""

    @property
    def rank(self) -> tuple[float, int]:
        return self.score.points, ["unanswered", "wrong", "pending", "right"].index(self.score.state)


def pending(check: Check, reason: str) -> Verdict:
    """Nobody need look at what is worth nothing."""
    return Verdict(Score(0, check.points, "pending" if check.points else "wrong", reason), is_unfinished=True)


def judge_item(check: Check, content: Content, rerun: Rerun, known: dict[str, Any]) -> Verdict:
    """``known`` has the values that could be read from the notebook's text."""
    item = content.item(check.item)
    try:
        seen = _seen(check.item, item.cases if isinstance(item, Function) else None, rerun, known)
    except Stopped as stop:
        return Verdict(Score(0, check.points, "wrong", str(stop)))
    is_given = not is_unanswered(seen.value)
    if seen.obstacle or (check.item == CHALLENGE and is_given and not seen.student_id and STUDENT_ID in rerun.unknown):
        return pending(check, seen.obstacle or rerun.unknown[STUDENT_ID])
    with _ONE_AT_A_TIME:
        state, message = _outcome(check.item, content, seen) if is_given else UNANSWERED
    answer = letter_in(seen.value) if isinstance(item, Choice | Prediction) else seen.value
    is_unfinished = state == "unanswered" or bool(seen.calls and seen.calls.failure)
    score = Score(check.points if state == "right" else 0, check.points, state, message)
    return Verdict(score, answer if is_given and _is_simple(answer) else None, is_unfinished)


def _seen(name: str, cases: Any, rerun: Rerun, known: dict[str, Any]) -> Seen:
    """The id counts as it is typed, since that is the one which is compared with other students'."""
    is_known = name in known and (name != CHALLENGE or STUDENT_ID in known)
    seen = Seen(known[name]) if is_known else rerun.look(name, cases)
    if STUDENT_ID not in known:
        return seen
    return seen._replace(student_id="" if is_unanswered(known[STUDENT_ID]) else str(known[STUDENT_ID]).strip())


def _outcome(name: str, content: Content, seen: Seen) -> Outcome:
    item = content.item(name, seen.student_id)
    if isinstance(item, Function):
        return item.judge_calls(seen.calls)
    return item.judge(seen.value) if item else NO_ID


def _is_simple(answer: Any) -> bool:
    return math.isfinite(answer) if isinstance(answer, float) else isinstance(answer, int | str) and answer != ""


def judge_tests(check: Check, rerun: Rerun) -> Verdict:
    """An instructor's own tests, read as nbgrader reads them. The message gives away nothing that is hidden."""
    from nbgrader.utils import determine_grade

    outputs, failure = rerun.run_whole(check.tests)
    if failure and (obstacle := rerun.obstacle(failure)):
        reason = obstacle if failure.missing else "Its tests depend on something that is not here."
        return pending(check, reason)._replace(outputs=outputs)
    settings = NotebookNode(nbgrader={"grade": True, "solution": False, "points": check.points or 1})
    try:
        points = determine_grade(NotebookNode(cell_type="code", metadata=settings, outputs=outputs))[0]
    except ValueError:
        return pending(check, "Its tests gave more points than the question is worth.")._replace(outputs=outputs)
    points = 0 if failure else points
    state, message = ("right", "") if points >= (check.points or 1) else ("wrong", "Its tests did not all pass.")
    score = Score(min(points, check.points), check.points, state, message)
    return Verdict(score, is_unfinished=bool(failure and failure.missing), outputs=outputs)
