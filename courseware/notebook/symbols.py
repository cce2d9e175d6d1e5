"""Typesetting the symbols in a line of plain text, as HTML: MathJax would flicker at every step of a slider."""

import html
import re

__all__: list[str] = []

_GREEK_NAMES = "alpha beta gamma delta epsilon eta theta kappa lambda mu nu rho sigma tau phi omega"
_GREEK = dict(zip(_GREEK_NAMES.split(), "αβγδεηθκλμνρστφω", strict=True))
_LETTER = "|".join([*_GREEK, "[A-Za-z]"])
_SYMBOL = re.compile(rf"(dt|{_LETTER})(?:_([^\W_]+))?")
# A lone letter may be a word, a unit or a town's name, so it needs an operator after it, or dollar signs.
_IN_TEXT = re.compile(rf"\$(\w+)\$|\b((?:{_LETTER})_[^\W_]+\b|(?:dt|{'|'.join(_GREEK)})\b|[A-Za-z](?= [=+]|[²*]))")
# A widget's description may hold no <sub>.
_LOW = '<span style="font-size:0.78em;line-height:0;vertical-align:sub">'


def is_mathematical(symbol: str) -> bool:
    """
    >>> [is_mathematical(name) for name in ("tau_i", "D", "day", "first_cases")]
    [True, True, False, False]
    """
    return bool(_SYMBOL.fullmatch(symbol))


def typeset(text: str) -> str:
    """
    >>> typeset("Town B: beta < 1, R² = 0.9 and $N$ is the year's")
    "Town B: <i>β</i> &lt; 1, <i>R</i>² = 0.9 and <i>N</i> is the year's"
    """
    return _IN_TEXT.sub(_typeset_symbol, html.escape(text, quote=False))


def readout_html(readout: str, alt: str) -> str:
    """An Image widget has no alternative text, so that stands here, where only a screen reader finds it."""
    hidden = "position:absolute;width:1px;height:1px;overflow:hidden;clip-path:inset(50%)"
    lines = typeset(readout).replace("\n", "<br>")
    return f'<div style="line-height:1.5"><span style="{hidden}">{html.escape(alt)}</span><b>{lines}</b></div>'


def _typeset_symbol(found: re.Match[str]) -> str:
    symbol = _SYMBOL.fullmatch(found[1] or found[2])
    if not symbol:
        return found[0]
    letter, index = symbol.groups()
    main = "<i>δt</i>" if letter == "dt" else f"<i>{_GREEK.get(letter, letter)}</i>"
    if index == "star":
        return f"{main}*"
    return f"{main}{_LOW}{index if index.isdigit() else f'<i>{_GREEK.get(index, index)}</i>'}</span>" if index else main
