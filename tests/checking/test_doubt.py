"""What happens when the engines cannot compute a formula: the saved values, the second engine and LibreOffice."""

import os
import random
import subprocess
import sys

import numpy as np
import pytest

from courseware import check_workbook
from courseware.checking.judge.alone import OF_RANGES, OF_VALUES
from courseware.checking.recompute.grid import NUMBER, Grid
from courseware.sheets import libreoffice
from courseware.sheets.engines import formualizer, ironcalc
from courseware.sheets.engines import libreoffice as last_engine
from courseware.sheets.engines.job import EngineError, Job
from courseware.sheets.engines.vectorised import NotPlainError
from courseware.sheets.placement import as_written
from courseware.sheets.reading.patterns import parse
from tests.checking.test_workbook import LESSON, PLACE, SHEET, fill, save_the_right_values
from tests.support.drafts import book_of, draft_of
from tests.support.libreoffice import convert

PEAK = PLACE.cells["peak"]
RIGHT_PEAK = SHEET.solve(SHEET.values)["peak"]
# Only the second engine and LibreOffice apply a function to each cell of a range.
HARD = "=SQRT(MAX(INDEX(POWER(K7:K357,2),0)))"


@pytest.fixture
def draft():
    return draft_of(LESSON)


@pytest.fixture
def outcome(draft, tmp_path):
    def check(symbol="peak"):
        report = check_workbook(draft.save(tmp_path / "work.xlsx"))
        (mark,) = [mark for mark in report.marks if (mark.sheet, mark.item) == ("Model", symbol)]
        assert (report.status == "needs_review") == bool(report.pending)
        return "paid" if mark.score else "pending" if mark.pending else "lost"

    return check


@pytest.fixture
def no_libreoffice(monkeypatch):
    monkeypatch.setattr(libreoffice, "program", lambda: None)


@pytest.fixture
def no_ironcalc(monkeypatch):
    monkeypatch.setattr(ironcalc, "is_installed", lambda: False)


@pytest.mark.parametrize(
    ("saved", "due"), [(RIGHT_PEAK, "pending"), (None, "pending"), (99, "lost"), ("#REF!", "lost")]
)
def test_a_saved_value_can_show_a_link_wrong_but_never_right(draft, outcome, saved, due):
    save_the_right_values(draft)
    draft.sheets["Model"][PEAK], draft.saved_values["Model", PEAK] = "=[1]Model!C15", saved
    assert outcome() == due


def test_an_unknown_function_is_a_mistake_unless_the_students_program_knew_it(draft, outcome):
    draft.sheets["Model"][PEAK] = "=BIGGEST(K7:K357)"
    assert outcome() == "lost"
    draft.saved_values["Model", PEAK] = RIGHT_PEAK
    assert outcome() == "pending"


def test_the_second_engine_pays_and_two_that_agree_convict(draft, outcome, no_libreoffice):
    draft.sheets["Model"][PEAK] = HARD
    assert outcome() == "paid"
    draft.sheets["Model"][PEAK] = "=SUBTOTAL(4,K7:K300)"
    assert outcome() == "lost"


def test_without_the_second_engine_doubt_is_pending_and_all_else_is_marked(draft, outcome, no_ironcalc, no_libreoffice):
    draft.sheets["Model"][PEAK] = HARD
    fill(draft, "R_r", "=K7*tau_i")
    fill(draft, "N_r", "=L7+SUMPRODUCT(ABS(J8:J8))*dt")
    assert [outcome(symbol) for symbol in ("peak", "R_r", "N_r", "N_s")] == ["pending", "lost", "paid", "paid"]


def test_an_engine_that_gives_the_saved_value_is_believed(draft, outcome, no_ironcalc, no_libreoffice):
    save_the_right_values(draft)
    draft.sheets["Model"][PEAK] = "=SUBTOTAL(4,K7:K300)"
    assert outcome() == "pending"
    draft.saved_values["Model", PEAK] = RIGHT_PEAK
    assert outcome() == "lost"


@pytest.mark.slow
@pytest.mark.parametrize(("formula", "due"), [(HARD, "paid"), (HARD.replace("357", "300"), "lost")])
def test_libreoffice_settles_the_rest(draft, outcome, soffice, no_ironcalc, formula, due):
    draft.sheets["Model"][PEAK] = formula
    assert outcome() == due


def test_a_crash_is_never_a_mark(draft, outcome, monkeypatch, no_ironcalc, no_libreoffice):
    def crash(job):
        raise EngineError

    monkeypatch.setattr(formualizer, "recalculate", crash)
    draft.sheets["Model"][PEAK] = "=LARGE(K7:K357,1)"
    fill(draft, "N_i", "=N-L8-M8")
    assert [outcome(symbol) for symbol in ("peak", "N_i", "R_r")] == ["pending", "lost", "paid"]


def test_a_panic_prints_nothing():
    job = "Job(['S'], {('S', 1048576, 16384): 1.0}, {('S', 1, 16385): '=XFD1048576'}, [], [[]], [('S', 1, 16385)])"
    script = (
        "from courseware.sheets.engines.formualizer import EngineError, Job, recalculate\n"
        f"try: recalculate({job})\n"
        "except EngineError: print('crashed')"
    )
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, env=os.environ | {"RUST_BACKTRACE": "1"}
    )
    assert (done.stdout, done.stderr) == ("crashed\n", "")


def random_formula(rng, depth):
    """Cells A1 to A6 hold numbers, and A7 is empty."""

    def term():
        return random_formula(rng, depth - 1)

    def cells():
        return f"A{rng.randint(1, 3)}:A{rng.randint(4, 7)}"

    if not depth:
        return rng.choice([f"A{rng.randint(1, 7)}", f"$A${rng.randint(1, 6)}", "2", "0.5", "50%", "PI()"])
    forms = [
        lambda: f"{term()}{rng.choice('+-*/')}{term()}",
        lambda: f"({term()}){rng.choice('*/')}-({term()})",
        lambda: f"-A{rng.randint(1, 6)}^2",
        lambda: f"{rng.choice(['ABS', 'COS', 'SIN', 'EXP', 'SQRT', 'LN', 'LOG', 'LOG10', 'INT'])}({term()})",
        lambda: f"{rng.choice(['ROUND', 'ROUNDUP', 'ROUNDDOWN', 'TRUNC', 'POWER'])}(A{rng.randint(1, 6)},2)",
        lambda: (
            f"IF({rng.choice(['AND', 'OR'])}(A1{rng.choice(['<', '>=', '<>'])}{term()},NOT(FALSE())),{term()},TRUE()*2)"
        ),
        lambda: f"IF(A2<{term()},{term()},IFERROR({term()},3))",
        lambda: f"{rng.choice(['_xlfn.NORM.DIST', 'NORMDIST'])}({term()},1,3,{rng.choice(['TRUE', 'FALSE', '1'])})",
        lambda: f"{rng.choice(['SUM', 'MAX', 'MIN', 'AVERAGE', 'SUMSQ', 'MEDIAN'])}({cells()},{term()})",
        lambda: f"{rng.choice(['LARGE', 'SMALL', 'INDEX'])}({cells()},2)+COUNT({cells()})",
        lambda: f"{rng.choice(['PERCENTILE', '_xlfn.PERCENTILE.INC'])}({cells()},0.3)",
        lambda: "SUMPRODUCT(A1:A3,A4:A6)*MATCH(A3,A1:A6,0)",
    ]
    return rng.choice(forms)()


@pytest.mark.slow
def test_what_is_believed_without_a_second_opinion_agrees_with_libreoffice(soffice):
    rng, numbers = random.Random(12), [1.25, -2.718, 0.341, 7.0, -0.655, 3.999]
    formulas = {("S", row, 3): "=" + random_formula(rng, rng.randint(1, 2)) for row in range(1, 601)}
    patterns = [parse(text, row, column) for (_, row, column), text in formulas.items()]
    assert set().union(*(pattern.functions for pattern in patterns)) == (OF_RANGES | OF_VALUES) - {""}
    job = Job(["S"], {("S", row, 1): n for row, n in enumerate(numbers, 1)}, formulas, [], [[]], list(formulas))
    due, first = (
        [v if type(v) is float else np.nan for v in e.recalculate(job)[0]] for e in (last_engine, formualizer)
    )
    grid = Grid.blank(1, 10, 5)
    grid.put(np.array([(row, 1) for row in range(1, 7)]), np.array([numbers]), NUMBER)
    disagree, plain = [], 0
    for (_, row, column), pattern, right, found in zip(formulas, patterns, due, first, strict=True):
        try:
            quick, plain = grid.compute(pattern, np.array([(row, column)]))[0][0, 0], plain + 1
        except NotPlainError:
            quick = right
        if not np.allclose([found, quick], right, rtol=1e-10, atol=1e-12, equal_nan=True):
            disagree.append((pattern.text(row, column), right, found, quick))
    assert disagree == []
    assert plain > 200


@pytest.mark.slow
def test_rounding_noise_in_an_unstable_model_is_no_stale_value(soffice, tmp_path):
    draft, grid = draft_of("08_drift_diffusion"), book_of("08_drift_diffusion").sheets[1]
    draft.sheets[grid.name][as_written(grid).cells["dt"]] = 3
    (saved,) = convert(soffice, [draft.save(tmp_path / "work.xlsx")], tmp_path / "out")
    assert check_workbook(saved).findings == []
