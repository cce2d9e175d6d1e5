"""Every flag of the term, open or decided, kept so that the marking page need not work the term out to list them."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any

from courseware.course.folder import Course
from courseware.course.intake.attempts import File
from courseware.course.record.database import transaction
from courseware.course.record.flags import Flag
from courseware.course.record.roster import Person, Roster
from courseware.course.results.standings import Standing
from courseware.course.settings import Rules, Settings
from courseware.course.storage import fingerprint

__all__: list[str] = []

_MOST_FILES = 9


@dataclass(frozen=True)
class Case:
    """A flag, with what a person needs to decide it.

    Attributes
    ----------
    entry, result
        The submission's name in the gradebook, and the key of its workbook's report.
    files
        The name and the stored copy of each file that is worth opening.
    facts
        Headings, each with a sentence.
    pair, swap
        Who would be a pair; and whose each sender's work would be, if two students' files were swapped.
    is_raised
        False once a pair or an owner has made it go away. It is kept so that this can be undone.
    """

    flag: Flag
    lesson: str
    student: str
    entry: str
    result: str
    files: list[list[str]]
    facts: list[list[str]]
    pair: list[str]
    swap: dict[str, list[str]]
    is_raised: bool = True

    def owners(self, rules: Rules) -> dict[str, list[str]]:
        """Those that the settings give to the senders whom it concerns."""
        senders = [self.flag.sender, *self.swap] if self.flag.kind in ("identity", "stranger") else []
        return {sender: rules.owners[sender] for sender in senders if sender in rules.owners}

    def is_paired(self, rules: Rules) -> bool:
        return bool(self.pair) and self.pair in map(sorted, rules.pairs)


@dataclass(frozen=True)
class Docket:
    """``people`` has the id, name and lessons of each who may own work. ``basis`` is what it was worked out from."""

    cases: list[Case]
    people: list[dict[str, Any]]
    basis: str


def read_docket(course: Course) -> Docket:
    stored = course.recall("docket", {"cases": [], "people": [], "basis": ""})
    return replace(Docket(**stored), cases=[Case(**each | {"flag": _flag(each["flag"])}) for each in stored["cases"]])


def _flag(stored: dict[str, Any]) -> Flag:
    flag = Flag(**stored)
    return replace(flag, file=File(*flag.file), cells=tuple(flag.cells), others=tuple(flag.others))


def basis_of(course: Course, settings: Settings) -> str:
    """What can raise or clear a flag between one grading and the next, apart from a decision on that flag."""
    with transaction(course, to_write=False) as database:
        overridden = database.execute(
            """SELECT g.id, g.needs_manual_grade FROM grade g JOIN base_cell c ON c.id = g.cell_id
            WHERE g.manual_score IS NOT NULL AND c.type = 'GradeCell' AND (c.notebook_id, c.name) NOT IN (
                SELECT notebook_id, name FROM base_cell WHERE type = 'SolutionCell') ORDER BY g.id"""
        ).fetchall()
    return fingerprint(repr([settings.rules, overridden]))


def keep_docket(course: Course, settings: Settings, roster: Roster, standings: Sequence[Standing]) -> None:
    cases = {each.flag.id: each for each in _cases(standings, roster)}
    for earlier in read_docket(course).cases:
        rules, now = settings.rules.get(earlier.lesson, Rules()), cases.get(earlier.flag.id)
        if earlier.is_paired(rules) or earlier.owners(rules):
            cases[earlier.flag.id] = replace(now or earlier, pair=earlier.pair, swap=earlier.swap, is_raised=bool(now))
    lessons: dict[Person, list[str]] = {each: [] for each in roster.people if each.is_enrolled or not roster.is_known}
    for each in standings:
        lessons.get(each.person, []).append(each.lesson)
    people = [{"id": person.id, "name": person.name, "lessons": own} for person, own in lessons.items()]
    course.remember("docket", asdict(Docket(list(cases.values()), people, basis_of(course, settings))))


def _cases(standings: Sequence[Standing], roster: Roster) -> Iterator[Case]:
    by_id = {(each.lesson, each.person.id): each for each in standings}
    for standing in standings:
        # A written answer that changed after its mark waits in its own question's queue.
        written = {each.cell for each in standing.assessment.questions if each.is_written}
        for flag in [*standing.flags, *standing.decided]:
            if flag.kind != "recheck" or flag.about.split()[0] not in written:
                others = {name: by_id.get((standing.lesson, name)) for name in flag.others}
                yield _case(flag, standing, others, roster)


def _case(flag: Flag, standing: Standing, others: Mapping[str, Standing | None], roster: Roster) -> Case:
    members = standing.submission.dossier.members
    facts = [["This submission", _described(standing)]] if flag.kind in ("identity", "stranger") else []
    for name, other in others.items():
        person = other.person if other else roster.with_id(name, standing.lesson)
        facts.append([_called(person) if person else name, _compared(other, standing)])
    return Case(
        flag,
        standing.lesson,
        ", ".join(map(_called, members)),
        standing.entry,
        standing.submission.key("workbook"),
        _files(flag, standing, [each for each in others.values() if each]),
        facts,
        sorted({*others, *(each.id for each in members)}) if others else [],
        _swap(flag, standing, list(others.values())),
    )


def _called(person: Person) -> str:
    return f"{person.name} ({person.id})" if person.name else person.id


def _described(standing: Standing) -> str:
    sender = standing.submission.last.sender
    typed = {kind: part.found.typed_id for kind, part in standing.submission.parts.items()}
    ids = [f"The {kind} carries " + (f"the id '{text}'." if text else "no id.") for kind, text in typed.items()]
    return " ".join([f"Sent by {sender.student}" + f" ({sender.name})" * bool(sender.name) + ".", *ids])


def _compared(other: Standing | None, standing: Standing) -> str:
    if other is None:
        return "Handed in nothing for this lesson."
    own = {part.content for part in standing.submission.parts.values()}
    same = [kind for kind, part in other.submission.parts.items() if part.content in own]
    return " ".join([_described(other), *(f"The two {kind}s are the very same file." for kind in same)])


def _files(flag: Flag, standing: Standing, others: list[Standing]) -> list[list[str]]:
    files = [flag.file, *(part.file for each in [standing, *others] for part in each.submission.parts.values())]
    if flag.kind in ("unreadable", "doubt"):
        files += standing.submission.last.files
    return [[file.label, file.content] for file in dict.fromkeys(files) if file.content and file.name][:_MOST_FILES]


def _swap(flag: Flag, standing: Standing, others: list[Standing | None]) -> dict[str, list[str]]:
    """Only where each of two has the other's id, in work that is not the same."""
    if len(others) != 1 or not (other := others[0]):
        return {}
    theirs = [each for each in [*other.flags, *other.decided] if each.others == (standing.person.id,)]
    if not theirs or theirs[0].about == flag.about:
        return {}
    return {flag.sender: [other.person.id], theirs[0].sender: [standing.person.id]}
