"""In every lesson, a near miss on the page earns nothing, and doing as the page says earns the mark."""

import re

import numpy as np
import pytest

from courseware.course.handouts.notebooks import source_notebook, student_notebook
from courseware.lessons import find_lesson
from courseware.notebook import Explorer, Number

NUMBER = r"\d+(?:,\d{3})*(?:\.\d+)?"


def first_readout(figure):
    return figure.draw(**figure.defaults).readout if isinstance(figure, Explorer) else ""


def parts_of(edition):
    """Each part of the notebook: the ids of its cells, and what it prints before a control is moved."""
    parts = [(set(), [])]
    for cell in student_notebook(source_notebook(edition)).cells:
        if cell.cell_type == "markdown":
            above, *below = re.split(r"^## .*", cell.source, flags=re.MULTILINE)
            parts[-1][1].append(above)
            parts += [(set(), [text]) for text in below]
        elif figure := edition.content.figures.get(cell.id.removeprefix("show_")):
            parts[-1][1].append(first_readout(figure))
        parts[-1][0].add(cell.id)
    return [(ids, " ".join(texts)) for ids, texts in parts]


def is_the_answer_rounded(printed, item):
    digits, scales = len(printed.partition(".")[2]), (1, 100) if item.fraction else (1,)
    return any(printed == f"{scale * float(item.expected()):.{digits}f}" for scale in scales)


@pytest.mark.slow_sweep
def test_no_check_accepts_another_number_from_its_part(lesson_id):
    edition = find_lesson(lesson_id).edition()
    accepted = {
        (lesson_id, item.name, printed)
        for ids, text in parts_of(edition)
        for item in edition.content.items
        if isinstance(item, Number) and item.name in ids
        for printed in (number.replace(",", "") for number in re.findall(NUMBER, text))
        if item.judge(float(printed)).state == "right" and not is_the_answer_rounded(printed, item)
    }
    assert accepted == set()


@pytest.mark.parametrize(("lesson", "figure"), [("1", "best"), ("1", "trendline"), ("4", "refit")])
def test_fitted_values_copied_from_an_explorer_earn_the_fit(lesson, figure):
    content = find_lesson(lesson).edition().content
    readout = first_readout(content.figures[figure])
    (sheet,) = (each for each in content.book.sheets if each.fit and all(name in readout for name in each.fit.adjust))
    copied = {symbol: float(re.search(rf"\b{symbol} = ({NUMBER})", readout)[1]) for symbol in sheet.fit.adjust}
    own, least = (sheet.solve(values)[sheet.fit.objective] for values in (sheet.values | copied, sheet.solved_values()))
    assert own <= least * (1 + sheet.fit.tolerance)


def tried(lesson, sheet=0, **changes):
    model = find_lesson(str(lesson)).edition().content.book.sheets[sheet]
    return model.solve(model.values | changes)


def factor(lesson, symbol, row=(), sheet=0, **changes):
    """By how much a column's row, or a result, is multiplied when these inputs change."""
    after, before = (np.asarray(tried(lesson, sheet, **each)[symbol])[row] for each in (changes, {}))
    return after / before


def test_the_workbooks_predictions_turn_out_as_their_model_answers_say():
    assert 200 < factor(1, "N_i", 30, k_i=0.5) < 250
    assert round(tried(2)["N_i_A"][30] / tried(2)["N_i_B"][30]) == 13
    faster = [factor(3, symbol, k_i=0.24, tau_i=8) for symbol in ("spared", "peak_time")]
    assert faster == pytest.approx([1, 0.5], rel=0.03)
    assert round(factor(4, "R_i", 89, sheet=1, k_2=0.14)) == 4
    assert factor(5, "R_end", R_v=2e5) == pytest.approx(factor(5, "R_end", t_v=281), rel=0.05)
    assert 1.22 < factor(6, "D", 365, R_star=1.3) < 1.25
    assert [round(tried(7, skew=skew)["wave"][80]) for skew in (0, 0.2)] == [5, 88]
    assert round(factor(8, "spread", sheet=1, sigma_0=0.01), 1) == 0.9
    wide = tried(9, A=1)
    assert wide["high"] - wide["middle"] > 1.3 * (wide["middle"] - wide["low"])
    assert [factor(10, symbol, sheet=1, alpha=0) for symbol in ("peak", "s_peak")] == pytest.approx([0.5, 1], rel=0.04)
