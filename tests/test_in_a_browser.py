"""As a student and an instructor meet it: JupyterLab, formgrader and the result pages, in Chromium."""

import pytest
from nbgrader.api import Gradebook
from playwright.sync_api import expect

from courseware.lessons import find_lesson
from courseware.notebook import Explorer, Menu
from tests.support.browser import TOKEN, cell, open_and_run, open_page, server
from tests.support.classroom import LESSON, Student, pasted_column, points, workbook_of, zipped
from tests.support.commands import grades_in, run
from tests.support.drafts import written
from tests.support.once import new_course

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("browser")]
expect.set_options(timeout=60_000)


@pytest.fixture(scope="module")
def desk(tmp_path_factory):
    return tmp_path_factory.mktemp("desk") / "mes leçons"


@pytest.fixture(scope="module")
def lab(chromium, desk, tmp_path_factory):
    with server(["courseware", "start", desk], desk.parent, tmp_path_factory.mktemp("jupyter")) as address:
        yield address


@pytest.fixture
def page(chromium):
    with open_page(chromium) as page:
        yield page
        # The next test must not inherit this one's kernel.
        page.evaluate("window.jupyterapp?.serviceManager.sessions.shutdownAll()")


def run_cell(page, text, source=None):
    editor = cell(page, text).locator(".cm-content")
    editor.click()
    if source:
        page.keyboard.press("ControlOrMeta+a")
        page.keyboard.insert_text(source)
    page.keyboard.press("Control+Enter")
    return cell(page, text).locator(".jp-OutputArea")


def test_a_student_answers_and_hands_the_workbook_back(page, lab, desk, tmp_path):
    open_and_run(page, lab, LESSON)
    for answer, reply in [(105, "peak in the infection rate"), (118, "1 of 1")]:
        run_cell(page, "# Answer: peak_day", f"# Answer: peak_day\npeak_day = {answer}")
        expect(run_cell(page, 'check("peak_day")')).to_contain_text(reply)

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


def test_every_control_changes_the_picture_at_both_ends(page, lab, lesson_id):
    open_and_run(page, lab, lesson_id)
    for name, figure in find_lesson(lesson_id).edition().content.figures.items():
        output = cell(page, f'show("{name}")').locator(".jp-OutputArea")
        image = output.locator("img")
        expect(image).to_be_visible()
        for number, control in enumerate(figure.controls if isinstance(figure, Explorer) else []):
            field = output.locator(".widget-readout, select").nth(number)
            ends = (
                [control.options[-1], control.options[0]] if isinstance(control, Menu) else [control.low, control.high]
            )
            for value in [*(end for end in sorted(ends, key=lambda end: end == control.value)), control.value]:
                set_control(field, image, control, value)
        for play in output.locator(".widget-play button").all()[:1]:
            before = image.get_attribute("src")
            output.locator(".widget-play button").nth(1).click()
            play.click()
            expect(image).not_to_have_attribute("src", before)
    assert (
        page.locator("[data-mime-type='application/vnd.jupyter.stderr'], [data-mime-type$='jupyter.error']").count()
        == 0
    )


def set_control(field, image, control, value):
    before = image.get_attribute("src")
    if isinstance(control, Menu):
        if field.input_value() == str(value):
            return
        field.select_option(str(value))
    else:
        if float(field.inner_text().replace(",", "").replace("−", "-")) == pytest.approx(value):
            return
        field.fill(str(value))
        field.press("Enter")
    # The picture changes only if the kernel drew it without an error.
    expect(image).not_to_have_attribute("src", before)


def test_a_mark_saved_in_formgrader_reaches_the_pages(page, tmp_path):
    student, course = Student(1), tmp_path / "course"
    pasted_column(student)
    student.cell("newspaper").source += "\n\n<script>window.wasRun = true</script>"
    (tmp_path / "in.zip").write_bytes(
        zipped({f"{student.id}/{name}": each for name, each in student.handed_in.items()})
    )
    new_course(course, LESSON)
    run("grade", tmp_path / "in.zip", "--course", course)
    with Gradebook(f"sqlite:///{course / 'gradebook.db'}") as gradebook:
        submission = gradebook.find_submission_notebook(LESSON, LESSON, student.id).id
    with server(["jupyterlab"], course, tmp_path / "jupyter") as address:
        page.goto(f"{address}/lab?token={TOKEN}")
        page.goto(f"{address}/formgrader/submissions/{submission}/")
        expect(page.locator("#check_peak_day")).to_have_attribute("placeholder", "1")
        expect(page.get_by_text("<script>window.wasRun")).to_be_visible()
        with page.expect_response(lambda response: response.request.method == "PUT" and response.ok):
            page.locator("#newspaper").fill("1.5")
            page.locator("#newspaper").blur()
        assert page.evaluate("window.wasRun") is None
    run("grade", tmp_path / "in.zip", "--course", course)
    score = sum(points().values()) - student.lost + 1.5
    assert [(row["score"], row["pending"]) for row in grades_in(course).values()] == [(f"{score:g}", "2")]

    page.goto((course / "results" / "index.html").as_uri())
    expect(page.get_by_text("pasted values")).to_be_visible()
    page.get_by_role("link", name=student.id).first.click()
    expect(page.get_by_text(f"{score:g} of")).to_be_visible()
    assert page.evaluate("window.wasRun") is None
