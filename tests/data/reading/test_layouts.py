"""Tables in the shapes in which outbreaks are published, with invented numbers."""

from datetime import date

import pytest

from courseware.errors import CoursewareError
from tests.support.outbreak_tables import CASES, DEATHS, START, counts_table, line_list

BY_COUNTRY = counts_table("Date,Cases_Ghana,Cases_SierraLeone,Deaths_Ghana", "{d},{c},{x},{x}")
GROUPS = counts_table("date,cases_home,cases_work", "{d},{c},{c}")
BRAZIL = counts_table(
    "estado;data;casosNovos;casosAcumulados;obitosNovos", "SP;{d:%d/%m/%Y};{c};{C};{x}", "RJ;{d:%d/%m/%Y};1;{n};0"
)
ITALY = counts_table("data,stato,totale_positivi,nuovi_positivi,deceduti,totale_casi", "{d}T17:00:00,ITA,9,{c},{X},{C}")
BY_AGE = counts_table("Meldedatum,Altersgruppe,Faelle_gesamt,Faelle_neu", "{d},00+,{C},{c}", "{d},00-04,{X},{x}")
ZIKA = counts_table(
    "report_date,location,data_field,value,unit",
    "{d},Bahia,zika_reported,{C},cases",
    "{d},Bahia,microcephaly_confirmed,{X},cases",
)
INDICATORS = counts_table(
    "Indicator,Country,Date,value", "Cumulative Ebola cases,Guinea,{d},{C}", "Cumulative Ebola deaths,Guinea,{d},{X}"
)
MPOX = line_list("ID,Status,Age,Date_onset,Date_confirmation", "N{i},{status},{age},{rare},{d}")
OUTCOMES = line_list("case_id,date_of_onset,date_of_outcome,outcome", "{i},{d},{later},{status}")
MEASLES = line_list("PN,SI,CA,AGE,SEX,PRO,ERU,tDEAD", "{age},4,{n},7,f,{d},{later},{n}.25")
IN_BED = counts_table("date,cases,status", "{d},{c},confined", "{d},{x},convalescent")
DIED = line_list("id,sex,onset,death", "{i},f,{d},{status}").replace("confirmed", "No").replace("discarded", "Yes")
DEATHS_BY_ONSET = {"kind": "deaths", "column": "onset"}
PARTS = ["north", "south", "both"]
ACROSS = "\n".join(",".join(map(str, row)) for row in [("Day", *range(1, 15)), ("Cases", *CASES)])


@pytest.mark.parametrize(
    ("text", "flags"),
    [
        (counts_table("date,onset,death", "{d},{c},{x}"), {}),
        (counts_table("rownames,date,attacks,deaths", "{n},{d},{c},{x}"), {}),
        (counts_table("date,newCasesBySpecimenDate,cumCasesBySpecimenDate", "{d},{c},{C}"), {}),
        (counts_table("Date,Male,Female,Total", "{d},{x},1,{c}"), {}),
        (counts_table("Data;Liczba zachorowań;Zgony", "{d:%d.%m.%Y};{c};{x}"), {}),
        (counts_table("Statistikdatum,Totalt_antal_fall,Blekinge", "{d},99,{c}"), {"place": "Blekinge"}),
        (counts_table("provincia_iso,fecha,num_casos", "M,{d},{c}", "B,{d},{x}"), {"place": "M"}),
        (counts_table("exported,Meldedatum,AnzahlFall", "2022-01-01,{d},{c}"), {}),
        (counts_table("date,sex,cases", "{d},f,{c}", "{d},m,0"), {"add_rows": True}),
        (counts_table("ID,onset date,measles", "{n},{d},{c}"), {}),
        (counts_table("date,country,region,new cases", "{d},Haiti,Nord,{x}", "{d},Haiti,Total,{c}"), {}),
        (line_list("case no.,date,Age (yr),M/F", "{i},{d},{age},F"), {}),
        (line_list("date,Age at onset", "{d},{age}"), {}),
        (counts_table(",Mali,,Togo,\nDate,Cases,Deaths,Cases,Deaths", "{d},{x},0,{c},1"), {"place": "Togo"}),
        (MEASLES, {"column": "PRO"}),
        (counts_table("date,state,new cases", "{d},DC,{c}", "{d},MD,{x}"), {"where": "state=DC"}),
        (BY_COUNTRY, {"place": "Ghana"}),
        (BRAZIL, {"place": "SP"}),
        (BRAZIL.upper(), {"place": "SP"}),
        (ITALY, {"place": "Italy"}),
        (BY_AGE, {"where": "Altersgruppe=00+"}),
        (ZIKA, {"where": "data_field=zika_reported", "counts": "cumulative"}),
        (INDICATORS, {}),
        (line_list("id,onset_date,age,sex", "{i},{d},{age},f"), {}),
        (line_list("case_id,date_of_onset,age", "{i},{d},{age}"), {}),
        (line_list("onset", "{d}"), {}),
        (line_list("Case,Onset,Ward", "{i},{d},{age}"), {}),
        (line_list("case_ID,infector,date_of_prodrome,date_of_rash,age,x_loc", "{i},45,{d},{later},7,142.5"), {}),
        (line_list("Nr;Alter;Meldedatum;Erkrankungsbeginn", "{i};{age};{later:%d.%m.%Y};{d:%d.%m.%Y}"), {}),
        (line_list("date,age,weight", "{d},{age},7{n}"), {"column": "date"}),
        (MPOX, {"column": "Date_confirmation", "where": ["Status=confirmed", "Status=discarded"]}),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else "",
)
def test_cases_are_found(load, text, flags):
    series = load(text, kind=None, **flags)
    assert (series.quantity, series.start, series.counts) == ("daily cases", START, CASES)


@pytest.mark.parametrize("heading", ["décédés", "Todesfälle", "fallecidos", "óbitos", "decessi", "overleden", "zgony"])
def test_deaths_are_known_in_other_languages(load, heading):
    series = load(counts_table(f"date;{heading}", "{d};{c}"), kind=None)
    assert (series.kind, sum(series.counts)) == ("deaths", 362)


@pytest.mark.parametrize(("text", "place"), [(BY_COUNTRY, "Ghana"), (BRAZIL, "SP"), (INDICATORS, "Guinea")])
def test_deaths_are_found_beside_cases(load, text, place):
    series = load(text, place, "deaths")
    assert (series.place, series.counts) == (place, DEATHS)


def test_a_table_without_places_is_named_after_its_file(load):
    assert load(counts_table("date,new cases", "{d},{c}"), usual_place="United States").place == "mine"


def test_a_line_list_has_zeros_between_its_people(load):
    rows = [f"{n},2024-03-0{day},{n + 30},f" for n, day in enumerate([1, 3, 4, 6, 7, 9], 1)]
    series = load("\n".join(["id,onset_date,age,sex", *rows, "7,,50,m"]))
    assert (series.start, series.counts) == (date(2024, 3, 1), (1, 0, 1, 1, 0, 1, 1, 0, 1))
    assert series.reported.all()
    assert "no date under 'onset_date' (1)" in series.note


def test_those_in_bed_are_no_new_cases(load):
    series = load(counts_table("date,in_bed,convalescent", "{d},{c},{x}"), kind=None)
    assert (series.quantity, series.counts) == ("number ill", CASES)


def test_a_kept_label_says_what_is_counted(load):
    alone = counts_table("date,cases,status", "{d},{c},confined")
    for series in load(IN_BED, kind=None, where="status=confined"), load(alone, kind=None):
        assert (series.quantity, series.counts) == ("number ill", CASES)
    assert "--series ill" in load(IN_BED, where="status=convalescent").note


def test_only_those_who_died_are_deaths(load):
    assert sum(load(DIED, where="death=Yes", **DEATHS_BY_ONSET).counts) == 36
    assert "does not say what it counts" in load(line_list("id,sex,onset", "{i},f,{d}"), **DEATHS_BY_ONSET).note


def test_counts_in_a_named_line_list_are_said_to_be_unused(load):
    assert "'cases' are not used" in load(line_list("date,sex,cases", "{d},f,2"), column="date").note


def test_where_is_repeated_for_a_sum(load):
    text = counts_table("date,ward,new cases", "{d},A,{c}", "{d},B,{x}", "{d},C,1")
    assert sum(load(text, where=["ward=A", "ward=B"]).counts) == 362 + 36


def test_where_a_few_people_travelled_is_no_place(load):
    text = line_list("onset,sex,infected in,cases", "{d},f,{status},1").replace("confirmed", "None")
    assert load(text.replace("discarded", "Thailand"), add_rows=True).counts == CASES


def test_a_number_is_no_name_for_a_place(load):
    assert load(counts_table("date,cases,state", "{d},{c},0").replace("90,0", "90,1")).place == "mine"
    sites = counts_table("date,site,cases", "{d},1,{c}", "{d},2,{x}")
    assert {(each.place, each.counts) for each in (load(sites, "1"), load(sites, "site 1"))} == {("site 1", CASES)}


def test_columns_are_summed(load):
    assert sum(load(GROUPS, column=["cases_home", "cases_work"]).counts) == 724


@pytest.mark.parametrize("text", [counts_table("day,cases", "{n},{c}"), ACROSS, line_list("id,sex,day", "{i},f,{n}")])
def test_numbered_days(load, text):
    series = load(text)
    assert (series.labels, series.counts) == (list(range(1, 15)), CASES)


@pytest.mark.parametrize(
    ("text", "flags", "message"),
    [
        (GROUPS, {}, "'cases_home', 'cases_work'.*--column"),
        (BY_COUNTRY, {"place": "Ghana", "column": "Cases_SierraLeone"}, "not for Ghana"),
        (BY_COUNTRY, {}, "--place"),
        (MEASLES, {"kind": None, "add_rows": True}, "person, give --column one of 'PRO', 'ERU'"),
        (MEASLES.replace("tDEAD", "TD"), {}, "person, give --column one of 'PRO', 'ERU'"),
        (IN_BED, {"add_rows": True}, "'confined', 'convalescent'"),
        (IN_BED, {"where": "status=confined"}, "--series ill"),
        (IN_BED.replace("convalescent", "dead"), {"kind": None, "where": ["status=confined", "status=dead"]}, "unlike"),
        (DIED, DEATHS_BY_ONSET, "death=VALUE.*'No', 'Yes'"),
        (DIED.replace("No", ""), {**DEATHS_BY_ONSET, "where": "sex=f"}, "'death' tells who died"),
        (DIED.replace("death", "state of health").replace("Yes", "Dead"), DEATHS_BY_ONSET, "tells who died"),
        (line_list("id,sex,onset,died", "{i},f,{d},{rare}"), DEATHS_BY_ONSET, "'died' tells who died; give it to"),
        (
            counts_table("date,note,yearweek,cases", "{d},n{n},2020{n:02},{c}", step=7).replace("03-12", "03-05"),
            {},
            "correct the date, or give --date-column one of 'yearweek'",
        ),
        (ITALY, {"place": "France"}, "no 'France'"),
        (BY_AGE, {}, r"Altersgruppe=VALUE.*'00\+', '00-04'"),
        (ZIKA, {"counts": "cumulative"}, "data_field=VALUE.*'zika_reported', 'microcephaly_confirmed'"),
        (MPOX, {}, "--column one of 'Date_onset', 'Date_confirmation'"),
        (MPOX, {"column": "Date_confirmation"}, "Status=VALUE.*'confirmed', 'discarded'.*repeat --where"),
        (OUTCOMES, {"kind": "deaths", "column": "date_of_outcome"}, "--where"),
        (counts_table("date,age,weight", "{d},30,{c}"), {}, "each row is a person"),
        (counts_table("date,age group,positivity", "{d},0-4,{c}%", "{d},5-9,{x}%"), {}, "may not be people"),
        (line_list("id,sex,case,onset", "{i},f,1,{d}") + "363,f,0,2020-03-06", {}, "case=VALUE.*'1', '0'"),
        (counts_table("date,sex,new cases", "{d},f,2", "{d},m,3", "{d},any,5"), {"add_rows": True}, "twice"),
        (counts_table("date,north,south,both", "{d},2,3,5"), {"column": PARTS, "counts": "daily"}, "twice"),
        (counts_table("date,in_bed", "{d},{c}"), {}, "--series ill"),
        (counts_table("Day,Cases per million", "{d},{c}.5"), {}, "no column of counts"),
        (counts_table("Date,Cases,Date,Cases", "{d},{c},{later},{x}"), {"column": "Cases"}, "several columns"),
        (counts_table("Date,n", "{d},{c}") + counts_table("Deaths", "{d},{x}", start=date(2020, 3, 19)), {}, "another"),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else "",
)
def test_a_doubt_is_named_with_its_cure(load, text, flags, message):
    with pytest.raises(CoursewareError, match=message):
        load(text, **flags)


def test_the_counts_that_are_left_out_for_want_of_a_date_are_named(load):
    series = load(counts_table("date,attacks", "{d},{c}") + ",45\n")
    assert series.counts == CASES and "with their counts of '45'" in series.note


def test_discharges_and_intensive_care_are_not_offered_as_cases(load):
    series = load(counts_table("fecha,casos,altas,terapia_intensiva", "{d},{c},{X},{x}"))
    assert series.counts == CASES and "could choose" not in series.origin


def test_rows_that_each_have_their_own_date_are_not_said_to_be_people(load):
    with pytest.raises(CoursewareError, match="--column") as refusal:
        load(counts_table("date,north,south", "{d},{c},{x}"))
    assert "person" not in str(refusal.value)


def test_all_places_are_summed_only_when_asked(load):
    text = counts_table("date,province,new cases", "{d},Namur,{c}", "{d},Liège,{x}")
    assert sum(load(text, "all").counts) == 362 + 36
    assert load(counts_table("date,new cases", "{d},{c}"), "all").counts == CASES
    with pytest.raises(CoursewareError, match="'all' for their sum"):
        load(text)
    with pytest.raises(CoursewareError, match="nearest: Total"):
        load(text.replace("Namur", "Total"), "all")


def test_an_unexplained_column_may_be_the_number_ill(load):
    with pytest.raises(CoursewareError, match="--series ill"):
        load(counts_table("date,TOTAL_IN", "{d},{C}"), column="TOTAL_IN")


def test_snows_fatal_attacks_are_onsets(load):
    assert load(counts_table("Date,No. of Fatal Attacks,Deaths", "{d},{c},{x}")).counts == CASES
