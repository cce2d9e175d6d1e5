"""What each question of a lesson asks, in the words that the students were given."""

import re
from dataclasses import dataclass, field

from nbformat import NotebookNode

from courseware.checking.answers import Choice, Prediction, letter_in
from courseware.course.folder import Course
from courseware.course.handouts.folded import as_markdown, is_folded
from courseware.course.handouts.notebooks import BEGIN, TEXT_STUB, check_id, release_of, role
from courseware.course.record.questions import GUIDED

__all__: list[str] = []

LABEL = re.compile(r"\*\*Written answer: [^*\n]*\*\*(?: \(([\d.]+) points?, marked by hand\))?")
_OPTION = re.compile(r"^[-*] \*\*([a-z])\.\*\* (.*(?:\n +\S.*)*)\n?", re.MULTILINE)
_CUE = re.compile(r"^\*\*(?:Predict|Apply)\.\*\* ?", re.MULTILINE)
_FEWEST_WORDS = 8


@dataclass(frozen=True)
class Prompt:
    """Its texts are Markdown. ``options`` are by letter, and ``right`` is the letter that turns out true."""

    text: str
    options: dict[str, str] = field(default_factory=dict)
    right: str = ""
    is_prediction: bool = False


def prompts_of(course: Course, lesson: str) -> dict[str, Prompt]:
    """By the name of each question that may carry points."""
    cells = release_of(course.release_notebook(lesson)).cells
    places = {cell.id: number for number, cell in enumerate(cells)}
    items = {item.name: item for item in course.editions[lesson].content.items}
    solutions = {cell.id: cell.source for cell in release_of(course.source(lesson) / f"{lesson}.ipynb").cells}
    prompts: dict[str, Prompt] = {}
    for cell in (cell for cell in cells if role(cell) in ("check", "written")):
        name = cell.id.removeprefix(check_id(""))
        is_prose = role(cell) == "written" and cell.cell_type == "markdown"
        own = LABEL.sub("", cell.source).replace(TEXT_STUB, "").strip() if is_prose else ""
        text = wording(cells[: places.get(name, places[cell.id])], own)[1]
        if prompts and len(_OPTION.sub("", text).split()) < _FEWEST_WORDS // 2:  # as in "Why?"
            text = f"{list(prompts.values())[-1].text} {text}"
        if isinstance(item := items.get(name), Choice | Prediction):
            options = {letter: " ".join(words.split()).rstrip(";.") for letter, words in _OPTION.findall(text)}
            right = item.right if isinstance(item, Choice) else _solved_letter(solutions.get(name, ""))
            prompts[name] = Prompt(_question(_OPTION.sub("", text)), options, right, isinstance(item, Prediction))
        else:
            prompts[name] = Prompt(text if role(cell) == "written" else _question(text))
    for number, asked in enumerate(course.editions[lesson].content.book.questions, 1):
        prompts[f"{GUIDED}{number}"] = Prompt(f"In the workbook: {as_markdown(asked.prompt)}")
    return prompts


def wording(before: list[NotebookNode], own: str) -> tuple[str, str]:
    """The context and the prompt: the cell's own words, or else the nearest text above it."""
    lead = ""
    for cell in reversed(before):
        if role(cell) in ("text", "written") and not is_folded(cell.source):
            lead = cell.source if role(cell) == "text" else ""
            break
    if len(own.split()) > 3 or not lead:
        return lead, own
    if "**Apply.**" in lead:
        context, _, prompt = lead.rpartition("**Apply.**")
    else:
        context, prompt = "", re.split(r"(?m)^#+ .*\n", lead)[-1]
    return context.strip(), f"{prompt.strip()}\n\n{own}".strip()


def _question(text: str) -> str:
    """From its cue on; or else from its first question mark's paragraph, or as far back as makes a sentence."""
    if len(cued := _CUE.split(text)) > 1:
        return cued[-1].strip()
    *before, question = text.strip().split("\n\n")
    while before and (
        "?" in "".join(before) or len(question.split()) < _FEWEST_WORDS or not re.match(r"[A-Z*]", question)
    ):
        question = f"{before.pop()}\n\n{question}"
    return question


def _solved_letter(source: str) -> str:
    found = re.search(r"""= *["'](\w)["']""", source.partition(BEGIN)[2])
    return letter_in(found[1]) if found else ""
