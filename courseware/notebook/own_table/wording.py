"""The package's advice names flags. A student has controls, so here it is made to name those."""

import re

__all__: list[str] = []

LABELS = {
    "sheet": "Sheet",
    "place": "Place",
    "column": "Columns",
    "date-column": "Time column",
    "series": "What is counted",
    "counts": "Figures are",
    "date-order": "Order in dates",
    "weeks": "Kind of week",
    "year": "First year",
    "where": "Only rows with",
    "add-rows": "Add up rows",
    "count": "How many",
    "set N": "Population",
    "set tau_i": "Infectious days",
    "start": "From",
    "end": "To",
    "data": "Table",
}
OPTIONS = {
    "series": {"cases": "new cases", "deaths": "deaths", "ill": "the number ill", "vaccinations": "vaccinations"},
    "counts": {"daily": "new counts", "cumulative": "running totals"},
    "date-order": {"dmy": "day first", "mdy": "month first", "ymd": "year first"},
    "weeks": {"mmwr": "MMWR (US)", "iso": "ISO"},
}
_PHRASES = {
    "Give as N only": "Give as --set N only",
    "give tau_i and no N": "give --set tau_i",
    "drop that flag": "clear that setting",
    "drop --": "clear --",
    "add --add-rows": "tick --add-rows",
    "add --year with": "set --year to",
    "add --year for": "give --year for",
    "repeated for a sum": "holding Ctrl or ⌘ for a sum of several",
    "repeat --where for a sum": "put ; between several rules, to add groups up or to choose by more columns",
    "--series deaths or ill": "--series",
    ", or leave out --workbook": "",
    " Hold what you know with --set.": "",
    "Try another --count": "Try another number under --count",
    "give it to --column": "choose it under --column",
    "give --column the counts, and --date-column the": "set --column to the counts, and --date-column to the",
}
_VALUES = "|".join(value for options in OPTIONS.values() for value in options)
_FLAG = "|".join(sorted(LABELS, key=len, reverse=True))
_MENTION = re.compile(
    rf"""(?:\b(add, say,|add|give|as with|with) )?(?<![^ (])--({_FLAG})(?![\w-])(?:=\.\.\.)?"""
    rf"""(?: ({_VALUES}|\d+)\b| "([^"]*)")?(?P<list> (?=one of|another))?"""
)


def for_students(text: str) -> str:
    """
    >>> for_students("They could be either; add --counts daily or --counts cumulative.")
    'They could be either; set “Figures are” to “new counts” or “running totals”.'
    >>> for_students("It lists people; give --column one of 'onset', 'seen' to count them by.")
    "It lists people; set “Columns” to one of 'onset', 'seen' to count them by."
    """
    for phrase, plain in _PHRASES.items():
        text = text.replace(phrase, plain)
    return re.sub(r"(“[^”]*” to )(“[^”]*” or )\1", r"\1\2", _MENTION.sub(_control, text))


def _control(mention: re.Match[str]) -> str:
    verb, flag, value = mention[1], mention[2], mention[3] or mention[4]
    label, is_order = f"“{LABELS[flag]}”", bool(verb) and not verb.endswith("with")
    if mention["list"] and is_order:
        return f"set {label} to "
    if not value:
        return f"{'under ' if verb == 'with' else f'{verb} ' if verb else ''}{label}{mention['list'] or ''}"
    option = f"“{OPTIONS.get(flag, {}).get(value, value)}”"
    if verb:
        return f"{'set' if is_order else 'by setting'} {label} to {option}"
    return f"{label} to {option}" if mention.string[: mention.start()].endswith("or ") else f"{option} under {label}"
