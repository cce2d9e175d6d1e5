"""What students do to a workbook, tried on every lesson. Habits that cost nothing are in `tests.support.variants`."""

import random
import re

import pytest
from openpyxl.formula.translate import Translator

from courseware import check_workbook
from courseware.sheets.placement import as_written
from courseware.sheets.rules import formula, symbols_in
from tests.support.drafts import CELL, a1, book_of, draft_of
from tests.support.variants import own_columns

pytestmark = pytest.mark.slow_sweep


@pytest.fixture
def check(tmp_path):
    return lambda draft: check_workbook(draft.save(tmp_path / "work.xlsx"))


def lost(report):
    return [mark.item for mark in report.marks if not mark.score and not mark.pending]


def scored_parts(book):
    return [(sheet, part) for sheet in book.sheets for part in (*sheet.columns, *sheet.results) if part.points]


def with_rule(lesson_id, sheet, part, rule):
    draft, place = draft_of(lesson_id), as_written(sheet)
    if part in sheet.results:
        draft.sheets[sheet.name][place.cells[part.symbol]] = formula(rule, sheet, place)
    else:
        entries = [entry for entry in place.entries(sheet, part) if not entry.is_first]
        draft.sheets[sheet.name] |= {entry[:2]: formula(rule, sheet, place, entry) for entry in entries}
    return draft


def first_column(draft, lesson_id):
    return next(own_columns(draft, book_of(lesson_id)))


def shortened(sheet, rule):
    """The rule with the first or the last row left out of one of its ranges."""
    for match in re.finditer(r"(\w+)\[all\]", rule):
        steps = sheet.span(sheet.column(match[1]))
        for ends in (f"{steps[1]}:{steps[-1]}", f"{steps[0]}:{steps[-2]}"):
            yield f"{rule[: match.start()]}{match[1]}[{ends}]{rule[match.end() :]}"


def one_branch(rule):
    """The rule with one IF, MIN or MAX of plain values replaced by one of its branches."""
    for match in re.finditer(r"\b(IF|MIN|MAX)\(", rule):
        arguments, depth = [""], 0
        for end, character in enumerate(rule[match.end() :], start=match.end() + 1):  # noqa: B007
            depth += (character in "([") - (character in ")]")
            if depth < 0:
                break
            arguments += [""] * (character == "," and not depth)
            arguments[-1] += character * bool(character != "," or depth)
        # 700 only keeps EXP from overflowing, at inputs far from any that are used.
        if len(arguments) > 1 and " 700" not in arguments:
            yield from (f"{rule[: match.start()]}({each}){rule[end:]}" for each in arguments[match[1] == "IF" :])


def test_the_trials_reach_both_ends_of_every_range_and_every_branch(lesson_id, check):
    for sheet, part in scored_parts(book_of(lesson_id)):
        for rule in [*shortened(sheet, part.rule), *one_branch(part.rule)]:
            report = check(with_rule(lesson_id, sheet, part, rule))
            assert (report.status, lost(report)) == ("graded", [part.symbol]), rule
            if rule in shortened(sheet, part.rule) and part.rule.count("[all]") == 1:
                assert re.search("starts late|stops early", report.findings[0].message), rule
    assert check(draft_of(lesson_id)).findings == []


def test_a_slip_that_is_allowed_for_downstream_costs_one_column(lesson_id, check):
    draft = draft_of(lesson_id)
    cells, sheet, _, column, entries = first_column(draft, lesson_id)
    doubled = {a1(*entry[:2]) for entry in entries}

    def halved(text):
        single = re.compile(rf"(?<![:$]){CELL.pattern}(?!:)")
        return single.sub(lambda m: f"({m[0]}/2)" if m[2] + m[4] in doubled else m[0], text)

    draft.edit_formulas(sheet.name, halved)
    cells |= {entry[:2]: f"=2*({cells[entry[:2]][1:]})" for entry in entries}
    report = check(draft)
    assert (report.status, lost(report)) == ("graded", [column.symbol])


@pytest.mark.parametrize("is_filled_again", [True, False])
def test_a_deleted_row_costs_one_column_at_most(lesson_id, check, is_filled_again):
    draft = draft_of(lesson_id)
    cells, sheet, place, _, _ = first_column(draft, lesson_id)
    row = place.rows[-4]
    draft.delete(sheet.name, row)
    cells = draft.sheets[sheet.name]
    for (at, number), text in list(cells.items()) if is_filled_again else ():
        if at == row and "#REF!" in str(text):
            above = Translator(cells[row - 2, number], a1(row - 2, number))
            cells[row, number] = above.translate_formula(row_delta=2)
            cells[row - 1, number] = above.translate_formula(row_delta=1)
    report = check(draft)
    assert report.status == "graded"
    assert len(lost(report)) <= (not is_filled_again)
    assert (report.findings[0].kind, report.findings[0].cell) == ("row_deleted", a1(row, place.columns["step"][0]))


def test_a_row_inserted_and_filled_through_costs_nothing(lesson_id, check):
    draft = draft_of(lesson_id)
    _, sheet, place, _, _ = first_column(draft, lesson_id)
    row = place.rows[-5]
    draft.insert(sheet.name, row=row)
    cells = draft.sheets[sheet.name]
    for (at, number), text in list(cells.items()):
        if at == row - 1 and number > place.columns["step"][0] and isinstance(text, str):
            above = Translator(text, a1(at, number))
            cells |= {(at + n, number): above.translate_formula(row_delta=n) for n in (1, 2)}
    report = check(draft)
    assert (report.status, lost(report)) == ("graded", [])


def test_a_wrong_column_is_still_wrong_when_rows_are_gone(lesson_id, check):
    draft = draft_of(lesson_id)
    cells, sheet, place, column, entries = first_column(draft, lesson_id)
    cells |= {entry[:2]: f"=1.01*({cells[entry[:2]][1:]})" for entry in entries}
    for row in place.rows[-2:-9:-3]:
        draft.delete(sheet.name, row)
    assert column.symbol in lost(check(draft))


def test_an_input_replaced_by_a_formula_goes_to_a_person(lesson_id, check):
    draft = draft_of(lesson_id)
    cells, sheet, place, column, entries = next(
        each for each in own_columns(draft, book_of(lesson_id)) if symbols_in(each[3].rule) & set(each[1].values)
    )
    symbol = min(symbols_in(column.rule) & set(sheet.values))
    cells[90, 2], cells[place.cells[symbol]] = 1 / cells[place.cells[symbol]], "=1/B90"
    cells |= {entry[:2]: re.sub(rf"\b{symbol}\b", "(1/$B$90)", cells[entry[:2]]) for entry in entries}
    report = check(draft)
    assert (report.status, report.pending, lost(report)) == ("needs_review", column.points, [])
    assert [(each.kind, each.item) for each in report.findings] == [("input_replaced", symbol)]


def test_the_report_says_which_copy_of_a_sheet_counted(lesson_id, check):
    draft = draft_of(lesson_id)
    cells, sheet, _, _, entries = first_column(draft, lesson_id)
    draft.copy_sheet(sheet.name, "Try")
    assert f"'{sheet.name}'" in check(draft).notes[0]
    cells[entries[3][:2]] += "+1"
    report = check(draft)
    assert (report.score, "'Try'" in report.notes[0]) == (report.max_score, True)


@pytest.mark.parametrize(
    ("spoil", "said"),
    [
        (lambda text: f"=MAXIMUM({text})", "function MAXIMUM. The nearest is MAX."),
        (lambda text: f"=2({text})/2", "A * is missing between 2 and the bracket"),
        (lambda text: f"=({text}", "never closed"),
        (lambda text: f"=step(old)*0+{text}", "heading (step)"),
    ],
)
def test_what_no_spreadsheet_can_read_is_a_mistake_that_is_spelt_out(lesson_id, check, spoil, said):
    draft = draft_of(lesson_id)
    cells, sheet, _, column, entries = first_column(draft, lesson_id)
    cells |= {entry[:2]: spoil(cells[entry[:2]][1:]) for entry in entries}
    draft.saved_values, draft.error_type = {(sheet.name, entry[:2]): "#NAME?" for entry in entries[1:]}, "str"
    report = check(draft)
    assert (report.status, lost(report)) == ("graded", [column.symbol])
    assert said in report.findings[0].message
    assert "^" in report.findings[0].underline


def test_a_misspelt_name_is_named_with_the_nearest(lesson_id, check):
    book = book_of(lesson_id)
    sheet, part, symbol = next(
        (sheet, part, symbol)
        for sheet, part in scored_parts(book)
        for symbol in sorted(symbols_in(part.rule) & set(sheet.values))
        if len(symbol) > 2
    )
    draft = draft_of(lesson_id)
    draft.edit_formulas(sheet.name, lambda text: re.sub(rf"\b{symbol}\b", f"{symbol}_", text))
    finding = next(each for each in check(draft).findings if each.item == part.symbol)
    assert f"'{symbol}_' is no name in this workbook. The nearest is {symbol}." in finding.message
    assert {
        "".join(c for c, u in zip(finding.formula, finding.underline, strict=False) if u == "^")[: len(symbol)]
    } == {symbol}


def slips(rule):
    """Rules with a slip that the checker should name, and the kinds that it should say."""
    if match := re.fullmatch(r"(\w+\[old\]) \+ (.+) \* dt", rule):
        yield f"{rule} * dt", "extra_time_step", "once too often"
        yield f"{match[1]} - {match[2]}", "wrong_sign", "two slips"
        yield f"{match[2]} * dt", "missing_term", "its own value"
    if match := re.search(r"(?<![A-Z])\(([^(),]+ [-+] [^(),]+)\)(?= [*/])|(?<=[*/] )\(([^(),]+ [-+] [^(),]+)\)", rule):
        yield rule[: match.start()] + (match[1] or match[2]) + rule[match.end() :], "wrong_brackets", "Brackets"
    yield f"({rule}) * 100", "extra_term", "a factor too many"


def test_slips_are_named_truly(lesson_id, check):
    named = {}
    for sheet, part in scored_parts(book_of(lesson_id)):
        for rule, kind, said in slips(part.rule):
            if kind not in named:
                (finding,) = check(with_rule(lesson_id, sheet, part, rule)).findings
                named[kind] = (finding.item, finding.kind, said in finding.message) == (
                    part.symbol,
                    kind,
                    True,
                ) or finding
    assert set(named.values()) == {True}


def test_one_formula_that_cannot_be_computed_does_not_save_a_wrong_column(lesson_id, check):
    draft = draft_of(lesson_id)
    cells, _, _, column, entries = first_column(draft, lesson_id)
    cells[entries[0][:2]] = "=[1]Sheet1!A1"
    report = check(draft)
    assert (report.status, report.pending, report.score) == (
        "needs_review",
        column.points,
        report.max_score - column.points,
    )
    cells[entries[-1][:2]] += "+1"
    report = check(draft)
    assert (report.status, report.pending, lost(report)) == ("graded", 0, [column.symbol])


def additions(draft, book, rng):
    """Things that people and add-ins leave outside the table."""
    oddities = [
        " ",
        1e300,
        "=1/0",
        "=[1]Other!A1",
        "=MYMACRO(A1)",
        "=RAND()",
        "=INDIRECT(A1)",
        "=SUM(A:XFD)",
        "=((",
        "#N/A",
    ]
    for _ in range(rng.randint(2, 6)):
        sheet = rng.choice(book.sheets)
        rows = [1, 7, 8, sheet.steps + 60, 65536, 1048576]
        at = rng.choice(
            [(rng.choice(rows), rng.choice([300, 4001, 16383, 16384])), (rng.choice(rows[3:]), rng.choice([1, 3]))]
        )
        kind = rng.randrange(4)
        if kind == 0:
            draft.names[rng.choice([None, sheet.name]), f"extra_{rng.randrange(9)}"] = str(rng.choice(oddities)).lstrip(
                "="
            )
        elif kind == 1:
            draft.sheets[f"Sheet{rng.randrange(9)}"] = {at: rng.choice(oddities), (1, 1): "=A1"}
        else:
            draft.sheets[sheet.name][at] = rng.choice(oddities)
    draft.has_macros = rng.random() < 0.3


def test_no_addition_raises_a_wrong_workbook_or_lowers_a_right_one(lesson_id, check):
    book, rng = book_of(lesson_id), random.Random(lesson_id)
    for is_wrong in (True, False, True, False):
        draft, wrong = draft_of(lesson_id), []
        for cells, _, _, column, entries in own_columns(draft, book) if is_wrong else ():
            if not wrong or rng.random() < 0.3:
                slip = rng.choice(["=2*({})+1", "=MAXIMUM({})", "={}+1/0"])
                cells |= {entry[:2]: slip.format(cells[entry[:2]][1:]) for entry in entries}
                wrong.append(column.symbol)
        additions(draft, book, rng)
        draft.has_macros &= not is_wrong  # with macros, an unknown function may be one of them
        report = check(draft)
        assert (report.status, lost(report)) == ("graded", wrong)


def part_of(lesson_id, symbol):
    return next((sheet, part) for sheet, part in scored_parts(book_of(lesson_id)) if part.symbol == symbol)


BELL = "EXP(-((t - t_12) / sigma_12)^2 / 2) / (sigma_12 * SQRT(2 * PI()))"


@pytest.mark.parametrize(
    ("lesson", "symbol", "rule", "said"),
    [
        ("10_sirs_capstone", "N_r", "N - N_s - N_i", ""),
        ("05_sir_v", "centred", 'AVERAGEIFS(reported[all], t[all], ">=" & t - 3, t[all], "<=" & t + 3)', ""),
        ("05_sir_v", "R_vac", "IF(t >= t_v, MIN(R_v, N_s[old] / dt - R_i))", ""),
        ("05_sir_v", "N_r", "N_r[old] + R_r + R_vac", "lacks the time step"),
        ("05_sir_v", "miss", "ABS(R_i - centred) / centred", "lacks something to multiply"),
        ("05_sir_v", "miss", "100 * (R_i - centred) / centred", "only its size"),
        ("04_gaussian_transitions", "p_12", BELL.replace("PI()", "3.1416").replace("-(", "-0.5 * 2 * ("), ""),
        ("04_gaussian_transitions", "p_12", BELL, "leading minus"),
        ("01_unlimited_growth", "N_exact", "N_0 * 2.718^(k_i * t)", ""),
        ("01_unlimited_growth", "N_exact", "N_0 * 2.7^(k_i * t)", "does not give"),
        ("07_pandemic_equation", "tail", "EXP(-ABS(t - t_c) / width)", "reads width"),
        ("09_chance_and_space", "Rt", "R_model + A * (draw[+0,0] - 0.5)", "A $ keeps it"),
    ],
)
def test_other_forms_are_paid_and_near_misses_named(check, lesson, symbol, rule, said):
    report = check(with_rule(lesson, *part_of(lesson, symbol), rule))
    assert (report.status, lost(report)) == ("graded", [symbol] * bool(said))
    assert not said or said in report.findings[0].message


@pytest.mark.parametrize("by", [1, -1])
def test_cells_moved_by_a_slip_of_the_mouse_cost_their_own_column(check, by):
    """R_r is dragged down a row, or one of its cells is deleted. References to its cells follow them."""
    draft = draft_of("03_sir")
    cells, start = draft.sheets["Model"], 8 if by > 0 else 51
    cells |= {(row + by, 10): cells[row, 10] for row in range(start, 358)} | {(8 if by > 0 else 357, 10): None}

    def follow(match):
        row = int(match[1])
        return "#REF!" if row == start + by < start else f"J{row + by * (row >= start)}"

    draft.edit_formulas("Model", lambda text: re.sub(r"\bJ(\d+)", follow, text))
    assert lost(check(draft)) == ["R_r"]


def test_right_algebra_that_overflows_is_told_so_and_not_blamed_for_slips(check):
    sheet = book_of("07_pandemic_equation").sheets[0]
    report = check(with_rule("07_pandemic_equation", sheet, sheet.column("tail"), "1 / EXP(ABS(t - t_c) / tau)"))
    (finding,) = report.findings
    assert (finding.item, finding.kind) == ("tail", "error_value") and "too large" in finding.message
