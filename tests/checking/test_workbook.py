"""The checker on one lesson, in the cases that the sweep over every lesson does not reach."""

import io
import json

import pytest
from openpyxl import load_workbook
from openpyxl.formula.translate import Translator
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from courseware import check_workbook
from courseware.checking.report.annotated_copy import annotated
from courseware.checking.report.page import report_html
from courseware.checking.report.text import report_text
from courseware.lessons import find_lesson
from courseware.sheets.placement import as_written
from courseware.sheets.stamp import ANSWER_LABEL, ID_LABEL
from courseware.sheets.writing import workbook_bytes
from tests.support.drafts import a1, book_of, draft_of

LESSON = "03_sir"
BOOK = book_of(LESSON)
SHEET = BOOK.sheets[0]
PLACE = as_written(SHEET)
# The columns are G step, H t, I R_i, J R_r, K N_i, L N_r and M N_s, and step 1 is in row 8.


@pytest.fixture
def draft():
    return draft_of(LESSON)


@pytest.fixture
def check(draft, tmp_path):
    return lambda: check_workbook(draft.save(tmp_path / "work.xlsx"))


def fill(draft, symbol, formula):
    (column,) = PLACE.columns[symbol]
    down = Translator(formula, a1(8, column))
    draft.sheets["Model"] |= {(row, column): down.translate_formula(a1(row, column)) for row in PLACE.rows[1:]}


def save_the_right_values(draft):
    solution = SHEET.solve(SHEET.values)
    for column in SHEET.columns:
        draft.saved_values |= {("Model", e[:2]): solution[column.symbol][e.step] for e in PLACE.entries(SHEET, column)}


def summary(report):
    return report.status, BOOK.points - report.score, [(finding.cell, finding.kind) for finding in report.findings]


@pytest.mark.parametrize(
    ("symbol", "formula"),
    [
        ("N_s", "=M7-I8*dt"),
        ("N_r", "=SUM(J$8:J8)*dt"),
        ("N_i", "=MAX(0,K7*(1+(k_i*M7/N-1/tau_i)*dt))"),
        ("R_r", "=OFFSET(K8,-1,0)/tau_i"),
        ("R_r", "=INDEX(K:K,ROW()-1)/tau_i"),
        ("R_r", "=INDIRECT(ADDRESS(ROW()-1,COLUMN()+1))/tau_i"),
        ("R_r", "=_xlfn.LET(_xlpm.rate,1/tau_i,_xlpm.rate*K7)"),
        ("R_r", "=INDEX($K$7:$K$357,ROWS(J$8:J8))/tau_i"),
        ("R_r", '=INDEX($A$7:$A$357,ROW(J8)-6)*0+K7/INDIRECT("tau_i")*COLUMNS($J8:J8)'),
        ("N_r", "=SUM($J$8:INDEX(J:J,ROW()))*dt"),
        ("R_r", "=k7*TAU_I^-1"),
        ("R_r", "=IFERROR(K7/tau_i,0)*100%"),
        ("N_r", "=N-$K$7:$K$357-(M7-I8*dt)"),
        ("R_r", "=(SUMPRODUCT(ABS(K7:L7))-L7)/tau_i"),
    ],
)
def test_unusual_but_correct_formulas_earn_full_marks(draft, check, symbol, formula):
    fill(draft, symbol, formula)
    assert summary(check()) == ("graded", 0, [])


def test_a_spilled_array_is_no_pasted_column(draft, check):
    save_the_right_values(draft)
    draft.sheets["Model"] |= {(row, 8): draft.saved_values["Model", (row, 8)] for row in PLACE.rows[2:]}
    draft.sheets["Model"][8, 8] = "=A8:A357*dt"
    draft.arrays["Model", (8, 8)] = "H8:H357"
    assert summary(check()) == ("graded", 0, [])


def test_results_over_whole_columns_and_extra_rows(draft, check):
    for column in range(8, 14):
        down = Translator(draft.sheets["Model"][357, column], a1(357, column))
        draft.sheets["Model"] |= {(row, column): down.translate_formula(a1(row, column)) for row in range(358, 500)}
    draft.sheets["Model"] |= {PLACE.cells["peak"]: "=MAX(K:K)", PLACE.cells["spared"]: "=MIN(M7:M499)/N"}
    assert summary(check()) == ("graded", 0, [])


@pytest.mark.parametrize("value", [0, 5, -1, "=0.36/3"])
def test_any_input_left_behind_costs_nothing(draft, check, value):
    draft.sheets["Model"][PLACE.cells["k_i"]] = value
    assert summary(check()) == ("graded", 0, [])


@pytest.mark.parametrize(
    ("symbol", "formula", "kind"),
    [
        ("R_r", "=0.0625*K7", "typed_constant"),
        ("R_r", "=0.06*K7", "typed_constant"),
        ("R_r", "=K$7/tau_i", "anchored_reference"),
        ("R_r", "=M7/tau_i", "wrong_reference"),
        ("R_r", "=K7/tau", "error_value"),
        ("R_r", "=K8/tau_i", "circular_reference"),
        ("R_r", "=ROUND(K7/tau_i,3)", "rounded"),
        ("R_r", "=SQRT(K7)", "wrong_formula"),
        ("R_r", '="K7/tau_i"', "text_in_number"),
        ("N_i", "=K7+I8-J8", "missing_time_step"),
        ("N_i", "=K7+I8-J8*dt", "wrong_brackets"),
        ("N_i", "=(K7+I8-J8)*dt", "wrong_brackets"),
        ("N_i", "=K7+(I8-J8)*dt*dt", "extra_time_step"),
        ("N_i", "=K7+(I8-J8) dt", "error_value"),
        ("N_i", "=K7+(I8-J8)(dt)", "error_value"),
        ("N_i", "=N-L8-M8", "circular_reference"),
        ("N_s", "=N-K7-L7", "wrong_row"),
    ],
)
def test_a_mistake_is_named_without_giving_the_formula(draft, check, symbol, formula, kind):
    right = draft.sheets["Model"][8, PLACE.columns[symbol][0]]
    fill(draft, symbol, formula)
    report = check()
    assert summary(report) == ("graded", 2, [(a1(8, PLACE.columns[symbol][0]), kind)])
    assert report.findings[0].formula == formula
    assert right[1:] not in report_text(report).replace(formula, "").replace(" ", "")


def test_a_typed_number_in_a_helper_cell_is_found(draft, check):
    draft.sheets["Model"][60, 2] = 0.0625
    fill(draft, "R_r", "=K7*$B$60")
    (finding,) = check().findings
    assert finding.kind == "typed_constant"
    assert "B60" in finding.message


def test_numbers_pasted_into_a_helper_column_do_not_pass(draft, check):
    right = SHEET.solve(SHEET.values)["R_r"]
    draft.sheets["Model"] |= {(row, 16): right[step] for step, row in enumerate(PLACE.rows) if step}
    fill(draft, "R_r", "=P8")
    assert summary(check()) == ("graded", 2, [("J8", "pasted_values")])


def test_a_result_that_points_at_todays_peak_is_wrong(draft, check):
    draft.sheets["Model"][PLACE.cells["peak"]] = "=K125"
    assert summary(check()) == ("graded", 1, [("C15", "wrong_formula")])


def test_two_mistakes_in_one_loop_cost_two_columns_and_the_rest_follow_through(draft, check):
    fill(draft, "R_r", "=K7*tau_i")
    fill(draft, "N_s", "=N-K8+L8")
    report = check()
    assert summary(report) == ("graded", 4, [("J8", "wrong_operation"), ("M8", "wrong_sign")])
    assert "what feeds it" in next(mark.reason for mark in report.marks if mark.item == "N_i")
    assert check() == report


def test_right_saved_values_do_not_rescue_a_wrong_formula(draft, check):
    fill(draft, "R_r", "=K7*tau_i")
    save_the_right_values(draft)
    assert summary(check()) == ("needs_review", 2, [("J8", "wrong_operation"), ("J8", "stale_values")])


def test_a_stale_saved_value_costs_nothing(draft, check):
    save_the_right_values(draft)
    draft.saved_values["Model", (357, 13)] = 1.0
    assert summary(check()) == ("needs_review", 0, [("M357", "stale_values")])


@pytest.mark.parametrize("formula", ["=MYMACRO(K7,tau_i)", "=K7/[1]Model!$B$9", "=K7/'[other.xlsx]Model'!$B$9"])
def test_what_no_engine_can_compute_is_pending(draft, check, formula):
    draft.has_macros = True
    fill(draft, "R_r", formula)
    fill(draft, "N_s", "=N-K8+L8")
    report = check()
    assert summary(report) == ("needs_review", 4, [("J8", "not_computed"), ("M8", "wrong_sign")])
    assert [(mark.item, mark.score, mark.pending) for mark in report.marks if mark.pending] == [("R_r", 0, 2)]
    assert (report.to_dict()["pending"], report.to_dict()["score"]) == (2, BOOK.points - 4)


def test_a_misspelt_function_that_excel_too_refused_is_a_mistake(draft, check):
    draft.sheets["Model"][PLACE.cells["peak"]] = "=MAXIMUM(K7:K357)"
    draft.saved_values["Model", PLACE.cells["peak"]] = "#NAME?"
    assert summary(check()) == ("graded", 1, [("C15", "error_value")])


def test_text_in_an_input_is_named_and_costs_no_column(draft, check):
    draft.sheets["Model"][PLACE.cells["tau_i"]] = "16 days"
    assert summary(check()) == ("graded", 0, [("C9", "text_in_number")])


def test_a_renamed_header_is_found_and_a_missing_sheet_goes_to_a_person(draft, check):
    draft.sheets["Model"] |= {(5, 10): "getting better", (6, 10): "recoveries"}
    assert summary(check()) == ("graded", 0, [])
    del draft.sheets["Model"]
    assert summary(check()) == ("needs_review", SHEET.points, [("", "not_found")])


def test_work_done_on_a_copy_of_the_sheet_counts(draft, check):
    draft.sheets["Model (2)"], draft.sheets["Model"] = draft.sheets["Model"], draft_of(LESSON, False).sheets["Model"]
    own = {name: text for (sheet, name), text in draft.names.items() if sheet == "Model"}
    draft.names |= {("Model (2)", name): text.replace("Model", "Model (2)") for name, text in own.items()}
    assert summary(check()) == ("graded", 0, [])


@pytest.mark.parametrize(("typed_id", "spelling"), [("Student07 ", "{:.1f} people"), (20261234, "{:.2f}")])
def test_the_challenge_follows_the_typed_id(draft, check, typed_id, spelling):
    draft.answer(ID_LABEL, typed_id)
    assert [finding.kind for finding in check().findings] == ["wrong_answer"]
    answer = BOOK.challenge.answer(BOOK.challenge.numbers_for(str(typed_id)))
    draft.answer(ANSWER_LABEL, spelling.format(answer).replace(".", ","))
    assert check().findings == []


@pytest.mark.parametrize("label", [ID_LABEL, ANSWER_LABEL])
def test_a_challenge_whose_label_is_gone_goes_to_a_person(draft, check, label):
    start = draft.sheets["Start"]
    del start[next(cell for cell, content in start.items() if content == label)]
    report = check()
    assert (report.status, [finding.kind for finding in report.findings]) == ("needs_review", ["not_found"])


def test_dates_counted_from_1904_are_the_same_data(tmp_path):
    workbook = load_workbook(io.BytesIO(workbook_bytes(book_of("01_unlimited_growth"), solved=True)))
    workbook.epoch = CALENDAR_MAC_1904
    workbook.save(tmp_path / "mac.xlsx")
    assert check_workbook(tmp_path / "mac.xlsx").findings == []


@pytest.mark.parametrize(("excess", "is_fitted"), [(0.009, True), (0.011, False)])
def test_a_fit_is_judged_by_its_sum_of_squares_on_the_data_handed_out(tmp_path, excess, is_fitted):
    from scipy.optimize import brentq

    sheet = next(each for each in find_lesson("1").edition().content.book.sheets if each.fit)
    best, place, draft = sheet.solved_values(), as_written(sheet), draft_of("01_unlimited_growth")

    def total(N_0):
        return sheet.solve(best | {"N_0": N_0})[sheet.fit.objective]

    N_0 = brentq(lambda N_0: total(N_0) / total(best["N_0"]) - 1 - excess, best["N_0"], 2 * best["N_0"])
    draft.sheets[sheet.name][place.cells["N_0"]] = N_0
    kinds = [finding.kind for finding in check_workbook(draft.save(tmp_path / "work.xlsx")).findings]
    assert kinds == ([] if is_fitted else ["not_fitted"])


def test_the_report_as_text_json_html_and_an_annotated_copy(draft, tmp_path):
    fill(draft, "R_r", "=K7/160")
    draft.rename("Model", "=1+1<b>")
    path = draft.save(tmp_path / "work.xlsx")
    original, report = path.read_bytes(), check_workbook(path)
    assert "=1+1<b>!J8 (typed constant)" in report_text(report)
    assert json.loads(json.dumps(report.to_dict()))["findings"][0]["cell"] == "J8"
    assert "<b>!J8" not in report_html(report)
    assert "your curve over the reference" in report_html(report)
    (tmp_path / "marked.xlsx").write_bytes(annotated(path, report))
    marked = load_workbook(tmp_path / "marked.xlsx")
    assert "16" in marked["=1+1<b>"]["J8"].comment.text
    assert marked["=1+1<b>"]["J8"].fill.start_color.rgb.endswith("FFB380")
    assert marked["Feedback"]["A3"].data_type == "s"
    assert path.read_bytes() == original
    assert check_workbook(tmp_path / "marked.xlsx").score == report.score
