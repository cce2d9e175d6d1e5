"""Judging a number that a student typed."""

import re

__all__: list[str] = []

_NUMBER = re.compile(r"([-+]?(?:\d[\d,]*\.?\d*|\.\d+)(?:e[-+]?\d+)?)\s*(%?)[^\d]*", re.IGNORECASE)


def readings(text: str) -> list[float]:
    """The numbers that a piece of text may mean: a comma can group thousands or mark decimals.

    >>> readings("118 days"), readings("1,234"), readings("12,5"), readings("48%"), readings("soon")
    ([118.0], [1234.0, 1.234], [12.5], [48.0, 0.48], [])
    """
    found = _NUMBER.fullmatch(text.strip().replace("−", "-"))
    if not found:
        return []
    digits = found[1]
    spellings = [digits] if "," not in digits else []
    if re.fullmatch(r"[-+]?\d{1,3}(,\d{3})+(\.\d*)?", digits):
        spellings.append(digits.replace(",", ""))
    if digits.count(",") == 1 and "." not in digits:
        spellings.append(digits.replace(",", "."))
    values = [float(spelling) for spelling in spellings]
    return values + [value / 100 for value in values if found[2]]
