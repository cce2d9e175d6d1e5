"""Running a repaired notebook with nbgrader's own executor, so that no cell can spoil more than itself."""

import asyncio
import logging
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Mapping, Sequence
from copy import deepcopy
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from jupyter_client.kernelspec import KernelSpec
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient
from nbclient.exceptions import CellTimeoutError, DeadKernelError
from nbformat import NotebookNode
from nbformat.v4 import new_output
from nbgrader.preprocessors import Execute

from courseware.course.execution import sandbox
from courseware.course.handouts.notebooks import check_id, role
from courseware.errors import CoursewareError
from courseware.notebook.score import METADATA_KEY
from courseware.notebook.session import WORKBOOK

__all__: list[str] = []

CELL_SECONDS = 30
MAX_OUTPUT_CHARACTERS = 300_000
_CELLS_PER_NOTEBOOK = 10  # a whole notebook may take as long as this many cells
_SETUP_SECONDS = 120
# The checks call this, so that a student's own variable named "lesson" does no harm.
_CHECK = "_courseware_check"


@dataclass(frozen=True)
class Run:
    """The notebook with its outputs, and what went wrong in which cell."""

    notebook: NotebookNode
    incidents: dict[str, str]
    is_finished: bool


def run_notebook(
    notebook: NotebookNode, files: Mapping[str, bytes], seconds: int = CELL_SECONDS, private: Sequence[Path] = ()
) -> Run:
    """Run in a new folder that holds ``files``. A cell that kills the kernel is left out of another try."""
    incidents: dict[str, str] = {}
    left_out: set[str] = set()
    deadline = time.monotonic() + max(seconds, CELL_SECONDS) * _CELLS_PER_NOTEBOOK
    while True:
        executor = _Executor(_to_run(notebook, left_out), seconds, deadline)
        try:
            _execute(executor, files, private)
            break
        except (DeadKernelError, CellTimeoutError) as error:
            if executor.current in left_out | {"", "setup"}:
                raise CoursewareError(
                    "The kernel died before it reached the student's code; grade it again."
                ) from error
            is_slow = isinstance(error, CellTimeoutError)
            incidents[executor.current] = _too_slow(seconds) if is_slow else "It crashed Python, or ran out of memory."
            left_out |= {executor.current, *executor.timed_out}
        finally:
            incidents |= dict.fromkeys(executor.timed_out, _too_slow(seconds))
    result = deepcopy(notebook)
    for cell, ran in zip(result.cells, executor.nb.cells, strict=True):
        if cell.cell_type == "code":
            cell.outputs = [_inert(output) for output in ran.outputs]
        if cell.id == "setup" and any(output.output_type == "error" for output in cell.outputs):
            raise CoursewareError(f"The lesson could not be opened ({cell.outputs[-1].get('evalue')}).")
    return Run(result, incidents, not executor.ran_out_of_time)


def _too_slow(seconds: int) -> str:
    return f"It was stopped after {seconds} seconds: is there an endless loop?"


def _to_run(notebook: NotebookNode, left_out: set[str]) -> NotebookNode:
    """Figures earn no marks, and the workbook is marked outside the student's kernel."""
    runnable = deepcopy(notebook)
    for cell in runnable.cells:
        if cell.id in left_out or cell.id.startswith("show_") or cell.id == check_id(WORKBOOK):
            cell.source = ""
        elif cell.id == "setup":
            cell.source += f"\n{_CHECK} = lesson.check"
        elif role(cell) == "check":
            cell.source = re.sub(r"^lesson\.check", _CHECK, cell.source)
    return runnable


def _execute(executor: "_Executor", files: Mapping[str, bytes], private: Sequence[Path]) -> None:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as name:
        folder = Path(name).resolve()
        work = folder / "work"
        work.mkdir()
        for file, content in files.items():
            (work / file).write_bytes(content)
        executor.km = _kernel_manager(folder, private)
        silent = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        try:
            asyncio.run(
                executor.async_execute(cwd=str(work), env=sandbox.environment(folder), cleanup_kc=True, **silent)
            )
        except (DeadKernelError, CellTimeoutError):
            raise
        except RuntimeError as error:
            raise CoursewareError(
                f"Python could not be started for this notebook ({error}); grade it again."
            ) from error
        finally:
            sandbox.kill_strays(folder)


def _kernel_manager(folder: Path, private: Sequence[Path]) -> AsyncKernelManager:
    """This Python, whatever kernel the notebook names, reached through sockets in the folder, not the network."""
    on_windows = sys.platform == "win32"
    sockets: dict[str, Any] = {} if on_windows else {"transport": "ipc", "ip": str(folder / "k")}
    manager = AsyncKernelManager(connection_file=str(folder / "kernel.json"), log=_quiet_log(), **sockets)
    command = [sys.executable, "-P", "-m", "courseware.course.execution.kernel", "-f", "{connection_file}"]
    manager._kernel_spec = KernelSpec(
        argv=sandbox.confined([*command, "--HistoryManager.enabled=False"], folder, private),
        language="python",
        interrupt_mode="signal" if on_windows else "message",
    )
    return manager


def _quiet_log() -> logging.Logger:
    log = logging.getLogger(__name__)
    log.setLevel(logging.CRITICAL)
    return log


class _Executor(Execute):
    """Adds a deadline and a limit on output, and remembers which cell was running."""

    def __init__(self, notebook: NotebookNode, seconds: int, deadline: float) -> None:
        super().__init__(log=_quiet_log(), shutdown_kernel="immediate", record_timing=False, store_widget_state=False)
        NotebookClient.__init__(self, notebook)
        self.timeout_func = lambda cell: _SETUP_SECONDS if cell.id == "setup" else seconds
        self.deadline, self.ran_out_of_time = deadline, False
        self.current, self.written = "", 0
        self.timed_out: list[str] = []

    async def async_execute_cell(self, cell: NotebookNode, *args: Any, **kwargs: Any) -> NotebookNode:
        if cell.cell_type != "code" or not cell.source.strip():
            return cell
        self.ran_out_of_time = time.monotonic() > self.deadline
        if self.ran_out_of_time:
            return cell
        self.current, self.written = cell.id, 0
        await super().async_execute_cell(cell, *args, **kwargs)
        if any(output.get("ename") == "CellTimeoutError" for output in cell.outputs):
            self.timed_out.append(cell.id)
        if any(payload.get("source") == "ask_exit" for payload in self.payloads):
            raise DeadKernelError("The cell called exit().")
        return cell

    def on_cell_executed(self, **kwargs: Any) -> None:
        self.payloads = kwargs["execute_reply"]["content"].get("payload", [])
        super().on_cell_executed(**kwargs)

    def process_message(self, msg: dict[str, Any], cell: NotebookNode, cell_index: int) -> NotebookNode | None:
        if msg["msg_type"] not in ("status", "error"):
            self.written += 200 + len(str(msg["content"]))
            # Stray printing, as from a thread left running, must not cost a check its mark.
            is_noise = cell.source.startswith(_CHECK) and msg["msg_type"] == "stream"
            if is_noise or (self.written > MAX_OUTPUT_CHARACTERS and msg["msg_type"] != "execute_result"):
                return None
        return super().process_message(msg, cell, cell_index)


def _inert(output: NotebookNode) -> NotebookNode:
    """An output with no HTML or script left to run in the instructor's browser."""
    if output.output_type not in ("display_data", "execute_result"):
        return output
    data = {"text/plain": str(output.data.get("text/plain", ""))}
    if re.fullmatch(r"[\w+/=\s]+", png := str(output.data.get("image/png", ""))):
        data["image/png"] = png
    return new_output(output.output_type, data=data, metadata={METADATA_KEY: output.metadata.get(METADATA_KEY)})
