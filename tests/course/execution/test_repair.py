import json
import random

from courseware.course.execution.repair import repair
from courseware.course.handouts.notebooks import role, source_notebook, student_notebook
from courseware.course.intake.answers import typed_id
from courseware.course.intake.notebook_file import lesson_of, read_notebook
from courseware.course.simulation import answered_notebook
from courseware.lessons import find_lesson


def repaired(notebook, release, path):
    path.write_text(json.dumps(notebook), encoding="utf-8")
    handed = read_notebook(path)
    assert lesson_of(handed, {release.metadata.courseware.lesson: release})
    return repair(handed, release)


def test_answers_survive_shuffling_copies_and_lost_metadata(lesson_id, tmp_path):
    source = source_notebook(find_lesson(lesson_id).edition())
    release, work, path = student_notebook(source), answered_notebook(source, "student01"), tmp_path / "work.ipynb"
    assert repaired(release, release, path).answered == set()
    clean = repaired(work, release, path)
    assert (clean.repairs, typed_id(next(c.source for c in clean.notebook.cells if c.id == "student_id"))) == (
        [],
        "student01",
    )
    assert [cell.source for cell in clean.notebook.cells] == [cell.source for cell in work.cells]

    rng = random.Random(lesson_id)
    kept = [cell for cell in work.cells if role(cell) in ("answer", "written") or rng.random() < 0.7]
    cells = [{"cell_type": cell.cell_type, "source": cell.source} for cell in [*kept, *rng.sample(release.cells, 15)]]
    rng.shuffle(cells)
    mended = repaired({"cells": cells}, release, path)
    assert [cell.source for cell in mended.notebook.cells] == [cell.source for cell in work.cells]
    assert len(mended.repairs) >= 3
