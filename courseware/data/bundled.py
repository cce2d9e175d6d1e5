"""The real counts that ship with the package, so that the course runs with no network."""

import csv
from dataclasses import replace
from datetime import date, timedelta
from functools import cache
from importlib.resources import files
from typing import NamedTuple

import numpy as np

from courseware.data.series import Series

__all__ = ["italy_deaths", "populations", "state_deaths", "state_weekly_cases", "us_cases"]

JOHNS_HOPKINS = (
    "COVID-19 Data Repository by the Center for Systems Science and Engineering (CSSE) "
    "at Johns Hopkins University, CC BY 4.0"
)
TRACKING_PROJECT = "The COVID Tracking Project at The Atlantic, CC BY 4.0"
LAST_DAILY_REPORT = date(2020, 9, 25)
SPREAD_NOTE = f"After {LAST_DAILY_REPORT} each day is a seventh of its week's total."


@cache
def _columns(name: str) -> dict[str, tuple[str, ...]]:
    text = (files("courseware.data") / "bundled_files" / f"{name}.csv").read_text(encoding="utf-8")
    return {column[0]: column[1:] for column in zip(*csv.reader(text.splitlines()), strict=True)}


def populations() -> dict[str, int]:
    """The Census Bureau's 2019 estimates, for the United States and each state."""
    table = _columns("state_populations")
    return dict(zip(table["place"], map(int, table["population"]), strict=True))


def state_weekly_cases() -> tuple[list[date], dict[str, list[int]]]:
    """The Sundays that end each week, and the cases of each state and territory in those weeks."""
    table = dict(_columns("state_weekly_cases"))
    sundays = [date.fromisoformat(day) for day in table.pop("week_ending")]
    return sundays, {place: list(map(int, counts)) for place, counts in table.items()}


@cache
def us_cases() -> Series:
    """Daily cases in the United States, from 2020-01-01 to 2023-03-12.

    >>> us_cases().between(date(2020, 3, 1), date(2020, 3, 31)).values.argmax().item()
    30
    """
    daily = _columns("us_daily_cases")
    counts = [float(count) for count in daily["cases"]]
    daily_reports = len(counts)
    sundays, by_place = state_weekly_cases()
    reported_until = LAST_DAILY_REPORT
    for sunday, week in zip(sundays, zip(*by_place.values(), strict=True), strict=True):
        if sunday > reported_until:
            counts += [sum(week) / 7] * ((sunday - reported_until) // timedelta(days=1))
            reported_until = sunday
    credit = f"{TRACKING_PROJECT}; after {LAST_DAILY_REPORT}, {JOHNS_HOPKINS}"
    start = date.fromisoformat(daily["date"][0])
    place = "United States"
    spread = ((daily_reports, len(counts)),)
    return Series(place, "cases", start, tuple(counts), credit, SPREAD_NOTE, populations()[place], filled=spread)


def us_cases_until(last: date) -> Series:
    """`us_cases`, without the remarks on the weekly counts if no day up to ``last`` rests on those."""
    return us_cases() if last > LAST_DAILY_REPORT else replace(us_cases(), credit=TRACKING_PROJECT, note="")


@cache
def state_deaths() -> dict[str, Series]:
    """Daily deaths in each state and the District of Columbia, from 2020-01-22 to 2021-05-31."""
    return _daily_deaths("state_total_deaths", populations())


@cache
def italy_deaths() -> Series:
    """Daily deaths in Italy, from 2020-01-22 to 2021-02-14."""
    countries = _columns("country_populations")
    people = int(countries["population"][countries["place"].index("Italy")])
    return _daily_deaths("italy_total_deaths", {"Italy": people})["Italy"]


def _daily_deaths(name: str, people: dict[str, int]) -> dict[str, Series]:
    table = dict(_columns(name))
    start = date.fromisoformat(table.pop("date")[0])
    return {
        place: Series(
            place,
            "deaths",
            start,
            tuple(np.diff(np.array(totals, dtype=float), prepend=0).tolist()),
            JOHNS_HOPKINS,
            population=people[place],
        )
        for place, totals in table.items()
    }


class SchoolOutbreak(NamedTuple):
    dates: tuple[date, ...]
    in_bed: tuple[int, ...]
    population: int
    credit: str


def boarding_school() -> SchoolOutbreak:
    """Influenza in an English boarding school in 1978: the boys in bed on each day, which are not new cases.

    >>> school = boarding_school()
    >>> max(zip(school.in_bed, school.dates))
    (298, datetime.date(1978, 1, 27))
    """
    in_bed = (3, 8, 26, 76, 225, 298, 258, 233, 189, 128, 68, 29, 14, 4)
    dates = tuple(date(1978, 1, 22) + timedelta(days=day) for day in range(len(in_bed)))
    credit = 'Read from the graph in "Influenza in a boarding school", British Medical Journal, 4 March 1978'
    return SchoolOutbreak(dates, in_bed, 763, credit)
