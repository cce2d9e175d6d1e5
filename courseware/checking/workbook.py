"""Marking a saved workbook against its description."""

from dataclasses import replace

from courseware.checking.diagnose.loops import circular_cells, spoilt_cells
from courseware.checking.diagnose.mistakes import Mistake, diagnose, loop
from courseware.checking.judge import inputs
from courseware.checking.judge.verdict import Verdict
from courseware.checking.judge.verdicts import stale_cells, verdicts
from courseware.checking.locate.homes import Located, candidates
from courseware.checking.locate.items import Item
from courseware.checking.locate.work import Work
from courseware.checking.marks import DOUBTS, Comparison, Finding, Mark
from courseware.checking.recompute.bench import Bench, bench_for, shows
from courseware.checking.recompute.standing import Standing
from courseware.checking.recompute.trials import Trial, all_trials
from courseware.checking.report import Report
from courseware.checking.report.curves import comparison
from courseware.checking.report.scoring import Outcome
from courseware.sheets.addresses import Address
from courseware.sheets.description import Book
from courseware.sheets.reading.cells import SavedBook, without_garbage_collection

__all__: list[str] = []


@without_garbage_collection()
def mark_workbook(saved: SavedBook, book: Book, file: str) -> Report:
    """Where a sheet was copied, or its rows can be read in two ways, the best counts."""
    found = candidates(book, saved)
    trials = all_trials(book)
    chosen = {name: copies[0] for name, copies in found.items()}
    best = _mark(saved, book, list(chosen.values()), trials)
    for name, copies in found.items():
        for copy in copies[1:]:
            if all(mark.score for mark in best.marks if mark.sheet == chosen[name].saved.name):
                break
            report = _mark(saved, book, list((chosen | {name: copy}).values()), trials)
            if (report.score, report.pending) > (best.score, best.pending):
                best, chosen[name] = report, copy
    notes = [
        f"The sheet {name} is in this workbook more than once. The best counts, which is '{home.saved.name}'."
        for name, home in chosen.items()
        if home.twins
    ]
    return replace(best, file=file, notes=notes)


def _mark(saved: SavedBook, book: Book, homes: list[Located], trials: dict[str, list[Trial]]) -> Report:
    work = Work(saved, homes)
    standing = Standing(work, [cell] if (cell := inputs.answer_cell(saved)) else [])
    marks, findings = _missing_parts(book, work)
    findings += inputs.input_findings(work, standing)
    outcomes, comparisons = _judge(standing, trials) if homes else ([], [])
    hints_given: set[str] = set()
    for home in homes:
        own = [outcome for outcome in outcomes if outcome.item.home is home]
        marks += [outcome.mark() for outcome in own if outcome.item.part.points]
        findings += [*inputs.row_findings(home), *(each for one in own for each in one.findings(work, hints_given))]
        if fit := home.sheet.fit:
            mark, found = inputs.mark_fit(home, fit, trials[home.sheet.name][0], standing)
            marks, findings = [*marks, mark], findings + found
    if book.challenge:
        mark, found = inputs.mark_challenge(book.challenge, saved, standing)
        marks, findings = [*marks, mark], findings + found
    needs_review = any(finding.kind in DOUBTS for finding in findings)
    findings = list(dict.fromkeys(findings))
    student_id = inputs.typed_id(saved)
    return Report("", book.id, "needs_review" if needs_review else "graded", marks, findings, student_id, comparisons)


def _missing_parts(book: Book, work: Work) -> tuple[list[Mark], list[Finding]]:
    marks, findings = [], []
    for sheet in book.sheets:
        if not any(home.sheet is sheet for home in work.homes):
            message = f"The sheet {sheet.name} is missing, or its headers are: a person should look."
            marks.append(Mark(sheet.name, sheet.name, 0, sheet.points, message, pending=sheet.points))
            findings.append(Finding(sheet.name, "", "not_found", message))
    for home in work.homes:
        for symbol in home.lost:
            message = f"{symbol} was deleted or has lost its label: a person should look."
            findings.append(Finding(home.saved.name, "", "not_found", message, symbol))
    return marks, findings


def _judge(standing: Standing, trials: dict[str, list[Trial]]) -> tuple[list[Outcome], list[Comparison]]:
    """The last trial has the student's own inputs, or repeats the first where those are out of the model's range."""
    work = standing.work
    own = {h.saved.name: inputs.usable_trial(h, standing, trials[h.sheet.name]) for h in work.homes}
    in_turn = {h.saved.name: [*trials[h.sheet.name], own[h.saved.name] or trials[h.sheet.name][0]] for h in work.homes}
    bench = bench_for(work, in_turn)
    judged, spoilt = verdicts(bench), spoilt_cells(standing)
    mistakes = _mistakes(bench, standing, judged, spoilt)
    # Excel saves zeros around a circular reference, and a model that has blown up saves noise.
    stale = stale_cells(bench, [i for i in work.items if i.part.points and own[i.home.saved.name] and not spoilt])
    outcomes, comparisons = [], []
    for item in work.items:
        follows = False
        if mistakes and item.part.points and own[item.home.saved.name]:
            numbers, due = standing.numbers(item, trust_saved=not stale), bench.expected[item][-1]
            follows = not shows(numbers, due).all()
            comparisons += [curves] if item in mistakes and (curves := comparison(item, numbers, due)) else []
        outcomes.append(Outcome(item, judged.get(item), mistakes.get(item), stale.get(item), follows))
    return outcomes, comparisons


def _mistakes(
    bench: Bench, standing: Standing, judged: dict[Item, Verdict], spoilt: set[Address]
) -> dict[Item, Mistake]:
    wrong = {item: index for item, verdict in judged.items() if (index := verdict.wrong_at) is not None}
    loops = circular_cells(standing, spoilt, wrong)
    mistakes = {item: loop(bench.work, item, index) for item, index in loops.items()}
    return mistakes | {item: diagnose(bench, item, judged[item], at, loops.get(item)) for item, at in wrong.items()}
