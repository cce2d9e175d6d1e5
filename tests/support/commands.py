"""Running the commands as a user does."""

import csv
import subprocess
import sys
import tempfile
import warnings
from contextlib import contextmanager


def run(*arguments, cwd=None, env=None, module="courseware", expect=0):
    command = [sys.executable, "-m", module, *map(str, arguments)]
    done = subprocess.run(
        command, cwd=cwd, env=env, capture_output=True, encoding="utf-8", errors="replace", timeout=900
    )
    assert done.returncode == expect, done.stdout + done.stderr
    assert "Traceback" not in done.stderr, done.stderr
    return done


def grades_in(course):
    with (course / "results" / "grades.csv").open(encoding="utf-8", newline="") as file:
        return {(row["student"], row["lesson"]): row for row in csv.DictReader(file)}


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in sorted(folder.rglob("*")) if path.is_file()}


def nbgrader(root, step, assignment, student="*"):
    """A step of plain nbgrader with the course's own settings, in this process: its command takes seconds to start."""
    from nbgrader import converters
    from nbgrader.coursedir import CourseDirectory
    from sqlalchemy.exc import SAWarning
    from traitlets.config import KVArgParseConfigLoader, PyFileConfigLoader

    config = PyFileConfigLoader("nbgrader_config.py", path=str(root)).load_config()
    folder = CourseDirectory(config=config, assignment_id=assignment, student_id=student)
    with kernel_options() as options, warnings.catch_warnings():
        warnings.simplefilter("ignore", SAWarning)  # about nbgrader's own half-built objects
        config.merge(KVArgParseConfigLoader(options).load_config())
        getattr(converters, step.title().replace("_", ""))(folder, config=config, force=True).start()


@contextmanager
def kernel_options():
    """Options that keep nbgrader's kernels off TCP ports, and do not wait for them to tidy up.

    Jupyter picks ports a second before a kernel binds them. If another test takes the heartbeat's meanwhile, the
    kernel prints a traceback and carries on.
    """
    with tempfile.TemporaryDirectory() as folder:
        sockets = ["--KernelManager.transport=ipc", f"--KernelManager.ip={folder}/kernel"] * (sys.platform != "win32")
        yield [*sockets, "--Execute.shutdown_kernel=immediate"]
