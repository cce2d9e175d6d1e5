"""Feedback on its way back: one zip, named as the platform's bulk upload wants, or folders for nbgrader's exchange."""

import base64
import io
import zipfile
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from functools import partial
from pathlib import Path, PurePosixPath

from courseware.course.intake.attempts import Attempt
from courseware.course.platforms import brightspace, canvas, moodle
from courseware.course.record.history import in_order
from courseware.course.record.roster import Person
from courseware.course.results.attachments import as_notebook, as_workbook
from courseware.course.results.feedback import LessonFeedback
from courseware.course.results.pages import feedback_page, marked_copy
from courseware.course.results.standings import Standing
from courseware.course.results.term import Term
from courseware.course.results.uploads import listed
from courseware.course.storage import safe_name, write_whole
from courseware.course.workers import Progress

__all__: list[str] = []

_PREFIXES = {moodle.NAME: moodle.feedback_prefix, brightspace.NAME: brightspace.feedback_prefix}
_BUTTONS = {
    canvas.NAME: "Re-upload Submissions",
    moodle.NAME: "Upload multiple feedback files in a zip",
    brightspace.NAME: "Add Feedback Files",
}
_BEST_FOR_CANVAS = [".zip", ".xlsx", ".ipynb"]
_RECEIPTS = ("timestamp.txt", "submission_secret.txt")
"""By these the exchange knows which submission a page of feedback is for."""


def write_return(lesson: LessonFeedback, versions: Mapping[str, str], progress: Progress) -> list[str]:
    """``versions`` are those of the feedback pages. Says what to do with the zip."""
    term, name = lesson.term, lesson.lesson
    standings = [each for each in term.standings if each.lesson == name and not each.is_excused]
    if term.settings.rules[name].hold_pending:
        standings = [each for each in standings if not (each.pending or each.flags)]
    by_exchange = _write_for_exchange(term, name, standings)
    platform, places = _places(term, name, standings)
    target, made = term.course.results / "return" / f"{name}.zip", term.course.recall("returns", {})
    now = {place: versions[feedback_page(each)] for place, each in places.items()}
    if not places:
        target.unlink(missing_ok=True)
        return []
    if made.get(name) != now or not target.exists():
        kept = _unchanged(target, {place for place, version in made.get(name, {}).items() if now.get(place) == version})
        term.course.remember("returns", made | {name: {}})
        listing = progress(list(places.items()), "Packing feedback", len(places))
        files = (file for place, each in listing for file in _files(platform, place, each, lesson, kept))
        write_whole(target, _zipped(files))
        term.course.remember("returns", made | {name: now})
    if not platform:
        return [f"To return the feedback by nbgrader's exchange, run: nbgrader release_feedback {name}"] * by_exchange
    reached = {each.submission.dossier for each in places.values()}
    others = listed(each.person.id for each in standings if each.submission.dossier not in reached)
    remark = f"To return the feedback, give {target} to {platform}'s '{_BUTTONS[platform]}'."
    return [remark + f" It cannot reach those who uploaded nothing there: {others}." * bool(others)]


def _write_for_exchange(term: Term, lesson: str, standings: list[Standing]) -> bool:
    """Put each page where `nbgrader release_feedback` looks, for those who submitted that way. Did anyone?"""
    root, pages = term.course.root / "feedback", []
    for standing in standings:
        attempts = (each for each in standing.submission.dossier.attempts if not each.sender.platform)
        own = [each for each in attempts if each.sender.student in standing.person.aliases and _receipts(each)]
        for last in in_order(own)[-1:]:
            folder = root / safe_name(last.sender.student) / lesson
            for name, content in _receipts(last).items():
                write_whole(folder / name, term.history.path(content).read_bytes())
            pages.append(folder / f"{lesson}.html")
            write_whole(pages[-1], _standing_alone(term.course.results / feedback_page(standing)))
    made, now = term.course.recall("exchange", {}), [page.relative_to(root).as_posix() for page in pages]
    for held_back in set(made.get(lesson, [])).difference(now):
        (root / held_back).unlink(missing_ok=True)
    if now != made.get(lesson, []):
        term.course.remember("exchange", made | {lesson: now})
    return bool(pages)


def _receipts(attempt: Attempt) -> dict[str, str]:
    files = {file.name.removeprefix(f"{attempt.lesson}/"): file.content for file in attempt.files if file.content}
    return {name: files[name] for name in _RECEIPTS if name in files} if _RECEIPTS[0] in files else {}


def _standing_alone(page: Path) -> str:
    """The exchange carries the page alone, so the marked workbook goes inside it."""
    text, copy = page.read_text(encoding="utf-8"), marked_copy(page)
    if not copy.exists():
        return text
    address = f"data:application/octet-stream;base64,{base64.b64encode(copy.read_bytes()).decode('ascii')}"
    advice = f"({copy.name}; JupyterLab blocks this link, so download the page and open that)"
    text = text.replace(f"({copy.name})</span>", f"{advice}</span>")
    return text.replace(f'<a href="{copy.name}">', f'<a download="{copy.name}" href="{address}">')


def _places(term: Term, lesson: str, standings: list[Standing]) -> tuple[str, dict[str, Standing]]:
    """Whose feedback goes under each name. Without a platform that takes it in bulk, each student has a folder."""
    attempts = [each for each in term.history.attempts() if each.lesson == lesson and not each.is_aside]
    uploads = in_order(each for each in attempts if each.sender.platform in _BUTTONS)
    if not uploads:
        return "", {f"{each.folder}/": each for each in standings}
    platform = uploads[-1].sender.platform
    uploaders = {each.id: _misled_uploader(term, each) for each in uploads if each.sender.platform == platform}
    swapped = [each for each in uploads if uploaders.get(each.id)]
    places: dict[str, Standing] = {}
    for standing in standings:
        own = [each for each in standing.submission.dossier.attempts if uploaders.get(each.id, standing) is None]
        own += [each for each in swapped if uploaders[each.id] is standing.person]
        own = [each for each in own if each.sender.student in standing.person.aliases] or own
        place = own and _place(last := in_order(own)[-1])
        if place and (place not in places or last.sender.student in standing.person.aliases):
            places[place] = standing
    return platform, places


def _misled_uploader(term: Term, attempt: Attempt) -> Person | None:
    """The student who uploaded work that was then given to another. They must get their own feedback, not that."""
    owners, sender = term.settings.rules[attempt.lesson].owners, attempt.sender
    person = term.roster.with_id(sender.student, attempt.lesson) or term.roster.find(sender.name) if owners else None
    return person if person and any(term.roster.find(name, attempt.lesson) is person for name in owners) else None


def _place(attempt: Attempt) -> str | None:
    labels = [file.label for file in attempt.files]
    if prefix := _PREFIXES.get(attempt.sender.platform):
        return next(filter(None, map(prefix, labels)), None)
    names = sorted(filter(None, map(canvas.attachment, labels)))
    return min(names, key=lambda name: [*_BEST_FOR_CANVAS, _suffix(name)].index(_suffix(name)), default=None)


def _suffix(name: str) -> str:
    return PurePosixPath(name).suffix.lower()


def _files(
    platform: str, place: str, standing: Standing, lesson: LessonFeedback, kept: Mapping[str, bytes]
) -> Iterator[tuple[str, bytes]]:
    page = lesson.term.course.results / feedback_page(standing)
    own = [(f"{page.stem}-feedback.html", page), (marked_copy(page).name, marked_copy(page))]
    files = ((name, path.read_bytes()) for name, path in own if path.exists())
    if platform != canvas.NAME:
        yield from ((place + name, content) for name, content in files)
        return
    makers = {
        ".zip": partial(_zipped, files),
        ".xlsx": partial(as_workbook, standing, lesson),
        ".ipynb": partial(as_notebook, standing, lesson),
    }
    yield place, kept.get(place) or makers.get(_suffix(place), page.read_bytes)()


def _unchanged(target: Path, places: set[str]) -> dict[str, bytes]:
    """Making a workbook anew is slow, so those that would be the same are taken from the last zip."""
    with suppress(OSError, zipfile.BadZipFile), zipfile.ZipFile(target) as archive:
        return {name: archive.read(name) for name in places.intersection(archive.namelist())}
    return {}


def _zipped(files: Iterable[tuple[str, bytes]]) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in files:
            entry = zipfile.ZipInfo(name)
            entry.external_attr = 0o644 << 16
            archive.writestr(entry, content, zipfile.ZIP_STORED if content[:2] == b"PK" else zipfile.ZIP_DEFLATED)
    return buffer.getvalue()
