"""The command that opens the marking page."""

import threading
import webbrowser
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from courseware.cli.options import cores

if TYPE_CHECKING:
    from courseware.course.folder import Course

__all__: list[str] = []


def mark(
    course: Annotated[Path, Option(metavar="DIR", help="The folder that init made.")],
    port: Annotated[int | None, Option(min=0, max=65535, metavar="N", help="By default, a free one.")] = None,
    no_browser: Annotated[bool, Option("--no-browser", help="Only print the address.")] = False,
) -> None:
    """Mark written answers in your browser, question by question, and decide what was flagged."""
    from courseware.course.results.marking.server import serve

    def announce(address: str) -> None:
        print(f"The marking page is at {address}\nEach mark is saved at once. Press Ctrl+C here to stop.", flush=True)
        if not no_browser:  # some browsers return only when they are closed
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()

    with suppress(KeyboardInterrupt):
        serve(course, port, _finish, announce)


def _finish(course: "Course") -> list[str]:
    """What the page's last button does: write the results anew, and say what to open."""
    from courseware.course.grading import refresh

    return [*refresh(course.root, jobs=cores()).remarks, f"Open {course.results / 'index.html'}"]
