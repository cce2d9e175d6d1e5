"""Text that stays folded until a student asks for it. Every notebook program draws HTML's ``<details>``."""

import html
import re
from collections.abc import Collection, Sequence

from courseware.errors import CoursewareError
from courseware.sheets.description import Book
from courseware.sheets.hints import is_printed, steps_of_help
from courseware.sheets.rules import in_words

__all__: list[str] = []

_OPENING = '<details style="margin:0.3em 0 0.3em 1em">'


def is_folded(text: str) -> bool:
    return text.startswith(_OPENING)


def folded(heading: str, text: str) -> str:
    summary = f'<summary style="cursor:pointer;display:list-item"><b>{html.escape(heading)}</b></summary>'
    return f"{_OPENING}{summary}\n\n{text.strip()}\n\n</details>"


def in_steps(steps: Sequence[str], heading: str = "Hint", last: str = "Another hint") -> str:
    """Each step is folded inside the one before it."""
    step, *rest = steps
    further = in_steps(rest, last if len(rest) == 1 else "Another hint", last) if rest else ""
    return folded(heading, f"{step}\n\n{further}")


def help_with(book: Book, name: str, parts: Collection[str] = ()) -> str:
    """The printed rules of a sheet and the hints for its others: of these parts, or else of all."""
    sheet = next((sheet for sheet in book.sheets if sheet.name == name), None)
    known = {column.symbol for column in sheet.columns} | {each.symbol for each in sheet.results} if sheet else set()
    if sheet is None or not known.issuperset(parts):
        raise CoursewareError(f"The workbook of {book.id} has no sheet {name} with the parts {' '.join(parts)}.")
    wanted, columns = parts or known, {column.symbol: column for column in sheet.columns}
    rules = [
        f"- `{in_words(each, sheet)}`" for each in sheet.columns if each.symbol in wanted and is_printed(each, book)
    ]
    hints = [
        in_steps([*map(_as_typed, steps[:-1]), f"`{steps[-1]}`"], f"Hint for {symbol}", "The rule")
        if symbol in columns
        else in_steps([*map(_as_typed, steps)], f"Hint for {symbol}")
        for symbol, steps in steps_of_help(sheet, book).items()
        if symbol in wanted
    ]
    return "\n\n".join(filter(None, ["\n".join(rules), *hints]))


def as_markdown(text: str) -> str:
    """Plain text, kept from being taken for markup or maths."""
    return re.sub(r"(?m)^(\d+)([.)])", r"\1\\\2", re.sub(r"[\\`*_$<>\[\]#&|~+-]", r"\\\g<0>", text))


def _as_typed(text: str) -> str:
    """A workbook's words are plain, so a dollar sign must not open mathematics."""
    return html.escape(text, quote=False).replace("*", r"\*").replace("$", "<span>$</span>")
