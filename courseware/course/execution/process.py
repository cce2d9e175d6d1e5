"""The marker's end of a kernel: starting it confined, asking it, and carrying on when it hangs or dies."""

import base64
import json
import threading
import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import AbstractContextManager, ExitStack, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from courseware.course.execution.launch import Line, Nursery, fresh_kernel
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
    nursery: Nursery | None = None
    fatal: dict[str, str] = field(default_factory=dict)
    """The requests that have stopped a kernel, and how. None is waited for twice."""

    def __post_init__(self) -> None:
        self.deadline = time.monotonic() + max(self.seconds, CELL_SECONDS) * _CELLS_PER_NOTEBOOK


class Kernel:
    """Starts when first asked. After a request that stops it, it starts afresh and repeats the earlier ones.

    ``code`` is all that it may be asked to run. ``check`` gives the verdict when that calls ``lesson.check`` itself.
    """

    def __init__(self, conditions: Conditions, code: str, check: Callable[[str], Sequence[Any]]) -> None:
        self._conditions, self._code, self._check = conditions, code, check
        self._line: Line | None = None
        self._history: list[tuple[str, float]] = []
        self._crashed: set[str] = set()
        self._depth, self._cleanup = 0, ExitStack()

    def ask(self, verb: str, *, seconds: float | None = None, **arguments: Any) -> Reply:
        request, seconds = json.dumps([verb, arguments]), seconds or self._conditions.seconds
        if self._depth:  # on behalf of code that is running, and within its time
            return self._exchange(request)
        while request not in self._conditions.fatal:
            with suppress(Stopped):
                if not self._line:
                    self._start()
                reply = self._timed(request, seconds)
                self._history.append((request, seconds))
                return reply
        raise Stopped(self._conditions.fatal[request])

    def close(self) -> None:
        self._line = None
        self._cleanup.close()

    def _start(self) -> None:
        nursery = self._conditions.nursery
        if nursery and nursery.is_usable and not self._open(nursery.kernel(self._code)):
            nursery.has_failed = True  # some systems forbid namespaces within namespaces
        if not (self._line or self._open(fresh_kernel(self._conditions.private))):
            raise CoursewareError("Python could not be started for this notebook; grade it again.")
        for request, seconds in self._history:
            if request not in self._conditions.fatal:
                self._timed(request, seconds)

    def _open(self, kernel: AbstractContextManager[Line]) -> bool:
        self._line = self._cleanup.enter_context(kernel)
        files = {name: base64.b64encode(content).decode() for name, content in self._conditions.files.items()}
        with suppress(Stopped):
            for request in ("", json.dumps(["receive", {"files": files}])):
                self._timed(request, START_SECONDS)
        return self._line is not None

    def _timed(self, request: str, seconds: float) -> Reply:
        started = time.monotonic()
        if started > self._conditions.deadline:
            raise OutOfTime
        assert self._line
        timer = threading.Timer(seconds, self._line.end)
        timer.start()
        try:
            return self._exchange(request)
        except Stopped:
            if time.monotonic() - started >= seconds:
                self._conditions.fatal[request] = f"It was stopped after {seconds:g} seconds: is there an endless loop?"
            elif request in self._crashed:  # once may be the machine's doing
                self._conditions.fatal[request] = _CRASH
            self._crashed.add(request)
            self.close()
            raise
        finally:
            timer.cancel()

    def _exchange(self, request: str) -> Reply:
        self._depth += 1
        try:
            reply = self._send(request)
            while "check" in reply:
                if self._depth > 1 and self._line:
                    self._line.end()
                    raise Stopped("An answer cannot call its own check.")
                reply = self._send(json.dumps(["verdict", self._check(str(reply["check"]))]))
            return reply
        finally:
            self._depth -= 1

    def _send(self, request: str) -> Reply:
        assert self._line
        with suppress(OSError, ValueError, RecursionError):
            if request:
                self._line.requests.write(request.encode() + b"\n")
                self._line.requests.flush()
            if isinstance(reply := json.loads(self._line.replies.readline(_MAX_REPLY_BYTES)), dict):
                return reply
        raise Stopped(_CRASH)
