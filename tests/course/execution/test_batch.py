"""Marking against a course that the instructor has changed with nbgrader's own tools."""

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell
from nbgrader.api import Gradebook

from courseware.course.cache import Cache
from courseware.course.execution import batch
from courseware.course.execution.batch import Task, mark_notebooks
from courseware.course.folder import Course
from courseware.course.intake.answers import summary
from courseware.course.intake.notebook_file import read_notebook
from tests.support.commands import nbgrader
from tests.support.notebooks import LESSON, Work, not_right
from tests.support.once import new_course

pytestmark = pytest.mark.slow


@pytest.fixture
def course(tmp_path):
    return Course(new_course(tmp_path / "course", LESSON))


def graded(name, text, points=None, *, make=new_code_cell, **kind):
    settings = {"grade_id": name, "schema_version": 3, "grade": points is not None, "solution": False, "task": False}
    settings |= {"locked": not kind.get("solution")} | kind | ({} if points is None else {"points": points})
    return make(text, id=name, metadata={"nbgrader": settings})


def hidden(code):
    return f"### BEGIN HIDDEN TESTS\n{code}\n### END HIDDEN TESTS"


def release(course, change):
    path = course.source(LESSON) / f"{LESSON}.ipynb"
    source = Work(path.parent, notebook=nbformat.read(path, 4))
    change(source)
    nbformat.write(source.notebook, path)
    nbgrader(course.root, "generate_assignment", LESSON)
    return nbformat.read(course.release_notebook(LESSON), 4)


def result_of(course, work, files=None):
    (marked,) = mark_notebooks([Task(LESSON, work.save(), files or {})], course)
    assert not marked.problem
    return Cache(course).notebook_result(marked.key)


TESTS = {
    "hidden": hidden("assert own_r0 == 1.92"),
    "partial": hidden("2.5 if own_r0 else 0.0"),
    "silent": "0.0;",
    "warns": "import warnings\nwarnings.warn('no')",
    "prints": "print('x' * 400_000)\n" + hidden("assert own_r0"),
    "reads": "assert open('data/limit.txt').read() == '2'",
    "asks": "assert lesson.check('log_shape').points",
    "inspects": "import inspect\n" + hidden("assert 'return 1' in inspect.getsource(threshold)"),
}


def test_an_instructors_tests_give_the_marks_that_nbgrader_gives(course, tmp_path):
    (course.source(LESSON) / "data").mkdir()
    (course.source(LESSON) / "data" / "limit.txt").write_text("2", encoding="utf-8")
    own = [graded("own_r0", "own_r0 = None\n### BEGIN SOLUTION\nown_r0 = 1.92\n### END SOLUTION", solution=True)]
    own += [graded(name, code, 5) for name, code in TESTS.items()]
    released = release(course, lambda source: source.notebook.cells.extend(own))
    ours = {}
    for student, share, answer in [("blank", 0, None), ("right", 1, 1.92), ("wrong", 1, 2)]:
        folder = course.root / "submitted" / student / LESSON
        folder.mkdir(parents=True)
        work = Work(folder, share)
        work.path = folder / f"{LESSON}.ipynb"
        work.notebook.cells = [cell for cell in work.notebook.cells if not cell.id.startswith("show_")]
        work.notebook.cells += nbformat.from_dict(released.cells[-len(own) :])
        work["own_r0"].source += f"\nown_r0 = {answer}" * bool(answer)
        scores = result_of(course, work).scores
        assert not any("1.92" in score.message for score in scores.values())
        ours[student] = {name: scores[name].points for name in TESTS}
    assert [ours[student]["hidden"] for student in ours] == [0, 5, 0]
    nbgrader(course.root, "autograde", LESSON)
    with Gradebook(course.database) as book:
        assert ours == {s: {n: book.find_grade(n, LESSON, LESSON, s).auto_score for n in TESTS} for s in ours}


def test_marks_follow_points_deletions_and_tests_added_to_a_check(course, tmp_path):
    work = Work(tmp_path)
    assert not_right(result_of(course, work)) == {}

    def change(source):
        for name, points in {"susceptible_at_end": 3, "threshold": 0.5, "at_the_peak": 0}.items():
            source[f"check_{name}"].metadata.nbgrader.points = points
        source.notebook.cells = [cell for cell in source.notebook.cells if not cell.id.endswith("peak_day")]
        source["check_log_shape"].source += "\n" + hidden("assert log_shape == 'd'")
        source["check_predict_after"].source += "\n" + hidden("assert predict_after")

    release(course, change)
    result = result_of(course, work)
    points = {name.removeprefix("check_"): (s.points, s.max_points) for name, s in result.scores.items()}
    assert [points[name] for name in ("susceptible_at_end", "threshold", "at_the_peak")] == [(3, 3), (0.5, 0.5), (0, 0)]
    assert "peak_day" not in points and not_right(result) == {"log_shape": "wrong"}

    def mend(source):
        source["check_log_shape"].source = source["check_log_shape"].source.replace("'d'", "'c'")

    release(course, mend)
    assert not_right(result_of(course, work)) == {}


def test_an_instructors_own_written_questions_may_be_reworded(course, tmp_path):
    own = [
        new_markdown_cell("Say in your own words what a hospital should plan for in the weeks after the peak."),
        graded("plan", "Plan:\n### BEGIN SOLUTION\nBeds.\n### END SOLUTION", 2, make=new_markdown_cell, solution=True),
        graded("draw", "Draw the curve below.", 3, make=new_markdown_cell, task=True, grade=False),
    ]
    work = Work(tmp_path, notebook=release(course, lambda source: source.notebook.cells.extend(own)))

    def reword(source):
        source.notebook.cells[-3].source = "Say briefly what a hospital should plan for in the weeks after the peak."
        source["plan"].source = source["plan"].source.replace("Plan:", "Your plan:")
        source["draw"] = "Please sketch it."

    assert summary(read_notebook(work.save()), release(course, reword)) == (0, "")
    work.add("x = [1, 2]", below="draw")
    work["plan"].source += "More beds."
    assert list(result_of(course, work).written) == ["plan", "draw"]


def test_a_notebook_is_read_again_only_when_something_changes(course, tmp_path, monkeypatch):
    work, own = Work(tmp_path), tmp_path / "file"
    work["log_shape"] = "from mine import log_shape"
    for letter, missed in [("a", {"log_shape": "wrong"}), ("c", {})]:
        own.write_text(f"log_shape = {letter!r}", encoding="utf-8")
        assert not_right(result_of(course, work, {"mine-1.py": own})) == missed
    monkeypatch.setattr(batch, "read_notebook", None)
    assert result_of(course, work, {"mine-1.py": own}).answers["log_shape"] == "c"
