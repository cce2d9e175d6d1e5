"""Workbooks as Excel and Google Sheets store them, each with one habit. They are kept beside the repository."""

import pytest

from courseware import check_workbook
from tests.conftest import SHARED_DATA, needed

FOLDER = SHARED_DATA.parent / "cases" / "workbooks"
RIGHT = """right_with_solver_add_in mended_on_copy named_columns_in_max table_extended spill_reference at_sign
named_lambda table_rows google_pow named_column_in_if ranges_filled_down"""
EVERYTHING = "R_r N_i N_r N_s R_0 peak spared"
WRONG = {
    "wrong_with_far_cell": (EVERYTHING, "does not give"),
    "name_errors_saved_as_text": (EVERYTHING.replace("R_0", ""), "heading (N_i)"),
    "no_times_sign": ("N_i", "A * is missing"),
    "unknown_function": ("peak", "The nearest is MAX"),
    "one_link_in_wrong_column": ("N_r", "the number 2"),
    "wrong_with_at_sign": ("R_r", "does not give"),
    "peak_skips_first_row": ("peak", "starts late"),
    "peak_range_too_short": ("peak", "stops early"),
    "peak_skips_first_row_low_k": ("peak", "starts late"),
    "rate_per_step": ("R_r", "once too often"),
    "rate_in_old_row": ("R_r", "wrong row"),
    "extra_dt": ("R_r", "once too often"),
    "brackets_forgotten": ("N_i", "Brackets are missing"),
    "name_typos": ("R_r R_0", "'tau' is no name in this workbook. The nearest is tau_i"),
    "two_slips": ("N_i", "two slips"),
    "row_deleted": ("", "A row of the table is gone"),
    "input_made_a_formula": ("", "tau_i was replaced"),
}


@pytest.mark.parametrize("name", [*RIGHT.split(), *WRONG])
def test_each_gives_its_right_result(name):
    needed(FOLDER.is_dir(), "../shared/cases")
    report, (lost, said) = check_workbook(FOLDER / f"{name}.xlsx"), WRONG.get(name, ("", ""))
    assert [mark.item for mark in report.marks if not mark.score and not mark.pending] == lost.split()
    assert (report.status, report.pending) == (("needs_review", 3) if name == "input_made_a_formula" else ("graded", 0))
    assert said in report.findings[0].message if said else report.findings == []
