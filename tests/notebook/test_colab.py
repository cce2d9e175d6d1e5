"""All that a student's kernel does, on the versions that Colab publishes. Colab itself cannot be reached from here."""

import shutil
import zipfile

import nbformat
import pytest

from courseware.course.handouts.installer import installer_from
from courseware.course.handouts.notebooks import solved_notebook, source_notebook
from courseware.lessons import find_lesson
from courseware.notebook.showing import WIDGET_VIEW
from scripts.colab_environment import WHEELS
from tests.conftest import needed
from tests.support import colab
from tests.support.commands import grades_in, run
from tests.support.drafts import written
from tests.support.outbreaks import FLU

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("colab")]
OPEN = 'from courseware import open_lesson\nlesson = open_lesson("03_sir", globals(), format=3)'
UPLOAD = """
import ipywidgets
button = [each for each in ipywidgets.Widget.widgets.values() if isinstance(each, ipywidgets.FileUpload)][-1]
content = memoryview(Path({path!r}).read_bytes())
button.set_state({{"_counter": button._counter + 1, "metadata": [{{"name": "mine.xlsx"}}], "data": [content]}})
"""


@pytest.fixture(scope="module")
def wheel(tmp_path_factory, built_pages):
    return colab.build_wheel(tmp_path_factory.mktemp("wheel"))


@pytest.fixture(scope="module")
def course(tmp_path_factory, wheel):
    run("init", root := tmp_path_factory.mktemp("course"), "3", "--install", wheel)
    return root


@pytest.fixture(scope="module")
def installed(tmp_path_factory, course):
    """A runtime in which the first cell of a released notebook has been run, and the versions before that."""
    needed(WHEELS.is_dir(), "Colab's versions, as python scripts/colab_environment.py installs them")
    folder = tmp_path_factory.mktemp("runtime")
    before = colab.versions(python := colab.new_runtime(folder / "python"))
    shutil.copytree(course / "release" / "03_sir", folder / "chosen")
    with colab.kernel(python, folder / "content") as kernel:
        kernel.run(first_cell(course))
        kernel.run(OPEN + '\nlesson.sheet("Model")')
    return python, before


@pytest.fixture
def kernel(installed, tmp_path):
    with colab.kernel(installed[0], tmp_path / "content") as started:
        started.run(colab.DRIVE_HERE)
        yield started


def first_cell(course):
    cells = nbformat.read(course / "release" / "03_sir" / "03_sir.ipynb", 4).cells
    return next(cell.source for cell in cells if cell.cell_type == "code")


def test_the_first_cell_adds_what_is_missing_and_upgrades_nothing(installed):
    python, before = installed
    after = colab.versions(python)
    assert before["ipywidgets"].startswith("7.") and before.items() < after.items()
    assert {"epidemic-courseware", "formualizer"} <= after.keys() - before.keys()
    assert not {"nbgrader", "jupyterlab"} & after.keys()


def test_the_first_cell_does_nothing_while_grading(course, monkeypatch):
    monkeypatch.setenv("NBGRADER_EXECUTION", "autograde")
    monkeypatch.setattr("importlib.util.find_spec", lambda name: None)
    monkeypatch.setattr("subprocess.run", lambda *_, **__: pytest.fail("pip was run"))
    exec(first_cell(course), names := {})
    assert "install_missing" not in names


def test_only_an_address_or_this_versions_wheel_is_installed(wheel, tmp_path):
    assert "'https://example.org/x.whl'" in installer_from("https://example.org/x.whl").code
    renamed = shutil.copy(wheel, tmp_path / wheel.name.replace(".whl", " (1).whl"))
    for source, cause in [("numpy", "is neither"), (renamed, "is not named as")]:
        assert cause in run("init", tmp_path / "course", "3", "--install", source, expect=2).stderr
    assert not (tmp_path / "course").exists()


def test_a_solved_notebook_runs_and_earns_every_point(lesson_id, kernel, tmp_path):
    (tmp_path / "drive_allowed").touch()
    (tmp_path / "content" / f"{lesson_id}.xlsx").write_bytes(written(lesson_id, True))
    edition = find_lesson(lesson_id).edition()
    cells = [cell for cell in solved_notebook(source_notebook(edition)).cells[:-1] if cell.cell_type == "code"]
    outputs = [(cell.source, each) for cell in cells for each in kernel.run(cell.source)]
    assert [each for _, each in outputs if each.get("name") == "stderr"] == []
    live = [(code, each) for code, each in outputs if WIDGET_VIEW in each.get("data", {})]
    assert sum("lesson.show" in code for code, _ in live) >= 2
    assert {"colab" in each.metadata[WIDGET_VIEW] for code, each in live if "lesson.sheet" in code} == {True}
    scores = kernel.value("{name: score.points for name, score in lesson._verdicts.scores.items()}")
    assert scores == edition.content.points
    assert kernel.value("[name for name in ('nbgrader', 'jupyterlab') if name in sys.modules]") == []


def test_an_uploaded_template_never_displaces_the_work_on_drive(kernel, tmp_path):
    kept = tmp_path / "drive" / "MyDrive" / "epidemic-lessons" / "03_sir"
    kept.mkdir(parents=True)
    (kept / "03_sir.xlsx").write_bytes(written("03_sir", True))
    (tmp_path / "content" / "03_sir.xlsx").write_bytes(written("03_sir", False))
    assert "Drive already has your workbook" in kernel.printed(OPEN)
    assert kernel.value("lesson.check('workbook').state") == "right"


def test_without_drive_each_sheet_warns_and_takes_the_workbook_back(kernel, tmp_path):
    assert "will be lost" in kernel.printed(OPEN)
    assert "Download it before you leave" in kernel.printed('lesson.sheet("Model")')
    assert kernel.value("lesson.check('workbook').state") == "unanswered"
    (tmp_path / "mine.xlsx").write_bytes(written("03_sir", True))
    kernel.run(UPLOAD.format(path=str(tmp_path / "mine.xlsx")))
    assert kernel.value("lesson.check('workbook').state") == "right"


def test_a_table_of_the_students_own_is_uploaded_and_fitted(kernel, tmp_path):
    (tmp_path / "flu.csv").write_text("day,cases\n" + "".join(f"{day},{count}\n" for day, count in enumerate(FLU)))
    kernel.run(OPEN + "\nlesson.own_table()")
    kernel.run(UPLOAD.format(path=str(tmp_path / "flu.csv")).replace("mine.xlsx", "flu.csv"))
    kernel.run("named = {getattr(each, 'description', ''): each for each in ipywidgets.Widget.widgets.values()}")
    kernel.run("named['Columns'].value = ('cases',); named['Population'].value = '500'; named['Fit'].click()")
    kernel.run("named['Save as a workbook'].click()")
    assert (tmp_path / "content" / "own_tables" / "flu sir fit.xlsx").is_file()


def test_what_is_handed_in_on_colab_earns_full_marks(kernel, course, tmp_path):
    (tmp_path / "drive_allowed").touch()
    shutil.copytree(course / "release" / "03_sir", tmp_path / "content", dirs_exist_ok=True)
    (tmp_path / "content" / "03_sir.xlsx").write_bytes(written("03_sir", True))
    kernel.run(OPEN + "\nimport ipywidgets")
    said = "' '.join(each.value for each in ipywidgets.Widget.widgets.values() if isinstance(each, ipywidgets.HTML))"
    kernel.run("lesson.hand_in()")
    assert "Download .ipynb" in kernel.value(said)

    notebook = solved_notebook(nbformat.read(course / "source" / "03_sir" / "03_sir.ipynb", 4))
    notebook.nbformat_minor = 0
    for number, cell in enumerate(notebook.cells):  # as Colab saves it
        cell.metadata.id = f"x{number}"
        del cell["id"]
    nbformat.write(notebook, tmp_path / "in_the_browser.ipynb")
    kernel.run("lesson.hand_in()")
    points = sum(find_lesson("3").edition().content.points.values())
    assert f"The marks to expect: {points} of {points}" in kernel.value(said)
    [packed] = (tmp_path / "content").glob("hand-in-*/*.zip")
    with zipfile.ZipFile(packed) as archive:
        assert archive.namelist() == ["03_sir.ipynb", "03_sir.xlsx"]
        archive.extractall(tmp_path / "class" / "student00")
    run("grade", tmp_path / "class", "--course", course)
    assert float(grades_in(course)["student00", "03_sir"]["score"]) == points
