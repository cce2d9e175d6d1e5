"""Every mistake that a student can make in a column, applied to the rule rather than to the checker's view of it."""

import random
import re
from dataclasses import dataclass

import numpy as np
from openpyxl.formula.translate import Translator

from courseware.sheets.placement import as_written
from courseware.sheets.rules import formula, symbols_in
from tests.support.drafts import a1, book_of, draft_of


@dataclass(frozen=True)
class Mistake:
    lesson: str
    sheet: str
    symbol: str
    name: str
    kinds: tuple
    cell: str
    changes: dict

    def __str__(self):
        return f"{self.lesson} {self.sheet} {self.symbol}: {self.name} ({next(iter(self.changes.values()))})"

    def draft(self):
        draft = draft_of(self.lesson)
        draft.sheets[self.sheet] |= self.changes
        return draft


def mistakes_in(lesson_id):
    for sheet in book_of(lesson_id).sheets:
        for column in sheet.columns:
            rng = random.Random(f"{lesson_id} {sheet.name} {column.symbol}")
            make = in_data if column.data is not None else in_own_column if column.points else in_given_column
            for name, kinds, changes in make(sheet, column, rng):
                yield Mistake(lesson_id, sheet.name, column.symbol, name, kinds, a1(*next(iter(changes))), changes)
        for result in sheet.results:
            at, value = as_written(sheet).cells[result.symbol], sheet.solve(sheet.solved_values())[result.symbol]
            kind = "pasted_values" if result.points else "overwritten_formula"
            yield Mistake(lesson_id, sheet.name, result.symbol, "typed result", (kind,), a1(*at), {at: value})


def cells_and_numbers(sheet, column):
    table = np.asarray(sheet.solve(sheet.solved_values())[column.symbol], dtype=float).reshape(sheet.steps + 1, -1)
    entries = [entry for entry in as_written(sheet).entries(sheet, column) if not entry.is_first]
    return entries, {entry[:2]: table[entry.step, entry.across] for entry in entries}


def in_data(sheet, column, rng):
    yield "changed data", ("changed_data",), {rng.choice(list(as_written(sheet).entries(sheet, column)))[:2]: 12345.678}


def in_given_column(sheet, column, rng):
    entries, numbers = cells_and_numbers(sheet, column)
    # A cell that is 0 whatever the inputs would lose nothing by being typed over.
    at = rng.choice([entry for entry in entries if numbers[entry[:2]]] or entries)[:2]
    yield "overwritten", ("overwritten_formula",), {at: numbers[at]}


def in_own_column(sheet, column, rng):
    place = as_written(sheet)
    entries, numbers = cells_and_numbers(sheet, column)
    middle = rng.randrange(2, len(entries) - 1)
    at, top = entries[middle][:2], entries[0]

    def filled(text):
        fill = Translator(text, a1(*top[:2]))
        return {entry[:2]: fill.translate_formula(a1(*entry[:2])) for entry in entries}

    yield "pasted column", ("pasted_values",), numbers
    yield "pasted cell", ("pasted_values",), {at: numbers[at]}
    yield "early stop", ("not_filled_down",), dict.fromkeys(entry[:2] for entry in entries[middle:])
    yield "text", ("text_in_number",), {at: "8 days"}
    yield "error", ("error_value",), {at: formula(column.rule, sheet, place, entries[middle]) + "+#REF!"}
    yield "circular", ("circular_reference",), filled(formula(f"{column.rule} + {column.symbol}", sheet, place, top))
    if inputs := sorted(symbols_in(column.rule) & set(sheet.values)):
        symbol = rng.choice(inputs)
        loose = re.sub(rf"\b{symbol}\b", a1(*place.cells[symbol]), formula(column.rule, sheet, place, top))
        yield "missing $", ("unanchored_reference",), filled(loose)
    for name, kinds, rule in spoilt_rules(sheet, column, top, rng):
        yield name, kinds, filled(formula(rule, sheet, place, top))


def spoilt_rules(sheet, column, top, rng):
    rule, values = column.rule, sheet.solved_values()
    inputs = sorted(symbols_in(rule) & set(values))

    def once(pattern, replacement):
        found = list(re.finditer(pattern, rule))
        match = rng.choice(found) if found else None
        return [rule[: match.start()] + replacement(match) + rule[match.end() :]] if match else []

    if inputs:
        symbol = rng.choice(inputs)
        yield "typed constant", ("typed_constant",), re.sub(rf"\b{symbol}\b", f"({values[symbol]!r})", rule)
    for spoilt in once(r"\[old\]", lambda _: ""):
        yield "new row for old", ("wrong_row", "circular_reference"), spoilt
    if "[" not in rule and top.step:
        others = "|".join(each.symbol for each in sheet.columns)
        for spoilt in once(rf"\b({others})\b", lambda match: match[0] + "[old]"):
            yield "old row for new", ("wrong_row",), spoilt
    for spoilt in once(r" \* dt\b", lambda _: ""):
        yield "no time step", ("missing_time_step",), spoilt
    for spoilt in once(r" [-+] ", lambda match: " + " if "-" in match[0] else " - "):
        yield "wrong sign", ("wrong_sign",), spoilt
    for spoilt in once(r" / ", lambda _: " * "):
        yield "times for divide", ("wrong_operation",), spoilt
    for spoilt in once(r"\b(TRUE|FALSE)\b", lambda match: "FALSE" if match[0] == "TRUE" else "TRUE"):
        yield "density", ("density_for_cumulative",), spoilt
