"""Checking workbooks in processes of their own, so that a file that hangs or crashes one costs no other file."""

import sys
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future
from contextlib import suppress
from multiprocessing import get_context
from pathlib import Path
from typing import Any, TypeVar

from pebble import ProcessPool

from courseware.checking.report import Report
from courseware.lessons.recognising import check_workbook
from courseware.start_up import trim_start_up

__all__: list[str] = []

WORKBOOK_SECONDS = 60
MEMORY_BYTES = 2 * 2**30

_Result = TypeVar("_Result")


def _start_worker() -> None:
    trim_start_up()
    # Linux enforces the limit; macOS and Windows do not.
    if sys.platform != "win32":
        import resource

        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_DATA, (MEMORY_BYTES, MEMORY_BYTES))


def in_workers(
    task: Callable[..., _Result], calls: Iterable[tuple[Any, ...]], jobs: int, seconds: float = WORKBOOK_SECONDS
) -> Iterator[_Result | str]:
    """The result of each call, in order; or, for one that failed, a sentence with the cause."""
    pool = ProcessPool(jobs, initializer=_start_worker, context=get_context("spawn"))
    waiting: deque[Future] = deque()
    try:
        for arguments in calls:
            waiting.append(pool.schedule(task, list(arguments), timeout=seconds))
            if len(waiting) > 4 * jobs:
                yield _outcome(waiting.popleft(), seconds)
        while waiting:
            yield _outcome(waiting.popleft(), seconds)
    finally:
        pool.stop()
        pool.join()


def _outcome(future: Future, seconds: float) -> Any:
    try:
        return future.result()
    except TimeoutError:
        return f"Checking it took over the limit of {seconds:g} seconds; remove any very large calculation."
    except Exception as error:
        return f"The checker could not get through it ({type(error).__name__}); a person should open it."


def check_files(paths: list[Path], lessons: list[Path], jobs: int) -> Iterator[Report]:
    outcomes = in_workers(_check, [(path, lessons) for path in paths], min(jobs, len(paths)))
    for outcome, path in zip(outcomes, paths, strict=True):
        yield Report.unreadable(str(path), outcome) if isinstance(outcome, str) else outcome


def _check(path: Path, lessons: list[Path]) -> Report:
    return check_workbook(path, lessons=lessons)


Progress = Callable[[Iterable[Any], str, int], Iterable[Any]]
"""Wraps the work of one stage, given its description and its size."""


def silently(work: Iterable[Any], description: str, size: int) -> Iterable[Any]:
    return work
