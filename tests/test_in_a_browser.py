"""As a student and an instructor meet it: JupyterLab, formgrader and the result pages, in Chromium."""

import re
import zipfile
from contextlib import contextmanager

import pytest
from nbgrader.api import Gradebook
from playwright.sync_api import expect

from courseware.course.grading import grade
from courseware.lessons import find_lesson
from courseware.notebook import Explorer, Menu
from tests.support.browser import TOKEN, cell, close_notebooks, open_and_run, open_page, run_all, server
from tests.support.classroom import LESSON, Student, pasted_column, points, workbook_of, zipped
from tests.support.commands import grades_in
from tests.support.drafts import written
from tests.support.live_sheet import LiveSheet
from tests.support.notebooks import PICTURE
from tests.support.once import new_course

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("browser")]
expect.set_options(timeout=60_000)
# What a browser's own bars leave of a screen of 1366 by 768.
WINDOW = (1366, 650)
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
def test_a_student_goes_from_the_home_page_to_the_zip(window, lab, desk, tmp_path):
    window.goto(f"{lab}/lessons")
    assert "/login" in window.url
    window.goto(f"{lab}/?token={TOKEN}")
    row = window.get_by_role("row").filter(has_text="Lesson 3")
    expect(row).to_contain_text("0 of 15")
    with window.expect_popup() as opened:
        row.get_by_role("link", name="Start").click()
    with opened.value as page:
        run_all(page, LESSON)
        answer(page)
        hand_the_workbook_back(page, desk, tmp_path)
        earned = hand_in_unsaved_text(page, desk)
        hand_in_a_sheet_that_cannot_be_saved(page, desk)
        assert page.get_by_text("Jupyter news").count() == 0
        close_notebooks(page)
    window.reload()
    expect(row).to_contain_text(re.compile(f"2 of 15.*{earned - 1} of 12.*made.*Carry on", re.DOTALL))


def answer(page):
    for day, reply in [(105, "peak in the infection rate"), (118, "1 of 1")]:
        expect(run_cell(page, "# Answer: peak_day", f"# Answer: peak_day\npeak_day = {day}")).to_contain_text(reply)
    expect(run_cell(page, 'check("peak_day")')).to_contain_text("under your answer")


def hand_in_a_sheet_that_cannot_be_saved(page, desk):
    sheet, lock = LiveSheet.in_notebook(page, "Model"), desk / f"~${LESSON}.xlsx"
    lock.touch()
    sheet.type("B20", "a note")
    page.get_by_role("button", name="Hand in").click()
    expect(page.get_by_text("the sheet Model are not in the workbook")).to_be_visible()
    assert len(list(desk.glob("*.zip"))) == 1 and page.get_by_role("link", name="hand-in.zip").count() == 0
    lock.unlink()
    sheet.wait_until("saved")


def hand_in_unsaved_text(page, desk):
    """Gives the marks to expect."""
    text = page.locator(".jp-MarkdownCell").filter(has_text="Written answer: newspaper")
    text.dblclick()
    text.locator(".cm-content").click()
    page.keyboard.press("ControlOrMeta+End")
    page.keyboard.press("Shift+Home")
    page.keyboard.insert_text("Typed at the last moment.")
    so_far = int(re.search(r"\d+", page.get_by_text("Your marks so far").inner_text())[0])
    page.get_by_role("button", name="Hand in").click()
    with page.expect_download() as download:
        page.get_by_role("link", name=f"Download {LESSON}-hand-in.zip").click()
    assert download.value.path().read_bytes() == (desk / f"{LESSON}-hand-in.zip").read_bytes()
    assert b"Typed at the last moment." in zipfile.ZipFile(download.value.path()).read(f"{LESSON}.ipynb")
    expect(page.get_by_text(f"The marks to expect: {so_far} of 27")).to_be_visible()
    expect(page.get_by_text("still blank: two_towns.")).to_be_visible()
    return so_far


def hand_the_workbook_back(page, desk, tmp_path):
    with page.expect_download() as download:
        page.get_by_role("link", name=f"Download {LESSON}.xlsx").click()
    assert download.value.path().read_bytes() == written(LESSON, False)
    (tmp_path / "mine.xlsx").write_bytes(
        workbook_of("student01", lambda draft: draft.sheets["Model"].update({(20, 10): 1}))
    )
    with page.expect_file_chooser() as chooser:
        page.get_by_role("button", name="Hand it back").click()
    chooser.value.set_files(tmp_path / "mine.xlsx")
    expect(page.get_by_text("Now run the check below")).to_be_visible()
    report = run_cell(page, 'check("workbook")')
    expect(report).to_contain_text("Model!J20")
    expect(report.get_by_role("img", name="your curve over the reference")).to_be_visible()
    assert (desk / f"{LESSON}.xlsx").read_bytes() == written(LESSON, False)


@pytest.fixture(scope="module")
def figures_only(window):
    """Every cell is run, but the prose and the grids, which cost more than the explorers, are not drawn."""
    window.add_init_script(WITHOUT_PROSE_OR_GRIDS)
    window.goto("about:blank")


@pytest.mark.usefixtures("figures_only")
def test_every_explorer_fits_the_screen_and_every_control_changes_its_picture(page, lab, lesson_id):
    open_and_run(page, lab, lesson_id)
    for name, figure in find_lesson(lesson_id).edition().content.figures.items():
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
    page.get_by_role("link", name=student.id).first.click()
    expect(page.get_by_text(f"{score:g} of")).to_be_visible()
    assert page.evaluate("window.wasRun") is None
