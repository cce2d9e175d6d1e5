"""The usual names of places, and how many people live in them."""

import csv
import difflib
import re
from collections.abc import Collection
from functools import cache
from importlib.resources import files

from courseware.data.headings import key, words
from courseware.errors import CoursewareError

__all__: list[str] = []

Place = tuple[str, ...]
"""A place's names from the largest unit to the smallest, such as ``("Michigan", "Midland")``."""

UNITED_STATES = "United States"

_TERRITORIES = {
    "AS": "American Samoa",
    "GU": "Guam",
    "MP": "Northern Mariana Islands",
    "PR": "Puerto Rico",
    "VI": "Virgin Islands",
}
_OTHER_NAMES = {
    "BN": "Brunei Darussalam",
    "BO": "Bolivia (Plurinational State of)",
    "CD": "Congo (Kinshasa)|DR Congo|DRC",
    "CG": "Congo (Brazzaville)|Congo",
    "CI": "Côte d'Ivoire",
    "CV": "Cape Verde",
    "CZ": "Czech Republic",
    "FM": "Micronesia (country)|Micronesia (Federated States of)",
    "GB": "UK|Britain|Great Britain|United Kingdom of Great Britain and Northern Ireland",
    "IR": "Iran (Islamic Republic of)",
    "KP": "Korea, North|Democratic People's Republic of Korea",
    "KR": "Korea, South|Republic of Korea|Korea, Republic of|Korea",
    "LA": "Lao People's Democratic Republic",
    "MD": "Republic of Moldova",
    "MK": "Macedonia",
    "MM": "Burma",
    "NL": "Netherlands (Kingdom of the)|Holland",
    "PS": "Palestine|West Bank and Gaza",
    "RU": "Russian Federation",
    "SY": "Syrian Arab Republic",
    "SZ": "Swaziland",
    "TL": "Timor|East Timor",
    "TR": "Türkiye",
    "TZ": "United Republic of Tanzania",
    "US": "United States of America|America",
    "VA": "Holy See|Vatican City",
    "VE": "Venezuela (Bolivarian Republic of)",
    "VI": "United States Virgin Islands",
}


def _key(name: str) -> str:
    return re.sub(r"\b(the|county)\b| ", "", re.sub(r"\bst\b", "saint", words(name)))


@cache
def _rows(unit: str) -> list[dict[str, str]]:
    file = files("courseware.data") / "bundled_files" / f"{unit}_populations.csv"
    return list(csv.DictReader(file.read_text(encoding="utf-8").splitlines()))


@cache
def _state_names() -> dict[str, str]:
    return {row["code"]: row["place"] for row in _rows("state")} | _TERRITORIES


@cache
def _codes() -> dict[str, dict[str, str]]:
    """For states and for countries, the two-letter code of each name."""
    states = {_key(name): code for code, full in _state_names().items() for name in (code, full)}
    countries = {
        _key(name): row["code"]
        for row in _rows("country")
        for name in [
            row["place"],
            row["code"],
            row["long_code"],
            *_OTHER_NAMES.get(row["code"], "").split("|"),
        ]
        if name
    }
    return {"state": states | {"washingtondc": "DC", "newyorkstate": "NY"}, "country": countries}


@cache
def meanings(name: str) -> dict[str, str]:
    """The state and the country that a name or a code can stand for.

    >>> meanings("Georgia")
    {'state': 'GA', 'country': 'GE'}
    """
    return {unit: codes[_key(name)] for unit, codes in _codes().items() if _key(name) in codes}


def state_name(code: str) -> str:
    """The state or territory with this postal code; any other text is returned as it is."""
    return _state_names().get(key(code).upper(), code)


def label(place: Place) -> str:
    """A place's name as it is written, such as ``Midland, Michigan``."""
    return ", ".join(reversed(place))


def _same(one: str, other: str) -> bool:
    return _key(one) == _key(other) or bool(meanings(one).items() & meanings(other).items())


def matches(name: str, places: Collection[Place]) -> list[Place]:
    """The places that fit ``name`` best: by full name, by another usual name, or as part of a larger one."""
    local, _, larger = name.rpartition(",")
    tests = [
        lambda place: key(label(place)) == key(name),
        lambda place: len(place) == 1 and _same(place[0], name),
        lambda place: len(place) > 1 and _same(place[-2], larger) and _same(place[-1], local),
        lambda place: _same(place[-1], name),
    ]
    return next(filter(None, ([place for place in places if test(place)] for test in tests)), [])


def find(name: str | None, places: Collection[Place], source: str, advice: str = "") -> Place:
    """The one place that ``name`` means; otherwise a refusal that offers the nearest names.

    >>> find("USA", [("Uruguay",), ("US",)], "the file")
    ('US',)
    """
    found = matches(name, places) if name else [place for place in places if len(place) == 1]
    if len(found) == 1:
        return found[0]
    if found:
        listed = "; ".join(map(label, found[:5])) + ("; ..." if len(found) > 5 else "")
        problem = f"'{name}' fits {len(found)} places" if name else f"There are {len(found)} places"
        raise CoursewareError(f"{problem} in {source} ({listed}); choose one with --place{advice}.")
    spellings = {_key(place[-1]): label(place) for place in sorted(places, key=len, reverse=True)}
    for place in places:
        if len(place) == 1 and (code := meanings(place[0]).get("country")):
            others = (other for other, its in _codes()["country"].items() if its == code and len(other) > 3)
            spellings = dict.fromkeys(others, place[0]) | spellings
    nearest = difflib.get_close_matches(_key(name or ""), spellings, n=3, cutoff=0)
    listed = "; ".join(dict.fromkeys(spellings[spelling] for spelling in nearest))
    raise CoursewareError(f"There is no '{name}' in {source}; give --place another name (nearest: {listed}).")


def bundled_population(name: str, unit: str | None = None) -> float | None:
    """The people in a US state or a country. ``unit``, ``"state"`` or ``"country"``, settles Georgia."""
    codes = meanings(name)
    if codes.get("country") == "US":
        codes, unit = {"state": "US"}, None  # One figure for the nation: the sum of its states.
    elif codes.get("state") in _TERRITORIES and unit != "country":
        codes, unit = {"country": codes["state"]}, None
    elif unit:
        codes = {unit: codes[unit]} if unit in codes else {}
    if len(codes) != 1:
        return None
    ((unit, code),) = codes.items()
    return next(float(row["population"]) for row in _rows(unit) if row["code"] == code)
