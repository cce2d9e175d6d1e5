"""Every attempt that was ever handed in, with its files. Nothing here is ever taken away."""

import hashlib
import re
import shutil
from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path, PurePosixPath
from typing import Any

from courseware.course.folder import Course
from courseware.course.intake.attempts import Attempt, File
from courseware.course.platforms.senders import Sender

__all__: list[str] = []


@dataclass(frozen=True)
class Download:
    """``id`` follows from its content, and ``name`` is only shown. ``named`` is the lesson given with --lesson."""

    id: str
    name: str
    arrival: int
    attempts: list[Attempt]
    left_out: list[tuple[str, str, str]]
    named: str = ""


class History:
    def __init__(self, course: Course) -> None:
        self._course = course
        paths = (course.store / "history").glob("*.json")
        found = [_download(course.recall(f"history/{path.stem}", None)) for path in paths]
        self.downloads = {each.id: each for each in sorted(found, key=lambda each: (each.arrival, each.id))}

    def path(self, content: str) -> Path:
        return stored_copy(self._course, content)

    def keep_file(self, content: str, original: Path) -> None:
        if not (path := self.path(content)).exists():
            path.parent.mkdir(parents=True, exist_ok=True)
            Path(shutil.copyfile(original, path.with_name("incoming.part"))).replace(path)

    def keep(self, download: Download) -> None:
        attempts = [
            {name: getattr(each, name) for name in ("lesson", "order", "is_aside", "doubts")}
            | {"sender": each.sender._asdict(), "files": [file._asdict() for file in each.files]}
            for each in download.attempts
        ]
        self._course.remember(f"history/{download.id}", vars(download) | {"attempts": attempts})
        self.downloads[download.id] = download

    def attempts(self) -> list[Attempt]:
        """Each once, however many downloads held it."""
        found: dict[str, Attempt] = {}
        for download in self.downloads.values():
            for attempt in download.attempts:
                found[attempt.id] = _merged(found[attempt.id], attempt) if attempt.id in found else attempt
        return list(found.values())


def stored_copy(course: Course, content: str) -> Path:
    return course.store / "history" / "files" / content


def _merged(first: Attempt, again: Attempt) -> Attempt:
    """It is late only if every download says so, since the platform may have granted an extension meanwhile."""
    sender = first.sender._replace(late=first.sender.late and again.sender.late)
    order = min(filter(None, [first.order, again.order]), default="")
    return replace(first, sender=sender, order=order, is_aside=first.is_aside and again.is_aside)


def _download(stored: dict[str, Any]) -> Download:
    attempts = [_attempt(each, stored["arrival"]) for each in stored["attempts"]]
    return replace(Download(**stored), attempts=attempts)


def _attempt(stored: dict[str, Any], arrival: int) -> Attempt:
    sender = Sender(**stored["sender"] | {"people": tuple(map(tuple, stored["sender"]["people"]))})
    files = tuple(File(**file) for file in stored["files"])
    return replace(Attempt(**stored), sender=sender, files=files, doubts=tuple(stored["doubts"]), arrival=arrival)


def content_name(path: Path, label: str) -> str:
    """The name of a file's copy: its digest, and its suffix so that a person can open it."""
    with path.open("rb") as file:
        digest = hashlib.file_digest(file, "sha256").hexdigest()[:24]
    suffix = PurePosixPath(label).suffix.lower()
    return digest + (suffix if re.fullmatch(r"\.(ipynb|xls[xmb]?|ods|numbers|pdf|docx?|zip|png|jpe?g)", suffix) else "")


def in_order(attempts: Iterable[Attempt]) -> list[Attempt]:
    """From first to last by the platform's own order. Only where that does not tell, by when they were first graded."""

    def clock(attempt: Attempt) -> tuple[str, bool]:
        return attempt.sender.platform, bool(attempt.order)

    by_arrival = sorted(attempts, key=lambda each: (each.arrival, each.order, each.id))
    by_order = sorted(by_arrival, key=lambda each: each.order)
    queues = {own: iter([each for each in by_order if clock(each) == own]) for own in set(map(clock, by_order))}
    return [next(queues[clock(each)]) for each in by_arrival]
