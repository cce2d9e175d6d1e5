"""LaTeX as plain text, with symbols spelt as a workbook's names are."""

import re

__all__: list[str] = []

_SIGNS = {"times": "×", "cdot": "·", "approx": "≈", "le": "≤", "ge": "≥", "to": "→", "infty": "∞", "sqrt": "√"}
_GROUP = r"\{([^{}]*)\}"
_DROPPED = re.compile(r"\\(?:mathcal|mathrm|text|left|right)\b")


def plain_maths(text: str) -> str:
    r"""
    >>> plain_maths(r"$R_i = k_i(t)\, N_i \times \frac{N - N_{r}}{\tau_i}$ in $e^{k t}$")
    'R_i = k_i(t) N_i × (N - N_r) / tau_i in e^(k t)'
    """
    text = re.sub(r"\\[,;!] ?|\\q?quad\b", " ", _DROPPED.sub("", text)).replace(r"\delta t", "dt")
    text = re.sub(r"\\([a-zA-Z]+)", lambda word: _SIGNS.get(word[1], word[0]), text)
    while (simpler := _without_a_group(text)) != text:
        text = simpler
    return re.sub(r"[$\\{}]", "", text)


def _without_a_group(text: str) -> str:
    """Innermost first."""
    text = re.sub(rf"\\[dt]?frac{_GROUP}{_GROUP}", lambda found: f"{_held(found[1])} / {_held(found[2])}", text)
    text = re.sub(rf"([\^√]){_GROUP}", lambda found: found[1] + _held(found[2]), text)
    return re.sub(r"(?<!frac)(?<!\})\{([^{}]*)\}(?!\{)", r"\1", text)


def _held(term: str) -> str:
    return term if re.fullmatch(r"[\w\\.]+", term) else f"({term})"
