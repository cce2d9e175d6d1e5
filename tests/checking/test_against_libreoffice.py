"""LibreOffice confirms that the tests' correct variants are correct, and that their mistakes are mistakes."""

import random

import pytest

from courseware import check_workbook
from courseware.checking.recompute.trials import standard_trials
from courseware.sheets.placement import as_written
from tests.support.drafts import book_of, draft_of
from tests.support.libreoffice import convert, largest_error, values_in
from tests.support.mistakes import mistakes_in
from tests.support.variants import IN_PLACE

SAMPLE = ["03_sir", "04_gaussian_transitions"]


def errors_at_other_inputs(soffice, lesson, drafts, folder):
    sheets = book_of(lesson).sheets
    for draft in drafts.values():
        for sheet in sheets:
            values = standard_trials(sheet)[1].values
            draft.sheets[sheet.name] |= {as_written(sheet).cells[symbol]: value for symbol, value in values.items()}
    files = convert(soffice, [d.save(folder / f"{n}.xlsx") for n, d in enumerate(drafts.values())], folder / "out")
    errors = {}
    for name, saved in zip(drafts, map(values_in, files), strict=True):
        errors[name] = max(largest_error(saved[s.name], s, standard_trials(s)[1].values)[0] for s in sheets)
    return errors, files


@pytest.mark.parametrize("lesson", SAMPLE)
@pytest.mark.slow
def test_variants_are_equivalent(soffice, lesson, tmp_path):
    drafts = {variant.__name__: draft_of(lesson) for variant in IN_PLACE}
    for variant in IN_PLACE:
        variant(drafts[variant.__name__], book_of(lesson))
    errors, files = errors_at_other_inputs(soffice, lesson, drafts, tmp_path)
    assert {name: error for name, error in errors.items() if error > 1e-9} == {}
    assert {finding.kind for file in files for finding in check_workbook(file).findings} <= {"not_fitted"}


@pytest.mark.parametrize("lesson", SAMPLE)
@pytest.mark.slow
def test_mistakes_are_not_equivalent_and_are_still_named_once_libreoffice_has_saved_them(soffice, lesson, tmp_path):
    pool = list(mistakes_in(lesson))
    by_name = {each.name: each for each in random.Random(1).sample(pool, len(pool))}
    # The solver's own numbers cannot show up changed data in a column that nothing reads.
    by_name.pop("changed data", None)
    errors, files = errors_at_other_inputs(soffice, lesson, {n: m.draft() for n, m in by_name.items()}, tmp_path)
    assert {name: error for name, error in errors.items() if error < 1e-9} == {}
    for mistake, file in zip(by_name.values(), files, strict=True):
        report = check_workbook(file)
        assert report.status == "graded", mistake
        assert [each.item for each in report.findings if each.kind != "not_fitted"] == [mistake.symbol], mistake
