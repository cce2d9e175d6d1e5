"""Solver's job on a workbook's own formulas."""

import numpy as np
import pytest
from openpyxl import load_workbook
from scipy.optimize import minimize_scalar

from courseware import check_workbook
from courseware.errors import CoursewareError
from courseware.sheets.placement import as_written
from courseware.sheets.reading.cells import read_workbook
from courseware.solving.sheet import solve_sheet
from courseware.solving.workbook import solve_workbook
from tests.support.commands import run
from tests.support.drafts import a1, book_of, unfitted, written

GROWTH = "01_unlimited_growth"
SHEET = book_of(GROWTH).sheets[1]
PLACE = as_written(SHEET)


def column(symbol):
    steps = SHEET.span(SHEET.column("square"))
    return ":".join(a1(PLACE.rows[step], PLACE.columns[symbol][0]) for step in (steps[0], steps[-1]))


def solved(tmp_path, objective=None, symbols=(), **more):
    draft = unfitted(GROWTH)
    if objective:
        draft.sheets["Fit"][PLACE.cells["SS"]] = objective
    draft.save(tmp_path / "a.xlsx")
    return solve_sheet(read_workbook(tmp_path / "a.xlsx"), book_of(GROWTH), "Fit", symbols, **more)


@pytest.mark.slow_sweep
def test_from_the_values_handed_out_it_earns_the_fits_points(lesson_id, tmp_path):
    mine, out = tmp_path / "mine.xlsx", tmp_path / "new" / "out.xlsx"
    unfitted(lesson_id).save(mine)
    content = mine.read_bytes()
    if not any(sheet.fit for sheet in book_of(lesson_id).sheets):
        with pytest.raises(CoursewareError, match="has nothing to fit"):
            solve_workbook(read_workbook(mine), book_of(lesson_id))
        return
    assert "fell from" in run("solve", mine, "-o", out).stdout
    before, after = check_workbook(mine), check_workbook(out)
    assert before.score < after.score == after.max_score and mine.read_bytes() == content


@pytest.mark.parametrize(
    "objective",
    [
        f"=SUMSQ({column('residual')})",
        f"=SUMXMY2({column('reported')},{column('R_i')})",
        f"=SUMPRODUCT(({column('reported')}-{column('R_i')})^2)",
        f"=SQRT(AVERAGE({column('square')}))",
    ],
)
def test_any_way_of_writing_the_objective_finds_the_same_inputs(tmp_path, objective):
    best = SHEET.solved_values()
    assert solved(tmp_path, objective).values == pytest.approx({key: best[key] for key in SHEET.fit.adjust}, rel=1e-3)


def test_it_fits_the_students_formula_and_keeps_within_bounds(tmp_path):
    high = SHEET.parameters[list(SHEET.values).index("k_i")].high
    solution = solved(tmp_path, "=(N_0-7)^2+1000-k_i")
    assert solution.values == pytest.approx({"N_0": 7, "k_i": high}, rel=1e-4) and solution.values["k_i"] <= high
    assert "k_i is at its limit" in solution.remarks


def test_one_input_can_be_held_and_progress_only_falls(tmp_path):
    seen = []
    solution = solved(tmp_path, symbols=["k_i"], on_progress=lambda so_far: seen.append(so_far.least))
    best = minimize_scalar(
        lambda k: SHEET.solve(SHEET.values | {"k_i": k})["SS"], bounds=(0, 1), options={"xatol": 1e-9}
    )
    assert solution.values == pytest.approx({"k_i": best.x}, rel=1e-5)
    assert len(seen) > 1 and (np.diff(seen) < 0).all()


@pytest.mark.slow
def test_bad_input_is_explained_and_nothing_is_overwritten(tmp_path):
    mine, empty, out = tmp_path / "mine.xlsx", tmp_path / "empty.xlsx", tmp_path / "out.xlsx"
    unfitted(GROWTH).save(mine)
    empty.write_bytes(written(GROWTH, False))
    content = mine.read_bytes()
    for arguments, reason in [
        ([empty, "-o", out], "fill in the sheet's yellow cells first"),
        ([mine, "-o", mine], "is there already"),
        ([mine, "-o", out, "--vary", "k"], "has no input k; it has k_i"),
        ([mine, "-o", out, "--sheet", "Growth"], "no sheet Growth with something to fit"),
        ([mine, "-o", tmp_path / "out.ods"], "must end in .xlsx"),
        ([tmp_path / "none.xlsx", "-o", out], "no such file"),
    ]:
        assert reason in run("solve", *arguments, expect=2).stderr
    assert mine.read_bytes() == content and not out.exists()
    for _ in range(2):
        run("solve", mine, "-o", out, "--vary", "N_0")
    assert load_workbook(out)["Fit"].cell(*PLACE.cells["k_i"]).value == SHEET.values["k_i"]
