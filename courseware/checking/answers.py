"""The autograded questions of a notebook, and how each judges an answer without giving it away."""

import copy
import io
import math
import warnings
from collections.abc import Callable, Mapping, Sequence
from contextlib import redirect_stderr, redirect_stdout, suppress
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple, SupportsFloat

import numpy as np

from courseware.checking.typed_numbers import readings
from courseware.sheets.history import Dated

__all__ = ["Choice", "Function", "Number", "Prediction"]


class Outcome(NamedTuple):
    state: Literal["right", "wrong", "unanswered"]
    message: str


UNANSWERED = Outcome("unanswered", "Not answered yet.")
_MOST_NUMBERS = 200_000


class Failure(NamedTuple):
    """An exception, as plain data. ``missing`` is the name that a NameError did not find."""

    kind: str
    message: str
    missing: str = ""

    @classmethod
    def of(cls, error: BaseException) -> "Failure":
        missing = error.name if isinstance(error, NameError) else ""
        return cls(type(error).__name__, str(error)[:300], str(missing or ""))


class Calls(NamedTuple):
    """A function's plain results on its cases, as far as the one at which it failed."""

    results: list[Any]
    failure: Failure | None


@dataclass(frozen=True)
class Prediction(Dated):
    """A choice that earns its points by being made.

    ``options`` gives the words for each letter, which are printed under the question; or only the letters, as "abc".
    """

    name: str
    options: str | Mapping[str, str]
    points: int = 1

    def judge(self, answer: Any) -> Outcome:
        if letter_in(answer) not in list(self.options):
            return _ask_for_a_letter("".join(self.options))
        return Outcome("right", "Prediction noted. Right or wrong, it earns the point: now find out.")

    def spelt_out(self, letter: str) -> str:
        """An option, in Markdown."""
        return f"**{letter}.** {'' if isinstance(self.options, str) else self.options[letter]}".strip()


@dataclass(frozen=True)
class Choice(Dated):
    """One right letter. ``wrong`` has a nudge for each other letter; ``praise`` follows the right one."""

    name: str
    right: str
    wrong: Mapping[str, str]
    praise: str = ""
    points: int = 1

    def judge(self, answer: Any) -> Outcome:
        letter = letter_in(answer)
        if letter == self.right:
            return Outcome("right", self.praise)
        if letter in self.wrong:
            return Outcome("wrong", self.wrong[letter])
        return _ask_for_a_letter("".join(sorted([self.right, *self.wrong])))


@dataclass(frozen=True)
class Number(Dated):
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
        if any(float(f"{float(self.expected()):.{figures}g}") in values for figures in (1, 2)):
            return Outcome("wrong", "That is rounded too far to tell. Give three significant figures.")
        is_near = self._matches(values, self.expected(), slack=3)
        return Outcome("wrong", ("Close, but not close enough. " if is_near else "") + self.hint)

    def _matches(self, values: list[float], expected: SupportsFloat, slack: float = 1) -> bool:
        target = float(expected)
        allowed = slack * max(self.tolerance * abs(target), self.margin) * (1 + 1e-9)
        return any(abs(value - target) <= allowed for value in values)


@dataclass(frozen=True)
class Function(Dated):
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
        return self.judge_calls(try_calls(answer, self.cases) if callable(answer) else None)

    def judge_calls(self, calls: Calls | None) -> Outcome:
        """Judge by what `try_calls` gave, which another process may have run. None stands for no function."""
        if calls is None:
            return Outcome("wrong", f"{self.name} must stay a function: keep its 'def' line.")
        results, failure = calls
        if failure:
            return Outcome("wrong", f"{self._call(self.cases[len(results)])} stopped with {explained(failure)}")
        if all(result == "..." for result in results):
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
    "builtin_function_or_method": "A function takes its number in brackets straight after its name, as in exp(x).",
    "not callable": "Python needs a * wherever two things are multiplied, even before a bracket.",
    "is not defined": "Check the spelling, and use only names that are given or that you have set.",
}


def explained(failure: Failure) -> str:
    """An error, with what it usually means when a beginner meets it."""
    advice = next((advice for words, advice in _ADVICE.items() if words in failure.message), "")
    return f"{failure.kind}: {failure.message}. {advice}".strip()


def plain(value: Any) -> Any:
    """All that judging needs of a value, as JSON can hold it. So an answer has no say in its own comparison.

    >>> [plain(value) for value in (np.int64(3), (np.float32(0.5), 1), ..., ("b",), 2j)]
    [3, [0.5, 1.0], '...', ['b'], {'shown': '2j'}]
    """
    if value is None or isinstance(value, bool):
        return value
    if value is ... or isinstance(value, str):
        return "..." if value is ... else str(value)[:1000]
    if isinstance(value, list | tuple) and len(value) == 1 and isinstance(value[0], str):
        return [plain(value[0])]
    with suppress(Exception):
        numbers = np.asarray(value, dtype=float)
        if numbers.size <= _MOST_NUMBERS:
            return int(value) if isinstance(value, int | np.integer) else numbers.tolist()
    with suppress(Exception):
        return {"shown": _brief(value)}
    return {"shown": type(value).__name__}


def try_calls(function: Callable[..., Any], cases: Sequence[tuple[Any, ...]]) -> Calls:
    results: list[Any] = []
    try:
        for case in cases:
            results.append(plain(_call_quietly(function, case)))
    except (Exception, SystemExit) as error:
        return Calls(results, Failure.of(error))
    return Calls(results, None)


def is_unanswered(answer: Any) -> bool:
    return answer is ... or answer is None or (isinstance(answer, str) and answer.strip() in ("", "..."))


def letter_in(answer: Any) -> str:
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
    value = value.get("shown", value) if isinstance(value, dict) else value
    text = f"{value:.6g}" if isinstance(value, float) else str(value)
    return text if len(text) <= 60 else text[:57] + "..."
