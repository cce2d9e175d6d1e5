"""Deciding, for each item, whether its formulas are right, wrong, or for a person to judge."""

from collections.abc import Iterator

import numpy as np

from courseware.checking.judge import allowances
from courseware.checking.judge.alone import believe_the_plain, computed, tried
from courseware.checking.judge.evidence import settle
from courseware.checking.judge.verdict import Verdict, first
from courseware.checking.locate.items import Item
from courseware.checking.locate.work import Work
from courseware.checking.recompute.bench import Bench, shows
from courseware.sheets.addresses import Address
from courseware.sheets.engines import formualizer
from courseware.sheets.rules import symbols_in

__all__: list[str] = []


def verdicts(bench: Bench) -> dict[Item, Verdict]:
    """A given item is left out if it is as it was, or if a change of rows explains why it is not."""
    work = bench.work
    items = [item for item in work.items if item.part.points or not (item.home.rows.seams or work.is_as_given(item))]
    judged = tried(bench, items, formualizer.recalculate)
    for item, verdict in judged.items():
        allowances.allow_for_the_table(bench, item, verdict, formualizer.recalculate)
        believe_the_plain(work, item, verdict)
    allowances.charge_a_deleted_row_once(judged)
    allowances.allow_for_compensation(bench, judged)
    settle(bench, judged)
    for item, verdict in judged.items():
        if verdict.wrong_at is not None:
            _doubt_if_cut_off(work, item, verdict)
    return judged


def _doubt_if_cut_off(work: Work, item: Item, verdict: Verdict) -> None:
    """A formula cannot be judged if the trials cannot reach what it reads."""
    lost = set(item.home.lost)
    if item.part.symbol in lost or (item.probes and lost & symbols_in(item.part.rule)):
        verdict.doubt, verdict.right[:] = "not_found", False
    elif verdict.right[-1].all() and any(replaced_inputs(work, item)):
        verdict.doubt = "input_replaced"
        verdict.right[:, verdict.typed] = False
    else:
        return
    verdict.is_certain[:] = verdict.typed[:] = False


def replaced_inputs(work: Work, item: Item) -> Iterator[Address]:
    """The inputs that now follow a cell of the student's own, where the item reads that cell too."""
    for address in work.parameters:
        if pattern := work.pattern(address):
            sources = [cell for cell, formula in work.helpers([(address, pattern)]).items() if not formula]
            if work.reads_any(item.probes, sources):
                yield address


def stale_cells(bench: Bench, items: list[Item]) -> dict[Item, int]:
    """The first cell of each item whose plain formula does not give the number saved with it."""
    stale = {}
    for item, again in computed(bench.on_saved_values, items, None):
        saved, (found,) = item.saved, again.numbers
        if (index := first(np.isfinite(saved) & np.isfinite(found) & ~shows(found, saved))) is not None:
            stale[item] = index
    return stale
