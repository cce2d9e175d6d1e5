"""A class of 100, from Canvas's download through the marking page to all that goes back."""

import io
import random
import re
import zipfile

import nbformat
import pytest
from playwright.sync_api import expect

from courseware.course.folder import Course
from courseware.course.grading import grade
from courseware.course.handouts.notebooks import TEXT_STUB
from courseware.course.simulation import answered_notebook
from tests.course.results.marking.test_page import page, press, saved, shown, visit  # noqa: F401
from tests.course.results.test_returns import first_sheet, returned, unzipped
from tests.support import term
from tests.support.classroom import points
from tests.support.commands import grades_in
from tests.support.marking import LESSON, OTHER_QUESTION, QUESTION, marking_server, recorded
from tests.support.notebooks import source
from tests.support.once import new_course
from tests.support.platform_rules import canvas_receiver

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("built_pages")]
STUDENTS = range(1, 101)
# The keys for each kind of answer, and its score once the first point is worth a half.
KINDS = [(["f"], 1.5), (["0"], 0), (["1", "Enter"], 0.5), (["2", "Enter"], 1)]
WORKBOOKS = {1: "right", 2: "slip", 3: "slip", 4: "pasted"}

# The two written answers have two points each.
MOST = sum(points().values()) + 4


def notebook_of(number):
    """One prediction and two written answers. Ten give the same first answer, and five give none."""
    notebook = answered_notebook(source(), "", 0)
    cells = {cell.id: cell for cell in notebook.cells}
    cells["predict_year"].source = f'predict_year = "{"aab"[number % 3]}"'
    first = TEXT_STUB if 10 < number < 16 else f"Simulated answer {number if number > 10 else 1}. <b>"
    for name, text in [(QUESTION, first), (OTHER_QUESTION, f"Simulated answer {number % 3}.")]:
        cells[name].source = cells[name].source.replace(TEXT_STUB, text)
    return nbformat.writes(notebook)


def upload_of(number):
    """Most send a notebook alone, three add a workbook, and one zips the two."""
    files = {"mine.ipynb": notebook_of(number)}
    if number in WORKBOOKS:
        files["mine.xlsx"] = term.work(LESSON, number, WORKBOOKS[number])
    if number == 2:
        with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
            for name, content in files.items():
                archive.writestr(name, content)
        files = {"mine.zip": packed.getvalue()}
    return {f"student_{4000 + number}_{10 * number + n}_{name}": each for n, (name, each) in enumerate(files.items())}


def graded_class(folder):
    with zipfile.ZipFile(folder / "download.zip", "w") as archive:
        for name, content in (pair for number in STUDENTS for pair in upload_of(number).items()):
            archive.writestr(name, content)
    rows = ["Student,ID,SIS Login ID,Lesson 3 (73)", f"Points Possible,,,{2 * MOST}"]
    rows += [f"Simulated {number},{4000 + number},student{number:02}," for number in STUDENTS]
    (folder / "export.csv").write_text("\n".join(rows), encoding="utf-8")
    grade(folder / "download.zip", new_course(folder / "course", 3), export=folder / "export.csv")
    return Course(folder / "course")


def mark_by_keyboard(page, deserved):  # noqa: F811
    assert not re.search("student0|4001", page.content().replace(page.url, ""))
    for _ in range(100 - 9 - 5):
        press(page, *deserved[int(shown(page)[7:])][0])
    expect(page.get_by_role("article")).to_contain_text("This question is marked")
    press(page, "e", "Tab", *"0.5", "Enter", "Escape", "Enter")
    expect(page.get_by_role("complementary", name="The question")).to_contain_text("Two towns")
    for _ in range(3):
        press(page, "c", *"Say why", "Enter", "s", *f"{int(shown(page)[-1]) / 2}", "Enter", "Enter")
    press(page, "Enter")
    expect(page.get_by_role("heading")).to_have_text("Everything is marked")
    saved(page)
    press(page, "Enter")
    expect(page.locator(".outcome")).to_contain_text("up to date")


def test_the_grades_the_export_and_the_feedback_follow_the_marks(page, tmp_path):  # noqa: F811
    course, chance = graded_class(tmp_path), random.Random(14)
    deserved = {number: chance.choice(KINDS) for number in STUDENTS}
    deserved |= dict.fromkeys(range(1, 11), KINDS[2]) | dict.fromkeys(range(11, 16), ([], 0))
    with marking_server(course) as address:
        mark_by_keyboard(visit(page, address), deserved)

    assert recorded(course) == {str(4000 + n): (score, None) for n, (_, score) in deserved.items()}
    assert recorded(course, OTHER_QUESTION) == {str(4000 + n): (n % 3 / 2, "Say why") for n in STUDENTS}
    books = {number: term.worth(LESSON, manner) for number, manner in WORKBOOKS.items()}
    totals = {n: 1 + deserved[n][1] + n % 3 / 2 + books.get(n, 0) for n in STUDENTS}
    grades = grades_in(course.root)
    assert {n: float(grades[str(4000 + n), LESSON]["score"]) for n in STUDENTS} == totals
    assert term.filled_column(course.root, "export.csv", "Lesson 3")[1:] == [f"{2 * totals[n]:g}" for n in STUDENTS]

    attachments = {4000 + n: [10 * n, 10 * n + 1] for n in STUDENTS}
    files = {canvas_receiver(name, attachments) - 4000: content for name, content in returned(course.root).items()}
    texts = {n: nbformat.reads(files[n].decode(), 4).cells[0].source for n in STUDENTS if n not in WORKBOOKS}
    texts |= {n: first_sheet(files[n]) for n in (1, 3, 4)}
    texts[2] = unzipped(io.BytesIO(files[2]))["03_sir-feedback.html"].decode()
    assert [n for n in STUDENTS if f"{totals[n]:g} of {MOST}" not in texts[n]] == []
    for text in (texts[1], texts[2], texts[5]):
        for words in ("who has had the disease?", "Simulated answer 1.", "+0.5", "Not earned", "Say why"):
            assert words in text
        assert "predict_year" not in text
    assert "answer 1. <b>" not in texts[2] + texts[5]

    page.goto((course.results / "index.html").as_uri())
    rows = [" ".join(each.split()) for each in page.locator(".polls tr").all_inner_texts()]
    assert rows[:2] == [
        "a. Everyone: recovery only slows things down 67",
        "b. Most people, but a good many never catch it ✓ right 33",
    ]
    assert (page.locator("code:has(mark)").inner_text(), page.locator("mark").inner_text()) == ("=K7/16", "16")
    assert "who has had the disease" not in page.locator(".columns").inner_text()
    assert not re.search(r"Simulated \d|40\d\d", page.locator("body").inner_text())
