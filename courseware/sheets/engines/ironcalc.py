"""The second formula engine, ironcalc, for what the first cannot compute.

It runs in a process of its own, because it prints to standard output, can panic, and has no time limit.
"""

import pickle
import subprocess
import sys
import tempfile
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from courseware.sheets.addresses import UNKNOWN_FUNCTION, Address, Fault, Value
from courseware.sheets.engines.job import EngineError, Job

__all__: list[str] = []

_TIME_LIMIT_SECONDS = 15


def is_installed() -> bool:
    """It is left out where it has no wheel."""
    return find_spec("ironcalc") is not None


def recalculate(job: Job) -> list[list[Value]]:
    """The job's outputs in each scenario."""
    if not is_installed():
        raise EngineError("ironcalc is not installed.")
    with tempfile.TemporaryDirectory() as folder:
        exchange = Path(folder) / "job"
        exchange.write_bytes(pickle.dumps(job))
        # -P keeps a student's own modules in the working folder from being imported.
        command = [sys.executable, "-P", "-m", __name__, str(exchange)]
        try:
            subprocess.run(command, capture_output=True, check=True, timeout=_TIME_LIMIT_SECONDS)
        except subprocess.SubprocessError as error:
            raise EngineError(str(error)) from error
        return pickle.loads(exchange.read_bytes())


def _recalculate_here(job: Job) -> list[list[Value]]:
    import ironcalc

    model = ironcalc.create("job", "en", "UTC")
    for index, name in enumerate(job.sheets):
        model.add_sheet(name) if index else model.rename_sheet(0, name)

    def cell(address: Address) -> tuple[int, int, int]:
        return job.sheets.index(address[0]), address[1], address[2]

    for address, value in job.values.items():
        _set(model, cell(address), value)
    for address, formula in job.formulas.items():
        model.update_cell_with_formula(*cell(address), formula.replace("_xlfn.", "").replace("_xlws.", ""))
    outputs = []
    for scenario in job.scenarios:
        for address, value in zip(job.inputs, scenario, strict=True):
            _set(model, cell(address), value)
        model.evaluate()
        outputs.append([_plain(model.get_cell_value(*cell(address))) for address in job.outputs])
    return outputs


def _set(model: Any, cell: tuple[int, int, int], value: Value) -> None:
    if value is None:
        model.clear_cell_contents(*cell)
    elif isinstance(value, bool):
        model.update_cell_with_bool(*cell, value)
    elif isinstance(value, str):
        model.update_cell_with_text(*cell, value)
    elif isinstance(value, Fault):
        model.set_user_input(*cell, value.code)
    else:
        model.update_cell_with_number(*cell, value)


def _plain(value: Value) -> Value:
    if isinstance(value, str) and value.startswith("#"):
        return UNKNOWN_FUNCTION if value in ("#ERROR!", "#N/IMPL", "#N/IMPL!") else Fault(value)
    return value


if __name__ == "__main__":
    _exchange = Path(sys.argv[1])
    _exchange.write_bytes(pickle.dumps(_recalculate_here(pickle.loads(_exchange.read_bytes()))))
