"""The two ways to start a confined kernel: as a copy of the nursery where Linux allows that, or else afresh."""

import re
import socket
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import IO, Any, NamedTuple

import psutil

from courseware.course.execution import sandbox

__all__: list[str] = []

_INSIDE = f"{__package__}.inside"
# Only these are imported on a student's word.
_LIBRARY = re.compile(
    r"\b(?:pandas|matplotlib\.pyplot|scipy\.(?:optimize|integrate|special|stats|linalg)"
    r"|courseware\.(?:models|fitting|data)\.[a-z]\w*)\b"
)
_FOR_FITS = ["scipy.optimize", "scipy.signal"]  # which the fits import only when they are called


class Line(NamedTuple):
    """A kernel's two streams. Any thread may ``end`` it."""

    requests: IO[bytes]
    replies: IO[bytes]
    end: Callable[[], None]


def _start(module: str, command: Callable[[list[str]], list[str]], home: Path, **settings: Any) -> psutil.Popen:
    return psutil.Popen(
        command([sys.executable, "-P", "-m", f"{_INSIDE}.{module}"]),
        env=sandbox.environment(home),
        stderr=subprocess.DEVNULL,
        # Or the instructor's Ctrl+C would be taken for the student's crash.
        start_new_session=True,
        creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        **settings,
    )


@contextmanager
def fresh_kernel(private: Sequence[Path]) -> Iterator[Line]:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as name, ExitStack() as cleanup:
        folder, pipes = Path(name).resolve(), {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
        process = _start("kernel", lambda each: sandbox.confined(each, folder, private), folder, cwd=folder, **pipes)
        line = Line(process.stdin, process.stdout, lambda: sandbox.end(process, folder))
        cleanup.callback(process.wait)
        cleanup.callback(_close, line)
        yield line


def _close(line: Line) -> None:
    line.end()
    for stream in (line.requests, line.replies):
        with suppress(OSError):
            stream.close()


class Nursery:
    """Starts when the first kernel is wanted. ``libraries`` are imported for all."""

    def __init__(self, private: Sequence[Path] = (), libraries: Sequence[str] = ()) -> None:
        self._private, self._libraries = private, list(libraries)
        self._lock, self._cleanup = threading.Lock(), ExitStack()
        self._orders: socket.socket | None = None
        self.has_failed = False

    @property
    def is_usable(self) -> bool:
        return not self.has_failed and sandbox.has_bubblewrap()

    def __enter__(self) -> "Nursery":
        return self

    def __exit__(self, *_: object) -> None:
        self._cleanup.close()

    @contextmanager
    def kernel(self, code: str) -> Iterator[Line]:
        """A kernel that has already imported the large libraries which ``code`` names."""
        (ours, theirs), (lifeline, watched) = socket.socketpair(), socket.socketpair()
        named = sorted(set(_LIBRARY.findall(code)))[:50]
        libraries = " ".join([*self._libraries, *named, *_FOR_FITS * ("courseware.fitting" in code)])
        with ours, lifeline, ExitStack() as cleanup:
            with theirs, watched, suppress(OSError):
                socket.send_fds(self._running(), [f"{libraries} ".encode()], [theirs.fileno(), watched.fileno()])
            line = Line(ours.makefile("wb"), ours.makefile("rb"), lambda: _hang_up(ours, lifeline))
            cleanup.callback(_close, line)
            yield line

    def _running(self) -> socket.socket:
        with self._lock:
            if not self._orders:
                self._orders, theirs = socket.socketpair(type=socket.SOCK_SEQPACKET)
                with theirs:
                    streams = {"stdin": theirs, "stdout": subprocess.DEVNULL}
                    process = _start(
                        "nursery", lambda each: sandbox.read_only(each, self._private), sandbox.SCRATCH, **streams
                    )
                for step in (self._orders.close, process.wait, lambda: sandbox.end(process, sandbox.SCRATCH)):
                    self._cleanup.callback(step)
            return self._orders


def _hang_up(*sockets: socket.socket) -> None:
    for each in sockets:
        with suppress(OSError):
            each.shutdown(socket.SHUT_RDWR)
