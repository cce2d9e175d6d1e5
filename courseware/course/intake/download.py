"""Telling whose each file of a download is, however it was packed."""

import re
from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path, PurePosixPath

from courseware.course.folder import MANIFEST
from courseware.course.intake.unpacking import Found, Kind, kind_of, unpack
from courseware.course.platforms import moodle
from courseware.course.platforms.registry import origins_in
from courseware.course.platforms.senders import Origin, Sender, iso_time
from courseware.sheets.reading.container import PAGE_HOLDS_NO_WORK, is_lesson_page

__all__: list[str] = []

WORK = ("notebook", "workbook", "refused")
NO_OWNER = "Its owner cannot be told from its name."


@dataclass(frozen=True)
class Incoming:
    """One file.

    Attributes
    ----------
    label
        Its path in the download, through any zips.
    name
        Its path as the student had it.
    batch
        The folder or zip that holds the whole class, of which a download may have several.
    order
        Sorts, as text, by when it was sent; empty where nothing tells.
    """

    label: str
    name: str
    path: Path
    kind: Kind
    sender: Sender | None
    batch: str = ""
    order: str = ""
    remark: str = ""


def collect(submissions: Path, staging: Path, lesson_ids: Collection[str]) -> list[Incoming]:
    """Every file of a folder or zip. Zips are unpacked into ``staging``."""
    if (submissions / MANIFEST).exists():
        submissions /= "submitted"
    kinds = {file: kind_of(file) for file in unpack(submissions, staging)}
    sorter = _Sorter(kinds, lesson_ids, {submissions.stem, "submitted", "submissions"})
    files = list(sorter.sort([file for file, kind in kinds.items() if kind != "clutter"], 0))
    clutter = [("/".join(file.parts), file.path) for file, kind in kinds.items() if kind == "clutter"]
    return files + [Incoming(at, at, path, "clutter", None, remark="A system or lock file.") for at, path in clutter]


@dataclass(frozen=True)
class _Sorter:
    kinds: dict[Found, Kind]
    lesson_ids: Collection[str]
    usual_names: set[str]

    def sort(self, files: list[Found], depth: int) -> Iterator[Incoming]:
        groups = _by_name(files, depth)
        origins = self._origins(groups, depth)
        with_work = sum(any(self.kinds[file] in WORK for file in group) for group in groups.values())
        for name, group in groups.items():
            if name not in origins and self._holds_a_class(name, group, depth, is_alone=with_work == 1):
                yield from self.sort(group, depth + 1)
            else:
                yield from (self._incoming(file, depth, origins.get(name)) for file in group)

    def _origins(self, groups: dict[str, list[Found]], depth: int) -> dict[str, Origin]:
        return origins_in({name: None if _is_folder(each[0], depth) else each[0].path for name, each in groups.items()})

    def _holds_a_class(self, name: str, group: list[Found], depth: int, *, is_alone: bool) -> bool:
        if any(len(file.parts) < depth + 2 for file in group):
            return False
        work = [file for file in group if self.kinds[file] in WORK]
        inside = set(_by_name(work, depth + 1))
        origins = self._origins(_by_name(group, depth + 1), depth + 1)
        senders = [origin.sender.student for each, origin in origins.items() if each in inside]
        is_download = 2 * len(senders) > len(inside) and (is_alone or len(set(senders)) > 1)
        lessons = {re.sub(r"-hand-in.*\.zip$", "", each) for each in inside}
        holds_folders = all(len(file.parts) > depth + 2 for file in work) and lessons.isdisjoint(self.lesson_ids)
        is_a_lessons = name in self.lesson_ids or bool(re.fullmatch(r"lesson[ _]?\d+(\.zip)?", name, re.IGNORECASE))
        is_usual = len(inside) > 1 or name in self.usual_names
        return is_download or is_a_lessons or (bool(work) and holds_folders and is_alone and is_usual)

    def _incoming(self, file: Found, depth: int, origin: Origin | None) -> Incoming:
        kind, (name, *inner) = self.kinds[file], file.parts[depth:]
        label, batch = "/".join(file.parts), "/".join(file.parts[:depth])
        remark = file.problem or (_why_no_work(file.path) if kind == "other" else "")
        if origin:
            own_name = "/".join(filter(None, [origin.file, *inner]))
            order = _packed(file, depth) if origin.sender.platform == moodle.NAME else origin.order
            remark = "The platform's receipt." if origin.is_receipt else remark
            return Incoming(label, own_name, file.path, kind, origin.sender, batch, order, remark)
        loose = Incoming(label, "/".join([name, *inner]), file.path, kind, None, batch, remark=remark)
        if _is_folder(file, depth):
            return replace(loose, name="/".join(inner), sender=Sender(name))
        return by_file_name(loose, self.lesson_ids)


def _why_no_work(path: Path) -> str:
    with suppress(OSError), path.open("rb") as file:
        if is_lesson_page(file.read(4096)):
            return PAGE_HOLDS_NO_WORK
    return "Neither a notebook nor a workbook."


def _packed(file: Found, depth: int) -> str:
    """Moodle's names have no time, so the date in its zip stands in. One in a student's own zip does not."""
    return file.packed[1] if file.packed and file.packed[0] <= depth else ""


def _by_name(files: list[Found], depth: int) -> dict[str, list[Found]]:
    groups: dict[str, list[Found]] = {}
    for file in files:
        groups.setdefault(file.parts[depth], []).append(file)
    return groups


def _is_folder(file: Found, depth: int) -> bool:
    return len(file.parts) > depth + 1 and not file.parts[depth].lower().endswith(".zip")


def by_file_name(file: Incoming, lesson_ids: Collection[str]) -> Incoming:
    """A loose file is taken to be named after its student, as in student01.zip or student01_03_sir (2).xlsx."""
    name, _, inner = file.name.partition("/")
    stem = re.sub(r"\(\d+\)$|-hand-in| - Copy$", "", PurePosixPath(name).stem)
    for lesson_id in lesson_ids:
        stem = re.sub(rf"{re.escape(lesson_id)}(-\d$)?", "", stem)
    if not inner and file.kind not in WORK:
        return replace(file, sender=None)
    student = stem.strip(" _-")
    return replace(file, sender=Sender(student)) if student else replace(file, sender=None, remark=NO_OWNER)


def noted_time(file: Incoming) -> str:
    """The time in the timestamp.txt that nbgrader's exchange writes, which is in UTC unless it says otherwise."""
    with suppress(OSError, ValueError):
        time = iso_time(file.path.read_text(encoding="utf-8")[:100].strip())
        return time if not time or re.search(r"[+-]\d\d:\d\d$", time) else f"{time}+00:00"
    return ""
