"""A workbook, described once as data.

The template, the solved workbook, the marking scheme and the rules shown in the notebook all come from
this description. The notation of a ``rule`` is explained in `courseware.sheets.rules`.
"""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Any, cast

from courseware.errors import CoursewareError
from courseware.sheets.diagram import Diagram
from courseware.sheets.history import FORMAT_VERSION, Dated, in_format, respelt
from courseware.sheets.personal import Challenge

__all__ = ["Book", "Chart", "Column", "Fit", "Parameter", "Question", "Result", "Sheet"]

Values = Mapping[str, float]

STEP = "step"
"""The symbol of the row counter, which is the first column of every table."""

FIRST_DATE = date(1900, 3, 1)
"""Excel cannot show earlier dates, or miscounts them. A column that has any is written as text."""

_READS_AS_A_CELL = re.compile(r"[A-Z]{1,3}\d+$|[RC]$|RC$|R\d|C\d|RC\d", re.IGNORECASE)


@dataclass(frozen=True)
class Parameter(Dated):
    """A named input cell, valid from ``low`` to ``high``.

    The checker tries three other values within about 20% of ``value``. Give three ``trials`` to choose
    them yourself: for a whole number, a zero, or to reach the other branch of a ``MIN`` or an ``IF``.
    The time step must be called ``dt`` for a forgotten one to be named as such.

    Before the format ``renamed`` it was called ``formerly``. Settings accept either symbol, and so must
    the functions that take the sheet's values.
    """

    symbol: str
    meaning: str
    unit: str
    value: float
    low: float = 0.0
    high: float = 1e12
    trials: tuple[float, ...] = ()
    formerly: str = field(default="", kw_only=True)
    renamed: int = field(default=1, kw_only=True)


@dataclass(frozen=True)
class Column(Dated):
    """A column of the table: to be filled if it has ``points``, otherwise given.

    Attributes
    ----------
    rule
        The formula for steps ``start`` to ``stop`` (by default, from step 1 to the end).
    first
        The formula for the step before ``start``, such as an initial count. It is always given.
    data
        In place of a rule, one number, date or None for every step from 0.
    hint
        Shown with a mistake. It must not give the formula.
    hints
        Help in steps, on request: a question, then the rule in words. The rule itself is added as the last.
        Without any, the rule is printed outright, as suits one that a beginner cannot derive.
    shown
        The rule in words or symbols, where the plain rule would give away a spreadsheet function.
    width
        Above 1, a block of that many columns under one rule, drawn as a heat map if ``heat_map``.
        ``first`` is then the rule of its first column, and its data and solution have two dimensions.
    """

    symbol: str
    meaning: str
    unit: str
    rule: str = ""
    first: str = ""
    points: int = 0
    hint: str = ""
    start: int = 1
    stop: int | None = None
    data: Sequence[Any] | None = None
    shown: str = ""
    number_format: str = ""
    width: int = 1
    heat_map: bool = False
    hints: tuple[str, ...] = ()

    @property
    def headers(self) -> list[str]:
        return [self.symbol] if self.width == 1 else [f"{self.symbol}_{j}" for j in range(self.width)]


@dataclass(frozen=True)
class Result(Dated):
    """A named cell that sums up the table: to be filled if it has ``points``. Its rule is never shown."""

    symbol: str
    meaning: str
    unit: str
    rule: str
    points: int = 0
    hint: str = ""
    number_format: str = ""
    hints: tuple[str, ...] = ()


@dataclass(frozen=True)
class Chart:
    """A native scatter chart of columns, drawn as ``lines`` or as ``dots``."""

    title: str
    x: str
    y_title: str
    lines: tuple[str, ...] = ()
    dots: tuple[str, ...] = ()
    log: bool = False
    y_range: tuple[float | None, float | None] = (None, None)


@dataclass(frozen=True)
class Fit(Dated):
    """Solver's task: make the result ``objective`` least by changing the parameters in ``adjust``.

    ``best`` takes the values of all parameters and returns the best ones for those in ``adjust``.
    The parameters' own values are the student's starting guess. An objective that exceeds the least by a
    ``negligible`` amount counts too, for data that the model may fit exactly.
    """

    objective: str
    adjust: tuple[str, ...]
    best: Callable[[Values], Values]
    points: int = 2
    hint: str = ""
    tolerance: float = 0.01
    negligible: float = 0.0


@dataclass(frozen=True)
class Sheet(Dated):
    """A model sheet: a table of steps 0 to ``steps``, with its inputs, results and charts.

    ``solve`` is the independent reference. It takes the parameters' values and returns, by symbol, an
    array of ``steps + 1`` numbers for every column that has a rule, and a number for every result.
    ``note`` stands under the title: say there where the data come from. Each of the ``regimes`` is a further
    trial, with these parameters changed: give one for each way the model can behave, such as no outbreak.
    A sheet whose inputs belong to its data ``keeps_values``, whatever an instructor sets for the workbook.
    """

    name: str
    title: str
    steps: int
    parameters: tuple[Parameter, ...]
    columns: tuple[Column, ...]
    solve: Callable[[Values], Mapping[str, Any]]
    results: tuple[Result, ...] = ()
    charts: tuple[Chart, ...] = ()
    fit: Fit | None = None
    note: str = ""
    regimes: tuple[Values, ...] = ()
    keeps_values: bool = False

    def __post_init__(self) -> None:
        names = [cell.symbol for cell in self.named_cells if not cell.retired]
        for name in names:
            if not name.isidentifier() or _READS_AS_A_CELL.match(name):
                raise CoursewareError(f"Excel does not allow '{name}' as a name; try a form such as k_1.")
        labels = [*names, *(header for column in self.table if not column.retired for header in column.headers)]
        if len(set(labels)) < len(labels) or len({name.lower() for name in names}) < len(names):
            raise CoursewareError(f"The sheet {self.name} uses a symbol twice; Excel's names ignore case.")

    @property
    def named_cells(self) -> tuple[Parameter | Result, ...]:
        return (*self.parameters, *self.results)

    @property
    def table(self) -> tuple[Column, ...]:
        """Every column, the row counter included."""
        return (Column(STEP, "row number", "", data=range(self.steps + 1), number_format="0"), *self.columns)

    @property
    def values(self) -> dict[str, float]:
        """The parameters as handed out."""
        return {parameter.symbol: parameter.value for parameter in self.parameters}

    @property
    def points(self) -> int:
        parts: list[Column | Result | Fit] = [*self.columns, *self.results, *([self.fit] if self.fit else [])]
        return sum(part.points for part in parts)

    def column(self, symbol: str) -> Column:
        return next(column for column in self.table if column.symbol == symbol)

    def as_of(self, format: int) -> "Sheet":
        """The sheet with the parts that it had in that format. Inputs that it lacked keep their first values."""
        parameters, columns = in_format(self.parameters, format), in_format(self.columns, format)
        absent = {
            symbol: value for symbol, value in self.values.items() if symbol not in {p.symbol for p in parameters}
        }
        drawable = {STEP, *(column.symbol for column in columns)}
        return replace(
            self,
            parameters=parameters,
            columns=columns,
            results=in_format(self.results, format),
            charts=tuple(chart for chart in self.charts if {chart.x, *chart.lines, *chart.dots} <= drawable),
            fit=self.fit if self.fit and self.fit.is_in(format) else None,
            regimes=tuple(regime for regime in self.regimes if absent.keys().isdisjoint(regime)),
            solve=(lambda values: self.solve(absent | dict(values))) if absent else self.solve,
        )

    def span(self, column: Column) -> range:
        """The steps in which a column holds something."""
        if column.data is not None:
            return range(len(column.data))
        start = column.start - 1 if column.first and column.width == 1 else column.start
        return range(start, (self.steps if column.stop is None else column.stop) + 1)

    def solved_values(self) -> dict[str, float]:
        """The parameters once Solver, if there is anything to fit, has run."""
        if not self.fit:
            return self.values
        best = self.fit.best(self.values)
        return self.values | {symbol: float(f"{best[symbol]:.9g}") for symbol in self.fit.adjust}


@dataclass(frozen=True)
class Question(Dated):
    """A guided question on the first sheet, read by a person. The solved workbook shows ``answer``."""

    prompt: str
    answer: str
    hints: tuple[str, ...] = ()


@dataclass(frozen=True)
class Book:
    """A workbook: a first sheet that sets the ``task``, followed by the model ``sheets``.

    ``handout`` is stored in the file as JSON, and ``edition`` is a short visible fingerprint of it, so
    that the description can be made again when the file comes back. If it ``prints_rules``, none is left to derive.
    """

    id: str
    title: str
    task: str
    instructions: tuple[str, ...]
    sheets: tuple[Sheet, ...]
    questions: tuple[Question, ...] = ()
    challenge: Challenge | None = None
    edition: str = ""
    handout: Mapping[str, Any] = field(default_factory=dict)
    diagram: Diagram | None = None
    prints_rules: bool = False
    format: int = FORMAT_VERSION

    @property
    def points(self) -> int:
        return sum(sheet.points for sheet in self.sheets) + (self.challenge.points if self.challenge else 0)

    @property
    def parameter_symbols(self) -> set[str]:
        return {symbol for sheet in self.sheets for symbol in sheet.values}

    @property
    def former_symbols(self) -> set[str]:
        return {parameter.formerly for sheet in self.sheets for parameter in sheet.parameters if parameter.formerly}

    def as_of(self, format: int) -> "Book":
        """The workbook with the parts and the symbols that it had in that format."""
        sheets = tuple(sheet.as_of(format) for sheet in in_format(self.sheets, format))
        earlier = {p.symbol: p.formerly for sheet in sheets for p in sheet.parameters if format < p.renamed}
        book = replace(self, sheets=sheets, questions=in_format(self.questions, format), format=format)
        return cast("Book", respelt(book, earlier))

    def with_values(self, settings: Values) -> "Book":
        """The same workbook with other parameter values, on every sheet that has them and lets them change."""
        sheets = tuple(
            sheet
            if sheet.keeps_values
            else replace(sheet, parameters=tuple(_set(p, settings) for p in sheet.parameters))
            for sheet in self.sheets
        )
        return replace(self, sheets=sheets)


def _set(parameter: Parameter, settings: Values) -> Parameter:
    value = settings.get(parameter.symbol, settings.get(parameter.formerly))
    if value is None:
        return parameter
    if math.isnan(value) or not parameter.low <= value <= parameter.high:
        raise CoursewareError(
            f"{parameter.symbol} must lie between {parameter.low:g} and {parameter.high:g}, but it is {value:g}."
        )
    return replace(parameter, value=value)
