"""What each student is told: every question in words, with their answer, its mark and the reasons."""

import json
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from courseware.checking.answers import letter_in
from courseware.course.handouts.notebooks import TEXT_STUB, answer_label
from courseware.course.record.questions import GUIDED
from courseware.course.results.prompts import LABEL, Prompt, prompts_of
from courseware.course.results.standings import Line, Standing
from courseware.course.results.term import Term
from courseware.course.storage import fingerprint
from courseware.notebook.session import WORKBOOK

__all__: list[str] = []

_LONGEST_CODE = 2000


class RubricLine(NamedTuple):
    text: str
    worth: float
    is_given: bool


class Reply(NamedTuple):
    """One question. ``question`` and ``chosen`` are Markdown, and ``answer`` is the student's own text."""

    line: Line
    question: str
    answer: str
    chosen: str
    verdict: str
    rubric: list[RubricLine]

    @property
    def score(self) -> str:
        line = self.line
        return "Not marked yet" if line.points is None else f"{line.points:g} of {line.max_points:g}"


@dataclass(frozen=True)
class LessonFeedback:
    term: Term
    lesson: str

    @cached_property
    def prompts(self) -> dict[str, Prompt]:
        return prompts_of(self.term.course, self.lesson)

    def version(self, standing: Standing) -> str:
        """It changes with anything that the student is told."""
        report = standing.report and (standing.report.file, [(m.score, m.pending) for m in standing.report.marks])
        rubrics = [self._rubrics.get((standing.entry, line.name)) for line in standing.lines]
        facts = repr([standing.row, standing.lines, standing.notes, report, rubrics])
        return fingerprint(self._wording, *map(standing.submission.key, ("workbook", "notebook")), facts)

    def replies(self, standing: Standing) -> Iterator[Reply]:
        result = standing.assessment.result
        code = self._code(standing) if result else {}
        for line in standing.replies:
            prompt, value = self.prompts.get(line.name, Prompt("")), result and result.answers.get(line.name)
            letter = letter_in(value)
            if line.written is not None:
                answer = LABEL.sub("", line.written).replace(TEXT_STUB, "").strip()
            elif letter in prompt.options:
                answer = ""
            else:
                answer = f"{value:.6g}" if isinstance(value, int | float) else code.get(line.name, "")
            chosen = f"**{letter}.** {prompt.options[letter]}" if letter in prompt.options else ""
            rubric = self._rubrics.get((standing.entry, line.name), [])
            yield Reply(line, prompt.text or line.name, answer, chosen, _verdict(line, prompt, letter), rubric)

    @cached_property
    def _wording(self) -> str:
        return fingerprint(repr(self.prompts))

    @cached_property
    def _rubrics(self) -> Mapping[tuple[str, str], list[RubricLine]]:
        lines = (line for each in self.term.standings if each.lesson == self.lesson for line in each.lines)
        if not any(line.is_by_hand and line.written is not None for line in lines):
            return {}
        # It imports nbgrader, which takes longer than all the rest of a regrade.
        from courseware.course.results.marking.marks import rubrics_used

        return {
            key: [
                RubricLine(each.text, each.worth, is_given) for each, is_given in rubric if is_given or each.worth > 0
            ]
            for key, rubric in rubrics_used(self.term.course, self.lesson).items()
        }

    def _code(self, standing: Standing) -> dict[str, str]:
        """What was typed in each answer's cell."""
        path = self.term.course.root / "autograded" / standing.entry / self.lesson / f"{self.lesson}.ipynb"
        with suppress(OSError, ValueError):
            cells = {cell.get("id", ""): "".join(cell["source"]) for cell in json.loads(path.read_bytes())["cells"]}
            typed = {name: text.replace(answer_label(name), "").strip() for name, text in cells.items()}
            return {name: text[:_LONGEST_CODE] for name, text in typed.items() if name in self.prompts}
        return {}


def _verdict(line: Line, prompt: Prompt, letter: str) -> str:
    if line.written == "" and line.name.startswith(GUIDED) and line.message:
        return line.message
    if line.written == "" or line.message.startswith("Not answered"):
        return "Not answered."
    if prompt.is_prediction and letter in prompt.options and not line.is_by_hand:
        outcome = "It came true." if letter == prompt.right else "It turned out otherwise." * bool(prompt.right)
        return f"A prediction earns its point by being made. {outcome}".strip()
    return "" if line.written is not None else re.sub(r" Right or wrong, it earns the point.*", "", line.message)


def headline(standing: Standing) -> str:
    """The score, and what stands in its way."""
    if standing.is_excused or standing.score is None:
        return "Excused" if standing.is_excused else "No score yet"
    waiting = f", with {standing.pending:g} points pending, to be marked by hand" * bool(standing.pending)
    return f"{standing.score:g} of {standing.max_score:g}{waiting}"


def notices(standing: Standing) -> list[str]:
    found = [*standing.problems, *standing.missing, standing.late_remark]
    shown = {line.name for line in standing.replies} | ({WORKBOOK} if standing.report else set())
    unread = [line for line in standing.lines if line.name not in shown and line.is_by_hand]
    if unread and not standing.problems:
        causes = " ".join(part.found.problem for part in standing.submission.parts.values())
        given, most = sum(line.points or 0 for line in unread), sum(line.max_points for line in unread)
        found.append(f"Your instructor gave {given:.4g} of {most:g} for what could not be read. {causes}".strip())
    for line in (line for line in standing.lines if line.name == WORKBOOK and standing.report):
        if (
            standing.report
            and line.points is not None
            and (line.message or line.max_points != standing.report.max_score)
        ):
            how = "Your instructor gave the workbook" if line.message else "The workbook counts as"
            found.append(f"{how} {line.points:g} of {line.max_points:g}.")
        found.append(line.comment and f"On the workbook: {line.comment}")
    return list(filter(None, found))
