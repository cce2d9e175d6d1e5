"""Turning what was judged and diagnosed in one item into its mark and its findings."""

from collections.abc import Iterator
from dataclasses import dataclass

from courseware.checking.diagnose.mistakes import Mistake
from courseware.checking.diagnose.suspect import Suspect
from courseware.checking.judge.verdict import Verdict
from courseware.checking.judge.verdicts import replaced_inputs
from courseware.checking.locate.items import Item
from courseware.checking.locate.work import Work
from courseware.checking.marks import Finding, Mark
from courseware.sheets.addresses import a1

__all__: list[str] = []

PENDING = {
    "not_computed": "The checker cannot work out what this formula gives at other inputs: it needs another file, "
    "a macro or a rare function. Its points wait for a person.",
    "not_found": "It, or something that it needs, was deleted or has lost its label. Its points wait for a person.",
    "input_replaced": "It reads a cell of yours that has replaced an input, so it cannot be tried at other inputs. "
    "Its points wait for a person.",
}
_STALE = (
    "The number saved here is not what its formula gives, so a person should look. "
    "The mark is for the formula. Recalculate the workbook and save it again."
)


@dataclass(frozen=True)
class Outcome:
    """``stale`` is the first cell whose saved number is out of date, and ``follows`` says a mistake feeds it."""

    item: Item
    verdict: Verdict | None
    mistake: Mistake | None
    stale: int | None
    follows: bool

    @property
    def doubt_at(self) -> int | None:
        return self.verdict.doubt_at if self.verdict and self.item.part.points and not self.mistake else None

    def mark(self) -> Mark:
        item, points = self.item, self.item.part.points
        sheet, symbol = item.home.saved.name, item.part.symbol
        if self.mistake:
            return Mark(sheet, symbol, 0, points, f"{self._cell(self.mistake.at)}: {self.mistake.explanation}")
        if self.verdict and self.doubt_at is not None:
            return Mark(sheet, symbol, 0, points, PENDING[self.verdict.doubt], pending=points)
        if self.verdict and self.verdict.is_allowed_for:
            return Mark(sheet, symbol, points, points, "Right, since it allows for the slip in what feeds it.")
        if self.follows:
            reason = "Your formula is right. Its numbers are off only because of what feeds it."
            return Mark(sheet, symbol, points, points, reason)
        return Mark(sheet, symbol, points, points, "Right at all the inputs that were tried.")

    def findings(self, work: Work, hints_given: set[str]) -> Iterator[Finding]:
        item, mistake, index = self.item, self.mistake, self.doubt_at
        if mistake:
            is_wanted = not item.is_given(mistake.at) and mistake.kind != "not_filled_down"
            hint = item.part.hint if is_wanted and item.part.hint not in hints_given else ""
            hints_given.add(hint)
            yield self._finding(mistake.at, mistake.kind, f"{mistake.explanation} {hint}", *mistake[3:])
        elif self.verdict and index is not None and self.verdict.doubt == "not_computed":
            shown = Suspect(work, item, index).shown()
            yield self._finding(index, self.verdict.doubt, PENDING[self.verdict.doubt], *shown)
        elif self.verdict and index is not None and self.verdict.doubt == "input_replaced":
            yield from _replaced(work, item)
        if self.stale is not None:
            yield self._finding(self.stale, "stale_values", _STALE)

    def _cell(self, index: int) -> str:
        return a1(*self.item.addresses[index][1:])

    def _finding(self, index: int, kind: str, explanation: str, formula: str = "", underline: str = "") -> Finding:
        sheet, symbol = self.item.home.saved.name, self.item.part.symbol
        return Finding(sheet, self._cell(index), kind, f"{symbol}: {explanation}".strip(), symbol, formula, underline)


def _replaced(work: Work, item: Item) -> Iterator[Finding]:
    for address in replaced_inputs(work, item):
        symbol = work.parameters[address]
        message = (
            f"The input {symbol} was replaced by a formula, and other formulas read your own cell in its place, "
            f"so a person should look. Type a number in {symbol} again, and let your cell follow it."
        )
        yield Finding(address[0], a1(*address[1:]), "input_replaced", message, symbol)
