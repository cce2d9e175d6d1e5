"""As a student and an instructor meet it: JupyterLab, formgrader and the result pages, in Chromium."""

import io
import re
import zipfile
from contextlib import contextmanager

import pytest
from nbgrader.api import Gradebook
from openpyxl import load_workbook
from playwright.sync_api import expect

from courseware import check_workbook
from courseware.course.grading import grade
from courseware.course.handouts.notebooks import role, source_notebook
from courseware.course.simulation import answered_notebook
from courseware.lessons import find_lesson
from courseware.notebook import Explorer, Menu
from courseware.sheets.addresses import a1
from courseware.sheets.placement import as_written
from tests.support.browser import TOKEN, cell, close_notebooks, open_and_run, open_page, server
from tests.support.classroom import LESSON, Student, pasted_column, points, zipped
from tests.support.commands import grades_in, run
from tests.support.drafts import book_of, draft_of, written
from tests.support.live_sheet import LiveSheet
from tests.support.notebooks import PICTURE
from tests.support.once import new_course

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("browser")]
expect.set_options(timeout=60_000)
# What a browser's own bars leave of a screen of 1366 by 768.
WINDOW = (1366, 650)
FIRST, ID, RED = "01_unlimited_growth", "0071", "#FFC9C2"
WITHOUT_PROSE_OR_GRIDS = """
    const style = new CSSStyleSheet(), frames = document.getElementsByClassName("courseware-sheet");
    style.replaceSync(".jp-MarkdownCell { display: none !important }");
    document.adoptedStyleSheets.push(style);
    new MutationObserver(() => frames[0]?.remove()).observe(document, { childList: true, subtree: true });
"""


@pytest.fixture(scope="module")
def desk(tmp_path_factory):
    return tmp_path_factory.mktemp("desk") / "mes leçons"


@pytest.fixture(scope="module")
def lab(chromium, desk, tmp_path_factory):
    with server(["courseware", "start", desk], desk.parent, tmp_path_factory.mktemp("jupyter")) as address:
        yield address


@pytest.fixture(scope="module")
def window(chromium):
    with open_page(chromium, *WINDOW) as page:
        yield page


@pytest.fixture
def page(window):
    yield window
    close_notebooks(window)


def run_cell(page, text, source=None):
    editor = cell(page, text).locator(".cm-content")
    editor.click()
    if source:
        page.keyboard.press("ControlOrMeta+a")
        page.keyboard.insert_text(source)
    page.keyboard.press("Control+Enter")
    return cell(page, text).locator(".jp-OutputArea")


@pytest.mark.usefixtures("built_pages")
def test_lessons_1_and_3_are_done_with_keys_and_mouse_for_full_marks(window, lab, desk, tmp_path):
    window.goto(f"{lab}/lessons")
    assert "/login" in window.url
    window.goto(f"{lab}/?token={TOKEN}")
    uploads = tmp_path / "uploads"
    with lesson_from_home_page(window, 1) as page:
        answer_the_notebook(page, FIRST)
        do_the_first_sheet(page, FIRST, desk)
        do_sheets(page, FIRST, book_of(FIRST).sheets)
        hand_in(page, FIRST, desk, uploads)
    with lesson_from_home_page(window, 3) as page:
        expect(run_cell(page, "# Answer: peak_day", "# Answer: peak_day\npeak_day = 105")).to_contain_text(
            "peak in the infection rate"
        )
        answer_the_notebook(page, LESSON)
        expect(run_cell(page, 'check("peak_day")')).to_contain_text("under your answer")
        sheet = LiveSheet.in_notebook(page, "Model")
        hand_the_workbook_back(page, desk, tmp_path)
        do_the_first_sheet(page, LESSON, desk)
        do_sheets(page, LESSON, book_of(LESSON).sheets[1:])
        do_lesson_3_sheet(sheet, desk / f"{LESSON} (2).xlsx")
        assert (desk / f"{LESSON}.xlsx").read_bytes() == written(LESSON, False)
        hand_in_unsaved_text(page, desk, uploads)
        hand_in_a_sheet_that_cannot_be_saved(page, desk)
    window.reload()
    notebook, workbook = questions_in(LESSON), book_of(LESSON).points
    progress = f"{notebook - 1} of {notebook}.*{workbook} of {workbook}.*made.*Carry on"
    expect(row_of(window, 3)).to_contain_text(re.compile(progress, re.DOTALL))

    course = new_course(tmp_path / "course", FIRST, LESSON)
    for lesson in (FIRST, LESSON):
        run("grade", uploads / lesson, "--course", course)
    scores = {key: float(row["score"]) for key, row in grades_in(course).items()}
    assert scores == {(ID, lesson): full_marks(lesson) for lesson in (FIRST, LESSON)}


def full_marks(lesson_id):
    return sum(find_lesson(lesson_id).edition().content.points.values())


def questions_in(lesson_id):
    """The autograded items, the challenge, and two written answers."""
    return len(find_lesson(lesson_id).edition().content.items) + 3


def row_of(home, number):
    return home.get_by_role("row").filter(has_text=f"Lesson {number}:")


@contextmanager
def lesson_from_home_page(home, number):
    expect(row_of(home, number)).to_contain_text(f"0 of {questions_in(str(number))}")
    with home.expect_popup() as opened:
        row_of(home, number).get_by_role("link", name="Start").click()
    with opened.value as page:
        page.set_default_timeout(90_000)
        page.get_by_text("| Idle").wait_for()
        page.get_by_role("menuitem", name="Run", exact=True).click()
        page.get_by_text("Run All Cells", exact=True).click()
        page.get_by_text("Your marks so far").wait_for(state="attached")
        yield page
        assert page.get_by_text("Jupyter news").count() == 0
        close_notebooks(page)


def answer_the_notebook(page, lesson_id):
    for answer in answered_notebook(source_notebook(find_lesson(lesson_id).edition()), ID).cells:
        if role(answer) == "answer":
            verdict = run_cell(page, re.compile(rf"# Answer: {answer.id}(?!_)"), answer.source)
            if answer.id != "student_id":
                expect(verdict).to_contain_text(re.compile(r"\((\d) of \1\)"))


def do_the_first_sheet(page, lesson_id, desk):
    start, own = LiveSheet.in_notebook(page, "Start"), book_of(lesson_id).challenge
    row = next(c.row for c in load_workbook(desk / f"{lesson_id}.xlsx")["Start"]["A"] if c.value == "Challenge answer")
    start.type("B5", ID)
    start.press(f"B{row}")
    start.keyboard.type(f"{own.answer(own.numbers_for(ID)):.6g}\n")
    start.wait_for_text("Points: 1 of 1")
    assert [start.value(f"B{row - up}") for up in (2, 1)] == list(own.numbers_for(ID).values())


def do_sheets(page, lesson_id, sheets):
    """Each yellow cell is reached by the button under the grid that names it."""
    for described in sheets:
        sheet, place = LiveSheet.in_notebook(page, described.name), as_written(described)
        solved = draft_of(lesson_id).sheets[described.name]
        columns = [place.entries(described, column) for column in described.columns if column.points]
        tops = [next(entry[:2] for entry in entries if not entry.is_first) for entries in columns]
        for at in tops + [place.cells[result.symbol] for result in described.results if result.points]:
            sheet.press(a1(*at))
            sheet.keyboard.type(f"{solved[at]}\n")
            if at in tops:
                sheet.keyboard.press("ArrowUp")
                sheet.press("Fill down")
        if described.fit:
            sheet.press("Fit")
        sheet.wait_for_text(re.compile(r"Points: (\d+) of \1$"))


def do_lesson_3_sheet(sheet, path):
    sheet.select("J8")
    sheet.keyboard.type("=")
    sheet.mouse.click(*sheet.place("K7"))
    sheet.keyboard.type("/tau_i\n")
    for keys in ("ArrowUp", "Control+Shift+ArrowDown", "Control+d"):
        sheet.keyboard.press(keys)
    sheet.fill("K8", "=K7+(I8-J8)*dt")
    sheet.fill("L8", "=L7+J8")
    sheet.fill("M8", "=N-K8-L8")
    sheet.frame.locator(".mistake", has_text="L8 N_r").wait_for()
    assert sheet.drawn("L8")[1] == RED
    sheet.fill("L8", "=L7 + J8*dt")
    for at, formula in [("C14", "=k_i*tau_i"), ("C15", "=max(K7:K357)"), ("C17", "=M357/N")]:
        sheet.type(at, formula)
    sheet.wait_for_text("Points: 11 of 11")
    saved = [load_workbook(path)["Model"][at].value for at in ("J357", "J358", "L357", "C17")]
    assert saved == ["=K356/tau_i", None, "=L356 + J357*dt", "=M357/N"]
    report = check_workbook(path)
    assert (report.findings, report.score, report.student_id) == ([], report.max_score, ID)

    top = sheet.frame.frame_element().bounding_box()["y"]
    for keys in ("F2", "Home", "Home", "Escape", "PageUp", "Control+Home"):
        sheet.keyboard.press(keys)
    sheet.frame.wait_for_timeout(300)  # a notebook scrolls smoothly
    assert (sheet.selected(), sheet.frame.frame_element().bounding_box()["y"]) == ("A7", top)


def hand_in(page, lesson_id, desk, uploads):
    name = f"{lesson_id}-hand-in.zip"
    page.get_by_role("button", name="Hand in").click()
    with page.expect_download() as download:
        page.get_by_role("link", name=f"Download {name}").click()
    download.value.save_as(archive := uploads / lesson_id / ID / name)
    assert archive.read_bytes() == (desk / name).read_bytes()
    expect(page.get_by_text("The marks to expect: {0} of {0}".format(full_marks(lesson_id)))).to_be_visible()
    return archive


def hand_in_a_sheet_that_cannot_be_saved(page, desk):
    sheet, lock = LiveSheet.in_notebook(page, "Model"), desk / f"~${LESSON} (2).xlsx"
    lock.touch()
    sheet.type("B20", "a note")
    page.get_by_role("button", name="Hand in").click()
    expect(page.get_by_text("the sheet Model are not in the workbook")).to_be_visible()
    assert len(list(desk.glob(f"{LESSON}*.zip"))) == 1 and page.get_by_role("link", name="hand-in.zip").count() == 0
    lock.unlink()
    sheet.wait_until("saved")


def hand_in_unsaved_text(page, desk, uploads):
    run_cell(page, 'check("workbook")')
    expect(page.get_by_text("Your marks so far: {0} of {0}".format(full_marks(LESSON)))).to_be_attached()
    text = page.locator(".jp-MarkdownCell").filter(has_text="Written answer: newspaper")
    text.dblclick()
    text.locator(".cm-content").click()
    page.keyboard.press("ControlOrMeta+End")
    page.keyboard.press("Shift+Home")
    page.keyboard.insert_text("Typed at the last moment.")
    assert b"Typed at the last moment." in zipfile.ZipFile(hand_in(page, LESSON, desk, uploads)).read(f"{LESSON}.ipynb")
    expect(page.get_by_text("still blank: two_towns.")).to_be_visible()


def hand_the_workbook_back(page, desk, tmp_path):
    with page.expect_download() as download:
        page.get_by_role("link", name=f"Download {LESSON}.xlsx").click()
    assert download.value.path().read_bytes() == written(LESSON, False)
    begun = load_workbook(io.BytesIO(written(LESSON, False)))
    for row in range(8, 358):
        begun["Model"][f"J{row}"] = 1 if row == 20 else f"=K{row - 1}/tau_i"
    begun.save(tmp_path / "mine.xlsx")
    with page.expect_file_chooser() as chooser:
        page.get_by_role("button", name="Hand it back").click()
    chooser.value.set_files(tmp_path / "mine.xlsx")
    expect(page.get_by_text("Now run the check below")).to_be_visible()
    report = run_cell(page, 'check("workbook")')
    expect(report).to_contain_text("Model!J20")
    expect(report.get_by_role("img", name="your curve over the reference")).to_be_visible()


@pytest.fixture(scope="module")
def figures_only(window):
    """Every cell is run, but the prose and the grids, which cost more than the explorers, are not drawn."""
    window.add_init_script(WITHOUT_PROSE_OR_GRIDS)
    window.goto("about:blank")


@pytest.mark.usefixtures("figures_only")
def test_every_explorer_fits_the_screen_and_every_control_changes_its_picture(page, lab, lesson_id):
    open_and_run(page, lab, lesson_id)
    edition = find_lesson(lesson_id).edition()
    ids = {each.id for each in source_notebook(edition).cells}
    for name, figure in edition.content.figures.items():
        if f"show_{name}" not in ids:  # kept for notebooks that were handed out
            continue
        # Handles, since a locator would search the whole notebook at every step.
        output = cell(page, f'show("{name}")').locator(".jp-OutputArea").element_handle()
        image = output.wait_for_selector("img")
        assert_in_full_view(output)
        assert not re.search(r"\w_\w|\$|\b(alpha|beta|gamma|omega|sigma|tau|theta)\b", output.inner_text())
        controls = figure.controls if isinstance(figure, Explorer) else []
        for control, field in zip(controls, output.query_selector_all(".widget-readout, select"), strict=True):
            ends = (
                [control.options[-1], control.options[0]] if isinstance(control, Menu) else [control.low, control.high]
            )
            for value in [*sorted(ends, key=lambda end: end == control.value), control.value]:
                set_control(field, image, control, value)
        if buttons := output.query_selector_all(".widget-play button"):
            play, stop = buttons[:2]
            with redrawn(image):
                stop.click()
                play.click()
            stop.click()  # or it would keep the kernel busy
    assert (
        page.locator("[data-mime-type='application/vnd.jupyter.stderr'], [data-mime-type$='jupyter.error']").count()
        == 0
    )


def assert_in_full_view(output):
    """It fits in the part of the window that shows the notebook, unshrunk, with no label cut off."""
    faults = output.evaluate(
        """async output => {
            const image = output.querySelector("img"), room = output.closest(".jp-WindowedPanel-outer").clientHeight;
            await image.decode();
            const parts = [...output.querySelectorAll(".widget-label, .widget-box")];
            const tracks = [...output.querySelectorAll(".slider-container")];
            return [
                output.offsetHeight > room && `${output.offsetHeight} pixels high, in ${room}`,
                image.width < image.naturalWidth && "the picture is shrunk",
                ...parts.map(part => part.scrollWidth > part.clientWidth && `cut off: ${part.textContent}`),
                ...tracks.map(track => track.offsetWidth < 100 && "a slider is too short to use"),
            ].filter(Boolean);
        }"""
    )
    assert faults == []


def set_control(field, image, control, value):
    now = field.evaluate("field => field.value ?? field.textContent")
    if (
        now == str(value)
        if isinstance(control, Menu)
        else float(now.replace(",", "").replace("−", "-")) == pytest.approx(value)
    ):
        return
    with redrawn(image):
        if isinstance(control, Menu):
            field.select_option(str(value))
        else:
            field.fill(str(value))
            image.owner_frame().page.keyboard.press("Enter")


@contextmanager
def redrawn(image):
    """The picture changes only if the kernel drew it without an error. ``expect`` would look too seldom."""
    image.evaluate("image => { window.watched = [image, image.src] }")
    yield
    image.owner_frame().wait_for_function("watched[0].src !== watched[1]", polling=10)


def test_a_mark_saved_in_formgrader_reaches_the_pages(page, tmp_path):
    student, course = Student(1), tmp_path / "course"
    pasted_column(student)
    student.cell("newspaper").source += "\n\n<script>window.wasRun = true</script>"
    student.cell("two_towns").source += "\n\n![sketch](attachment:image.png) ![lost](attachment:lost.png)"
    student.cell("two_towns").attachments = {"image.png": {"image/png": PICTURE}}
    (tmp_path / "in.zip").write_bytes(
        zipped({f"{student.id}/{name}": each for name, each in student.handed_in.items()})
    )
    new_course(course, LESSON)
    grade(tmp_path / "in.zip", course)
    with Gradebook(f"sqlite:///{course / 'gradebook.db'}") as gradebook:
        submission = gradebook.find_submission_notebook(LESSON, LESSON, student.id).id
    with server(["jupyterlab"], course, tmp_path / "jupyter") as address:
        page.route(lambda url: url.startswith("https:"), lambda route: route.abort())  # MathJax, from the web
        page.request.get(f"{address}/lab?token={TOKEN}")  # logs in, without loading JupyterLab
        page.goto(f"{address}/formgrader/submissions/{submission}/")
        expect(page.get_by_role("img", name="picture")).to_have_js_property("naturalWidth", 1)
        expect(page.locator("#check_peak_day")).to_have_attribute("placeholder", "1")
        expect(page.get_by_text("<script>window.wasRun")).to_be_visible()
        with page.expect_response(lambda response: response.request.method == "PUT" and response.ok):
            page.locator("#newspaper").fill("1.5")
            page.locator("#newspaper").blur()
        assert page.evaluate("window.wasRun") is None
    grade(tmp_path / "in.zip", course)
    score = sum(points().values()) - student.lost + 1.5
    assert [(row["score"], row["pending"]) for row in grades_in(course).values()] == [(f"{score:g}", "2")]

    page.goto((course / "results" / "index.html").as_uri())
    expect(page.get_by_text("pasted values")).to_be_visible()
    page.get_by_text("Each student's score").click()
    page.get_by_role("link", name=student.id).first.click()
    expect(page.get_by_text(f"{score:g} of")).to_be_visible()
    assert page.evaluate("window.wasRun") is None
