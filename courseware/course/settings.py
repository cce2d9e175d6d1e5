"""The instructor's rules and decisions, from the course's settings.toml."""

import json
import math
import re
import tomllib
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from datetime import UTC, date, datetime, time, tzinfo
from difflib import get_close_matches
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo

from courseware.course.folder import Course
from courseware.course.storage import write_whole
from courseware.errors import CoursewareError

__all__: list[str] = []

SETTINGS_FILE = "settings.toml"
DISMISSED = "dismissed"
ATTEMPT_RULES = ("latest", "first", "best", "on time")


@dataclass(frozen=True)
class Rules:
    """All that holds for one lesson. The settings file's comments explain each."""

    attempt: str = "latest"
    late_penalty: float = 0
    late_limit: float = 100
    grace_minutes: float = 0
    hold_pending: bool = False
    guided_points: float | list[float] = 0
    pairs: list[list[str]] = field(default_factory=list)
    groups: dict[str, list[str]] = field(default_factory=dict)
    owners: dict[str, list[str]] = field(default_factory=dict)
    due: datetime | None = None
    extensions: dict[str, float | datetime] = field(default_factory=dict)
    excused: list[str] = field(default_factory=list)
    dropped: list[str] = field(default_factory=list)
    attempts: dict[str, int] = field(default_factory=dict)


@dataclass(frozen=True)
class Settings:
    rules: dict[str, Rules]
    decided: dict[str, float | str]
    zone: tzinfo | None = None

    def in_utc(self, moment: datetime) -> datetime:
        """A time with no offset is in the course's zone."""
        return (moment if moment.tzinfo else moment.replace(tzinfo=self.zone)).astimezone(UTC)


def write_template(root: Path) -> None:
    if not (root / SETTINGS_FILE).exists():
        write_whole(root / SETTINGS_FILE, Path(__file__).with_name(SETTINGS_FILE).read_bytes())


def settings_text(course: Course) -> str:
    """The file, however an editor saved it."""
    write_template(course.root)
    content = (course.root / SETTINGS_FILE).read_bytes()
    try:
        return content.decode(json.detect_encoding(content))
    except UnicodeDecodeError:
        return content.decode("cp1252", "replace")


def read_settings(course: Course) -> Settings:
    return parse_settings(settings_text(course), course)


def parse_settings(text: str, course: Course) -> Settings:
    try:
        stored = tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise CoursewareError(f"{SETTINGS_FILE} cannot be read: {error}.") from None
    shared = _checked(stored, _FOR_COURSE | _FOR_ANY, "")
    lessons, decided, zone = shared.pop("lessons", {}), shared.pop("decided", {}), shared.pop("timezone", None)
    rules = dict.fromkeys(course.lessons, Rules(**shared))
    for name, own in lessons.items():
        lesson = course.lesson_named(name)
        rules[lesson] = _overlaid(rules[lesson], _checked(own, _FOR_LESSON | _FOR_ANY, f" under [lessons.{name}]"))
    return Settings(rules, decided, zone)


def _overlaid(rules: Rules, own: dict[str, Any]) -> Rules:
    """A lesson's own pairs, groups and owners add to the course's."""
    joined = {name: getattr(rules, name) | own.get(name, {}) for name in ("groups", "owners")}
    return replace(rules, **own | joined | {"pairs": rules.pairs + own.get("pairs", [])})


_Reader = Callable[[Any], Any]


def _checked(stored: Mapping[str, Any], forms: Mapping[str, tuple[_Reader, str]], where: str) -> dict[str, Any]:
    values = {}
    for name, value in stored.items():
        if name not in forms:
            advice = next((f"did you mean '{each}'?" for each in get_close_matches(name, forms)), "remove it.")
            advice = "put it under a lesson, such as [lessons.03_sir]." if name in _FOR_LESSON else advice
            advice = "move it above the first heading." if name in _FOR_COURSE else advice
            raise CoursewareError(f"{SETTINGS_FILE} can have no '{name}'{where}; {advice}")
        read, form = forms[name]
        try:
            values[name] = read(value)
        except (ValueError, TypeError, LookupError, AttributeError, OSError):
            raise CoursewareError(f"In {SETTINGS_FILE}, '{name}'{where} must be {form}, but is {value}.") from None
    return values


def _where(fits: Callable[[Any], bool]) -> _Reader:
    def read(value: Any) -> Any:
        if not fits(value):
            raise ValueError(value)
        return value

    return read


def _number(most: float = math.inf) -> _Reader:
    return _where(lambda value: type(value) in (int, float) and 0 <= value <= most and math.isfinite(value))


def _table(read: _Reader) -> _Reader:
    return lambda table: {name: read(value) for name, value in table.items()}


def _names(value: Any) -> list[str]:
    names = value if isinstance(value, list) else [value]
    return [str(_where(lambda name: type(name) in (str, int))(name)) for name in names]


def pairs_in(value: Any) -> list[list[str]]:
    return [_names(each) for each in (value if all(isinstance(each, list) for each in value) else [value])]


def _points(value: Any) -> float | list[float]:
    return list(map(_number(), value)) if isinstance(value, list) else _number()(value)


def _moment(value: Any) -> datetime:
    """A day alone lasts to its end."""
    if isinstance(value, str):
        value = date.fromisoformat(value) if len(value) == len("2026-10-05") else datetime.fromisoformat(value)
    return value if isinstance(value, datetime) else datetime.combine(value, time.max)


def _extension(value: Any) -> float | datetime:
    return _number(3650)(value) if isinstance(value, int | float) else _moment(value)


def _decisions(table: Any) -> dict[str, float | str]:
    flag_id = _where(lambda name: bool(re.fullmatch(r"[a-z]+-[0-9a-f]{8}", name)))
    return {flag_id(name): value if value == DISMISSED else _number()(value) for name, value in table.items()}


_PER_CENT = (_number(100), "a number from 0 to 100")
_FOR_COURSE: dict[str, tuple[_Reader, str]] = {
    "timezone": (ZoneInfo, 'a zone such as "Europe/Paris"'),
    "lessons": (_table(_table(lambda value: value)), "headings such as [lessons.03_sir]"),
    "decided": (_decisions, f'flags\' ids, each with points or "{DISMISSED}"'),
}
_FOR_ANY: dict[str, tuple[_Reader, str]] = {
    "attempt": (_where(ATTEMPT_RULES.__contains__), " or ".join(f'"{rule}"' for rule in ATTEMPT_RULES)),
    "late_penalty": _PER_CENT,
    "late_limit": _PER_CENT,
    "grace_minutes": (_number(10**6), "a number of minutes"),
    "hold_pending": (_where(lambda value: isinstance(value, bool)), "true or false"),
    "guided_points": (_points, "a number of points, or a list with one for each question"),
    "pairs": (pairs_in, 'like [["student01", "student02"]]'),
    "groups": (_table(_names), 'like { "Team A" = ["student01", "student02"] }'),
    "owners": (_table(_names), 'like { "5001" = "student01" }'),
}
_FOR_LESSON: dict[str, tuple[_Reader, str]] = {
    "due": (_moment, "a time such as 2026-10-05 23:59:00"),
    "extensions": (_table(_extension), "days or a time for each student, like { student01 = 3 }"),
    "excused": (_names, 'like ["student01"]'),
    "dropped": (_names, 'like ["log_shape"]'),
    "attempts": (_table(_where(lambda value: type(value) is int and value > 0)), "like { student01 = 1 }"),
}
