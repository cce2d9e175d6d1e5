"""Saying what a spreadsheet cannot make out in a formula: an unknown name, or a missing * or bracket."""

import re
import unicodedata
from difflib import get_close_matches

from courseware.checking.diagnose.suspect import Suspect
from courseware.sheets.reading import functions

__all__: list[str] = []

_MISSING_TIMES = "A * is missing {}: a spreadsheet does not multiply things that stand side by side."
_SIGNS = {"×": "*", "·": "*", "÷": "/", "−": "-", "–": "-", "**": "^", "²": "^2", "[": "(", "]": ")"}
_SIDE_BY_SIDE = re.compile(r"\)\s*[\w($]|\w\s+[\w($]|(?<![\w.$])\d+(?![\d.eE])[A-Za-z(]")
_CELL_OR_NUMBER = re.compile(r"\$?[A-Za-z]{1,2}\$?\d+|[\d.]+")
_IN_WORDS = {"MEAN": "AVERAGE", "AVG": "AVERAGE", "TOTAL": "SUM", "E": "EXP", "SQUARE": "POWER", "HIGHEST": "MAX"}


def unknown_words(suspect: Suspect) -> tuple[str, list[tuple[int, int]]] | None:
    """What is wrong with the names in a formula, and where in its shown text they stand."""
    unknown = list(dict.fromkeys(suspect.work.resolver.unknown_in(suspect.typed, suspect.origin)))
    if not unknown:
        return None
    text = suspect.shown()[0]
    if signs := [sign for sign in _SIGNS if sign in text and any(sign in word for word in unknown)]:
        spans = [found.span() for found in re.finditer(re.escape(signs[0]), text)]
        return f"A spreadsheet does not know the sign {signs[0]} here: type {_SIGNS[signs[0]]}.", spans
    if suspect.typed.tokens("Unparsed"):
        return _malformed(text)
    words = [re.sub(r"^_+xl\w+\.", "", word) for word in unknown]
    spans = [at.span() for word in words for at in re.finditer(rf"(?<![\w.]){re.escape(word.rstrip('('))}\b", text)]
    headings = [word.rstrip("(") for word in words if _heading(suspect, word.rstrip("("))]
    sentences = [_about(suspect, word) for word in words if word.rstrip("(") not in headings]
    if headings:
        # The words in a heading's brackets, as in N_i(old), belong to that slip.
        sentences = [each for each in sentences if not each.startswith(("'old'", "'new'", "'last'"))]
        names = ", ".join(dict.fromkeys(headings))
        sentences.insert(0, f"A formula cannot use a column's heading ({names}): click the cell that you need.")
    return " ".join(sentences[:3]), spans


def _malformed(text: str) -> tuple[str, list[tuple[int, int]]]:
    opened: list[int] = []
    for place, character in enumerate(text):
        if character == "(":
            opened.append(place)
        elif character == ")" and not opened:
            return "A bracket is closed that was never opened.", [(place, place + 1)]
        elif character == ")":
            opened.pop()
    if opened:
        return "A bracket is opened and never closed.", [(opened[-1], opened[-1] + 1)]
    if (found := _SIDE_BY_SIDE.search(text)) and not functions.is_function(text[1 : found.start() + 1]):
        return _MISSING_TIMES.format("between two of its parts"), [found.span()]
    return "A spreadsheet cannot read it as a formula: check its signs, brackets and commas.", []


def _heading(suspect: Suspect, word: str) -> bool:
    return word in suspect.item.home.place.columns


def _about(suspect: Suspect, word: str) -> str:
    name, known = word.rstrip("("), list(suspect.item.home.place.cells)

    def is_a_value(text: str) -> bool:
        return text.lower() in map(str.lower, known) or bool(_CELL_OR_NUMBER.fullmatch(text))

    if word.endswith("("):
        if is_a_value(name):
            return _MISSING_TIMES.format(f"between {name} and the bracket")
        return f"No spreadsheet has a function {name}.{_suggestion(_nearest_function(name.upper()))}"
    nearest = _nearest_name(name, known, 0.8)
    cuts = [n for n in range(1, len(name)) if is_a_value(name[:n]) and is_a_value(name[n:])]
    if cuts and (not nearest or {name[: cuts[0]], name[cuts[0] :]} <= set(known)):
        return _MISSING_TIMES.format(f"between {name[: cuts[0]]} and {name[cuts[0] :]}")
    if name.lower() in ("e", "pi"):
        return (
            f"'{name}' is no name in this workbook: a spreadsheet has the function {'EXP' if len(name) == 1 else 'PI'}."
        )
    return f"'{name}' is no name in this workbook.{_suggestion(nearest or _nearest_name(name, known, 0.5))}"


def _suggestion(nearest: str | None) -> str:
    return f" The nearest is {nearest}." if nearest else ""


def _nearest_name(name: str, known: list[str], cutoff: float) -> str | None:
    plain = {each.lower().replace("_", ""): each for each in known}
    spelt = re.sub("[α-ω]", lambda letter: unicodedata.name(letter[0]).split()[-1], name.lower())
    return next((plain[each] for each in get_close_matches(spelt.lower().replace("_", ""), plain, 1, cutoff)), None)


def _nearest_function(name: str) -> str | None:
    usual = sorted(functions.ELEMENTWISE | functions.RANGE_ARGUMENTS.keys() | {"SUMPRODUCT"})
    shortened = [each for each in usual if len(each) > 2 and name.startswith(each)]
    close = get_close_matches(name, usual, 1, 0.85) or shortened[-1:] or get_close_matches(name, usual, 1)
    return _IN_WORDS.get(name) or next(iter(close), None)
