"""Marking a saved workbook against its description."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from courseware.checking.diagnose.loops import circular_cells
from courseware.checking.diagnose.mistakes import LOOP, Mistake, diagnose, first_wrong_cell
from courseware.checking.judge import inputs
from courseware.checking.judge.verdicts import Verdict, verdicts
from courseware.checking.locate.homes import locate
from courseware.checking.locate.work import Item, Work
from courseware.checking.marks import Comparison, Finding, Mark
from courseware.checking.recompute.bench import Bench, as_it_stands, close, numbers
from courseware.checking.recompute.trials import standard_trials
from courseware.checking.report import Report
from courseware.checking.report.summary import Status
from courseware.sheets.addresses import a1
from courseware.sheets.description import Book, Column
from courseware.sheets.engines.formualizer import recalculate
from courseware.sheets.engines.job import EngineError
from courseware.sheets.reading.cells import SavedBook, without_garbage_collection

__all__: list[str] = []

# Findings that say a person should look.
DOUBTS = {"not_computed", "stale_values", "not_found", "other_edition"}
_MOST_PLOTTED_POINTS = 120


@without_garbage_collection()
def mark_workbook(saved: SavedBook, book: Book, file: str) -> Report:
    homes = locate(book, saved)
    work = Work(saved, list(homes.values()))
    answer = [cell] if (cell := inputs.answer_cell(saved)) else []
    recomputed = None
    with suppress(EngineError):
        recomputed = as_it_stands(work, recalculate, answer)
    standing = recomputed or {address: work.value(address) for address in [*work.described, *answer]}

    marks, findings = _missing_parts(book, work)
    findings += inputs.input_findings(work, standing)
    comparisons: list[Comparison] = []
    if homes:
        trials = {home.saved.name: standard_trials(home.sheet) for home in work.homes}
        for home in work.homes:
            own = trials[home.saved.name]
            own.append(inputs.own_trial(home, inputs.own_values(home, standing)) or own[0])
        bench = Bench(work, trials)
        judged = verdicts(bench, recomputed)
        mistakes = _mistakes(bench, judged, standing)
        for home in work.homes:
            for item in (item for item in work.items if item.home is home):
                findings += _findings(item, judged[item], mistakes.get(item))
                if item.part.points:
                    follows = bool(mistakes) and not _shows_reference(bench, item, standing)
                    marks.append(_mark(item, judged[item], mistakes.get(item), follows))
            if fit := home.sheet.fit:
                mark, found = inputs.mark_fit(home, fit, trials[home.saved.name][0], standing)
                marks, findings = [*marks, mark], findings + found
        comparisons = list(_comparisons(bench, mistakes, standing))
    if book.challenge:
        mark, found = inputs.mark_challenge(book.challenge, saved, standing)
        marks, findings = [*marks, mark], findings + found
    needs_review = any(finding.kind in DOUBTS for finding in findings)
    status: Status = "needs_review" if needs_review else "graded"
    return Report(file, book.id, status, marks, findings, inputs.typed_id(saved), comparisons)


def _missing_parts(book: Book, work: Work) -> tuple[list[Mark], list[Finding]]:
    marks, findings = [], []
    for sheet in book.sheets:
        if not any(home.sheet is sheet for home in work.homes):
            message = f"The sheet {sheet.name} is missing, or its headers are: a person should look."
            marks.append(Mark(sheet.name, sheet.name, 0, sheet.points, message))
            findings.append(Finding(sheet.name, "", "not_found", message))
    for home in work.homes:
        for symbol in home.lost:
            message = f"{symbol} was deleted or has lost its label: a person should look."
            findings.append(Finding(home.saved.name, "", "not_found", message, symbol))
    return marks, findings


def _mistakes(bench: Bench, judged: dict[Item, Verdict], standing: inputs.Standing) -> dict[Item, Mistake]:
    cells = {item: first_wrong_cell(bench, item, verdict) for item, verdict in judged.items()}
    wrong = {item: index for item, index in cells.items() if index is not None}
    loops = circular_cells(bench.work, standing, wrong)
    mistakes = {item: diagnose(bench, item, judged[item], index) for item, index in wrong.items()}
    for item, index in loops.items():
        # A sliding reference can stray into a loop further down, but the missing $ is the cause.
        if item not in mistakes or mistakes[item].kind not in ("unanchored_reference", "overwritten_formula"):
            mistakes[item] = Mistake(index, "circular_reference", LOOP)
    return mistakes


def _findings(item: Item, verdict: Verdict, mistake: Mistake | None) -> Iterator[Finding]:
    def finding(index: int, kind: str, explanation: str) -> Finding:
        sheet, row, column = item.addresses[index]
        return Finding(sheet, a1(row, column), kind, f"{item.part.symbol}: {explanation}".strip(), item.part.symbol)

    if mistake and item.part.symbol not in item.home.lost:
        hint = "" if item.is_given(mistake.at) or mistake.kind == "not_filled_down" else item.part.hint
        yield finding(mistake.at, mistake.kind, f"{mistake.explanation} {hint}")
    if verdict.doubt is not None and verdict.is_known:
        yield finding(
            verdict.doubt,
            "stale_values",
            "The number saved here is not what its formula gives, so a person should look. "
            "The mark is for the formula. Recalculate the workbook and save it again.",
        )
    elif verdict.doubt is not None and not mistake:
        yield finding(
            verdict.doubt,
            "not_computed",
            "The checker cannot be sure what this formula gives (it may use a rare function or another file), "
            "so a person should look. No mark is taken for that.",
        )


def _mark(item: Item, verdict: Verdict, mistake: Mistake | None, follows: bool) -> Mark:
    if mistake:
        reason = f"{a1(*item.addresses[mistake.at][1:])}: {mistake.explanation}"
    elif not verdict.is_known:
        reason = "Given for now: a person should look at this formula."
    elif follows:
        reason = "Your formula is right. Its numbers are off only because of what feeds it."
    else:
        reason = "Right at your inputs and at others."
    return Mark(item.home.saved.name, item.part.symbol, 0 if mistake else item.part.points, item.part.points, reason)


def _own_numbers(bench: Bench, item: Item, standing: inputs.Standing) -> tuple[np.ndarray, np.ndarray]:
    """The student's numbers, and the reference's at the student's inputs."""
    return numbers([[standing[address] for address in item.addresses]])[0], bench.expected[item][-1]


def _shows_reference(bench: Bench, item: Item, standing: inputs.Standing) -> bool:
    found, expected = _own_numbers(bench, item, standing)
    return bool(close(found, expected, np.abs(expected).max(), 1e-6).all())


def _comparisons(bench: Bench, mistakes: dict[Item, Mistake], standing: inputs.Standing) -> Iterator[Comparison]:
    """The columns with mistakes, or else the first column to be filled on each sheet."""
    columns = [item for item in bench.work.items if isinstance(item.part, Column) and item.part.points]
    firsts = {item.home.saved.name: item for item in reversed(columns)}
    for item in [item for item in columns if item in mistakes] or list(firsts.values())[::-1]:
        # Of a block, the last column is drawn.
        cells = [index for index, entry in enumerate(item.entries) if entry.across == item.entries[-1].across]
        cells = cells[:: len(cells) // _MOST_PLOTTED_POINTS + 1]
        student, reference = (
            [value if np.isfinite(value) else None for value in values[cells].tolist()]
            for values in _own_numbers(bench, item, standing)
        )
        if len(student) - student.count(None) > 1:
            title = f"{item.home.saved.name}: {item.part.symbol}" + (f" ({item.part.unit})" if item.part.unit else "")
            yield Comparison(title, [item.entries[index].step for index in cells], student, reference)
