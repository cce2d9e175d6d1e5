"""Whose each attempt is: one identity for the term, whatever a platform calls a person or a group."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from courseware.course.intake.attempts import Attempt
from courseware.course.intake.contents import Examined
from courseware.course.platforms import brightspace, moodle
from courseware.course.platforms.layout import squeezed
from courseware.course.platforms.senders import Sender
from courseware.course.record.history import in_order
from courseware.course.record.roster import Person, Roster
from courseware.course.settings import Settings
from courseware.sheets.personal import plain_id

__all__: list[str] = []


@dataclass(frozen=True, eq=False)
class Dossier:
    """All the attempts at a lesson, first to last, by one person or by those who handed them in together.

    ``partners`` are the members and whoever else is allowed to work with them. ``was_collected`` says that the lesson
    was handed in for itself by somebody, and did not only come along with another.
    """

    lesson: str
    members: list[Person]
    attempts: list[Attempt]
    partners: set[Person]
    was_collected: bool = False


def dossiers_of(
    attempts: Sequence[Attempt], examined: Mapping[str, Examined], roster: Roster, settings: Settings
) -> list[Dossier]:
    """Senders who are not on the roster are added to it."""
    attempts = sorted(attempts, key=lambda each: (not each.sender.platform, each.lesson, each.sender.student, each.id))
    owners = _Owners(attempts, examined, roster, settings).of_each()
    _make_ids_unique(roster)
    dossiers = []
    for lesson, rules in settings.rules.items():
        own: dict[Person, list[Attempt]] = defaultdict(list)
        for attempt in (each for each in attempts if each.lesson == lesson):
            for person in owners[attempt.id]:
                own[person].append(attempt)
        pairs = [{found for name in pair if (found := roster.find(name, lesson))} for pair in rules.pairs]
        dossiers += _shared(lesson, _with_partners_work(own, pairs, examined), pairs)
    return dossiers


def _with_partners_work(
    own: Mapping[Person, list[Attempt]], pairs: list[set[Person]], examined: Mapping[str, Examined]
) -> dict[Person, list[Attempt]]:
    """Whoever of a pair lacks a notebook or a workbook that the other has worked on gets the attempts of both."""

    def worked(attempts: list[Attempt]) -> set[str]:
        files = (file for attempt in attempts for file in attempt.files)
        return {file.kind for file in files if examined.get(file.content or file.result, Examined()).effort}

    found = dict(own)
    for pair in pairs:
        both = list({attempt.id: attempt for person in pair for attempt in own.get(person, [])}.values())
        found |= {each: both for each in pair if both and (each not in own or worked(own[each]) < worked(both))}
    return found


def _shared(lesson: str, own: dict[Person, list[Attempt]], pairs: list[set[Person]]) -> list[Dossier]:
    was_collected = any(not attempt.is_aside for attempts in own.values() for attempt in attempts)
    members: dict[frozenset[str], list[Person]] = defaultdict(list)
    for person in sorted(own, key=lambda person: person.id):
        members[frozenset(attempt.id for attempt in own[person])].append(person)
    return [
        Dossier(
            lesson,
            people,
            in_order(own[people[0]]),
            set(people).union(*(p for p in pairs if p & set(people))),
            was_collected,
        )
        for people in members.values()
    ]


def _make_ids_unique(roster: Roster) -> None:
    """Moodle's numbers for groups and for participants overlap."""
    taken = set()
    for number, person in enumerate(roster.people):
        if person.id in taken:
            person.id = f"{person.id} {person.name or number}"
            roster.call(person, [person.id])
        taken.add(person.id)


class _Owners:
    def __init__(
        self, attempts: Sequence[Attempt], examined: Mapping[str, Examined], roster: Roster, settings: Settings
    ) -> None:
        self.attempts, self.roster, self.settings = attempts, roster, settings
        self.known: dict[tuple[str, ...], Person] = {}
        self.typed: dict[object, set[str]] = defaultdict(set)
        self.named: set[Person] = set()
        self.carried: dict[str, set[str]] = {}
        senders = defaultdict(set)
        for attempt in attempts:
            handle = _handle(attempt.lesson, attempt.sender)
            found = (examined.get(file.content or file.result) for file in attempt.files)
            self.carried[attempt.id] = {plain_id(each.typed_id) for each in found if each and each.typed_id}
            self.typed[handle] |= self.carried[attempt.id]
            if attempt.sender.platform == moodle.NAME:
                self.typed[roster.seated(attempt.lesson, attempt.sender.student)] |= self.typed[handle]
            senders[*handle[:2], squeezed(attempt.sender.name)].add(handle)
        self.namesakes = {key[-1] for key, handles in senders.items() if len(handles) > 1}

    def of_each(self) -> dict[str, list[Person]]:
        """The settings may name anyone who handed in, so the attempts that they speak of come last."""
        assigned = {each.id: self._assigned(each) for each in self.attempts}
        owners = {each.id: self._senders(each) for each in self.attempts if not assigned[each.id]}
        for each in (each for each in self.attempts if assigned[each.id]):
            people = [
                self.roster.find(name, each.lesson) or self.roster.add(Person(name)) for name in assigned[each.id]
            ]
            owners[each.id] = list(dict.fromkeys(people))
        return owners

    def _assigned(self, attempt: Attempt) -> list[str]:
        lesson, sender = attempt.lesson, attempt.sender
        rules = self.settings.rules[lesson]
        if not (rules.owners or rules.groups):
            return []
        names = {squeezed(sender.name), squeezed(sender.student)} - {""}
        person = self.roster.with_id(sender.student, lesson) if not self._team(lesson, sender) else None
        owners = (
            each
            for name, each in reversed(rules.owners.items())
            if name in (sender.student, sender.name) or (person and self.roster.find(name, lesson) is person)
        )
        return ([] if self._is_own_again(attempt, person) else next(owners, [])) or next(
            (each for name, each in rules.groups.items() if squeezed(name) in names), []
        )

    def _is_own_again(self, attempt: Attempt, sender: Person | None) -> bool:
        """After a swap, a student may hand in their own work, with their own id. That stays theirs."""
        own = set(map(plain_id, sender.aliases)) if sender else set()
        is_own = bool(self.carried[attempt.id]) and self.carried[attempt.id] <= own
        return is_own and not self.typed[_handle(attempt.lesson, attempt.sender)] <= own

    def _senders(self, attempt: Attempt) -> list[Person]:
        lesson, sender = attempt.lesson, attempt.sender
        if sender.people:
            return list(dict.fromkeys(self._listed(name, ids) for name, *ids in sender.people))
        if team := self._team(lesson, sender):
            return team
        handle = _handle(lesson, sender)
        if handle not in self.known:
            found = self._recognised(lesson, sender)
            person = self.known[handle] = found or self.roster.add(Person(sender.student, sender.name))
            self.roster.call(person, [sender.student], sender.name)
            self.typed[person] |= self.typed[handle]
            # Brightspace's number means nothing to an instructor, and a folder's name yields to a platform's ids.
            if person not in self.named and sender.platform == self.attempts[0].sender.platform != brightspace.NAME:
                person.id = sender.student
                self.named.add(person)
        return [self.known[handle]]

    def _listed(self, name: str, ids: list[str]) -> Person:
        found = next(filter(None, map(self.roster.with_id, ids)), None)
        namesakes = [each for each in self.roster.with_name(name) if each.is_enrolled and each not in self.named]
        person = found or (namesakes[0] if len(namesakes) == 1 and len(ids) < 2 else None)
        person = person or self.roster.add(Person(ids[0], name))
        self.roster.call(person, ids, name)
        self.named.add(person)
        return person

    def _team(self, lesson: str, sender: Sender) -> list[Person]:
        """The members of the Moodle group that sent it, if a group did."""
        seated, name = self.roster.seated(lesson, sender.student), squeezed(sender.name)
        if sender.platform != moodle.NAME or not name or seated in self.roster.with_name(sender.name):
            return []
        rows = ((person, person.seats[lesson]) for person in self.roster.people if lesson in person.seats)
        return [person for person, row in rows if name in map(squeezed, row.groups)]

    def _recognised(self, lesson: str, sender: Sender) -> Person | None:
        if sender.platform == moodle.NAME:
            seated = self.roster.seated(lesson, sender.student)
            if seated and (not sender.name or not seated.name or _may_be_called(seated, sender.name)):
                return seated
        if sender.platform in (moodle.NAME, brightspace.NAME):
            return self._by_name(lesson, sender)
        person = self.roster.with_id(sender.student, lesson)
        # Without a roster to say otherwise, ids that differ by case are two people's.
        return person if person and (person.is_enrolled or sender.student in person.aliases) else None

    def _by_name(self, lesson: str, sender: Sender) -> Person | None:
        """Namesakes are told apart by the ids typed in their work."""
        handle = _handle(lesson, sender)
        named = self.roster.with_name(sender.name)
        if len(named) != 1 or squeezed(sender.name) in self.namesakes:
            named = [each for each in named if self.typed[handle] & {*map(plain_id, each.aliases), *self.typed[each]}]
        if len(named) != 1 or any(named[0] is each and other[:2] == handle[:2] for other, each in self.known.items()):
            return None
        return named[0]


def _may_be_called(person: Person, name: str) -> bool:
    """Allows for accents that a spreadsheet program spoilt, and for a middle name."""
    own, other = ({squeezed(word) for word in each.replace(",", " ").split()} for each in (person.name, name))
    return bool(own & other) or not (person.name + name).isascii()


def _handle(lesson: str, sender: Sender) -> tuple[str, ...]:
    return sender.platform, lesson * (sender.platform == moodle.NAME), sender.student
