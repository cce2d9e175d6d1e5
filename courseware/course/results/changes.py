"""changes.csv: each grade that a run changed, and why."""

from collections.abc import Iterator
from typing import Any

from courseware.course.record.assessment import BY_HAND
from courseware.course.results.standings import Standing
from courseware.course.results.tables import as_csv
from courseware.course.results.term import Term
from courseware.course.storage import fingerprint, write_whole

__all__: list[str] = []

_HEADINGS = ("student", "lesson", "name", "before", "after", "max_before", "max_after", "why")
_CAUSES = {
    "work": "Other files count now.",
    "points": "The questions or their points changed.",
    "hand": "Marks by hand changed.",
    "penalty": "The late penalty changed.",
    "excused": "An excusal changed.",
}


def write_changes(term: Term) -> int:
    """Compare with the run before, and give the number of changes. Do this last: it is what ends a run."""
    now: dict[str, dict[str, Any]] = {}
    for each in term.standings:
        now.setdefault(each.lesson, {})[each.person.id] = _basis(each)
    rows = list(_changes(term, term.course.recall("grades", {}), now))
    write_whole(term.course.results / "changes.csv", as_csv([_HEADINGS, *rows]))
    term.course.remember("grades", now)
    return len(rows)


def _basis(standing: Standing) -> dict[str, Any]:
    """A grade, and what it rests on."""
    marks = standing.report.marks if standing.report else []
    by_hand = [
        (each.name, round((each.points or 0) / (each.max_points or 1), 4)) for each in standing.lines if each.is_by_hand
    ]
    return {
        "grade": [standing.score, standing.max_score],
        "work": fingerprint(
            *sorted(part.content for part in standing.submission.parts.values()),
            *standing.submission.companions.values(),
        ),
        "points": fingerprint(repr(standing.assessment.questions)),
        "hand": fingerprint(repr([by_hand, [(each.item, each.score) for each in marks if each.reason == BY_HAND]])),
        "penalty": standing.lateness.penalty,
        "excused": standing.is_excused,
    }


def _changes(term: Term, before: dict[str, Any], now: dict[str, Any]) -> Iterator[tuple[Any, ...]]:
    for each in term.standings:
        earlier, current = before.get(each.lesson, {}), now[each.lesson]
        # An export can give a person a better id.
        former = [name for name in each.person.aliases if name not in current]
        old = next((earlier.pop(name) for name in [each.person.id, *sorted(former)] if name in earlier), None)
        new = current[each.person.id]
        if not old or old["grade"] != new["grade"]:
            score, most = old["grade"] if old else (None, None)
            yield each.person.id, each.lesson, each.person.name, score, each.score, most, each.max_score, _why(old, new)
    for lesson, left in before.items():
        for student, old in left.items():
            score, most = old["grade"]
            yield student, lesson, "", score, None, most, None, "The work counts for another student or lesson now."


def _why(old: dict[str, Any] | None, new: dict[str, Any]) -> str:
    if old is None:
        return "First graded."
    if "work" not in old:
        return "It differs from the grade before the course was migrated, which kept no reasons."
    causes = [cause for name, cause in _CAUSES.items() if old.get(name, new[name]) != new[name]]
    return " ".join(causes) or "It was marked again, by another release or with other tests."
