"""Settings that make a process of the command's own, or a worker of one, start and end sooner."""

import atexit
import gc
import os
import sys

__all__: list[str] = []


def trim_start_up() -> None:
    # The matrices are small, and the work is spread over processes instead.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # jsonschema imports this whenever it is installed, which takes two seconds. It validates IRIs, and
    # notebooks hold none.
    sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
    # Imports and workbooks make many objects that live on, so searching them often, or at the end, finds little.
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)
