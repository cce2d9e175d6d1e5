"""Whatever a student hands in gets either marks or its cause."""

import io
import random
import zipfile

import pytest

from courseware import check_workbook
from courseware.course.workers import in_workers
from courseware.sheets import libreoffice
from courseware.sheets.reading import cells, container
from tests.support.classroom import zipped
from tests.support.drafts import MAIN, Draft, book_of, draft_of, written
from tests.support.libreoffice import convert

LESSON = "03_sir"
COMPOUND = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(504)


def parts():
    archive = zipfile.ZipFile(io.BytesIO(written(LESSON, True)))
    return {name: archive.read(name) for name in archive.namelist()}


def strict():
    swaps = {
        b"schemas.openxmlformats.org/spreadsheetml/2006/main": b"purl.oclc.org/ooxml/spreadsheetml/main",
        b"schemas.openxmlformats.org/officeDocument/2006/rel": b"purl.oclc.org/ooxml/officeDocument/rel",
    }
    files = parts()
    for old, new in swaps.items():
        files = {name: content.replace(old, new) for name, content in files.items()}
    return zipped(files)


def cause(tmp_path, content, name="work.xlsx"):
    (tmp_path / name).write_bytes(content)
    report = check_workbook(tmp_path / name)
    assert (report.status, report.score) == ("unreadable", 0)
    return report.findings[0].message


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: b"", "empty"),
        (lambda: written(LESSON, True)[:9000], "cut off"),
        (lambda: COMPOUND + "EncryptedPackage".encode("utf-16-le"), "password"),
        (lambda: b"step,t,R_i\r\n0,0,\r\n", "CSV"),
        (lambda: "step\tt\n0\t0\n".encode("utf-16"), "CSV"),
        (lambda: zipped({"Index/Document.iwa": b"x"}), "Numbers"),
        (lambda: zipped({"word/document.xml": b"<w/>"}), "not a workbook"),
        (lambda: b"%PDF-1.7", "PDF"),
        (lambda: b"\x89PNG\r\n\x1a\n\0\0", "not a workbook"),
        (lambda: zipped(parts() | {"xl/worksheets/sheet2.xml": b"<worksheet><sheetDa"}), "damaged"),
        (
            lambda: zipped(parts() | {"xl/worksheets/sheet2.xml": b'<!DOCTYPE w [<!ENTITY a "a">]><w>&a;</w>'}),
            "damaged",
        ),
    ],
)
def test_each_unreadable_file_gets_its_cause(tmp_path, make, words):
    assert words in cause(tmp_path, make())


def test_other_files_that_are_not_work(tmp_path):
    assert "lock file" in cause(tmp_path, b"\x05owner", "~$work.xlsx")
    assert "not one of the lessons" in cause(
        tmp_path, Draft({"Budget": {(1, 1): "N"}}, {}).save(tmp_path / "b").read_bytes()
    )
    assert "folder" in check_workbook(tmp_path).findings[0].message
    newer = draft_of(LESSON)
    for page in newer.sheets.values():
        page[2, 1] = page[2, 1].replace("format 3", "format 99")
    assert "upgrade" in cause(tmp_path, newer.save(tmp_path / "n").read_bytes())


def test_the_limits(tmp_path):
    assert "30 MB" in cause(tmp_path, bytes(container.MAX_FILE_BYTES + 1))
    assert "200 MB" in cause(tmp_path, zipped(parts() | {"xl/padding": bytes(container.MAX_UNPACKED_BYTES)}))
    rows = "<row>" + "<c><v>1</v></c>" * 1000 + "</row>"
    crowded = f"<worksheet {MAIN}><sheetData>{rows * (cells.MAX_CELLS // 1000 + 1)}</sheetData></worksheet>"
    assert "500,000 cells" in cause(tmp_path, zipped(parts() | {"xl/worksheets/sheet2.xml": crowded.encode()}))


@pytest.mark.slow
def test_a_file_that_hangs_or_crashes_its_worker_costs_no_other():
    outcomes = list(
        in_workers(eval, [("__import__('time').sleep(60)",), ("__import__('os')._exit(1)",), ("6 * 7",)], 1, 5)
    )
    assert "limit of 5 seconds" in outcomes[0]
    assert "a person should open it" in outcomes[1]
    assert outcomes[2] == 42


def test_damage_anywhere_never_raises(tmp_path):
    rng, files = random.Random(7), parts()
    for _ in range(40):
        name = rng.choice(["xl/workbook.xml", "xl/worksheets/sheet1.xml", "xl/worksheets/sheet2.xml"])
        spoilt = bytearray(files[name])
        spoilt[rng.randrange(min(len(spoilt), 12_000))] = rng.choice(b"0A$-!<(")
        (tmp_path / "work.xlsx").write_bytes(zipped(files | {name: bytes(spoilt)}))
        report = check_workbook(tmp_path / "work.xlsx")
        assert report.findings or report.score == book_of(LESSON).points


@pytest.mark.parametrize("suffix", ["ods", "xls", "strict"])
@pytest.mark.slow
def test_other_formats_are_converted_or_explained(soffice, tmp_path, monkeypatch, suffix):
    path = tmp_path / "work.xlsx"
    path.write_bytes(strict() if suffix == "strict" else written(LESSON, True))
    (path,) = [path] if suffix == "strict" else convert(soffice, [path], tmp_path / "out", suffix)
    report = check_workbook(path)
    assert (report.status, report.findings, report.score) == ("graded", [], book_of(LESSON).points)
    monkeypatch.setattr(libreoffice, "program", lambda: None)
    assert "save it as an Excel Workbook (.xlsx)" in cause(tmp_path, path.read_bytes())
