"""Tables saved in many ways at random. Each is read rightly or refused, and few are refused."""

import csv
import io
import random
from datetime import date, timedelta
from itertools import accumulate

from courseware.errors import CoursewareError
from tests.support.outbreak_tables import CASES

TRIALS = 120
DATES = ["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%d %b %Y", "%B %d, %Y", "%a %d %B %Y", "%Y/%m/%d 00:00"]
WORDS = [
    ("Date", "New cases", "Total cases", "Deaths", "Age", "Total"),
    ("Datum", "Neue Fälle", "Fälle kumuliert", "Todesfälle", "Alter", "Summe"),
    ("date", "nouveaux cas", "cas cumulés", "décès", "âge", "Total"),
    ("FECHA", "CASOS NUEVOS", "CASOS ACUMULADOS", "DEFUNCIONES", "EDAD", "TOTAL"),
]
TITLES = [[], [["Table 2. Outbreak, by day"], []], [["Exported", "2021-01-05"], ["Population", "763"], []]]
FOOTERS = [[], [[], ["Source: health department, 2021"]], [["* provisional"]]]


def varied(pick):
    """The text of a table, and its first day, step and counts."""
    form, step = pick(["new", "totals", "people"]), pick([1, 7])
    start, spelling = pick([date(1854, 8, 19), date(2019, 12, 25), date(2024, 2, 1)]), pick(DATES)
    when, new, totals, deaths, age, total = pick(WORDS)
    point, group = pick([(".", ""), (".", ","), (",", "."), (",", " "), (",", "\xa0")])
    decimals, scale = pick([0, 0, 1]), pick([1, 37])

    def number(value):
        return f"{value:,.{decimals}f}".translate({ord(","): group, ord("."): point})

    counts = CASES[:5] + CASES[-4:] if form == "people" else tuple(count * scale for count in CASES)
    step = 1 if form == "people" else step
    days = [(start + timedelta(days=n * step)).strftime(spelling) for n in range(len(counts))]
    if form == "people":
        onsets = [day for day, count in zip(days, counts, strict=True) for _ in range(count)]
        headings, rows = ["id", when, age], [[n, day, 20 + n % 7] for n, day in enumerate(onsets, 1)]
    else:
        figures = counts if form == "new" else accumulate(counts)
        headings = [when, new if form == "new" else totals, deaths]
        rows = [[day, number(figure), 1] for day, figure in zip(days, figures, strict=True)]
    rows = rows[:: pick([1, -1])] + pick([[], [[total, "" if form == "people" else number(sum(counts)), ""]]])
    order = pick([(0, 1, 2), (2, 0, 1), (1, 2, 0)])
    body = [[""] * margin + [row[n] for n in order] for margin in [pick([0, 0, 1])] for row in [headings, *rows]]
    text, separator = io.StringIO(), pick(",;\t|" if point == "." else ";;\t")
    writer = csv.writer(text, delimiter=separator, lineterminator=pick(["\n", "\r\n"]), quoting=pick([0, 1]))
    writer.writerows(pick(TITLES) + body + pick(FOOTERS))
    return text.getvalue(), (start, step, counts)


def test_no_table_is_misread(load):
    pick, refusals = random.Random(18).choice, []
    for _ in range(TRIALS):
        text, expected = varied(pick)
        try:
            series = load(text, encoding=pick(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))
        except CoursewareError as error:
            refusals.append(str(error))
        else:
            assert (series.start, series.step, series.counts) == expected, text
    assert [cause for cause in refusals if "--date-order dmy" not in cause and "thousands" not in cause] == []
    assert len(refusals) < TRIALS / 5
