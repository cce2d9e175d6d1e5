import re

import pytest

from courseware.notebook.symbols import typeset


@pytest.mark.parametrize(
    ("text", "seen"),
    [
        ("k_i = 0.2 and sigma_12 = 14.6 days", "*k*[*i*] = 0.2 and *σ*[12] = 14.6 days"),
        ("tau_beta, R_star, R* and dt", "*τ*[*β*], *R**, *R** and *δt*"),
        ("s + i + r = 1", "*s* + *i* + *r* = 1"),
        ("A has 5 mg/L after 3 h, a width and first_cases", "A has 5 mg/L after 3 h, a width and first_cases"),
        ("<b>$5 or $many$", "&lt;b&gt;$5 or $many$"),
    ],
)
def test_symbols_are_typeset_and_words_are_not(text, seen):
    assert re.sub("<span.*?>(.*?)</span>", r"[\1]", re.sub("</?i>", "*", typeset(text))) == seen
