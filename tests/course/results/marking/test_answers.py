"""What the marker sees of notebooks that were really graded."""

import base64
import io

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell
from PIL import Image

from courseware.course.folder import Course
from courseware.course.handouts.notebooks import TEXT_STUB
from courseware.course.results.marking import flagged, written
from tests.support.commands import run
from tests.support.marking import LESSON, QUESTION, cell_named, recorded
from tests.support.once import new_course

WORDS = "While $s<R_0$ it <b>grows</b>."


def hand_in_with_more_cells(course, folder):
    notebook = nbformat.read(course.release_notebook(LESSON), as_version=4)
    cell = cell_named(notebook, QUESTION)
    cell.source = cell.source.replace(TEXT_STUB, f"{WORDS}\n\n![image.png](attachment:image.png)")
    Image.new("RGB", (30, 20), "teal").save(picture := io.BytesIO(), "png")
    cell.attachments = {"image.png": {"image/png": base64.b64encode(picture.getvalue()).decode()}}
    cell_named(notebook, "peak_day").source = "peak_day = int(input())"
    below = notebook.cells.index(cell) + 1
    notebook.cells[below:below] = [new_markdown_cell("And one thing more."), new_code_cell("print(6 * 7)")]
    folder.mkdir(parents=True)
    nbformat.write(notebook, folder / f"{LESSON}.ipynb")


@pytest.mark.slow
def test_a_whole_answer_reaches_the_marker_and_its_mark_outlives_a_regrade(tmp_path):
    course = Course(new_course(tmp_path / "course", 3))
    hand_in_with_more_cells(course, tmp_path / "class" / "student01")
    run("grade", tmp_path / "class", "--course", course.root)
    (item,) = written.view(course, LESSON, QUESTION)["items"]
    assert all(part in item["text"] for part in (WORDS, "And one thing more.", "42"))
    ((name, key),) = item["pictures"].items()
    kind, content = written.picture(course, LESSON, QUESTION, item["students"][0] + key)
    assert f"(attachment:{name})" in item["text"]
    assert (kind, Image.open(io.BytesIO(content)).size) == ("image/png", (30, 20))

    (pending,) = flagged.view(course, LESSON, "pending")["items"]
    assert (pending["title"], "int(input())" in pending["code"], "peak_day =" in pending["rule"]) == (
        "peak_day",
        True,
        True,
    )

    now = item["mark"] | {"points": ["p1"], "comment": "Which curves?"}
    written.change(course, LESSON, QUESTION, item | {"worth": 2, "was": item["mark"], "now": now})
    run("grade", tmp_path / "class", "--course", course.root, "--again")
    assert recorded(course) == {"student01": (1, "Which curves?")}
    assert written.view(course, LESSON, QUESTION)["items"][0]["mark"] == now | {"points": ("p1",)}
