"""How a class did in one lesson."""

from collections import Counter
from dataclasses import dataclass, field

from courseware.course.results.standings import Standing
from courseware.notebook.session import WORKBOOK

__all__: list[str] = []

_BINS = 10
_LONGEST_LIST = 8


@dataclass
class Tally:
    title: str
    fractions: list[float] = field(default_factory=list)
    earned: Counter[str] = field(default_factory=Counter)
    possible: Counter[str] = field(default_factory=Counter)
    mistakes: Counter[tuple[str, str]] = field(default_factory=Counter)
    unmarked: set[str] = field(default_factory=set)

    def add(self, standing: Standing) -> None:
        if standing.score is not None and standing.max_score > standing.pending:
            self.fractions.append(standing.score / (standing.max_score - standing.pending))
        for line in standing.lines if standing.assessment.result else []:
            if line.points is None:
                self.unmarked.add(f"Notebook: {line.name}")
            elif line.name != WORKBOOK:
                self._count(f"Notebook: {line.name}", line.points, line.max_points)
                if not line.points and line.message and not line.message.startswith("Not answered"):
                    self.mistakes[f"Notebook: {line.name}", line.message[:160]] += 1
        for mark in standing.report.marks if standing.report else []:
            self._count(f"Workbook: {mark.item}", mark.score, mark.max_score - mark.pending)
        # By item and not by sheet, since students rename sheets; each student counts once.
        findings = standing.report.findings if standing.report else []
        slips = {(f"Workbook: {each.item}", each.kind.replace("_", " ")) for each in findings if each.kind != "empty"}
        self.mistakes.update(sorted(slips))

    def _count(self, item: str, points: float, most: float) -> None:
        # A Counter adds fractions as readily as whole numbers.
        self.earned.update({item: points})
        self.possible.update({item: most})

    @property
    def histogram(self) -> list[int]:
        bins = Counter(min(max(int(fraction * _BINS), 0), _BINS - 1) for fraction in self.fractions)
        return [bins[number] for number in range(_BINS)]

    @property
    def hardest(self) -> list[tuple[float, str]]:
        shares = sorted((self.earned[item] / most, item) for item, most in self.possible.items() if most)
        # Until a written item is marked, only its blank answers have a score.
        return [(share, item) for share, item in shares if share < 1 and item not in self.unmarked][:_LONGEST_LIST]

    @property
    def commonest(self) -> list[tuple[tuple[str, str], int]]:
        return self.mistakes.most_common(_LONGEST_LIST)
