"""What a column's heading says about the column, in the words of ``bundled_files/headings.toml``."""

import re
import tomllib
import unicodedata
from functools import cache, lru_cache
from importlib.resources import files

__all__: list[str] = []

KINDS = ("cases", "deaths", "vaccinations", "ill")
LEVELS = ("country", "state", "county", "town")


@lru_cache(maxsize=4096)
def words(text: str) -> str:
    """``text`` as plain lower-case words.

    >>> words("positiveIncrease"), words("Côte_d'Ivoire")
    ('positive increase', 'cote d ivoire')
    """
    text = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    text = re.sub(r"(?<=[a-z])(?=[A-Z][a-z]|[A-Z]{2})", " ", text).replace("%", " percent ").replace("&", " and ")
    return " ".join(re.findall(r"[^\W_]+", text.casefold()))


def key(text: str) -> str:
    """``text`` without the case, accents, spaces and punctuation in which spellings differ."""
    return words(text).replace(" ", "")


@cache
def _vocabulary() -> dict[str, dict[str, re.Pattern[str]]]:
    def pattern(listed: str, whole: bool) -> re.Pattern[str]:
        choice = "|".join(listed.split()).replace("_", " ")
        return re.compile(f"^({choice})$" if whole else rf"\b({choice})\b")

    tables = tomllib.loads((files("courseware.data") / "bundled_files" / "headings.toml").read_text(encoding="utf-8"))
    return {name: {k: pattern(v, name == "whole") for k, v in table.items()} for name, table in tables.items()}


def _parted(text: str) -> str:
    return re.sub(r"\b(new|total|cum|num|casos|obitos)(?=cases|deaths|conf\b|novos|acumulado)", r"\1 ", words(text))


def _first(table: str, text: str) -> str | None:
    plain = _parted(text)
    return next((name for name, pattern in _vocabulary()[table].items() if pattern.search(plain)), None)


def says(hint: str, text: str) -> bool:
    return bool(_vocabulary()["hint"][hint].search(words(text)))


def kind_of(text: str) -> str | None:
    """Which of `KINDS` the text names."""
    return _first("kind", text)


def kind_labelled(cell: str) -> str | None:
    """Deaths or the number ill, if a row's label says that and no more. DC is a place too, so it is not enough."""
    kind = kind_of(cell) if 2 < len(cell) < 30 else None
    return kind if kind in ("deaths", "ill") and not subject_of(cell) else None


def kind_in(title: str) -> str | None:
    """The kind that a title or a file's name speaks of, if it speaks of just one."""
    named = {kind_of(part) for part in re.split(r"\b(?:and|et|und|y|e)\b", words(re.sub("[,;/+]", " and ", title)))}
    return next(iter(named - {None})) if len(named - {None}) == 1 else None


def unit_of(heading: str) -> str | None:
    """The unit of time that a heading names."""
    return "week" if role_of(heading) == "week" else _first("unit", heading)


def counting_of(text: str) -> str | None:
    """``"daily"`` or ``"cumulative"``, if the text says."""
    said = _first("counting", text)
    return "cumulative" if said == "total" and kind_of(text) else None if said == "total" else said


@cache
def role_of(heading: str) -> str | None:
    """The vocabulary's name for what the column holds.

    >>> [role_of(heading) for heading in ["Estado", "óbitosNovos", "Cases per 100k", "Cases per day", "case_id"]]
    ['state', 'deaths', 'derived', 'cases', 'id']
    """
    plain = re.sub(r"\b(per|pro|por) (day|week|tag|woche|dia|semana)\b", "", words(heading))
    return _first("whole", heading) or _first("role", plain) or kind_of(heading)


def subject_of(heading: str) -> str:
    """What is left of a heading without the words for what is counted, and how.

    >>> subject_of("Total_cases_SierraLeone"), subject_of("Number of new cases")
    ('Sierra Leone', '')
    """
    known, plain = _vocabulary(), _parted(heading)
    for pattern in [*known["kind"].values(), *known["counting"].values(), *map(known["hint"].get, ["count", "filler"])]:
        plain = pattern.sub("", plain) if pattern else plain
    return " ".join(plain.split()).title()
