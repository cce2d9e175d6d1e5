"""The first formula engine, formualizer."""

import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any, NamedTuple

import formualizer as fz

from courseware.sheets.addresses import CIRCULAR, UNKNOWN_FUNCTION, Address, Fault, Value
from courseware.sheets.engines.job import EngineError, Job

__all__: list[str] = []

_TIME_LIMIT_MS = 10_000
_FAULTS = {
    "Circ": CIRCULAR,
    "Name": UNKNOWN_FUNCTION,
    "NImpl": UNKNOWN_FUNCTION,
    "Div": Fault("#DIV/0!"),
    "Na": Fault("#N/A"),
}


def recalculate(job: Job) -> list[list[Value]]:
    """The job's outputs in each scenario."""
    try:
        with _without_standard_error():
            return _run(job)
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in Rust is not an Exception
        raise EngineError(str(error)) from error


@contextmanager
def _without_standard_error() -> Iterator[None]:
    """Rust prints a panic's trace straight to the file descriptor."""
    with ExitStack() as undo:
        with suppress(OSError), Path(os.devnull).open("wb") as nowhere:  # a windowed program has no such stream
            kept = os.dup(2)
            undo.callback(os.close, kept)
            undo.callback(os.dup2, kept, 2)
            os.dup2(nowhere.fileno(), 2)
        yield


def _run(job: Job) -> list[list[Value]]:
    workbook = _load(job)
    inputs, outputs = list(_strips(job.inputs)), list(_strips(job.outputs))
    results = [_compute(workbook, outputs)]
    for scenario in job.scenarios[1:]:
        _write(workbook.set_values_batch, inputs, scenario)
        results.append(_compute(workbook, outputs))
    return results


class _Strip(NamedTuple):
    """Cells that follow each other down a column, and their places in a list."""

    top: Address
    places: slice


def _strips(addresses: Sequence[Address]) -> Iterator[_Strip]:
    start, below = 0, None
    for index, address in enumerate(addresses):
        if index and address != below:
            yield _Strip(addresses[start], slice(start, index))
            start = index
        below = (address[0], address[1] + 1, address[2])
    if addresses:
        yield _Strip(addresses[start], slice(start, len(addresses)))


def _load(job: Job) -> Any:
    config = fz.EvaluationConfig()
    config.enable_parallel = False  # threads make a recurrence several times slower
    config.cycle_detection = "runtime"  # or a recurrence written with INDEX is called circular
    config.max_eval_time_ms = _TIME_LIMIT_MS
    workbook = fz.Workbook(config=fz.WorkbookConfig(eval_config=config, enable_changelog=False))
    workbook.set_temporal_egress("serial")
    for name in job.sheets:
        workbook.add_sheet(name)
    formulas = job.formulas | {a: f"={v.code}" for a, v in job.values.items() if isinstance(v, Fault)}
    values = {address: value for address, value in job.values.items() if address not in formulas}
    _write(workbook.set_values_batch, _strips(list(values)), list(values.values()))
    # A value is set more quickly while no formula depends on it yet.
    _write(workbook.set_values_batch, _strips(job.inputs), job.scenarios[0])
    _write(workbook.set_formulas_batch, _strips(list(formulas)), list(formulas.values()))
    return workbook


def _write(setter: Any, strips: Iterable[_Strip], contents: Sequence[Value]) -> None:
    for top, places in strips:
        setter(*top, [[content] for content in contents[places]])


def _compute(workbook: Any, outputs: list[_Strip]) -> list[Value]:
    workbook.evaluate_all()
    found: list[Value] = []
    for (sheet, row, column), places in outputs:
        area = fz.RangeAddress(sheet, row, column, row + places.stop - places.start - 1, column)
        found += [v if type(v) is float else _plain(v) for (v,) in workbook.sheet(sheet).get_values(area)]
    return found


def _plain(value: Any) -> Value:
    if isinstance(value, dict):
        kind = value.get("kind", "Value")
        return _FAULTS.get(kind, Fault(f"#{kind.upper()}!"))
    if value is None or isinstance(value, str | bool):
        return value
    return float(value) if isinstance(value, int) else UNKNOWN_FUNCTION
