"""The people of the course, as the platform's exports list them."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import asdict, dataclass, field

from courseware.course.folder import Course
from courseware.course.platforms.layout import Enrolment, squeezed

__all__: list[str] = []


@dataclass(eq=False)
class Person:
    """``id`` is what the results call them. ``seats`` has their row in each lesson's Moodle worksheet."""

    id: str
    name: str = ""
    is_enrolled: bool = False
    aliases: set[str] = field(default_factory=set)
    seats: dict[str, Enrolment] = field(default_factory=dict)


def remember_enrolments(course: Course, enrolments: Iterable[Enrolment], lesson: str = "") -> None:
    """Add to the roster. ``lesson`` is the one that a Moodle worksheet is for."""
    stored = course.recall("roster", {})
    rows = stored.setdefault(lesson, {})
    for each in enrolments:
        before = rows.get(each.key, {})
        known = {"ids": before.get("ids", {}) | each.ids, "name": each.name or before.get("name", "")}
        rows[each.key] = asdict(each) | known | {"time": max(each.time, before.get("time", ""))}
    course.remember("roster", stored)


class Roster:
    def __init__(self, course: Course) -> None:
        self.people: list[Person] = []
        self._by_field: dict[tuple[str, str], Person] = {}
        self._index: dict[tuple[str, str], list[Person]] = defaultdict(list)
        for lesson, rows in sorted(course.recall("roster", {}).items()):
            for _, row in sorted(rows.items()):
                self._enrol(Enrolment(**row), lesson)
        self.is_known = bool(self.people)

    def add(self, person: Person) -> Person:
        self.people.append(person)
        self.call(person, [person.id], person.name)
        return person

    def call(self, person: Person, ids: Iterable[str], name: str = "") -> None:
        """Let these find the person too."""
        person.aliases.update(ids)
        person.name = person.name or name
        keys = [key for each in ids for key in (("exact", each), ("loose", _loose(each)))] + _name_keys(name)
        for key in keys:
            if person not in self._index[key]:
                self._index[key].append(person)

    def with_id(self, text: str, lesson: str = "") -> Person | None:
        """The one person who has this id. Spreadsheets drop leading zeros, and people change case."""
        if first := self.seated(lesson, text) or self._by_field.get(("id", text)):
            return first
        found = self._index.get(("exact", text)) or self._index.get(("loose", _loose(text)), [])
        return found[0] if len(found) == 1 else None

    def seated(self, lesson: str, seat: str) -> Person | None:
        return self._by_field.get((f"seat in {lesson}", seat))

    def with_name(self, name: str) -> list[Person]:
        return list(dict.fromkeys(person for key in _name_keys(name) for person in self._index.get(key, [])))

    def find(self, text: str, lesson: str = "") -> Person | None:
        """Whom the instructor means."""
        named = self.with_name(text)
        return self.with_id(text.strip(), lesson) or (named[0] if len(named) == 1 else None)

    def enrolled_as(self, row: Enrolment, lesson: str) -> Person | None:
        if row.seat:
            return self.seated(lesson, row.seat)
        return next((self._by_field[pair] for pair in _fields(row) if pair in self._by_field), None)

    def _enrol(self, row: Enrolment, lesson: str) -> None:
        same = [self._by_field[pair] for pair in _fields(row) if pair in self._by_field]
        if row.seat and not row.ids:
            same = self.with_name(row.name)
            same = same if len(same) == 1 else []
        same = [person for person in same if lesson not in person.seats]
        person = same[0] if same else self.add(Person(row.key, row.name, is_enrolled=True))
        self.call(person, [row.key, *row.ids.values()], row.name)
        self._by_field |= dict.fromkeys(_fields(row), person)
        if row.seat:
            person.seats[lesson] = row
            self._by_field[f"seat in {lesson}", row.seat] = person


def _fields(row: Enrolment) -> list[tuple[str, str]]:
    return [(kind, value.lower() if kind == "email" else value) for kind, value in row.ids.items()]


def _loose(text: str) -> str:
    return text.lstrip("0") if text.isdigit() else " ".join(text.casefold().split())


def _name_keys(name: str) -> list[tuple[str, str]]:
    """Platforms put the surname first or last, and drop what a file's name cannot have."""
    words = sorted(map(squeezed, name.replace(",", " ").split()))
    return [("name", squeezed(name)), ("words", " ".join(words))] if squeezed(name) else []
