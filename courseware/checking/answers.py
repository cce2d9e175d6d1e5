"""The autograded questions of a notebook, and how each judges an answer without giving it away."""

import copy
import io
import math
import warnings
from collections.abc import Callable, Mapping, Sequence
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple, SupportsFloat

import numpy as np

from courseware.checking.typed_numbers import readings

__all__ = ["Choice", "Function", "Number", "Prediction"]


class Outcome(NamedTuple):
    state: Literal["right", "wrong", "unanswered"]
    message: str


UNANSWERED = Outcome("unanswered", "Not answered yet.")


@dataclass(frozen=True)
class Prediction:
    """A choice among ``options``, such as "abc", that earns its points by being made."""

    name: str
    options: str
    points: int = 1

    def judge(self, answer: Any) -> Outcome:
        if _letter(answer) not in list(self.options):
            return _ask_for_a_letter(self.options)
        return Outcome("right", "Prediction noted. Right or wrong, it earns the point: now find out.")


@dataclass(frozen=True)
class Choice:
    """One right letter. ``wrong`` has a nudge for each other letter; ``praise`` follows the right one."""

    name: str
    right: str
    wrong: Mapping[str, str]
    praise: str = ""
    points: int = 1

    def judge(self, answer: Any) -> Outcome:
        letter = _letter(answer)
        if letter == self.right:
            return Outcome("right", self.praise)
        if letter in self.wrong:
            return Outcome("wrong", self.wrong[letter])
        return _ask_for_a_letter("".join(sorted([self.right, *self.wrong])))


@dataclass(frozen=True)
class Number:
    """A number, right within ``tolerance`` (relative) or ``margin`` (absolute), whichever allows more.

    ``expected`` computes it, when it is first needed. ``traps`` maps a message to a function that
    computes the number that a likely misreading leads to. A ``fraction`` may be given in per cent.
    """

    name: str
    expected: Callable[[], SupportsFloat]
    hint: str
    tolerance: float = 0.01
    margin: float = 0.0
    traps: Mapping[str, Callable[[], SupportsFloat]] = field(default_factory=dict)
    fraction: bool = False
    praise: str = ""
    points: int = 1

    def judge(self, answer: Any) -> Outcome:
        values = _numbers(answer)
        if not values:
            return Outcome("wrong", "Give one number, with a point for decimals and no commas, such as 1234.5.")
        values += [value / 100 for value in values if self.fraction and abs(value) > 1]
        if self._matches(values, self.expected()):
            return Outcome("right", self.praise)
        sprung = (message for message, trap in self.traps.items() if self._matches(values, trap()))
        if message := next(sprung, None):
            return Outcome("wrong", message)
        is_near = self._matches(values, self.expected(), slack=3)
        return Outcome("wrong", ("Close, but not close enough. " if is_near else "") + self.hint)

    def _matches(self, values: list[float], expected: SupportsFloat, slack: float = 1) -> bool:
        target = float(expected)
        allowed = slack * max(self.tolerance * abs(target), self.margin) * (1 + 1e-9)
        return any(abs(value - target) <= allowed for value in values)


@dataclass(frozen=True)
class Function:
    """A function, which must agree with ``reference`` on every tuple of arguments in ``cases``.

    ``traps`` maps a message to a function with a likely mistake.
    """

    name: str
    reference: Callable[..., Any]
    cases: Sequence[tuple[Any, ...]]
    hint: str
    traps: Mapping[str, Callable[..., Any]] = field(default_factory=dict)
    tolerance: float = 1e-3
    praise: str = ""
    points: int = 2

    def judge(self, answer: Any) -> Outcome:
        if not callable(answer):
            return Outcome("wrong", f"{self.name} must stay a function: keep its 'def' line.")
        results = []
        for case in self.cases:
            try:
                results.append(_call_quietly(answer, case))
            except (Exception, SystemExit) as error:
                return Outcome("wrong", f"{self._call(case)} stopped with {explained(error)}")
        if all(result is ... for result in results):
            return UNANSWERED
        if any(result is None for result in results):
            return Outcome("wrong", "Your function gives nothing back: its last line should start with 'return'.")
        return self._compare(results)

    def _compare(self, results: list[Any]) -> Outcome:
        miss = self._first_miss(results, self.reference)
        if miss is None:
            return Outcome("right", self.praise)
        for message, trap in self.traps.items():
            if self._first_miss(results, trap) is None:
                return Outcome("wrong", message)
        return Outcome("wrong", f"{self._call(self.cases[miss])} gave {_brief(results[miss])}. {self.hint}")

    def _first_miss(self, results: list[Any], function: Callable[..., Any]) -> int | None:
        for index, (result, case) in enumerate(zip(results, self.cases, strict=True)):
            expected = np.asarray(function(*case), dtype=float).squeeze()
            try:
                found = np.asarray(result, dtype=float).squeeze()
            except (TypeError, ValueError, OverflowError):
                return index
            if found.shape != expected.shape or not np.allclose(found, expected, self.tolerance, 1e-12):
                return index
        return None

    def _call(self, case: tuple[Any, ...]) -> str:
        return f"{self.name}({', '.join(map(_brief, case))})"


Item = Prediction | Choice | Number | Function


_ADVICE = {
    "for ^": "In Python a power is written **, not ^.",
    "xor": "In Python a power is written **, not ^.",
    "not callable": "Python needs a * wherever two things are multiplied, even before a bracket.",
    "is not defined": "Check the spelling, and use only names that are given or that you have set.",
}


def explained(error: BaseException) -> str:
    """An error, with what it usually means when a beginner meets it."""
    advice = next((advice for words, advice in _ADVICE.items() if words in str(error)), "")
    return f"{type(error).__name__}: {error}. {advice}".strip()


def is_unanswered(answer: Any) -> bool:
    return answer is ... or answer is None or (isinstance(answer, str) and answer.strip() in ("", "..."))


def _letter(answer: Any) -> str:
    if isinstance(answer, list | tuple) and len(answer) == 1:
        answer = answer[0]
    return answer.strip(" ().").lower() if isinstance(answer, str) else ""


def _ask_for_a_letter(options: str) -> Outcome:
    return Outcome("wrong", f"Give one of the letters {', '.join(options)}, inside quotation marks.")


def _numbers(answer: Any) -> list[float]:
    if isinstance(answer, str):
        return readings(answer)
    try:
        values = np.asarray(answer, dtype=float).ravel().tolist()
    except (TypeError, ValueError, OverflowError):
        return []
    is_number = len(values) == 1 and math.isfinite(values[0]) and not isinstance(answer, bool)
    return values if is_number else []


def _call_quietly(function: Callable[..., Any], case: tuple[Any, ...]) -> Any:
    """nbgrader gives zero to a cell that writes to standard error, even a warning from correct code."""
    with warnings.catch_warnings(), redirect_stdout(io.StringIO()), redirect_stderr(io.StringIO()):
        warnings.simplefilter("ignore")
        return function(*copy.deepcopy(case))


def _brief(value: Any) -> str:
    text = f"{value:.6g}" if isinstance(value, float) else str(value)
    return text if len(text) <= 60 else text[:57] + "..."
