"""Edits that undo a slip in what a formula does: a sign, an operation, a bracket, the time step, a function's use."""

from collections.abc import Iterator
from dataclasses import replace

from courseware.checking.diagnose.suspect import Edit, Suspect
from courseware.sheets.description import Column
from courseware.sheets.reading.patterns import Axis, Part, Reference
from courseware.sheets.reading.tokens import CLOSE, MINUS, ONE, OPEN, OVER, PLUS, TIMES, Token

__all__: list[str] = []

_OPPOSITE = {"TRUE": "FALSE", "FALSE": "TRUE", "TRUE(": "FALSE(", "FALSE(": "TRUE(", "1": "0", "0": "1"}


def switches(suspect: Suspect) -> Iterator[Edit]:
    if not any("DIST" in function for function in suspect.pattern.functions):
        return
    parts, spaces = suspect.pattern.parts, suspect.pattern.tokens("Whitespace")
    explanation = "It mixes up the density (the height of the bell) and the cumulative form (the area so far)."
    for index, token in suspect.pattern.tokens("Logical", "Number", "Open").items():
        before = next((parts[n] for n in reversed(range(index)) if n not in spaces), None)
        if token.text.upper() in _OPPOSITE and before == (",", "Arg"):
            other = token._replace(text=_OPPOSITE[token.text.upper()])
            yield Edit("density_for_cumulative", explanation, {index: [other]})


def roundings(suspect: Suspect) -> Iterator[Edit]:
    explanation = "It rounds, which changes the number itself: change the cell's number format instead."
    opened = suspect.pattern.tokens("Open")
    rounders = [index for index, token in opened.items() if token.text.upper().startswith(("ROUND", "TRUNC"))]
    for index in suspect.pattern.tokens("Number") if rounders else ():
        yield Edit("rounded", explanation, {index: [Token("15", "Number")]}, about=rounders)
    for index, token in opened.items():
        if token.text.upper() == "INT(":
            yield Edit("rounded", explanation, {index: [OPEN]})


def boundaries(suspect: Suspect) -> Iterator[Edit]:
    for index, token in suspect.pattern.tokens("OpInfix").items():
        if other := {"<": "<=", "<=": "<", ">": ">=", ">=": ">"}.get(token.text):
            explanation = "Its test goes the wrong way in the row where the two sides are equal."
            yield Edit("wrong_comparison", explanation, {index: [token._replace(text=other)]})
            for reverse in ("<", "<=") if ">" in other else (">", ">="):
                yield Edit(
                    "wrong_comparison", "Its test is the wrong way round.", {index: [token._replace(text=reverse)]}
                )


def negated_powers(suspect: Suspect) -> Iterator[Edit]:
    parts, ends = suspect.pattern.parts, dict(_values(suspect.pattern.parts))
    explanation = "A spreadsheet applies a leading minus before ^, so -x^2 is positive: put the power in brackets."
    for index, token in suspect.pattern.tokens("OpPrefix").items():
        power = ends.get(index + 1, len(parts)) + 1
        if token.text == "-" and parts[power : power + 1] == (("^", "OpInfix"),) and power + 1 in ends:
            yield Edit(
                "wrong_brackets", explanation, {}, {index + 1: [OPEN]}, {ends[power + 1]: [CLOSE]}, (index, power)
            )


def signs(suspect: Suspect) -> Iterator[Edit]:
    explanation = "One of its terms has the wrong sign: ask of each whether it adds or takes away."
    for index, token in suspect.pattern.tokens("OpInfix", "OpPrefix").items():
        if token.text in ("+", "-"):
            yield Edit("wrong_sign", explanation, {index: [token._replace(text="+" if token.text == "-" else "-")]})
    last = len(suspect.pattern.parts) - 1
    yield Edit(
        "wrong_sign", "Its result has the wrong sign.", before={0: [MINUS, OPEN]}, after={last: [CLOSE]}, about=()
    )
    for index, token in suspect.pattern.tokens("Open").items():
        if token.text.upper() == "EXP(":
            yield Edit("wrong_sign", "Its exponent has the wrong sign.", after={index: [MINUS]})


def operations(suspect: Suspect) -> Iterator[Edit]:
    for index, token in suspect.pattern.tokens("OpInfix").items():
        if token in (TIMES, OVER):
            done, due, other = ("multiplies", "divide", OVER) if token == TIMES else ("divides", "multiply", TIMES)
            explanation = f"It {done} where it should {due}: check that the units come out right."
            yield Edit("wrong_operation", explanation, {index: [other]})
    parts = suspect.pattern.parts
    for index, part in enumerate(parts):
        is_after_a_value = index and (isinstance(parts[index - 1], Reference) or parts[index - 1] == CLOSE)
        if part == (" ", "OpInfix") or (part == OPEN and is_after_a_value):
            explanation = "A * is missing: a spreadsheet does not multiply things that stand side by side."
            yield Edit("error_value", explanation, {index: [TIMES, OPEN] if part == OPEN else [TIMES]})


def extra_time_steps(suspect: Suspect) -> Iterator[Edit]:
    places = [index for index, reference in suspect.references.items() if reference == suspect.inputs.get("dt")]
    explanation = "It has the time step, dt, once too often: check that the units come out right."
    yield from (Edit("extra_time_step", explanation, {index: [ONE]}) for index in reversed(places))


def missing_time_steps(suspect: Suspect) -> Iterator[Edit]:
    dt = suspect.inputs.get("dt")
    if dt is None:
        return
    lacking = Edit("missing_time_step", "A term lacks the time step, dt, which does not show while dt is 1.")
    spans = _values(suspect.pattern.parts)
    for start, end in spans:
        for operator in (TIMES, OVER):
            yield replace(lacking, after={end: [operator, dt]}, about=range(start, end + 1))
    if isinstance(suspect.item.part, Column):
        up, here = Axis(-1, False), Axis(0, False)
        old, last = Reference(None, up, here, up, here), len(suspect.pattern.parts) - 1
        yield replace(
            lacking,
            explanation="Its change from the row before lacks the time step, dt, which does not show while dt is 1.",
            before={0: [old, PLUS, OPEN]},
            after={last: [MINUS, old, CLOSE, TIMES, dt]},
            about=[index for index, reference in suspect.references.items() if reference != old],
        )


def brackets(suspect: Suspect) -> Iterator[Edit]:
    parts = suspect.pattern.parts
    powers = "powers come first, and " * any(sign.text == "^" for sign in suspect.pattern.tokens("OpInfix").values())
    missing = f"Brackets are missing: {powers}* and / are worked out before + and -."
    for start, end in _runs(parts):
        yield Edit("wrong_brackets", missing, {}, {start: [OPEN]}, {end: [CLOSE]}, range(start, end + 1))
    for opening, closing in _values(parts):
        if parts[opening] == OPEN:
            misplaced = Edit("wrong_brackets", "A pair of its brackets is out of place.", {opening: [], closing: []})
            yield misplaced
            spaced = [Token(" ", "Whitespace") if n in misplaced.instead else part for n, part in enumerate(parts)]
            for start, end in _runs(tuple(spaced)):
                yield replace(misplaced, before={start: [OPEN]}, after={end: [CLOSE]}, about=(opening, closing))


def missing_terms(suspect: Suspect) -> Iterator[Edit]:
    """Each cell and number of the rule is put in at each place. The message does not name it."""
    parts = suspect.pattern.parts
    key = suspect.item.key(suspect.index)
    for start, end in _values(parts) if "ABS" in key.functions else ():
        explanation = "It keeps the sign of a difference where only its size counts."
        yield Edit("missing_term", explanation, {}, {start: [Token("ABS(", "Open")]}, {end: [CLOSE]}, alone=True)
    # Adding 0 could only seem to help, by taking a stray factor for itself.
    numbers = [token for token in key.tokens("Number").values() if float(token.text)]
    wanted: list[Part] = [*(each for each in key.references if each.is_cell), *numbers]
    for reference in dict.fromkeys(wanted):
        is_own = isinstance(reference, Reference) and suspect.column_of(reference) == suspect.item.part.symbol
        term = "It leaves out its own value from the step before." if is_own else "A term is missing from its sum."
        factor = "It lacks something to multiply or divide by: check that the units come out right."
        for operator in (PLUS, MINUS, TIMES, OVER):
            edit = Edit("missing_term", term if operator in (PLUS, MINUS) else factor, about=(), alone=True)
            yield replace(edit, before={0: [OPEN]}, after={len(parts) - 1: [CLOSE, operator, reference]})
            yield from (replace(edit, after={end: [operator, reference]}) for _, end in _values(parts))
            if operator in (PLUS, MINUS) and (dt := suspect.inputs.get("dt")):
                yield replace(edit, after={len(parts) - 1: [operator, reference, TIMES, dt]})


def extra_terms(suspect: Suspect) -> Iterator[Edit]:
    parts = suspect.pattern.parts
    for start, end in _values(parts):
        for span in (range(start - 1, end + 1), range(start, end + 2)):
            sign = span[0] if span[0] < start else span[-1]
            if 0 <= sign < len(parts) and parts[sign] in (PLUS, MINUS, TIMES, OVER):
                what = "term" if parts[sign] in (PLUS, MINUS) else "factor"
                gone: dict[int, list[Part]] = {index: [] for index in span}
                yield Edit("extra_term", f"It has a {what} too many.", gone, about=range(start, end + 1), alone=True)


def _values(parts: tuple[Part, ...]) -> list[tuple[int, int]]:
    """The first and last part of each reference, number, name and bracketed thing, in the order of their ends."""
    spans, opened = [], []
    for index, part in enumerate(parts):
        if isinstance(part, Reference) or part.kind in ("Number", "Range"):
            spans.append((index, index))
        elif part.kind == "Open":
            opened.append(index)
        elif part.kind == "Close" and opened:
            spans.append((opened.pop(), index))
    return spans


def _runs(parts: tuple[Part, ...]) -> Iterator[tuple[int, int]]:
    """Each run of two or more values that only operators join."""
    ends = dict(_values(parts))
    for start, end in sorted(ends.items()):
        index = end + 1
        while index < len(parts):
            part = parts[index]
            if index in ends:
                index = ends[index]
                yield start, index
            elif isinstance(part, Token) and part.kind in ("Arg", "Close", "Row"):
                break
            index += 1
