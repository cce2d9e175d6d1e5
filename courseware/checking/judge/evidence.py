"""Settling what the first engine left in doubt: by the second, by the saved values, and last by LibreOffice.

A formula is paid only when some engine gives the reference's numbers in every trial. A saved value can show that a
formula is wrong, but never that it is right, since it says nothing of other inputs.
"""

import numpy as np

from courseware.checking.judge.allowances import allow_for_the_table
from courseware.checking.judge.alone import computed, tried
from courseware.checking.judge.verdict import Verdict
from courseware.checking.locate.items import Item
from courseware.checking.recompute.bench import Bench, Flags, shows
from courseware.sheets import libreoffice as installed
from courseware.sheets.addresses import Fault
from courseware.sheets.engines import formualizer, ironcalc
from courseware.sheets.engines.job import Engine
from courseware.sheets.reading.functions import ROAMING

__all__: list[str] = []


def settle(bench: Bench, verdicts: dict[Item, Verdict]) -> None:
    def doubted() -> list[Item]:
        return [item for item, verdict in verdicts.items() if item.part.points and verdict.doubt_at is not None]

    opinions = {item: [verdicts[item]] for item in doubted()}
    if opinions and ironcalc.is_installed():
        for item, second in _ask(bench, doubted(), ironcalc.recalculate, verdicts).items():
            opinions[item].append(second)
    for item in doubted():
        _weigh_saved_values(bench, item, verdicts, opinions[item])
    if doubted() and installed.program():
        from courseware.sheets.engines import libreoffice

        for item, last in _ask(bench, doubted(), libreoffice.recalculate, verdicts).items():
            saved = item.saved
            disagrees = shows(saved, bench.expected[item][-1]) & ~last.right[-1]
            # It was given no names, so an error may be our doing.
            may_be_ours = np.isfinite(saved) | any(each.functions & ROAMING for each in item.fills if each)
            disagrees |= np.isnan(last.numbers).all(axis=0) & may_be_ours
            # It is too slow to try repairs with, but an engine that agrees with it will do.
            like = next((each.engine for each in opinions[item] if shows(each.numbers, last.numbers).all()), None)
            _believe(verdicts[item], last, last.is_computed & ~disagrees, like)
    for item in doubted():
        if len(opinions[item]) > 1:
            one, other = opinions[item]
            is_unsaved = np.isnan(item.saved)
            _believe(verdicts[item], one, shows(one.numbers, other.numbers).all(axis=0) & is_unsaved, one.engine)


def _ask(bench: Bench, items: list[Item], engine: Engine, verdicts: dict[Item, Verdict]) -> dict[Item, Verdict]:
    """Another engine's opinion. Whatever it finds right is right."""
    opinions = tried(bench, items, engine)
    for item, opinion in opinions.items():
        allow_for_the_table(bench, item, opinion, engine)
        verdicts[item].right[:, ~opinion.fails] = True
    return opinions


def _believe(verdict: Verdict, opinion: Verdict, cells: Flags, engine: Engine | None) -> None:
    cells = cells & verdict.fails & ~verdict.is_certain
    if cells.any():
        verdict.numbers[:, cells], verdict.right[:, cells] = opinion.numbers[:, cells], opinion.right[:, cells]
        verdict.is_certain[cells], verdict.engine = True, engine


def _weigh_saved_values(bench: Bench, item: Item, verdicts: dict[Item, Verdict], opinions: list[Verdict]) -> None:
    verdict, saved = verdicts[item], item.saved
    for opinion in opinions if np.isfinite(saved).any() else ():
        ((_, again),) = computed(bench.on_saved_values, [item], opinion.engine)
        is_reproduced = shows(saved, again.numbers[0])
        for cells in item.fills.values():
            # An engine that gives what the student's program saved, all down a fill, understands its formula.
            is_reproduced[cells] = is_reproduced[cells].all() and saved[cells].any()
        _believe(verdict, opinion, is_reproduced, opinion.engine)
    if verdict.doubt_at is not None:
        others_fail = any(each.wrong_at is not None for other, each in verdicts.items() if other.home is item.home)
        verdict.is_certain |= _saved_as_wrong(bench, item, verdict, others_fail)


def _saved_as_wrong(bench: Bench, item: Item, verdict: Verdict, others_fail: bool) -> Flags:
    """The cells whose saved value is neither the reference's, nor what the rule makes of the values around it."""
    work, saved, wrong = bench.work, item.saved, np.zeros(len(item.saved), dtype=bool)
    cells = [
        index
        for index in np.flatnonzero(verdict.fails & ~shows(saved, bench.expected[item][-1])).tolist()
        if isinstance(work.value(item.addresses[index]), float | Fault) and (typed := work.typed(item.addresses[index]))
        # A right formula of another form may be led astray by a mistake that the rule never meets.
        if not others_fail
        or (work.reads_only_as_its_rule(item, index, typed.references) and not typed.functions & ROAMING)
    ]
    if cells:
        probes = [(item.addresses[index], item.key(index)) for index in cells]
        (due,) = bench.on_saved_values.compute(probes, formualizer.recalculate).numbers
        wrong[cells] = np.isfinite(due) & ~shows(saved[cells], due) & (not work.reads_any(item.probes, work.extra_rows))
    return wrong
