"""Starts a Python kernel under limits. It is run as a script, in place of ``ipykernel_launcher``."""

import sys
from contextlib import suppress

__all__: list[str] = []

MAX_FILE_BYTES = 100 * 2**20

if __name__ == "__main__":
    from ipykernel.kernelapp import launch_new_instance

    from courseware.course.workers import limit_memory

    limit_memory()
    if sys.platform != "win32":
        import resource

        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_FSIZE, (MAX_FILE_BYTES, MAX_FILE_BYTES))
    launch_new_instance()
