"""Unpacking what was handed in, and telling each file's kind. The originals are only read."""

import re
import unicodedata
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from itertools import count
from pathlib import Path, PurePosixPath
from typing import Literal, NamedTuple

from courseware.errors import CoursewareError
from courseware.lessons.recognising import WORKBOOK_SUFFIXES

__all__: list[str] = []

MAX_DOWNLOAD_BYTES, MAX_DOWNLOAD_FILES = 8 * 2**30, 50_000
MAX_STUDENT_ZIP_BYTES, MAX_STUDENT_ZIP_FILES = 200 * 2**20, 2_000
_DEEPEST_ZIP = 4
_OFFICE_PARTS = {"[Content_Types].xml", "mimetype"}

Kind = Literal["notebook", "workbook", "refused", "timestamp", "other", "clutter"]


class Found(NamedTuple):
    """``parts`` is its path, through any zips. ``packed`` is the outermost zip's depth, and its time there."""

    parts: tuple[str, ...]
    path: Path
    problem: str = ""
    packed: tuple[int, str] | None = None


def unpack(submissions: Path, staging: Path) -> list[Found]:
    """Every file of a folder or zip. Zips are unpacked into ``staging``."""
    unpacker = _Unpacker(staging)
    if submissions.is_dir():
        files = [path for path in sorted(submissions.rglob("*")) if path.is_file() or path.is_symlink()]
        top = [
            Found(_normal(path.relative_to(submissions).parts), path, _link_problem(path, submissions))
            for path in files
        ]
    elif not submissions.exists():
        raise CoursewareError(f"There is no {submissions}; give the folder or zip of submissions.")
    elif not _is_archive(submissions):
        raise CoursewareError(f"{submissions} is not a whole zip or a folder of submissions; download it again.")
    else:
        top = unpacker.unpack(Found((), submissions), [MAX_DOWNLOAD_BYTES, MAX_DOWNLOAD_FILES])
    return [each for file in top for each in unpacker.expand(file, [MAX_STUDENT_ZIP_BYTES, MAX_STUDENT_ZIP_FILES])]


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

    def expand(self, file: Found, allowance: list[int], depth: int = 0) -> Iterator[Found]:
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

    def unpack(self, file: Found, allowance: list[int]) -> list[Found]:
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
            return [self._extract(archive, member, file) for member in members]

    def _extract(self, archive: zipfile.ZipFile, member: zipfile.ZipInfo, outer: Found) -> Found:
        name = member.filename
        with suppress(UnicodeError):  # many programs write UTF-8 names without saying so
            name = name if member.flag_bits & 0x800 else name.encode("cp437").decode("utf-8")
        parts = tuple(part for part in re.split(r"[/\\]", name) if part not in ("", ".", "..")) or ("unnamed",)
        has_time = member.date_time[0] > 1980  # which is what programs write for none
        packed = len(outer.parts), "{:04}-{:02}-{:02}T{:02}:{:02}:{:02}".format(*member.date_time) * has_time
        file = Found(outer.parts + _normal(parts), self.staging / str(next(self.numbers)), "", outer.packed or packed)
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


def kind_of(file: Found) -> Kind:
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
