"""The panel with the plain button that stands in where the front end was not built. The other is tried in a browser."""

import base64
import re
import zipfile

import nbformat
import pytest

from courseware import frontend
from courseware.notebook.handing_in import unsaved
from courseware.notebook.handing_in.button import Press
from courseware.notebook.handing_in.panel import HandInPanel
from courseware.notebook.live_sheet.unsaved import note_unsaved
from courseware.student.start import give_out
from tests.support.classroom import points
from tests.support.drafts import written
from tests.support.shell import OPENING, lesson_shell, shown

TOTAL = sum(points().values())
ANSWER = "# Answer: peak_day\npeak_day = 118"


@pytest.fixture
def shell(tmp_path, monkeypatch):
    monkeypatch.setattr(frontend, "STATIC", tmp_path / "unbuilt")
    monkeypatch.chdir(tmp_path)
    give_out(tmp_path)
    with lesson_shell() as shell:
        yield shell


@pytest.fixture
def panel(shell, tmp_path):
    return HandInPanel(shell.user_ns["lesson"]._verdicts, tmp_path, ["gone.ipynb", "03_sir.ipynb"], {})


def test_the_marks_follow_the_answers_and_the_workbook(shell, panel, tmp_path):
    assert f"so far: 0 of {TOTAL}" in panel.marks.value
    shown(shell, OPENING)
    shown(shell, ANSWER)
    assert f"so far: 1 of {TOTAL}" in panel.marks.value
    (tmp_path / "03_sir.xlsx").write_bytes(written("03_sir", True))
    shown(shell, 'lesson.check("workbook")')
    assert f"so far: {1 + points()['workbook']} of {TOTAL}" in panel.marks.value


def test_the_marks_follow_an_edit_in_a_live_sheet(shell, panel, tmp_path, monkeypatch):
    checks = []
    monkeypatch.setattr("courseware.notebook.live_sheet.showing.show_sheet", lambda *given: checks.append(given[-1]))
    shown(shell, 'lesson.sheet("Model")')
    (path := tmp_path / "03_sir.xlsx").write_bytes(written("03_sir", True))
    assert checks[0](path).score == points()["workbook"]
    assert f"so far: {points()['workbook']} of {TOTAL}" in panel.marks.value


def test_no_zip_is_made_of_unsaved_work(shell, panel, tmp_path, monkeypatch):
    monkeypatch.setattr(unsaved, "SAVE_SECONDS", 0.2)
    panel.hand_in(Press(save=lambda: None))
    assert "could not be saved" in panel.outcome.value
    shown(shell, ANSWER)
    for press in (Press(), Press(save=lambda: None, looks_saved=True)):
        panel.hand_in(press)
        assert "differs from what you last ran for peak_day" in panel.outcome.value
    assert not list(tmp_path.glob("*.zip")) and not panel.button.disabled


def test_no_zip_is_made_while_a_live_sheet_holds_edits(panel, tmp_path):
    note_unsaved(tmp_path / "03_sir.xlsx", "Model", 1)
    panel.button.click()
    note_unsaved(tmp_path / "03_sir.xlsx", "Model", 0)
    assert "the sheet Model are not in the workbook" in panel.outcome.value
    assert not list(tmp_path.glob("*.zip"))


@pytest.mark.slow
def test_the_link_gives_the_zip_of_the_saved_files_until_an_answer_changes(shell, panel, tmp_path, monkeypatch):
    monkeypatch.setenv("JUPYTERHUB_USER", "student01")
    notebook = nbformat.read("03_sir.ipynb", 4)
    next(cell for cell in notebook.cells if cell.id == "peak_day").source = ANSWER
    nbformat.write(notebook, "03_sir.ipynb")
    shown(shell, ANSWER)
    panel.button.click()
    archive = tmp_path / "03_sir-hand-in.zip"
    assert base64.b64decode(re.search('base64,(.*?)"', panel.outcome.value)[1]) == archive.read_bytes()
    assert zipfile.ZipFile(archive).read("03_sir.ipynb") == (tmp_path / "03_sir.ipynb").read_bytes()
    assert f"to expect: 1 of {TOTAL}" in panel.marks.value
    assert "still blank: newspaper, two_towns" in panel.outcome.value and "was saved at" in panel.outcome.value
    assert "press <b>Submit</b>" in panel.outcome.value
    shown(shell, "after_the_peak = 300")
    assert "Download" not in panel.outcome.value


def test_what_stops_the_packing_is_told(panel, tmp_path):
    nbformat.write(nbformat.v4.new_notebook(), "other.ipynb")
    panel.hand_in(Press("other.ipynb"))
    assert "No zip was made.</b> other.ipynb is not a lesson" in panel.outcome.value
