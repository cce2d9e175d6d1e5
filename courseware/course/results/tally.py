"""How a class did in one lesson, for the next lecture."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from textwrap import shorten
from typing import NamedTuple

from courseware.checking.answers import letter_in
from courseware.checking.marks import DOUBTS, Finding
from courseware.course.record.questions import GUIDED
from courseware.course.results.markup import as_text
from courseware.course.results.prompts import Prompt
from courseware.course.results.standings import Standing

__all__: list[str] = []

_BINS = 10
_LONGEST_LIST = 8
_NO_PROMPT = Prompt("")


class Poll(NamedTuple):
    prompt: Prompt
    votes: Counter[str]


class Slip(NamedTuple):
    """``example`` is the commonest form of it."""

    students: int
    example: Finding


@dataclass
class Tally:
    title: str
    prompts: Mapping[str, Prompt]
    fractions: list[float] = field(default_factory=list)
    earned: Counter[str] = field(default_factory=Counter)
    possible: Counter[str] = field(default_factory=Counter)
    unmarked: set[str] = field(default_factory=set)
    votes: dict[str, Counter[str]] = field(default_factory=lambda: defaultdict(Counter))
    wrong_answers: Counter[tuple[str, str]] = field(default_factory=Counter)
    findings: dict[tuple[str, str], list[Finding]] = field(default_factory=lambda: defaultdict(list))

    def add(self, standing: Standing) -> None:
        if standing.score is not None and standing.max_score > standing.pending:
            self.fractions.append(standing.score / (standing.max_score - standing.pending))
        self._add_questions(standing)
        for mark in standing.report.marks if standing.report else []:
            self._count(f"Workbook: {mark.item}", mark.score, mark.max_score - mark.pending)
        # By item and not by sheet, since students rename sheets; each student counts once.
        findings = standing.report.findings if standing.report else []
        for key, finding in {(each.item, each.kind): each for each in findings}.items():
            if finding.kind not in {"empty", *DOUBTS}:
                self.findings[key].append(finding)

    def _add_questions(self, standing: Standing) -> None:
        answers = standing.assessment.result.answers if standing.assessment.result else {}
        for line in standing.replies:
            prompt = self.prompts.get(line.name, _NO_PROMPT)
            if (letter := letter_in(answers.get(line.name))) in prompt.options:
                self.votes[line.name][letter] += 1
            if line.points is None:
                self.unmarked.add(line.name)
            elif not prompt.is_prediction:
                self._count(line.name, line.points, line.max_points)
                is_wrong = not line.points and not line.is_by_hand and not line.message.startswith("Not answered")
                if is_wrong and line.message and not prompt.options:
                    self.wrong_answers[line.name, line.message[:200]] += 1

    def _count(self, item: str, points: float, most: float) -> None:
        # A Counter adds fractions as readily as whole numbers.
        self.earned.update({item: points})
        self.possible.update({item: most})

    def in_words(self, name: str) -> str:
        """The sentence that asks, after the question's name."""
        sentences = re.split(r"(?<=[.?])\s+", as_text(self.prompts.get(name, _NO_PROMPT).text))
        asking = [each for each in sentences if each.endswith("?") or each.startswith(("Complete", "Explain"))]
        words = shorten((asking or sentences[-1:])[0], 130, placeholder="…")
        return words if name.startswith(GUIDED) else f"{name}: {words}" if words else name

    @property
    def histogram(self) -> list[int]:
        bins = Counter(min(max(int(fraction * _BINS), 0), _BINS - 1) for fraction in self.fractions)
        return [bins[number] for number in range(_BINS)]

    @property
    def polls(self) -> list[Poll]:
        return [Poll(prompt, self.votes[name]) for name, prompt in self.prompts.items() if name in self.votes]

    @property
    def hardest(self) -> list[tuple[float, str]]:
        shares = sorted((self.earned[item] / most, item) for item, most in self.possible.items() if most)
        # Until a written item is marked, only its blank answers have a score.
        return [(share, item) for share, item in shares if share < 1 and item not in self.unmarked][:_LONGEST_LIST]

    @property
    def slips(self) -> list[Slip]:
        return sorted(self._slips(), key=lambda slip: (-slip.students, slip.example.item))[:_LONGEST_LIST]

    @property
    def commonest_answers(self) -> list[tuple[tuple[str, str], int]]:
        return self.wrong_answers.most_common(_LONGEST_LIST)

    def _slips(self) -> Iterator[Slip]:
        for (item, kind), findings in self.findings.items():
            # A sheet's name or a piece of text might tell whose formula it is.
            anonymous = [each for each in findings if not set(each.formula + each.message) & set('!["')]
            forms = Counter(each.formula for each in anonymous)
            plain = Finding("", "", kind, f"{item}: {kind.replace('_', ' ')}.", item)
            yield Slip(len(findings), max(anonymous, key=lambda each: forms[each.formula], default=plain))
