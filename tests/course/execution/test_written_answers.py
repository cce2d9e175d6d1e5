"""Whatever a student wrote or drew reaches the marker, and the lesson's own text does not."""

import base64

import nbformat
import pytest
from nbformat.v4 import new_output

from courseware.course.execution.repair import repair
from courseware.course.intake.answers import summary
from courseware.course.intake.notebook_file import read_notebook
from courseware.course.record.formgrader import for_formgrader
from tests.support.notebooks import PICTURE, Work, scheme

WORDS = "Cases peak first, so the paper is wrong"


@pytest.fixture
def work(tmp_path):
    return Work(tmp_path, 0)


def repaired(work, release=None):
    return repair(read_notebook(work.save()), release or scheme().release, work.files)


def prompt_of(notebook, name):
    return notebook.cells[[cell.id for cell in notebook.cells].index(name) - 1]


@pytest.mark.parametrize("side", ["above", "below"])
@pytest.mark.parametrize(
    "form", ["# {}", "{}.", '"""\n{}\n"""', "print('{}')", "answer = '{}'", "x = 105 - 118  # {}", "%%markdown\n{}"]
)
def test_an_answer_in_a_nearby_code_cell(work, form, side):
    work.add(form.format(WORDS), **{side: "newspaper"})
    written = repaired(work).written
    assert list(written) == ["newspaper"] and WORDS in written["newspaper"]


@pytest.mark.parametrize("text", ["# Answer: overshoot is the cause", "# Answer: no", "Answer: threshold"])
def test_an_answer_that_looks_like_a_label(work, text):
    work.add(text, below="two_towns", markdown=not text.startswith("#"))
    assert repaired(work).answered == {"two_towns"}


def test_an_answer_in_the_prompt_in_parts_or_far_away(work):
    prompt_of(work.notebook, "newspaper").source += "\n\nNo."
    work["newspaper"].cell_type, work["newspaper"].source = "raw", WORDS
    work.add("And more.", below="newspaper", markdown=True)
    work.add(f"two_towns = '{WORDS}'", below="check_challenge")
    written = repaired(work).written
    assert written["newspaper"].endswith(f"No.\n\n{WORDS}\n\nAnd more.") and WORDS in written["two_towns"]


@pytest.mark.parametrize("code", ["%reset -f", "x = 3 * 4", "import numpy as np", " "])
def test_working_is_no_answer(work, code):
    work.add(code, below="newspaper")
    assert repaired(work).written == {}


@pytest.mark.parametrize(
    "text",
    [
        "![image.png](attachment:image.png)",
        '![a](attachment:my%20sketch%20(1).png "title")',
        '<img src="attachment:image.png" width="300">',
        f"![image.png](data:image/png;base64,{PICTURE})",
        "![](pictures/drawn.png)",
    ],
)
def test_a_picture_becomes_an_attachment(work, text):
    work.files = {"pictures/drawn.png": base64.b64decode(PICTURE)}
    work["newspaper"] = text
    work["newspaper"].attachments = {name: {"image/png": PICTURE} for name in ("image.png", "my sketch (1).png")}
    other = work.add("![](attachment:image.png) ![](attachment:lost.png)", below="newspaper", markdown=True)
    other.attachments = {"image.png": {"image/gif": "R0lGODlh"}}
    shown = page_of(work)
    assert f'src="data:image/png;base64,{PICTURE}"' in shown and 'src="data:image/gif;base64,R0lGODlh"' in shown
    assert "not handed in: lost.png" in shown


def page_of(work):
    """The answer, through the Markdown renderer that formgrader uses."""
    from nbconvert.filters.markdown_mistune import IPythonRenderer, MarkdownWithMath

    mended = repaired(work)
    notebook = for_formgrader(nbformat.from_dict(mended.notebook), {}, set(mended.written))
    nbformat.validate(notebook)
    cell = next(cell for cell in notebook.cells if cell.id == "newspaper")
    return MarkdownWithMath(IPythonRenderer(escape=False, attachments=cell.get("attachments"))).render(cell.source)


def test_a_plot_that_was_saved_is_an_answer(work):
    work.add("draw()", below="newspaper").outputs = [new_output("display_data", data={"image/png": PICTURE})]
    assert PICTURE in page_of(work)


def test_markup_stays_text_and_maths_stays_maths(work):
    work["newspaper"] = (
        "<script>x</script> $s<s_p$ [a](javascript:x) `<i>` ![](attachment:a>b) [b]\n\n[b]: javascript:x"
    )
    shown = page_of(work)
    assert "$s&lt; s_p$" in shown
    assert not any(markup in shown for markup in ("<script", "<i>", "href"))


REWORDINGS = [
    lambda text: text + " Two sentences are enough.",
    lambda text: text.partition(". ")[0] + ".",
    lambda text: "Why does only one town overshoot?",
]


@pytest.mark.parametrize("has_metadata", [True, False])
@pytest.mark.parametrize("reword", REWORDINGS)
def test_the_old_wording_of_a_prompt_is_no_answer(work, reword, has_metadata):
    release, prompt = nbformat.from_dict(scheme().release), prompt_of(work.notebook, "two_towns")
    prompt_of(release, "two_towns").source = reword(prompt.source)
    release.cells.insert(0, nbformat.v4.new_markdown_cell("Due on Friday."))
    answer = next(cell for cell in release.cells if cell.id == "two_towns")
    answer.source = answer.source.replace("2 points", "3 points")
    if not has_metadata:
        work.lose_metadata()
    assert summary(read_notebook(work.save()), release) == (0, "")
    prompt.source += " It has more ill people."
    assert list(repaired(work, release).written) == ["two_towns"]


@pytest.mark.parametrize("has_metadata", [True, False])
def test_the_answer_to_a_deleted_question_is_no_answer_to_its_neighbour(work, has_metadata):
    work["newspaper"].source += WORDS
    work.add(WORDS, below="newspaper", markdown=True)
    release, moved = nbformat.from_dict(scheme().release), work["two_towns"]
    work.notebook.cells.remove(moved)
    work.notebook.cells.insert(work.notebook.cells.index(prompt_of(work.notebook, "newspaper")), moved)
    release.cells = [c for c in release.cells if c.id not in ("newspaper", prompt_of(release, "newspaper").id)]
    if not has_metadata:
        work.lose_metadata()
    assert repaired(work, release).written == {}
