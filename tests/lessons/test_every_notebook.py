"""What must hold for the notebook of every lesson. tests/course runs them all through nbgrader itself."""

import re
import zipfile
from functools import cache
from pathlib import Path

import nbformat
import numpy as np
import pytest

from courseware.checking.answers import Choice, Function, Number, Prediction
from courseware.course.handouts.notebooks import solved_notebook, source_notebook, student_notebook
from courseware.lessons import find_lesson
from courseware.notebook import Curve, Diagram, Explorer, Menu, Plot
from courseware.notebook.explorer import LiveExplorer
from courseware.notebook.score import Score
from courseware.notebook.session import Session
from courseware.student.start import give_out
from tests.support.drafts import written


@cache
def edition_of(lesson_id):
    return find_lesson(lesson_id).edition()


def scores(notebook):
    """Run a notebook's code here, and collect what its checks give."""
    namespace, found = {}, {}
    for cell in notebook.cells:
        if cell.id.startswith("check_"):
            found[cell.id] = eval(cell.source, namespace)
        elif cell.cell_type == "code" and not cell.id.startswith("show_"):
            exec(cell.source, namespace)
    assert all(isinstance(score, Score) for score in found.values())
    assert isinstance(namespace["lesson"], Session)
    return found


def test_the_solution_is_right_and_the_handout_is_unanswered(lesson_id, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    source = source_notebook(edition_of(lesson_id))
    give_out(tmp_path)
    assert {(score.state, score.points) for score in scores(student_notebook(source)).values()} == {("unanswered", 0)}
    (tmp_path / f"{lesson_id}.xlsx").write_bytes(written(lesson_id, True))
    assert {name: s.message for name, s in scores(solved_notebook(source)).items() if s.points < s.max_points} == {}


def figures_shown(notebook):
    return {name for cell in notebook.cells for name in re.findall(r'show\("(\w+)"\)', cell.source)}


def released_notebook(lesson_id):
    with zipfile.ZipFile(Path(__file__).parents[1] / "stored" / "format_1.zip") as archive:
        return nbformat.reads(archive.read(f"work/{lesson_id}.ipynb").decode(), as_version=4)


def test_a_lesson_has_all_its_parts(lesson_id):
    content, notebook = edition_of(lesson_id).content, source_notebook(edition_of(lesson_id))
    assert {type(item) for item in content.items} == {Prediction, Choice, Number, Function}
    assert len(content.points) >= 8
    assert 3 <= sum(isinstance(item, Prediction) for item in content.items) <= 5
    assert 2 <= sum("Rubric:" in cell.source for cell in notebook.cells) <= 3
    figures = content.figures
    assert any(isinstance(figure, Diagram) for figure in figures.values())
    assert sum(bool(getattr(figures[name], "controls", ())) for name in figures_shown(notebook)) >= 2
    assert set(figures) == figures_shown(notebook) | figures_shown(released_notebook(lesson_id))
    assert len({cell.id for cell in notebook.cells}) == len(notebook.cells)
    texts = [cell.source for cell in student_notebook(notebook).cells if cell.cell_type == "markdown"]
    prose = re.sub(r"</?(details|summary|b)\b[^>]*>", " ", " ".join(text for text in texts if "<b>Hint" not in text))
    assert 1200 <= len(re.findall(r"[A-Za-z']{2,}|\b[aI]\b", re.sub(r"\$[^$]*\$", "", prose))) <= 2000


def test_the_instructors_page_gives_the_points(lesson_id):
    page = (Path(__file__).parents[2] / "docs" / "lessons" / f"{lesson_id}.md").read_text(encoding="utf-8")
    points, cells = edition_of(lesson_id).content.points, source_notebook(edition_of(lesson_id)).cells
    by_hand = sum(cell.metadata.nbgrader.points for cell in cells if "Rubric:" in cell.source)
    assert f"| Notebook, autograded | {sum(points.values()) - points['workbook']} |" in page
    assert f"| Workbook | {points['workbook']} |" in page
    assert f"| Written answers, marked by hand | {by_hand} |" in page


def test_the_instructors_page_lists_half_the_points_or_more_as_needing_thought(lesson_id):
    page = (Path(__file__).parents[2] / "docs" / "lessons" / f"{lesson_id}.md").read_text(encoding="utf-8")
    section = page.partition("## Points that need thought")[2].partition("\n## ")[0]
    listed = {name: int(points) for name, points in re.findall(r"^\| `(\w+)` \| (\d+) \|", section, re.MULTILINE)}
    content = edition_of(lesson_id).content
    assert listed.items() <= content.points.items()
    assert listed.keys().isdisjoint(item.name for item in content.items if isinstance(item, Prediction | Choice))
    assert 2 * sum(listed.values()) >= sum(content.points.values()) - content.points["workbook"]


def test_checks_refuse_wrong_answers(lesson_id):
    for item in edition_of(lesson_id).content.items:
        if isinstance(item, Number):
            is_exact = not (item.tolerance or item.margin)
            assert item.judge(item.expected() if is_exact else float(f"{item.expected():.3g}")).state == "right", (
                item.name
            )
            assert item.judge(2 * item.expected() + 1).state == "wrong", item.name
            for message, trap in item.traps.items():
                assert item.judge(trap()) == ("wrong", message), item.name
        elif isinstance(item, Function):
            constant = item.reference(*item.cases[0])
            assert item.judge(lambda *_, constant=constant: constant).state == "wrong", item.name
            for message, trap in item.traps.items():
                assert item.judge(trap) == ("wrong", message), item.name


@pytest.mark.filterwarnings("error")
@pytest.mark.slow_sweep
def test_explorers_draw_at_both_ends_of_each_control_and_clip_nothing(lesson_id):
    for name, figure in edition_of(lesson_id).content.figures.items():
        if not isinstance(figure, Explorer):
            continue
        live = LiveExplorer(figure)
        first = bytes(live.image.value)
        assert_nothing_clipped(live)
        for control in figure.controls:
            seen = set()
            ends = (
                [control.options[-1], control.options[0]] if isinstance(control, Menu) else [control.low, control.high]
            )
            for end in ends:
                live.controls[control.symbol].value = end
                seen.add(bytes(live.image.value))
                assert_nothing_clipped(live)
            assert len(seen) == 2, f"{name}: {control.symbol} changes nothing"
            live.controls[control.symbol].value = control.value
        if figure.log is not None:
            live.log.value = not figure.log
            assert_nothing_clipped(live)
        live.reset.click()
        assert bytes(live.image.value) == first


def assert_nothing_clipped(live):
    picture = live.explorer.draw(**{symbol: control.value for symbol, control in live.controls.items()})
    for axes, panel in zip(live.canvas.axes, picture.panels, strict=True):
        if isinstance(panel, Plot):
            assert len(axes.lines) == sum(isinstance(curve, Curve) for curve in panel.curves)
            for line in axes.lines:
                x, y = np.asarray(line.get_xdata()), np.asarray(line.get_ydata())
                drawn = np.isfinite(y) & ((y > 0) | (axes.get_yscale() == "linear"))
                for values, (low, high) in [(x[drawn], axes.get_xlim()), (y[drawn], axes.get_ylim())]:
                    assert np.all((low <= values) & (values <= high))
