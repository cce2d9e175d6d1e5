"""Dates and weeks, against the standard library's calendar and CDC's published one."""

from datetime import date, timedelta

import pytest

from courseware.errors import CoursewareError
from tests.support.outbreak_tables import CASES, START, counts_table

SATURDAY = date(2019, 1, 5)  # The end of MMWR week 1.
NNDSS = "Reporting Area,Current MMWR Year,MMWR WEEK,Current week,Cumulative YTD Current MMWR Year"


@pytest.mark.parametrize(
    "spelling",
    [
        "{} mars 2020",
        "{}. März 2020",
        "{} de marzo de 2020",
        "{} de março de 2020",
        "{}-mrt-2020",
        "{} marca 2020 r.",
        "{} марта 2020",
        "2020. március {}.",
    ],
)
def test_month_names(load, spelling):
    series = load(counts_table("date;cases", spelling.format("{d.day}") + ";{c}"))
    assert (series.start, series.counts) == (START, CASES)


@pytest.mark.parametrize("start", [date(1866, 7, 1), date(1665, 8, 25)])
@pytest.mark.parametrize("spelling", ["{d}", "{d:%d/%m/%Y}", "{d:%B %d %Y}"])
def test_old_dates(load, start, spelling):
    series = load(counts_table("date,new cases", spelling + ",{c}", start=start))
    assert (series.start, series.counts, len(series.to_frame())) == (start, CASES, 14)


def test_the_century_is_said_and_can_be_chosen(load):
    text = counts_table("date,new cases", "{d:%d/%m/%y},{c}", start=date(1918, 10, 10))
    assert "taken as 2018" in load(text).note
    assert load(text, year=1918).start == date(1918, 10, 10)


def test_dates_without_a_year_need_one_and_may_pass_into_the_next(load):
    text = counts_table("Month,Day,Cases", "{d:%B},{d.day},{c}", start=date(1854, 12, 25))
    with pytest.raises(CoursewareError, match="--year"):
        load(text)
    assert load(text, year=1854).end == date(1855, 1, 7)


@pytest.mark.parametrize(
    ("headings", "row", "flags", "first"),
    [
        ("week ending,cases", "{d},{c}", {}, SATURDAY),
        ("YEAR,WEEK,cases", "2019,{n},{c}", {}, SATURDAY),
        ("YEAR,WEEK,cases", "2019,{n},{c}", {"weeks": "iso"}, date.fromisocalendar(2019, 1, 7)),
        ("week,cases", "2019-W{n:02},{c}", {}, date.fromisocalendar(2019, 1, 7)),
        ("Jahr;KW;Fälle", "2019;{n};{c}", {}, date.fromisocalendar(2019, 1, 7)),
        ("epi_week,cases", "2019{n:02},{c}", {}, SATURDAY),
        ("week,cases", "{n},{c}", {"year": 2019}, SATURDAY),
        ("week,cases", "{d:%d/%m/%Y} - {later:%d/%m/%Y},{c}", {}, date(2019, 1, 11)),
        ("week,cases", "{d:%b %d}-{later:%b %d},{c}", {"year": 2019}, date(2019, 1, 11)),
        ("A title\nREGION,YEAR,WEEK,% WEIGHTED ILI,ILITOTAL,TOTAL PATIENTS", "X,2019,{n},1.1,{c},900", {}, SATURDAY),
        (NNDSS, "TEXAS,2019,{n},{c},{C}", {}, SATURDAY),
    ],
)
def test_weeks(load, headings, row, flags, first):
    series = load(counts_table(headings, row, start=SATURDAY, step=7), kind=None, **flags)
    assert (series.quantity, series.start, series.counts) == ("weekly cases", first, CASES)


@pytest.mark.parametrize(("year", "end"), [(2014, date(2015, 1, 3)), (2015, date.fromisocalendar(2015, 53, 7))])
def test_a_week_53_shows_the_system(load, year, end):
    series = load(f"year,week,new cases\n{year},52,1\n,53,2\n{year + 1},1,3\n,2,4")
    assert (series.dates[1], series.counts) == (end, (1, 2, 3, 4))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (counts_table("date,cases", "{d},{c}", step=14), "14 days apart"),
        ("week,new cases\n1,5\n3,9\n5,2\n7,1", "14 days apart"),
        ("week,new cases\n51,5\n52,9\n1,2", "--year"),
        (counts_table("time,cases", "19{n:02},{c}"), "years"),
        ("month,cases\n2019-01,5\n2019-02,7", "monthly figures are not read"),
        ("date,cases\nJan 2019,5\nFeb 2019,7", "monthly"),
        ("district,jan,feb,mar,apr,may,jun\nNorth,1,2,3,4,5,6", "monthly"),
        ("month,year,time,cases\n1,2000,1,5\n2,2000,2,9\n3,2000,3,4", "monthly"),
        ("biweek,cases\n1,5\n2,7", "fortnightly"),
    ],
)
def test_other_paces_are_refused(load, text, message):
    with pytest.raises(CoursewareError, match=message):
        load(text)


@pytest.mark.parametrize("heading", ["biweek", "bi-week", "Fortnight", "study_month", "year"])
def test_a_named_column_in_another_unit_is_refused(load, heading):
    with pytest.raises(CoursewareError, match="ly figures are not read"):
        load(counts_table(f"{heading},cases", "{n},{c}"), date_column=heading)


@pytest.mark.parametrize(
    ("heading", "step", "noted"), [("period", 1, True), ("pan_day", 1, False), ("study_wk", 7, False)]
)
def test_a_named_column_has_its_headings_unit_or_a_note(load, heading, step, noted):
    series = load(counts_table(f"{heading},cases", "{n},{c}"), date_column=heading)
    assert (series.step, series.counts, "taken to count days" in series.note) == (step, CASES, noted)


def test_a_column_for_each_year(load):
    text = "\n".join(["Week,2017,2018,2019", *(f"{n},{n % 5},{n % 7},{n % 3}" for n in range(1, 53)), "53,,,"])
    series = load(text)
    assert series.counts == tuple(n % cycle for cycle in (5, 7, 3) for n in range(1, 53))
    assert series.dates[104] == load(text, where="year=2019").start == SATURDAY
    assert load(text, column="2018").counts == series.counts[52:104]
    alone = load(counts_table("Week,2019", "{n},{c}"))
    assert (alone.start, alone.counts) == (SATURDAY, CASES)


@pytest.mark.parametrize("monday", [date(1992, 11, 30), date(1994, 11, 28), date(2019, 12, 2)])
@pytest.mark.parametrize("weekday", [0, 6])
def test_a_week_at_the_turn_of_the_year_may_bear_the_year_of_its_date(load, monday, weekday):
    days = [monday + timedelta(weeks=n, days=weekday) for n in range(10)]
    rows = [f"{place},{day.year},{day:%V},{n}" for n, day in enumerate(days, 1) for place in "AB"]
    series = load("\n".join(["city,year,week,new cases", *rows]), "B", weeks="iso")
    assert (series.start, series.counts) == (monday + timedelta(6), tuple(range(1, 11)))


def test_the_next_places_first_week_is_not_moved(load):
    rows = [f"{place},2019,{week},{week}" for place in "AB" for week in range(1, 53)]
    assert load("\n".join(["city,year,week,new cases", *rows]), "B").counts == tuple(range(1, 53))
