"""The bundled data and the publishers' layouts, against published totals and plain pandas."""

import shutil
import subprocess
import sys
from datetime import date, timedelta

import pandas as pd
import pytest

from courseware.data.sources import load_all_places, load_series, population_of
from courseware.errors import CoursewareError

ECDC = "COVID-19-geographic-disbtribution-worldwide.csv"
JHU_CASES = "time_series_covid19_confirmed_global.csv"


def on(series, day):
    return series.between(day, day).counts[0]


def write(folder, name, *lines):
    path = folder / name
    path.write_text("\n".join(lines), encoding="utf-8")
    return path


def test_importing_loads_no_heavy_library():
    code = "import sys, courseware.data.sources; print({'pandas', 'pooch', 'openpyxl'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


@pytest.mark.parametrize("name", [None, "US", "usa", "U.S.", "the United States of America"])
def test_bundled_national_deaths_are_the_sum_of_the_states(name):
    deaths = load_series("bundled", name, "deaths")
    assert (deaths.place, sum(deaths.counts), deaths.population) == ("United States", 591_892, 328_239_523)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("bundled", "MI"), "weekly, not daily"),
        (("bundled", "Michgan", "deaths"), "nearest: Michigan"),
        (("bundled", "Michgan"), "nearest: Michigan"),
        (("bundled", "Italy"), "--data jhu"),
        (("bundled", "US", "vaccinations"), "no vaccinations"),
        (("bundled", "US", "tests"), "--series"),
        (("jhuu", "US"), "no file jhuu.*jhu,"),
    ],
)
def test_refusals_give_the_cure(arguments, message):
    with pytest.raises(CoursewareError, match=message):
        load_series(*arguments)


def test_ecdc_gives_the_totals_behind_nelsons_mortality_ratio(shared_data):
    for kind, total in [("cases", 1_643_238), ("deaths", 97_720)]:
        series = load_series(shared_data / ECDC, "US", kind)
        assert sum(series.between(series.start, date(2020, 5, 25)).counts) == total
    assert series.population == 329_064_917


def test_johns_hopkins_uses_main_rows_and_sums_provinces_where_there_is_none(shared_data):
    table = pd.read_csv(shared_data / JHU_CASES)
    places = load_all_places(shared_data / JHU_CASES)
    canada = table[table["Country/Region"] == "Canada"].iloc[:, 4:].sum()
    main = table[table["Province/State"].isna()].set_index("Country/Region").iloc[:, 3:]
    assert places["Canada"].values.cumsum().tolist() == canada.tolist()
    assert places["New Zealand"].values.cumsum().tolist() == main.loc["New Zealand"].tolist()
    assert on(places["France"], date(2021, 5, 20)) == -349_116
    assert on(places["US"], date(2020, 3, 31)) == 26_381
    assert places["Afghanistan"].population == 38_928_341


def test_countries_have_populations_when_the_file_is_alone(shared_data, tmp_path):
    places = load_all_places(shutil.copy(shared_data / JHU_CASES, tmp_path))
    unknown = {name for name, series in places.items() if not series.population and "," not in name}
    ships_and_games = {"Diamond Princess", "MS Zaandam", "Summer Olympics 2020", "Winter Olympics 2022"}
    assert unknown == {"Antarctica", *ships_and_games}
    assert places["Georgia"].population == pytest.approx(3.7e6, rel=0.05)
    assert places["Korea, South"].population == pytest.approx(51.5e6, rel=0.02)


def test_a_file_of_cases_is_not_passed_off_as_deaths(shared_data):
    with pytest.raises(CoursewareError, match="holds cases, not deaths"):
        load_series(shared_data / JHU_CASES, "US", "deaths")


def test_a_state_has_zeros_before_its_first_case(shared_data):
    table = pd.read_csv(shared_data / "us-states.csv")
    places = load_all_places(shared_data / "us-states.csv", "deaths")
    michigan = places["Michigan"]
    assert not any(michigan.between(date(2020, 2, 15), date(2020, 3, 9)).counts)
    totals = michigan.between(date(2020, 3, 10), michigan.end).values.cumsum()
    assert totals.tolist() == table.query("state == 'Michigan'").deaths.tolist()
    assert sum(places["United States"].counts) == table.groupby("state").deaths.last().sum()
    assert places["Georgia"].population == 10_617_423


@pytest.mark.parametrize(
    ("name", "place", "kind", "query", "column"),
    [
        ("owid-covid-data.csv", "Korea, South", "deaths", "iso_code == 'KOR'", "new_deaths"),
        ("all-states-history.csv", "Michigan", "deaths", "state == 'MI'", "deathIncrease"),
        ("new_deaths.csv", "USA", "deaths", "date == date", "United States"),
        ("michigan_cases_deaths_by_county_date.csv", "Midland County", "cases", "COUNTY == 'Midland'", "Cases"),
    ],
)
def test_daily_columns_are_read_as_reported(shared_data, name, place, kind, query, column):
    table = pd.read_csv(shared_data / name).rename(columns={"Date": "date"}).query(query)
    expected = table.dropna(subset=column).groupby(pd.to_datetime(table["date"]).dt.date)[column].sum()
    series = load_series(shared_data / name, place, kind)
    assert [on(series, day) for day in expected.index] == expected.tolist()


def test_vaccinations_fill_the_days_without_a_row(shared_data):
    series = load_series(shared_data / "United States.csv", kind="vaccinations")
    assert (len(series.counts), sum(series.counts)) == (175, pytest.approx(173_391_711))
    assert on(series, date(2020, 12, 22)) == on(series, date(2020, 12, 23)) == (1_008_025 - 614_117) / 2
    full = load_series(shared_data / "United States.csv", kind="vaccinations", column="people_fully_vaccinated")
    assert on(full, date(2021, 1, 15)) == 1_610_524 - 1_342_086


def test_the_weekly_who_file_is_read_by_the_week(shared_data):
    path = shared_data / "WHO-COVID-19-global-data.csv"
    korea = pd.read_csv(path).query("Country_code == 'KR'").dropna(subset="New_cases")
    series = load_series(path, "South Korea")
    assert series.step == 7
    assert [on(series, date.fromisoformat(day)) for day in korea.Date_reported] == korea.New_cases.tolist()


def test_populations(shared_data):
    lookup = shared_data / "UID_ISO_FIPS_LookUp_Table.csv"
    assert population_of("Midland County, MI", lookup) == 83_156
    assert population_of("Midland", shared_data / "michigan_cases_deaths_by_county_date.csv") == 83_156
    assert population_of("MI", lookup) == population_of("MI") == 9_986_857
    assert population_of("Atlantis") is None


def test_johns_hopkins_counties_sum_to_states(tmp_path):
    path = write(
        tmp_path,
        "renamed.csv",
        "UID,FIPS,Admin2,Province_State,Country_Region,Lat,Long_,Combined_Key,Population,1/22/20,1/23/20,1/24/20",
        '1,26111.0,Midland,Michigan,US,43.6,-84.4,"Midland, Michigan, US",800,0,2,5',
        '2,90026.0,Unassigned,Michigan,US,0,0,"Unassigned, Michigan, US",0,0,4,3',
        '3,48329.0,Midland,Texas,US,31.9,-102,"Midland, Texas, US",900,1,1,9',
    )
    state = load_series(path, "MI", "deaths")
    assert (state.counts, state.population) == ((0, 6, 2), 800)
    assert load_series(path, "Midland County, TX", "deaths").counts == (1, 0, 8)
    with pytest.raises(CoursewareError, match="Midland, Michigan; Midland, Texas"):
        load_series(path, "Midland", "deaths")
    with pytest.raises(CoursewareError, match="no 'US'"):
        load_series(path, "US", "deaths")


def test_weekly_totals_on_daily_rows_are_labelled(tmp_path):
    days = [date(2023, 1, 1) + timedelta(days=n) for n in range(30)]
    rows = [f"Chad,{day},,{700 * (day.weekday() == 6 or day == days[-1])}.0,100.0,TCD,17000000" for day in days]
    path = write(
        tmp_path, "compact.csv", "country,date,total_cases,new_cases,new_cases_smoothed,code,population", *rows
    )
    series = load_series(path, "TCD")
    assert series.note.startswith("WEEKLY REPORTS: between 2023-01-01 and 2023-01-29")
    assert (sum(series.counts), series.population) == (4200, 17e6)


def test_a_publishers_file_cut_mid_epidemic_gains_no_spike_and_no_zeros(tmp_path):
    rows = ["2021-01-01,Ohio,39,7000,1", "2021-01-02,Ohio,39,7010,1", "2021-01-03,Ohio,39,7030,1"]
    rows += ["2021-01-02,Utah,49,5000,1", "2021-01-03,Utah,49,5004,1"]
    places = load_all_places(write(tmp_path, "cut.csv", "date,state,fips,cases,deaths", *rows))
    assert (places["Ohio"].start, places["Ohio"].counts) == (date(2021, 1, 2), (10, 20))
    assert (places["Utah"].start, places["Utah"].counts) == (date(2021, 1, 3), (4,))
