"""Finding the people and the column in an export, however it was saved."""

import csv
import io

import pytest
from openpyxl import Workbook

from courseware.course.platforms.exports import Export
from courseware.errors import CoursewareError
from courseware.lessons import find_lesson

SIR = find_lesson("3")
EXPORTS = {
    "Canvas": [
        ["Student", "ID", "SIS Login ID", "Lesson 3 (901)", "Quiz (77)", "Lesson 3 Current Score"],
        ["", "", "", "Manual Posting", "", ""],
        ["    Points Possible", "", "", "10.00", "5.00", "(read only)"],
        ["Zoë One", "41", "s41", "", "4.50", "=1+1"],
    ],
    "Moodle": [
        ["Identifier", "Full name", "Status", "Grade", "Maximum Grade", "Feedback comments"],
        ["Participant 41", "Zoë One", "Submitted", "", "10.00", "- see me,\nsoon"],
    ],
    "Blackboard": [
        ["Last Name", "First Name", "Username", "Lesson 3 [Total Pts: 10 Score] |901"],
        ["One", "Zoë", "41", "Needs Grading"],
    ],
    "Brightspace": [
        [
            "Username",
            "Last Name",
            "First Name",
            "Lesson 3 Points Grade <Numeric MaxPoints:10>",
            "End-of-Line Indicator",
        ],
        ["#41", "One", "Zoë", "", "#"],
    ],
    "Gradescope": [
        ["First Name", "Last Name", "SID", "Lesson 3", "Lesson 3 - Max Points"],
        ["Zoë", "One", "41", "", "10.0"],
    ],
}


def text(rows, **dialect):
    buffer = io.StringIO()
    csv.writer(buffer, **dialect).writerows(rows)
    return buffer.getvalue()


def workbook(rows):
    book, buffer = Workbook(), io.BytesIO()
    book.active.append(["Notes"])
    sheet = book.create_sheet()
    for row in [["Grades"], *rows]:
        sheet.append([None, *(int(cell) if cell.isdigit() else cell for cell in row)])
    book.save(buffer)
    return buffer.getvalue()


SAVINGS = {
    "as it came": lambda rows: text(rows).encode(),
    "by Excel": lambda rows: text(rows, delimiter=";").encode("cp1252"),
    "as Unicode text": lambda rows: text(rows, delimiter="\t", quoting=csv.QUOTE_ALL).encode("utf-16"),
    "with sep=": lambda rows: ("sep=;\r\n" + text(rows, delimiter=";")).encode("utf-8-sig"),
    "with titles": lambda rows: text([["Epidemics 101", "ID", ""], [], *rows, [], ["Mean"]]).encode(),
    "columns reversed": lambda rows: text([row[::-1] for row in rows], lineterminator="\n").encode(),
    "as a workbook": workbook,
}


@pytest.mark.parametrize("saving", SAVINGS)
@pytest.mark.parametrize("platform", EXPORTS)
def test_one_cell_changes_however_it_was_saved(platform, saving):
    content = SAVINGS[saving](EXPORTS[platform])
    export = Export.read(content, "export")
    ((row, person),), column = export.layout.people.items(), export.column_for(SIR)
    assert (export.layout.platform, person.key, person.name, column.out_of) == (platform, "41", "Zoë One", 10)
    assert export.cell(row, column) == ""
    assert saving == "as a workbook" or export.table.content() == content
    expected = [list(each) for each in export.table.rows]
    expected[row][column.number] = "7"
    export.table.put(row, column.number, 7)
    assert Export.read(export.table.content(), "filled").table.rows == expected


def test_a_stray_byte_spoils_nothing_else():
    content = "ID,Student,Notes\n41,Zoë Çé Ñ,".encode() + b"\x81\n"
    export = Export.read(content, "export")
    assert (export.layout.people[1].name, export.table.content()) == ("Zoë Çé Ñ", content)


def canvas(*columns, marks=""):
    headings = [f"{title} ({number})" for number, title in enumerate(columns)]
    rows = [["Student", "ID", *headings], ["Puntos posibles", "", *["10"] * len(columns)], ["One", "41.0", marks]]
    return Export.read(text(rows).encode(), "export")


@pytest.mark.parametrize(
    ("columns", "marks", "title"),
    [
        (["Lesson 3", "Lesson 3 quiz"], "7", "Lesson 3"),
        (["Lesson 30", "Homework: lesson 03 (SIR)"], "", "Homework: lesson 03 (SIR)"),
        (["Lesson 3, in pairs"], "", "Lesson 3, in pairs"),
        (["Lesson 3 exam", "03_sir"], "", "03_sir"),
        (["Lesson 13", "Lesson 3.5"], "", None),
    ],
)
def test_the_column_is_told_by_its_name(columns, marks, title):
    column = canvas(*columns, marks=marks).column_for(SIR)
    assert (column and (column.title, column.out_of)) == (title and (title, 10))


@pytest.mark.parametrize(
    ("columns", "marks"), [(["Lesson 3 quiz"], ""), (["Lesson 3 essay"], "4"), (["Lesson 3", "Lesson 3: SIR"], "")]
)
def test_a_column_that_may_be_for_other_work_is_asked_about(columns, marks):
    with pytest.raises(CoursewareError, match="--column"):
        canvas(*columns, marks=marks).column_for(SIR)


def test_the_only_assignment_is_taken_only_if_it_is_empty_and_no_others():
    assert canvas("Homework").spare_column().title == "Homework"
    assert [each.spare_column() for each in (canvas("Homework", marks="4"), canvas("Lesson 1"), canvas("Quiz"))] == [
        None
    ] * 3


def test_an_ambiguous_column_is_refused():
    with pytest.raises(CoursewareError, match="fits 2 of the headings"):
        canvas("A", "B").column_named("(")


@pytest.mark.parametrize(
    "lines",
    [
        "Student,ID,Lesson 3 (1)\nOne,41,complete",
        "Username,Lesson 3 [Total Pts: 1 Complete/Incomplete] |9\n41,",
        "Username,Lesson 3 Points Grade <PassFail MaxPoints:1>,End-of-Line Indicator\n#41,,#",
        'ID,Name,Bewertung,Skala\nTeilnehmer/in41,One,,"Nein\nJa"',
    ],
)
def test_a_column_that_takes_no_points_is_refused(lines):
    with pytest.raises(CoursewareError, match="cannot take points"):
        Export.read(lines.encode(), "export").column_for(SIR)


def test_a_new_column_goes_where_the_platform_wants_it():
    export = Export.read(text(EXPORTS["Brightspace"]).encode(), "export")
    export.table.put(1, export.add_column(find_lesson("1"), 32).number, 7.5)
    assert [row[-2:] for row in export.table.rows] == [
        ["01_unlimited_growth Points Grade <Numeric MaxPoints:32>", "End-of-Line Indicator"],
        ["7.5", "#"],
    ]


@pytest.mark.parametrize(
    "content", [b"", b"date,cases\n2020-03-01,4", b"PK\3\4cut off", b"\xff\xfe\0", bytes(range(256))]
)
def test_what_is_no_export_is_refused(content):
    with pytest.raises(CoursewareError, match="is not a Canvas"):
        Export.read(content, "export")
