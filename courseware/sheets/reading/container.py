"""Telling what a file is from its content, and refusing with the cause whatever is not a readable workbook."""

import io
import zipfile
from pathlib import Path
from typing import NoReturn

from courseware.errors import CoursewareError
from courseware.sheets import libreoffice

__all__: list[str] = []

MAX_FILE_BYTES = 30 * 2**20
MAX_UNPACKED_BYTES = 200 * 2**20
SAVE_AS_XLSX = "save it as an Excel Workbook (.xlsx)"
PAGE_MARK = "epidemic-courseware lesson page"
PAGE_HOLDS_NO_WORK = (
    "This is the lesson's web page, which holds no work: that stays in the browser where it was typed. "
    "Open the page there, press Download, and hand in the .xlsx file."
)

_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_CONVERSION_SECONDS = 40


def xlsx_content(path: Path) -> bytes:
    """The bytes of a workbook as .xlsx, converted by LibreOffice if it was saved in another format."""
    content = _read(path)
    other_format = _compound_format(content) if content.startswith(_COMPOUND_FILE) else _zip_format(content)
    if other_format:
        content = _converted(content, *other_format)
        _zip_format(content)
    return content


def _read(path: Path) -> bytes:
    try:
        if path.is_dir():
            raise CoursewareError("This is a folder; name the workbooks in it.")
        if path.name.startswith("~$") and path.stat().st_size < 1024:
            raise CoursewareError("This is Excel's lock file; use the workbook of the same name without '~$'.")
        if path.stat().st_size > MAX_FILE_BYTES:
            raise CoursewareError(f"The file is over the limit of {MAX_FILE_BYTES >> 20} MB; remove what was added.")
        content = path.read_bytes()
    except FileNotFoundError:
        raise CoursewareError("There is no such file; check its name and folder.") from None
    except OSError as error:
        raise CoursewareError(f"The file cannot be opened ({error.strerror}); close it and try again.") from None
    if not content:
        raise CoursewareError("The file is empty (0 bytes); save the workbook and copy it again.")
    return content


def _compound_format(content: bytes) -> tuple[str, str]:
    if "EncryptedPackage".encode("utf-16-le") in content:
        raise CoursewareError("The workbook is protected by a password; save a copy without one.")
    if "Workbook".encode("utf-16-le") not in content and "Book".encode("utf-16-le") not in content:
        raise CoursewareError("This is an old Office file but no readable workbook; use the lesson's .xlsx file.")
    return "an Excel 97-2003 workbook", ".xls"


def _zip_format(content: bytes) -> tuple[str, str] | None:
    """The name and suffix of a format that needs converting, or None for .xlsx and .xlsm."""
    if not content.startswith(b"PK"):
        _refuse_unzipped(content)
    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
        names = set(archive.namelist())
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise CoursewareError(
                f"The file unpacks to over the limit of {MAX_UNPACKED_BYTES >> 20} MB; remove what was added."
            )
        if "xl/workbook.xml" in names:
            is_strict = b"purl.oclc.org/ooxml" in archive.read("xl/workbook.xml")
            return ("a Strict Open XML workbook", ".xlsx") if is_strict else None
        if "mimetype" in names and b"opendocument.spreadsheet" in archive.read("mimetype"):
            if b"encryption-data" in archive.read("META-INF/manifest.xml"):
                raise CoursewareError("The workbook is protected by a password; save a copy without one.")
            return "an OpenDocument spreadsheet", ".ods"
    except CoursewareError:
        raise
    except Exception:  # a damaged zip fails in a dozen ways
        raise CoursewareError("The file is cut off or damaged; save the workbook and copy it again.") from None
    if "xl/workbook.bin" in names:
        return "an Excel binary workbook", ".xlsb"
    if any(name.endswith((".iwa", "Index.zip")) for name in names):
        raise CoursewareError("This is an Apple Numbers file; choose File > Export To > Excel and use that.")
    raise CoursewareError("This is a zip archive or another kind of document, not a workbook; use the .xlsx file.")


def is_lesson_page(start: bytes) -> bool:
    """Told by the generator that its head names, which a browser's Save As keeps."""
    return f'content="{PAGE_MARK}"'.encode() in start[:2000]


def _refuse_unzipped(content: bytes) -> NoReturn:
    start = content[:2000]
    if is_lesson_page(start):
        raise CoursewareError(PAGE_HOLDS_NO_WORK)
    if start.startswith(b"%PDF"):
        raise CoursewareError("This is a PDF file, which holds no formulas; use the workbook itself.")
    is_text = b"\0" not in start or start.startswith((b"\xff\xfe", b"\xfe\xff"))
    if is_text and not start.lstrip().startswith((b"{", b"<")) and any(mark in start for mark in b",;\t"):
        raise CoursewareError(f"This is a CSV or text file, which holds no formulas; go back and {SAVE_AS_XLSX}.")
    raise CoursewareError("This is not a workbook; use the lesson's .xlsx file.")


def _converted(content: bytes, what: str, suffix: str) -> bytes:
    if not libreoffice.program():
        raise CoursewareError(f"This is {what}, which only LibreOffice could convert; open it and {SAVE_AS_XLSX}.")
    if not (done := libreoffice.converted([content], suffix, _CONVERSION_SECONDS)):
        raise CoursewareError(f"This is {what} that LibreOffice could not convert; {SAVE_AS_XLSX}.")
    return done[0]
