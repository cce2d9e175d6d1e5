"""Reading what a term came to."""

import csv

from courseware.course.grading import refresh


def scores(graded, lesson=None):
    return {row.student: row.score for row in graded.rows if lesson in (None, row.lesson)}


def table(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return [row for row in csv.reader(file) if row and not row[0].startswith("sep=")]


def filled_column(course, name, heading):
    headings, *rows = table(course / "results" / f"filled-{name}")
    column = next(n for n, each in enumerate(headings) if each.startswith(heading))
    return [row[column] for row in rows]


def settle(course, text):
    """Give the course these settings, and bring its results up to date."""
    (course / "settings.toml").write_text(text, encoding="utf-8")
    return refresh(course)
