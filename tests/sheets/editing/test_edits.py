"""Changing cells of files as this package, Excel and LibreOffice write them."""

import io
import re

import pytest
from openpyxl import load_workbook

from courseware import check_workbook
from courseware.sheets.editing.book import with_edits
from courseware.sheets.editing.contents import contents_of
from courseware.sheets.editing.parts import packed, unpacked
from tests.support.drafts import draft_of, solver_cells, written
from tests.support.libreoffice import convert, values_in

FIT = "04_gaussian_transitions"


def contents(content, sheet="Model"):
    return contents_of(load_workbook(io.BytesIO(content))[sheet])


def edited(content, edits, sheet="Model"):
    return with_edits(content, {(sheet, *at): new for at, new in edits.items()})


def test_only_the_cells_change():
    before = written(FIT, False)
    edits = {
        (7, 3): 0.1 + 0.2,
        (8, 12): "=norm.dist( A8,1,2,TRUE)",
        (300, 40): "' <a> & é ",
        (2, 30): True,
        (7, 2): None,
    }
    after = edited(before, edits, "Gaussian")
    expected = {at: each for at, each in (contents(before, "Gaussian") | edits).items() if each is not None}
    assert contents(after, "Gaussian") == expected
    old, new = unpacked(before), unpacked(after)
    assert old.keys() == new.keys() and any("chart" in name for name in old)
    assert any(b"numCache" in part for part in old.values())
    without_copies = {name: re.sub(rb"<numCache>.*?</numCache>", b"", part) for name, part in old.items()}
    assert [name for name in old if without_copies[name] != new[name] and "worksheets/sheet" not in name] == []
    pages = [load_workbook(io.BytesIO(each))["Gaussian"] for each in (before, after)]
    assert len({(page["L8"].fill.fgColor.rgb, len(page.data_validations), len(page._charts)) for page in pages}) == 1


@pytest.mark.parametrize("text", ["'=1+1", "=(B8", "=B8+", "'007"])
def test_text_stays_text(text):
    cell = load_workbook(io.BytesIO(edited(written("03_sir", False), {(14, 2): text})))["Model"]["B14"]
    assert (cell.data_type, cell.value) == ("s", text.removeprefix("'"))


@pytest.mark.parametrize("extra", [{}, {(30, 20): "=NOSUCH(1)"}, {(30, 20): "{=SUM(A7:A9*2)}"}, {(30, 20): "=T30"}])
def test_no_saved_value_is_left_stale(tmp_path, extra):
    (path := tmp_path / "a.xlsx").write_bytes(edited(written("03_sir", True), {(8, 3): 0.25} | extra))
    assert values_in(path)["Model"][14, 3] in ([4, None] if extra else [4])
    report = check_workbook(path)
    assert (report.score, report.status) == (report.max_score, "graded")


def test_editing_the_first_of_excels_shared_formulas_leaves_the_rest(tmp_path):
    draft = draft_of("03_sir")
    draft.shares_formulas = True
    draft.save(tmp_path / "a.xlsx")
    before = (tmp_path / "a.xlsx").read_bytes()
    assert any(b't="shared"' in part for part in unpacked(before).values())
    assert contents(edited(before, {(8, 10): "=1"})) == contents(written("03_sir", True)) | {(8, 10): "=1"}


def test_excels_prefixes_survive_and_its_calculation_chain_goes():
    parts, name = unpacked(written("03_sir", False)), "xl/worksheets/sheet2.xml"
    declared = b'xmlns:mc="urn:mc" xmlns:x14ac="urn:ac" xmlns:xr="urn:xr" mc:Ignorable="x14ac xr"'
    parts[name] = parts[name].replace(b"<worksheet ", b"<worksheet " + declared + b" ")
    parts["xl/calcChain.xml"] = b"<calcChain/>"
    entry = b'<Override PartName="/xl/calcChain.xml" ContentType="chain"/>'
    parts["[Content_Types].xml"] = parts["[Content_Types].xml"].replace(b"</Types>", entry + b"</Types>")
    after = unpacked(edited(packed(parts), {(8, 10): "=K7/tau_i"}))
    assert declared in after[name]
    assert not [name for name, part in after.items() if b"calcChain" in name.encode() + part]


def test_one_cell_of_an_array_can_be_edited():
    parts, name = unpacked(edited(written("03_sir", False), {(7, 16): "{=A7:A9*2}"})), "xl/worksheets/sheet2.xml"
    parts[name] = re.sub(rb'ref="P7"', b'ref="P7:P9"', parts[name])
    after = contents(edited(packed(parts), {(7, 16): 5}))
    assert [after[row, 16] for row in (7, 8, 9)] == [5, "{=INDEX(A7:A9*2,2,1)}", "{=INDEX(A7:A9*2,3,1)}"]


@pytest.mark.slow
def test_a_file_goes_back_and_forth_with_libreoffice(soffice, tmp_path):
    solved, path = contents(written(FIT, True), "Gaussian"), tmp_path / "a.xlsx"
    path.write_bytes(written(FIT, False))
    (theirs,) = convert(soffice, [path], tmp_path / "first")
    handed_out = contents(written(FIT, False), "Gaussian")
    edits = {at: each for at, each in solved.items() if handed_out.get(at) != each}
    path.write_bytes(edited(theirs.read_bytes(), edits, "Gaussian"))
    (again,) = convert(soffice, [path], tmp_path / "second")
    for file in (path, again):
        marks = [mark for mark in check_workbook(file).marks if mark.sheet == "Gaussian"]
        assert marks and all(mark.score == mark.max_score for mark in marks)
    ours, before = (load_workbook(file)["Gaussian"] for file in (path, theirs))
    assert len(ours._charts) == 5 and solver_cells(ours) == solver_cells(before) != []
