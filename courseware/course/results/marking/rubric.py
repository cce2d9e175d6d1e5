"""A rubric: the points that an answer can earn, as a model answer states them."""

import re
from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace

__all__: list[str] = []

_HEADING = re.compile(r"^[#*_ ]*Rubric[*_]*(?::[*_]*|[ \t]*$)", re.MULTILINE | re.IGNORECASE)
_WORTH = r"([-−+]?\d*\.?\d+) (?:points?|marks?|pts?)\b(?: for\b|:)"
_CLAUSE = re.compile(rf"(?:^\s*(?:[-*] |\d+\. )?|[;,.]\s+(?:and )?)(?:[Gg]ive |[Aa]ward )?{_WORTH}\s*", re.MULTILINE)
_COUNTS = {"two": 2, "three": 3, "four": 4, "five": 5, "six": 6} | {str(n): n for n in range(2, 7)}
_ORDINALS = ["First", "Second", "Third", "Fourth", "Fifth", "Sixth"]
_EACH = re.compile(rf"each of (?:the )?({'|'.join(_COUNTS)}) (.*)")


@dataclass(frozen=True)
class Point:
    """One that was ``removed`` counts for nothing, but marks remember it, so that removing can be undone."""

    id: str
    text: str
    worth: float
    removed: bool = False


def split_rubric(solution: str) -> tuple[str, list[Point], str]:
    """The model answer, its rubric's points, and whatever else the rubric says.

    >>> split_rubric("It grows.\\n\\nRubric: 1 point for growth; 0.5 points for\\nunits. Be kind.")[::2]
    ('It grows.', 'Be kind.')
    """
    model, rubric = [*_HEADING.split(solution, maxsplit=1), ""][:2]
    before, *clauses = _CLAUSE.split(" ".join(_unwrapped(rubric)))
    advice, points = [before], []
    for worth, clause in zip(clauses[::2], clauses[1::2], strict=True):
        text, *rest = re.split(r"(?<!\.[a-z])\.\s+(?=[A-Z])|\n", clause.strip(), maxsplit=1)
        points += [(each, float(worth.replace("−", "-"))) for each in _repeated(text.rstrip(".; "))]
        advice += rest
    numbered = [Point(f"p{number}", text, worth) for number, (text, worth) in enumerate(points, 1)]
    return model.strip(), numbered, " ".join(filter(None, map(str.strip, advice)))


def _unwrapped(text: str) -> Iterable[str]:
    """Lines, with a break kept only before one that starts a list's item or a paragraph."""
    for line in text.strip().splitlines():
        yield f"\n{line}" if re.match(rf"\s*([-*] |\d+\. |$|{_WORTH})", line) else line.strip()


def _repeated(text: str) -> list[str]:
    if each := _EACH.fullmatch(text):
        return [f"{ordinal} of {each[1]} {each[2]}" for ordinal in _ORDINALS[: _COUNTS[each[1]]]]
    # A capital would change the meaning of a symbol such as s or k_i.
    return [text[0].upper() + text[1:] if re.match(r"a |[a-z]{2,}\b(?![(=])", text) else text]


def scaled(points: Iterable[Point], out_of: float, worth: float) -> list[Point]:
    """The rubric of a question whose points went from ``out_of`` to ``worth``."""
    return [replace(point, worth=round(point.worth * worth / out_of, 6)) if out_of else point for point in points]


def score_of(rubric: Iterable[Point], applied: Collection[str], worth: float) -> float:
    """
    >>> score_of([Point("a", "Right", 3), Point("b", "No units", -0.5)], ["a", "b"], worth=2)
    2
    """
    return min(max(round(sum(p.worth for p in rubric if p.id in applied and not p.removed), 4), 0), worth)
