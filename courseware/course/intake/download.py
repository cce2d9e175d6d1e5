"""Unpacking what was handed in, and telling each file's kind and sender. The originals are only read."""

import re
import unicodedata
import zipfile
from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import count
from pathlib import Path, PurePosixPath
from typing import Literal, NamedTuple

from courseware.course.folder import MANIFEST
from courseware.course.platforms.senders import Sender, sender_of, usernames_in
from courseware.errors import CoursewareError
from courseware.lessons.recognising import WORKBOOK_SUFFIXES

__all__: list[str] = []

MAX_DOWNLOAD_BYTES, MAX_DOWNLOAD_FILES = 8 * 2**30, 50_000
MAX_STUDENT_ZIP_BYTES, MAX_STUDENT_ZIP_FILES = 200 * 2**20, 2_000
_DEEPEST_ZIP = 4
_OFFICE_PARTS = {"[Content_Types].xml", "mimetype"}

Kind = Literal["notebook", "workbook", "refused", "timestamp", "other", "clutter"]


@dataclass(frozen=True)
class Incoming:
    """One file. ``label`` is its path in the download, through any zips; ``path`` is where it can be read."""

    label: str
    path: Path
    kind: Kind
    sender: Sender | None
    remark: str = ""


class _Found(NamedTuple):
    parts: tuple[str, ...]
    path: Path
    problem: str = ""


def collect(submissions: Path, staging: Path, lesson_ids: Collection[str]) -> list[Incoming]:
    """Every file of a folder or zip. Zips are unpacked into ``staging``."""
    unpacker = _Unpacker(staging)
    if (submissions / MANIFEST).exists():
        submissions /= "submitted"
    if submissions.is_dir():
        files = [path for path in sorted(submissions.rglob("*")) if path.is_file() or path.is_symlink()]
        top = [
            _Found(_normal(path.relative_to(submissions).parts), path, _link_problem(path, submissions))
            for path in files
        ]
    elif not submissions.exists():
        raise CoursewareError(f"There is no {submissions}; give the folder or zip of submissions.")
    elif not _is_archive(submissions):
        raise CoursewareError(f"{submissions} is not a whole zip or a folder of submissions; download it again.")
    else:
        top = unpacker.unpack(_Found((), submissions), [MAX_DOWNLOAD_BYTES, MAX_DOWNLOAD_FILES])
    found = [each for file in top for each in unpacker.expand(file, [MAX_STUDENT_ZIP_BYTES, MAX_STUDENT_ZIP_FILES])]
    kinds = {file: _kind(file) for file in found}
    work = [file.parts for file, kind in kinds.items() if kind in ("notebook", "workbook", "refused")]
    wrappers = set(_wrappers(work, 0, lesson_ids, {submissions.stem, "submitted", "submissions"}))
    usernames = usernames_in({file.parts[-1]: file.path for file in found})
    return [_incoming(file, kinds[file], wrappers, lesson_ids, usernames) for file in found]


def _normal(parts: tuple[str, ...]) -> tuple[str, ...]:
    """macOS spells accents as two characters, and other systems as one."""
    return tuple(unicodedata.normalize("NFC", part.encode("utf-8", "replace").decode()) for part in parts)


def _link_problem(path: Path, root: Path) -> str:
    own = root.resolve() / path.relative_to(root).parts[0]
    is_foreign = path.is_symlink() and not (path.is_file() and path.resolve().is_relative_to(own))
    return "It is a link to something outside the student's folder, and was not followed." if is_foreign else ""


class _Unpacker:
    """Members are stored under serial numbers, so no name in an archive can say where a file lands."""

    def __init__(self, staging: Path) -> None:
        self.staging, self.numbers = staging, count()

    def expand(self, file: _Found, allowance: list[int], depth: int = 0) -> Iterator[_Found]:
        if file.problem or _is_clutter(file.parts) or not _is_archive(file.path):
            yield file
            return
        try:
            if depth >= _DEEPEST_ZIP:
                raise CoursewareError(f"Zips are nested more than {_DEEPEST_ZIP} deep; hand in the files themselves.")
            members = self.unpack(file, allowance)
        except CoursewareError as error:
            yield file._replace(problem=str(error))
            return
        if not members:
            yield file._replace(problem="The zip is empty.")
        for member in members:
            yield from self.expand(member, allowance, depth + 1)

    def unpack(self, file: _Found, allowance: list[int]) -> list[_Found]:
        """``allowance`` is the bytes and files still allowed, shared by all the zips within one."""
        with zipfile.ZipFile(file.path) as archive:
            members = [member for member in archive.infolist() if not member.is_dir()]
            size = sum(member.file_size for member in members)
            if size > allowance[0] or len(members) > allowance[1]:
                raise CoursewareError(
                    f"The zip unpacks to {size >> 20} MB in {len(members)} files, over the limit of "
                    f"{allowance[0] >> 20} MB and {allowance[1]} files; make it smaller."
                )
            allowance[:] = allowance[0] - size, allowance[1] - len(members)
            return [self._extract(archive, member, file.parts) for member in members]

    def _extract(self, archive: zipfile.ZipFile, member: zipfile.ZipInfo, outer: tuple[str, ...]) -> _Found:
        name = member.filename
        with suppress(UnicodeError):  # many programs write UTF-8 names without saying so
            name = name if member.flag_bits & 0x800 else name.encode("cp437").decode("utf-8")
        parts = tuple(part for part in re.split(r"[/\\]", name) if part not in ("", ".", "..")) or ("unnamed",)
        file = _Found(outer + _normal(parts), self.staging / str(next(self.numbers)))
        try:
            with archive.open(member) as source, file.path.open("wb") as target:
                while block := source.read(2**20):
                    target.write(block)
        except Exception:  # each compression method has its own error
            return file._replace(problem="It is damaged or locked by a password inside its zip.")
        return file


def _members(path: Path) -> set[str] | None:
    try:
        with path.open("rb") as file:
            return set(zipfile.ZipFile(file).namelist()) if file.read(2) == b"PK" else None
    except (zipfile.BadZipFile, OSError, ValueError, NotImplementedError):
        return None


def _is_archive(path: Path) -> bool:
    members = _members(path)
    return members is not None and not members & _OFFICE_PARTS and not any(name.endswith(".iwa") for name in members)


def _is_clutter(parts: tuple[str, ...]) -> bool:
    folders = {"__MACOSX", ".ipynb_checkpoints", "__pycache__", ".git"}
    is_system_file = parts[-1] in {".DS_Store", "Thumbs.db", "desktop.ini"} or parts[-1].startswith(("._", ".~lock."))
    return is_system_file or "~$" in parts[-1] or not folders.isdisjoint(parts)


def _wrappers(
    paths: list[tuple[str, ...]], depth: int, lesson_ids: Collection[str], usual_names: set[str]
) -> Iterator[tuple[str, ...]]:
    """The folders and zips that hold several students' work, as when a folder of students is zipped."""
    groups: dict[str, list[tuple[str, ...]]] = {}
    for parts in paths:
        groups.setdefault(parts[depth], []).append(parts)
    for name, group in groups.items():
        if sender_of(name, lesson_ids) or any(len(parts) < depth + 2 for parts in group):
            continue
        inside = {parts[depth + 1] for parts in group}
        senders = [sender.student for each in inside if (sender := sender_of(each, lesson_ids))]
        is_download = 2 * len(senders) > len(inside) and (len(groups) == 1 or len(set(senders)) > 1)
        holds_folders = all(len(parts) > depth + 2 for parts in group) and inside.isdisjoint(lesson_ids)
        if is_download or (holds_folders and len(groups) == 1 and (len(inside) > 1 or name in usual_names)):
            yield group[0][: depth + 1]
            yield from _wrappers(group, depth + 1, lesson_ids, usual_names)


def _incoming(
    file: _Found, kind: Kind, wrappers: set[tuple[str, ...]], lesson_ids: Collection[str], usernames: set[str]
) -> Incoming:
    label = "/".join(file.parts)
    if kind == "clutter":
        return Incoming(label, file.path, kind, None, "A system or lock file.")
    name, *inner = file.parts[max(n for n in range(len(file.parts)) if not n or file.parts[:n] in wrappers) :]
    is_folder = bool(inner) and not name.lower().endswith(".zip")
    # A student's folder is named by the id, which may happen to look like the name of a Canvas file.
    is_plain_folder = is_folder and "_assignsubmission_" not in name and "_attempt_" not in name
    sender = None if is_plain_folder else sender_of(name, lesson_ids, usernames)
    if sender is None and (inner or kind != "other"):
        sender = Sender(name if is_folder else _student_in(name, lesson_ids))
    remark = "The platform's receipt." if sender and sender.is_receipt else "Neither a notebook nor a workbook."
    return Incoming(label, file.path, kind, sender, file.problem or (remark if kind == "other" else ""))


def _student_in(name: str, lesson_ids: Collection[str]) -> str:
    """A loose file is taken to be named after its student, as in student01.zip or student01_03_sir.xlsx."""
    stem = PurePosixPath(name).stem
    for lesson_id in lesson_ids:
        stem = stem.replace(lesson_id, "")
    return stem.strip(" _-") or PurePosixPath(name).stem


def _kind(file: _Found) -> Kind:
    if _is_clutter(file.parts):
        return "clutter"
    if file.problem:
        return "refused"
    suffix = PurePosixPath(file.parts[-1]).suffix.lower()
    if file.parts[-1] == "timestamp.txt":
        return "timestamp"
    members = _members(file.path) or set()
    if not members.isdisjoint({"xl/workbook.xml", "xl/workbook.bin"}):
        return "workbook"
    with suppress(OSError), file.path.open("rb") as content:
        start = content.read(4096)
        if b"opendocument.spreadsheet" in start:
            return "workbook"
        if re.match(rb'\W*\{\s*"(cells|metadata|nbformat)"', start.replace(b"\0", b"")):
            return "notebook"
    return "notebook" if suffix == ".ipynb" else "workbook" if suffix in WORKBOOK_SUFFIXES else "other"
