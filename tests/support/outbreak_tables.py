"""One invented outbreak of 362 cases and 36 deaths, in any layout."""

from datetime import date, timedelta

CASES = (1, 2, 4, 8, 16, 32, 64, 90, 70, 40, 20, 9, 4, 2)
DEATHS = (0, 0, 0, 1, 1, 2, 3, 6, 9, 7, 4, 2, 1, 0)
START = date(2020, 3, 5)


def counts_table(headings, *rows, start=START, step=1):
    """In a row, d is the date and n its number from 1; c and x are new cases and deaths, and C and X their totals."""
    lines = [headings]
    for n, (c, x) in enumerate(zip(CASES, DEATHS, strict=True), 1):
        day = start + timedelta(days=(n - 1) * step)
        fields = {"c": c, "x": x, "C": sum(CASES[:n]), "X": sum(DEATHS[:n]), "later": day + timedelta(days=6)}
        lines += [row.format(d=day, n=n, **fields) for row in rows]
    return "\n".join(lines) + "\n"


def line_list(headings, row, start=START):
    """In the row, i numbers the person, d is their onset and n its number from 1. Some have the date ``rare``."""
    lines = [headings]
    for i, n in enumerate((n for n, count in enumerate(CASES, 1) for _ in range(count)), 1):
        day = start + timedelta(days=n - 1)
        rare, status = ("", "confirmed") if i % 10 else (day, "discarded")
        lines.append(row.format(i=i, d=day, n=n, later=day + timedelta(days=6), age=i % 80, rare=rare, status=status))
    return "\n".join(lines) + "\n"
