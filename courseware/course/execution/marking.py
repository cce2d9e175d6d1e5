"""Giving every answer its chances: as plain text, in the page's order, once more at the end, and in the saved order."""

from collections.abc import Iterable
from dataclasses import astuple
from typing import Any

from courseware.course.execution.orders import SETUP, Step, is_out_of_order, page_order, plain_answers, saved_order
from courseware.course.execution.process import Conditions
from courseware.course.execution.repair import Repaired
from courseware.course.execution.rerun import Ran, Rerun
from courseware.course.execution.scheme import Check, Scheme
from courseware.course.execution.scores import Verdict, judge_item, judge_tests
from courseware.course.intake.answers import CALL
from courseware.notebook.score import Score
from courseware.notebook.session import CHALLENGE, STUDENT_ID, WORKBOOK

__all__: list[str] = []


class Marking:
    """``verdicts`` has the best so far for each check but the workbook's, and ``ran`` what each cell showed."""

    def __init__(self, repaired: Repaired, scheme: Scheme, conditions: Conditions) -> None:
        self._repaired, self._scheme, self._conditions = repaired, scheme, conditions
        self._checks = {cell_id: check for cell_id, check in scheme.checks.items() if check.item != WORKBOOK}
        self._steps = page_order(repaired, scheme)
        self._known, self._needs_kernel = plain_answers(self._steps, repaired, scheme)
        self.verdicts: dict[str, Verdict] = {}
        self.ran: dict[str, Ran] = {}
        self.needed_saved_order: list[str] = []

    def in_page_order(self) -> None:
        with self._rerun() as rerun:
            # What needs no kernel is marked first, so that nothing that happens in one can cost it.
            self._try([each for each, check in self._checks.items() if self._is_plain(check)], rerun, self._known)
            if not self._needs_kernel:
                return
            for step in self._steps:
                if step.code:
                    self.ran[step.cell_id] = rerun.run(step.code, step.saved, self._answer_in(step))
                elif step.cell_id in self._checks and step.cell_id not in self.verdicts:
                    self._try([step.cell_id], rerun, self._known)
            redone = self._run_early_cells_again(rerun)
            unfinished = [each for each, verdict in self.verdicts.items() if verdict.is_unfinished]
            self._try(
                [each for each, check in self._checks.items() if each in unfinished or check.item in redone],
                rerun,
                self._known,
            )

    def in_saved_order(self) -> None:
        """What passed for the student, or may have, is tried as they ran it."""
        is_shuffled = is_out_of_order(self._repaired)
        doubtful = [each for each in self._failed() if self.has_passed(each) or (is_shuffled and self._may_pass(each))]
        if not (doubtful and (steps := saved_order(self._repaired, self._scheme))):
            return
        known = {name: value for name, value in self._known.items() if name == STUDENT_ID}
        with self._rerun() as rerun:
            for step in steps:
                rerun.run(step.code, step.saved)
                self._try([each for each in doubtful if each == step.cell_id], rerun, known)
            self._try(doubtful, rerun, known)
        self.needed_saved_order = [each for each in doubtful if each not in self._failed()]

    def has_passed(self, cell_id: str) -> bool:
        """Whether the saved notebook shows, at its last run, a pass of the very check that fails here."""
        call = ("check", self._checks[cell_id].item)
        runs = [cell for cell in self._repaired.layout.cells if CALL.findall(cell.source)[-1:] == [call]]
        last = max(runs, key=lambda cell: (cell.ran, cell.saved.has_passed), default=None)
        return bool(last and last.saved.has_passed and self.verdicts[cell_id].outputs is None)

    def _may_pass(self, cell_id: str) -> bool:
        verdict, name, layout = self.verdicts[cell_id], self._checks[cell_id].item, self._repaired.layout
        if verdict.outputs is None:
            return name in self._repaired.answered and name not in self._known
        return any(
            cell.ran and not cell.saved.errors
            for cell, place in zip(layout.cells, layout.places, strict=True)
            if place == cell_id
        )

    def _answer_in(self, step: Step) -> str:
        return step.cell_id if step.cell_id in self._repaired.answered else ""

    def _is_plain(self, check: Check) -> bool:
        return check.item in self._known and not check.tests and (check.item != CHALLENGE or STUDENT_ID in self._known)

    def _failed(self) -> list[str]:
        return [cell_id for cell_id, verdict in self.verdicts.items() if verdict.score.state != "right"]

    def _run_early_cells_again(self, rerun: Rerun) -> set[str]:
        """A cell may stand above one that it needs."""
        redone: set[str] = set()
        before: list[Step] = []
        while (failed := [step for step in self._steps if step.code and self.ran[step.cell_id].failure]) != before:
            if not any((failure := self.ran[step.cell_id].failure) and failure.missing for step in failed):
                break
            self.ran |= {step.cell_id: rerun.run(step.code, step.saved) for step in failed}
            redone, before = redone | {step.cell_id for step in failed}, failed
        return redone

    def _try(self, cell_ids: Iterable[str], rerun: Rerun, known: dict[str, Any]) -> None:
        for cell_id in cell_ids:
            best = self.verdicts.get(cell_id)
            if best is None or best.score.state != "right":
                verdict = self._judge(self._checks[cell_id], rerun, known)
                self.verdicts[cell_id] = max(best or verdict, verdict, key=lambda each: each.rank)

    def _judge(self, check: Check, rerun: Rerun, known: dict[str, Any]) -> Verdict:
        if not check.item:
            return judge_tests(check, rerun)
        verdict = judge_item(check, self._scheme.content, rerun, known)
        is_settled = not check.tests or verdict.score.state != "right"
        return verdict if is_settled else judge_tests(check, rerun)._replace(answer=verdict.answer)

    def _rerun(self) -> Rerun:
        setup = next((cell.source for cell in self._scheme.release.cells if cell.id == SETUP), "")
        return Rerun(self._conditions, setup, "\n".join(step.code for step in self._steps), self._own_check)

    def _own_check(self, rerun: Rerun, name: str) -> tuple:
        """For code that calls ``lesson.check`` itself. It is told what it would be at home, and that is no mark."""
        points = self._scheme.content.points
        if name not in points or name == WORKBOOK:
            return astuple(Score(0, points.get(name, 0), "unanswered", ""))
        return astuple(judge_item(Check(points[name], name, ""), self._scheme.content, rerun, {}).score)
