"""The publishers' layouts, recognised by their headings."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from courseware.data.bundled import JOHNS_HOPKINS
from courseware.data.headings import key

__all__: list[str] = []


@dataclass(frozen=True)
class Publisher:
    """What must be known about a layout. Headings are given as `key` spells them."""

    name: str
    credit: str
    signature: str
    """Headings that together identify the layout."""
    unit: str
    """What its largest places are: ``"country"``, ``"state"`` or ``"county"``."""
    places: str = ""
    """Headings of the places, largest first; those that a file lacks are passed over."""
    columns: Mapping[str, tuple[str, str]] = field(default_factory=dict)
    """For each kind, the headings of its daily and its cumulative counts."""
    counting: str | None = None
    """How the counts run where there is a column for each day."""
    parts: str = ""
    """The heading that splits a day's count over several rows."""
    note: str = ""
    rows: Mapping[str, str] = field(default_factory=dict)
    """For each kind, the rules that choose its rows, as --where would."""
    covid: bool = True
    """Whether a place is listed from its first case on."""


_OWID = "Our World in Data, CC BY 4.0"
_OWID_COLUMNS = {
    "cases": ("newcases", "totalcases"),
    "deaths": ("newdeaths", "totaldeaths"),
    "vaccinations": ("", "peoplevaccinated totalvaccinations"),
}

_PUBLISHERS = (
    Publisher(
        "jhu",
        JOHNS_HOPKINS,
        "provincestate countryregion lat long admin2",
        "state",
        "provincestate admin2",
        counting="cumulative",
    ),
    Publisher(
        "jhu",
        JOHNS_HOPKINS,
        "provincestate countryregion",
        "country",
        "countryregion provincestate",
        counting="cumulative",
    ),
    Publisher(
        "ecdc",
        "European Centre for Disease Prevention and Control (ECDC), reuse with attribution",
        "daterep countriesandterritories",
        "country",
        "countriesandterritories",
        {"cases": ("cases", ""), "deaths": ("deaths", "")},
    ),
    Publisher("owid", _OWID, "isocode location date", "country", "location", _OWID_COLUMNS),
    Publisher("owid", _OWID, "country date newcasessmoothed", "country", "country", _OWID_COLUMNS),
    Publisher("owid", _OWID, "location date vaccine sourceurl", "country", "location", _OWID_COLUMNS),
    Publisher("owid", _OWID, "date world afghanistan", "country"),
    Publisher(
        "nyt",
        "The New York Times, for non-commercial use only",
        "date state fips",
        "state",
        "state county",
        {"cases": ("", "cases"), "deaths": ("", "deaths")},
    ),
    Publisher(
        "covidtracking",
        "The COVID Tracking Project at The Atlantic, CC BY 4.0",
        "date state positiveincrease",
        "state",
        "state",
        {"cases": ("positiveincrease", "positive"), "deaths": ("deathincrease", "death")},
    ),
    Publisher(
        "who",
        "World Health Organization; check its terms before redistributing",
        "datereported country whoregion",
        "country",
        "country",
        {"cases": ("newcases", "cumulativecases"), "deaths": ("newdeaths", "cumulativedeaths")},
    ),
    Publisher(
        "michigan",
        "Michigan Department of Health and Human Services",
        "county date casestatus",
        "county",
        "county",
        {"cases": ("cases", ""), "deaths": ("deaths", "")},
        parts="casestatus",
        note="Confirmed and probable counts are summed; cases are dated by onset and deaths by day of death.",
    ),
    Publisher(
        "tycho",
        "Project Tycho, University of Pittsburgh; check its terms before redistributing",
        "admin1name periodenddate fatalities partofcumulativecountseries countvalue",
        "country",
        "countryname admin1name admin2name cityname",
        {"cases": ("countvalue", ""), "deaths": ("countvalue", "")},
        rows={kind: f"fatalities={n} partofcumulativecountseries=0" for n, kind in enumerate(["cases", "deaths"])},
        covid=False,
    ),
)
CREDITS = frozenset(publisher.credit for publisher in _PUBLISHERS)


def publisher_of(headings: Sequence[str]) -> Publisher | None:
    """The publisher whose layout has these headings, in any order; None for someone's own table."""
    keys = set(map(key, headings))
    return next((publisher for publisher in _PUBLISHERS if keys >= set(publisher.signature.split())), None)
