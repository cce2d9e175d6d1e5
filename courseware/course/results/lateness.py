"""How late a submission is, and what that costs."""

import math
from datetime import datetime, timedelta
from typing import NamedTuple

from courseware.course.platforms import moodle
from courseware.course.record.roster import Roster
from courseware.course.record.submissions import Submission
from courseware.course.settings import Settings

__all__: list[str] = []


class Lateness(NamedTuple):
    """``days`` counts each that was begun. ``penalty`` is a share of the lesson's points. ``time`` is in UTC."""

    days: int = 0
    penalty: float = 0
    time: datetime | None = None
    is_unknown: bool = False


def lateness_of(
    submission: Submission, roster: Roster, settings: Settings, due: datetime | None, extension: timedelta | None
) -> Lateness:
    """``due`` and ``extension`` are nbgrader's; the settings prevail. A group has its members' longest extension."""
    rules, dossier = settings.rules[submission.lesson], submission.dossier
    due = settings.in_utc(rules.due) if rules.due else due
    granted = [each for name, each in rules.extensions.items() if roster.find(name, dossier.lesson) in dossier.members]
    granted = granted or ([extension / timedelta(days=1)] if extension else [])
    time = _time(submission, settings)
    deadlines = [settings.in_utc(each) for each in granted if isinstance(each, datetime)]
    deadlines += [due + timedelta(days=each) for each in granted or [0] if due and not isinstance(each, datetime)]
    if time and deadlines:
        over = time - max(deadlines)
        days = math.ceil(over / timedelta(days=1)) if over > timedelta(minutes=rules.grace_minutes) else 0
    else:
        # Canvas says that it was late, but not by how much.
        days = int(submission.last.sender.late and not any(granted))
    is_unknown = bool(deadlines) and not days and _may_be_later(submission, settings, time, max(deadlines))
    return Lateness(days, min(days * rules.late_penalty, rules.late_limit) / 100, time, is_unknown)


def _may_be_later(submission: Submission, settings: Settings, time: datetime | None, deadline: datetime) -> bool:
    """Moodle's time is in its worksheet, which may be missing, or older than the attempt."""
    if submission.last.sender.platform != moodle.NAME:
        return False
    attempts = submission.dossier.attempts[: submission.dossier.attempts.index(submission.last) + 1]
    *earlier, packed = (
        settings.in_utc(datetime.fromisoformat(each.order)) if each.order else None for each in attempts
    )
    is_of_another = time is None or any(each and each >= time for each in earlier)
    return is_of_another and (packed is None or packed > deadline)


def _time(submission: Submission, settings: Settings) -> datetime | None:
    text, dossier = submission.last.sender.time, submission.dossier
    if not text and submission.last is dossier.attempts[-1]:  # a Moodle worksheet has the time of the last only
        text = max(
            (each.seats[dossier.lesson].time for each in dossier.members if dossier.lesson in each.seats), default=""
        )
    return settings.in_utc(datetime.fromisoformat(text)) if text else None
