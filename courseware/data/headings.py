"""What a column's heading says about the column."""

import re
import unicodedata

__all__: list[str] = []

KINDS = ("cases", "deaths", "vaccinations")

# Cases come last, because "confirmed deaths" are deaths.
_KIND_WORDS = {
    "deaths": r"deaths?|died|dead|deceased|fatalities|deces|todesfalle|muertes",
    "vaccinations": r"vaccinations?|vaccinated|doses",
    "cases": r"cases?|confirmed|positives?|infections?|cas|casos|falle",
}
_DERIVED = (
    r"per|rate|ratio|percent|smoothed|avg|average|mean|rolling|moving|100k|active|model|fitted|predicted"
    r"|status|weekly|week|7|7day|14"
)
_LEVELS = (
    r"country|country ?region|countries ?and ?territories|country name|nation|location|entity",
    r"state|province|province ?state|state ?province|state name|territory|region",
    r"county|admin2|district",
    r"place|area|area ?name|city|town|school|campus",
)
_ROLES = {
    "date": r".*\b(date|datum|fecha)\b.*|daterep|data|dates",
    "population": r"population|pop ?data ?\d*",
    "index": r"|days?|day (number|no)|t|id|no|index|row|month|year|fips|uid|lat|long|unnamed \d+",
}


def words(text: str) -> str:
    """``text`` as plain lower-case words.

    >>> words("positiveIncrease"), words("Côte_d'Ivoire")
    ('positive increase', 'cote d ivoire')
    """
    text = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", text).replace("%", " percent ").replace("&", " and ")
    text = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return " ".join(re.findall(r"[^\W_]+", text.casefold()))


def key(text: str) -> str:
    """``text`` without the case, accents, spaces and punctuation in which spellings differ."""
    return words(text).replace(" ", "")


def _has(pattern: str, text: str) -> bool:
    return bool(re.search(rf"\b({pattern})\b", words(text)))


def kind_of(heading: str) -> str | None:
    """Which of `KINDS` the heading names."""
    return next((kind for kind, pattern in _KIND_WORDS.items() if _has(pattern, heading)), None)


def counting_of(heading: str) -> str | None:
    """``"daily"`` or ``"cumulative"``, if the heading says."""
    if _has("cumulative|cumulated|cumul|cum|running|to date|so far", heading):
        return "cumulative"
    if _has("new|daily|increase|per day", heading):
        return "daily"
    return "cumulative" if _has("total", heading) else None


def is_derived(heading: str) -> bool:
    """Whether the heading names a rate, a mean or some other figure that is not a day's count."""
    return _has(_DERIVED, words(heading).replace("per day", ""))


def level_of(heading: str) -> int | None:
    """For a column of places, how local they are: 0 is a country, 1 a state and 2 a county."""
    return next((n for n, pattern in enumerate(_LEVELS) if re.fullmatch(pattern, words(heading))), None)


def role_of(heading: str) -> str | None:
    """``"place"``, ``"date"``, ``"population"``, ``"index"`` or one of `KINDS`, if the heading says."""
    if level_of(heading) is not None:
        return "place"
    plain = words(heading).replace("to date", "cumulative")
    named = (role for role, pattern in _ROLES.items() if re.fullmatch(pattern, plain))
    return next(named, None) or kind_of(heading)
