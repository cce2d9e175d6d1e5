"""What needs a person. A flag keeps its id for as long as its evidence stays the same."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

from courseware.course.intake.attempts import File
from courseware.course.platforms import moodle
from courseware.course.record.roster import Person, Roster
from courseware.course.record.submissions import Part, Submission
from courseware.course.settings import DISMISSED
from courseware.course.storage import fingerprint
from courseware.sheets.personal import plain_id

__all__: list[str] = []

Kind = Literal["unreadable", "pending", "identity", "stranger", "doubt", "recheck"]
MARKED = ("unreadable", "pending")
"""The kinds that points settle. The others are dismissed."""


@dataclass(frozen=True)
class Flag:
    """One thing to decide.

    Attributes
    ----------
    sender
        The id that the download gave, which is what an owner is assigned to.
    about
        What tells it from the file's other flags of its kind, in words that no release will change.
    worth
        The most points that a decision can give.
    cells
        The gradebook's cells whose marking by hand settles it too.
    others
        The other students whom it concerns.
    """

    id: str
    kind: Kind
    message: str
    sender: str
    file: File
    about: str
    worth: float = 0
    cells: tuple[str, ...] = ()
    others: tuple[str, ...] = ()

    def is_settled_by(self, verdict: float | str | None) -> bool:
        return isinstance(verdict, int | float) if self.kind in MARKED else verdict == DISMISSED


def flag_on(
    part: Part,
    kind: Kind,
    message: str,
    about: str,
    worth: float = 0,
    cells: Sequence[str] = (),
    others: Sequence[str] = (),
) -> Flag:
    sender = part.attempt.sender.student
    digest = fingerprint(part.attempt.lesson, sender, part.content, about)[:8]
    return Flag(f"{kind}-{digest}", kind, message, sender, part.file, about, worth, tuple(cells), tuple(others))


def identity_flags(submissions: Sequence[Submission], roster: Roster) -> list[list[Flag]]:
    """For each, the evidence of work that carries someone else's id, or is nobody's. It draws no conclusion."""
    users: dict[tuple[str, str], list[Submission]] = defaultdict(list)
    for each in submissions:
        for typed in {plain_id(part.found.typed_id) for part in each.parts.values()} - {""}:
            users[each.lesson, typed].append(each)
    by_person: dict[Person, list[Submission]] = defaultdict(list)
    for each in submissions:
        by_person[each.dossier.members[0]].append(each)
    return [
        [*_borrowed_ids(each, users, roster), *_strangers(each, roster), *_namesakes(each, by_person)]
        for each in submissions
    ]


def _namesakes(submission: Submission, by_person: dict[Person, list[Submission]]) -> Iterator[Flag]:
    """Without its worksheets, Moodle's students are known from one lesson to the next by name alone."""
    person = submission.dossier.members[0]
    own, first = (
        {plain_id(p.found.typed_id) for p in each.parts.values()} - {""} for each in (submission, by_person[person][0])
    )
    if submission.last.sender.platform == moodle.NAME and not person.is_enrolled and own and first and not own & first:
        message = f"It carries the id '{min(own)}', and other work under this name '{min(first)}'."
        message += " If these are two people, give Moodle's worksheets."
        yield flag_on(next(iter(submission.parts.values())), "doubt", message, "namesake")


def _borrowed_ids(
    submission: Submission, users: dict[tuple[str, str], list[Submission]], roster: Roster
) -> Iterator[Flag]:
    partners = submission.dossier.partners
    for kind, part in submission.parts.items():
        typed = plain_id(part.found.typed_id)
        owner = roster.with_id(part.found.typed_id.strip(), submission.lesson) if typed else None
        if not typed or owner in partners or any(typed in map(plain_id, each.aliases) for each in partners):
            continue
        # Those who once handed in together may share that attempt's files.
        alike = [each for each in users[submission.lesson, typed][:50] if part.attempt not in each.dossier.attempts]
        sharers = sorted(person.id for each in alike for person in each.dossier.members if person not in partners)
        if others := [owner.id] if owner else sharers[:5]:
            whose = f"another student's ({owner.id})" if owner else f"also in the work of {', '.join(others)}"
            yield flag_on(
                part, "identity", f"The {kind} carries the id '{typed}', which is {whose}.", typed, others=others
            )


def _strangers(submission: Submission, roster: Roster) -> Iterator[Flag]:
    sender, part = submission.last.sender, next(iter(submission.parts.values()))
    part = part._replace(file=part.file._replace(content="", result=""))  # it is about the sender, not the file
    for person in submission.dossier.members:
        if sender.is_group and sender.student in person.aliases:
            message = (
                f"{sender.student} is a group; list its members on the marking page, or under 'groups' in the settings."
            )
            yield flag_on(part, "stranger", message, person.id)
        elif roster.is_known and not person.is_enrolled:
            who = f"{person.id} ({person.name})" if person.name else person.id
            message = f"{who} is in no export; say who that is on the marking page, or under 'owners' in the settings."
            yield flag_on(part, "stranger", message, person.id)
