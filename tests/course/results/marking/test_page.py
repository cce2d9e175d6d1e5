"""The marking page, as ``courseware mark`` serves it to Chromium."""

import base64
import io
import re
import socket
import zipfile
from pathlib import Path

import pytest
import requests
from PIL import Image
from playwright.sync_api import expect

from courseware.course.folder import Course
from tests.support import doubtful, term
from tests.support.browser import open_page
from tests.support.commands import grades_in, run
from tests.support.marking import (
    class_of,
    database,
    hand_in,
    in_formgrader,
    marking_server,
    recorded,
    scores,
)

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("built_pages")]
expect.set_options(timeout=60_000)


@pytest.fixture
def page(chromium):
    """It fails the test if a script fails, or if the content security policy has to stop anything."""
    faults = []
    with open_page(chromium, 1366, 768) as first:
        context = first.context.browser.new_context(viewport=first.viewport_size)
        context.on("weberror", lambda error: faults.append(error.error))
        context.on("console", lambda said: re.search("Security Policy|Trusted", said.text) and faults.append(said.text))
        context.on("dialog", lambda dialog: dialog.accept())
        context.set_default_timeout(60_000)
        yield context.new_page()
    assert faults == []


@pytest.fixture
def course(tmp_path):
    return class_of(4, tmp_path / "course")


def visit(page, address):
    page.goto(address)
    page.get_by_role("article").wait_for()
    return page


def press(page, *keys):
    for key in keys:
        page.keyboard.press(key)


def shown(page):
    """Whose answer it is, which the simulated text gives away."""
    return f"student{int(re.search(r'answer ([0-9]+)', page.locator('.words').inner_text())[1]):02}"


def saved(page):
    expect(page.locator(".saving")).to_have_text("All saved")


def test_comments_new_points_undo_and_a_reload(page, course):
    with marking_server(course) as address:
        first = shown(visit(page, address))
        press(page, "?", "Escape", "a", *"No units", "Tab", *"-0,5", "Enter")
        press(page, "1", "3", "c", *"Give 1 day", "Enter", "Enter")
        second = shown(page)
        press(page, "c", *"day", "ArrowDown", "Enter", "f")
        third = shown(page)
        press(page, "s", "7", "Enter")
        expect(page.locator(".notice")).to_contain_text("from 0 to 2")
        press(page, "0")
        page.reload()
        page.get_by_role("article").wait_for()
        press(page, "u")
        assert shown(page) == third
        press(page, "ArrowLeft", "n")
        expect(page.locator(".names")).to_have_text(second)
        press(page, "ArrowRight", "c", *"Half typ")
        page.reload()
        expect(page.get_by_label("Comment", exact=True)).to_have_value("Half typ")
        saved(page)
    marks = recorded(course)
    assert [marks[first], marks[second], marks[third]] == [(0.5, "Give 1 day"), (2, "Give 1 day"), (None, "Half typ")]


def test_text_stays_text_while_maths_and_pictures_show(page, course):
    picture = io.BytesIO()
    Image.new("RGB", (37, 20)).save(picture, "png")
    attachments = {name: {"image/png": base64.b64encode(picture.getvalue()).decode()} for name in ("my plot.png", "b")}
    markup = "<img src=x onerror=\"document.title='ran'\"> <script>document.title='ran'</script> [a](javascript:1)"
    maths = r"$s<R_0^{-1}=40% q$ and $$\frac{a_1}{\sqrt{b_1}}$$ but $\nonsense{$"
    text = f"{markup} It costs $5 or $6.\n\n{maths} ![p](attachment:my%20plot.png) ![far](http://127.0.0.1:1/p.png)"
    for number in range(1, 5):
        hand_in(course, f"student0{number}", re.sub(r"<(?=[a-zR/])", "&lt;", text), attachments=attachments)
    with marking_server(course) as address:
        words = visit(page, address).locator(".words")
        expect(words).to_contain_text(f"{markup} It costs $5 or $6.")
        expect(words.locator(".katex-html").first).to_contain_text("40%q")
        expect(words).to_contain_text(r"$\nonsense{$")
        assert (words.locator(".katex").count(), words.locator("a, script").count()) == (2, 0)
        expect(words.locator("img")).to_have_count(2)
        for image in words.locator("img").all():
            expect(image).to_have_js_property("naturalWidth", 37)
        assert page.evaluate("document.fonts.load('1em KaTeX_Main').then(fonts => fonts.length)")
        assert page.title() == "Marking"

        origin = address.partition("/?")[0]
        for path in ("/", "/?token=é", "/api/queues", "/api/queues/written/03_sir/newspaper"):
            assert requests.get(origin + path).status_code == 403
        assert requests.get(origin).text.startswith("Open the address")
        assert requests.post(f"{origin}/api/finish").status_code == 403
        assert "default-src 'none'" in requests.get(address).headers["Content-Security-Policy"]
        queue = address.replace("/?", "/api/queues/written/03_sir/newspaper?")
        assert [requests.post(queue, body).status_code for body in ("", "[]", '{"was": 1}')] == [400] * 3


def test_two_markers_on_two_servers_are_told_where_they_differ(page, course):
    with marking_server(course) as address, marking_server(course) as second_address:
        other = visit(page.context.new_page(), second_address)
        student = shown(visit(page, address))
        press(other, "c", *"Mine")  # while they type, their view stands still
        press(page, "f")
        saved(page)
        press(other, "Enter")
        expect(other.get_by_role("alert")).to_contain_text("Theirs: 2 of 2")
        expect(other.locator(".saving")).to_have_text("1 change not saved")
        assert recorded(course)[student] == (2, None)
        press(other, "k")
        expect(other.get_by_label("Score")).to_have_value("2")

        press(page, "ArrowLeft", "s", "1")
        in_formgrader(course, student, 0.5)
        press(page, "Enter")
        expect(page.get_by_role("alert")).to_contain_text("Theirs: 0.5 of 2")
        press(page, "m")
        expect(other.get_by_label("Score")).to_have_value("1")
        expect(other.get_by_role("article")).to_contain_text("Someone else has just marked")
        press(page, "Enter")
        press(other, "Enter")
        assert len({student, shown(page), shown(other)}) == 3


def test_keys_meant_for_an_unmarked_answer_leave_a_colleagues_fresh_mark_alone(page, course):
    with marking_server(course) as address:
        other = visit(page.context.new_page(), address)
        student = shown(visit(page, address))
        press(other, "f")
        expect(page.get_by_role("article")).to_contain_text("Someone else has just marked")
        press(page, "1", "0")
        saved(page)
        assert (shown(page), recorded(course)[student]) == (student, (2, None))
        press(page, "m", "1")
        saved(page)
    assert recorded(course)[student] == (1, None)


def test_marks_outlive_a_busy_gradebook_a_dead_server_and_a_closed_tab(page, course):
    with marking_server(course) as address:
        older = visit(page.context.new_page(), address)
        visit(page, address)
        with database(course) as grading:
            grading.execute("BEGIN IMMEDIATE")
            press(page, "f")
            expect(page.get_by_role("alert")).to_contain_text("locked")
        saved(page)
    press(page, "1", "Enter", "0")
    expect(page.get_by_role("alert")).to_contain_text("does not answer")
    expect(page.locator(".saving")).to_have_text("2 changes not saved")
    page.close()
    with marking_server(course) as address:
        newer = visit(older.context.new_page(), address)
        for tab in (newer, older):
            expect(tab.locator(".progress")).to_have_text("3 of 4 students")
            saved(tab)
    assert sorted(scores(course), key=str) == [0, 1, 2, None]


def test_finishing_brings_a_stored_courses_grades_up_to_date(page, tmp_path):
    with zipfile.ZipFile(Path(__file__).parents[3] / "stored" / "format_1.zip") as archive:
        archive.extractall(tmp_path)
    with marking_server(Course(tmp_path / "course")) as address:
        visit(page, address)
        for _ in range(3):
            page.get_by_role("article", name="The answer").wait_for()
            press(page, "f", "Enter")
        press(page, "Enter")
        expect(page.locator(".outcome")).to_contain_text("up to date")
    row = grades_in(tmp_path / "course")["student01", "03_sir"]
    assert (row["score"], row["status"]) == ("30.5", "graded")


def test_flags_are_decided_by_keyboard_alone(page, tmp_path):
    root = term.sheets_course(tmp_path / "course")
    sent = [
        term.Sent(1, files=doubtful.edited(1, doubtful.with_a_macro)),
        term.Sent(2, files={"work.xlsx": b"PK cut off"}),
        term.Sent(3, files={"work.xlsx": term.work(term.SIR, 4)}),
    ]
    export = term.export(tmp_path / "export.csv", term.canvas)
    term.grade(term.download(tmp_path / "download.zip", term.canvas, sent), root, export=export)
    with marking_server(Course(root)) as address:
        flag = visit(page, address).get_by_role("article", name="The flag")
        press(page, "p", "u", "o", *"four", "Enter", "Enter")
        expect(flag).to_contain_text("cut off")
        with page.expect_download() as download:
            press(page, "1")
        assert Path(download.value.path()).read_bytes() == b"PK cut off"
        press(page, "s", *"7,5", "Enter", "Enter")
        expect(flag).to_contain_text("=RECOVERIES(")
        press(page, "f", "Enter", "Enter")
        expect(page.locator(".outcome")).to_contain_text("up to date")
    full = str(term.most(term.SIR))
    expected = {"4001": (full, "graded"), "4002": ("7.5", "graded"), "4004": (full, "graded")}
    assert {key[0]: (row["score"], row["status"]) for key, row in grades_in(root).items()} == expected


def test_what_stops_the_command_is_said_in_a_sentence(course, tmp_path):
    assert "not a course" in run("mark", "--course", tmp_path, expect=2).stderr
    with socket.create_server(("127.0.0.1", 0)) as taken:
        said = run("mark", "--course", course.root, "--port", taken.getsockname()[1], expect=2).stderr
    assert "choose another" in said
