"""Recording what a person decided. Each decision is a line in the settings file, where it can be undone."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import tomlkit
from filelock import BaseFileLock, FileLock

from courseware.course.folder import Course
from courseware.course.record.flags import MARKED, Flag
from courseware.course.settings import DISMISSED, SETTINGS_FILE, pairs_in, parse_settings, settings_text
from courseware.course.storage import write_whole
from courseware.errors import CoursewareError

__all__: list[str] = []


def dismiss(course: Course, flag: Flag) -> None:
    if flag.kind in MARKED:
        raise CoursewareError(f"This needs points, from 0 to {flag.worth:g}, and cannot be dismissed.")
    with _editing(course, "decided") as decided:
        decided[flag.id] = DISMISSED


def give_points(course: Course, flag: Flag, points: float) -> None:
    """Mark what could not be verified, or could not be read."""
    if flag.kind not in MARKED or not 0 <= points <= flag.worth:
        raise CoursewareError(f"The points must be from 0 to {flag.worth:g}, but got {points:g}.")
    with _editing(course, "decided") as decided:
        decided[flag.id] = points


def reopen(course: Course, flag_id: str) -> None:
    with _editing(course, "decided") as decided:
        decided.pop(flag_id, None)


def part_pair(course: Course, lesson: str, students: Sequence[str]) -> None:
    with _editing(course, "lessons", lesson) as rules:
        rules["pairs"] = [
            pair for pair in pairs_in(rules.unwrap().get("pairs", [])) if sorted(pair) != sorted(students)
        ]


def accept_pair(course: Course, lesson: str, students: Sequence[str]) -> None:
    with _editing(course, "lessons", lesson) as rules:
        if any(not isinstance(each, list) for each in rules.get("pairs", [])):  # one pair, written without its list
            rules["pairs"] = pairs_in(rules.unwrap()["pairs"])
        if sorted(students) not in rules.setdefault("pairs", []):
            rules["pairs"].append(sorted(students))


def assign_owner(course: Course, lesson: str, sender: str, owners: Sequence[str]) -> None:
    """What the download has from ``sender`` is the work of these students alone. Naming none takes that back."""
    with _editing(course, "lessons", lesson) as rules:
        assigned = rules.setdefault("owners", tomlkit.inline_table())
        if owners:
            assigned[sender] = list(owners)
        else:
            assigned.pop(sender, None)


def lock(course: Course) -> BaseFileLock:
    """Whoever holds it knows that no other marker decides anything meanwhile."""
    course.store.mkdir(exist_ok=True)
    return FileLock(course.store / "settings.lock", is_singleton=True)


@contextmanager
def _editing(course: Course, *headings: str) -> Iterator[Any]:
    """One table of the file. The instructor's comments and layout are kept."""
    with lock(course):
        text = settings_text(course)
        parse_settings(text, course)
        table: Any = tomlkit.parse(text)
        document = table
        for heading in headings:
            if heading in course.lessons:  # the instructor may have named it by its number
                heading = next((name for name in table if course.lesson_named(name) == heading), heading)
            table = table.setdefault(heading, tomlkit.table(is_super_table=heading == "lessons"))
        yield table
        parse_settings(document.as_string(), course)
        write_whole(course.root / SETTINGS_FILE, document.as_string())
