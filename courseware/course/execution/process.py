"""The marker's end of a kernel: starting it confined, asking it, and carrying on when it hangs or dies."""

import json
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import psutil

from courseware.course.execution import sandbox
from courseware.errors import CoursewareError

__all__: list[str] = []

CELL_SECONDS = 30
START_SECONDS = 120
_CELLS_PER_NOTEBOOK = 10  # a whole notebook may take as long as this many cells
_MAX_REPLY_BYTES = 32 * 2**20
_CRASH = "It crashed Python, or ran out of memory."

Reply = dict[str, Any]


class Stopped(Exception):
    """The request ended the kernel, or had to be ended."""


class OutOfTime(Exception):
    """The notebook has had all its time."""


@dataclass
class Conditions:
    """What all the runs of one notebook share. ``files`` are put beside it, and ``private`` paths are hidden."""

    files: Mapping[str, bytes]
    seconds: float = CELL_SECONDS
    private: Sequence[Path] = ()
    fatal: dict[str, str] = field(default_factory=dict)
    """The requests that have stopped a kernel, and how. None is waited for twice."""

    def __post_init__(self) -> None:
        self.deadline = time.monotonic() + max(self.seconds, CELL_SECONDS) * _CELLS_PER_NOTEBOOK


class Kernel:
    """Starts when first asked. After a request that stops it, it starts afresh and repeats the earlier ones.

    ``check`` gives the verdict when the code itself calls ``lesson.check``.
    """

    def __init__(self, conditions: Conditions, check: Callable[[str], Sequence[Any]]) -> None:
        self._conditions, self._check = conditions, check
        self._process: psutil.Popen | None = None
        self._history: list[tuple[str, float]] = []
        self._depth, self._cleanup = 0, ExitStack()

    def ask(self, verb: str, *, seconds: float | None = None, **arguments: Any) -> Reply:
        request, seconds = json.dumps([verb, arguments]), seconds or self._conditions.seconds
        if self._depth:  # on behalf of code that is running, and within its time
            return self._exchange(request)
        if request in self._conditions.fatal:
            raise Stopped(self._conditions.fatal[request])
        while not self._process:
            self._start()
        reply = self._timed(request, seconds)
        self._history.append((request, seconds))
        return reply

    def close(self) -> None:
        self._process = None
        self._cleanup.close()

    def _start(self) -> None:
        folder = Path(self._cleanup.enter_context(tempfile.TemporaryDirectory(ignore_cleanup_errors=True))).resolve()
        _lay_out(self._conditions.files, folder / "work")
        command = [sys.executable, "-P", "-m", "courseware.course.execution.kernel"]
        self._process = process = psutil.Popen(
            sandbox.confined(command, folder, self._conditions.private),
            cwd=folder / "work",
            env=sandbox.environment(folder),
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            # Or the instructor's Ctrl+C would be taken for the student's crash.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        self._end = lambda: sandbox.end(process, folder)
        self._cleanup.callback(_release, process)
        self._cleanup.callback(self._end)
        try:
            self._timed("", START_SECONDS)
        except Stopped:
            raise CoursewareError("Python could not be started for this notebook; grade it again.") from None
        with suppress(Stopped):
            for request, seconds in self._history:
                if request not in self._conditions.fatal:
                    self._timed(request, seconds)

    def _timed(self, request: str, seconds: float) -> Reply:
        started = time.monotonic()
        if started > self._conditions.deadline:
            raise OutOfTime
        timer = threading.Timer(seconds, self._end)
        timer.start()
        try:
            return self._exchange(request)
        except Stopped:
            is_slow = time.monotonic() - started >= seconds
            self.close()
            cause = f"It was stopped after {seconds:g} seconds: is there an endless loop?" if is_slow else _CRASH
            self._conditions.fatal[request] = cause
            raise Stopped(cause) from None
        finally:
            timer.cancel()

    def _exchange(self, request: str) -> Reply:
        self._depth += 1
        try:
            reply = self._send(request)
            while "check" in reply:
                if self._depth > 1:
                    self._end()
                    raise Stopped("An answer cannot call its own check.")
                reply = self._send(json.dumps(["verdict", self._check(str(reply["check"]))]))
            return reply
        finally:
            self._depth -= 1

    def _send(self, request: str) -> Reply:
        assert self._process
        with suppress(OSError, ValueError, RecursionError):
            if request:
                self._process.stdin.write(request.encode() + b"\n")
                self._process.stdin.flush()
            if isinstance(reply := json.loads(self._process.stdout.readline(_MAX_REPLY_BYTES)), dict):
                return reply
        raise Stopped(_CRASH)


def _release(process: psutil.Popen) -> None:
    for pipe in (process.stdin, process.stdout):
        with suppress(OSError):
            pipe.close()
    process.wait()


def _lay_out(files: Mapping[str, bytes], folder: Path) -> None:
    folder.mkdir()
    for name, content in files.items():
        with suppress(OSError, ValueError):  # a name that this system does not allow
            if (path := (folder / name).resolve()).is_relative_to(folder):
                path.parent.mkdir(parents=True, exist_ok=True)
                path.write_bytes(content)
