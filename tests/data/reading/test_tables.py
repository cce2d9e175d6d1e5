"""A teacher's own table, as people and spreadsheets write it."""

from datetime import date, timedelta
from itertools import accumulate

import openpyxl
import pytest

from courseware.data.sources import load_all_places, load_series
from courseware.errors import CoursewareError
from tests.support.libreoffice import convert

START = date(2020, 3, 10)
COUNTS = (3, 1200, 40, -2, 12345, 700)


def table(counts=COUNTS, heading="Date,Cases", row="{day},{count}", start=START, step=1):
    rows = [row.format(day=start + timedelta(days=n * step), count=count) for n, count in enumerate(counts)]
    return "\n".join([heading, *rows])


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_encodings(load, encoding):
    series = load(table(heading="Place,Date,Cases", row="Zürich,{day},{count}"), "zurich", encoding=encoding)
    assert (series.place, series.counts) == ("Zürich", COUNTS)


@pytest.mark.parametrize(
    "text",
    [
        *(
            table(row=f'"{{day:{spelling}}}",{{count}}')
            for spelling in ["%d/%m/%Y", "%m/%d/%y", "%d.%m.%Y", "%d-%b-%y", "%A, %B %d, %Y", "%Y%m%d"]
        ),
        table(row="{day}T00:00:00Z,{count:e}"),
        table(row='{day},"{count:,}"'),
        table(heading="Datum;Fälle", row="{day};{count:,}").replace(",", "."),
        table(heading="sep=;\nDate;Cases", row="{day};{count:,},0")
        .replace(",0", "#")
        .replace(",", "\xa0")
        .replace("#", ",0"),
        table(heading="Date\tSick", row="{day}\t{count}").replace("\n", "\r"),
        table(heading="Flu, by day\nExported:,2021-01-05\n\nDate,Cases\n,people") + "\nTotal,14286\nSource: us",
        table(heading="Day,Date,Cases,7-day average of cases", row="1,{day},{count},1.5"),
        table(row="{day},{count}*").replace("40*", "40²").replace("700*", "700 [a]"),
        table(heading="date    cases state", row="{day}\t{count}\t  0"),
        table(heading='"date" "cases"', row='"{day:%j}" {day} {count}'),
        table(heading="cases", row="{day}\t{count}"),
        table(heading="", row="{day},{count}"),
        "\n".join(["Date,Cases", *reversed(table().splitlines()[1:])]),
        "\n".join(["Date,Cases", *(f"{43900 + n},{count}" for n, count in enumerate(COUNTS))]),
    ],
)
def test_spellings(load, text):
    series = load(text)
    assert (series.start, series.counts) == (START, COUNTS)


def test_another_code_page_is_recognised_and_noted(load):
    assert load(table(heading="Дата,Случаи"), encoding="cp1251").counts == COUNTS
    series = load(table(heading="City,Date,Cases", row="Москва,{day},{count}"), encoding="cp1251")
    assert (series.place, "cp1251" in series.note) == ("Москва", True)


def test_spellings_of_one_place_are_one_place(load):
    text = table(heading="City,Date,Cases", row="Zürich,{day},{count}").replace("Zürich", "ZURICH.", 1)
    assert load(text).counts == COUNTS


def test_commas_inside_a_file_of_semicolons(load):
    text = table(heading="Note;Date;Cases;Mean", row="late, partial;{day};{count};1,5")
    assert load(text).counts == COUNTS


def test_a_workbook_with_a_cover_sheet(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["About", "these data"])
    sheet = book.create_sheet("Counts")
    for row in [["Outbreak"], [], ["Date", "New cases"], [START, 1.234], [date(2020, 3, 11), "2,500"]]:
        sheet.append(row)
    book.save(tmp_path / "mine.xlsx")
    series = load_series(tmp_path / "mine.xlsx")
    assert (series.start, series.counts) == (START, (1.234, 2500))


@pytest.mark.parametrize("suffix", ["xls", "ods"])
def test_other_workbooks_as_libreoffice_saves_them(tmp_path, soffice, suffix):
    (path := tmp_path / "mine.csv").write_text("Outbreak\n\n" + table(), encoding="utf-8")
    series = load_series(convert(soffice, [path], tmp_path, suffix)[0])
    assert (series.start, series.counts) == (START, COUNTS)


def test_a_workbooks_dates_before_1900(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Date", "New cases"])
    for row, serial in enumerate([-16569, -16568], 2):  # As LibreOffice saves them.
        book.active.append([serial, row])
        book.active.cell(row, 1).number_format = "yyyy-mm-dd"
    book.save(tmp_path / "mine.xlsx")
    series = load_series(tmp_path / "mine.xlsx")
    assert (series.start, series.counts) == (date(1854, 8, 19), (2, 3))


def test_numbers_as_headings_from_r(load):
    text = '"8336" "8337"\n"1" 0 4\n"2" 1 9\n"3" 0 2'
    series = load(text, column="8337", date_column="row", weeks="mmwr", counts="daily")
    assert (series.step, series.counts) == (7, (4, 9, 2))


def test_doubt_about_day_and_month_asks_for_the_flag(load):
    text = table(row="{day:%d/%m/%Y},{count}", start=date(2020, 3, 1))
    with pytest.raises(CoursewareError, match="--date-order"):
        load(text)
    assert load(text, date_order="dmy").start == date(2020, 3, 1)
    with pytest.raises(CoursewareError, match="not daily"):
        load(text, date_order="mdy")


def test_doubt_about_daily_and_cumulative_asks_for_the_flag(load):
    text = table([1, 3, 7, 15])
    with pytest.raises(CoursewareError, match="--counts"):
        load(text)
    assert load(text, counts="daily").counts == (1, 3, 7, 15)
    assert load(text, counts="cumulative").counts == (1, 2, 4, 8)


def test_months_of_rising_figures_are_totals(load):
    daily = tuple(1 + n % 5 for n in range(90))
    series = load(table(accumulate(daily)))
    assert series.counts == daily
    assert "taken as cumulative" in series.note


def test_a_first_total_from_mid_epidemic_is_no_days_count(load):
    series = load(table([5000, 5010, "", 5030], "Date,Total cases"))
    assert (series.start, series.counts) == (date(2020, 3, 11), (10, 10, 10))
    assert "5,000" in series.note


def test_gaps_in_daily_counts_are_zero_and_noted(load):
    series = load(table([4, "n/a", 6, ""], "Date,New cases"))
    assert series.counts == (4, 0, 6)
    assert "(1) are counted as 0" in series.note


def test_the_column_is_chosen_by_heading_or_by_flag(load):
    text = table([5, 9], "Date,Cases,Cumulative cases,New deaths,Ward", "{day},{count},99,2,7")
    assert load(text).counts == (5, 9)
    assert load(text, kind="deaths").counts == (2, 2)
    assert load(text, column="ward", counts="daily").counts == (7, 7)


def test_a_column_for_each_place(tmp_path):
    path = tmp_path / "mine.csv"
    path.write_text(table(heading="Date,Ohio,Italy", row="{day},{count},1"), encoding="utf-8")
    places = load_all_places(path)
    assert (places["Ohio"].counts, places["Ohio"].population) == (COUNTS, 11_689_100)
    assert places["Italy"].counts == (1,) * 6


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "no table"),
        ("Date,Cases", "no rows"),
        ("Ward,Cases\n1,5\n2,6", "no column of dates"),
        (table(step=30), "30 days apart"),
        (table([1, "about 5", 3]), "Row 3 .* 'about 5'"),
        (table([1, "inf", 3]), "Row 3 .* 'inf'"),
        (table(row="{day},{count:,}"), "Row 3 .* more cells"),
        (table([1, "1.234", 3]), "decimals or thousands"),
        (table(step=0, heading="Date,New cases"), "Rows 2 and 3 .* both for 2020-03-10"),
        (table().replace("2020-03-12", "2020-03-32"), "Row 4 .* '2020-03-32'"),
        (table().replace("2020-03-12", ""), "Row 4 .* where a date should be"),
        (table().replace("2020-03-15", "2021-03-15"), "nothing between 2020-03-14 and 2021-03-15"),
        ("Date,New cases\n13/03/2020,1\n03/14/2020,2", "day first.*month first"),
        (table(heading="Date,Total cases"), "--counts"),
        (table(heading="Date,Deaths"), "--series deaths"),
        (table(heading="Date,Staff,Pupils", row="{day},{count},1"), "--column"),
        ("Date,Town,New cases\n2020-03-01,A,1\n2020-03-01,B,2", "--place"),
        ("PK\x03\x04 and then rubbish", "not an .xlsx workbook"),
    ],
)
def test_refusals_name_the_cause(load, text, message):
    with pytest.raises(CoursewareError, match=message):
        load(text)
