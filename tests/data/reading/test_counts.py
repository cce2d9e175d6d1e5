"""What is made of the figures, and what the reader is told about it."""

from datetime import date, timedelta
from itertools import accumulate

import pytest

from courseware.data.sources import how_read
from courseware.errors import CoursewareError
from tests.support.outbreak_tables import CASES, counts_table


def test_weekly_totals_on_daily_rows_are_read_by_the_week(load):
    totals = {28: 10, 35: 25, 42: 60, 49: 140}
    rows = [f"{date(2022, 5, 1) + timedelta(days=n)},{totals.get(n, 0)}" for n in range(53)]
    series = load("\n".join(["date,new cases", *rows]))
    assert series.step == 7
    assert series.between(date(2022, 5, 29), series.end).counts == (10, 25, 60, 140)


def test_totals_on_scattered_days_are_spread_and_not_called_reported(load):
    text = "Date,Cases_Guinea,Cases_Mali\n4/5/2014,70,\n04/02/14,,1\n04/01/14,62,\n3/31/2014,50,0\n3/30/2014,49,"
    series = load(text, "Guinea", counts="cumulative")
    assert (series.start, series.counts) == (date(2014, 3, 31), (1, 12, 2, 2, 2, 2))
    assert series.reported.tolist() == [True, True, False, False, False, False]


def test_totals_that_begin_again_each_year(load):
    series = load("year,week,cumulative cases\n2018,50,3\n2018,51,10\n2018,52,30\n2019,1,8\n2019,2,12")
    assert series.counts == (3, 7, 20, 8, 4)


@pytest.mark.parametrize(
    ("figure", "words"), [("-999", "down to -999 (2020-03-02)"), ("-0.4", "down to -0.40"), ("0.25", "rates")]
)
def test_figures_that_may_be_no_counts_are_pointed_out(load, figure, words):
    assert words in load(f"date,new cases\n2020-03-01,4\n2020-03-02,{figure}").note


def test_totals_are_known_by_heading_or_despite_a_correction(load):
    assert load(counts_table("date,ncumul_conf", "{d},{C}")).counts == CASES
    daily = (*[10] * 70, -45, 10, 10)
    rows = [f"{date(2020, 1, 1) + timedelta(days=n)},{total}" for n, total in enumerate(accumulate(daily))]
    assert load("\n".join(["date,cases", *rows])).counts == daily


@pytest.mark.parametrize(("figure", "noted"), [("{C}", True), ("{c}", False)])
def test_new_counts_that_look_like_totals_are_pointed_out(load, figure, noted):
    assert (
        "look like running totals" in load(counts_table("date,cases", "{d}," + figure), counts="daily").note
    ) == noted


def test_a_quiet_year_is_zeros_but_a_stray_date_is_refused(load):
    days = [date(year, month, 9) for year in (2010, 2011, 2013, 2014) for month in (5, 7, 9)]
    text = "\n".join(["sex,onset", *(f"f,{day}" for day in days)])
    series = load(text)
    assert (sum(series.counts), series.end) == (12, days[-1])
    assert "between 2011-09-09 and 2013-05-09" in series.note
    with pytest.raises(CoursewareError, match="nothing between 2014-09-09 and 2041-09-09"):
        load(text + "\nf,2041-09-09")


def test_only_columns_that_could_be_counts_are_offered(load):
    text = counts_table("date,cases,hum,humidity,holiday,staff", "{d},{c},3.5{n},80,0,{x}")
    assert "--column could choose 'staff' instead" in load(text).origin


def test_how_a_table_was_read(load):
    text = counts_table("Town,Reported,Total cases,Staff", "Leeds,{d:%d/%m/%Y},{C},3").replace(",7,", ",,")
    assert how_read(load(text)) == (
        "Leeds, daily cases: 14 days from 2020-03-05 to 2020-03-18, 362 in all, with a peak of 90 (2020-03-12). "
        "Dates are from 'Reported', with the day first. Counts are from 'Total cases', read as running totals. "
        "Places are from 'Town'. --column could choose 'Staff' instead. Data: mine.csv. "
        "Daily counts are differences of running totals. "
        "Totals are missing, so 2 days each have an even share of the rise that spans them. "
        "The first total (1 on 2020-03-05) is counted on that day. Of these days, 2 had no figure of their own."
    )
