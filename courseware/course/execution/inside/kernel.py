"""The process in which a student's code runs. It answers requests, one to a line.

Nothing here is trusted, since that code can change all of it. So it reports values, and knows no marks.
"""

import base64
import builtins
import json
import os
import pickle
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

from courseware.checking.answers import Failure, Function, is_unanswered, plain, try_calls
from courseware.course.execution.inside.shell import Shell
from courseware.notebook.score import Score
from courseware.notebook.session import STUDENT_ID, Session

__all__: list[str] = []

MAX_FILE_BYTES = 100 * 2**20
MEMORY_BYTES = 2 * 2**30


class Server:
    def __init__(self) -> None:
        self._requests, self._replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
        for stream in (0, 1, 2):
            os.dup2(os.open(os.devnull, os.O_RDWR), stream)
        self._shell, self._process = Shell.instance(), os.getpid()
        self._dumps, self._loads = json.dumps, json.loads
        for name in ("show", "recall", "sheet", "workbook", "own_table", "hand_in"):
            setattr(Session, name, lambda *_, **__: None)
        Session.check = lambda _, name: Score(*self.serve({"check": name}))  # type: ignore[method-assign,assignment]

    def serve(self, reply: Any = None) -> Any:
        """Send a reply, and carry out requests until a verdict that was asked for comes back."""
        while True:
            if os.getpid() != self._process:  # a copy that the student's code forked
                os._exit(0)
            self._replies.write(self._dumps(reply).encode() + b"\n")
            self._replies.flush()
            verb, arguments = self._loads(self._requests.readline() or os._exit(0))
            if verb == "verdict":
                return arguments
            reply = getattr(self, verb)(**arguments)

    def receive(self, files: dict[str, str]) -> dict[str, Any]:
        """Work in a new folder that holds these files."""
        (folder := Path.cwd().resolve() / "work").mkdir()
        for name, content in files.items():
            with suppress(OSError, ValueError):  # a name that this system does not allow
                if (path := (folder / name).resolve()).is_relative_to(folder):
                    path.parent.mkdir(parents=True, exist_ok=True)
                    path.write_bytes(base64.b64decode(content))
        os.chdir(folder)
        # After the libraries, so that a student's own random.py cannot keep the lesson from opening.
        sys.path += [str(folder), ""]
        return {}

    def run(self, code: str, **part: Any) -> dict[str, Any]:
        error = self._shell.run_part(code, **part)
        if isinstance(lesson := self._shell.user_ns.get("lesson"), Session):
            builtins.lesson = lesson  # type: ignore[attr-defined]  # so that it outlives "del lesson"
        return {"outputs": self._shell.outputs[:], "failure": Failure.of(error) if error else None}

    def forget(self, names: list[str]) -> dict[str, Any]:
        for name in names:
            self._shell.user_ns.pop(name, None)
        return {}

    def look(self, name: str, cases: str | None) -> dict[str, Any]:
        """A name's value; or, if there are ``cases`` and it is a function, its results."""
        value = self._shell.user_ns.get(name)
        reply = {"value": plain(value), "student_id": plain(self._shell.user_ns.get(STUDENT_ID))}
        if cases is not None and callable(value) and not is_unanswered(value):
            calls = try_calls(value, pickle.loads(base64.b64decode(cases)) if cases else _own_cases(name))
            reply |= calls._asdict()
        return reply


def _own_cases(name: str) -> Any:
    """Cases that cannot be sent, such as functions, are an instructor's, whose lesson lies beside the notebook."""
    item = builtins.lesson._content.item(name)  # type: ignore[attr-defined]
    return item.cases if isinstance(item, Function) else []


def _set_limits() -> None:
    """Linux enforces both; macOS the one on files."""
    if sys.platform != "win32":
        import resource

        for kind, most in [(resource.RLIMIT_DATA, MEMORY_BYTES), (resource.RLIMIT_FSIZE, MAX_FILE_BYTES)]:
            with suppress(ValueError, OSError):
                resource.setrlimit(kind, (most, most))


def _end_with_parent(parent: int) -> None:
    while os.getppid() == parent:
        time.sleep(1)
    os._exit(1)


def serve() -> None:
    _set_limits()
    Server().serve({})


if __name__ == "__main__":
    threading.Thread(target=_end_with_parent, args=[os.getppid()], daemon=True).start()
    serve()
